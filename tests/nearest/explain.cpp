// The diagnosis, and the analyses on which nearest routing bears.
#include "gwplace/analysis/failures.hpp"
#include "gwplace/analysis/fixes.hpp"
#include "gwplace/analysis/frontier.hpp"
#include "gwplace/analysis/routings.hpp"
#include "gwplace/analysis/why.hpp"
#include "gwplace/analysis/why_region.hpp"
#include "nearest/instances.hpp"

namespace nearest {

TEST_CASE("The diagnosis names the cluster that must draw more than its cap") {
  const auto capped = with_cap(with_cap(line(), "a", 2), "b", 2);
  REQUIRE(support::solve_exact(capped.with_routing(Routing::steady)).ok());
  const Result<> result = support::solve_search(capped);
  REQUIRE(result.status == Status::infeasible);
  const Conflict<>& conflict = result.diagnosis->conflicts.at(0);
  CHECK(conflict.kind == ConflictKind::nearest);
  CHECK(conflict.clusters == std::vector<std::string>{"a", "b"});
  CHECK(conflict.regions == std::vector<std::string>{"left"});
  CHECK(conflict.shortfall_rps == 100);
  CHECK_THAT(conflict.message,
             contains("cluster 'a' would draw 300 requests a second, but carries 200"));
  CHECK(conflict.fixes.at(0).message == "raise max_replicas of cluster 'a' from 2 to 3");
}

TEST_CASE("A margin that leaves no plan is lowered as little as will do") {
  const auto pinned = with_cap(line(), "b", 1).with_pin("b", Pin::open);
  const auto fixes = support::solve_exact(with_margin(pinned, 12)).diagnosis->conflicts.at(0).fixes;
  const auto margin = std::find_if(fixes.begin(), fixes.end(), [](const Fix<>& fix) {
    return fix.kind == FixKind::lower_nearest_margin;
  });
  REQUIRE(margin != fixes.end());
  CHECK(margin->value == 9.9);
}

TEST_CASE("Where only nearest routing is in the way, each fix gives a plan") {
  const auto plain = [](std::uint64_t seed) {
    const Instance<> instance = drawn(seed);
    Settings<> settings = instance.settings();
    settings.min_clusters = 0;
    settings.max_clusters = settings.max_changes = std::nullopt;
    settings.target_ms = settings.target_share = std::nullopt;
    settings.single_source = false;
    return instance.with_rules({}).with_quotas({}).with_settings(settings);
  };
  int fixes = 0;
  property::holds_on(600, plain, [&](const Instance<>& instance, std::uint64_t) -> std::string {
    const Result<> result = support::solve_exact(instance);
    if (result.ok() || !support::solve_exact(instance.with_routing(Routing::free)).ok()) {
      return "";
    }
    for (const Conflict<>& conflict : result.diagnosis->conflicts) {
      if (conflict.fixes.empty() || conflict.message.find("no plan exists") != std::string::npos) {
        return "there is no fix for: " + conflict.message;
      }
      for (const Fix<>& fix : conflict.fixes) {
        fixes += conflict.kind == ConflictKind::nearest ? 1 : 0;
        if (conflict.kind == ConflictKind::nearest &&
            !testing::Oracle{}.solve(apply(instance, fix)).ok()) {
          return "no plan comes of: " + fix.message;
        }
      }
    }
    return "";
  });
  CHECK((fixes > 0 || support::cases(600) < 600));
}

TEST_CASE("why says that a cluster would draw too much") {
  const auto capped = with_cap(line(), "a", 2);
  const MilpSolver<> solver;
  const auto never = why(capped, solver.solve(capped), "a", solver);
  CHECK(never.draws_too_much);
  CHECK_THAT(never.message, contains("It cannot be opened") && contains("would draw 300"));
  CHECK_FALSE(why(line(), solver.solve(line()), "c", solver).draws_too_much);

  // With c open too, b would not get `right`, and would fit.
  const auto tight = with_cap(with_margin(line(), 10), "b", 3).with_pin("a", Pin::open);
  Result<> best = route(tight.with_sla_scale(2), Fleet<>{{"a", 4}});
  const auto crowded = why(tight.with_sla_scale(2), best, "b", solver);
  CHECK(crowded.alternative.ok());
  CHECK_THAT(crowded.message, contains("Beside this plan's clusters it would draw 400"));
}

TEST_CASE("why_region prices a nearer cluster by opening it") {
  const MilpSolver<> solver;
  const auto answer = why_region(line(), solver.solve(line()), "right", solver);
  REQUIRE(answer.nearer.size() == 1);
  CHECK(answer.nearer[0].extra_cost->amount == 50);

  const auto stored = line().with_backends({{"db"}}, {{"a", "db", 30}, {"b", "db", 1}});
  const auto faster = why_region(stored, solver.solve(stored), "left", solver).nearer.at(0);
  CHECK(faster.obstacles == std::vector{Obstacle::not_nearest});
  CHECK(faster.extra_cost->amount == 140); // Only closing a sends it to b.
}

TEST_CASE("Each routing is priced beside the others") {
  const auto capped = with_cap(line(), "a", 2);
  const MilpSolver<> solver;
  const auto prices = compare_routings(capped, solver.solve(capped), solver);
  REQUIRE(prices.size() == 3);
  CHECK(prices[0].result.plan->cost() == 320);
  CHECK(prices[1].extra_cost->amount == 0);
  CHECK(prices[2].extra_cost->amount == 90);
  CHECK(prices[2].extra_cost->proved);

  const auto typed = line().with_routing(Routing::free).with_replica_types({{"a", "big", 1, 1, 1}});
  CHECK(compare_routings(typed, solver.solve(typed), solver)[2].refusal ==
        "nearest routing does not support replica types");
}

TEST_CASE("A fleet's top utilisation without weights is known under any routing") {
  const auto free = line().with_routing(Routing::free).with_survival(Survive::cluster);
  const auto found = nearest_utilisation(free, {{"a", 2}, {"b", 1}, {"c", 4}});
  CHECK(found.normal->cluster == "a");
  CHECK(found.normal->utilisation == 1.5);
  CHECK(found.after_loss->cluster == "b");
  CHECK(found.after_loss->utilisation == 3);
  CHECK(found.after_loss->failure == "a");
}

TEST_CASE("A failure that the plan was not made for sends regions to their nearest survivors") {
  const auto impacts = failure_impacts(line(), *route(line(), Fleet<>{{"a", 3}, {"b", 4}}).plan);
  REQUIRE(impacts.size() == 2);
  CHECK(impacts[0].survives);
  CHECK(impacts[1].stranded_regions == std::vector<std::string>{"right"});
}

TEST_CASE("Each step of the frontier is valid at its own scale, contenders included") {
  const auto make = [](std::uint64_t seed) { return drawn(seed, {.feature_chance = 0.2}); };
  property::holds_on(60, make, [](const Instance<>& instance, std::uint64_t) -> std::string {
    for (const auto& step :
         frontier(instance, MilpSolver<>{}, {.min_scale = 0.1, .max_scale = 2}).steps) {
      const auto scaled = instance.with_sla_scale(instance.settings().sla_scale * step.scale);
      if (!check(scaled, step.plan).ok()) {
        return "a step's plan is not valid";
      }
    }
    return "";
  });
}

} // namespace nearest
