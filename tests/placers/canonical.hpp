#pragma once

#include "gwplace/io/csv.hpp"
#include "support/catch.hpp"

inline gwplace::Instance<> canonical() {
  return gwplace::read_csv_instance(support::source_dir() / "examples/data/paper-canonical")
      .instance;
}
