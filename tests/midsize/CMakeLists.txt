gwplace_add_tests(midsize SLOW SOURCES slice.cpp LIBRARIES gwplace_test_solvers)
