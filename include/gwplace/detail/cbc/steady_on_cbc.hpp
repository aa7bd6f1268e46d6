// Steady routing for `Backend::cbc`: the complete model on CBC's tree, as a second opinion.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <utility>
#include <vector>

#include "gwplace/detail/cbc/cbc_run.hpp"
#include "gwplace/detail/cbc/clp_program.hpp"
#include "gwplace/detail/formulations/complete_solution.hpp"
#include "gwplace/detail/methods/steady/steady_solver.hpp"

namespace gwplace::detail {

/// CBC's fleet is routed afresh and checked. Where that does not bear CBC out, or CBC finds no
/// plan, the own tree has the last word.
GWPLACE_LAZY Outcome solve_steadily_on_cbc(const View& view, const SolveLimits& limits,
                                           const Deadline& deadline, std::vector<Counts> starts,
                                           const FreeStart& free, const Solution* known) {
  const ProgramMaker make_program = make_clp_program<>;
  const CompleteModel complete = complete_model(view);
  const double magnitude = free.cost > 0 && free.cost < infinity ? free.cost : 1;
  const double margin =
      std::max(steady_cost_tolerance / 2, cbc_gap_share * limits.gap) * free.bound;
  const CbcRequest request{infinity, margin, magnitude, limits.seed};
  const CbcAnswer answer = CbcRun<>(complete.model, request, deadline.shortened(0.9)).solve();
  std::optional<Solution> found;
  if (answer.values) {
    double claimed = complete.constant;
    Solution fleet = read_solution(view, complete, *answer.values);
    for (std::size_t k = 0; k < complete.model.columns.size(); ++k) {
      const LinearModel::Column& column = complete.model.columns[k];
      const double value = column.integer ? std::round((*answer.values)[k]) : (*answer.values)[k];
      claimed += column.cost * value;
    }
    Outcome outcome;
    if (SteadyRouting routing = SteadyRouter<>(view, fleet, make_program, deadline).run();
        routing.routes) {
      outcome.solution = steady_solution(view, fleet, std::move(*routing.routes));
    }
    const double cost = outcome.solution ? price(view, *outcome.solution).total() : infinity;
    if (answer.finished && std::abs(cost - claimed) <= steady_cost_tolerance * claimed &&
        suits(magnitude, cost) && find_violations(view, *outcome.solution).empty()) {
      const double bound = std::max(free.bound, cost - margin);
      Monitor<>(limits, deadline)
          .conclude({cost, cost * (1 - steady_cost_tolerance), bound}, outcome);
      outcome.statistics = {complete.model.columns.size(), complete.model.constraints.size(),
                            answer.nodes};
      return outcome;
    }
    if (outcome.solution && find_violations(view, *outcome.solution).empty() &&
        (known == nullptr || cost < price(view, *known).total())) {
      known = &found.emplace(std::move(*outcome.solution));
    }
    starts.push_back(std::move(fleet.counts));
  }
  Outcome outcome = SteadySolver<>(view, limits, make_program, deadline).run(starts, free, known);
  if (outcome.status != Status::infeasible) {
    outcome.notes.push_back(info_note(
        "cbc_unsettled", "CBC did not settle this instance, so gwplace's own tree went on"));
  }
  return outcome;
}

} // namespace gwplace::detail
