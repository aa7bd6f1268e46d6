// The plain records that describe an instance. Money is per month. See docs/reference/model.md.
//
// Optional text and lists are `std::optional`, because GCC 12 crashes on a defaulted string or
// vector in a template aggregate.
#pragma once

#include "gwplace/detail/util/hide_macros.inc"

#include <optional>
#include <string>
#include <vector>

namespace gwplace {

enum class Pin { none, open, closed };

/// The loss that a fleet must survive: of any one cluster, or of any one provider.
enum class Survive { none, cluster, provider };

/// How weights may change. Free routing has new ones for each period and each failure. Steady
/// routing has one set, and a backup split for each route, which health-checked DNS can carry out.
/// Nearest routing has no weights: each region goes to the nearest cluster that is alive.
enum class Routing { free, steady, nearest };

/// What one replica adds to a measure of the host's own, such as carbon.
template <class Real = double> struct PerReplica {
  std::string name;
  Real amount;

  bool operator==(const PerReplica&) const = default;
};

/// A candidate site.
// NOLINTNEXTLINE(clang-analyzer-optin.performance.Padding): designated initialisers fix the order
template <class Real = double, class Id = std::string> struct Cluster {
  Id id;
  Real fixed_cost;
  Real replica_cost;
  Real replica_rps;
  int max_replicas; ///< Of this size; each `ReplicaType` has a cap of its own.
  std::optional<std::string> provider{};
  std::optional<std::string> country{};
  std::optional<Real> lat{};
  std::optional<Real> lon{};
  int min_replicas = 0; ///< When open, over all sizes. An open cluster always runs at least one.
  Pin pin = Pin::none;
  std::optional<int> current_replicas{};
  std::optional<Real> egress_per_gb{};
  std::optional<std::string> endpoint{};
  std::optional<std::string> health_check_id{};               ///< In Route 53.
  std::optional<std::vector<PerReplica<Real>>> per_replica{}; ///< For replicas of every size.
  /// The names of its columns that hold stand-ins and not real values. Every result says so.
  std::optional<std::vector<std::string>> placeholder{};
  int committed_replicas = 0; ///< Of its own size: paid for already, and need not run.
  /// The price of a replica of its own size that is reserved for the whole month.
  std::optional<Real> reserved_cost{};

  bool operator==(const Cluster&) const = default;
};

/// A source of traffic.
template <class Real = double, class Id = std::string> struct Region {
  Id id;
  Real rps;
  Real sla_ms;
  std::optional<Real> lat{};
  std::optional<Real> lon{};
  std::optional<Real> response_kb{};
  std::optional<std::vector<std::string>> allowed{}; ///< Countries or providers that may serve it.
  std::optional<std::vector<std::string>> cidrs{};
  std::optional<std::vector<std::string>> geo_codes{};

  bool operator==(const Region&) const = default;
};

/// The round trip of one pair. A pair without one is unusable.
template <class Real = double, class Id = std::string> struct Latency {
  Id region;
  Id cluster;
  Real latency_ms;
  bool estimated = false;
};

/// The monthly cost of one request a second on a pair.
template <class Real = double, class Id = std::string> struct RouteCost {
  Id region;
  Id cluster;
  Real cost;
};

/// The share of a region's traffic that goes to a cluster today.
template <class Real = double, class Id = std::string> struct CurrentRoute {
  Id region;
  Id cluster;
  Real fraction;

  bool operator==(const CurrentRoute&) const = default;
};

/// What the gateways forward to, such as a database. It does not fail.
template <class Real = double> struct BackendSite {
  std::string id;
  std::optional<std::string> provider{};
  std::optional<std::string> country{};
  std::optional<Real> lat{};
  std::optional<Real> lon{};

  bool operator==(const BackendSite&) const = default;
};

/// The leg from a cluster to a backend. A cluster cannot reach a backend without one.
template <class Real = double, class Id = std::string> struct BackendLatency {
  Id cluster;
  std::string backend;
  Real latency_ms;
  std::optional<Real> transfer_per_gb{};
  bool estimated = false;

  bool operator==(const BackendLatency&) const = default;
};

/// A further replica size of a cluster.
template <class Real = double, class Id = std::string> struct ReplicaType {
  Id cluster;
  std::string type;
  Real replica_cost;
  Real replica_rps;
  int max_replicas;

  bool operator==(const ReplicaType&) const = default;
};

template <class Real = double, class Id = std::string> struct Demand {
  Id region;
  Real rps;

  bool operator==(const Demand&) const = default;
};

/// The demand of every region during one period. Periods replace `Region::rps`.
template <class Real = double, class Id = std::string> struct Period {
  std::string name;
  std::vector<Demand<Real, Id>> demand;

  bool operator==(const Period&) const = default;
};

/// Clusters that can fail together.
template <class Id = std::string> struct FailureDomain {
  std::string name;
  std::vector<Id> clusters;

  bool operator==(const FailureDomain&) const = default;
};

/// Caps and floors on all the clusters of one provider.
struct Quota {
  std::string provider;
  std::optional<int> max_replicas{};
  std::optional<int> max_clusters{};
  std::optional<int> min_replicas{};
  std::optional<int> min_clusters{};

