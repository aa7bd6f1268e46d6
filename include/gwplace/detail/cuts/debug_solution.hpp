// Carries a known fleet through presolve, so that the self-check build can test cuts against it.
//
// Presolve keeps some optimum, not every one. So the fleet is moved as presolve's own proofs move
// it, and must then be valid and no dearer. That is the test of the caps and of dominance.
#pragma once

#include <cstddef>
#include <optional>
#include <vector>

#include "gwplace/detail/cuts/slow_traffic.hpp"
#include "gwplace/detail/cuts/traffic_cost.hpp"
#include "gwplace/detail/fleet/dominance.hpp"
#include "gwplace/detail/fleet/scenario_flows.hpp"
#include "gwplace/detail/util/self_check.hpp"

namespace gwplace::detail {

/// Prices a fleet with no warm state. Empty if it is not valid.
GWPLACE_LAZY std::optional<PricedFleet> priced_afresh(const Problem& problem, const Point& point) {
  if (!problem.obeys(point) || ScenarioFlows<>(problem).find_short(problem.capacities(point)) ||
      SlowTraffic<>(problem).misses(point)) {
    return std::nullopt;
  }
  PricedFleet fleet{point, std::vector<double>(problem.has_traffic() ? problem.periods() : 0),
                    problem.fleet_cost(point)};
  for (std::size_t p = 0; p < fleet.traffic.size(); ++p) {
    fleet.traffic[p] = TrafficCost<>(problem).of(point, p);
    fleet.cost += fleet.traffic[p] / static_cast<double>(fleet.traffic.size());
  }
  return fleet;
}

/// `whole` has been through `apply_dominance`, and `components` are what `split` made of it.
GWPLACE_LAZY void attach_debug_solution(const Problem& whole, Counts counts,
                                        List<Problem>& components) {
  Point point = whole.to_point(counts);
  const double before = whole.fleet_cost(point);
  move_to_better_sites(whole, point);
  for (std::size_t v = 0; v < point.size(); ++v) {
    point[v] = whole.variables[whole.variables[v].site].upper > 0 ? point[v] : 0;
  }
  check_that(priced_afresh(whole, point).has_value(),
             "the debug solution is not valid after presolve");
  check_at_most(whole.fleet_cost(point), before, before + whole.base_cost(),
                "dominance made the debug solution dearer");
  whole.write(point, counts);
  for (Problem& component : components) {
    component.debug_solution = priced_afresh(component, component.to_point(counts));
    check_that(component.debug_solution.has_value(),
               "the debug solution is not valid in a component");
  }
}

} // namespace gwplace::detail
