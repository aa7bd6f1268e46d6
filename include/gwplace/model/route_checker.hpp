// The part of `check` for plans whose routes hold in every period: steady and nearest ones.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <string>
#include <utility>
#include <vector>

#include "gwplace/model/nearest.hpp"
#include "gwplace/model/translate.hpp"

namespace gwplace::detail {

GWPLACE_LAZY class FixedRouteChecker {
public:
  FixedRouteChecker(const View& view, const Solution& solution, double tolerance,
                    std::vector<IndexViolation>& found)
      : view_(view), solution_(solution), tolerance_(tolerance), found_(found) {}

  void run() {
    if (!solution_.steady) {
      if (any_of(solution_.routings,
                 [](const ScenarioRouting& routing) { return !routing.shares.empty(); })) {
        add(0, 1,
            view_.is_nearest()
                ? "the plan is routed freely, but nearest routing has one route a region, with a "
                  "backup"
                : "the plan is routed freely, but steady routing has one set of weights, with "
                  "backups");
      }
      return;
    }
    std::vector<std::vector<std::size_t>> domains_of(view_.clusters.size());
    for (std::size_t d = 0; d < view_.domains.size(); ++d) {
      for (const std::size_t j : view_.domains[d].clusters) {
        domains_of[j].push_back(d);
      }
    }
    for (const SteadyRoute& route : *solution_.steady) {
      if (route.fraction > 0 && view_.mean_demand(route.region) > 0) {
        check_backups(route, domains_of);
      }
    }
    if (view_.is_nearest()) {
      check_nearness(*solution_.steady, domains_of);
    }
    for (const ScenarioRouting& routing : solution_.routings) {
      if (routing.scenario.is_failure() && routing.scenario.period == 0) {
        check_follows_backups(*solution_.steady, routing);
      }
    }
  }

private:
  IndexViolation& add(double actual, double limit, std::string message) {
    found_.push_back({view_.is_nearest() ? ViolationKind::nearest : ViolationKind::steady,
                      std::move(message), actual, limit});
    return found_.back();
  }

  /// `rest` follows the region's name.
  IndexViolation& add(double actual, double limit, std::size_t region, const std::string& rest,
                      std::size_t cluster) {
    IndexViolation& violation =
        add(actual, limit, named("region", view_.regions[region].id) + rest);
    violation.region = region;
    violation.cluster = cluster;
    return violation;
  }

  [[nodiscard]] std::string cluster_name(std::size_t j) const {
    return named("cluster", view_.clusters[j].id);
  }

  void check_backups(const SteadyRoute& route,
                     const std::vector<std::vector<std::size_t>>& domains_of) {
    const auto fault = [&](double actual, double limit, const std::string& what) {
      add(actual, limit, route.region, " goes to " + cluster_name(route.cluster) + what,
          route.cluster);
    };
    const std::vector<std::size_t>& own = domains_of[route.cluster];
    double sum = 0;
    for (const auto& [j, fraction] : route.backups) {
      sum += fraction;
      if (is_nan(fraction) || fraction < 0) {
        fault(fraction, 0,
              ", with a fraction of " + number_text(fraction) + " for its backup, " +
                  cluster_name(j));
      } else if (fraction > 0 && std::find_first_of(own.begin(), own.end(), domains_of[j].begin(),
                                                    domains_of[j].end()) != own.end()) {
        fault(fraction, 0, ", which can fail together with its backup, " + cluster_name(j));
      }
    }
    if (!own.empty() && !(std::abs(sum - 1) <= tolerance_)) {
      fault(sum, 1,
            route.backups.empty() ? ", which can fail, and has no backup"
                                  : ", with backups that add up to " + number_text(sum));
    }
  }

  void check_nearness(const List<SteadyRoute>& routes,
                      const std::vector<std::vector<std::size_t>>& domains_of) {
    const NearestRouting<> nearest(view_, solution_.counts);
    const auto is_nearest = [&](std::size_t i, std::size_t j, const Scenario& scenario) {
      const std::vector<std::size_t> best = nearest.contenders(i, view_.down(scenario));
      if (best.empty() || best.front() == j) {
        return true; // Without a live cluster, the route breaks something else.
      }
      const double ms = view_.client_ms(i, j);
      const double least = view_.client_ms(i, best.front());
      add(ms, least, i,
          (scenario.is_failure() ? " falls back on " : " goes to ") + cluster_name(j) +
              ", but its nearest is " + cluster_name(best.front()) + " at " + number_text(least) +
              " ms" + (ms == least ? ", which takes the tie" : ""),
          j)
          .failure = view_.failure_name(scenario);
      return false;
    };
    for (const SteadyRoute& route : routes) {
      if (!(route.fraction > 0) || !is_nearest(route.region, route.cluster, {})) {
        continue;
      }
      for (const std::size_t d : domains_of[route.cluster]) {
        for (const auto& [j, fraction] : route.backups) {
          if (fraction > 0) {
            is_nearest(route.region, j, {0, d});
          }
        }
      }
    }
  }

  /// A failover that the plan lists must be the one that its backups bring about.
  void check_follows_backups(const List<SteadyRoute>& routes, const ScenarioRouting& routing) {
    const std::vector<bool> down = view_.down(routing.scenario);
    List<Share> difference = routing.shares;
    std::vector<bool> skipped(view_.regions.size());
    for (const SteadyRoute& route : routes) {
      if (!down[route.cluster]) {
        difference.push_back({route.region, route.cluster, -route.fraction});
        continue;
      }
      skipped[route.region] = skipped[route.region] || route.backups.empty(); // Reported already.
      for (const auto& [j, fraction] : route.backups) {
        difference.push_back({route.region, j, -route.fraction * fraction});
      }
    }
    for (const auto& [i, j, excess] : merged(std::move(difference))) {
      if (std::abs(excess) > 2 * tolerance_ && !skipped[i]) {
        skipped[i] = true;
        add(excess, 0, i,
            " sends " + cluster_name(j) + " a share that is " + number_text(std::abs(excess)) +
                (excess > 0 ? " above" : " below") + " what its backups give" +
                named(" after the loss of", view_.domains[routing.scenario.failure].name),
            j)
            .failure = view_.failure_name(routing.scenario);
      }
    }
  }

  const View& view_;
  const Solution& solution_;
  double tolerance_;
  std::vector<IndexViolation>& found_;
};

} // namespace gwplace::detail
