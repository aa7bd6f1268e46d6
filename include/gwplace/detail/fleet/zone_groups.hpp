// Zones, by restating the instance. A cluster grows by one replica in each zone at a time, so the
// methods count such groups, and the loss of a zone is a lower headroom. No method knows more.
#pragma once

#include <cstddef>
#include <utility>
#include <vector>

#include "gwplace/model/solution.hpp"

namespace gwplace::detail {

/// The same limits on load, for a fleet of any counts.
GWPLACE_LAZY View with_zones_as_headroom(View view) {
  if (view.settings.zones > 1) {
    const double normal = view.headroom(false);
    view.settings.failover_headroom = view.headroom(true);
    view.settings.headroom = normal;
    view.settings.zones = 1;
  }
  return view;
}

/// The fewest groups that have this many replicas.
GWPLACE_LAZY int groups_for(int replicas, int zones) {
  return replicas / zones + (replicas % zones > 0 ? 1 : 0);
}

/// The same plans at the same costs, with counts in groups. See `View::group`.
GWPLACE_LAZY View in_zone_groups(View view) {
  const int zones = view.settings.zones;
  if (zones == 1) {
    return view;
  }
  const std::size_t m = view.clusters.size();
  std::vector<double> room(m);
  for (Size& size : view.sizes) {
    size.cost *= zones;
    size.rps *= zones;
    size.max_replicas /= zones;
    room[size.cluster] += size.max_replicas;
  }
  for (Cluster<>& cluster : view.clusters) {
    cluster.min_replicas = groups_for(cluster.min_replicas, zones);
    if (cluster.current_replicas) {
      cluster.current_replicas = groups_for(*cluster.current_replicas, zones);
    }
  }
  for (Size& size : view.sizes) { // The methods trust that a floor is within reach.
    if (view.clusters[size.cluster].min_replicas > room[size.cluster]) {
      size.max_replicas = 0;
    }
  }
  for (FleetRule& rule : view.rules) {
    for (Term& term : rule.terms) {
      term.value *= term.column < m || rule.is_share ? 1 : zones;
    }
  }
  view.group = zones;
  return with_zones_as_headroom(std::move(view));
}

GWPLACE_LAZY Counts to_groups(Counts counts, int zones) {
  for (int& count : counts) {
    count = groups_for(count, zones);
  }
  return counts;
}

GWPLACE_LAZY Counts to_replicas(Counts counts, int zones) {
  for (int& count : counts) {
    count *= zones;
  }
  return counts;
}

/// `convert` is `to_groups` or `to_replicas`. Routes and reservations are the same in both.
GWPLACE_LAZY void recount(Solution& plan, Counts (*convert)(Counts, int), int zones) {
  plan.counts = convert(std::move(plan.counts), zones);
  for (Counts& counts : plan.by_period) {
    counts = convert(std::move(counts), zones);
  }
}

} // namespace gwplace::detail
