# What shortens a first build of the command, the build of the tests, and their run.
option(GWPLACE_QUICK_COMMAND "Build only what the command needs, and optimise only its hot code" OFF)

# Compiles the library into a program, in two units and without the test kit. The solvers keep the
# build type's optimisation. Reading and writing get -O1, and the program's own code -Og.
function(gwplace_embed_library target)
  set(root ${PROJECT_SOURCE_DIR}/include)
  file(GLOB_RECURSE cold CONFIGURE_DEPENDS RELATIVE ${root} ${root}/gwplace/*.ipp)
  list(FILTER cold EXCLUDE REGEX "^gwplace/testing/")
  set(hot ${cold})
  list(FILTER hot INCLUDE REGEX "^gwplace/(detail|model)/")
  list(FILTER hot EXCLUDE REGEX "/(diagnosis|util)/")
  list(REMOVE_ITEM cold ${hot})
  list(PREPEND hot gwplace/detail/solve/instantiations.hpp)
  # The linker keeps the first copy of each template, so the hot unit comes first.
  foreach(unit hot cold)
    list(TRANSFORM ${unit} REPLACE ".+" "#include <\\0>\n")
    list(JOIN ${unit} "" text)
    file(CONFIGURE OUTPUT ${unit}.cpp CONTENT "${text}")
    add_library(${target}_${unit} OBJECT ${CMAKE_CURRENT_BINARY_DIR}/${unit}.cpp)
    target_compile_definitions(${target}_${unit} PUBLIC GWPLACE_COMPILED GWPLACE_COMPILED_MILP
                                                        GWPLACE_COMPILED_JSON)
    target_link_libraries(${target}_${unit} PUBLIC gwplace::milp gwplace::json)
    target_link_libraries(${target} PRIVATE ${target}_${unit})
  endforeach()
  target_compile_definitions(${target}_hot PRIVATE GWPLACE_INSTANTIATE)
  if(GWPLACE_TAKES_GCC_FLAGS)
    target_compile_options(${target}_cold PRIVATE -O1)
    target_compile_options(${target} PRIVATE -Og)
  endif()
endfunction()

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

# A sanitizer's tree is built once, and seldom again. One unit then shares the standard templates.
if(GWPLACE_SANITIZE)
  set_target_properties(gwplace_compiled PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)
endif()
