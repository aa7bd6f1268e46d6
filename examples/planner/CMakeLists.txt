add_executable(gwplace_cli)
if(GWPLACE_QUICK_COMMAND)
  gwplace_embed_library(gwplace_cli)
else()
  target_link_libraries(gwplace_cli PRIVATE gwplace::compiled_milp gwplace::compiled_json)
endif()

# One translation unit, so that the library's templates compile once. Names in anonymous namespaces
# must therefore differ between files.
file(GLOB sources CONFIGURE_DEPENDS *.cpp)
target_sources(gwplace_cli PRIVATE ${sources})
set_target_properties(gwplace_cli PROPERTIES OUTPUT_NAME gwplace UNITY_BUILD ON
                                             UNITY_BUILD_BATCH_SIZE 0)
target_compile_definitions(gwplace_cli PRIVATE GWPLACE_VERSION="${PROJECT_VERSION}")
target_link_libraries(gwplace_cli PRIVATE gwplace::synth CLI11::CLI11)
