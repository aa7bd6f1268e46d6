# What shortens a build without a build type, as the tests have, and the run of those tests.

# gwplace_add_precompiled(NAME [HEADERS header...] [LIBRARIES library...]), of those headers and the
# standard ones that nearly every unit reads. The lint preset has none, so it sees missing includes.
function(gwplace_add_precompiled name)
  cmake_parse_arguments(PARSE_ARGV 1 arg "" "" "HEADERS;LIBRARIES")
  file(CONFIGURE OUTPUT ${name}.cpp CONTENT "")
  add_library(${name} OBJECT EXCLUDE_FROM_ALL ${CMAKE_CURRENT_BINARY_DIR}/${name}.cpp)
  target_link_libraries(${name} PRIVATE gwplace::json ${arg_LIBRARIES})
  set(standard algorithm array atomic charconv chrono cmath condition_variable deque filesystem
      fstream functional map memory mutex numeric optional random set span sstream string thread
      unordered_map vector)
  list(TRANSFORM standard REPLACE ".+" "<\\0>")
  target_precompile_headers(${name} PRIVATE ${standard} ${arg_HEADERS})
endfunction()

function(gwplace_reuse_precompiled target name)
  if(NOT CMAKE_BUILD_TYPE AND NOT CMAKE_DISABLE_PRECOMPILE_HEADERS)
    target_precompile_headers(${target} REUSE_FROM ${name})
  endif()
endfunction()

if(TARGET gwplace::json)
  gwplace_add_precompiled(gwplace_standard_headers HEADERS <nlohmann/json.hpp>)
endif()

# The tests spend most of their time in the engine and the oracle, so optimising those two pays.
if(NOT CMAKE_BUILD_TYPE AND GWPLACE_TAKES_GCC_FLAGS)
  set(units ${PROJECT_BINARY_DIR}/gwplace_compiled_units)
  set_source_files_properties(${units}/detail.cpp ${units}/testing.cpp PROPERTIES COMPILE_OPTIONS -O1)
endif()
