# Each example returns 0 only if it got what it expects, so CTest runs them all.
function(gwplace_add_example name)
  add_executable(example_${name} ${name}.cpp)
  target_link_libraries(example_${name} PRIVATE ${ARGN})
  gwplace_reuse_precompiled(example_${name} gwplace_standard_headers)
  add_test(NAME example_${name} COMMAND example_${name})
endfunction()

gwplace_add_example(embed gwplace::compiled_milp)
gwplace_add_example(standard_library_only gwplace::compiled)
gwplace_add_example(annealing gwplace::compiled gwplace::synth)
gwplace_add_example(experiment gwplace::compiled gwplace::synth)

if(TARGET Catch2::Catch2WithMain AND Catch2_VERSION VERSION_GREATER_EQUAL 3)
  gwplace_add_example(unit_test gwplace::compiled Catch2::Catch2WithMain)
elseif(GWPLACE_BUILD_TESTS AND TARGET Catch2::Catch2)
  # Catch2 2 has no library for `main`; the tests build one.
  gwplace_add_example(unit_test gwplace::compiled gwplace_test_main)
endif()
