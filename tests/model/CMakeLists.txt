gwplace_add_tests(model SOURCES instance.cpp check.cpp)
