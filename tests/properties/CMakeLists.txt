gwplace_add_tests(properties SOURCES exact.cpp heuristics.cpp invariance.cpp magnitudes.cpp
                                     routing.cpp
                  LIBRARIES gwplace_test_solvers)
