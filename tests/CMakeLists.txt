find_package(Catch2 REQUIRED)

add_library(gwplace_test_main STATIC support/main.cpp)
target_link_libraries(gwplace_test_main PUBLIC Catch2::Catch2 gwplace::gwplace)
target_include_directories(gwplace_test_main PUBLIC ${CMAKE_CURRENT_SOURCE_DIR})
target_compile_definitions(gwplace_test_main PUBLIC GWPLACE_SOURCE_DIR="${PROJECT_SOURCE_DIR}")

# One program from a folder's sources. One translation unit, so the headers compile once.
function(gwplace_add_tests name)
  cmake_parse_arguments(PARSE_ARGV 1 arg "" "" "SOURCES;LIBRARIES")
  add_executable(test_${name} ${arg_SOURCES})
  target_link_libraries(test_${name} PRIVATE gwplace_test_main ${arg_LIBRARIES})
  set_target_properties(test_${name} PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)
  add_test(NAME ${name} COMMAND test_${name})
endfunction()

file(GLOB areas CONFIGURE_DEPENDS */CMakeLists.txt)
foreach(area ${areas})
  get_filename_component(area ${area} DIRECTORY)
  add_subdirectory(${area})
endforeach()
