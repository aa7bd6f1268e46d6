// What happens to a plan when each of its clusters fails.
#pragma once

#include "gwplace/detail/util/hide_macros.inc"

#include <cstddef>
#include <optional>
#include <string>
#include <vector>

#include "gwplace/analysis/losses.hpp"
#include "gwplace/model/options.hpp"
#include "gwplace/placers/routing.hpp"

namespace gwplace {

/// What the loss of one cluster does to a plan. The other replicas stay as they are in each period,
/// under the failover limits and headroom. Amounts are those of the worst period.
///
/// A free plan is routed anew. A steady plan follows its backups; a route that has none spreads
/// over its region's other routes, as health-checked DNS does. Under nearest routing, each region
/// goes to its nearest survivors.
template <class Real = double, class Id = std::string> struct FailureImpact {
  Id cluster;            ///< The one that fails.
  bool survives = false; ///< All demand is still served, within limits and headroom.
  /// False only under `single_source`, where the traffic fits if split and the search for a
  /// single-source routing ran out of work.
  bool proved = true;
  Real displaced_rps = 0; ///< The cluster's load before it failed.
  Real shortfall_rps = 0; ///< Demand that does not fit within the headroom.
  Real lost_rps = 0;      ///< Demand that does not fit even with every replica at full load.
  Real demand_rps = 0;    ///< All demand, for shares.
  std::vector<Id> stranded_regions{};  ///< Left with no eligible cluster to go to.
  std::vector<Id> short_regions{};     ///< All that compete for too little, the stranded included.
  std::optional<std::string> period{}; ///< The worst one, if there are periods.
};

namespace detail {

/// `solution` has the normal routing of each period. Loads may pass capacity by `tolerance`.
GWPLACE_INLINE std::vector<FailureImpact<double, std::size_t>>
find_failure_impacts(const View& view, const Solution& solution,
                     const std::vector<std::size_t>& clusters, double tolerance,
                     const StopOptions& options);

} // namespace detail

/// Takes each open cluster away in turn. The entries are in the plan's order, and fewer if the run
/// is stopped. For a plan that survives, set `Settings::survive`.
template <class Real, class Id>
[[nodiscard]] std::vector<FailureImpact<Real, Id>>
failure_impacts(const Instance<Real, Id>& instance, const Plan<Real, Id>& plan,
                const StopOptions& options = {}) {
  const detail::Solution solution = detail::normal_operation(instance, plan);
  std::vector<std::size_t> clusters;
  clusters.reserve(plan.clusters().size());
  for (const OpenCluster<Real, Id>& cluster : plan.clusters()) {
    clusters.push_back(instance.cluster_index(cluster.id));
  }
  const auto found = detail::find_failure_impacts(detail::view_of(instance), solution, clusters,
                                                  detail::share_tolerance<Real>(), options);
  std::vector<FailureImpact<Real, Id>> impacts;
  impacts.reserve(found.size());
  for (const auto& one : found) {
    impacts.push_back({instance.clusters()[one.cluster].id, one.survives, one.proved,
                       static_cast<Real>(one.displaced_rps), static_cast<Real>(one.shortfall_rps),
                       static_cast<Real>(one.lost_rps), static_cast<Real>(one.demand_rps),
                       detail::ids_at(instance.regions(), one.stranded_regions),
                       detail::ids_at(instance.regions(), one.short_regions), one.period});
  }
  return impacts;
}

} // namespace gwplace

#ifndef GWPLACE_COMPILED
#include "gwplace/analysis/failures.ipp"
#endif

#include "gwplace/detail/util/restore_macros.inc"
