// Adds to a `Problem` what depends on the routes taken: their costs, and the latency target. It is
// linear in the number of pairs, but for sorting each region's routes.
#pragma once

#include <algorithm>
#include <cstddef>
#include <utility>
#include <vector>

#include "gwplace/detail/fleet/traffic_flow.hpp"

namespace gwplace::detail {

/// Whether a cluster, or the allowance of slow traffic, could overflow by a mere sliver. It cannot
/// if all amounts are multiples of a coarse step, and then `capacity_slack` would only blur the
/// cost of traffic.
GWPLACE_LAZY bool can_leave_slivers(const View& view) {
  std::vector<double> amounts;
  double most = 0;
  for (std::size_t p = 0; p < view.demand.size(); ++p) {
    append(amounts, view.demand[p]);
    most = std::max(most, view.total_demand(p));
    if (view.has_target()) {
      amounts.push_back(view.slow_allowance(p));
    }
  }
  for (const Size& size : view.sizes) {
    amounts.insert(amounts.end(),
                   {size.rps * view.headroom(false), size.rps * view.headroom(true)});
  }
  return sliver_share * common_step(amounts) <= capacity_slack * most;
}

/// One region's routes, at their cost above its cheapest.
struct RegionRoutes {
  std::size_t region;
  List<Term> options; ///< (site, cost), cheapest first.
  double least = 0;
  Bitset slow{}; ///< As `Traffic::slow`.

  static bool cheaper(const Term& a, const Term& b) {
    return a.value != b.value ? a.value < b.value : a.column < b.column;
  }

  bool operator<(const RegionRoutes& other) const {
    return options == other.options
               ? slow.words() < other.slow.words()
               : std::lexicographical_compare(options.begin(), options.end(), other.options.begin(),
                                              other.options.end(), cheaper);
  }
};

/// Of each region that has demand and a route. `cost` takes a region and a cluster.
template <class Cost>
List<RegionRoutes> region_routes(const View& view, const Problem& problem, Cost cost) {
  List<RegionRoutes> list;
  for (std::size_t i = 0; i < view.regions.size(); ++i) {
    const bool idle = view.mean_demand(i) == 0;
    List<Term> options;
    for (std::size_t j = 0; !idle && j < view.clusters.size(); ++j) {
      if (problem.variables[j].upper > 0 && view.eligible(i, j)) {
        options.push_back({j, cost(i, j)});
      }
    }
    if (options.empty()) {
      continue;
    }
    std::sort(options.begin(), options.end(), RegionRoutes::cheaper);
    const double least = options[0].value;
    for (Term& option : options) {
      option.value -= least;
    }
    list.push_back({i, std::move(options), least});
  }
  return list;
}

/// Regions with the same costs on the same pairs, as egress gives them, become one source. Empty if
/// no region has a dearer route.
GWPLACE_LAZY Traffic merge_sources(const View& view, List<RegionRoutes> regions) {
  if (!any_of(regions,
              [](const RegionRoutes& routes) { return routes.options.back().value > 0; })) {
    return {};
  }
  std::stable_sort(regions.begin(), regions.end());
  Traffic traffic;
  traffic.slack = can_leave_slivers(view) ? capacity_slack : rounding_slack;
  traffic.demand.resize(view.demand.size());
  for (std::size_t s = 0; s < regions.size(); ++s) {
    if (s == 0 || regions[s - 1] < regions[s]) {
      traffic.options.push_back(regions[s].options);
      if (!regions[s].slow.words().empty()) {
        traffic.slow.push_back(regions[s].slow);
      }
    }
    for (std::size_t p = 0; p < view.demand.size(); ++p) {
      traffic.demand[p].resize(traffic.options.size());
      traffic.demand[p].back() += view.demand[p][regions[s].region];
    }
  }
  return traffic;
}

/// Returns the part of the traffic cost that every plan pays.
GWPLACE_LAZY double add_traffic(const View& view, Problem& problem) {
  List<RegionRoutes> regions = region_routes(
      view, problem, [&](std::size_t i, std::size_t j) { return view.route_cost(i, j); });
  double floor = 0;
  for (RegionRoutes& routes : regions) {
    floor += routes.least * view.mean_demand(routes.region);
    if (problem.has_target()) {
      routes.slow = Bitset(problem.sites.size());
      for (const Term& option : routes.options) {
        routes.slow.set(option.column, view.is_slow(routes.region, option.column));
      }
      if (routes.slow.count() == routes.options.size()) {
        routes.slow.clear();
      }
    }
  }
  problem.traffic = merge_sources(view, std::move(regions));
  return floor;
}

/// Adds the latency target, unless every routing meets it. If not even the fullest fleet does, it
/// adds a rule that no fleet meets instead.
GWPLACE_LAZY void add_target(const View& view, Problem& problem) {
  const List<RegionRoutes> regions = region_routes(
      view, problem, [&](std::size_t i, std::size_t j) { return view.is_slow(i, j) ? 1.0 : 0.0; });
  Target target{merge_sources(view, regions), {}, {}};
  NetworkBuilder<> fast(view.demand.size(), view.headroom(false));
  std::vector<double> always_slow(view.demand.size());
  for (const RegionRoutes& routes : regions) {
    if (routes.least > 0) {
      for (std::size_t p = 0; p < always_slow.size(); ++p) {
        always_slow[p] += view.demand[p][routes.region];
      }
      continue;
    }
    Bitset sites(problem.sites.size());
    for (const Term& option : routes.options) {
      sites.set(option.column, option.value == 0);
    }
    fast.add(sites, view.demand, routes.region);
  }
  target.fast = std::move(fast).finish();
  TrafficFlow<> fullest(problem, target.routes);
  fullest.load(problem.fullest());
  bool binds = false;
  for (std::size_t p = 0; p < always_slow.size(); ++p) {
    const double allowance =
        view.slow_allowance(p) + target.routes.slack * view.total_demand(p) - always_slow[p];
    if (allowance < target.routes.ceiling(p)) {
      binds = true;
      if (allowance < 0 || fullest.cost(p) > allowance) {
        problem.policy.push_back({{}, 1});
        return;
      }
    }
    target.allowance.push_back(allowance);
  }
  if (binds) {
    problem.target = std::move(target);
  }
}

} // namespace gwplace::detail
