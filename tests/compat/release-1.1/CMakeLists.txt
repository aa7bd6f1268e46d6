add_executable(compat_host_1_1 host.cpp)
target_link_libraries(compat_host_1_1 PRIVATE gwplace::compiled_milp gwplace::compiled_json)
add_test(NAME compat_1_1 COMMAND compat_host_1_1 ${CMAKE_CURRENT_SOURCE_DIR}/files
                                 ${CMAKE_CURRENT_BINARY_DIR}/written)
