// The best plan so far. It prices a plan itself, once it has dropped the replicas that are idle.
#pragma once

#include <algorithm>
#include <cstddef>
#include <functional>
#include <utility>
#include <vector>

#include "gwplace/detail/methods/single_source/routes.hpp"
#include "gwplace/detail/mip/incumbent.hpp"

namespace gwplace::detail::single {

struct RoutedFleet {
  Point fleet;
  std::vector<Sites> sites; ///< By scenario. Empty for a failure that does not matter.
};

GWPLACE_LAZY class PlanIncumbent : public Incumbent<RoutedFleet> {
public:
  PlanIncumbent(const Problem& problem, const RouteTable<>& table, std::function<void()> on_better)
      : Incumbent(!table.is_priced(0) ? cost_step(problem)
                  : table.step() > 0  ? cost_step(problem, table.step())
                                      : 0),
        problem_(problem), table_(table), on_better_(std::move(on_better)) {
    const View& view = table.view();
    offset_ = view.settings.change_cost * count_changes(view, Counts(view.sizes.size())) +
              table.floor_cost();
  }

  /// What a plan costs beside its variables and the routes of the table.
  [[nodiscard]] double offset() const { return offset_; }

  /// With the offset.
  [[nodiscard]] double fleet_cost(const Point& fleet) const {
    double total = offset_;
    for (std::size_t v = 0; v < fleet.size(); ++v) {
      total += problem_.variables[v].cost * fleet[v];
    }
    return total;
  }

  /// Takes a plan whose routes fit, less the replicas that they do not use, if it obeys the rules.
  /// Returns its cost then, which is infinite if it does not.
  double offer(RoutedFleet& plan) {
    trim(plan);
    if (!problem_.obeys(plan.fleet)) {
      return infinity;
    }
    const double cost = fleet_cost(plan.fleet) + route_cost(plan);
    if (Incumbent::offer(plan, cost)) {
      on_better_();
    }
    return cost;
  }

  /// By site, the raw capacity that a scenario's routes take.
  [[nodiscard]] std::vector<double> loads(std::size_t s, const Sites& sites) const {
    std::vector<double> load(problem_.sites.size());
    for (std::size_t i = 0; i < sites.size(); ++i) {
      load[sites[i]] += table_.rps(s, i);
    }
    for (double& rps : load) {
      rps /= table_.usable(s);
    }
    return load;
  }

private:
  [[nodiscard]] double route_cost(const RoutedFleet& plan) const {
    double total = 0;
    for (std::size_t p = 0; p < table_.periods() && table_.is_priced(p); ++p) {
      for (std::size_t i = 0; i < table_.items(p); ++i) {
        for (const RouteTable<>::Route& route : table_.routes(p, i)) {
          total += route.site == plan.sites[p][i] ? route.cost * table_.rps(p, i) : 0;
        }
      }
    }
    return total;
  }

  void trim(RoutedFleet& plan) const {
    std::vector<double> need(problem_.sites.size());
    for (std::size_t s = 0; s < plan.sites.size(); ++s) {
      const std::vector<double> load = loads(s, plan.sites[s]);
      for (std::size_t j = 0; j < need.size(); ++j) {
        need[j] = std::max(need[j], load[j]);
      }
    }
    Point& fleet = plan.fleet;
    const auto adopt = [&](const Point& smaller) {
      const bool valid = problem_.broken_rule(fleet) == nullptr;
      if (fleet_cost(smaller) < fleet_cost(fleet) &&
          (!valid || problem_.broken_rule(smaller) == nullptr)) {
        fleet = smaller;
      }
    };
    for (std::size_t j = 0; j < need.size(); ++j) {
      const Site& site = problem_.sites[j];
      if (fleet[j] == 1 && need[j] == 0 && problem_.variables[j].lower == 0) {
        Point closed = fleet;
        closed[j] = 0;
        for (std::size_t v = site.first; v < site.last; ++v) {
          closed[v] = 0;
        }
        adopt(closed);
      }
      for (std::size_t v = site.last; fleet[j] == 1 && v-- > site.first;) {
        const double unused = (problem_.capacity(fleet, j) - need[j]) / problem_.variables[v].rps;
        const auto above_floor = static_cast<double>(problem_.replicas(fleet, j) - site.least);
        if (const double spare = std::min<double>({unused, above_floor, 1.0 * fleet[v]});
            spare >= 1) {
          Point smaller = fleet;
          smaller[v] -= static_cast<int>(spare);
          adopt(smaller);
        }
      }
    }
  }

  const Problem& problem_;
  const RouteTable<>& table_;
  std::function<void()> on_better_;
  double offset_ = 0;
};

} // namespace gwplace::detail::single
