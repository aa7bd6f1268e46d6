// The index-based form of a plan, and its price.
#pragma once

#include <algorithm>
#include <cstddef>
#include <optional>
#include <utility>
#include <vector>

#include "gwplace/model/plan.hpp"
#include "gwplace/model/view.hpp"

namespace gwplace::detail {

/// Replicas by size.
using Counts = std::vector<int>;

struct Share {
  std::size_t region;
  std::size_t cluster;
  double fraction;
};

struct ScenarioRouting {
  Scenario scenario;
  List<Share> shares;
};

struct SteadyRoute {
  std::size_t region;
  std::size_t cluster;
  double fraction;
  List<Term> backups{}; ///< (cluster, its part of this route)
};

struct Solution {
  Counts counts;          ///< Each size's peak.
  std::vector<bool> open; ///< By cluster: pays its fixed cost.
  List<ScenarioRouting> routings;
  /// Only for a steady plan. `routings` spells it out, so most code need not know.
  std::optional<List<SteadyRoute>> steady{};
  std::vector<Counts> by_period{}; ///< Empty if every period runs `counts`.
  /// By cluster, or empty. Where it gives no number, the cheapest is reserved.
  std::vector<std::optional<int>> reserved{};

  [[nodiscard]] const Counts& counts_in(std::size_t period) const {
    return by_period.empty() ? counts : by_period[period];
  }
};

/// By region and then by cluster, with each pair once.
GWPLACE_LAZY List<Share> merged(List<Share> shares) {
  sort_stably(shares, [](const Share& a, const Share& b) {
    return a.region != b.region ? a.region < b.region : a.cluster < b.cluster;
  });
  std::size_t kept = 0;
  for (const Share& share : shares) {
    Share& last = shares[kept > 0 ? kept - 1 : 0];
    if (kept > 0 && last.region == share.region && last.cluster == share.cluster) {
      last.fraction += share.fraction;
    } else {
      shares[kept++] = share;
    }
  }
  shares.resize(kept);
  return shares;
}

/// Replicas by cluster. Wide, because a checked plan may hold any numbers.
GWPLACE_LAZY std::vector<long long> cluster_totals(const View& view, const Counts& counts) {
  std::vector<long long> totals(view.clusters.size());
  for (std::size_t t = 0; t < counts.size(); ++t) {
    totals[view.sizes[t].cluster] += counts[t];
  }
  return totals;
}

/// Opens the clusters that have a replica, and routes nothing.
GWPLACE_LAZY Solution unrouted(const View& view, const Counts& counts) {
  Solution solution{counts, {}, {}};
  for (const long long total : cluster_totals(view, counts)) {
    solution.open.push_back(total > 0);
  }
  return solution;
}

/// The same, for counts by period.
GWPLACE_LAZY Solution unrouted_by_period(const View& view, std::vector<Counts> by_period) {
  Counts peak(view.sizes.size());
  for (const Counts& counts : by_period) {
    for (std::size_t t = 0; t < peak.size(); ++t) {
      peak[t] = std::max(peak[t], counts[t]);
    }
  }
  Solution solution = unrouted(view, peak);
  solution.by_period = std::move(by_period);
  return solution;
}

/// Requests a second by cluster, before headroom.
GWPLACE_LAZY std::vector<double> raw_capacity(const View& view, const Counts& counts) {
  std::vector<double> capacity(view.clusters.size());
  for (std::size_t t = 0; t < counts.size(); ++t) {
    capacity[view.sizes[t].cluster] += counts[t] * view.sizes[t].rps;
  }
  return capacity;
}

GWPLACE_LAZY std::vector<double> loads(const View& view, const ScenarioRouting& routing) {
  std::vector<double> load(view.clusters.size());
  for (const Share& share : routing.shares) {
    load[share.cluster] += share.fraction * view.demand[routing.scenario.period][share.region];
  }
  return load;
}

/// By cluster, the highest load of any period in normal operation.
GWPLACE_LAZY std::vector<double> peak_loads(const View& view, const Solution& solution) {
  std::vector<double> peak(view.clusters.size());
  for (const ScenarioRouting& routing : solution.routings) {
    if (!routing.scenario.is_failure()) {
      const std::vector<double> load = loads(view, routing);
      for (std::size_t j = 0; j < peak.size(); ++j) {
        peak[j] = std::max(peak[j], load[j]);
      }
    }
  }
  return peak;
}

/// Clusters that start or stop running replicas.
GWPLACE_LAZY int count_changes(const View& view, const Counts& counts) {
  const std::vector<long long> totals = cluster_totals(view, counts);
  int changes = 0;
  for (std::size_t j = 0; j < totals.size(); ++j) {
    changes += (totals[j] > 0) != view.runs_now(j) ? 1 : 0;
  }
  return changes;
}

/// The fewest reservations that make these counts, one a period, cost least.
GWPLACE_LAZY int cheapest_reservation(const View& view, std::size_t j, std::vector<int> counts) {
  const Cluster<>& cluster = view.clusters[j];
  if (!cluster.reserved_cost || *cluster.reserved_cost >= cluster.replica_cost) {
    return 0;
  }
  // A reservation pays if its replica runs for more than this many periods (the newsvendor's rule).
  const auto even = static_cast<std::size_t>(*cluster.reserved_cost / cluster.replica_cost *
                                             static_cast<double>(counts.size()));
  sort_stably(counts, [](int a, int b) { return a > b; });
  const int level = counts[std::min(even, counts.size() - 1)] * view.group;
  return std::max(0, level - cluster.committed_replicas);
}

/// How many of a cluster's replicas are reserved: as stated, or else the cheapest number.
GWPLACE_LAZY int reserved_replicas(const View& view, const Solution& fleet, std::size_t j) {
  if (!fleet.reserved.empty() && fleet.reserved[j]) {
    return *fleet.reserved[j];
  }
  std::vector<int> counts(view.clusters[j].reserved_cost ? view.demand.size() : 0);
  for (std::size_t p = 0; p < counts.size(); ++p) {
    counts[p] = fleet.counts_in(p)[j];
  }
  return cheapest_reservation(view, j, std::move(counts));
}

/// What the replicas of one size cost a month.
GWPLACE_LAZY double replica_cost(const View& view, const Solution& fleet, std::size_t t) {
  double prepaid = 0;
  double reservations = 0;
  if (t < view.clusters.size() && view.clusters[t].reserved_cost) {
    prepaid = reserved_replicas(view, fleet, t);
    reservations = prepaid * view.clusters[t].reserved_cost.value_or(0);
  }
  prepaid += t < view.clusters.size() ? view.clusters[t].committed_replicas : 0;
  const std::size_t periods = std::max<std::size_t>(1, fleet.by_period.size());
  double on_demand = 0;
  for (std::size_t p = 0; p < periods; ++p) {
    on_demand += std::max(0.0, fleet.counts_in(p)[t] - prepaid / view.group);
  }
  return reservations + on_demand / static_cast<double>(periods) * view.sizes[t].cost;
}

GWPLACE_LAZY CostBreakdown<> price(const View& view, const Solution& solution) {
  CostBreakdown<> cost;
  for (std::size_t j = 0; j < view.clusters.size(); ++j) {
    cost.fixed += solution.open[j] ? view.clusters[j].fixed_cost : 0;
  }
  for (std::size_t t = 0; t < view.sizes.size(); ++t) {
    cost.replica += replica_cost(view, solution, t);
  }
  for (const ScenarioRouting& routing : solution.routings) {
    if (!routing.scenario.is_failure()) {
      for (const Share& share : routing.shares) {
        const double rps = share.fraction * view.demand[routing.scenario.period][share.region];
        cost.traffic += rps * view.traffic_cost(share.region, share.cluster);
        cost.latency += rps * view.latency_cost(share.region, share.cluster);
      }
    }
  }
  cost.traffic /= static_cast<double>(view.demand.size());
  cost.latency /= static_cast<double>(view.demand.size());
  cost.change = view.settings.change_cost * count_changes(view, solution.counts);
  return cost;
}

} // namespace gwplace::detail
