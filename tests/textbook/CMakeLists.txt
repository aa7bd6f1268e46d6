gwplace_add_tests(textbook SOURCES enumerated.cpp operating_milp.cpp steady_milp.cpp written_model.cpp
                  LIBRARIES gwplace::compiled_milp)
set_tests_properties(textbook PROPERTIES LABELS outside)
