// Routes a period in which the latency target binds: least route cost, then least latency, among
// the routings that meet the target, or that come nearest if none does.
//
// Each of the two is a min-cost flow with a side row. The duals of the first say which routes and
// loads the cheapest routings may have, and the second keeps to those.
#pragma once

#include <algorithm>
#include <cstddef>
#include <numeric>
#include <utility>
#include <vector>

#include "gwplace/detail/flow/side_row.hpp"
#include "gwplace/detail/routing/split_router.hpp"

namespace gwplace::detail {

/// Whether a routing of normal operation meets the target, with no slack but for rounding.
GWPLACE_LAZY bool meets_target(const View& view, std::size_t period, const List<Share>& shares) {
  double slow = 0;
  for (const auto& [i, j, fraction] : shares) {
    slow += view.is_slow(i, j) ? fraction * view.demand[period][i] : 0;
  }
  return slow <= view.slow_allowance(period) + rounding_slack * view.total_demand(period);
}

GWPLACE_LAZY class TargetRouter {
public:
  TargetRouter(const View& view, const Counts& counts, std::size_t period)
      : graph_(view, counts, period, false), allowance_(view.slow_allowance(period)),
        total_(view.total_demand(period)) {
    for (const RouteGraph<>::Route& route : graph_.routes) {
      const std::size_t i = graph_.sources[route.source].region;
      money_.push_back(view.route_cost(i, route.cluster));
      ms_.push_back(route.rank.ms);
      slow_.push_back(view.is_slow(i, route.cluster) ? 1 : 0);
    }
  }

  /// Demand that does not fit gets no route.
  List<Share> shares() && {
    const Flow fastest = find_fastest();
    allowance_ = std::max(allowance_, fastest.counted);
    Flow best = solve_for_money(0);
    if (exceeds(best)) {
      best = cheapest_within(std::move(best), fastest);
    }
    best = shortened(best);
    return graph_.shares([&](std::size_t r) { return best.rps[r]; });
  }

private:
  struct Flow : FlowTotals {
    std::vector<double> rps; ///< By route.
  };

  /// A reduced cost or a dual below this share of the dearest route in use counts as 0.
  static constexpr double tie_share = 1e-11;

  [[nodiscard]] bool exceeds(const Flow& flow) const {
    return flow.counted > allowance_ + rounding_slack * total_;
  }

  /// Sets what the flow costs, and its slow traffic times `sign`.
  [[nodiscard]] Flow measured(Flow flow, const std::vector<double>& cost, double sign = 1) const {
    flow.cost = std::inner_product(cost.begin(), cost.end(), flow.rps.begin(), 0.0);
    flow.counted = sign * std::inner_product(slow_.begin(), slow_.end(), flow.rps.begin(), 0.0);
    return flow;
  }

  /// `rank_of` ranks a route by its position.
  template <class Rank> Flow solve(Rank rank_of) {
    for (std::size_t r = 0; r < graph_.routes.size(); ++r) {
      graph_.routes[r].rank = rank_of(r);
    }
    graph_.solve(flow_);
    Flow flow;
    flow.rps.reserve(graph_.routes.size());
    for (const auto& arc : flow_.arcs()) {
      flow.rps.push_back(arc.flow);
    }
    return flow;
  }

  Flow solve_for_money(double multiplier) {
    multiplier_ = multiplier;
    const auto price = [&](std::size_t r) { return RouteRank{money_[r] + multiplier * slow_[r]}; };
    return measured(solve(price), money_);
  }

  /// The least slow traffic. It takes `capacity_slack` only if that meets the target.
  Flow find_fastest() {
    const auto slowness = [&](std::size_t r) { return RouteRank{0, slow_[r]}; };
    Flow exact = measured(solve(slowness), money_);
    if (exact.counted > allowance_ + capacity_slack * total_) {
      const std::vector<double> capacity = graph_.capacity;
      for (double& rps : graph_.capacity) {
        rps *= 1 + capacity_slack;
      }
      Flow roomy = measured(solve(slowness), money_);
      if (roomy.counted <= allowance_ + 2 * capacity_slack * total_) {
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
    for (std::size_t r = 0; r < flow.rps.size(); ++r) {
      flow.rps[r] += share * (bracket.within.rps[r] - flow.rps[r]);
    }
    return measured(std::move(flow), money_);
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

  /// Closes the routes that the duals of the last flow rule out, and returns the clusters that they
  /// require to be full.
  std::vector<bool> keep_to_cheapest(const Flow& best) {
    List<RouteGraph<>::Route>& routes = graph_.routes;
    const auto charged = [&](std::size_t r) {
      return money_[r] + multiplier_ * slow_[r] + flow_.sink_dual(routes[r].cluster).money;
    };
    std::vector<double> least(graph_.sources.size(), infinity);
    double tie = 0;
    for (std::size_t r = 0; r < routes.size(); ++r) {
      least[routes[r].source] = std::min(least[routes[r].source], charged(r));
      tie = std::max(tie, best.rps[r] > 0 ? tie_share * charged(r) : 0);
    }
    std::vector<bool> full(graph_.capacity.size());
    for (std::size_t r = 0; r < routes.size(); ++r) {
      const bool cheapest = best.rps[r] > 0 || charged(r) <= least[routes[r].source] + tie;
      routes[r].most_rps = cheapest ? infinity : 0;
      full[routes[r].cluster] = flow_.sink_dual(routes[r].cluster).money > tie;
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
      const auto length = [&](std::size_t r) {
        return RouteRank{full[graph_.routes[r].cluster] ? 0.0 : 1.0,
                         ms_[r] + sign * multiplier * slow_[r]};
      };
      return measured(solve(length), ms_, sign);
    };
    Flow shortest = at(0);
    sign = multiplier_ > 0 && shortest.counted < best.counted ? -1 : 1;
    const double allowance = multiplier_ > 0 ? sign * best.counted : allowance_;
    if (sign * shortest.counted > allowance + rounding_slack * total_) {
      FlowBracket<Flow> bracket{measured(std::move(shortest), ms_, sign), measured(best, ms_, sign),
                                allowance};
      shortest = mix(bracket, at);
    }
    // Ties were judged with a tolerance, so the result is tested.
    shortest = measured(std::move(shortest), money_);
    const auto served = [](const Flow& flow) {
      return std::accumulate(flow.rps.begin(), flow.rps.end(), 0.0);
    };
    const bool as_good = shortest.cost <= best.cost * (1 + cost_tolerance) &&
                         shortest.counted <= allowance_ + capacity_slack * total_ &&
                         served(shortest) >= served(best) - rounding_slack * total_;
    return as_good ? shortest : best;
  }

  RouteGraph<> graph_;
  double allowance_;
  double total_;
  // By route, for one request a second.
  std::vector<double> money_;
  std::vector<double> ms_;
  std::vector<double> slow_; ///< 1 if it misses the target, and else 0.
  MinCostFlow<RouteRank> flow_;
  double multiplier_ = 0;
};

} // namespace gwplace::detail
