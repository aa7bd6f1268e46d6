#include "gwplace/analysis/compare.hpp"

#include "analysis/common.hpp"
#include "gwplace/analysis/methods.hpp"
#include "gwplace/analysis/sweep.hpp"
#include "gwplace/greedy_placer.hpp"
#include "gwplace/io/csv.hpp"

namespace analysis_tests {
namespace {

Instance<> canonical() {
  return read_csv_instance(support::source_dir() / "examples/data/paper-canonical").instance;
}

struct Boastful {
  [[nodiscard]] Result<> solve(const Instance<>& instance) const {
    Result<> result;
    result.status = Status::optimal;
    result.plan = make_plan(instance, {{"far", 3}}, {{"home", "far", 1}, {"away", "far", 1}});
    return result;
  }
};

struct Warm {
  std::vector<double>* start_costs;

  [[nodiscard]] Result<> solve(const Instance<>& instance) const {
    return testing::Oracle{}.solve(instance);
  }
  [[nodiscard]] Result<> solve(const Instance<>& instance, const Plan<>& start) const {
    CHECK(check(instance, start).ok());
    start_costs->push_back(start.cost());
    return solve(instance);
  }
};

TEST_CASE("compare gives the paper's table of baselines", "[threads]") {
  const auto found = compare(canonical(), paper_methods(support::ExactPlacer{}), {.threads = 2});
  REQUIRE(found.rows.size() == 4);
  const double costs[] = {5684.80, 5697.20, 7501.52, 4277.20};
  const int clusters[] = {3, 3, 10, 1};
  for (std::size_t k = 0; k < 4; ++k) {
    CHECK(found.rows[k].result.plan->cost() == Approx(costs[k]).epsilon(1e-12));
    CHECK(found.rows[k].summary->clusters == clusters[k]);
    CHECK(*found.rows[k].extra_cost == Approx(costs[k] - costs[0]).margin(1e-9));
  }
  CHECK(found.rows[3].summary->late_regions == 3);
  CHECK(found.best == 0U);
  CHECK(found.proved);
}

TEST_CASE("a placer that refuses the instance is a row that says so") {
  const auto instance = near_and_far().with_pin("far", Pin::open);
  const auto found = compare(instance, {{"greedy", GreedyPlacer<>{}}, {"unsure", Unsure{}}});
  CHECK_THAT(found.rows[0].refusal.value(), contains("pin open"));
  CHECK_FALSE(found.rows[0].result.plan);
  CHECK(found.best == 1U);
  CHECK_FALSE(found.proved);
}

TEST_CASE("a plan that breaks a limit never wins a comparison, whatever its placer claims") {
  const auto found = compare(near_and_far(), {{"boast", Boastful{}}, {"true", testing::Oracle{}}});
  CHECK(found.rows[0].result.status == Status::violates);
  CHECK(found.rows[0].extra_cost == 310 - 560);
  CHECK(found.best == 1U);
  CHECK(found.rows[1].summary->mean_latency_ms == Approx((1600 * 10 + 800 * 15) / 2400.0));
  CHECK(found.rows[1].summary->max_latency_ms == 15);
}

TEST_CASE("sweep gives the paper's table of sensitivity, on any number of threads", "[threads]") {
  const double costs[] = {6545.60, 6480.48, 5684.80, 5595.20, 5562.96, 5458.00};
  const int clusters[] = {5, 4, 3, 2, 2, 2};
  for (const int threads : {1, 2, 16}) {
    const auto points = sweep(canonical(), support::ExactPlacer{}, {.threads = threads});
    REQUIRE(points.size() == 6);
    for (std::size_t k = 0; k < 6; ++k) {
      CHECK(points[k].result.status == Status::optimal);
      CHECK(points[k].result.plan->cost() == Approx(costs[k]).epsilon(1e-12));
      CHECK(points[k].summary->clusters == clusters[k]);
    }
  }
}

TEST_CASE("sweep keeps the order given, and starts each solve from a plan that fits it") {
  std::vector<double> starts;
  const auto points = sweep(near_and_far(), Warm{&starts}, {.scales = {2, 0.1, 3, 1}});
  CHECK(points[0].result.plan->cost() == 310);
  CHECK(points[1].result.status == Status::infeasible);
  CHECK(points[3].result.plan->cost() == 560);
  CHECK(starts == std::vector<double>{560, 310});
}

TEST_CASE("sweep multiplies the scale that the instance already has") {
  const auto points = sweep(near_and_far().with_sla_scale(2), testing::Oracle{}, {.scales = {1}});
  CHECK(points[0].result.plan->cost() == 310);
}

TEST_CASE("a scale that admits a pair without a route cost is refused, and the rest are solved") {
  const auto instance = near_and_far().with_route_costs({{"home", "near", 0}, {"away", "far", 0}});
  const auto points = sweep(instance, testing::Oracle{}, {.scales = {1, 2}});
  CHECK(points[0].result.ok());
  CHECK_THAT(points[1].refusal.value(), contains("no route cost"));
  CHECK(points[1].result.status == Status::no_plan);
}

TEST_CASE("a stopped sweep keeps what it has and marks the rest as cancelled") {
  std::atomic<int> solves = 0;
  std::stop_source source;
  std::size_t reported = 0;
  const auto points = sweep(near_and_far(), Counting{&solves, &source, 2},
                            {.stop_token = source.get_token(),
                             .on_step = [&](std::size_t done, std::size_t) { reported = done; }});
  CHECK(solves == 2);
  CHECK(reported == 2);
  CHECK(points[1].result.ok());
  CHECK(points[2].result.status == Status::no_plan);
  CHECK(points[2].result.stop_reason == StopReason::cancelled);
}

TEST_CASE("bad scales and thread counts are refused before any solve") {
  CHECK_THROWS_AS(sweep(near_and_far(), Unsure{}, {.scales = {1, -1}}), InputError);
  CHECK_THROWS_AS(sweep(near_and_far(), Unsure{}, {.threads = 0}), InputError);
  CHECK_THROWS_AS(compare(near_and_far(), {}, {.threads = 0}), InputError);
}

} // namespace
} // namespace analysis_tests
