if(NOT TARGET gwplace_cli)
  return()
endif()

gwplace_add_tests(init SOURCES defaults_test.cpp egress_test.cpp folder_test.cpp journey_test.cpp
                       prices_test.cpp traffic_test.cpp
                  LIBRARIES gwplace::json)
target_compile_definitions(test_init PRIVATE GWPLACE_PROGRAM="$<TARGET_FILE:gwplace_cli>")
add_dependencies(test_init gwplace_cli)
