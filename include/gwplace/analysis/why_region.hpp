// Why a region's traffic goes where it does, and what each nearer cluster would cost.
#pragma once

#include "gwplace/detail/util/hide_macros.inc"

#include <algorithm>
#include <cstddef>
#include <optional>
#include <string>
#include <string_view>
#include <type_traits>
#include <vector>

#include "gwplace/analysis/difference.hpp"
#include "gwplace/analysis/forced_route.hpp"
#include "gwplace/analysis/migration.hpp"
#include "gwplace/analysis/options.hpp"
#include "gwplace/detail/util/linkage.hpp"
#include "gwplace/detail/util/parallel.hpp"
#include "gwplace/model/stop_token.hpp"

namespace gwplace {

/// The way from a region through one cluster.
template <class Real = double, class Id = std::string> struct RegionRoute {
  Id cluster;         ///< Its id.
  Real share = 0;     ///< Of the region's requests in normal operation, over all periods.
  Real client_ms = 0; ///< One round trip to the cluster.
  std::optional<std::string> backend{}; ///< Where the instance has backends.
  Real backend_ms = 0;                  ///< Of the leg to `backend`.
  /// `client_round_trips` times `client_ms`, plus `backend_ms`. Infinite on an unusable pair.
  Real latency_ms = 0;
  Real traffic_bill = 0; ///< A month, if all of the region's traffic took this way.
};

/// What keeps a region's traffic from a nearer cluster. The first four forbid it. The others are
/// those of the plan's fleet.
enum class Obstacle {
  not_allowed,    ///< Data residency.
  no_backend,     ///< The cluster reaches no backend that the region allows.
  over_limit,     ///< With the backend leg.
  pinned_closed,  ///< Or capped at 0 replicas.
  backend_leg,    ///< With the leg, the route is no faster.
  closed,         ///< It is not in the plan.
  dearer_traffic, ///< Egress, transfer or route cost, by more than the latency price makes up.
  full,           ///< At its headroom when the region takes a slower route.
  single_source,  ///< It has room, but not for the whole region.
  steady_weights, ///< One set of weights must fit every period and every failure.
  not_nearest,    ///< Nearest routing goes by the way to the cluster alone.
};

/// The enumerator's name.
constexpr std::string_view to_string(Obstacle obstacle) {
  switch (obstacle) {
  case Obstacle::not_allowed: return "not_allowed";
  case Obstacle::no_backend: return "no_backend";
  case Obstacle::over_limit: return "over_limit";
  case Obstacle::pinned_closed: return "pinned_closed";
  case Obstacle::backend_leg: return "backend_leg";
  case Obstacle::closed: return "closed";
  case Obstacle::dearer_traffic: return "dearer_traffic";
  case Obstacle::full: return "full";
  case Obstacle::single_source: return "single_source";
  case Obstacle::steady_weights: return "steady_weights";
  case Obstacle::not_nearest: return "not_nearest";
  }
  return "unknown";
}

/// A cluster that is nearer than one that the region uses.
template <class Real = double, class Id = std::string> struct NearerCluster {
  RegionRoute<Real, Id> route;       ///< The way through it.
  bool open = false;                 ///< In the best plan.
  bool forbidden = false;            ///< By the instance, so that nothing is solved for it.
  std::vector<Obstacle> obstacles{}; ///< Empty if this fleet could take the region there.
  std::string reason = {};           ///< The obstacles as a clause.
  /// Of the solve that sends the whole region there in normal operation. Empty if none was made.
  std::optional<Status> status{};
  std::optional<CostDifference<Real>> extra_cost{}; ///< That plan's cost less the best plan's.
  std::optional<Real> extra_bill{};                 ///< The same without the latency price.
  std::vector<Change<Id>> changes{};                ///< From the best plan to that one.
  std::string verdict = {};                         ///< The outcome of the solve, in sentences.
};

/// What `why_region` gives.
template <class Real = double, class Id = std::string> struct RegionExplanation {
  Id region;                                   ///< Its id.
  Real limit_ms = 0;                           ///< Its `sla_ms` times `sla_scale`.
  std::vector<RegionRoute<Real, Id>> routes{}; ///< Those of the plan, the largest share first.
  /// Each cluster that beats the slowest of `routes`, on the whole route or on the way to the
  /// cluster alone. The fastest first.
  std::vector<NearerCluster<Real, Id>> nearer{};
  std::string message = {}; ///< Where the traffic goes, and why not to the fastest.
};

/// For `why_region`.
struct WhyRegionOptions {
  std::optional<std::size_t> max_solves{}; ///< Open clusters are priced first, then the fastest.
  int threads = 1;                         ///< Solves that run at once, all on the one placer.
  StopToken stop_token{};                  ///< See `AnalysisOptions`.
  StepCallback on_step{};                  ///< A step is a solve.
};

namespace detail {

/// All that the plan itself shows. `solution` has its failovers too.
GWPLACE_INLINE RegionExplanation<double, std::size_t>
trace_region(const View& view, const Solution& solution, std::size_t region, double tolerance);

template <class Real, class Id, class P>
StopReason price_nearer(const Instance<Real, Id>& instance, const Result<Real, Id>& best,
                        const Plan<Real, Id>& plan, std::size_t region, const P& placer,
                        NearerCluster<Real, Id>& nearer) {
  const Result<Real, Id> forced = solve_with_route(
      instance, region, instance.cluster_index(nearer.route.cluster), placer, plan);
  nearer.status = forced.status;
  nearer.extra_cost = difference(best_known(forced), best_known(best));
  const Plan<Real, Id>* other = valid_plan(forced);
  if (other != nullptr && nearer.extra_cost) {
    // That plan is one of the instance too, so it cannot beat the true optimum.
    nearer.extra_cost->least = std::max(nearer.extra_cost->least, Real{0});
    nearer.extra_bill = minus(monthly_bill(*other), monthly_bill(plan));
    nearer.changes = changes(instance, plan.fleet(), other->fleet());
    nearer.verdict =
        "Sending it all there would " + extra_cost_text(*nearer.extra_cost, *other, plan);
  } else if (forced.status == Status::infeasible) {
    const bool known = forced.diagnosis && !forced.diagnosis->conflicts.empty();
    nearer.verdict = "No plan can send it all there" +
                     (known ? ": " + forced.diagnosis->conflicts.front().message : "") + ".";
  } else {
    nearer.verdict = "No plan was found that sends it all there, though one may exist.";
  }
  return forced.stop_reason;
}

} // namespace detail

/// Why a region's traffic goes where it does. For each nearer cluster that is not forbidden, one
/// solve sends the whole region there in normal operation; after a failure it may go anywhere.
/// `best` is a result for `instance`. Throws `InputError` for an unknown region, or if `best` has
/// no valid plan.
template <class Real, class Id, detail::CheckedPlacer<Instance<Real, Id>> P>
[[nodiscard]] RegionExplanation<Real, Id>
why_region(const Instance<Real, Id>& instance, const Result<Real, Id>& best,
           const std::type_identity_t<Id>& region, const P& placer,
           const WhyRegionOptions& options = {}) {
  detail::require_threads(options.threads);
  const std::size_t i = instance.region_index(region);
  const Plan<Real, Id>& plan = detail::plan_to_explain(best);
  const auto traced =
      detail::trace_region(detail::view_of(instance), detail::to_solution(instance, plan), i,
                           detail::share_tolerance<Real>());
  const auto with_id = [&](const RegionRoute<double, std::size_t>& route) {
    return RegionRoute<Real, Id>{
        instance.clusters()[route.cluster].id, static_cast<Real>(route.share),
        static_cast<Real>(route.client_ms),    route.backend,
        static_cast<Real>(route.backend_ms),   static_cast<Real>(route.latency_ms),
        static_cast<Real>(route.traffic_bill)};
  };
  RegionExplanation<Real, Id> found{region, instance.limit_ms(region), {}, {}, traced.message};
  for (const auto& route : traced.routes) {
    found.routes.push_back(with_id(route));
  }
  std::vector<std::size_t> order;
  for (const auto& one : traced.nearer) {
    if (!one.forbidden) {
      order.push_back(found.nearer.size());
    }
    found.nearer.push_back(
        {with_id(one.route), one.open, one.forbidden, one.obstacles, one.reason});
  }
  std::stable_partition(order.begin(), order.end(),
                        [&](std::size_t k) { return found.nearer[k].open; });
  order.resize(std::min(order.size(), options.max_solves.value_or(order.size())));
  detail::Steps<> steps(order.size(), options.on_step, options.stop_token);
  detail::parallel_for(order.size(), options.threads, [&](std::size_t k) {
    if (!steps.stopped()) {
      steps.done(1, detail::price_nearer(instance, best, plan, i, placer, found.nearer[order[k]]));
    }
  });
  return found;
}

} // namespace gwplace

#ifndef GWPLACE_COMPILED
#include "gwplace/analysis/why_region.ipp"
#endif

#include "gwplace/detail/util/restore_macros.inc"
