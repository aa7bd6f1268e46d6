cmake_minimum_required(VERSION 3.21)
project(host CXX)

include(FetchContent)
FetchContent_Declare(gwplace GIT_REPOSITORY ${GWPLACE_URL} GIT_TAG main)
FetchContent_MakeAvailable(gwplace)
add_executable(plain ../plain.cpp)
target_link_libraries(plain PRIVATE gwplace::gwplace)
