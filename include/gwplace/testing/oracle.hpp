// The true optimum of a tiny instance, found by trying every fleet: under autoscale, every count in
// every period with every number of reservations.
//
// It reads the instance and nothing else of the library, so it can judge any placer. It skips only
// fleets that already cost as much as the best one, that are no larger than one without a routing,
// or that have more replicas of one size than the demand or a rule could use.
#pragma once

#include "gwplace/detail/util/hide_macros.inc"

#include <chrono>
#include <optional>
#include <utility>

#include "gwplace/model/check.hpp"
#include "gwplace/model/options.hpp"
#include "gwplace/model/stop_token.hpp"

namespace gwplace::detail {

struct Enumerated {
  bool finished = false;
  std::optional<Solution> best;
  std::optional<double> free_cost;       ///< Beside a steady plan: the optimum under free routing.
  std::optional<double> fixed_size_cost; ///< Beside an autoscaled plan: the optimum without.
};

GWPLACE_INLINE Enumerated enumerate_fleets(const View& view, const StopToken& stop_token);

} // namespace gwplace::detail

namespace gwplace::testing {

/// A `Placer` that tries every fleet, and shares no logic with the others. Its time is exponential:
/// about eight clusters with a few replicas each is the practical size, and five with `autoscale`.
/// Its routing has the least cost, but not the least latency.
template <class I = Instance<>> class Oracle {
public:
  Oracle() = default; ///< It cannot be cancelled.
  /// With a token that cancels `solve`.
  explicit Oracle(StopOptions options) : options_(std::move(options)) {}

  /// Returns `optimal` or `infeasible` (without a diagnosis), and fills `free_routing` and
  /// `without_autoscaling` with their optima. Throws `UnsupportedError` for `min_share` and
  /// `max_moved`, and beyond 16 clusters, 1,000 regions or 200 million steps.
  [[nodiscard]] ResultFor<I> solve(const I& instance) const {
    const auto start = std::chrono::steady_clock::now();
    const auto [finished, best, free_cost, fixed_size_cost] =
        detail::enumerate_fleets(detail::view_of(instance), options_.stop_token);
    ResultFor<I> result;
    result.status = finished ? Status::infeasible : Status::no_plan;
    result.stop_reason = finished ? StopReason::completed : StopReason::cancelled;
    if (best) {
      result.plan = detail::to_plan(instance, *best);
      if (const auto report = check(instance, *result.plan); !report.ok()) {
        throw SolverError("the oracle's plan fails its check: " + report.violations[0].message);
      }
      result.status = finished ? Status::optimal : Status::feasible;
      result.lower_bound = finished ? result.plan->cost() : 0;
    }
    using Real = typename I::real_type;
    const auto proved = [](std::optional<double> cost) -> std::optional<BestKnown<Real>> {
      if (!cost) {
        return std::nullopt;
      }
      return BestKnown<Real>{static_cast<Real>(*cost), static_cast<Real>(*cost)};
    };
    result.free_routing = proved(free_cost);
    result.without_autoscaling = proved(fixed_size_cost);
    result.solve_seconds = Seconds(std::chrono::steady_clock::now() - start).count();
    return result;
  }

private:
  StopOptions options_;
};

} // namespace gwplace::testing

#ifndef GWPLACE_COMPILED
#include "gwplace/testing/oracle.ipp"
#endif

#include "gwplace/detail/util/restore_macros.inc"
