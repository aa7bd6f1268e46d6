// One scenario of a given fleet under single source: the generalised assignment problem, with one
// more knapsack for the traffic that may miss the latency target.
#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

#include "gwplace/model/view.hpp"

namespace gwplace::detail {

/// The requests a second that a placer lets take slow routes. Infinite where no target applies.
GWPLACE_LAZY double slow_room(const View& view, const Scenario& scenario) {
  if (!view.has_target() || scenario.is_failure()) {
    return infinity;
  }
  return view.slow_allowance(scenario.period) + capacity_slack * view.total_demand(scenario.period);
}

/// For each item of a `Packing`, a position in its `options`.
using Assignment = std::vector<std::size_t>;

/// Items are regions, and bins are clusters.
struct Packing {
  struct Option {
    std::uint32_t item;
    std::uint32_t bin;
    double slow; ///< The item's demand if this route misses the target, and else 0.
    double cost; ///< For all of the item's demand; at least 0.
  };

  struct Item {
    double rps;
    std::size_t first; ///< Its options are [first, last).
    std::size_t last;
  };

  List<Item> items; ///< Largest first.
  List<Option> options;
  std::vector<double> room; ///< By bin, with `capacity_slack`.
  double slow_room = infinity;

  void add_item(double rps) { items.push_back({rps, options.size(), options.size()}); }

  /// An option of the last item.
  GWPLACE_LAZY void add_option(std::size_t bin, bool slow, double cost) {
    options.push_back({static_cast<std::uint32_t>(items.size() - 1),
                       static_cast<std::uint32_t>(bin), slow ? items.back().rps : 0, cost});
    items.back().last = options.size();
  }

  /// The demand of an option's item.
  [[nodiscard]] double rps(std::size_t option) const { return items[options[option].item].rps; }

  /// `none` if the item may not use that bin.
  GWPLACE_LAZY [[nodiscard]] std::size_t find(std::size_t item, std::size_t bin) const {
    for (std::size_t o = items[item].first; o < items[item].last; ++o) {
      if (options[o].bin == bin) {
        return o;
      }
    }
    return none;
  }

  GWPLACE_LAZY [[nodiscard]] double cost(const Assignment& assignment) const {
    double total = 0;
    for (const std::size_t o : assignment) {
      total += options[o].cost;
    }
    return total;
  }

  /// Sums the loads afresh, as a search's own sums drift.
  GWPLACE_LAZY [[nodiscard]] bool fits(const Assignment& assignment) const {
    std::vector<double> left = room;
    double slow = 0;
    for (const std::size_t o : assignment) {
      left[options[o].bin] -= items[options[o].item].rps;
      slow += options[o].slow;
    }
    return slow <= slow_room && all_of(left, [](double rps) { return rps >= 0; });
  }
};

} // namespace gwplace::detail
