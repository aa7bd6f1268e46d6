// Why an instance has no plan, as data.
#pragma once

#include "gwplace/detail/util/hide_macros.inc"

#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace gwplace {

/// What stands in the way of a plan, and how many such conflicts a diagnosis lists.
enum class ConflictKind {
  no_eligible_cluster, ///< A region has no cluster that may serve it. One for each.
  /// A group of regions needs more than its clusters can carry, and would not without any one
  /// member. Up to 10, with no cluster in common. The sentence gives the total of a wider shortage.
  capacity,
  single_source, ///< A plan exists only if regions may be split. At most one for each region.
  /// Pins, floors, quotas, rules, or bounds on clusters or changes clash, and none of them is
  /// spare. Up to 3, with no rule in common. They are examined once capacity is in order, in up to
  /// 40 further solves on the largest instances and 600 on small ones, within the placer's time
  /// limit. The sentence says so where these run out.
  policy,
  steady,  ///< A plan exists only under free routing.
  target,  ///< The latency target cannot be met, alone or beside some policies.
  nearest, ///< A plan exists only with weights.
};

/// What a `Fix` changes. Each kind sets one input to `Fix::value`, except where its comment says
/// otherwise.
enum class FixKind {
  raise_sla,            ///< `region`'s `sla_ms`.
  raise_max_replicas,   ///< Of `cluster`, and of `type` if there is one.
  lower_min_replicas,   ///< Of `cluster`.
  unpin,                ///< Clears `cluster`'s pin.
  allow_cluster,        ///< Adds `cluster`'s country or provider to `region`'s `allowed`.
  raise_quota_replicas, ///< `provider`'s `max_replicas`.
  raise_quota_clusters, ///< `provider`'s `max_clusters`.
  raise_max_clusters,   ///< `Settings::max_clusters`.
  lower_min_clusters,   ///< `Settings::min_clusters`.
  raise_max_changes,    ///< `Settings::max_changes`.
  allow_splitting,      ///< Turns `single_source` off.
  lower_quota_replicas, ///< `provider`'s `min_replicas`.
  lower_quota_clusters, ///< `provider`'s `min_clusters`.
  raise_rule_max,       ///< Of `rule`.
  lower_rule_min,       ///< Of `rule`.
  allow_free_routing,   ///< Sets `routing` to `free`, and clears `min_share` and `max_moved`.
  lower_target_share,   ///< `Settings::target_share`, to the largest that works.
  raise_target_ms,      ///< `Settings::target_ms`, to the least that works.
  /// Adds to `region`'s `allowed` the country or provider of `cluster`'s nearest backend with one.
  allow_backend,
  lower_demand_scale,   ///< `Settings::demand_scale`, where it is above 1.
  lower_nearest_margin, ///< `Settings::nearest_margin_ms`, to 0.1 ms.
  lower_min_share,      ///< `Settings::min_share`.
  raise_max_moved,      ///< `Settings::max_moved`.
  lower_zones,          ///< `Settings::zones`, which turns them off.
};

/// The enumerator's name.
constexpr std::string_view to_string(ConflictKind kind) {
  switch (kind) {
  case ConflictKind::no_eligible_cluster: return "no_eligible_cluster";
  case ConflictKind::capacity: return "capacity";
  case ConflictKind::single_source: return "single_source";
  case ConflictKind::policy: return "policy";
  case ConflictKind::steady: return "steady";
  case ConflictKind::target: return "target";
  case ConflictKind::nearest: return "nearest";
  }
  return "unknown";
}

/// The enumerator's name.
constexpr std::string_view to_string(FixKind kind) {
  switch (kind) {
  case FixKind::raise_sla: return "raise_sla";
  case FixKind::raise_max_replicas: return "raise_max_replicas";
  case FixKind::lower_min_replicas: return "lower_min_replicas";
  case FixKind::unpin: return "unpin";
  case FixKind::allow_cluster: return "allow_cluster";
  case FixKind::raise_quota_replicas: return "raise_quota_replicas";
  case FixKind::raise_quota_clusters: return "raise_quota_clusters";
  case FixKind::raise_max_clusters: return "raise_max_clusters";
  case FixKind::lower_min_clusters: return "lower_min_clusters";
  case FixKind::raise_max_changes: return "raise_max_changes";
  case FixKind::allow_splitting: return "allow_splitting";
  case FixKind::lower_quota_replicas: return "lower_quota_replicas";
  case FixKind::lower_quota_clusters: return "lower_quota_clusters";
  case FixKind::raise_rule_max: return "raise_rule_max";
  case FixKind::lower_rule_min: return "lower_rule_min";
  case FixKind::allow_free_routing: return "allow_free_routing";
  case FixKind::lower_target_share: return "lower_target_share";
  case FixKind::raise_target_ms: return "raise_target_ms";
  case FixKind::allow_backend: return "allow_backend";
  case FixKind::lower_demand_scale: return "lower_demand_scale";
  case FixKind::lower_nearest_margin: return "lower_nearest_margin";
  case FixKind::lower_min_share: return "lower_min_share";
  case FixKind::raise_max_moved: return "raise_max_moved";
  case FixKind::lower_zones: return "lower_zones";
  }
  return "unknown";
}

/// One change to the input that, alone, removes its conflict. Others may remain, so `apply` it and
/// solve again. A fix to a rule gives the whole instance a plan, if any change to that one rule
/// can. Limits are rounded up to six digits, and no fix admits a pair that lacks a route cost.
template <class Real = double, class Id = std::string> struct Fix {
  FixKind kind;                          ///< It says which of the members below are set.
  std::string message;                   ///< `raise max_replicas of cluster 'east' from 2 to 3`
  Real value = 0;                        ///< The new value, not the difference.
  std::optional<Id> region{};            ///< Whose limit or `allowed` changes.
  std::optional<Id> cluster{};           ///< The one that changes, or that is admitted.
  std::optional<std::string> provider{}; ///< Whose `Quota` changes.
  std::optional<std::string> type{};     ///< The `ReplicaType` whose cap changes.
  std::optional<std::string> rule{};     ///< The name of the `Rule` that changes.
};

/// One reason why an instance has no plan.
template <class Real = double, class Id = std::string> struct Conflict {
  ConflictKind kind;        ///< What is in the way.
  std::string message;      ///< For people, with the items and the amounts.
  std::vector<Id> regions;  ///< Those that cannot be served.
  std::vector<Id> clusters; ///< For `no_eligible_cluster`, the nearest one.
  /// Up to three of a kind, the smallest first; one that breaks residency comes last. Empty where
  /// no single change is enough.
  std::vector<Fix<Real, Id>> fixes;
  Real shortfall_rps = 0;               ///< The demand that does not fit, where that is the cause.
  std::optional<std::string> period{};  ///< Set where the period matters.
  std::optional<std::string> failure{}; ///< Set where a failure matters.
};

/// Why an instance has no plan. It comes with the status `infeasible`.
template <class Real = double, class Id = std::string> struct Diagnosis {
  /// At least one, from `MilpSolver` and `SearchPlacer`.
  std::vector<Conflict<Real, Id>> conflicts;
};

} // namespace gwplace

#include "gwplace/detail/util/restore_macros.inc"
