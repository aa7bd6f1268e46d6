// Replicas whose price rises in steps, as further sizes. A solver that prices each size linearly
// then takes commitments as they are, since it fills the cheaper steps first.
#pragma once

#include <algorithm>
#include <cstddef>
#include <utility>
#include <vector>

#include "gwplace/model/outcome.hpp"

namespace gwplace::detail {

/// So many more replicas of a cluster's own size, at this price each.
struct Tier {
  int replicas;
  double cost;
};

/// The same steps in groups of replicas. A group that straddles two steps is a step of its own.
GWPLACE_LAZY List<Tier> in_groups(const List<Tier>& tiers, int group) {
  List<Tier> groups;
  Tier begun{0, 0}; // Its cost is that of all its replicas so far.
  for (auto [left, cost] : tiers) {
    if (begun.replicas > 0) {
      const int taken = std::min(left, group - begun.replicas);
      begun = {begun.replicas + taken, begun.cost + taken * cost};
      left -= taken;
      if (begun.replicas < group) {
        continue;
      }
      groups.push_back({1, begun.cost});
    }
    groups.push_back({left / group, cost * group});
    begun = {left % group, left % group * cost};
  }
  return groups;
}

GWPLACE_LAZY class TieredView {
public:
  /// `tiers_of(j)` lists cluster j's tiers, cheapest first. They must reach its cap.
  template <class TiersOf>
  TieredView(View plain, TiersOf tiers_of) : view_(std::move(plain)), sizes_(view_.sizes.size()) {
    for (std::size_t j = 0; j < view_.clusters.size(); ++j) {
      split(j, in_groups(tiers_of(j), view_.group));
      view_.clusters[j].committed_replicas = 0;
      view_.clusters[j].reserved_cost.reset();
    }
    const std::size_t m = view_.clusters.size();
    for (FleetRule& rule : view_.rules) {
      std::vector<double> of_own_size(m);
      for (const auto& [column, value] : rule.terms) {
        if (column >= m && column < 2 * m) {
          of_own_size[column - m] = value;
        }
      }
      for (std::size_t t = sizes_; t < view_.sizes.size(); ++t) {
        if (const double value = of_own_size[view_.sizes[t].cluster]; value != 0) {
          rule.terms.push_back({m + t, value});
        }
      }
    }
  }

  [[nodiscard]] const View& view() const { return view_; }

  [[nodiscard]] Counts to_tiers(Counts counts) const {
    counts.resize(view_.sizes.size());
    std::size_t below = none;
    for (std::size_t t = sizes_; t < counts.size(); ++t) {
      const std::size_t j = view_.sizes[t].cluster;
      below = below != none && view_.sizes[below].cluster == j ? below : j;
      counts[t] = std::max(0, counts[below] - view_.sizes[below].max_replicas);
      counts[below] -= counts[t];
      below = t;
    }
    return counts;
  }

  [[nodiscard]] Counts from_tiers(Counts counts) const {
    for (std::size_t t = sizes_; t < counts.size(); ++t) {
      counts[view_.sizes[t].cluster] += counts[t];
    }
    counts.resize(sizes_);
    return counts;
  }

private:
  void split(std::size_t j, const List<Tier>& tiers) {
    Size size = view_.sizes[j];
    int room = size.max_replicas;
    std::size_t last = none;
    for (const Tier& tier : tiers) {
      size.cost = tier.cost;
      size.max_replicas = std::min(room, tier.replicas);
      room -= size.max_replicas;
      if (size.max_replicas == 0) {
        continue;
      }
      if (last == none) {
        view_.sizes[last = j] = size;
      } else if (view_.sizes[last].cost == size.cost) {
        view_.sizes[last].max_replicas += size.max_replicas;
      } else {
        last = view_.sizes.size();
        view_.sizes.push_back(size);
      }
    }
  }

  View view_;
  std::size_t sizes_; ///< Of the plain view. Each cluster's first tier takes its own size's place.
};

/// Runs `solve(view, starts)` on a view without commitments, for a fleet that does not autoscale.
/// Its replicas run all month, so each is reserved if that is cheaper.
template <class Solve>
Outcome solve_with_commitments(const View& view, std::vector<Counts> starts, Solve solve) {
  if (!view.has_commitments()) {
    return solve(view, starts);
  }
  const TieredView<> tiered(view, [&](std::size_t j) {
    const Cluster<>& cluster = view.clusters[j];
    const double cost = std::min(cluster.replica_cost, cluster.reserved_cost.value_or(infinity));
    return List<Tier>{{cluster.committed_replicas, 0}, {cluster.max_replicas, cost}};
  });
  for (Counts& counts : starts) {
    counts = tiered.to_tiers(std::move(counts));
  }
  Outcome outcome = solve(tiered.view(), starts);
  if (outcome.solution) {
    outcome.solution->counts = tiered.from_tiers(std::move(outcome.solution->counts));
  }
  return outcome;
}

} // namespace gwplace::detail
