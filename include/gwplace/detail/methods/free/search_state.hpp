// The state and the primal heuristics of one thread's work on one component.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <optional>

#include "gwplace/detail/heuristics/local_search.hpp"
#include "gwplace/detail/methods/free/relaxation.hpp"
#include "gwplace/detail/mip/pseudocosts.hpp"

namespace gwplace::detail {

/// What the trees of one thread share.
GWPLACE_LAZY struct SearchState {
  SearchState(const Problem& component, const Deadline& until, std::uint64_t seed)
      : problem(component), deadline(until), budget(until),
        incumbent(component.has_traffic() ? 0 : cost_step(component)),
        local(component, until, seed) {}

  /// So far.
  Work work() {
    budget.add(local.take_work());
    return budget.work();
  }

  /// Rounds the relaxation's point, repairs it and descends.
  void round_point() {
    const std::vector<double>& at = relaxation->point();
    const auto complete = [&](auto replicas) {
      Point point(problem.variables.size());
      for (std::size_t v = problem.sites.size(); v < point.size(); ++v) {
        const Variable& size = problem.variables[v];
        point[v] = static_cast<int>(
            std::clamp<double>(std::round(replicas(at[v], at[size.site])), 0, size.upper));
      }
      local.complete(point, incumbent);
    };
    complete([](double count, double) { return count; });
    if (!problem.domains.empty()) {
      // A reserve is spread over sites that are barely open, and the descent seldom closes those.
      complete([](double count, double open) { return open < 0.5 ? 0 : count / open; });
    }
  }

  /// Fractional diving: opens the most nearly open site, again and again, and rounds what is left.
  /// Unlike the local search, it weighs the rules and route costs at each step.
  void dive(Random& random) {
    relaxation->reset_bounds();
    int round = 0;
    while (relaxation->solve(incumbent.cutoff()) == LpStatus::optimal && !deadline.passed()) {
      if (++round < 4 && (relaxation->add_pooled_cuts() || relaxation->add_rounded_cuts(false))) {
        continue;
      }
      round = 0;
      Term best{none, 0};
      for (std::size_t j = 0; j < problem.sites.size(); ++j) {
        const double open = relaxation->point()[j];
        const double merit = open * (1 + 0.3 * random.unit());
        if (open > integrality_tolerance && open < 1 - integrality_tolerance &&
            merit > best.value) {
          best = {j, merit};
        }
      }
      if (best.column == none) {
        round_point();
        return;
      }
      if (relaxation->probe({best.column, 1, 1}, incumbent.cutoff()) < incumbent.cutoff()) {
        relaxation->confine({best.column, 1, 1});
      } else {
        relaxation->confine({best.column, 0, 0});
      }
    }
  }

  const Problem& problem;
  const Deadline& deadline;
  WorkBudget<> budget;
  Incumbent<Point> incumbent;
  LocalSearch<> local;
  Pseudocosts<> pseudocosts;
  std::optional<Relaxation<>> relaxation;
};

} // namespace gwplace::detail
