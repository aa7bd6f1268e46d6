// Routes a period in which the latency target binds: least route cost, then least latency, among
// the routings that meet the target, or that come nearest if none does.
//
// Each of the two is a min-cost flow with a side row. The duals of the first say which routes and
// loads the cheapest routings may have, and the second keeps to those.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <numeric>
#include <utility>
#include <vector>

#include "gwplace/detail/flow/side_row.hpp"
#include "gwplace/detail/routing/split_router.hpp"

namespace gwplace::detail {

/// Whether a routing of normal operation meets the target, with no slack but for rounding.
inline bool meets_target(const View& view, std::size_t period, const std::vector<Share>& shares) {
  double slow = 0;
  for (const auto& [i, j, fraction] : shares) {
    slow += view.is_slow(i, j) ? fraction * view.demand[period][i] : 0;
  }
  return slow <= view.slow_allowance(period) + rounding_slack * view.total_demand(period);
}

class TargetRouter {
public:
  TargetRouter(const View& view, const Counts& counts, std::size_t period)
      : graph_(view, counts, period, false), allowance_(view.slow_allowance(period)),
        total_(view.total_demand(period)) {
    for (std::size_t s = 0; s < graph_.sources.size(); ++s) {
      const std::size_t i = graph_.sources[s].region;
      for (const RouteGraph::Option& option : graph_.sources[s].options) {
        const std::size_t j = option.cluster;
        routes_.push_back(
            {s, j, view.route_cost(i, j), option.rank.ms, view.is_slow(i, j) ? 1.0 : 0.0});
      }
    }
  }

  /// Demand that does not fit gets no route.
  std::vector<Share> shares() && {
    const Flow fastest = find_fastest();
    allowance_ = std::max(allowance_, fastest.counted);
    Flow best = solve_for_money(0);
    if (exceeds(best)) {
      best = cheapest_within(std::move(best), fastest);
    }
    return graph_.shares(flow_of(shortened(best)));
  }

private:
  struct Route {
    std::size_t source;
    std::size_t cluster;
    double money;
    double ms;
    double slow;
    bool cheapest = true; ///< Whether some routing of least cost may use it.
  };

  struct Flow : FlowTotals {
    std::vector<double> rps; ///< By route.
  };

  /// A reduced cost or a dual below this share of the dearest route in use counts as 0.
  static constexpr double tie_share = 1e-11;

  [[nodiscard]] bool exceeds(const Flow& flow) const {
    return flow.counted > allowance_ + rounding_slack * total_;
  }

  [[nodiscard]] double total(const Flow& flow, double Route::*each) const {
    double sum = 0;
    for (std::size_t r = 0; r < routes_.size(); ++r) {
      sum += flow.rps[r] * (routes_[r].*each);
    }
    return sum;
  }

  /// Sets what the flow costs, and its slow traffic times `sign`.
  [[nodiscard]] Flow measured(Flow flow, double Route::*cost, double sign = 1) const {
    flow.cost = total(flow, cost);
    flow.counted = sign * total(flow, &Route::slow);
    return flow;
  }

  template <class Rank> Flow solve(Rank rank) {
    flow_.reset(graph_.capacity);
    for (std::size_t s = 0, r = 0; s < graph_.sources.size(); ++s) {
      flow_.add_source(graph_.sources[s].rps);
      for (; r < routes_.size() && routes_[r].source == s; ++r) {
        flow_.add_arc(routes_[r].cluster, rank(routes_[r]), routes_[r].cheapest ? infinity : 0);
      }
    }
    flow_.solve();
    Flow flow;
    flow.rps.reserve(routes_.size());
    for (const auto& arc : flow_.arcs()) {
      flow.rps.push_back(arc.flow);
    }
    return flow;
  }

  Flow solve_for_money(double multiplier) {
    multiplier_ = multiplier;
    return measured(solve([&](const Route& route) {
                      return RouteRank{route.money + multiplier * route.slow, 0};
                    }),
                    &Route::money);
  }

  /// The least slow traffic. It takes `capacity_slack` only if that meets the target.
  Flow find_fastest() {
    const auto least_slow = [&] {
      return measured(solve([](const Route& route) {
                        return RouteRank{0, route.slow};
                      }),
                      &Route::money);
    };
    Flow exact = least_slow();
    if (exact.counted > allowance_ + capacity_slack * total_) {
      const std::vector<double> capacity = graph_.capacity;
      for (double& rps : graph_.capacity) {
        rps *= 1 + capacity_slack;
      }
      if (Flow roomy = least_slow(); roomy.counted <= allowance_ + 2 * capacity_slack * total_) {
        return roomy;
      }
      graph_.capacity = capacity;
    }
    return exact;
  }

