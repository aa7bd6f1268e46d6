// The last steps that every placer shares: checking and naming.
#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <vector>

#include "gwplace/model/cautions.hpp"
#include "gwplace/model/checker.hpp"
#include "gwplace/model/cities.hpp"
#include "gwplace/model/deadline.hpp"
#include "gwplace/model/moved.hpp"
#include "gwplace/model/print.hpp"
#include "gwplace/model/translate.hpp"

namespace gwplace::detail {

/// A `Result` by position.
struct Outcome {
  Status status = Status::no_plan;
  StopReason stop_reason = StopReason::completed;
  std::optional<Solution> solution;
  double lower_bound = 0;
  std::vector<IndexViolation> violations;
  std::optional<IndexDiagnosis> diagnosis;
  std::vector<Note> notes;
  Statistics statistics;
  std::optional<BestKnown<>> free_routing;
  std::optional<BestKnown<>> without_autoscaling;
};

GWPLACE_LAZY void note_idle(const View& view, const Solution& solution, std::vector<Note>& notes) {
  const std::vector<long long> totals = cluster_totals(view, solution.counts);
  std::size_t idle = 0;
  for (std::size_t j = 0; j < totals.size(); ++j) {
    idle += solution.open[j] && totals[j] == 0 ? 1U : 0U;
  }
  if (idle > 0) {
    notes.push_back(
        info_note("idle_clusters", "open clusters that pay their fixed cost but run no replica: " +
                                       std::to_string(idle)));
  }
}

template <class Real>
std::optional<BestKnown<Real>> narrow(const std::optional<BestKnown<>>& known) {
  if (!known) {
    return std::nullopt;
  }
  return BestKnown<Real>{static_cast<Real>(known->cost), static_cast<Real>(known->lower_bound)};
}

/// Checks the plan. One that may break constraints comes with the status `violates`, which the
/// check settles; one that is claimed valid and is not, is a fault of ours. The diagnosis is left
/// to `finish_search`, so that a placer that has none compiles none.
template <class Real, class Id>
Result<Real, Id> finish(const Instance<Real, Id>& instance, Outcome outcome,
                        const Deadline& deadline) {
  const View& view = view_of(instance);
  Result<Real, Id> result;
  if (outcome.solution) {
    outcome.violations = find_violations(view, *outcome.solution);
    if (outcome.status != Status::violates && !outcome.violations.empty()) {
      throw SolverError("internal fault, please report it: in a placer's plan, " +
                        outcome.violations.front().message);
    }
    if (outcome.status == Status::violates && outcome.violations.empty()) {
      outcome.status = Status::feasible;
    }
    note_idle(view, *outcome.solution, outcome.notes);
    result.plan = to_plan(instance, *outcome.solution);
    if (view.current_routes) {
      result.moved_share = static_cast<Real>(moved_share(view, *outcome.solution));
    }
  }
  result.status = outcome.status;
  result.stop_reason = outcome.stop_reason;
  result.lower_bound = static_cast<Real>(outcome.lower_bound);
  if (result.plan &&
      (result.status == Status::optimal || result.lower_bound > result.plan->cost())) {
    result.lower_bound = result.plan->cost();
  }
  result.violations = to_violations(instance, outcome.violations);
  add_notes(result, outcome.notes);
  add_notes(result, cautions(view));
  if (outcome.solution) {
    add_notes(result, city_cautions(view, *outcome.solution));
  }
  result.statistics = outcome.statistics;
  result.free_routing = narrow<Real>(outcome.free_routing);
  result.without_autoscaling = narrow<Real>(outcome.without_autoscaling);
  result.solve_seconds = deadline.elapsed();
  return result;
}

} // namespace gwplace::detail
