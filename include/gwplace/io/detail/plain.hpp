// Any instance as text ids and doubles, which is what files hold.
#pragma once

#include <string>

#include "gwplace/model/instance.hpp"

namespace gwplace::detail {

/// Without the periods, which the instance's view has in a handier form.
template <class Real, class Id>
Records<double, std::string> plain_records(const Instance<Real, Id>& instance) {
  const View& view = view_of(instance);
  Records<double, std::string> plain;
  plain.clusters = view.clusters;
  plain.regions = view.regions;
  plain.settings = view.settings;
  plain.latency = view.latency;
  plain.route_costs = view.route_costs;
  plain.quotas = view.quotas;
  for (const auto& type : instance.replica_types()) {
    plain.replica_types.push_back({label(type.cluster), type.type, widen(type.replica_cost),
                                   widen(type.replica_rps), type.max_replicas});
  }
  for (const auto& domain : instance.failure_domains()) {
    plain.failure_domains.push_back({domain.name, {}});
    for (const Id& id : domain.clusters) {
      plain.failure_domains.back().clusters.push_back(label(id));
    }
  }
  return plain;
}

} // namespace gwplace::detail
