gwplace_add_tests(analysis
  SOURCES compare.cpp diagnosis.cpp diagnosis_properties.cpp experiment.cpp explain.cpp
          failures.cpp frontier.cpp host_types.cpp losses.cpp migration.cpp operating.cpp
          budget.cpp growth.cpp schedules.cpp summary.cpp why_region.cpp alternatives.cpp
          current.cpp plan_diff.cpp
  LIBRARIES gwplace_test_solvers)
gwplace_add_long_run(analysis alternatives 1000)
