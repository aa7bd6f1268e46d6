// The oracle's own nearest routing: the definition, word for word, shared with no placer.
#pragma once

#include <algorithm>
#include <cstddef>
#include <optional>
#include <tuple>
#include <vector>

#include "gwplace/testing/oracle_routing.hpp"

namespace gwplace::detail {

/// One scenario. A cluster is open if it has capacity.
GWPLACE_LAZY class OracleNearestRouter {
public:
  OracleNearestRouter(const View& view, const Scenario& scenario)
      : view_(view), scenario_(scenario), down_(view.down(scenario)) {}

  /// `none` if no cluster is alive for the region.
  [[nodiscard]] std::size_t nearest(std::size_t i, const std::vector<double>& capacity) const {
    const auto order = [&](std::size_t j) {
      return std::tuple(view_.client_ms(i, j), -view_.route_cost(i, j), j);
    };
    std::size_t best = none;
    for (std::size_t j = 0; j < capacity.size(); ++j) {
      best = is_live(i, j, capacity) && (best == none || order(j) < order(best)) ? j : best;
    }
    return best;
  }

  /// Empty if a limit, a capacity or the target is broken.
  [[nodiscard]] std::optional<OracleRouter<>::Routed>
  route(const std::vector<double>& capacity) const {
    const bool failure = scenario_.is_failure();
    OracleRouter<>::Routed routed;
    std::vector<double> load(capacity.size());
    double slow_rps = 0;
    for (std::size_t i = 0; i < view_.regions.size(); ++i) {
      const double rps = view_.demand[scenario_.period][i];
      if (rps == 0) {
        continue;
      }
      const std::size_t k = nearest(i, capacity);
      if (k == none) {
        return std::nullopt;
      }
      for (std::size_t j = 0; j < capacity.size(); ++j) {
        if (is_live(i, j, capacity) &&
            view_.contends(view_.client_ms(i, j), view_.client_ms(i, k))) {
          load[j] += rps;
          if (!view_.eligible(i, j, failure) ||
              load[j] > view_.headroom(failure) * capacity[j] * (1 + oracle_slack)) {
            return std::nullopt;
          }
        }
      }
      routed.shares.push_back({i, k, 1});
      routed.cost += failure ? 0 : rps * view_.route_cost(i, k);
      slow_rps += !failure && view_.is_slow(i, k) ? rps : 0;
    }
    const double slack = oracle_slack * view_.total_demand(scenario_.period);
    if (slow_rps > view_.slow_allowance(scenario_.period) + slack) {
      return std::nullopt;
    }
    return routed;
  }

private:
  [[nodiscard]] bool is_live(std::size_t i, std::size_t j,
                             const std::vector<double>& capacity) const {
    return capacity[j] > 0 && !down_[j] && view_.client_ms(i, j) < infinity && view_.allowed(i, j);
  }

  const View& view_;
  Scenario scenario_;
  std::vector<bool> down_;
};

/// The routes of a valid fleet, with their backups.
GWPLACE_LAZY List<SteadyRoute> oracle_nearest_routes(const View& view,
                                                     const std::vector<double>& capacity) {
  List<SteadyRoute> routes;
  for (std::size_t i = 0; i < view.regions.size(); ++i) {
    if (view.mean_demand(i) == 0) {
      continue;
    }
    const std::size_t k = OracleNearestRouter<>(view, {}).nearest(i, capacity);
    routes.push_back({i, k, 1});
    for (std::size_t d = 0; d < view.domains.size(); ++d) {
      if (contains(view.domains[d].clusters, k)) {
        routes.back().backups = {{OracleNearestRouter<>(view, {0, d}).nearest(i, capacity), 1}};
      }
    }
  }
  return routes;
}

} // namespace gwplace::detail
