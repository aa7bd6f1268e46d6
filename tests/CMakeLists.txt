# Labels: `slow` tests are built and run only in CI; `outside` tests skip without their tool.
add_library(gwplace_test_main STATIC support/main.cpp)
target_link_libraries(gwplace_test_main PUBLIC Catch2::Catch2)
target_compile_features(gwplace_test_main PUBLIC cxx_std_20)
target_include_directories(gwplace_test_main PUBLIC ${CMAKE_CURRENT_SOURCE_DIR})
target_compile_definitions(gwplace_test_main PUBLIC GWPLACE_SOURCE_DIR="${PROJECT_SOURCE_DIR}")

gwplace_add_precompiled(gwplace_test_headers HEADERS support/catch.hpp LIBRARIES gwplace_test_main)

add_library(gwplace_test_solvers INTERFACE)
target_link_libraries(gwplace_test_solvers INTERFACE gwplace::compiled_milp)

add_custom_target(threaded_tests)
add_custom_target(slow_tests)

function(gwplace_make_slow test target)
  set_target_properties(${target} PROPERTIES EXCLUDE_FROM_ALL ON)
  add_dependencies(slow_tests ${target})
  set_property(TEST ${test} APPEND PROPERTY LABELS slow)
endfunction()

# Runs an area's properties that have this tag again, on many more cases.
function(gwplace_add_long_run area tag cases)
  add_test(NAME ${tag}_at_length COMMAND test_${area} [${tag}])
  set_tests_properties(${tag}_at_length PROPERTIES LABELS slow ENVIRONMENT GWPLACE_TEST_CASES=${cases})
endfunction()

# One program from a folder's sources. One translation unit, so the headers compile once.
# It uses the compiled mode, unless HEADER_ONLY is given.
# Under ThreadSanitizer, only the cases tagged [threads] are built and run.
function(gwplace_add_tests name)
  cmake_parse_arguments(PARSE_ARGV 1 arg "HEADER_ONLY;SLOW" "" "SOURCES;LIBRARIES")
  if(NOT arg_HEADER_ONLY)
    list(TRANSFORM arg_LIBRARIES REPLACE "^gwplace::json$" gwplace::compiled_json)
    list(APPEND arg_LIBRARIES gwplace::compiled)
  endif()
  add_executable(test_${name} ${arg_SOURCES})
  target_link_libraries(test_${name} PRIVATE gwplace_test_main ${arg_LIBRARIES})
  set_target_properties(test_${name} PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)
  gwplace_reuse_precompiled(test_${name} gwplace_test_headers)
  add_test(NAME ${name} COMMAND test_${name})
  if(arg_SLOW)
    gwplace_make_slow(${name} test_${name})
  endif()
  if(GWPLACE_SANITIZE STREQUAL "thread")
    foreach(source ${arg_SOURCES})
      file(STRINGS ${source} tagged REGEX "\\[threads\\]")
      if(tagged)
        add_dependencies(threaded_tests test_${name})
        add_test(NAME ${name}_threads COMMAND test_${name} [threads])
        set_tests_properties(${name}_threads PROPERTIES LABELS threads)
        break()
      endif()
    endforeach()
  endif()
endfunction()

file(GLOB areas CONFIGURE_DEPENDS */CMakeLists.txt compat/*/CMakeLists.txt)
foreach(area ${areas})
  get_filename_component(area ${area} DIRECTORY)
  add_subdirectory(${area})
endforeach()

# The frozen host of 1.0 links header-only targets. tests/portability compiles that mode instead.
target_link_libraries(compat_host PRIVATE gwplace::compiled_milp gwplace::compiled_json)
foreach(host compat_host compat_host_1_1 doc_snippets)
  gwplace_reuse_precompiled(${host} gwplace_standard_headers)
endforeach()