  template <class Solve> Flow mix(FlowBracket<Flow>& bracket, Solve solve_at) const {
    bracket.narrow(solve_at);
    // A flow that is over by rounding alone needs no mixing.
    const bool over = bracket.over.counted > bracket.allowance + rounding_slack * total_;
    const double share = over ? bracket.share_within() : 0;
    Flow flow = bracket.over;
    for (std::size_t r = 0; r < routes_.size(); ++r) {
      flow.rps[r] += share * (bracket.within.rps[r] - flow.rps[r]);
    }
    return measured(std::move(flow), &Route::money);
  }

  /// As with capacity, the slack is taken only where a sliver would otherwise cost money.
  Flow cheapest_within(Flow cheapest, const Flow& fastest) {
    const auto at = [&](double multiplier) { return solve_for_money(multiplier); };
    FlowBracket<Flow> bracket{cheapest, fastest, allowance_};
    Flow best = mix(bracket, at);
    const double slack = capacity_slack * total_;
    if (sliver_share * (bracket.over.counted - allowance_) > slack ||
        multiplier_ * slack <= routing_tolerance * best.cost) {
      return best;
    }
    allowance_ += slack;
    if (!exceeds(cheapest)) {
      return solve_for_money(0);
    }
    bracket = {std::move(cheapest), fastest, allowance_};
    return mix(bracket, at);
  }

  /// Marks the routes that the duals of the last flow allow, and returns the clusters that they
  /// require to be full.
  std::vector<bool> keep_to_cheapest(const Flow& best) {
    const auto charged = [&](const Route& route) {
      return route.money + multiplier_ * route.slow + flow_.sink_dual(route.cluster).money;
    };
    std::vector<double> least(graph_.sources.size(), infinity);
    double tie = 0;
    for (std::size_t r = 0; r < routes_.size(); ++r) {
      least[routes_[r].source] = std::min(least[routes_[r].source], charged(routes_[r]));
      tie = std::max(tie, best.rps[r] > 0 ? tie_share * charged(routes_[r]) : 0);
    }
    std::vector<bool> full(graph_.capacity.size());
    for (std::size_t r = 0; r < routes_.size(); ++r) {
      Route& route = routes_[r];
      route.cheapest = best.rps[r] > 0 || charged(route) <= least[route.source] + tie;
      full[route.cluster] = flow_.sink_dual(route.cluster).money > tie;
    }
    multiplier_ = multiplier_ > tie ? multiplier_ : 0;
    return full;
  }

  /// The least latency at the cost of `best`. Where the row has a multiplier, that takes all the
  /// allowance, so the row can bind from either side.
  Flow shortened(const Flow& best) {
    const std::vector<bool> full = keep_to_cheapest(best);
    double sign = 1;
    const auto at = [&](double multiplier) {
      return measured(solve([&](const Route& route) {
                        return RouteRank{full[route.cluster] ? 0.0 : 1.0,
                                         route.ms + sign * multiplier * route.slow};
                      }),
                      &Route::ms, sign);
    };
    Flow shortest = at(0);
    sign = multiplier_ > 0 && shortest.counted < best.counted ? -1 : 1;
    const double allowance = multiplier_ > 0 ? sign * best.counted : allowance_;
    if (sign * shortest.counted > allowance + rounding_slack * total_) {
      FlowBracket<Flow> bracket{measured(std::move(shortest), &Route::ms, sign),
                                measured(best, &Route::ms, sign), allowance};
      shortest = mix(bracket, at);
    }
    // Ties were judged with a tolerance, so the result is tested.
    shortest = measured(std::move(shortest), &Route::money);
    const auto served = [](const Flow& flow) {
      return std::accumulate(flow.rps.begin(), flow.rps.end(), 0.0);
    };
    const bool as_good = shortest.cost <= best.cost * (1 + cost_tolerance) &&
                         shortest.counted <= allowance_ + capacity_slack * total_ &&
                         served(shortest) >= served(best) - rounding_slack * total_;
    return as_good ? shortest : best;
  }

  [[nodiscard]] std::vector<RouteGraph::Load> flow_of(const Flow& flow) const {
    std::vector<RouteGraph::Load> loads;
    for (std::size_t r = 0; r < routes_.size(); ++r) {
      if (flow.rps[r] > 0) {
        loads.push_back({routes_[r].source, routes_[r].cluster, flow.rps[r]});
      }
    }
    return loads;
  }

  RouteGraph graph_;
  double allowance_;
  double total_;
  std::vector<Route> routes_; ///< By source.
  MinCostFlow<RouteRank> flow_;
  double multiplier_ = 0;
};

} // namespace gwplace::detail
