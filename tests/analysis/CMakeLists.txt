gwplace_add_tests(analysis
  SOURCES compare.cpp diagnosis.cpp diagnosis_properties.cpp experiment.cpp explain.cpp
          failures.cpp frontier.cpp host_types.cpp losses.cpp migration.cpp operating.cpp
          summary.cpp
  LIBRARIES gwplace_test_solvers)
