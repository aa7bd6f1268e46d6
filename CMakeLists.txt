cmake_minimum_required(VERSION 3.21)
project(gwplace VERSION 1.0.0 LANGUAGES CXX
        DESCRIPTION "Places API gateways across multi-cloud Kubernetes clusters")

option(GWPLACE_INSTALL "Add the install rules" ${PROJECT_IS_TOP_LEVEL})

find_package(Threads REQUIRED)
add_library(gwplace INTERFACE)
add_library(gwplace::gwplace ALIAS gwplace)
target_include_directories(gwplace INTERFACE $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>)
target_compile_features(gwplace INTERFACE cxx_std_20)
target_link_libraries(gwplace INTERFACE Threads::Threads)

include(cmake/gwplace-components.cmake)
foreach(component milp synth json)
  gwplace_add_component(${component} lacking GLOBAL)
  if(lacking)
    message(STATUS "gwplace: ${lacking}")
  endif()
endforeach()

if(PROJECT_IS_TOP_LEVEL)
  include(cmake/develop.cmake)
endif()
if(GWPLACE_INSTALL)
  include(cmake/install.cmake)
endif()
