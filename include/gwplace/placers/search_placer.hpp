// A near-optimal placer with a proved lower bound, on the standard library alone.
//
// It runs the exact solver's branch and cut under a work budget, and so too its methods for single
// source and for steady and nearest routing.
#pragma once

#include "gwplace/detail/util/hide_macros.inc"

#include <utility>

#include "gwplace/detail/solve/fleet_placer.hpp"
#include "gwplace/model/placer.hpp"
#include "gwplace/placers/routing.hpp"

namespace gwplace {

/// A near-optimal placer with a proved bound, in bounded work and without CBC. It returns
/// `feasible`, or `optimal` when its bound meets its cost.
///
/// It finds a plan whenever one exists, but for the cases that docs/reference/placers.md lists,
/// in which it may end with `no_plan`. Without a time limit, a seed and a number of threads always
/// give the same result.
template <class I = Instance<>> class SearchPlacer {
public:
  SearchPlacer() = default; ///< One thread, and the usual work budget.

  /// Throws `InputError` for an option that is out of range.
  explicit SearchPlacer(SearchOptions options) : options_(std::move(options)) {
    detail::Faults<> faults;
    detail::validate_options(options_, faults);
    faults.require("options", "", "effort", options_.effort,
                   {0, detail::infinity, false, "0 or more"});
    faults.throw_if_any();
  }

  /// Throws `UnsupportedError` for autoscale, unless routing is nearest.
  [[nodiscard]] ResultFor<I> solve(const I& instance) const { return run(instance, nullptr); }

  /// Starts from `earlier`, which need not fit this instance. If it does, the result is no dearer,
  /// whatever the time limit.
  [[nodiscard]] ResultFor<I> solve(const I& instance, const PlanFor<I>& earlier) const {
    return run(instance, &earlier);
  }

private:
  ResultFor<I> run(const I& instance, const PlanFor<I>* earlier) const {
    using namespace detail;
    const Deadline deadline(options_.stop_token, options_.time_limit);
    const View& view = view_of(instance);
    return finish_search(instance,
                         solve_by_search(view, options_, deadline, starts_of(instance, earlier)),
                         deadline);
  }

  SearchOptions options_;
};

} // namespace gwplace

#include "gwplace/detail/util/restore_macros.inc"
