gwplace_add_tests(autoscale SOURCES bounds.cpp solve.cpp LIBRARIES gwplace::compiled_milp)
