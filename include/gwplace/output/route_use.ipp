#pragma once

#include <algorithm>
#include <cstddef>
#include <map>
#include <string>
#include <utility>
#include <vector>

#include "gwplace/analysis/normal_operation.hpp"
#include "gwplace/output/detail/report/digest.hpp"
#include "gwplace/output/route_use.hpp"

namespace gwplace {
namespace detail {

GWPLACE_LAZY std::vector<RouteUse> list_routes(const Instance<>& instance, const Plan<>& plan) {
  const View& view = view_of(instance);
  const output::Digest<> digest(view, normal_operation(instance, plan));
  List<List<const SteadyRoute*>> steady(view.regions.size());
  for (std::size_t k = 0; digest.solution.steady && k < digest.solution.steady->size(); ++k) {
    const SteadyRoute& route = (*digest.solution.steady)[k];
    steady[route.region].push_back(&route);
  }
  std::vector<RouteUse> uses;
  for (std::size_t i = 0; i < view.regions.size(); ++i) {
    double peak_rps = 0;
    for (const std::vector<double>& period : view.demand) {
      peak_rps = std::max(peak_rps, period[i]);
    }
    for (const auto& [j, rps] : digest.regions[i].links) {
      RouteUse use{
          view.regions[i].id,          view.clusters[j].id,   peak_rps,
          rps / digest.regions[i].rps, view.latency_ms(i, j), view.latency->estimated(i, j)};
      if (const Leg* const leg = view.leg(i, j)) {
        use.backend = view.backends[leg->backend].id;
        use.backend_ms = leg->ms;
      }
      for (const SteadyRoute* route : steady[i]) {
        use.backups = route->cluster == j ? output::split_text(view, route->backups) : use.backups;
      }
      uses.push_back(std::move(use));
    }
  }
  return uses;
}

GWPLACE_LAZY std::vector<Taker> list_takers(const Loss<>& loss) {
  // A lost provider can send one region to one cluster from several of its own.
  std::vector<Move<>> moves;
  std::map<std::vector<std::string>, std::size_t> position;
  for (const Move<>& move : loss.moves) {
    const auto [at, is_new] =
        position.try_emplace({move.region, move.to, move.knock_on ? move.from : ""}, moves.size());
    if (is_new) {
      moves.push_back(move);
    } else {
      moves[at->second].share += move.share;
      moves[at->second].rps += move.rps;
    }
  }
  const auto heavier = [](const auto& a, const auto& b) { return a.rps > b.rps; };
  sort_stably(moves, heavier);

  std::vector<Taker> takers;
  for (const Move<>& move : moves) {
    const auto at =
        find_where(takers, [&](const Taker& taker) { return taker.cluster == move.to; });
    Taker& taker = at == takers.end() ? takers.emplace_back(Taker{move.to}) : *at;
    taker.rps += move.rps;
    std::string remark = move.share < 1 - 1e-6 ? words::percent(move.share, 0) : "";
    if (move.knock_on) {
      remark.append(remark.empty() ? "from " : " from ").append(move.from);
    }
    taker.regions.push_back(remark.empty() ? move.region : move.region + " (" + remark + ")");
  }
  sort_stably(takers, heavier);
  return takers;
}

} // namespace detail

GWPLACE_BEGIN_API(route_use)

GWPLACE_DEFINE std::vector<RouteUse> route_use(const Instance<>& instance, const Plan<>& plan) {
  return detail::list_routes(instance, plan);
}

GWPLACE_DEFINE std::vector<Taker> takers_of(const Loss<>& loss) {
  return detail::list_takers(loss);
}

GWPLACE_END_API(route_use);

} // namespace gwplace
