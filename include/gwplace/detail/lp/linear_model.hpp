// A mixed-integer program as plain data, for CBC and for LP and MPS files.
#pragma once

#include <string>
#include <utility>

#include "gwplace/detail/util/row.hpp"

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

  GWPLACE_LAZY Constraint& add(Row row, double unit = 1, std::string name = {}) {
    Constraint& constraint = constraints.emplace_back();
    constraint.row = std::move(row);
    constraint.unit = unit;
    constraint.name = std::move(name);
    return constraint;
  }

  List<Column> columns;
  List<Constraint> constraints;
};

} // namespace gwplace::detail