  bool operator==(const Quota&) const = default;
};

/// What one cluster adds to a rule's sum.
template <class Real = double, class Id = std::string> struct RuleTerm {
  Id cluster;
  Real open = 0;     ///< While it is open.
  Real replicas = 0; ///< For each replica.
  /// Counts only the replicas of this `ReplicaType`; of the cluster's own size, if it is "".
  std::optional<std::string> type{};

  bool operator==(const RuleTerm&) const = default;
};

/// A named linear inequality on the fleet: `measure` over `clusters`, plus `terms`, stays within
/// `min` and `max`.
template <class Real = double, class Id = std::string> struct Rule {
  std::string name;
  /// Cluster ids, providers, countries, `EU`, `EEA`, or `*` for all.
  std::optional<std::vector<std::string>> clusters{};
  /// `clusters`, `replicas`, `capacity`, `cost`, `replica_share`, or the name of a `PerReplica`.
  std::optional<std::string> measure{};
  std::optional<Real> min{};
  std::optional<Real> max{};
  std::optional<std::vector<RuleTerm<Real, Id>>> terms{};

  bool operator==(const Rule&) const = default;
};

/// What applies to a whole instance.
// NOLINTNEXTLINE(clang-analyzer-optin.performance.Padding): designated initialisers fix the order
template <class Real = double> struct Settings {
  Real headroom = static_cast<Real>(0.8L); ///< The usable share of a replica, in (0, 1].
  Real sla_scale = 1;                      ///< Multiplies every `sla_ms`.
  Survive survive = Survive::none;
  Real failover_sla_scale = 1;             ///< Multiplies the limits again during a failure.
  std::optional<Real> failover_headroom{}; ///< Default: `headroom`.
  bool single_source = false;              ///< Each region goes whole to one cluster.
  int min_clusters = 0;
  std::optional<int> max_clusters{};
  Real change_cost = 0;             ///< For each cluster opened or closed.
  std::optional<int> max_changes{}; ///< Most clusters opened or closed.
  Routing routing = Routing::free;
  Real client_round_trips = 1; ///< Multiplies the latency from a region to a cluster.
  /// In each period of normal operation, at least `target_share` of all requests take routes of at
  /// most `target_ms`.
  std::optional<Real> target_ms{};
  std::optional<Real> target_share{};
  Real latency_price = 0; ///< The monthly worth of 1 ms of the mean latency of all requests.
  bool autoscale = false; ///< Each period has its own replica counts.
  Real demand_scale = 1;  ///< Multiplies all demand.
  /// Under nearest routing, any cluster this close to a region's nearest must be able to take it.
  Real nearest_margin_ms = 0;
  /// Each cluster spreads its replicas evenly over this many zones, and survives the loss of one.
  int zones = 1;
  /// Under steady routing, the least share of its region that a route carries, and of its route
  /// that a backup does.
  Real min_share = 0;
  /// Under steady routing, the largest share of all traffic that may leave its `CurrentRoute`.
  std::optional<Real> max_moved{};

  bool operator==(const Settings&) const = default;
};

namespace detail {
/// For the same question under another routing, which drops the limits that only steady has.
template <class Real> Settings<Real> rerouted(Settings<Real> settings, Routing routing) {
  settings.routing = routing;
  if (routing != Routing::steady) {
    settings.min_share = 0;
    settings.max_moved.reset();
  }
  return settings;
}
} // namespace detail

} // namespace gwplace

#include "gwplace/detail/util/restore_macros.inc"
