cmake_minimum_required(VERSION 3.21)
project(host CXX)

find_package(gwplace 1.0 REQUIRED COMPONENTS milp synth json)
add_executable(full ../full.cpp)
target_link_libraries(full PRIVATE gwplace::milp gwplace::synth gwplace::json)

# Two parts of one host may both ask.
find_package(gwplace REQUIRED COMPONENTS milp)
