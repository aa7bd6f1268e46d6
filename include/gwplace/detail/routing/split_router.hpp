// Routes a fleet by min-cost flow: least route cost, then least traffic-weighted latency, then
// least change from the period before. After a failure: least traffic moved, then least latency.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <optional>
#include <utility>
#include <vector>

#include "gwplace/detail/fleet/problem.hpp"
#include "gwplace/detail/flow/min_cost_flow.hpp"
#include "gwplace/detail/util/row.hpp"
#include "gwplace/model/solution.hpp"

namespace gwplace::detail {

/// The regions of one scenario that have demand, largest first, with their usable routes.
struct RouteGraph {
  struct Option {
    std::size_t cluster;
    RouteRank rank;
    double most_rps = infinity;
  };
  struct Source {
    std::size_t region;
    double rps;
    std::vector<Option> options;
  };

  std::vector<double> capacity;
  std::vector<Source> sources;

  /// With every cluster up: the caller takes the failed ones away. `before`, if given, is the
  /// routing from which to move as little as possible.
  RouteGraph(const View& view, const Counts& counts, std::size_t period, bool failure,
             const std::vector<Share>* before = nullptr)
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
      sources.push_back({i, view.demand[period][i], {}});
      for (const std::size_t j : open) {
        if (view.eligible(i, j, failure)) {
          sources.back().options.push_back(
              {j, {priced ? view.route_cost(i, j) : 0, view.latency_ms(i, j)}});
        }
      }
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

  struct Load {
    std::size_t source;
    std::size_t cluster;
    double rps;
  };

  /// The fractions of a flow. Those of a source that is served, but for rounding, add up to 1.
  [[nodiscard]] std::vector<Share> shares(std::vector<Load> loads) const {
    std::erase_if(
        loads, [&](const Load& load) { return load.rps <= dust_share * sources[load.source].rps; });
    std::vector<double> total(sources.size());
    for (const Load& load : loads) {
      total[load.source] += load.rps;
    }
    std::vector<Share> list;
    list.reserve(loads.size());
    for (const auto& [s, cluster, rps] : loads) {
      const bool served = total[s] >= (1 - capacity_slack) * sources[s].rps;
      list.push_back({sources[s].region, cluster, rps / (served ? total[s] : sources[s].rps)});
    }
    return merged(std::move(list));
  }

private:
  /// Six digits of the least latency, with room below them for the moves along any path.
  void make_latencies_integer() {
    double least = infinity;
    for (const Source& source : sources) {
      for (const Option& option : source.options) {
        least = option.rank.ms > 0 ? std::min(least, option.rank.ms) : least;
      }
    }
    const double scale =
        least < infinity ? std::pow(10.0, 6 - std::floor(std::log10(std::max(least, 1e-100)))) : 1;
    for (Source& source : sources) {
      for (Option& option : source.options) {
        option.rank.ms =
            std::round(option.rank.ms * scale) * static_cast<double>(capacity.size() + 1);
      }
    }
  }

  /// A route is free of `charge` up to the share that it had before. `before` is sorted by region.
  void charge_for_moving(const std::vector<Share>& before, RouteRank charge) {
    for (Source& source : sources) {
      const auto [first, last] =
          std::equal_range(before.begin(), before.end(), Share{source.region, 0, 0},
                           [](const Share& a, const Share& b) { return a.region < b.region; });
      for (std::size_t k = source.options.size(); k-- > 0;) {
        const Option option = source.options[k];
        const auto had = std::find_if(
            first, last, [&](const Share& share) { return share.cluster == option.cluster; });
        if (had == last || had->fraction < 1) {
          source.options[k].rank = option.rank + charge;
        }
        if (had != last && had->fraction < 1) {
          source.options.push_back({option.cluster, option.rank, had->fraction * source.rps});
        }
      }
    }
  }

  // Sums of whole numbers are exact, so routings of equal cost tie, and latency decides. Only a
  // common step keeps every tie: rounding each price by itself can break one.
  void make_prices_integer() {
    std::vector<double> prices;
    double least = infinity;
    for (const Source& source : sources) {
      for (const Option& option : source.options) {
        prices.push_back(option.rank.money);
        least = option.rank.money > 0 ? std::min(least, option.rank.money) : least;
      }
    }
    const double step = common_step(prices);
    const double unit = step > 0 ? step : std::ldexp(least, -36);
    for (Source& source : sources) {
      for (Option& option : source.options) {
        option.rank.money = std::round(option.rank.money / unit);
      }
    }
  }
};

/// Solves one period once; a failure then reroutes only what it displaces.
class SplitRouter {
public:
  SplitRouter(const View& view, const Counts& counts, std::size_t period, bool failure,
              const std::vector<Share>* before = nullptr)
      : graph_(view, counts, period, failure, before) {
    flow_.reset(graph_.capacity);
    for (const RouteGraph::Source& source : graph_.sources) {
      flow_.add_source(source.rps);
      for (const RouteGraph::Option& option : source.options) {
        flow_.add_arc(option.cluster, option.rank, option.most_rps);
      }
    }
    flow_.solve();
  }

  /// Demand that does not fit gets no route.
  [[nodiscard]] std::vector<Share> shares(const std::vector<std::size_t>& down = {}) const {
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
  [[nodiscard]] std::vector<Share> read(const MinCostFlow<RouteRank>& flow) const {
    std::vector<RouteGraph::Load> loads;
    for (const auto& arc : flow.arcs()) {
      if (arc.flow > 0) {
        loads.push_back({arc.source, arc.sink, arc.flow});
      }
    }
    return graph_.shares(std::move(loads));
  }

  RouteGraph graph_;
  MinCostFlow<RouteRank> flow_;
};

} // namespace gwplace::detail
