# libFuzzer programs, built on request and with Clang only. tests/io replays their seeds.
if(NOT CMAKE_CXX_COMPILER_ID STREQUAL "Clang")
  return()
endif()
foreach(reader csv json)
  add_executable(fuzz_${reader} EXCLUDE_FROM_ALL ${reader}.cpp)
  target_link_libraries(fuzz_${reader} PRIVATE gwplace::json)
  target_compile_definitions(fuzz_${reader} PRIVATE _GLIBCXX_ASSERTIONS)
  target_compile_options(fuzz_${reader} PRIVATE -O1 -g1 -fsanitize=fuzzer,address,undefined
                                                -fno-sanitize-recover=all)
  target_link_options(fuzz_${reader} PRIVATE -fsanitize=fuzzer,address,undefined)
endforeach()
