gwplace_add_tests(io
  SOURCES csv_forms.cpp csv_errors.cpp csv_tables.cpp demand.cpp file.cpp json.cpp numerals.cpp
          outside_data.cpp prometheus.cpp round_trip.cpp rules.cpp samples.cpp schemas.cpp
          seeds.cpp columns.cpp labels.cpp plausibility.cpp units.cpp operating.cpp notes.cpp
          restated.cpp current_routes.cpp
  LIBRARIES gwplace::json)

add_test(NAME io_schemas
         COMMAND Python3::Interpreter ${CMAKE_CURRENT_SOURCE_DIR}/validate_schemas.py
                 $<TARGET_FILE:test_io> ${PROJECT_SOURCE_DIR}/docs/schema)
set_tests_properties(io_schemas PROPERTIES LABELS outside SKIP_RETURN_CODE 77)
