// What the tree may branch on: sites, replicas, the total of a rule's group, and the totals of
// size_totals.hpp.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>

#include "gwplace/detail/methods/free/relaxation.hpp"
#include "gwplace/detail/mip/reliability_branching.hpp"

namespace gwplace::detail {

GWPLACE_LAZY class FleetBrancher {
public:
  FleetBrancher(const Problem& problem, Relaxation<>& relaxation)
      : problem_(problem), relaxation_(relaxation) {}

  /// No column if the point is integer.
  Branch choose(Pseudocosts<>& pseudocosts, double cutoff, int reliability) {
    constexpr int lookahead = 6;
    const Branch branch = on_rule_group();
    return branch.column != none ? branch
                                 : choose_branch(candidates(), relaxation_, pseudocosts, cutoff,
                                                 {reliability, lookahead})
                                       .branch;
  }

  /// For a point that is integer, or an LP that failed: any branch that shrinks the node will do.
  /// `nearest` is the point, rounded. No column if the node holds nothing else.
  [[nodiscard]] Branch any(const Point& nearest) const {
    Branch branch;
    double best = -1;
    for (std::size_t v = 0; v < nearest.size(); ++v) {
      const double value = relaxation_.point()[v];
      const int count = nearest[v];
      const double merit = std::abs(value - count) + (count > 0 ? noise_tolerance : 0);
      if (relaxation_.lower(v) < relaxation_.upper(v) && merit > best) {
        best = merit;
        const bool below = value < count - noise_tolerance || count > relaxation_.lower(v);
        branch.column = v;
        branch.floor = std::clamp(count - (below && value <= count + noise_tolerance ? 1 : 0),
                                  relaxation_.lower(v), relaxation_.upper(v) - 1);
      }
    }
    return branch;
  }

private:
  // Opening a site decides more than one replica does, and so does a total.
  static constexpr double site_weight = 10;
  static constexpr double total_weight = 2;

  /// A total's own column may lag behind, while the rows that tie it wait in the pool.
  [[nodiscard]] double total_of(std::size_t group) const {
    return relaxation_.groups()[group].total.activity(relaxation_.point());
  }

  [[nodiscard]] bool can_split(std::size_t column, double value) const {
    return std::abs(value - std::round(value)) > integrality_tolerance &&
           value > relaxation_.lower(column) && value < relaxation_.upper(column);
  }

  /// The fractional variables, which share one mean pseudocost, and totals of sizes.
  [[nodiscard]] List<BranchCandidate> candidates() const {
    List<BranchCandidate> list;
    for (std::size_t v = 0; v < problem_.variables.size(); ++v) {
      if (const double value = relaxation_.point()[v]; can_split(v, value)) {
        list.push_back({branch_at(v, value), std::abs(problem_.variables[v].cost),
                        v < problem_.sites.size() ? site_weight : 1});
        list.back().branch.group = 0;
      }
    }
    for (std::size_t g = 0; g < relaxation_.groups().size(); ++g) {
      const std::size_t column = relaxation_.group_column(g);
      if (relaxation_.groups()[g].rules.back() >= problem_.policy.size() &&
          can_split(column, total_of(g))) {
        list.push_back({branch_at(column, total_of(g)), 0, total_weight});
      }
    }
    return list;
  }

  /// The most fractional total of a group whose rule is within a replica of binding.
  [[nodiscard]] Branch on_rule_group() const {
    const auto binds = [&](std::size_t r) {
      return r < problem_.policy.size() &&
             problem_.policy[r].activity(relaxation_.point()) < problem_.policy[r].least + 1;
    };
    Branch best;
    double furthest = 0;
    for (std::size_t g = 0; g < relaxation_.groups().size(); ++g) {
      const RuleGroup& group = relaxation_.groups()[g];
      if (!any_of(group.rules, binds)) {
        continue;
      }
      const std::size_t column = relaxation_.group_column(g);
      const double total = total_of(g);
      const double distance = std::abs(total - std::round(total));
      if (distance > furthest && can_split(column, total)) {
        furthest = distance;
        best = {column, static_cast<int>(std::floor(total))};
        best.up_first = std::round(total) > total;
      }
    }
    return best;
  }

  const Problem& problem_;
  Relaxation<>& relaxation_;
};

} // namespace gwplace::detail
