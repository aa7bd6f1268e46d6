add_executable(compat_host host.cpp)
target_link_libraries(compat_host PRIVATE gwplace::milp gwplace::synth gwplace::json)
add_test(NAME compat COMMAND compat_host ${CMAKE_CURRENT_SOURCE_DIR}/format-1
                             ${CMAKE_CURRENT_BINARY_DIR}/written)
