foreach(way gcc clang libcxx mingw fast_math wrong_source)
  add_test(NAME portability_${way} COMMAND bash ${CMAKE_CURRENT_SOURCE_DIR}/try.sh ${way})
  set_tests_properties(portability_${way} PROPERTIES LABELS slow)
endforeach()

# Never built here: this gives the hosts an entry in the compile commands, for editors and lint.
add_library(portable_hosts OBJECT EXCLUDE_FROM_ALL host.cpp fast_math.cpp)
target_link_libraries(portable_hosts PRIVATE gwplace::compiled)
