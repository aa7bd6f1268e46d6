if(TARGET CLI11::CLI11)
  add_executable(bench_single_source main.cpp)
  target_link_libraries(bench_single_source
                        PRIVATE gwplace::compiled_milp gwplace::compiled_json CLI11::CLI11)
  target_include_directories(bench_single_source PRIVATE ${PROJECT_SOURCE_DIR}/tests)
  target_compile_definitions(bench_single_source
                             PRIVATE GWPLACE_CASES_DIR="${PROJECT_SOURCE_DIR}/tests/placers/cases")
endif()
