// The running fleet with its own routes, and taking both from a plan.
#include "gwplace/analysis/current.hpp"

#include <map>

#include "analysis/common.hpp"
#include "analysis/three_sites.hpp"
#include "gwplace/analysis/migration.hpp"
#include "gwplace/testing/shrink.hpp"
#include "gwplace/testing/to_cpp.hpp"
#include "support/features.hpp"

namespace analysis_tests {
namespace {

using Weights = std::vector<CurrentRoute<>>;
using Overloads = std::map<std::string, double>;

/// The load of each cluster that is over its headroom, under `cluster` or `cluster-lost`.
Overloads overloads(const Result<>& result) {
  Overloads found;
  for (const auto& violation : result.violations) {
    REQUIRE(violation.kind == ViolationKind::capacity);
    found[violation.cluster.value() + (violation.failure ? "-" + *violation.failure : "")] =
        std::round(violation.actual);
  }
  return found;
}

TEST_CASE("today's weights are held in each period, though others would fit") {
  for (const Routing routing : {Routing::free, Routing::steady}) {
    const auto instance = three_sites(1, 1, 1).with_routing(routing).with_periods(
        {{"day", {{"x", 900}, {"y", 400}}}, {"night", {{"x", 100}, {"y", 100}}}});
    REQUIRE(route(instance, current_fleet(instance)).ok());
    const auto held =
        instance.with_current_routes({{"x", "a", 1}, {"y", "a", 0.5}, {"y", "b", 0.5}});
    const Result<> result = evaluate_current(held);
    CHECK(overloads(result) == Overloads{{"a", 900 + 200}});
    CHECK(result.violations.at(0).period == "day");
    CHECK(result.moved_share == 0);
    CHECK_FALSE(has_note(result.coded_notes, "backups_assumed"));
    CHECK(audit(held, support::solve_exact(held)).current.status == Status::violates);
  }
}

TEST_CASE("a lost share spreads over the region's other weights, or else goes to its nearest") {
  const Weights weights{{"x", "a", 0.5}, {"x", "b", 0.3}, {"x", "c", 0.2}, {"y", "c", 1}};
  for (const Routing routing : {Routing::free, Routing::steady}) {
    const auto instance = three_sites(1, 1, 1, 1400, 700)
                              .with_routing(routing)
                              .with_survival(Survive::cluster)
                              .with_current_routes(weights);
    const Result<> result = evaluate_current(instance);
    CHECK(overloads(result) == Overloads{{"c-a", 1400 * 2 / 5 + 700},
                                         {"c-b", 1400 * 2 / 7 + 700},
                                         {"b-c", 1400 * 3 / 8 + 700}});
    CHECK(has_note(result.coded_notes, "backups_assumed"));
    // With a, b is lost too, so all of x goes to c.
    const auto together =
        instance.with_survival(Survive::none).with_failure_domains({{"ab", {"a", "b"}}});
    CHECK(overloads(evaluate_current(together)) == Overloads{{"c-ab", 2100}});
  }
}

TEST_CASE("the plan that runs has real backups") {
  const auto instance =
      three_sites(1, 1, 1, 900, 900).with_survival(Survive::cluster).with_routing(Routing::steady);
  std::vector<Route<>> routes{{"x", "a", 1}, {"y", "b", 1}};
  routes[0].backups = routes[1].backups = std::vector<Backup<>>{{"c", 1}};
  const Plan<> plan = make_plan(instance, current_fleet(instance), routes);
  const auto today = with_current_plan(instance, plan).instance;
  CHECK(overloads(evaluate_current(today)).at("b-a") == 1800);
  const Result<> result = evaluate_current(today, plan);
  CHECK(result.ok());
  CHECK_FALSE(has_note(result.coded_notes, "backups_assumed"));
}

TEST_CASE("a region without current routes goes around the others, after a loss too") {
  for (const Routing routing : {Routing::free, Routing::steady}) {
    // y is nearest to b, where x leaves it 200.
    const auto instance =
        three_sites(1, 1, 1, 800, 500).with_routing(routing).with_current_routes({{"x", "b", 1}});
    const Result<> result = evaluate_current(instance);
    REQUIRE(result.ok());
    CHECK(result.plan->fraction("x", "b") == 1);
    CHECK(result.plan->fraction("y", "b") == Approx(0.4));
    CHECK(has_note(result.coded_notes, "routed_around"));
    const auto fragile = instance.with_survival(Survive::cluster);
    CHECK(evaluate_current(fragile).ok());
    CHECK_FALSE(evaluate_current(fragile.with_demand_scale(1.6)).ok());
  }
}

TEST_CASE("nearest routing takes no weights") {
  const auto instance =
      three_sites(1, 1, 1).with_routing(Routing::nearest).with_current_routes({{"x", "c", 1}});
  const Result<> result = evaluate_current(instance);
  REQUIRE(result.ok());
  CHECK(result.plan->fraction("x", "a") == 1);
}

TEST_CASE("a free plan gives the mean of its periods by demand, and an autoscaled one its peak") {
  const auto instance = three_sites(0, 0, 5).with_autoscale().with_periods(
      {{"day", {{"x", 1500}, {"y", 0}}}, {"night", {{"x", 500}, {"y", 0}}}});
  const Plan<> plan = make_plan(instance, {{"a", 2, {}, std::vector{2, 1}}, {"b", 1}},
                                {{"x", "a", 1, 0, "day"}, {"x", "b", 1, 0, "night"}});
  const auto [today, notes] = with_current_plan(instance, plan);
  CHECK((today.current_routes() == Weights{{"x", "a", 0.75}, {"x", "b", 0.25}}));
  CHECK((current_fleet(today) == Fleet<>{{"a", 2}, {"b", 1}}));
  CHECK(notes.empty());
  const auto later = with_current_plan(instance.with_periods({}), plan);
  CHECK((later.instance.current_routes() == Weights{{"x", "a", 0.5}, {"x", "b", 0.5}}));
  CHECK(has_note(later.notes, "earlier_periods_differ"));
}

TEST_CASE("a plan may name what has gone, and lack what is new") {
  const Plan<> plan({{"a", 2}, {"b", 1}, {"old", 4}},
                    {{"x", "a", 0.375}, {"x", "b", 0.125}, {"x", "old", 0.5}, {"w", "a", 1}}, {},
                    {});
  const auto [today, notes] = with_current_plan(three_sites(9, 9, 9), plan);
  CHECK((today.current_routes() == Weights{{"x", "a", 0.75}, {"x", "b", 0.25}}));
  CHECK((current_fleet(today) == Fleet<>{{"a", 2}, {"b", 1}}));
  REQUIRE(notes.size() == 3);
  CHECK_THAT(notes[0].text, support::contains("clusters of the earlier plan: old"));
  CHECK_THAT(notes[1].text, support::contains("regions of the earlier plan: w"));
  CHECK_THAT(notes[2].text, support::contains("1 region (y)"));
  CHECK(evaluate_current(today, plan).ok());
  CHECK_THROWS_AS(with_current_plan(today, Plan<>({{"old", 4}}, {}, {}, {})), InputError);
  CHECK_THROWS_AS(with_current_plan(today, Plan<>({{"a", 4}}, {{"x", "a", -1}}, {}, {})),
                  InputError);
}

// The plan itself shows that the regions which are left out have room.
TEST_CASE("any valid plan is valid as the one that runs, even with regions to route around it") {
  int tried = 0;
  for (std::uint64_t seed = 0; seed < 400; ++seed) {
    CAPTURE(seed);
    const Instance<> instance = testing::random_instance(seed, support::latest_features);
    std::optional<Plan<>> plan;
    try {
      plan = support::solve_exact(instance).plan;
    } catch (const UnsupportedError&) {
      continue;
    }
    if (!plan || plan->routes().empty()) {
      continue;
    }
    ++tried;
    const Result<> held = evaluate_current(instance, *plan);
    INFO(held);
    REQUIRE(held.ok());
    CHECK(held.plan->cost() == Approx(plan->cost()));
    CHECK(evaluate(with_current_plan(instance, *plan).instance, *plan).moved_share.value() < 1e-9);

    const auto without_first = [&](std::vector<Route<>> routes) {
      std::erase_if(routes,
                    [&](const auto& one) { return one.region == plan->routes()[0].region; });
      return routes;
    };
    std::vector<Failover<>> failovers = plan->failovers();
    for (Failover<>& failover : failovers) {
      failover.routes = without_first(failover.routes);
    }
    const Result<> around = evaluate_current(
        instance, Plan<>(plan->clusters(), without_first(plan->routes()), failovers, {}));
    INFO(around);
    REQUIRE(around.ok());
    CHECK(around.plan->cost() == Approx(plan->cost()));
  }
  CHECK(tried > 100);
}

TEST_CASE("current routes are shrunk, and printed as C++") {
  const auto instance =
      three_sites(1, 1, 1).with_current_routes({{"x", "a", 0.5}, {"x", "b", 0.5}, {"y", "c", 1}});
  const auto least = testing::shrink(instance, [](const Instance<>& one) {
    return one.find_region("x") && !one.clusters().empty();
  });
  CHECK(least.current_routes().empty());
  CHECK(least.clusters().size() == 1);
  CHECK_THAT(testing::to_cpp(instance),
             support::contains(R"(.with_current_routes({{"x", "a", 0.5},)"));
}

} // namespace
} // namespace analysis_tests
