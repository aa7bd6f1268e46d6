// What each cluster of a plan runs over the periods, and what is paid for it.
#pragma once

#include "gwplace/detail/util/hide_macros.inc"

#include <algorithm>
#include <cstddef>
#include <string>
#include <vector>

#include "gwplace/analysis/normal_operation.hpp"

namespace gwplace {

/// What one cluster runs and costs in normal operation. Replicas are of all sizes; commitments are
/// of the cluster's own.
template <class Real = double, class Id = std::string> struct ClusterUse {
  Id cluster;                   ///< Its id.
  bool open = false;            ///< False for one that is listed only for its commitment.
  int fewest_replicas = 0;      ///< In any period.
  int most_replicas = 0;        ///< At its peak.
  Real mean_replicas = 0;       ///< Over the periods.
  int reserved = 0;             ///< For the whole month, beyond those that are committed.
  int committed = 0;            ///< Paid for already.
  int idle_committed = 0;       ///< Committed replicas that run in no period.
  Real mean_idle_committed = 0; ///< Those that do not run, on average over the periods.
  Real peak_rps = 0;            ///< Its load in its busiest period.
  Real utilisation = 0;  ///< The top of any period's load over its capacity, before headroom.
  Real bill = 0;         ///< A month, for the cluster, its replicas and its traffic.
  Real traffic_bill = 0; ///< The part of `bill` that is for traffic.
};

namespace detail {

/// For every cluster. `solution` has the normal routing of each period.
GWPLACE_LAZY std::vector<ClusterUse<double, std::size_t>>
find_cluster_use(const View& view, const Solution& solution) {
  const auto totals = totals_by_period(view, solution);
  const auto capacity = capacity_by_period(view, solution);
  const auto periods = static_cast<double>(view.demand.size());
  std::vector<ClusterUse<double, std::size_t>> list;
  list.reserve(view.clusters.size());
  for (std::size_t j = 0; j < view.clusters.size(); ++j) {
    const auto [fewest, most] = replica_range(totals, j);
    const int committed = view.clusters[j].committed_replicas;
    list.push_back({j, solution.open[j], fewest, most, 0, reserved_replicas(view, solution, j),
                    committed, std::max(0, committed - solution.counts[j])});
    list[j].bill = solution.open[j] ? view.clusters[j].fixed_cost : 0;
  }
  for (std::size_t p = 0; p < view.demand.size(); ++p) {
    for (const auto& [i, j, fraction] : solution.routings[p].shares) {
      list[j].traffic_bill += fraction * view.demand[p][i] * view.traffic_cost(i, j);
    }
    const std::vector<double> load = loads(view, solution.routings[p]);
    for (std::size_t j = 0; j < list.size(); ++j) {
      list[j].mean_replicas += static_cast<double>(totals[p][j]);
      list[j].mean_idle_committed += std::max(0, list[j].committed - solution.counts_in(p)[j]);
      list[j].peak_rps = std::max(list[j].peak_rps, load[j]);
      if (load[j] > 0) {
        list[j].utilisation =
            capacity[p][j] > 0 ? std::max(list[j].utilisation, load[j] / capacity[p][j]) : infinity;
      }
    }
  }
  for (std::size_t t = 0; t < view.sizes.size(); ++t) {
    list[view.sizes[t].cluster].bill += replica_cost(view, solution, t);
  }
  for (auto& use : list) {
    use.mean_replicas /= periods;
    use.mean_idle_committed /= periods;
    use.traffic_bill /= periods;
    use.bill += use.traffic_bill;
  }
  return list;
}

} // namespace detail

/// What each cluster runs and costs. It lists, in the instance's order, the open clusters, and the
/// closed ones that have committed replicas.
template <class Real, class Id>
[[nodiscard]] std::vector<ClusterUse<Real, Id>> cluster_use(const Instance<Real, Id>& instance,
                                                            const Plan<Real, Id>& plan) {
  const auto real = [](double value) { return static_cast<Real>(value); };
  std::vector<ClusterUse<Real, Id>> list;
  for (const auto& one : detail::find_cluster_use(detail::view_of(instance),
                                                  detail::normal_operation(instance, plan))) {
    if (one.open || one.committed > 0) {
      list.push_back({instance.clusters()[one.cluster].id, one.open, one.fewest_replicas,
                      one.most_replicas, real(one.mean_replicas), one.reserved, one.committed,
                      one.idle_committed, real(one.mean_idle_committed), real(one.peak_rps),
                      real(one.utilisation), real(one.bill), real(one.traffic_bill)});
    }
  }
  return list;
}

} // namespace gwplace

#include "gwplace/detail/util/restore_macros.inc"
