// Reduced-cost fixing. docs/method.md, "The safe bound", derives it.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <utility>
#include <vector>

#include "gwplace/detail/methods/free/relaxation.hpp"

namespace gwplace::detail {

/// The limits that reduced costs put on every fleet cheaper than `cutoff`.
struct ReducedCosts {
  ReducedCosts() = default;
  ReducedCosts(const Relaxation& relaxation, std::size_t variables) : bound(relaxation.bound()) {
    for (std::size_t v = 0; v < variables; ++v) {
      const double cost = relaxation.reduced_cost(v);
      if (relaxation.lower(v) < relaxation.upper(v) && cost != 0) {
        entries.push_back({{v, relaxation.lower(v), relaxation.upper(v)}, cost});
      }
    }
  }

  [[nodiscard]] std::vector<Limit> limits(double cutoff) const {
    std::vector<Limit> list;
    for (auto [limit, cost] : entries) {
      const double steps =
          std::floor(std::max(0.0, cutoff - bound) / std::abs(cost) + grid_tolerance);
      if (steps < limit.most - limit.least) {
        const int room = static_cast<int>(steps);
        cost > 0 ? limit.most = limit.least + room : limit.least = limit.most - room;
        list.push_back(limit);
      }
    }
    return list;
  }

  double bound = 0;
  std::vector<std::pair<Limit, double>> entries;
};

} // namespace gwplace::detail
