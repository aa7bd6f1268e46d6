#include <cstddef>
#include <string>

#include "gwplace/catch2_matchers.hpp"
#include "support/catch.hpp"
#include "support/published.hpp"
#include "support/solvers.hpp"

using namespace gwplace;

TEST_CASE("The suite's proved optima are reached, and search's bound stays below them") {
  const auto data = support::data_dir();
  if (!data) {
    return;
  }
  int solved = 0;
  for (const auto& row : support::plain_rows(*data / "instances" / "reference.csv")) {
    if (row[1] == row[2]) {
      INFO(row[0]);
      const Instance<> instance = support::suite_instance(*data, row[0]);
      const auto result = support::solve_exact(instance);
      CHECK(result.status == Status::optimal);
      CHECK_THAT(result, testing::costs(std::stod(row[1])));
      CHECK(support::solve_search(instance).lower_bound <= std::stod(row[1]) + 1e-6);
      ++solved;
    }
  }
  CHECK(solved >= 29);
}

TEST_CASE("Threads reach the same optimum on a fleet of real size", "[threads]") {
  if (const auto data = support::data_dir()) {
    const Instance<> instance = support::suite_instance(*data, "world-200-mixed");
    CHECK_THAT(support::solve_exact(instance, {.threads = 3}), testing::costs(42960.44));
  }
}

TEST_CASE("Set covering, San Francisco and capacitated location reach their published answers") {
  const auto data = support::data_dir();
  if (!data) {
    return;
  }
  std::size_t solved = 0;
  for (const char* variant : {"weighted-set-cover", "lscp", "split", "single-source"}) {
    for (const support::Published& problem : support::published(*data, variant)) {
      INFO(problem.name() << " " << variant);
      const auto result = support::solve_exact(problem.instance());
      CHECK(result.status == (problem.optimum ? Status::optimal : Status::infeasible));
      if (problem.optimum) {
        CHECK_THAT(result, testing::costs(*problem.optimum, 0.01));
      }
      ++solved;
    }
  }
  CHECK(solved == 15 + 4 + 37 + 24);
}

TEST_CASE("Where regions are small, single source costs hardly more than split routing") {
  if (const auto data = support::data_dir()) {
    const Instance<> instance =
        support::suite_instance(*data, "world-5000").with_settings({.single_source = true});
    const auto result = support::solve_exact(instance, {.gap = 0.002});
    CHECK(result.ok());
    CHECK(result.plan->cost() <= 98881.67 / 0.998);
  }
}
