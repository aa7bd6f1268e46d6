gwplace_add_tests(nearest SOURCES check.cpp explain.cpp solve.cpp LIBRARIES gwplace::compiled_milp)
