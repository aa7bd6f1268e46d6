set(runner ${CMAKE_CURRENT_SOURCE_DIR}/snippets.py)
file(GLOB_RECURSE pages CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/docs/*.md)
file(GLOB readme CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/README.md)
add_custom_command(OUTPUT snippets.cpp DEPENDS ${runner} ${readme} ${pages}
                   COMMAND Python3::Interpreter -B ${runner} --write snippets.cpp)
add_executable(doc_snippets snippets.cpp)
target_link_libraries(doc_snippets PRIVATE gwplace::compiled_milp gwplace::compiled_json gwplace::synth)
# A snippet may name a value only to show its type.
target_compile_options(doc_snippets PRIVATE $<$<BOOL:${GWPLACE_TAKES_GCC_FLAGS}>:-Wno-unused>)

if(TARGET gwplace_cli)
  add_test(NAME docs COMMAND Python3::Interpreter -B ${runner}
                             --run $<TARGET_FILE:doc_snippets> $<TARGET_FILE:gwplace_cli>)
  gwplace_make_slow(docs doc_snippets)
endif()
add_test(NAME docs_runner COMMAND Python3::Interpreter -B ${CMAKE_CURRENT_SOURCE_DIR}/test_runner.py)

list(TRANSFORM GWPLACE_CBC_INCLUDE_DIRS PREPEND -isystem OUTPUT_VARIABLE cbc_flags)
add_test(NAME docs_alone COMMAND Python3::Interpreter -B ${runner} --alone clang++
                                 -I${PROJECT_SOURCE_DIR}/include ${cbc_flags})
set_tests_properties(docs_alone PROPERTIES LABELS slow)
