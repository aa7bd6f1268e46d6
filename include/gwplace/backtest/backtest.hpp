// How a plan would have fared on traffic that it was not made for. See docs/how-to/backtest.md.
#pragma once

#include "gwplace/detail/util/hide_macros.inc"

#include <cstddef>

#include "gwplace/analysis/normal_operation.hpp"
#include "gwplace/backtest/detail/fixed_plan.hpp"
#include "gwplace/backtest/options.hpp"
#include "gwplace/backtest/results.hpp"
#include "gwplace/io/loaded.hpp"

namespace gwplace {

namespace detail {

GWPLACE_INLINE Backtest<double, std::size_t> replay_plan(const View& view, const FixedPlan& plan,
                                                         const DemandTable& trace,
                                                         const BacktestOptions& options,
                                                         double tolerance);

} // namespace detail

/// Replays a steady or nearest plan with its own weights and backups, under each loss that the
/// instance names, or else that the plan lists. An autoscaled plan runs its schedule. The trace
/// comes from `read_trace`, or is any table with a row for each region.
///
/// Throws `UnsupportedError` for a free plan, and `InputError` for a region that the trace lacks or
/// a sample for which the schedule has no period. Its counts are exact: there is no lead time, and
/// no scaling on load.
template <class Real, class Id>
[[nodiscard]] Backtest<Real, Id> backtest(const Instance<Real, Id>& instance,
                                          const Plan<Real, Id>& plan, const DemandTable& trace,
                                          const BacktestOptions& options = {}) {
  return detail::backtest_as<Real, Id>(
      detail::replay_plan(detail::view_of(instance), detail::to_fixed_plan(instance, plan), trace,
                          options, detail::share_tolerance<Real>()),
      [&](std::size_t j) { return instance.clusters()[j].id; });
}

} // namespace gwplace

#ifndef GWPLACE_COMPILED
#include "gwplace/backtest/backtest.ipp"
#endif

#include "gwplace/detail/util/restore_macros.inc"
