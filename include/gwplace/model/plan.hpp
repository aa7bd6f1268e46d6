// A fleet with its routing: a value that holds ids, so it outlives its instance.
#pragma once

#include "gwplace/detail/util/hide_macros.inc"

#include <algorithm>
#include <cstddef>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "gwplace/model/known_names.hpp"

namespace gwplace {

/// Replicas of one size in one cluster.
template <class Id = std::string> struct Replicas {
  Id cluster;                        ///< Where they run.
  int count;                         ///< 0 or more.
  std::optional<std::string> type{}; ///< Empty for the cluster's own size.
  /// Under `autoscale`, a count for each period; `count` is then their peak.
  std::optional<std::vector<int>> by_period{};
  /// Only for the cluster's own size. Without it, the cheapest number is reserved.
  std::optional<int> reserved{};

  bool operator==(const Replicas&) const = default;
};

/// Replica counts, without a routing. Every cluster that is listed pays its fixed cost, even with a
/// count of 0.
template <class Id = std::string> using Fleet = std::vector<Replicas<Id>>;

/// The replicas of one `ReplicaType` in an open cluster.
struct TypeCount {
  std::string type;                                     ///< As in `ReplicaType::type`.
  int replicas = 0;                                     ///< At their peak.
  std::optional<std::vector<int>> replicas_by_period{}; ///< Under `autoscale`.

