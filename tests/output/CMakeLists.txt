gwplace_add_tests(output SOURCES chart.cpp kustomize.cpp dns.cpp LIBRARIES gwplace::json)
