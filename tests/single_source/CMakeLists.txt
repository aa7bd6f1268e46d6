gwplace_add_tests(single_source
  SOURCES packings.cpp trees.cpp placers.cpp
  LIBRARIES gwplace_test_solvers gwplace::json)
