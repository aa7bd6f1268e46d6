// Routes a fleet by min-cost flow: least route cost, then least traffic-weighted latency, then
// least change from the period before. After a failure: least traffic moved, then least latency.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <utility>
#include <vector>

#include "gwplace/detail/fleet/problem.hpp"
#include "gwplace/detail/flow/min_cost_flow.hpp"
#include "gwplace/detail/util/row.hpp"
#include "gwplace/model/solution.hpp"

namespace gwplace::detail {

/// The regions of one scenario that have demand, largest first, with their usable routes.
GWPLACE_LAZY struct RouteGraph {
  struct Source {
    std::size_t region;
    double rps;
  };
  struct Route {
    std::size_t source;
    std::size_t cluster;
    RouteRank rank;
    double most_rps = infinity;
  };

  std::vector<double> capacity;
  List<Source> sources;
  List<Route> routes; ///< By source.

  /// With every cluster up: the caller takes the failed ones away. `before`, if given, is the
  /// routing from which to move as little as possible.
  RouteGraph(const View& view, const Counts& counts, std::size_t period, bool failure,
             const List<Share>* before = nullptr)
      : capacity(raw_capacity(view, counts)) {
    std::vector<std::size_t> open;
    for (std::size_t j = 0; j < capacity.size(); ++j) {
      capacity[j] *= view.headroom(failure);
      if (capacity[j] > 0) {
        open.push_back(j);
      }
    }
    const bool priced = !failure && view.has_route_costs();
    for (const std::size_t i : largest_first(view.demand[period])) {
      if (view.demand[period][i] == 0) {
        continue;
      }
      for (const std::size_t j : open) {
        if (view.eligible(i, j, failure)) {
          routes.push_back(
              {sources.size(), j, {priced ? view.route_cost(i, j) : 0, view.latency_ms(i, j)}});
        }
      }
      sources.push_back({i, view.demand[period][i]});
    }
    if (priced) {
      make_prices_integer();
    }
    if (before != nullptr) {
      if (!failure) {
        make_latencies_integer();
      }
      charge_for_moving(*before, failure ? RouteRank{1, 0} : RouteRank{0, 1});
    }
  }

  /// Finds the flow of least rank. Its arcs are the routes, in their order.
  void solve(MinCostFlow<RouteRank>& flow) const {
    flow.reset(capacity);
    for (std::size_t s = 0, r = 0; s < sources.size(); ++s) {
      flow.add_source(sources[s].rps);
      for (; r < routes.size() && routes[r].source == s; ++r) {
        flow.add_arc(routes[r].cluster, routes[r].rank, routes[r].most_rps);
      }
    }
    flow.solve();
  }

  /// The fractions of a flow in which route `r` carries `rps_of(r)`. Those of a source that is
  /// served, but for rounding, add up to 1.
  template <class Rps> [[nodiscard]] List<Share> shares(Rps rps_of) const {
    std::vector<std::size_t> used;
    std::vector<double> total(sources.size());
    for (std::size_t r = 0; r < routes.size(); ++r) {
      if (rps_of(r) > 0 && rps_of(r) > dust_share * sources[routes[r].source].rps) {
        used.push_back(r);
        total[routes[r].source] += rps_of(r);
      }
    }
    List<Share> list;
    list.reserve(used.size());
    for (const std::size_t r : used) {
      const auto [region, rps] = sources[routes[r].source];
      const double sent = total[routes[r].source];
      const bool served = sent >= (1 - capacity_slack) * rps;
      list.push_back({region, routes[r].cluster, rps_of(r) / (served ? sent : rps)});
    }
    return merged(std::move(list));
  }

private:
  /// Six digits of the least latency, with room below them for the moves along any path.
  void make_latencies_integer() {
    double least = infinity;
    for (const Route& route : routes) {
      least = route.rank.ms > 0 ? std::min(least, route.rank.ms) : least;
    }
    const double scale =
        least < infinity ? std::pow(10.0, 6 - std::floor(std::log10(std::max(least, 1e-100)))) : 1;
    for (Route& route : routes) {
      route.rank.ms = std::round(route.rank.ms * scale) * static_cast<double>(capacity.size() + 1);
    }
  }

  /// A route is free of `charge` up to the share that it had before. `before` is sorted by region.
  void charge_for_moving(const List<Share>& before, RouteRank charge) {
    List<Route> charged;
    charged.reserve(routes.size() + before.size());
    for (std::size_t s = 0, r = 0; s < sources.size(); ++s) {
      const auto [first, last] =
          std::equal_range(before.begin(), before.end(), Share{sources[s].region, 0, 0},
                           [](const Share& a, const Share& b) { return a.region < b.region; });
      const std::size_t start = charged.size();
      for (; r < routes.size() && routes[r].source == s; ++r) {
        charged.push_back(routes[r]);
      }
      for (std::size_t k = charged.size(); k-- > start;) {
        const Route route = charged[k];
        const auto had = std::find_if(
            first, last, [&](const Share& share) { return share.cluster == route.cluster; });
        if (had == last || had->fraction < 1) {
          charged[k].rank = route.rank + charge;
        }
        if (had != last && had->fraction < 1) {
          charged.push_back({s, route.cluster, route.rank, had->fraction * sources[s].rps});
        }
      }
    }
    routes = std::move(charged);
  }

  // Sums of whole numbers are exact, so routings of equal cost tie, and latency decides. Only a
  // common step keeps every tie: rounding each price by itself can break one.
  void make_prices_integer() {
    std::vector<double> prices;
    double least = infinity;
    for (const Route& route : routes) {
      prices.push_back(route.rank.money);
      least = route.rank.money > 0 ? std::min(least, route.rank.money) : least;
    }
    const double step = common_step(prices);
    const double unit = step > 0 ? step : std::ldexp(least, -36);
    for (Route& route : routes) {
      route.rank.money = std::round(route.rank.money / unit);
    }
  }
};

/// Solves one period once; a failure then reroutes only what it displaces.
GWPLACE_LAZY class SplitRouter {
public:
  SplitRouter(const View& view, const Counts& counts, std::size_t period, bool failure,
              const List<Share>* before = nullptr)
      : graph_(view, counts, period, failure, before) {
    graph_.solve(flow_);
  }

  /// Demand that does not fit gets no route.
  [[nodiscard]] List<Share> shares(const std::vector<std::size_t>& down = {}) const {
    if (down.empty()) {
      return read(flow_);
    }
    MinCostFlow<RouteRank> flow = flow_;
    for (const std::size_t cluster : down) {
      flow.close(cluster);
    }
    flow.solve();
    return read(flow);
  }

private:
  [[nodiscard]] List<Share> read(const MinCostFlow<RouteRank>& flow) const {
    return graph_.shares([&](std::size_t r) { return flow.arcs()[r].flow; });
  }

  RouteGraph<> graph_;
  MinCostFlow<RouteRank> flow_;
};

} // namespace gwplace::detail
