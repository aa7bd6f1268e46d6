if(TARGET CLI11::CLI11)
  add_executable(bench_midsize main.cpp)
  target_link_libraries(bench_midsize PRIVATE gwplace::compiled_milp CLI11::CLI11)
  target_include_directories(bench_midsize PRIVATE ${PROJECT_SOURCE_DIR}/tests)
  target_compile_definitions(bench_midsize
                             PRIVATE GWPLACE_HIGHS_SCRIPT="${PROJECT_SOURCE_DIR}/bench/suite/scipy_highs.py")
endif()
