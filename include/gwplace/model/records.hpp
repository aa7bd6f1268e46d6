// The plain records that describe an instance. Money is per month. See docs/reference/model.md.
//
// A price is 0, or from 1e-18 to 1e15. Demand and `response_kb` are 0, or from 1e-9 to 1e15.
// Latencies and limits are from 0 to 1e12 ms, and scales from 1e-9 to 1e9. CBC would abort the
// process on some values beyond these.
//
// A field that an initialiser leaves out is 0. So a result warns of a `replica_cost` of 0, of an
// `rps` of 0 without periods, and of a cluster that can run no replica and is not pinned closed.
//
// Optional text and lists are `std::optional`, because GCC 12 crashes on a defaulted string or
// vector in a template aggregate.
#pragma once

#include "gwplace/detail/util/hide_macros.inc"

#include <optional>
#include <string>
#include <vector>

namespace gwplace {

/// A decision on a cluster that the host has already made.
enum class Pin {
  none,  ///< The placer decides.
  open,  ///< It runs at least one replica.
  closed ///< It runs none.
};

/// The loss that a fleet must survive: of any one cluster, or of any one provider.
enum class Survive {
  none,    ///< Only the instance's own failure domains, if any.
  cluster, ///< Each cluster is a failure domain.
  provider ///< Each provider is one, so every cluster needs a `provider`.
};

/// How weights may change. Free routing has new ones for each period and each failure. Steady
/// routing has one set, and a backup split for each route, which health-checked DNS can carry out.
/// Nearest routing has no weights: each region goes to the nearest cluster that is alive.
enum class Routing {
  free,   ///< The cheapest, but DNS cannot follow weights that change.
  steady, ///< For weighted DNS with health checks.
  nearest ///< For anycast and other services without weights.
};

/// What one replica adds to a measure of the host's own, such as carbon.
template <class Real = double> struct PerReplica {
  std::string name; ///< As `Rule::measure` calls it. It may not be a built-in one.
  Real amount;      ///< From -1e15 to 1e15.

  bool operator==(const PerReplica&) const = default;
};

/// A candidate site.
// NOLINTNEXTLINE(clang-analyzer-optin.performance.Padding): designated initialisers fix the order
template <class Real = double, class Id = std::string> struct Cluster {
  Id id;             ///< Unique among the clusters.
  Real fixed_cost;   ///< A month, while it is open. A free cluster may be opened without need.
  Real replica_cost; ///< A month, for each replica of its own size.
  Real replica_rps;  ///< What one replica carries before headroom, from 1e-9 to 1e15.
  /// Of this size; each `ReplicaType` has a cap of its own. At 0 the size cannot run. At most
  /// 1,000,000 if the total demand could fill more, or a rule could ask for more.
  int max_replicas;
  /// For quotas, rules, `Region::allowed` and `Survive::provider`.
  std::optional<std::string> provider{};
  std::optional<std::string> country{}; ///< A code such as `DE`, for rules and `Region::allowed`.
  std::optional<Real> lat{};            ///< In degrees north, for estimates of latency.
  std::optional<Real> lon{};            ///< In degrees east. It comes together with `lat`.
  int min_replicas = 0; ///< When open, over all sizes. An open cluster always runs at least one.
  Pin pin = Pin::none;  ///< Forces it open or closed.
  /// What runs today, in its own size. Opening or closing a cluster is a change; scaling one is
  /// not. If the running fleet is among the cheapest, it is the answer.
  std::optional<int> current_replicas{};
  /// The price of 10^9 bytes of responses. One request a second costs `response_kb * 2.628` times
  /// this a month, of 730 hours. Once egress is charged, every cluster needs a price.
  std::optional<Real> egress_per_gb{};
  std::optional<std::string> endpoint{};        ///< Its address or host name, for the DNS exports.
  std::optional<std::string> health_check_id{}; ///< In Route 53.
  std::optional<std::vector<PerReplica<Real>>> per_replica{}; ///< For replicas of every size.
  /// The names of its columns that hold stand-ins and not real values. Every result says so.
  std::optional<std::vector<std::string>> placeholder{};
  int committed_replicas = 0; ///< Of its own size: paid for already, and need not run.
  /// The price of a replica of its own size that is reserved for the whole month. The placer
  /// chooses how many to reserve.
  std::optional<Real> reserved_cost{};

  bool operator==(const Cluster&) const = default;
};

/// A source of traffic.
template <class Real = double, class Id = std::string> struct Region {
  Id id;       ///< Unique among the regions.
  Real rps;    ///< Requests a second. At 0 it needs no cluster, and gets no route.
  Real sla_ms; ///< The limit on each of its routes. It is network time alone, without queueing.
  std::optional<Real> lat{}; ///< In degrees north, for estimates of latency.
  std::optional<Real> lon{}; ///< In degrees east. It comes together with `lat`.
  /// The size of a response, in 1,000 bytes. Once egress is charged, every region needs one.
  std::optional<Real> response_kb{};
  /// Countries or providers that may serve it, in failures too. `EU` and `EEA` stand for their
  /// members. Default: all. An empty list is refused.
  std::optional<std::vector<std::string>> allowed{};
  std::optional<std::vector<std::string>> cidrs{}; ///< Its clients' networks, for gdnsd.
  /// Its clients' places, such as `DE` or `US-CA`, for Route 53 and Cloudflare.
  std::optional<std::vector<std::string>> geo_codes{};

  bool operator==(const Region&) const = default;
};

/// The round trip of one pair. A pair without one is unusable.
template <class Real = double, class Id = std::string> struct Latency {
  Id region;              ///< Where the traffic comes from.
  Id cluster;             ///< Where it goes.
  Real latency_ms;        ///< There and back, once.
  bool estimated = false; ///< The value comes from a model, not from a measurement.
};

/// The monthly cost of one request a second on a pair.
template <class Real = double, class Id = std::string> struct RouteCost {
  Id region;  ///< Where the traffic comes from.
  Id cluster; ///< Where it goes.
  Real cost;  ///< If any pair has one, every eligible pair needs one.
};

/// The share of a region's traffic that goes to a cluster today.
template <class Real = double, class Id = std::string> struct CurrentRoute {
  Id region;     ///< Where the traffic comes from.
  Id cluster;    ///< Where it goes.
  Real fraction; ///< From 0 to 1. Those of a region add up to 1.

  bool operator==(const CurrentRoute&) const = default;
};

/// What the gateways forward to, such as a database. It does not fail. A route goes on to its
/// cluster's nearest backend among those that the region allows; without one, the cluster cannot
/// serve the region.
template <class Real = double> struct BackendSite {
  std::string id; ///< Unique among the backends, and text whatever the instance's `Id`.
  std::optional<std::string> provider{}; ///< For `Region::allowed`.
  std::optional<std::string> country{};  ///< For `Region::allowed`.
  std::optional<Real> lat{};             ///< In degrees north, for estimates of latency.
  std::optional<Real> lon{};             ///< In degrees east. It comes together with `lat`.

  bool operator==(const BackendSite&) const = default;
};

/// The leg from a cluster to a backend. A cluster cannot reach a backend without one.
template <class Real = double, class Id = std::string> struct BackendLatency {
  Id cluster;                            ///< Where the leg starts.
  std::string backend;                   ///< The `id` of a `BackendSite`.
  Real latency_ms;                       ///< There and back, once.
  std::optional<Real> transfer_per_gb{}; ///< Charged as `Cluster::egress_per_gb` is.
  bool estimated = false;                ///< The value comes from a model, not from a measurement.

  bool operator==(const BackendLatency&) const = default;
};

/// A further replica size of a cluster. The cluster's fixed cost is paid once.
template <class Real = double, class Id = std::string> struct ReplicaType {
  Id cluster;        ///< The one that can run it.
  std::string type;  ///< A name, unique within the cluster.
  Real replica_cost; ///< A month, for each replica.
  Real replica_rps;  ///< What one replica carries before headroom.
  int max_replicas;  ///< Of this size alone.

  bool operator==(const ReplicaType&) const = default;
};

/// One region's traffic during one `Period`.
template <class Real = double, class Id = std::string> struct Demand {
  Id region; ///< Each region must appear once in a period.
  Real rps;  ///< Requests a second, before `demand_scale`.

  bool operator==(const Demand&) const = default;
};

/// The demand of every region during one period. Periods replace `Region::rps`. They weigh alike in
/// the cost.
template <class Real = double, class Id = std::string> struct Period {
  std::string name; ///< Unique. Exports and backtests read a schedule from names that are times.
  std::vector<Demand<Real, Id>> demand; ///< One for every region.

  bool operator==(const Period&) const = default;
};

/// Clusters that can fail together. A fleet must survive the loss of each such domain, one at a
/// time.
template <class Id = std::string> struct FailureDomain {
  std::string name;         ///< As `Failover::failure` and violations call it.
  std::vector<Id> clusters; ///< Nearest routing refuses domains that overlap.

  bool operator==(const FailureDomain&) const = default;
};

/// Caps and floors on all the clusters of one provider.
struct Quota {
  std::string provider;              ///< Some cluster must have it.
  std::optional<int> max_replicas{}; ///< Of all sizes.
  std::optional<int> max_clusters{}; ///< Of those that are open.
  std::optional<int> min_replicas{}; ///< Of all sizes.
  std::optional<int> min_clusters{}; ///< Of those that are open.

