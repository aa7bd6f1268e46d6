// Routes some regions around traffic that must stay where it is. Nothing here is public.
//
// The traffic that stays becomes a few regions of its own, each of which can use one cluster, and
// after that one's loss one backup. The usual routers then do the rest.
#pragma once

#include <algorithm>
#include <cstddef>
#include <map>
#include <memory>
#include <tuple>
#include <utility>
#include <vector>

#include "gwplace/detail/routing/fleet_routing.hpp"
#include "gwplace/model/steady.hpp"

namespace gwplace::detail {

GWPLACE_LAZY class PinnedLoad {
public:
  /// `loose` are the regions to route, in order.
  PinnedLoad(const View& view, const Solution& fleet, std::vector<std::size_t> loose)
      : view_(view), fleet_(fleet), loose_(std::move(loose)) {}

  /// With steady weights and backups. The outcome has no solution if the routing was stopped.
  Outcome around(const List<SteadyRoute>& held, const Deadline& deadline) {
    Loads loads;
    for (const SteadyRoute& route : held) {
      for (const auto& [backup, part] :
           route.backups.empty() ? List<Term>{{none, 1}} : route.backups) {
        std::vector<double>& rps = load_of(loads, route.region, route.cluster, backup);
        for (std::size_t p = 0; p < rps.size(); ++p) {
          rps[p] += route.fraction * part * view_.demand[p][route.region];
        }
      }
    }
    Outcome outcome = complete_routing(restated(loads), fleet_, deadline);
    if (outcome.solution && outcome.solution->steady) {
      List<SteadyRoute> routes = std::move(*outcome.solution->steady);
      keep_loose(routes);
      append(routes, held);
      sort_stably(routes, [](const auto& a, const auto& b) { return a.region < b.region; });
      outcome.solution = steady_solution(view_, fleet_, std::move(routes));
    }
    return outcome;
  }

  /// Freely. `held` has the routings of normal operation first, in the order of the periods.
  Outcome around(List<ScenarioRouting> held, const Deadline& deadline) {
    Loads loads;
    for (const ScenarioRouting& routing : held) {
      for (const Share& share : routing.shares) {
        load_of(loads, share.region, share.cluster, none);
      }
    }
    View one = restated(loads);
    const std::vector<std::vector<double>> demand = std::move(one.demand);
    one.periods.clear();
    List<List<Share>> normal;
    Outcome outcome;
    for (auto& [scenario, shares] : held) {
      Solution fleet = unrouted(view_, fleet_.counts_in(scenario.period));
      one.demand = {demand[scenario.period]};
      one.domains.clear();
      if (scenario.is_failure()) {
        one.domains.push_back(view_.domains[scenario.failure]);
        fleet.routings.push_back({{}, normal[scenario.period]});
      }
      const std::vector<bool> down = view_.down(scenario);
      for (const auto& [i, j, fraction] : shares) {
        one.demand[0][pins_.at({j, none, view_.is_slow(i, j)})] +=
            down[j] ? 0 : fraction * view_.demand[scenario.period][i];
      }
      outcome = complete_routing(one, std::move(fleet), deadline);
      if (!outcome.solution) {
        return outcome;
      }
      List<Share> found = std::move(outcome.solution->routings.back().shares);
      if (!scenario.is_failure()) {
        normal.push_back(found);
      }
      keep_loose(found);
      append(found, shares);
      shares = merged(std::move(found));
    }
    outcome.solution = fleet_;
    outcome.solution->routings = std::move(held);
    return outcome;
  }

private:
  /// A cluster, its backup or `none`, and whether the traffic misses `target_ms`.
  using Pin = std::tuple<std::size_t, std::size_t, bool>;
  using Loads = std::map<Pin, std::vector<double>>; ///< By period.

  std::vector<double>& load_of(Loads& loads, std::size_t i, std::size_t j,
                               std::size_t backup) const {
    return loads.try_emplace({j, backup, view_.is_slow(i, j)}, view_.demand.size()).first->second;
  }

  /// The loose regions, and then one for each pin.
  View restated(const Loads& loads) {
    View rest = view_;
    const std::size_t regions = loose_.size() + loads.size();
    const auto rows_of = [&](const PairTable& table) {
      auto rows = std::make_shared<PairTable>(regions, view_.clusters.size());
      for (std::size_t k = 0; k < loose_.size(); ++k) {
        for (std::size_t j = 0; j < view_.clusters.size(); ++j) {
          if (const auto value = table.get(loose_[k], j)) {
            rows->set(k, j, *value);
          }
        }
      }
      return rows;
    };
    const auto latency = rows_of(*view_.latency);
    rest.latency = rest.client_latency = latency;
    rest.route_costs = view_.route_costs ? rows_of(*view_.route_costs) : nullptr;
    rest.current_routes = nullptr;
    rest.settings.max_moved.reset();
    keep_rows(rest.regions);
    keep_rows(rest.limit_ms);
    keep_rows(rest.failover_limit_ms);
    for (std::vector<double>& row : rest.demand) {
      keep_rows(row);
    }
    for (const auto& [pin, rps] : loads) {
      const auto& [cluster, backup, slow] = pin;
      const std::size_t k = pins_[pin] = rest.regions.size();
      const double ms = slow ? view_.settings.target_ms.value_or(0) + 1 : 0;
      rest.regions.push_back({view_.clusters[cluster].id, 0, ms});
      rest.limit_ms.push_back(ms);
      rest.failover_limit_ms.push_back(ms + 1);
      if (backup != none) {
        latency->set(k, backup, ms + 1);
      }
      latency->set(k, cluster, ms);
      for (std::size_t p = 0; p < rps.size(); ++p) {
        rest.demand[p].push_back(rps[p]);
      }
    }
    return rest;
  }

  template <class Value> void keep_rows(std::vector<Value>& by_region) const {
    std::vector<Value> kept;
    kept.reserve(loose_.size());
    for (const std::size_t i : loose_) {
      kept.push_back(by_region[i]);
    }
    by_region = std::move(kept);
  }

  /// Drops the pins' routes, and gives the others their regions back.
  template <class Routes> void keep_loose(Routes& routes) const {
    erase_where(routes, [&](const auto& route) { return route.region >= loose_.size(); });
    for (auto& route : routes) {
      route.region = loose_[route.region];
    }
  }

  const View& view_;
  const Solution& fleet_;
  std::vector<std::size_t> loose_;
  std::map<Pin, std::size_t> pins_; ///< Each one's position among the regions.
};

} // namespace gwplace::detail
