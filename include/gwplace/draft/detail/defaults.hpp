// The settings of a first plan that could be deployed. docs/how-to/init.md gives the reasons.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <string>
#include <vector>

#include "gwplace/draft/detail/candidates.hpp"

namespace gwplace::detail::draft {

inline constexpr double default_headroom = 0.6;
inline constexpr double default_failover_headroom = 0.8;
inline constexpr int default_zones = 3;
inline constexpr double default_min_share = 0.05;
inline constexpr double default_time_limit = 10;
inline constexpr double default_gap = 0.01;
/// Of the bill. Half of this does without zones; with them, replicas come in threes, and filling
/// those up pays for more detours. bench/first_plan measures it.
inline constexpr double price_of_a_ms = 0.014;

GWPLACE_LAZY int zones_of(Drafting& drafting) {
  const DraftOptions& options = drafting.options;
  const int zones = options.zones.value_or(default_zones);
  const int cap = options.max_replicas.value_or(zones);
  const std::string capped = drafting.name("max_replicas") + " is " + std::to_string(cap);
  const std::string spread = std::to_string(zones) + " zones";
  if (cap < zones && options.zones) {
    Drafting::refuse("zones", capped + ", which is too few for " + spread +
                                  "; raise it, or lower " + drafting.name("zones"));
  }
  if (cap < zones) {
    drafting.warn("zones_dropped", capped + ", which is too few for " + spread +
                                       ", so no cluster is planned to survive the loss of one");
    return 1;
  }
  if (cap % zones != 0) {
    drafting.note("cap_between_zones", capped + ", of which " + spread + " of equal size can use " +
                                           std::to_string(cap - cap % zones));
  }
  return zones;
}

/// All but the price of latency, which needs the clusters.
GWPLACE_LAZY Settings<> settings_of(Drafting& drafting) {
  const DraftOptions& options = drafting.options;
  Settings<> settings{.headroom = options.headroom.value_or(default_headroom),
                      .survive = options.survive,
                      .routing = Routing::steady,
                      .zones = zones_of(drafting),
                      .min_share = options.min_share.value_or(default_min_share)};
  settings.failover_headroom =
      options.failover_headroom.value_or(std::max(default_failover_headroom, settings.headroom));
  return settings;
}

GWPLACE_LAZY SolveDefaults solve_defaults_of(const DraftOptions& options) {
  return {options.time_limit.value_or(default_time_limit), options.gap.value_or(default_gap)};
}

/// How many clusters it takes to reach every region, twice if one must be spare: a greedy cover.
GWPLACE_LAZY double clusters_to_reach(const PlainRecords& records) {
  std::vector<int> lacking(records.regions.size(),
                           records.settings.survive == Survive::none ? 1 : 2);
  const auto helps = [&](std::size_t i, std::size_t j) {
    return lacking[i] > 0 && records.latency->get(i, j) <= records.regions[i].sla_ms;
  };
  std::vector<bool> open(records.clusters.size());
  for (double count = 0;; ++count) {
    std::vector<int> gains(open.size());
    for (std::size_t j = 0; j < open.size(); ++j) {
      for (std::size_t i = 0; i < lacking.size() && !open[j]; ++i) {
        gains[j] += helps(i, j) ? 1 : 0;
      }
    }
    const auto best =
        static_cast<std::size_t>(std::max_element(gains.begin(), gains.end()) - gains.begin());
    if (gains[best] == 0) {
      return count;
    }
    open[best] = true;
    for (std::size_t i = 0; i < lacking.size(); ++i) {
      lacking[i] -= helps(i, best) ? 1 : 0;
    }
  }
}

/// Each country's peak and egress at the prices of its nearest cluster, and the clusters that it
/// takes to reach them all. Egress belongs in it: a detour to cheaper egress saves in proportion.
GWPLACE_LAZY double estimate_bill(const PlainRecords& records, const CountryTraffic& traffic) {
  double replicas = 0;
  double egress = 0;
  double fixed_cost = 0;
  double least_replicas = 0;
  for (std::size_t i = 0; i < records.regions.size(); ++i) {
    std::size_t nearest = 0;
    for (std::size_t j = 0; j < records.clusters.size(); ++j) {
      nearest = records.latency->get(i, j) < records.latency->get(i, nearest) ? j : nearest;
    }
    const Region<>& region = records.regions[i];
    const Cluster<>& cluster = records.clusters[nearest];
    const double mean_rps = sum_of(traffic.rps[i]) / static_cast<double>(traffic.periods.size());
    replicas += cluster.replica_cost * region.rps /
                (cluster.replica_rps * normal_headroom(records.settings));
    egress += mean_rps * region.response_kb.value_or(0) * gb_a_month_per_kb *
              cluster.egress_per_gb.value_or(0);
    fixed_cost += cluster.fixed_cost;
    least_replicas += cluster.replica_cost * records.settings.zones;
  }
  const double clusters_a_region =
      clusters_to_reach(records) / static_cast<double>(records.regions.size());
  // A cluster runs a replica in each zone at least, and on average half of that is left over.
  const double least = clusters_a_region * least_replicas;
  return clusters_a_region * fixed_cost + std::max(least, replicas + least / 2) + egress;
}

/// Two digits, since it rests on an estimate.
GWPLACE_LAZY double roughly(double value) { return parse_double(number_text(value, 2), value); }

} // namespace gwplace::detail::draft
