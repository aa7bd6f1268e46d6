cmake_minimum_required(VERSION 3.21)
project(host CXX)

find_package(gwplace 1.0 REQUIRED OPTIONAL_COMPONENTS milp)
add_executable(plain ../plain.cpp)
target_link_libraries(plain PRIVATE gwplace::gwplace)

if(gwplace_milp_FOUND OR TARGET gwplace::milp)
  message(FATAL_ERROR "this host is built where CBC is hidden")
endif()
