// Reduced-cost fixing. docs/internals/method.md, "The safe bound", derives it.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <vector>

#include "gwplace/detail/mip/branch.hpp"
#include "gwplace/detail/util/list.hpp"
#include "gwplace/detail/util/tolerances.hpp"

namespace gwplace::detail {

/// The reduced costs on which a bound rests, with the ranges that the columns had then.
GWPLACE_LAZY class ReducedCosts {
public:
  explicit ReducedCosts(double bound = 0) : bound_(bound) {}

  /// Of the first `columns` of a solved LP. They must be integer.
  template <class Lp> ReducedCosts(const Lp& lp, std::size_t columns) : bound_(lp.bound()) {
    for (std::size_t c = 0; c < columns; ++c) {
      add({c, lp.lower(c), lp.upper(c)}, lp.reduced_cost(c));
    }
  }

  void add(const Limit& range, double cost) {
    if (range.least < range.most && cost != 0) {
      ranges_.push_back(range);
      costs_.push_back(cost);
    }
  }

  /// The narrower ranges that every solution below `cutoff` keeps to.
  [[nodiscard]] List<Limit> limits(double cutoff) const {
    List<Limit> list;
    for (std::size_t k = 0; k < ranges_.size(); ++k) {
      Limit limit = ranges_[k];
      const double steps =
          std::floor(std::max(0.0, cutoff - bound_) / std::abs(costs_[k]) + grid_tolerance);
      if (steps < limit.most - limit.least) {
        const int room = static_cast<int>(steps);
        costs_[k] > 0 ? limit.most = limit.least + room : limit.least = limit.most - room;
        list.push_back(limit);
      }
    }
    return list;
  }

private:
  double bound_;
  List<Limit> ranges_;
  std::vector<double> costs_;
};

} // namespace gwplace::detail
