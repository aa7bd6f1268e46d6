// Applies a fix that a diagnosis suggests.
#pragma once

#include "gwplace/detail/util/hide_macros.inc"

#include <cstddef>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "gwplace/detail/diagnosis/route_parts.hpp"
#include "gwplace/model/diagnosis.hpp"
#include "gwplace/model/instance.hpp"

namespace gwplace {
namespace detail {

template <class T> const T& part_of(FixKind kind, const std::optional<T>& part, const char* name) {
  if (!part) {
    throw InputError(named("the fix", to_string(kind)) + " names no " + name);
  }
  return *part;
}

template <class Real, class Id> int count_of(const Fix<Real, Id>& fix) {
  const auto value = static_cast<double>(fix.value);
  if (!(value >= 0 && value <= 2e9) || value != static_cast<int>(value)) {
    throw InputError(named("the fix", to_string(fix.kind)) + " has the value " + exact_text(value) +
                     "; it must be a whole number, 0 or more");
  }
  return static_cast<int>(value);
}

template <class Real, class Id>
Instance<Real, Id> fix_cluster(const Instance<Real, Id>& instance, const Fix<Real, Id>& fix) {
  Cluster<Real, Id> cluster = instance.cluster(part_of(fix.kind, fix.cluster, "cluster"));
  if (fix.kind == FixKind::unpin) {
    cluster.pin = Pin::none;
  } else if (fix.kind == FixKind::lower_min_replicas) {
    cluster.min_replicas = count_of(fix);
  } else if (!fix.type) {
    cluster.max_replicas = count_of(fix);
  } else {
    std::vector<ReplicaType<Real, Id>> types = instance.replica_types();
    for (ReplicaType<Real, Id>& type : types) {
      if (type.cluster == cluster.id && type.type == *fix.type) {
        type.max_replicas = count_of(fix);
        return instance.with_replica_types(std::move(types));
      }
    }
    throw InputError(named("cluster", label(cluster.id)) + named(" has no type", *fix.type));
  }
  return instance.with_cluster(cluster);
}

template <class Real, class Id>
Instance<Real, Id> fix_region(const Instance<Real, Id>& instance, const Fix<Real, Id>& fix) {
  Region<Real, Id> region = instance.region(part_of(fix.kind, fix.region, "region"));
  if (fix.kind == FixKind::raise_sla) {
    region.sla_ms = fix.value;
  } else if (region.allowed) {
    const std::size_t j = instance.cluster_index(part_of(fix.kind, fix.cluster, "cluster"));
    if (fix.kind == FixKind::allow_cluster) {
      region.allowed->push_back(part_of(fix.kind, place_of(instance.clusters()[j]),
                                        "cluster with a country or a provider"));
    } else {
      const BackendSite<>* const backend = nameable_backend(view_of(instance), j);
      region.allowed->push_back(part_of(fix.kind,
                                        backend != nullptr ? place_of(*backend) : std::nullopt,
                                        "cluster whose backend has a country or a provider"));
    }
  }
  return instance.with_region(region);
}

template <class Real, class Id>
Instance<Real, Id> fix_quota(const Instance<Real, Id>& instance, const Fix<Real, Id>& fix) {
  const std::string& provider = part_of(fix.kind, fix.provider, "provider");
  std::vector<Quota> quotas = instance.quotas();
  for (Quota& quota : quotas) {
    if (quota.provider == provider) {
      (fix.kind == FixKind::raise_quota_replicas   ? quota.max_replicas
       : fix.kind == FixKind::raise_quota_clusters ? quota.max_clusters
       : fix.kind == FixKind::lower_quota_replicas ? quota.min_replicas
                                                   : quota.min_clusters) = count_of(fix);
      return instance.with_quotas(std::move(quotas));
    }
  }
  throw InputError(named("provider", provider) + " has no quota");
}

template <class Real, class Id>
Instance<Real, Id> fix_rule(const Instance<Real, Id>& instance, const Fix<Real, Id>& fix) {
  const std::string& name = part_of(fix.kind, fix.rule, "rule");
  for (Rule<Real, Id> rule : instance.rules()) {
    if (rule.name == name) {
      (fix.kind == FixKind::raise_rule_max ? rule.max : rule.min) = fix.value;
      return instance.with_rule(rule);
    }
  }
  throw InputError(named("rule", name) + " is unknown");
}

struct Apply {
  template <class Real, class Id>
  [[nodiscard]] Instance<Real, Id> operator()(const Instance<Real, Id>& instance,
                                              const Fix<Real, Id>& fix) const {
    Settings<Real> settings = instance.settings();
    switch (fix.kind) {
    case FixKind::raise_sla:
    case FixKind::allow_backend:
    case FixKind::allow_cluster: return fix_region(instance, fix);
    case FixKind::raise_max_replicas:
    case FixKind::lower_min_replicas:
    case FixKind::unpin: return fix_cluster(instance, fix);
    case FixKind::raise_quota_replicas:
    case FixKind::raise_quota_clusters:
    case FixKind::lower_quota_replicas:
    case FixKind::lower_quota_clusters: return fix_quota(instance, fix);
    case FixKind::raise_rule_max:
    case FixKind::lower_rule_min: return fix_rule(instance, fix);
    case FixKind::allow_free_routing: settings = detail::rerouted(settings, Routing::free); break;
    case FixKind::raise_max_clusters: settings.max_clusters = count_of(fix); break;
    case FixKind::lower_min_clusters: settings.min_clusters = count_of(fix); break;
    case FixKind::raise_max_changes: settings.max_changes = count_of(fix); break;
    case FixKind::allow_splitting: settings.single_source = false; break;
    case FixKind::lower_target_share: settings.target_share = fix.value; break;
    case FixKind::raise_target_ms: settings.target_ms = fix.value; break;
    case FixKind::lower_demand_scale: settings.demand_scale = fix.value; break;
    case FixKind::lower_min_share: settings.min_share = fix.value; break;
    case FixKind::raise_max_moved: settings.max_moved = fix.value; break;
    case FixKind::lower_nearest_margin: settings.nearest_margin_ms = fix.value; break;
    case FixKind::lower_zones: settings.zones = count_of(fix); break;
    }
    return instance.with_settings(settings);
  }
};

} // namespace detail

/// A copy of the instance with the one change made, called as `apply(instance, fix)`. Throws
/// `InputError` if the fix does not fit. It is an object, so that a call never finds `std::apply`.
inline constexpr detail::Apply apply{};

} // namespace gwplace

#include "gwplace/detail/util/restore_macros.inc"
