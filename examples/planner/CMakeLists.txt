file(GLOB sources CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} *.cpp)
add_executable(gwplace_cli ${sources})
target_compile_definitions(gwplace_cli PRIVATE GWPLACE_VERSION="${PROJECT_VERSION}")
target_link_libraries(gwplace_cli PRIVATE gwplace::compiled_milp gwplace::compiled_json
                                          gwplace::synth CLI11::CLI11)

gwplace_reuse_precompiled(gwplace_cli gwplace_standard_headers)

# Each group is one translation unit, so that the library's templates compile once for all its
# files. Names in anonymous namespaces must differ within a group. Other files compile alone.
set_target_properties(gwplace_cli PROPERTIES OUTPUT_NAME gwplace UNITY_BUILD ON
                                             UNITY_BUILD_MODE GROUP)
set_source_files_properties(budget_page.cpp console.cpp estimates.cpp loss_page.cpp
                            output_flags.cpp page.cpp placers.cpp plan_tables.cpp region_page.cpp
                            result_page.cpp solver_flags.cpp table.cpp wording.cpp
                            PROPERTIES UNITY_GROUP pages)
set_source_files_properties(alternatives.cpp check.cpp compare.cpp growth.cpp report.cpp solve.cpp
                            sweep.cpp why.cpp PROPERTIES UNITY_GROUP answers)
set_source_files_properties(convert.cpp generate.cpp init.cpp instance_flags.cpp
                            instance_output.cpp main.cpp PROPERTIES UNITY_GROUP instances)
