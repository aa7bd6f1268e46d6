gwplace_add_tests(model SOURCES instance.cpp check.cpp fields.cpp rules.cpp operating.cpp print.cpp
                                traps.cpp lists.cpp operator_checks.cpp)