  bool operator==(const Quota&) const = default;
};

/// What one cluster adds to a rule's sum. Coefficients may have either sign, up to 1e15.
template <class Real = double, class Id = std::string> struct RuleTerm {
  Id cluster;        ///< Whose variables are counted.
  Real open = 0;     ///< While it is open.
  Real replicas = 0; ///< For each replica.
  /// Counts only the replicas of this `ReplicaType`; of the cluster's own size, if it is "".
  std::optional<std::string> type{};

  bool operator==(const RuleTerm&) const = default;
};

/// A named linear inequality on the fleet: `measure` over `clusters`, plus `terms`, stays within
/// `min` and `max`.
template <class Real = double, class Id = std::string> struct Rule {
  std::string name; ///< Unique. Violations and fixes give it.
  /// Cluster ids, providers, countries, `EU`, `EEA`, or `*` for all. An entry takes every cluster
  /// that it fits in any of these ways, and one that fits none is an error.
  std::optional<std::vector<std::string>> clusters{};
  /// `clusters`, `replicas`, `capacity`, `cost`, `replica_share`, or the name of a `PerReplica`.
  /// `capacity` is in requests a second before headroom, and `cost` is fixed and replica cost. A
  /// share is of all replicas, from 0 to 1, and the empty fleet meets any.
  std::optional<std::string> measure{};
  std::optional<Real> min{}; ///< From -1e15 to 1e15. A rule needs this, `max` or both.
  std::optional<Real> max{}; ///< From -1e15 to 1e15.
  std::optional<std::vector<RuleTerm<Real, Id>>> terms{}; ///< Not beside `replica_share`.

  bool operator==(const Rule&) const = default;
};

/// What applies to a whole instance.
// NOLINTNEXTLINE(clang-analyzer-optin.performance.Padding): designated initialisers fix the order
template <class Real = double> struct Settings {
  Real headroom = static_cast<Real>(0.8L); ///< The usable share of a replica, from 1e-6 to 1.
  Real sla_scale = 1;                      ///< Multiplies every `sla_ms`.
  Survive survive = Survive::none;         ///< Adds to the instance's own failure domains.
  Real failover_sla_scale = 1;             ///< Multiplies the limits again during a failure.
  /// The usable share during a failure. Default: `headroom`.
  std::optional<Real> failover_headroom{};
  /// Each region goes whole to one cluster, chosen anew in each scenario under free routing.
  bool single_source = false;
  int min_clusters = 0;              ///< The fewest that are open.
  std::optional<int> max_clusters{}; ///< The most that are open.
  Real change_cost = 0;              ///< The monthly equivalent of opening or closing one cluster.
  std::optional<int> max_changes{};  ///< Most clusters opened or closed.
  Routing routing = Routing::free;   ///< Whether weights may change.
  Real client_round_trips = 1;       ///< Multiplies the latency from a region to a cluster.
  /// In each period of normal operation, at least `target_share` of all requests take routes of at
  /// most `target_ms`.
  std::optional<Real> target_ms{};
  std::optional<Real> target_share{}; ///< From 0 to 1. It comes together with `target_ms`.
  Real latency_price = 0; ///< The monthly worth of 1 ms of the mean latency of all requests.
  /// Each period has its own replica counts. The same clusters are open throughout, and floors,
  /// caps, rules and survival hold at each period's counts. It counts only with two periods or
  /// more.
  bool autoscale = false;
  Real demand_scale = 1; ///< Multiplies all demand.
  /// Under nearest routing, any cluster this close to a region's nearest must be able to take it.
  Real nearest_margin_ms = 0;
  /// Each cluster spreads its replicas evenly over this many zones, and survives the loss of one.
  /// From 1 to 100. The count of each size is then a multiple, though caps, floors, rules and
  /// commitments need not be. A zone and a cluster do not fail together.
  int zones = 1;
  /// Under steady routing, the least share of its region that a route carries, and of its route
  /// that a backup does.
  Real min_share = 0;
  /// Under steady routing, the largest share of all traffic that may leave its `CurrentRoute`. A
  /// region without current routes moves nothing.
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
