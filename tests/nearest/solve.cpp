#include <stop_token>

#include "gwplace/detail/fleet/zone_groups.hpp"
#include "gwplace/detail/methods/nearest/nearest_tree.hpp"
#include "gwplace/greedy_placer.hpp"
#include "gwplace/placers/fleet_state.hpp"
#include "nearest/instances.hpp"

namespace nearest {
namespace {

std::string joined(const std::vector<std::string>& faults) {
  return faults.empty() ? "" : faults.front();
}

/// One tree alone, with no annealing to hide a bound that is too high. Infinite without a plan.
double cost_by_tree(const Instance<>& instance, std::size_t most_paths) {
  const detail::Deadline deadline;
  detail::WorkBudget<> budget(deadline);
  const detail::View view = detail::in_zone_groups(detail::view_of(instance));
  const detail::NearestProblem<> problem(view);
  detail::NearestIncumbent<> best(problem, budget);
  detail::NearestTree<> tree(problem, best, most_paths, budget);
  while (!tree.finished()) {
    tree.step();
  }
  return best.cost();
}

/// The same by trying every set of open clusters.
double cost_by_sets(const Instance<>& instance) {
  const detail::Deadline deadline;
  detail::WorkBudget<> budget(deadline);
  const detail::View view = detail::in_zone_groups(detail::view_of(instance));
  const detail::NearestProblem<> problem(view);
  detail::NearestIncumbent<> best(problem, budget);
  const std::size_t m = instance.clusters().size();
  for (std::size_t set = 0; set < std::size_t{1} << m; ++set) {
    detail::Counts fleet(m);
    for (std::size_t j = 0; j < m; ++j) {
      fleet[j] = static_cast<int>(set >> j & 1U);
    }
    best.try_fleet(fleet);
  }
  return best.cost();
}

Instance<> of_ten_clusters(std::uint64_t seed) {
  const Instance<> instance =
      drawn(seed, {10, 12, 12, {}, 0.25}).with_sla_scale(seed % 2 == 0 ? 1 : 3);
  // Route costs are drawn for every pair that has a latency, so wider limits stay valid.
  return seed % 3 == 0 || !instance.failure_domains().empty()
             ? instance
             : instance.with_survival(Survive::cluster);
}

} // namespace

TEST_CASE("A margin and survival each have their price") {
  CHECK(support::solve_exact(line()).plan->cost() == 270); // 3 of a, and 1 of b
  CHECK(support::solve_exact(with_margin(line(), 10)).plan->cost() == 320);
  const Result<> surviving = support::solve_search(line().with_survival(Survive::cluster));
  CHECK(surviving.status == Status::optimal);
  CHECK(surviving.plan->cost() == 630); // b stands in for a or for c, and never for both.
  CHECK(surviving.plan->routes().front().backups == std::vector<Backup<>>{{"b", 1}});
}

TEST_CASE("Both placers have the oracle's status and cost") {
  std::uint64_t cases = 0;
  std::uint64_t infeasible = 0;
  std::uint64_t tied = 0;
  int too_large = 0;
  const auto make = [](std::uint64_t seed) {
    return drawn(seed, {.feature_chance = seed % 4 == 0 ? 0.5 : 0.3, .near_ties = seed % 10 == 1});
  };
  property::holds_on(2000, make, [&](const Instance<>& instance, std::uint64_t) {
    Result<> truth;
    try {
      truth = testing::Oracle{}.solve(instance);
    } catch (const UnsupportedError&) {
      return std::string(++too_large > 2 ? "too many cases are too large for the oracle" : "");
    }
    const auto& latency = instance.latency();
    ++cases;
    infeasible += truth.ok() ? 0U : 1U;
    tied += latency.cluster_count() > 1 && latency.get(0, 0) == latency.get(0, 1) ? 1U : 0U;
    return joined(testing::find_faults(instance, property::exact().solve(instance), truth,
                                       testing::Promise::exact)) +
           joined(testing::find_faults(instance, support::solve_search(instance), truth,
                                       testing::Promise::exact));
  });
  CHECK((cases < 2000 ||
         (infeasible > cases / 10 && infeasible < cases * 2 / 3 && tied > cases / 20)));
}

TEST_CASE("Each tree alone finds the optimum") {
  property::holds_on(150, of_ten_clusters, [](const Instance<>& instance, std::uint64_t) {
    const double least = cost_by_sets(instance);
    return property::same(cost_by_tree(instance, 0), least, "without paths") +
           property::same(cost_by_tree(instance, 40), least, "with a few paths") +
           property::same(cost_by_tree(instance, 9999), least, "with every path");
  });
}

TEST_CASE("The optimum scales with the prices, and not with the traffic") {
  for (std::uint64_t seed = 0; seed < 40; ++seed) {
    CAPTURE(seed);
    const double plain = property::cost_of(support::solve_exact(drawn(seed)));
    for (const double scale : {1e-6, 1e6}) {
      const auto scaled =
          drawn(seed, {.feature_chance = 0.3, .price_scale = scale, .traffic_scale = 1 / scale});
      CHECK(joined(
                testing::find_faults(scaled, support::solve_exact(scaled), testing::Promise::exact))
                .empty());
      CHECK(property::same(property::cost_of(support::solve_exact(scaled)) / scale, plain, "")
                .empty());
    }
  }
}

TEST_CASE("A valid start is never lost, and the running fleet stays in a tie") {
  std::stop_source stopped;
  stopped.request_stop();
  const MilpSolver<> hurried{{.stop_token = stopped.get_token()}};
  const Plan<> start = *route(line(), Fleet<>{{"a", 3}, {"c", 1}}).plan;
  const Result<> kept = hurried.solve(line(), start);
  REQUIRE(kept.ok());
  CHECK(kept.plan->cost() <= start.cost());

  Cluster<> paid = line().cluster("b");
  paid.current_replicas = paid.committed_replicas = 6;
  CHECK(support::solve_exact(line().with_cluster(paid)).plan->replicas("b") == 6);
}

TEST_CASE("What nearest routing does not take is refused by name") {
  using support::message_of;
  CHECK_THAT(message_of<InputError>([] { (void)with_margin(line(), -1); }),
             contains("nearest_margin_ms") && contains("-1"));
  const auto typed = line().with_replica_types({{"a", "large", 90, 200, 2}});
  const auto overlapping =
      line().with_survival(Survive::cluster).with_failure_domains({{"rack", {"a", "b"}}});
  for (const auto& [instance, name] :
       {std::pair(typed, "replica types"),
        std::pair(overlapping, "failure domains that overlap, as 'a' and 'rack'")}) {
    const Instance<>& refused = instance;
    const auto names_it = contains(std::string("nearest routing does not support ") + name);
    CHECK_THAT(message_of<UnsupportedError>([&] { support::solve_exact(refused); }), names_it);
    CHECK_THAT(message_of<UnsupportedError>([&] { support::solve_search(refused); }), names_it);
    CHECK_THAT(message_of<UnsupportedError>([&] { (void)FleetState(refused); }), names_it);
  }
  CHECK_THROWS_AS(route(overlapping, Fleet<>{}), UnsupportedError);
  CHECK(route(typed, Fleet<>{{"a", 2, "large"}, {"b", 1}}).ok());
  CHECK_THAT(
      message_of<UnsupportedError>([] { support::solve_exact(line(), {.backend = Backend::cbc}); }),
      contains("nearest routing"));
  CHECK_THAT(message_of<UnsupportedError>([] { (void)GreedyPlacer<>{}.solve(line()); }),
             contains("nearest routing"));
}

} // namespace nearest
