# compare.py also builds this folder by itself, as a host of the revision in GWPLACE_ROOT.
if(CMAKE_SOURCE_DIR STREQUAL CMAKE_CURRENT_SOURCE_DIR)
  cmake_minimum_required(VERSION 3.21)
  project(gwplace_against CXX)
  add_subdirectory(${GWPLACE_ROOT} gwplace)
endif()

add_executable(bench_record main.cpp)
target_link_libraries(bench_record PRIVATE gwplace::compiled_milp gwplace::compiled_json)
target_include_directories(bench_record PRIVATE .. ../../tests)
target_compile_definitions(bench_record PRIVATE
                           GWPLACE_CASES_DIR="${CMAKE_CURRENT_SOURCE_DIR}/../../tests/placers/cases")
