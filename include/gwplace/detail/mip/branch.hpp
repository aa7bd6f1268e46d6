// How a tree narrows the integer columns of a relaxation.
#pragma once

#include <array>
#include <cstddef>
#include <limits>

#include "gwplace/detail/util/constants.hpp"
#include "gwplace/detail/util/linkage.hpp"

namespace gwplace::detail {

/// A range for one column.
struct Limit {
  std::size_t column;
  int least;
  int most;
};

/// One side of a branch, as far as the pseudocosts learn from it.
struct BranchStep {
  std::size_t column = none;
  std::size_t group = none;
  bool up = false;
  double distance = 0;
};

/// Splits a column into at most `floor`, and more. Its arrays have the lower side first.
struct Branch {
  std::size_t column = none;
  int floor = 0;
  std::array<double, 2> distance{}; ///< From the LP's point; 0 if the side gives no pseudocost.
  std::size_t group = none;         ///< The columns with which it shares a mean pseudocost.
  std::array<double, 2> bounds{-infinity, -infinity}; ///< Proved by strong branching.
  bool up_first = true;

  GWPLACE_LAZY [[nodiscard]] Limit side(bool up) const {
    return up ? Limit{column, floor + 1, std::numeric_limits<int>::max()} : Limit{column, 0, floor};
  }
  [[nodiscard]] BranchStep step(bool up) const { return {column, group, up, distance[up ? 1 : 0]}; }
};

/// The branch on a column whose value is fractional and positive.
GWPLACE_LAZY Branch branch_at(std::size_t column, double value) {
  const int floor = static_cast<int>(value);
  return {column, floor, {value - floor, 1 - (value - floor)}};
}

} // namespace gwplace::detail
