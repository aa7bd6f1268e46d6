add_executable(compat_host_1_2 host.cpp)
target_link_libraries(compat_host_1_2 PRIVATE gwplace::compiled_milp gwplace::compiled_json)
add_test(NAME compat_1_2 COMMAND compat_host_1_2 ${CMAKE_CURRENT_SOURCE_DIR}/files
                                 ${CMAKE_CURRENT_BINARY_DIR}/written)

if(TARGET gwplace_cli)
  add_dependencies(area_compat gwplace_cli)
  add_test(NAME compat_1_2_command
           COMMAND Python3::Interpreter -B ${CMAKE_CURRENT_SOURCE_DIR}/command.py
                   $<TARGET_FILE:gwplace_cli>)
endif()
