gwplace_add_tests(textbook SLOW
  SOURCES enumerated.cpp operating_milp.cpp operator_milp.cpp steady_milp.cpp
          weights_milp.cpp written_model.cpp
  LIBRARIES gwplace::compiled_milp)
