gwplace_add_tests(output SOURCES chart.cpp kustomize.cpp scaling.cpp dns.cpp failover.cpp report.cpp
                          report_answer.cpp rows.cpp transition.cpp safety.cpp zones.cpp
                  LIBRARIES gwplace_test_solvers gwplace::json)

# The command's files, judged by the tools that they are for. Exit code 77 says that one is absent.
foreach(tool kubernetes terraform kubectl helm gdnsd gdnsd_nearest botocore route53_model
             cloudflare_model terraform_schema chromium)
  if(Python3_Interpreter_FOUND AND TARGET gwplace_cli)
    add_test(NAME output_${tool}
             COMMAND Python3::Interpreter -B ${CMAKE_CURRENT_SOURCE_DIR}/outside/with_${tool}.py
                     $<TARGET_FILE:gwplace_cli> ${PROJECT_SOURCE_DIR}/examples/data)
  else()
    add_test(NAME output_${tool} COMMAND ${CMAKE_COMMAND} -E echo "skipped: no python3 or command")
    set_tests_properties(output_${tool} PROPERTIES SKIP_REGULAR_EXPRESSION "skipped")
  endif()
  set_tests_properties(output_${tool} PROPERTIES SKIP_RETURN_CODE 77 LABELS "outside;slow" TIMEOUT 1500)
endforeach()
