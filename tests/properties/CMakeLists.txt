gwplace_add_tests(properties SOURCES exact.cpp heuristics.cpp invariance.cpp magnitudes.cpp
                                     routing.cpp rules.cpp
                  LIBRARIES gwplace_test_solvers)

add_test(NAME rules_at_length COMMAND test_properties [rules])
set_tests_properties(rules_at_length PROPERTIES LABELS slow ENVIRONMENT GWPLACE_TEST_CASES=5000)

# The macro changes inline functions, so this program shares no compiled code with the others.
gwplace_add_tests(self_check HEADER_ONLY SOURCES self_check.cpp checked_tree.cpp LIBRARIES gwplace::gwplace)
target_compile_definitions(test_self_check PRIVATE GWPLACE_SELF_CHECK)
