// Why an instance has no plan, as data.
#pragma once

#include "gwplace/detail/util/hide_macros.inc"

#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace gwplace {

enum class ConflictKind {
  no_eligible_cluster, ///< A region has no cluster that may serve it.
  capacity,            ///< A group of regions needs more than its clusters can carry.
  single_source,       ///< A plan exists only if regions may be split.
  policy,              ///< A pin, a quota, a rule, or a bound on clusters or changes.
  steady,              ///< A plan exists only under free routing.
  target,              ///< The latency target cannot be met, alone or beside some policies.
  nearest,             ///< A plan exists only with weights.
};

/// Each kind sets one input to `Fix::value`, except where its comment says otherwise.
enum class FixKind {
  raise_sla,          ///< `region`'s `sla_ms`.
  raise_max_replicas, ///< Of `cluster`, and of `type` if there is one.
  lower_min_replicas, ///< Of `cluster`.
  unpin,              ///< Clears `cluster`'s pin.
  allow_cluster,      ///< Adds `cluster`'s country or provider to `region`'s `allowed`.
  raise_quota_replicas,
  raise_quota_clusters,
  raise_max_clusters,
  lower_min_clusters,
  raise_max_changes,
  allow_splitting,      ///< Turns `single_source` off.
  lower_quota_replicas, ///< `provider`'s `min_replicas`.
  lower_quota_clusters, ///< `provider`'s `min_clusters`.
  raise_rule_max,       ///< Of `rule`.
  lower_rule_min,       ///< Of `rule`.
  allow_free_routing,   ///< Sets `routing` to `free`, and clears `min_share` and `max_moved`.
  lower_target_share,
  raise_target_ms,
  /// Adds to `region`'s `allowed` the country or provider of `cluster`'s nearest backend with one.
  allow_backend,
  lower_demand_scale,
  lower_nearest_margin,
  lower_min_share,
  raise_max_moved,
  lower_zones,
};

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

/// One change to the input that, alone, removes its conflict.
template <class Real = double, class Id = std::string> struct Fix {
  FixKind kind;
  std::string message;
  Real value = 0;
  std::optional<Id> region{};
  std::optional<Id> cluster{};
  std::optional<std::string> provider{};
  std::optional<std::string> type{};
  std::optional<std::string> rule{};
};

template <class Real = double, class Id = std::string> struct Conflict {
  ConflictKind kind;
  std::string message;
  std::vector<Id> regions;
  std::vector<Id> clusters; ///< For `no_eligible_cluster`, the nearest one.
  std::vector<Fix<Real, Id>> fixes;
  Real shortfall_rps = 0;
  std::optional<std::string> period{};
  std::optional<std::string> failure{};
};

template <class Real = double, class Id = std::string> struct Diagnosis {
  std::vector<Conflict<Real, Id>> conflicts;
};

} // namespace gwplace

#include "gwplace/detail/util/restore_macros.inc"
