// A cut that removes a valid fleet can hide behind a good first plan, so cuts are tested directly.
#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <vector>

#include "gwplace/detail/fleet/components.hpp"
#include "gwplace/detail/fleet/formulate.hpp"
#include "gwplace/detail/methods/free/fleet_tree.hpp"
#include "gwplace/detail/util/random.hpp"
#include "gwplace/testing.hpp"
#include "support/cases.hpp"
#include "support/catch.hpp"

namespace cuts {

using namespace gwplace::detail;

/// Every fleet within the bounds that serves all scenarios and meets the target.
std::vector<Point> valid_fleets(const Problem& problem) {
  std::vector<Point> fleets;
  ScenarioFlows<> flows(problem);
  SlowTraffic<> slow(problem);
  Point point(problem.variables.size());
  for (std::size_t v = 0; v < point.size();) {
    for (std::size_t j = 0; j < problem.sites.size(); ++j) {
      point[j] = problem.replicas(point, j) > 0 ? 1 : 0;
    }
    if (!flows.find_short(problem.capacities(point)) && !slow.misses(point)) {
      fleets.push_back(point);
    }
    for (v = problem.sites.size(); v < point.size() && ++point[v] > problem.variables[v].upper;) {
      point[v++] = 0;
    }
  }
  return fleets;
}

std::vector<double> fractional_point(const Problem& problem, Random& random) {
  std::vector<double> point;
  for (const Variable& variable : problem.variables) {
    const double open = random.below(3) == 0 ? 0 : random.unit();
    point.push_back(variable.size == none ? open
                                          : point[variable.site] * variable.upper * random.unit());
  }
  return point;
}

/// Without the sites that cannot open; empty if some demand is then out of reach.
Problem draw_problem(std::uint64_t seed) {
  const gwplace::testing::RandomOptions options{.max_clusters = 4,
                                                .max_replicas = 4,
                                                .features = {.survival = true,
                                                             .failure_domains = true,
                                                             .periods = true,
                                                             .route_costs = true,
                                                             .replica_types = true},
                                                .feature_chance = 0.35,
                                                .near_ties = seed % 4 == 0};
  auto instance = gwplace::testing::random_instance(seed, options);
  if (seed % 3 == 0) {
    instance = instance.with_target(instance.latency().get(0, 0).value_or(40), 0.6);
  }
  Problem whole = formulate(view_of(instance));
  if (!whole.policy.empty() ||
      ScenarioFlows<>(whole).find_short(whole.capacities(whole.fullest()))) {
    return {};
  }
  add_traffic(view_of(instance), whole);
  return usable_part(whole);
}

TEST_CASE("No rounded Hall cut and no Benders cut rules out a valid fleet") {
  std::size_t tested = 0;
  for (std::uint64_t seed = 0; seed < std::max<std::uint64_t>(250, support::cases(0)); ++seed) {
    const Problem problem = draw_problem(seed);
    if (problem.sites.empty()) {
      continue;
    }
    const Deadline never;
    Random random(seed);
    HallSeparator<> separator(problem, never);
    separator.seed();
    TrafficCost<> traffic(problem);
    List<Row> rounded;
    List<Row> benders;
    for (int k = 0; k < 4; ++k) {
      const std::vector<double> point = fractional_point(problem, random);
      separator.cut(point, rounded);
      separator.probe(point, rounded);
      separator.scan(point, rounded);
      if (problem.has_traffic() && problem.periods() == 1) {
        benders.push_back(traffic.cut(point, 0, false));
      }
    }
    double worst = 0;
    for (const Point& fleet : valid_fleets(problem)) {
      for (const Row& row : rounded) {
        worst = std::max(worst, (row.least - row.activity(fleet)) / row.least);
      }
      const double cost = benders.empty() ? 0 : traffic.of(fleet);
      for (const Row& row : benders) {
        worst = std::max(worst, (row.least - row.activity(fleet) - cost) / (1 + row.least));
      }
    }
    tested += rounded.size() + benders.size();
    INFO("seed " << seed);
    REQUIRE(worst <= 1e-9);
  }
  CHECK(tested > 1000);
}

/// One region, whose sites lie in domains of `together` sites each.
Problem surviving_problem(std::size_t sites, std::size_t together, double rps, Random& random) {
  Problem problem;
  Bitset all(sites);
  for (std::size_t j = 0; j < sites; ++j) {
    all.set(j);
    problem.sites.push_back({j, 1, false, 0, sites + j, sites + j + 1});
    problem.variables.push_back({1, 0, 1, j});
    problem.domains.resize(j / together + 1, Bitset(sites));
    problem.domains.back().set(j);
  }
  for (std::size_t j = 0; j < sites; ++j) {
    const int most = sites > 6 ? 2 : 3 + static_cast<int>(random.below(3));
    problem.variables.push_back({1, 0, most, j, j, random.below(8) == 0 ? 2.0 : 1.0});
  }
  problem.networks.assign(2, {{all}, {{rps}}, 1});
  return problem;
}

TEST_CASE("No survival cut rules out a fleet that survives, and each cuts off its point") {
  std::size_t tested = 0;
  for (std::uint64_t seed = 0; seed < std::max<std::uint64_t>(24, support::cases(0)); ++seed) {
    Random random(seed);
    const Problem problem = surviving_problem(4 + seed % 4, seed % 4 == 1 ? 2 : 1,
                                              static_cast<double>(2 + random.below(7)), random);
    const HallSet set = hall_set(problem, problem.networks[1].eligible[0], Pairs::failover);
    SurvivalCuts<> separator(problem);
    List<Row> rows;
    double slack = -1;
    for (int k = 0; k < 20; ++k) {
      const std::vector<double> point = fractional_point(problem, random);
      const std::size_t before = rows.size();
      separator.separate(set, point, rows);
      if (rows.size() > before) {
        slack = std::max(slack, rows.back().activity(point) - rows.back().least);
      }
    }
    double worst = 0;
    for (const Point& fleet : valid_fleets(problem)) {
      for (const Row& row : rows) {
        worst = std::max(worst, row.least - row.activity(fleet));
      }
    }
    tested += rows.size();
    INFO("seed " << seed);
    REQUIRE(worst <= 0);
    REQUIRE(slack < 0);
  }
  CHECK(tested > 100);
}

TEST_CASE("The tree alone, best first or depth first, finds the cheapest of all valid fleets") {
  std::size_t nodes = 0;
  for (std::uint64_t seed = 0; seed < 200; ++seed) {
    const Problem problem = draw_problem(seed);
    if (problem.sites.empty()) {
      continue;
    }
    TrafficCost<> traffic(problem);
    double least = infinity;
    for (const Point& fleet : valid_fleets(problem)) {
      least = std::min(least, problem.fleet_cost(fleet) + traffic.of(fleet));
    }
    const Deadline never;
    SearchState<> state(problem, never, seed);
    state.relaxation.emplace(problem, state.budget);
    FleetTree<> tree(state, 0, {.most_open = seed % 2 == 0 ? 0U : 1000U});
    tree.add_root({}, 0);
    while (!tree.finished()) {
      tree.dive(0);
    }
    nodes += tree.nodes();
    INFO("seed " << seed);
    REQUIRE(state.incumbent.cost() == Approx(least).epsilon(1e-9));
  }
  CHECK(nodes > 300);
}

} // namespace cuts
