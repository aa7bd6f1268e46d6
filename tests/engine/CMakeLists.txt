# The parts inside `detail`, each by itself.
gwplace_add_tests(engine SLOW
                  SOURCES kit.cpp kernels.cpp cuts.cpp packings.cpp trees.cpp month_bounds.cpp
                  LIBRARIES gwplace_test_solvers gwplace::milp)
