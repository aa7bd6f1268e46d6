// A mixed-integer program as plain data, for CBC and for LP and MPS files.
#pragma once

#include <cstddef>
#include <string>
#include <vector>

#include "gwplace/detail/row.hpp"

namespace gwplace::detail {

struct LinearModel {
  struct Column {
    double cost = 0;
    double lower = 0;
    double upper = 1;
    bool integer = true;
    int priority = 0; ///< Lower branches first.
    std::string name = {};
  };

  struct Constraint {
    Row row;
    bool equality = false;
    double unit = 1; ///< The solver divides the row by this, so its tolerance is relative.
    std::string name = {};
  };

  std::vector<Column> columns;
  std::vector<Constraint> constraints;
};

} // namespace gwplace::detail
