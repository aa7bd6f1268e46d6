// Turns a solver's values for the complete model back into a plan.
#pragma once

#include <cmath>
#include <cstddef>
#include <utility>
#include <vector>

#include "gwplace/detail/formulations/complete_model.hpp"

namespace gwplace::detail {

/// The arcs that carry traffic, as (position in `arcs`, share), with shares that add up to 1.
GWPLACE_LAZY List<Term> chosen_arcs(const View& view, const Solution& fleet,
                                    const List<CompleteModel::Choice::Arc>& arcs,
                                    const std::vector<double>& values, double whole) {
  const double least = whole * (view.settings.single_source ? 0.5 : 1e-11);
  List<Term> chosen;
  double sum = 0;
  for (std::size_t k = 0; k < arcs.size(); ++k) {
    if (const double value = values[arcs[k].column]; value > least && fleet.open[arcs[k].cluster]) {
      chosen.push_back({k, value});
      sum += value;
    }
  }
  for (Term& term : chosen) {
    term.value /= sum;
  }
  return chosen;
}

/// The plan that a solver's column values stand for. Slivers are dropped, and shares are scaled to
/// add up to 1. It reserves the cheapest number of replicas for its counts. Loads are as exact as
/// the solver was, so check the plan.
GWPLACE_LAZY Solution read_solution(const View& view, const CompleteModel& complete,
                                    const std::vector<double>& values) {
  std::vector<Counts> counts(count_blocks(view), Counts(view.sizes.size()));
  for (std::size_t p = 0; p < counts.size(); ++p) {
    for (std::size_t t = 0; t < view.sizes.size(); ++t) {
      counts[p][t] = static_cast<int>(std::lround(values[count_column(view, t, p)]));
    }
  }
  Solution solution =
      view.scales() ? unrouted_by_period(view, std::move(counts)) : unrouted(view, counts[0]);
  if (view.is_nearest()) {
    return nearest_solution(view, std::move(solution));
  }
  for (const Scenario& scenario : view.scenarios()) {
    solution.routings.push_back({scenario, {}});
  }
  List<SteadyRoute> routes;
  for (const CompleteModel::Choice& choice : complete.choices) {
    for (const auto& [k, share] : chosen_arcs(view, solution, choice.arcs, values, 1)) {
      const auto& arc = choice.arcs[k];
      if (!view.is_steady()) {
        solution.routings[choice.scenario].shares.push_back({choice.region, arc.cluster, share});
        continue;
      }
      auto backups = chosen_arcs(view, solution, arc.backups, values, values[arc.column]);
      for (Term& backup : backups) {
        backup.column = arc.backups[backup.column].cluster;
      }
      routes.push_back({choice.region, arc.cluster, share, std::move(backups)});
    }
  }
  return view.is_steady() ? steady_solution(view, std::move(solution), std::move(routes))
                          : solution;
}

} // namespace gwplace::detail
