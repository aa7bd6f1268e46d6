// The exact solver. docs/reference/placers.md describes its methods.
#pragma once

#include "gwplace/detail/util/hide_macros.inc"

#include <deque> // Released with this header, so hosts may lean on it.
#include <utility>

#include "gwplace/detail/cbc/exact_solve.hpp"
#include "gwplace/detail/solve/fleet_placer.hpp"
#include "gwplace/model/placer.hpp"
#include "gwplace/placers/routing.hpp"

namespace gwplace {

/// The exact solver. It returns `optimal` or `infeasible`, each proved; when a limit ends it first,
/// `feasible` with a lower bound, or `no_plan`. Its plan is routed as by `gwplace::route`.
///
/// Threads may share one solver, or solve at once with different options. Like the rest of the
/// library it does not print, exit, read stdin, touch signals, call `rand()` or keep mutable
/// globals, even while it drives CBC.
template <class I = Instance<>> class MilpSolver {
public:
  /// One thread and no limit. Single source needs a limit or a gap beyond a few dozen regions.
  MilpSolver() = default;

  /// Throws `InputError` for an option that is out of range.
  explicit MilpSolver(MilpOptions options) : options_(std::move(options)) {
    detail::Faults<> faults;
    detail::validate_options(options_, faults);
    faults.throw_if_any();
  }

  /// Throws `UnsupportedError`, naming each feature in the way, for a combination that
  /// docs/reference/placers.md lists as refused.
  [[nodiscard]] ResultFor<I> solve(const I& instance) const { return run(instance, nullptr); }

  /// Starts from `earlier`, which need not fit this instance. If it does, the result is no dearer,
  /// whatever the time limit.
  [[nodiscard]] ResultFor<I> solve(const I& instance, const PlanFor<I>& earlier) const {
    return run(instance, &earlier);
  }

  /// As `gwplace::route`, within this solver's time limit. A steady instance is routed on Clp,
  /// which is far faster beyond a few hundred regions.
  [[nodiscard]] ResultFor<I> route(const I& instance,
                                   const Fleet<typename I::id_type>& fleet) const {
    using namespace detail;
    const Deadline deadline(options_.stop_token, options_.time_limit);
    return finish(instance, route_on_clp(view_of(instance), to_solution(instance, fleet), deadline),
                  deadline);
  }

private:
  ResultFor<I> run(const I& instance, const PlanFor<I>* earlier) const {
    using namespace detail;
    const Deadline deadline(options_.stop_token, options_.time_limit);
    const View& view = view_of(instance);
    return finish_search(
        instance, solve_exactly(view, options_, deadline, starts_of(instance, earlier)), deadline);
  }

  MilpOptions options_;
};

} // namespace gwplace

#include "gwplace/detail/util/restore_macros.inc"
