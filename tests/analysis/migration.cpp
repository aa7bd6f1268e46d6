#include "gwplace/analysis/migration.hpp"

#include "analysis/common.hpp"

namespace analysis_tests {
namespace {

/// The optimum is 2 in `kept` and 1 in `fresh`, for 350.
Instance<> running(int old, int kept, const Settings<>& settings = {}) {
  return Builder{}
      .cluster({.id = "old",
                .fixed_cost = 90,
                .replica_cost = 300,
                .replica_rps = 1000,
                .max_replicas = 9,
                .current_replicas = old})
      .cluster({.id = "kept",
                .fixed_cost = 20,
                .replica_cost = 100,
                .replica_rps = 1000,
                .max_replicas = 9,
                .current_replicas = kept})
      .cluster("fresh", 30, 100)
      .region("north", 800, Names{"old", "fresh"})
      .region("south", 1600, Names{"kept"})
      .build(settings);
}

TEST_CASE("a migration opens, then scales, then closes, and saves net of the cost of change") {
  const auto instance = running(1, 4, {.change_cost = 5});
  const auto found = migration(instance, *testing::Oracle{}.solve(instance).plan);
  CHECK(found.changes == std::vector<Change<>>{{ChangeKind::open, "fresh", 0, 1},
                                               {ChangeKind::scale, "kept", 4, 2},
                                               {ChangeKind::close, "old", 1, 0}});
  CHECK(found.current.plan->cost() == 810);
  CHECK(found.saving == 810 - 350 - 10);
}

TEST_CASE("a change of sizes alone is a change") {
  const auto instance = running(1, 2).with_replica_types({{"kept", "large", 150, 2000, 5}});
  const auto plan = route(instance, Fleet<>{{"old", 1}, {"kept", 1}, {"kept", 1, "large"}}).plan;
  CHECK(migration(instance, *plan).changes ==
        std::vector<Change<>>{{ChangeKind::scale, "kept", 2, 2}});
}

TEST_CASE("the audit says how far a sound fleet is from the optimum, and how surely") {
  const auto instance = running(1, 2);
  const auto proved = audit(instance, testing::Oracle{}.solve(instance));
  CHECK(proved.current.ok());
  CHECK(proved.excess->amount == 610 - 350);
  CHECK(proved.excess->proved);

  const auto unsure = audit(instance, Unsure{}.solve(instance)).excess.value();
  CHECK(unsure.least == 610 - 350);
  CHECK(unsure.most == 610 - 175);
  CHECK_FALSE(unsure.proved);
}

TEST_CASE("a fleet that demand has outgrown fails its audit, and gets the changes that mend it") {
  const auto instance = running(1, 1);
  const auto found = audit(instance, testing::Oracle{}.solve(instance));
  CHECK(found.current.status == Status::violates);
  CHECK(found.current.violations.at(0).region == "south");
  CHECK_FALSE(found.excess);
  CHECK(found.changes.size() == 3);
}

TEST_CASE("without current_replicas there is nothing to audit or migrate from") {
  CHECK_THROWS_AS(audit(near_and_far(), Result<>{}), InputError);
  CHECK_THROWS_AS(migration(near_and_far(), Plan<>{}), InputError);
}

} // namespace
} // namespace analysis_tests
