gwplace_add_tests(testing SOURCES builder.cpp conformance.cpp ids.cpp matchers.cpp oracle.cpp
                                  oracle_operating.cpp oracle_steady.cpp
                                  random_instance.cpp to_cpp.cpp)
