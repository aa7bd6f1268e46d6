// Prices a set of open clusters from scratch, and keeps the cheapest valid one. No plan becomes the
// answer in any other way.
#pragma once

#include <cstddef>
#include <optional>
#include <utility>
#include <vector>

#include "gwplace/detail/methods/nearest/open_set.hpp"
#include "gwplace/detail/methods/nearest/sizing.hpp"

namespace gwplace::detail {

GWPLACE_LAZY class NearestIncumbent : public Incumbent<Schedule> {
public:
  /// Nodes for `size_for_rules`: a dive or two, and enough for a proof on all but freak rules.
  static constexpr std::size_t quick_sizing = 40;
  static constexpr std::size_t full_sizing = 100'000;

  NearestIncumbent(const NearestProblem<>& problem, WorkBudget<>& budget)
      : Incumbent(0, steady_cost_tolerance), problem_(problem), budget_(budget),
        set_(problem, budget) {}

  /// True if it is proved that these clusters give nothing cheaper than the best plan, afterwards.
  bool try_set(const std::vector<char>& open, std::size_t most_nodes = quick_sizing) {
    Schedule counts;
    const double rest = cost_beside_replicas(open, counts);
    if (rest + replica_bill(problem_, counts) >= cutoff()) {
      return true;
    }
    const Sizing sizing = size_for_rules(problem_, counts, most_nodes, budget_);
    if (sizing.miss == 0) {
      offer(counts, rest + replica_bill(problem_, counts));
    }
    return sizing.proved;
  }

  /// Tries a fleet as it is, so that it stays in a tie, and then its clusters at any size.
  void try_fleet(const Counts& fleet) {
    std::vector<char> open(fleet.size());
    for (std::size_t j = 0; j < fleet.size(); ++j) {
      open[j] = fleet[j] > 0 && problem_.sites[j].may_open ? 1 : 0;
    }
    Schedule counts;
    const double rest = cost_beside_replicas(open, counts);
    bool fits = rest < infinity;
    for (std::size_t j = 0; fits && j < counts.size(); ++j) {
      for (int& count : counts[j]) {
        fits = fits && count <= fleet[j] && fleet[j] <= problem_.view.sizes[j].max_replicas;
        count = fleet[j];
      }
    }
    if (fits && keeps_rules(problem_, counts, 0)) {
      offer(counts, rest + replica_bill(problem_, counts));
    }
    try_set(open, full_sizing);
  }

  /// The open clusters of the best plan, or else `fallback`.
  [[nodiscard]] std::vector<char> open_or(std::vector<char> fallback) const {
    if (const std::optional<Schedule>& counts = best()) {
      for (std::size_t j = 0; j < counts->size(); ++j) {
        fallback[j] = (*counts)[j].empty() ? 0 : 1;
      }
    }
    return fallback;
  }

private:
  /// Infinite if no counts make the set valid. Else `counts` gets the least that its traffic needs.
  double cost_beside_replicas(const std::vector<char>& open, Schedule& counts) {
    set_.assign(open);
    if (!is_complete(problem_, set_) || (problem_.view.has_target() && set_.target_miss() > 0)) {
      return infinity;
    }
    double cost = 0;
    counts.resize(open.size());
    for (std::size_t j = 0; j < open.size(); ++j) {
      if (SiteNeed need; set_.is_open(j)) {
        set_.find_need(j, need);
        if (!need.fits()) {
          return infinity;
        }
        counts[j] = std::move(need.counts);
      }
      cost += set_.is_open(j) ? problem_.sites[j].if_open : problem_.sites[j].if_closed;
    }
    for (std::size_t r = 0; r < problem_.rankings.size(); ++r) {
      cost += problem_.rankings[r].ranks[set_.served(r).first].cost;
    }
    return cost;
  }

  const NearestProblem<>& problem_;
  WorkBudget<>& budget_;
  OpenSet<> set_;
};

} // namespace gwplace::detail
