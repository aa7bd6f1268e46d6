gwplace_add_tests(placers
  SOURCES heuristics.cpp exact.cpp rules.cpp hard_cases.cpp outside_data.cpp autoscale.cpp
          single_source.cpp combinations.cpp zones.cpp
  LIBRARIES gwplace_test_solvers gwplace::milp gwplace::json)
