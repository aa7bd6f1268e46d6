// What the analyses share in calling a placer many times. Nothing here is public.
#pragma once

#include <cstddef>
#include <mutex>
#include <string>
#include <vector>

#include "gwplace/analysis/options.hpp"
#include "gwplace/model/nearest.hpp"
#include "gwplace/model/placer.hpp"
#include "gwplace/model/stop_token.hpp"
#include "gwplace/model/translate.hpp"

namespace gwplace::detail {

/// Counts finished steps from any thread, and learns when the run should end.
GWPLACE_LAZY class Steps {
public:
  Steps(std::size_t total, const StepCallback& on_step, const StopToken& stop)
      : total_(total), on_step_(on_step), stop_(stop) {}

  /// A cancelled solve ends the run too: the host may have given its token to the placer alone.
  void done(std::size_t count, StopReason reason = StopReason::completed) {
    const std::lock_guard lock(mutex_);
    cancelled_ = cancelled_ || reason == StopReason::cancelled;
    done_ += count;
    if (on_step_ && count > 0) {
      on_step_(done_, total_);
    }
  }

  [[nodiscard]] bool stopped() {
    const std::lock_guard lock(mutex_);
    return cancelled_ || stop_.stop_requested();
  }

private:
  std::size_t total_;
  const StepCallback& on_step_;
  const StopToken& stop_;
  std::mutex mutex_;
  std::size_t done_ = 0;
  bool cancelled_ = false;
};

GWPLACE_LAZY void require_threads(int threads) {
  if (threads < 1) {
    throw InputError("threads is " + std::to_string(threads) + "; it must be 1 or more");
  }
}

template <class Real, class Id> Result<Real, Id> never_started() {
  Result<Real, Id> result;
  result.stop_reason = StopReason::cancelled;
  return result;
}

/// Starts from `start`, if there is one and the placer takes one.
template <class I, class P>
ResultFor<I> solve_from(const P& placer, const I& instance, const PlanFor<I>* start) {
  if constexpr (WarmPlacer<P, I>) {
    if (start != nullptr) {
      return placer.solve(instance, *start);
    }
  }
  return placer.solve(instance);
}

template <class Real, class Id> const Plan<Real, Id>* valid_plan(const Result<Real, Id>& result) {
  return result.ok() && result.plan ? &*result.plan : nullptr;
}

template <class Real, class Id>
const Plan<Real, Id>& plan_to_explain(const Result<Real, Id>& best) {
  const Plan<Real, Id>* plan = valid_plan(best);
  if (plan == nullptr) {
    throw InputError("there is no valid plan to explain: the status is " +
                     std::string(to_string(best.status)));
  }
  return *plan;
}

/// Calls `take(route, failure)` for each limit that one of the plan's routes must meet. Where some
/// failure has no routing of its own, the normal routes must meet the failover limit too.
template <class Real, class Id, class Take>
void for_each_limit(const Instance<Real, Id>& instance, const Plan<Real, Id>& plan, Take take) {
  const View& view = view_of(instance);
  if (view.is_nearest()) { // Every contender must meet it, and the plan lists only the nearest.
    const NearestRouting<> nearest(view, to_solution(instance, plan.fleet()).counts);
    for (const std::size_t failure : nearest.failures()) {
      for (const auto& [i, j, fraction] : nearest.draws(failure)) {
        take(Route<Real, Id>{instance.regions()[i].id, instance.clusters()[j].id, 1,
                             static_cast<Real>(view.latency_ms(i, j))},
             failure != none);
      }
    }
    return;
  }
  const auto take_all = [&](const std::vector<Route<Real, Id>>& routes, bool failure) {
    for (const Route<Real, Id>& route : routes) {
      take(route, failure);
    }
  };
  take_all(plan.routes(), false);
  if (plan.failovers().size() < view.domains.size()) {
    take_all(plan.routes(), true);
  }
  for (const Failover<Real, Id>& failover : plan.failovers()) {
    take_all(failover.routes, true);
  }
}

/// The instance with `scale` times its limits.
template <class Real, class Id>
Instance<Real, Id> scaled(const Instance<Real, Id>& instance, double scale) {
  return instance.with_sla_scale(static_cast<Real>(view_of(instance).settings.sla_scale * scale));
}

} // namespace gwplace::detail
