// Single source through the placers.
#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <stop_token>
#include <string>
#include <vector>

#include "gwplace/io/json.hpp"
#include "support/cases.hpp"
#include "support/catch.hpp"
#include "support/published.hpp"
#include "support/single_source.hpp"
#include "support/solvers.hpp"

namespace placers {

using namespace gwplace;
using testing::Builder;
using testing::Promise;

const std::vector<std::string> no_faults;

Instance<> load(const std::string& name) {
  const auto folder = support::source_dir() / "tests/placers/cases";
  return read_instance(folder / ("single-source-" + name + ".json")).instance;
}

// The optima are from HiGHS on the textbook model. A stall shows as many nodes: `floor` takes
// over 1,000 if the simplex starts again and again from a basis that it cannot invert.
TEST_CASE("Cases that are bin packing at heart are proved in few nodes") {
  struct Known {
    const char* name;
    double optimum;
    std::size_t most_nodes;
  };
  for (const Known& known :
       {Known{"cluster", 1827.65, 200}, Known{"floor", 13542.387032, 600},
        Known{"floor-2", 3295.565172, 2'000}, Known{"provider", 14159.272137, 2'000}}) {
    INFO(known.name);
    const Result<> result = support::solve_exact(load(known.name), {.time_limit = Seconds{300}});
    REQUIRE(result.status == Status::optimal);
    CHECK(result.plan->cost() == Approx(known.optimum).epsilon(2e-10));
    CHECK(result.statistics.nodes < known.most_nodes);
  }
}

TEST_CASE("Both exact backends agree with enumeration, and search has a plan if there is one") {
  for (std::uint64_t k = 0; k < support::cases(150); ++k) {
    const std::uint64_t seed = support::first_seed() + k;
    CAPTURE(seed);
    const Instance<> instance =
        single_source_tests::draw(seed, single_source_tests::free_features());
    const Result<> truth = testing::Oracle{}.solve(instance);
    for (const Backend backend : {Backend::automatic, Backend::cbc}) {
      const Result<> result = support::solve_exact(instance, {.backend = backend});
      REQUIRE(find_faults(instance, result, truth, Promise::exact) == no_faults);
    }
    for (const double effort : {0.0, 1.0}) {
      const Result<> result = support::solve_search(instance, {.effort = effort});
      REQUIRE(find_faults(instance, result, truth, Promise::complete) == no_faults);
    }
  }
}

TEST_CASE("Search finds a plan under split routing whenever no rule could stand in its way") {
  testing::Features features = single_source_tests::free_features();
  features.single_source = features.rules = features.quotas = false;
  features.cluster_counts = features.migration = false;
  const auto report = testing::check_conformance(support::SearchPlacer{},
                                                 {Promise::complete,
                                                  support::cases(200),
                                                  support::first_seed(),
                                                  {.features = features, .feature_chance = 0.3}});
  INFO(report.message());
  CHECK(report.ok());
}

TEST_CASE("CBC meets a latency target under split routing too") {
  const testing::RandomOptions instances{
      .features = {.periods = true, .route_costs = true, .latency_target = true},
      .feature_chance = 0.7};
  const auto report = testing::check_conformance(
      support::ExactPlacer{{.backend = Backend::cbc}},
      {Promise::exact, support::cases(60), support::first_seed(), instances});
  INFO(report.message());
  CHECK(report.ok());
}

TEST_CASE("Whole regions use up a target's allowance") {
  // 45% of requests may be slow. That is room for `minor` on the cheap cluster, but not for
  // `major`.
  const Instance<> instance =
      Builder{}
          .cluster("close", 0, 100, 100)
          .cluster("cheap", 0, 10, 100)
          .region("major", 600, 100, {10, 80})
          .region("minor", 400, 100, {10, 80})
          .build({.headroom = 1, .single_source = true, .target_ms = 50, .target_share = 0.55});
  for (const Result<>& result : {support::solve_exact(instance), support::solve_search(instance),
                                 support::solve_exact(instance, {.backend = Backend::cbc})}) {
    REQUIRE(result.status == Status::optimal);
    CHECK(result.plan->cost() == 640);
  }
  const auto priced = instance.with_route_costs(std::vector<std::vector<double>>{{1, 0}, {1, 0}});
  const Result<> routed = route(priced, {{"close", 10}, {"cheap", 10}});
  REQUIRE(routed.ok());
  CHECK(routed.plan->fraction("major", "close") == 1);
  CHECK(routed.plan->fraction("minor", "cheap") == 1);
}

TEST_CASE("Search repeats, and stops with a true bound when its work runs out") {
  const Instance<> instance = load("floor");
  const Result<> first = support::solve_search(instance, {.seed = 3, .effort = 0.05});
  REQUIRE(first.status == Status::feasible);
  CHECK(first.stop_reason == StopReason::work_limit);
  CHECK(first.lower_bound <= 13542.387033);
  CHECK(first.lower_bound > 12'000);
  const Result<> second = support::solve_search(instance, {.seed = 3, .effort = 0.05});
  CHECK(second.plan == first.plan);
  CHECK(second.lower_bound == first.lower_bound);
}

TEST_CASE("A proof that is cancelled on its way keeps the plan and the bound that it told of") {
  const Instance<> instance = load("floor-2");
  std::stop_source stop;
  Progress told;
  const auto watch = [&](const Progress& progress) {
    told = progress;
    if (progress.cost && *progress.cost < 3400) {
      stop.request_stop();
    }
  };
  const Result<> result =
      support::solve_exact(instance, {.stop_token = stop.get_token(), .on_progress = watch});
  REQUIRE(result.status == Status::feasible);
  CHECK(result.stop_reason == StopReason::cancelled);
  CHECK(result.plan->cost() == Approx(told.cost.value_or(0)));
  CHECK(result.lower_bound >= told.lower_bound);
  CHECK(result.lower_bound <= 3295.565173);
}

TEST_CASE("Holmberg's problems reach their published optima") {
  if (const auto data = support::data_dir()) {
    const std::vector<support::Published> problems = support::holmberg(*data);
    REQUIRE(problems.size() == 9);
    for (std::size_t k = 0; k < std::min<std::size_t>(support::cases(1), problems.size()); ++k) {
      INFO(problems[k].name());
      const Result<> result = support::solve_exact(problems[k].instance());
      REQUIRE(result.status == Status::optimal);
      CHECK(result.plan->cost() == Approx(problems[k].optimum.value_or(0)).epsilon(1e-9));
    }
  }
}

} // namespace placers
