foreach(way include_only find_package find_components find_compiled one_file subdirectory
            pkg_config cpack tutorials_installed tutorials_fetched)
  add_test(NAME packaging_${way} COMMAND bash ${CMAKE_CURRENT_SOURCE_DIR}/try.sh ${way}
                                         ${PROJECT_BINARY_DIR})
  set_tests_properties(packaging_${way} PROPERTIES LABELS slow ENVIRONMENT CXX=${CMAKE_CXX_COMPILER})
endforeach()
set_tests_properties(packaging_find_compiled PROPERTIES COST 200)

# Never built here: this gives the hosts an entry in the compile commands, for editors and lint.
add_library(consumers OBJECT EXCLUDE_FROM_ALL consumer/exact.cpp consumer/full.cpp consumer/plain.cpp)
target_link_libraries(consumers PRIVATE gwplace::compiled_milp gwplace::compiled_json gwplace::synth)
