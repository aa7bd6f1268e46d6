// A constraint that a plan breaks.
#pragma once

#include "gwplace/detail/util/hide_macros.inc"

#include <optional>
#include <string>
#include <string_view>

namespace gwplace {

/// The constraint that a `Violation` breaks. Each comment says what `actual` and `limit` hold.
enum class ViolationKind {
  latency,        ///< Round trip (infinite on an unusable pair) and limit, in ms.
  capacity,       ///< Load and usable capacity, in requests a second.
  unserved,       ///< Demand that has no route, and the region's whole demand.
  fraction,       ///< A fraction that is negative or no number, or a sum above 1; and 1.
  residency,      ///< Requests a second sent outside `allowed`, and 0.
  cluster_down,   ///< Requests a second sent to a failed cluster, and 0.
  single_source,  ///< Clusters that serve the region, and 1.
  max_replicas,   ///< The replicas of one size in a cluster, and their cap.
  min_replicas,   ///< An open cluster's replicas, and its floor.
  pin,            ///< Whether the cluster is open, and whether it must be, as 0 or 1.
  min_clusters,   ///< Open clusters, and their floor.
  max_clusters,   ///< Open clusters, and their cap.
  quota_replicas, ///< A provider's replicas, and the quota's cap or floor.
  quota_clusters, ///< A provider's open clusters, and the quota's cap or floor.
  max_changes,    ///< Clusters that open or close, and their cap.
  cost,           ///< The cost that the plan states, and the cost on this instance.
  rule,           ///< The rule's sum, and its `min` or `max`.
  steady,    ///< What steady routing cannot carry out: a share in the plan, and the share it needs.
  target,    ///< The share of a period's requests within `target_ms`, and `target_share`.
  autoscale, ///< Without `autoscale`, a cluster's fewest and most replicas.
  reserved,  ///< Replicas reserved where there is no `reserved_cost`, and 0.
  /// A route or a backup that is not the nearest: its round trip, and the nearest one's. Else as
  /// `steady`.
  nearest,
  /// Replicas that are no multiple of `zones`, and `zones`; or a load, and what the cluster may
  /// carry without one zone.
  zone,
  min_share, ///< A route's share of its region, or a backup's of its route; and `min_share`.
  max_moved, ///< The share of all traffic that moves, and `max_moved`.
};

/// The enumerator's name.
constexpr std::string_view to_string(ViolationKind kind) {
  switch (kind) {
  case ViolationKind::latency: return "latency";
  case ViolationKind::capacity: return "capacity";
  case ViolationKind::unserved: return "unserved";
  case ViolationKind::fraction: return "fraction";
  case ViolationKind::residency: return "residency";
  case ViolationKind::cluster_down: return "cluster_down";
  case ViolationKind::single_source: return "single_source";
  case ViolationKind::max_replicas: return "max_replicas";
  case ViolationKind::min_replicas: return "min_replicas";
  case ViolationKind::pin: return "pin";
  case ViolationKind::min_clusters: return "min_clusters";
  case ViolationKind::max_clusters: return "max_clusters";
  case ViolationKind::quota_replicas: return "quota_replicas";
  case ViolationKind::quota_clusters: return "quota_clusters";
  case ViolationKind::max_changes: return "max_changes";
  case ViolationKind::cost: return "cost";
  case ViolationKind::rule: return "rule";
  case ViolationKind::steady: return "steady";
  case ViolationKind::target: return "target";
  case ViolationKind::autoscale: return "autoscale";
  case ViolationKind::reserved: return "reserved";
  case ViolationKind::nearest: return "nearest";
  case ViolationKind::zone: return "zone";
  case ViolationKind::min_share: return "min_share";
  case ViolationKind::max_moved: return "max_moved";
  }
  return "unknown";
}

/// A constraint that a plan breaks. Each optional member is set where it applies.
template <class Real = double, class Id = std::string> struct Violation {
  ViolationKind kind;          ///< It says what `actual` and `limit` hold.
  std::string message;         ///< One sentence that names the items and the amounts.
  Real actual = 0;             ///< What the plan has.
  Real limit = 0;              ///< What it is held against.
  std::optional<Id> region{};  ///< Whose routes are at fault.
  std::optional<Id> cluster{}; ///< The one that is overloaded, miscounted or wrongly used.
  std::optional<std::string> provider{}; ///< Whose quota is broken.
  std::optional<std::string> type{};     ///< The name of a `ReplicaType`.
  std::optional<std::string> period{};   ///< The name of a `Period`.
  std::optional<std::string> failure{};  ///< The domain that is down; empty in normal operation.
  std::optional<std::string> rule{};     ///< The name of a `Rule`.

  bool operator==(const Violation&) const = default;
};

} // namespace gwplace

#include "gwplace/detail/util/restore_macros.inc"
