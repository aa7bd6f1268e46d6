gwplace_add_tests(draft SOURCES draft.cpp)
