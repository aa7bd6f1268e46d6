// The analyses that a report shows beside a plan, gathered within a time limit.
#pragma once

#include "gwplace/detail/util/hide_macros.inc"

#include <algorithm>
#include <concepts>
#include <functional>
#include <optional>
#include <string>
#include <type_traits>
#include <utility>
#include <vector>

#include "gwplace/analysis/compare.hpp"
#include "gwplace/analysis/failures.hpp"
#include "gwplace/analysis/frontier.hpp"
#include "gwplace/analysis/growth.hpp"
#include "gwplace/analysis/migration.hpp"
#include "gwplace/analysis/period_saving.hpp"
#include "gwplace/analysis/routings.hpp"
#include "gwplace/analysis/sweep.hpp"
#include "gwplace/backtest/results.hpp"
#include "gwplace/model/alarm.hpp"
#include "gwplace/model/stop_token.hpp"
#include "gwplace/placers/baselines.hpp"
#include "gwplace/placers/greedy.hpp"

namespace gwplace {

/// The analyses that `to_html` shows. It leaves out the section of a part that is empty.
template <class Real = double, class Id = std::string> struct ReportFindings {
  /// Other methods. The row named `full-replication` gives the saving against it.
  std::optional<Comparison<Real, Id>> comparison{};
  std::optional<Frontier<Real, Id>> frontier{};             ///< Cost against the latency limits.
  std::optional<std::vector<SweepPoint<Real, Id>>> sweep{}; ///< Drawn if there is no frontier.
  std::optional<std::vector<FailureImpact<Real, Id>>> failures{}; ///< From `failure_impacts`.
  std::optional<Migration<Real, Id>> migration{};        ///< From the running fleet to the plan.
  std::optional<PeriodSaving<Real, Id>> period_saving{}; ///< Against a fleet for all peaks at once.
  std::optional<std::vector<RoutingPrice<Real, Id>>> routings{}; ///< From `compare_routings`.
  std::optional<Growth<Real, Id>> growth{}; ///< How much more demand the plan carries.
  /// It needs a trace, so `investigate` leaves it to the host.
  std::optional<Backtest<Real, Id>> backtest{};
  std::optional<WalkForward<Real, Id>> walk_forward{}; ///< Likewise.
};

/// Makes a placer that stops after the given time.
template <class I = Instance<>> using TimedPlacer = std::function<AnyPlacer<I>(Seconds)>;

/// A rival method for `investigate`.
template <class I = Instance<>> struct NamedTimedPlacer {
  std::string name;    ///< Of its row in the comparison.
  TimedPlacer<I> make; ///< Is given its share of the time.
};

/// For `investigate`.
struct InvestigateOptions {
  Seconds time_limit{20}; ///< For all the analyses together.
  StopToken stop_token{}; ///< See `AnalysisOptions`.
};

namespace detail::output {

/// Gives each solve an equal part of the time that is left then.
template <class I, class Timer> struct RationedPlacer {
  const TimedPlacer<I>& make;
  const Timer& alarm;
  mutable int solves_left;

  [[nodiscard]] AnyPlacer<I> next() const {
    return make(alarm.left() / std::max(1, solves_left--));
  }
  [[nodiscard]] ResultFor<I> solve(const I& instance) const { return next().solve(instance); }
  [[nodiscard]] ResultFor<I> solve(const I& instance, const PlanFor<I>& start) const {
    return next().solve(instance, start);
  }
  [[nodiscard]] bool can_route() const { return make(alarm.left()).can_route(); }
  [[nodiscard]] ResultFor<I> route(const I& instance,
                                   const Fleet<typename I::id_type>& fleet) const {
    return make(alarm.left()).route(instance, fleet);
  }
};

/// `result` with what other methods proved about the same instance.
template <class Real, class Id>
Result<Real, Id> with_proofs(Result<Real, Id> result, const ReportFindings<Real, Id>& findings) {
  if (!findings.comparison) {
    return result;
  }
  // A saved result's proof is taken on trust, but not against a valid plan that refutes it.
  for (const ComparisonRow<Real, Id>& row : findings.comparison->rows) {
    if (result.ok() && result.plan && row.result.ok() && row.result.plan &&
        row.result.plan->cost() < bound_of(result) * (1 - 1e-5)) {
      result.status = Status::feasible;
      result.lower_bound = 0;
    }
  }
  for (const ComparisonRow<Real, Id>& row : findings.comparison->rows) {
    if (result.status == Status::no_plan && row.result.status == Status::infeasible) {
      return row.result;
    }
    if (result.status == Status::feasible && result.plan && row.result.ok() && row.result.plan) {
      const Real cost = result.plan->cost();
      result.lower_bound = std::min(cost, std::max(result.lower_bound, row.result.lower_bound));
      // The slack is for one cost that was added up in two orders.
      if (row.result.status == Status::optimal && cost <= row.result.plan->cost() * (1 + 1e-12)) {
        result.status = Status::optimal;
      }
    }
  }
  return result;
}

/// The exact frontier where solves are quick and proved, and else a sweep.
template <class Real, class Id, class Timer>
void trace_curve(const Instance<Real, Id>& instance, const Result<Real, Id>& result,
                 const TimedPlacer<Instance<Real, Id>>& make, const Timer& alarm,
                 ReportFindings<Real, Id>& findings) {
  using Rationed = RationedPlacer<Instance<Real, Id>, Timer>;
  const bool proved = result.status == Status::optimal || result.status == Status::infeasible;
  if (proved && result.solve_seconds * 100 < alarm.left().count()) {
    const Timer half(alarm.left() / 2, alarm.token());
    auto found = frontier(instance, Rationed{make, half, 1},
                          {.min_scale = 0.5, .max_scale = 3, .stop_token = half.token()});
    if (found.exact) {
      findings.frontier = std::move(found);
      return;
    }
  }
  auto points = sweep(instance, Rationed{make, alarm, 5},
                      {.scales = {0.5, 0.75, 1.5, 2, 3}, .stop_token = alarm.token()});
  points.insert(points.begin() + 2, SweepPoint<Real, Id>{1, result});
  if (result.plan) {
    points[2].summary = summarize(instance, *result.plan);
  }
  findings.sweep = std::move(points);
}

} // namespace detail::output

/// Runs every analysis that a report shows for `result`. `placer` makes the placers that solve the
/// variants of the instance, as a `TimedPlacer` does; if they have a `route` member, it routes the
/// running fleet of a steady instance. The comparison holds `rivals`, the greedy and both
/// baselines. What the time does not allow is left unproved or unsolved, and marked so. A placer
/// that overruns its time overruns this.
template <class Real, class Id, std::convertible_to<TimedPlacer<Instance<Real, Id>>> Make>
[[nodiscard]] ReportFindings<Real, Id> investigate(
    const Instance<Real, Id>& instance, const Result<Real, Id>& result, Make placer,
    const InvestigateOptions& options = {},
    const std::type_identity_t<std::vector<NamedTimedPlacer<Instance<Real, Id>>>>& rivals = {}) {
  using I = Instance<Real, Id>;
  using Timer = detail::Alarm<I>;
  if (!(options.time_limit.count() > 0)) {
    throw InputError("the time limit of the analyses is " +
                     detail::exact_text(options.time_limit.count()) + "; it must be above 0");
  }
  const Timer alarm(options.time_limit, options.stop_token);
  const StopOptions stop{alarm.token()};
  ReportFindings<Real, Id> findings;
  // What the first screen needs comes first.
  if (result.plan && detail::view_of(instance).has_current_fleet()) {
    findings.migration = migration(instance, *result.plan, placer(alarm.left() / 5), stop);
  }
  if (result.ok() && result.plan) {
    // A steady plan is shown with its own weights, so no time goes into a search for others.
    const Timer tenth(alarm.left() / 10, stop.stop_token);
    if (detail::view_of(instance).is_steady()) {
      tenth.ring();
    }
    findings.growth = growth(instance, *result.plan, StopOptions{tenth.token()});
  }
  if (result.status != Status::infeasible) {
    // Routing a baseline steadily can take long, and must leave time for the rest.
    const Timer third(alarm.left() / 3, stop.stop_token);
    const StopOptions brief{third.token()};
    std::vector<NamedPlacer<I>> methods{{"full-replication", Baseline<FullReplication, I>{brief}},
                                        {"single-cheapest", Baseline<SingleCheapest, I>{brief}},
                                        {"greedy", GreedyPlacer<I>{stop}}};
    for (const NamedTimedPlacer<I>& rival : rivals) {
      methods.push_back(
          {rival.name, rival.make(alarm.left() / 5 / static_cast<double>(rivals.size()))});
    }
    findings.comparison = compare(instance, methods, {.stop_token = stop.stop_token});
  }
  if (result.ok() && result.plan) {
    const Timer half(alarm.left() / 2, stop.stop_token);
    findings.failures = failure_impacts(instance, *result.plan, {half.token()});
    // With autoscaling, the result itself says what planning by period saves.
    if (instance.periods().size() > 1 && !instance.settings().autoscale) {
      findings.period_saving = period_saving(instance, result, placer(alarm.left() / 5), stop);
    }
    findings.routings = compare_routings(instance, detail::output::with_proofs(result, findings),
                                         placer(alarm.left() / 6), stop);
  }
  if (result.status != Status::violates) {
    detail::output::trace_curve(instance, detail::output::with_proofs(result, findings),
                                TimedPlacer<I>(std::move(placer)), alarm, findings);
  }
  return findings;
}

} // namespace gwplace

#include "gwplace/detail/util/restore_macros.inc"
