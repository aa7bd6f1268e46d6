gwplace_add_tests(steady SOURCES check.cpp movement.cpp search.cpp solve.cpp weights.cpp
                  LIBRARIES gwplace::compiled_milp gwplace::compiled_json)
