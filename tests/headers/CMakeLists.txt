add_test(NAME include_graph COMMAND Python3::Interpreter -B ${CMAKE_CURRENT_SOURCE_DIR}/graph.py)
add_test(NAME note_codes COMMAND Python3::Interpreter -B ${CMAKE_CURRENT_SOURCE_DIR}/note_codes.py)
add_test(NAME api_reference COMMAND Python3::Interpreter -B ${CMAKE_CURRENT_SOURCE_DIR}/reference.py)
set_tests_properties(api_reference PROPERTIES LABELS outside SKIP_RETURN_CODE 77)

# Both units include every header, so a definition that is not inline fails the link.
file(GLOB_RECURSE headers CONFIGURE_DEPENDS RELATIVE ${PROJECT_SOURCE_DIR}/include
     ${PROJECT_SOURCE_DIR}/include/*.hpp)
list(TRANSFORM headers REPLACE ".+" "#include <\\0>\n")
list(JOIN headers "" text)
file(CONFIGURE OUTPUT every_header.hpp CONTENT "${text}")
gwplace_add_tests(headers SLOW HEADER_ONLY SOURCES types.cpp second_unit.cpp
                  LIBRARIES gwplace::milp gwplace::synth gwplace::json)
target_include_directories(test_headers PRIVATE ${CMAKE_CURRENT_BINARY_DIR})
set_target_properties(test_headers PROPERTIES UNITY_BUILD OFF)

list(TRANSFORM GWPLACE_CBC_INCLUDE_DIRS PREPEND -isystem OUTPUT_VARIABLE cbc_flags)
add_test(NAME headers_alone COMMAND Python3::Interpreter -B ${CMAKE_CURRENT_SOURCE_DIR}/alone.py
                                    clang++ ${GWPLACE_WARNINGS} ${cbc_flags})
add_test(NAME first_errors COMMAND Python3::Interpreter -B ${CMAKE_CURRENT_SOURCE_DIR}/first_errors.py
                                   ${CMAKE_CXX_COMPILER})
set_tests_properties(first_errors PROPERTIES LABELS slow)
set_tests_properties(headers_alone PROPERTIES LABELS slow COST 100)
