// The margin that plans need over the traffic that they have seen, and its price: plan on one
// window of a trace, replay the next, and move on. See docs/how-to/backtest.md.
#pragma once

#include "gwplace/detail/util/hide_macros.inc"

#include <cstddef>
#include <functional>
#include <optional>
#include <string>
#include <string_view>

#include "gwplace/analysis/solves.hpp"
#include "gwplace/backtest/backtest.hpp"
#include "gwplace/backtest/detail/training.hpp"

namespace gwplace {

namespace detail {

struct WindowPlan {
  StopReason stop_reason = StopReason::cancelled;
  std::optional<FixedPlan> plan{};
  double fleet_bill = 0; ///< All but traffic.
  double gap = 0;
  std::string why_none{};
};

/// `start` is an earlier plan, or null.
using WindowSolver =
    std::function<WindowPlan(const Training&, double demand_scale, const FixedPlan* start)>;

GWPLACE_INLINE WalkForward<double, std::size_t> walk(const View& view, const DemandTable& trace,
                                                     const WindowSolver& solve,
                                                     const WalkOptions& options, double tolerance);

GWPLACE_INLINE std::string advice_on(const WalkForward<>& walk, std::string_view currency);

template <class Real, class Id> std::string why_no_plan(const Result<Real, Id>& result) {
  if (result.status == Status::infeasible) {
    return result.diagnosis && !result.diagnosis->conflicts.empty()
               ? "none exists: " + result.diagnosis->conflicts[0].message
               : "none exists";
  }
  if (result.status == Status::violates && !result.violations.empty()) {
    return "the solver's plan is not valid: " + result.violations[0].message;
  }
  return result.stop_reason == StopReason::time_limit ? "none was found in the time limit"
                                                      : "none was found, though one may exist";
}

template <class Real, class Id, class P>
WindowPlan solve_window(const Instance<Real, Id>& instance, const P& placer,
                        const FixedPlan* start) {
  std::optional<Plan<Real, Id>> earlier;
  if (start != nullptr && start->solution.steady) {
    earlier = to_plan(instance,
                      steady_solution(view_of(instance), start->solution, *start->solution.steady));
  }
  const Result<Real, Id> result = solve_from(placer, instance, earlier ? &*earlier : nullptr);
  const Plan<Real, Id>* const plan = valid_plan(result);
  if (plan == nullptr) {
    return {.stop_reason = result.stop_reason, .why_none = why_no_plan(result)};
  }
  const CostBreakdown<Real>& cost = plan->cost_breakdown();
  return {result.stop_reason, to_fixed_plan(instance, *plan),
          static_cast<double>(cost.fixed + cost.replica + cost.change),
          static_cast<double>(result.gap().value_or(0))};
}

} // namespace detail

/// Solves once for each window and margin, with the window's traffic in place of the instance's
/// demand. A `WarmPlacer` starts from the plan for the next lesser margin, or the window before.
///
/// Throws `UnsupportedError` under free routing, and `InputError` for a region that the trace lacks
/// or a trace that is no longer than one window.
///
/// Every window keeps the instance's other settings, so changes count from today's fleet and
/// routes. Under `autoscale`, a window of a week or more becomes a weekly schedule, and one of a
/// day or more a daily one. A window that is under half full, or that a stop cuts short, counts for
/// no margin.
template <class Real, class Id, Placer<Instance<Real, Id>> P>
[[nodiscard]] WalkForward<Real, Id> walk_forward(const Instance<Real, Id>& instance,
                                                 const DemandTable& trace, const P& placer,
                                                 const WalkOptions& options = {}) {
  const auto solve = [&](const detail::Training& training, double demand_scale,
                         const detail::FixedPlan* start) {
    return detail::solve_window(detail::trained_on(instance, training, demand_scale), placer,
                                start);
  };
  return detail::backtest_as<Real, Id>(detail::walk(detail::view_of(instance), trace, solve,
                                                    options, detail::share_tolerance<Real>()),
                                       [&](std::size_t j) { return instance.clusters()[j].id; });
}

/// A few sentences for people: the recommended margin and its price, or else what to try.
template <class Real, class Id>
[[nodiscard]] std::string advice(const WalkForward<Real, Id>& walk,
                                 std::string_view currency = {}) {
  return detail::advice_on(detail::backtest_as<double, std::string>(walk, detail::label<Id>),
                           currency);
}

} // namespace gwplace

#ifndef GWPLACE_COMPILED
#include "gwplace/backtest/walk_forward.ipp"
#endif

#include "gwplace/detail/util/restore_macros.inc"
