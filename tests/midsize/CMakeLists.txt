gwplace_add_tests(midsize SOURCES slice.cpp LIBRARIES gwplace_test_solvers)
set_tests_properties(midsize PROPERTIES LABELS outside)
