// What runs today: taking it from a plan, and judging it with the routes that it has.
#pragma once

#include "gwplace/detail/util/hide_macros.inc"

#include <cstddef>
#include <string>
#include <utility>
#include <vector>

#include "gwplace/analysis/carried_plan.hpp"
#include "gwplace/detail/util/linkage.hpp"
#include "gwplace/model/check.hpp"
#include "gwplace/model/options.hpp"

namespace gwplace {

/// What `with_current_plan` gives.
template <class Real = double, class Id = std::string> struct WithCurrent {
  Instance<Real, Id> instance; ///< With the plan as its running fleet and routes.
  std::vector<Note> notes;     ///< On what the plan and the instance do not share.
};

namespace detail {

/// The fleet with its routes kept, and the regions that have none routed around them.
GWPLACE_INLINE Outcome hold_routes(const View& view, CarriedPlan carried, const Deadline& deadline);

GWPLACE_LAZY void require_current_fleet(const View& view) {
  if (!view.has_current_fleet()) {
    throw InputError("no cluster has current_replicas, so there is no running fleet");
  }
}

/// The regions that have demand, and no route among these.
GWPLACE_LAZY std::vector<std::size_t> regions_without(const View& view,
                                                      const List<SteadyRoute>& routes) {
  std::vector<bool> routed(view.regions.size());
  for (const SteadyRoute& route : routes) {
    routed[route.region] = true;
  }
  std::vector<std::size_t> others;
  for (std::size_t i = 0; i < routed.size(); ++i) {
    if (!routed[i] && view.mean_demand(i) > 0) {
      others.push_back(i);
    }
  }
  return others;
}

GWPLACE_LAZY std::string region_list(const View& view, const std::vector<std::size_t>& regions) {
  return words::counted(regions.size(), "region") + " (" +
         words::and_list(ids_at(view.regions, regions)) + ")";
}

template <class Real, class Id>
Result<Real, Id> evaluate_carried(const Instance<Real, Id>& instance, CarriedPlan carried,
                                  const StopOptions& options) {
  const Deadline deadline(options.stop_token);
  Result<Real, Id> result =
      finish(instance, hold_routes(view_of(instance), std::move(carried), deadline), deadline);
  // Weights in `float` have fewer digits, for which `check` allows.
  if (share_tolerance<Real>() > check_tolerance && result.plan && !result.ok()) {
    result.violations = check(instance, *result.plan).violations;
    result.status = result.violations.empty() ? Status::feasible : Status::violates;
  }
  return result;
}

} // namespace detail

/// Replaces every `current_replicas`, and the current routes, with those of `plan`: its peak counts
/// of all sizes, and its weights. Those of a free plan are the mean of its periods, by demand.
///
/// The plan need not fit. Clusters and regions that have gone are left out, and a region's other
/// clusters take their weight. A new region gets no current routes. Throws `InputError` if the
/// instance has none of the plan's clusters.
template <class Real, class Id>
[[nodiscard]] WithCurrent<Real, Id> with_current_plan(const Instance<Real, Id>& instance,
                                                      const Plan<Real, Id>& plan) {
  using namespace detail;
  const View& view = view_of(instance);
  CarriedPlan carried = PlanCarrier(instance, plan).carried();
  const List<SteadyRoute> routes = without_gone_clusters(view, std::move(carried.routes));
  Records<Real, Id> records = records_of(instance);
  for (Cluster<Real, Id>& cluster : records.clusters) {
    cluster.current_replicas = plan.replicas(cluster.id);
  }
  std::vector<double> served(view.regions.size()); // Under 1 in a plan that falls short.
  for (const SteadyRoute& route : routes) {
    served[route.region] += route.fraction;
  }
  records.current_routes.clear();
  for (const SteadyRoute& route : routes) {
    records.current_routes.push_back({records.regions[route.region].id,
                                      records.clusters[route.cluster].id,
                                      static_cast<Real>(route.fraction / served[route.region])});
  }
  if (const std::vector<std::size_t> fresh = regions_without(view, routes); !fresh.empty()) {
    carried.notes.push_back(
        info_note("no_current_routes", "the earlier plan gives no current routes for " +
                                           region_list(view, fresh) +
                                           "; that traffic never counts as moved"));
  }
  return {instance_of(std::move(records)), std::move(carried.notes)};
}

/// The running fleet with the instance's current routes, held in every period: `feasible`, or
/// `violates` with the list. Regions without any are routed around them, as `route` would.
///
/// Current routes have no backups. So a lost cluster's share is taken to go to the region's other
/// clusters that cannot fail with it, in proportion to their weights; if it has none, to the
/// nearest such cluster that it allows. Nearest routing takes no weights, so they are not used
/// there.
template <class Real, class Id>
[[nodiscard]] Result<Real, Id> evaluate_current(const Instance<Real, Id>& instance,
                                                const StopOptions& options = {}) {
  const detail::View& view = detail::view_of(instance);
  detail::require_current_fleet(view);
  detail::Solution fleet = detail::to_solution(instance, current_fleet(instance));
  return detail::evaluate_carried(instance,
                                  view.is_nearest()
                                      ? detail::CarriedPlan{std::move(fleet)}
                                      : detail::with_current_weights(view, std::move(fleet)),
                                  options);
}

/// The same where the plan that runs is known, so that its own sizes, schedule, backups and
/// failovers count wherever they still fit the instance. It throws as `with_current_plan` does.
template <class Real, class Id>
[[nodiscard]] Result<Real, Id> evaluate_current(const Instance<Real, Id>& instance,
                                                const Plan<Real, Id>& running,
                                                const StopOptions& options = {}) {
  detail::CarriedPlan carried = detail::PlanCarrier(instance, running).carried();
  if (detail::view_of(instance).is_nearest()) {
    carried.routes.clear();
  }
  return detail::evaluate_carried(instance, std::move(carried), options);
}

} // namespace gwplace

#ifndef GWPLACE_COMPILED
#include "gwplace/analysis/current.ipp"
#endif

#include "gwplace/detail/util/restore_macros.inc"
