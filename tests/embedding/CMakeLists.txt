gwplace_add_tests(embedding SOURCES callbacks.cpp host_state.cpp numbers.cpp stopping.cpp threads.cpp
                  LIBRARIES gwplace_test_solvers gwplace::milp)
