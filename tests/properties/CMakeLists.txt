gwplace_add_tests(properties SOURCES exact.cpp heuristics.cpp invariance.cpp magnitudes.cpp
                                     routing.cpp rules.cpp fleet_state.cpp
                  LIBRARIES gwplace_test_solvers)

gwplace_add_long_run(properties rules 2000)
gwplace_add_long_run(properties moves 200)

# The macro changes inline functions, so this program shares no compiled code with the others.
gwplace_add_tests(self_check SLOW HEADER_ONLY SOURCES self_check.cpp checked_tree.cpp
                                                      checked_steady.cpp
                  LIBRARIES gwplace::gwplace)
target_compile_definitions(test_self_check PRIVATE GWPLACE_SELF_CHECK)
