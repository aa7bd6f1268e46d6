// A min-cost flow with one more row: the flow on some arcs may not exceed an allowance.
//
// Each flow draws a line, cost + multiplier * (counted - allowance), and the optimum is the highest
// point under all such lines. The search keeps one flow on each side of the allowance, and solves
// where their lines cross.
#pragma once

#include <algorithm>
#include <cmath>
#include <utility>

#include "gwplace/detail/util/tolerances.hpp"

namespace gwplace::detail {

struct FlowTotals {
  double cost = 0;
  double counted = 0; ///< By the side row.
};

/// Two flows on either side of an allowance. `Flow` has the members of `FlowTotals`.
template <class Flow> struct FlowBracket {
  Flow over;   ///< The cheapest at some multiplier.
  Flow within; ///< Any that keeps to the allowance.
  double allowance;

  /// Tightens the bracket until its mix is optimal, and returns the row's multiplier. `solve` gives
  /// the cheapest flow at a multiplier, and its last call is at the one returned.
  template <class Solve> double narrow(Solve solve, int most_steps = 100) {
    for (;;) {
      const double multiplier =
          std::max(0.0, (within.cost - over.cost) / (over.counted - within.counted));
      Flow next = solve(multiplier);
      const double gain = over.cost - next.cost + multiplier * (over.counted - next.counted);
      if (gain <= rounding_slack * (std::abs(over.cost) + multiplier * std::abs(over.counted))) {
        return multiplier;
      }
      (next.counted > allowance ? over : within) = std::move(next);
      if (--most_steps == 0) {
        return multiplier;
      }
    }
  }

  /// The part of `within` in the mix that meets the allowance exactly.
  [[nodiscard]] double share_within() const {
    return std::min(1.0, (over.counted - allowance) / (over.counted - within.counted));
  }

  [[nodiscard]] double cost() const {
    return over.cost + share_within() * (within.cost - over.cost);
  }
};

} // namespace gwplace::detail