  bool operator==(const TypeCount&) const = default;
};

/// A cluster that a plan pays for. Only baselines and a host's plans have one without a replica: it
/// pays its fixed cost and counts against caps, but meets no pin or floor.
template <class Real = double, class Id = std::string> struct OpenCluster {
  Id id;             ///< The cluster's.
  int replicas;      ///< Of all sizes, at their peak.
  Real load_rps = 0; ///< In normal operation, in the cluster's busiest period.
  /// The share of `replicas` that each `ReplicaType` has; the rest are of the cluster's own size.
  std::optional<std::vector<TypeCount>> types{};
  /// Of all sizes, under `autoscale`, in the order of the instance's periods.
  std::optional<std::vector<int>> replicas_by_period{};
  std::optional<int> reserved{}; ///< Where the cluster has a `reserved_cost`.

  bool operator==(const OpenCluster&) const = default;
};

/// Under steady routing, where part of a route's traffic goes while its cluster is down.
template <class Real = double, class Id = std::string> struct Backup {
  Id cluster;    ///< It takes the traffic.
  Real fraction; ///< Of the route's traffic.

  bool operator==(const Backup&) const = default;
};

/// A share of one region's traffic that goes to one cluster.
template <class Real = double, class Id = std::string> struct Route {
  Id region;           ///< Where the traffic comes from.
  Id cluster;          ///< Where it is served.
  Real fraction;       ///< Of the region's demand.
  Real latency_ms = 0; ///< Of the round trips and the backend leg. Infinite on an unusable pair.
  std::optional<std::string> period{}; ///< Empty without periods, and in a steady plan.
  bool estimated = false;              ///< The latency comes from a model.
  /// Only in a steady plan, whose routes have no period. Empty for a cluster that cannot fail.
  std::optional<std::vector<Backup<Real, Id>>> backups{};
  std::optional<std::string> backend{}; ///< Where the instance has backends.

  bool operator==(const Route&) const = default;
};

/// The routing after the loss of one failure domain.
template <class Real = double, class Id = std::string> struct Failover {
  std::string failure; ///< The domain's name: a cluster's id, a provider, or the host's own.
  std::vector<Route<Real, Id>> routes; ///< All of them, not just those that change.

  bool operator==(const Failover&) const = default;
};

/// The parts of a monthly cost.
template <class Real = double> struct CostBreakdown {
  Real fixed = 0;   ///< The `fixed_cost` of the open clusters.
  Real replica = 0; ///< With reservations, and without what is committed.
  Real traffic = 0; ///< Route costs, egress and transfer, in the mean of the periods.
  Real change = 0;  ///< `change_cost` for each cluster that opens or closes.
  Real latency = 0; ///< `latency_price` times the mean latency. It is on no bill.

  /// The sum of all five, which placers minimise.
  [[nodiscard]] Real total() const { return fixed + replica + traffic + change + latency; }
  bool operator==(const CostBreakdown&) const = default;
};

/// A fleet with its routing. It is a value that holds ids, so it outlives its instance, and any
/// number of threads may read one.
///
/// Placers, `route` and `make_plan` make plans. A plan promises nothing until `check` passes it.
template <class Real = double, class Id = std::string> class Plan {
public:
  using real_type = Real; ///< As in its instance.
  using id_type = Id;     ///< As in its instance.

  Plan() = default; ///< No clusters and no routes, at a cost of 0.

  /// Takes its parts on trust, as a file reader must. `cost` defaults to the breakdown's total.
  Plan(std::vector<OpenCluster<Real, Id>> clusters, std::vector<Route<Real, Id>> routes,
       std::vector<Failover<Real, Id>> failovers, CostBreakdown<Real> breakdown,
       std::optional<Real> cost = {})
      : clusters_(std::move(clusters)), routes_(std::move(routes)),
        failovers_(std::move(failovers)), breakdown_(breakdown),
        cost_(cost.value_or(breakdown.total())) {}

  /// A month, with the price of latency. `monthly_bill` leaves that out.
  [[nodiscard]] Real cost() const { return cost_; }
  /// The parts of `cost()`.
  [[nodiscard]] const CostBreakdown<Real>& cost_breakdown() const { return breakdown_; }
  /// The open ones, with their replicas and load.
  [[nodiscard]] const std::vector<OpenCluster<Real, Id>>& clusters() const { return clusters_; }
  /// Those of normal operation, for each period unless the plan is steady. A region without demand
  /// has no route.
  [[nodiscard]] const std::vector<Route<Real, Id>>& routes() const { return routes_; }
  /// The routing after each failure. One that is not listed keeps the normal routing.
  [[nodiscard]] const std::vector<Failover<Real, Id>>& failovers() const { return failovers_; }

  /// Whether the routes hold in every period, and name their backups.
  [[nodiscard]] bool is_steady() const { return !routes_.empty() && routes_.front().backups; }

  /// Whether `clusters()` lists it. False for an unknown id.
  [[nodiscard]] bool is_open(const Id& cluster) const { return find(cluster) != nullptr; }

  /// Of all sizes, at their peak; 0 for a cluster that is not open.
  [[nodiscard]] int replicas(const Id& cluster) const {
    const auto* open = find(cluster);
    return open != nullptr ? open->replicas : 0;
  }

  /// Of one `ReplicaType`, or of the cluster's own size for an empty `type`.
  [[nodiscard]] int replicas(const Id& cluster, const std::string& type) const {
    int count = 0;
    for (const Replicas<Id>& entry : fleet()) {
      count += entry.cluster == cluster && entry.type.value_or("") == type ? entry.count : 0;
    }
    return count;
  }

  /// Of all sizes, in the period at this position of the instance's periods.
  [[nodiscard]] int replicas_in(const Id& cluster, std::size_t period) const {
    const auto* open = find(cluster);
    return open != nullptr && open->replicas_by_period ? open->replicas_by_period->at(period)
                                                       : replicas(cluster);
  }

  /// How many replicas to reserve for the month, beyond those that are committed.
  [[nodiscard]] int reserved(const Id& cluster) const {
    const auto* open = find(cluster);
    return open != nullptr ? open->reserved.value_or(0) : 0;
  }

  /// The sum of the clusters' peaks.
  [[nodiscard]] int total_replicas() const {
    int total = 0;
    for (const auto& open : clusters_) {
      total += open.replicas;
    }
    return total;
  }

  /// In normal operation, in the cluster's busiest period; 0 for one that is not open.
  [[nodiscard]] Real load_rps(const Id& cluster) const {
    const auto* open = find(cluster);
    return open != nullptr ? open->load_rps : 0;
  }

  /// The share of a region's demand that a cluster serves in normal operation. Without a `period`,
  /// it is the mean over the periods in which the region has demand.
  [[nodiscard]] Real fraction(const Id& region, const Id& cluster,
                              const std::optional<std::string>& period = {}) const {
    Real share = 0;
    std::vector<const std::optional<std::string>*> periods;
    for (const auto& route : routes_) {
      if (route.region == region && (!period || route.backups || route.period == period)) {
        share += route.cluster == cluster ? route.fraction : 0;
        if (std::none_of(periods.rbegin(), periods.rend(),
                         [&](auto* seen) { return *seen == route.period; })) {
          periods.push_back(&route.period);
        }
      }
    }
    return periods.empty() ? 0 : share / static_cast<Real>(periods.size());
  }

  /// The counts by cluster and size, as `route` takes them.
  [[nodiscard]] Fleet<Id> fleet() const {
    Fleet<Id> list;
    for (const auto& open : clusters_) {
      const auto own = list.size();
      list.push_back({open.id, open.replicas, {}, open.replicas_by_period, open.reserved});
      for (std::size_t k = 0; open.types && k < open.types->size(); ++k) {
        const TypeCount& part = (*open.types)[k];
        take_away(part, list[own]);
        list.push_back({open.id, part.replicas, part.type, part.replicas_by_period});
      }
    }
    return list;
  }

  bool operator==(const Plan&) const = default;

private:
  /// Sizes need not peak together, so the peak of what is left is found anew.
  static void take_away(const TypeCount& part, Replicas<Id>& whole) {
    whole.count -= part.replicas;
    for (std::size_t p = 0; whole.by_period && p < whole.by_period->size(); ++p) {
      const bool listed = part.replicas_by_period && p < part.replicas_by_period->size();
      const int left = (*whole.by_period)[p] -=
          listed ? (*part.replicas_by_period)[p] : part.replicas;
      whole.count = p == 0 || left > whole.count ? left : whole.count;
    }
  }

  [[nodiscard]] const OpenCluster<Real, Id>* find(const Id& cluster) const {
    for (const auto& open : clusters_) {
      if (open.id == cluster) {
        return &open;
      }
    }
    return nullptr;
  }

  std::vector<OpenCluster<Real, Id>> clusters_;
  std::vector<Route<Real, Id>> routes_;
  std::vector<Failover<Real, Id>> failovers_;
  CostBreakdown<Real> breakdown_;
  Real cost_ = 0;
  detail::KnownNames<> known_;

  friend class detail::KnownNames<>;
};

} // namespace gwplace

#include "gwplace/detail/util/restore_macros.inc"
