if(TARGET CLI11::CLI11)
  add_executable(bench_nearest main.cpp)
  target_link_libraries(bench_nearest PRIVATE gwplace::compiled_milp CLI11::CLI11)
endif()
