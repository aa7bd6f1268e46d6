cmake_minimum_required(VERSION 3.21)
project(host CXX)

add_subdirectory(gwplace)
add_executable(full ../full.cpp)
target_link_libraries(full PRIVATE gwplace::milp gwplace::synth gwplace::json)

get_directory_property(folders DIRECTORY gwplace SUBDIRECTORIES)
get_directory_property(flags DIRECTORY gwplace COMPILE_OPTIONS)
if(folders OR flags OR CMAKE_BUILD_TYPE)
  message(FATAL_ERROR "gwplace brought its own build along: ${folders} ${flags}")
endif()
