#include "gwplace/analysis/budget.hpp"

#include "analysis/common.hpp"

namespace analysis_tests {
namespace {

/// The oracle's least bill with the limits, or the target, at `part` of those at `point`.
double true_bill(const Instance<>& instance, Tighten what, const BudgetPoint<>& point,
                 double part) {
  Settings<> settings = instance.settings();
  settings.latency_price = 0;
  if (what == Tighten::target) {
    settings.target_ms = point.target_ms.value() * part;
  } else {
    settings.sla_scale *= point.scale * part;
  }
  return true_cost(instance.with_settings(settings)).value_or(1e300);
}

TEST_CASE("a budget buys a latency at which the oracle stays within it, and nothing tighter") {
  int bought = 0;
  int looser = 0;
  for (std::uint64_t seed = 0; seed < 160; ++seed) {
    CAPTURE(seed);
    const Instance<> instance = operated(seed);
    const auto least = true_cost(instance.with_latency_price(0));
    const double sum = least.value_or(1000) * std::vector{1.0, 1.4, 0.9, 3.0}[seed % 4];
    const Budget<> found = within_budget(instance, sum, testing::Oracle{});
    REQUIRE(found.result.ok() == (least && *least <= sum));
    if (found.result.ok()) {
      REQUIRE(monthly_bill(*found.result.plan) <= sum * (1 + 1e-9));
      REQUIRE(check(instance, *found.result.plan).ok());
      const Instance<> tightened = instance.with_settings(found.settings);
      REQUIRE(check(tightened, *found.result.plan).ok());
      const double optimum = true_cost(tightened).value();
      REQUIRE(found.result.lower_bound <= optimum * (1 + 1e-9));
      REQUIRE((found.result.status == Status::optimal || instance.settings().latency_price > 0));
      ++bought;
    } else {
      REQUIRE(found.result.status == Status::infeasible);
      REQUIRE(found.stated->bill.value_or(-1) == Approx(least.value_or(-1)));
      looser += found.looser ? 1 : 0;
    }
    if (const auto point = found.bought ? found.bought : found.looser) {
      REQUIRE(found.proved);
      REQUIRE(true_bill(instance, found.tightened, *point, 1) <= sum * (1 + 1e-9));
      if (found.tightened == Tighten::target ? point->target_ms > 0 : point->scale > 1e-6) {
        REQUIRE(true_bill(instance, found.tightened, *point, 1 - 1e-9) > sum);
      }
    } else if (found.loosest) {
      REQUIRE(true_bill(instance, found.tightened, *found.loosest, 1) > sum);
    }
  }
  CHECK(bought >= 40);
  CHECK(looser >= 1);
}

TEST_CASE("a budget that is too small gives the least bill, and loosens no limit") {
  const Budget<> enough = within_budget(near_and_far(), 560, support::ExactPlacer{});
  CHECK(enough.message == "A budget of 560.00 buys limits x 0.2, for a bill of 560.00 a month. "
                          "Proved: no sum buys anything tighter.");

  const Budget<> short_by_one = within_budget(near_and_far(), 559, support::ExactPlacer{});
  CHECK(short_by_one.result.status == Status::infeasible);
  CHECK_FALSE(short_by_one.result.plan);
  CHECK(short_by_one.settings == near_and_far().settings());
  CHECK(short_by_one.result.diagnosis->conflicts.at(0).message ==
        "a budget of 559.00 is too small: at the instance's own latency, the least bill is "
        "560.00 a month");
  CHECK(short_by_one.looser->scale == 1.6);

  const Budget<> hopeless = within_budget(near_and_far(), 309, support::ExactPlacer{});
  CHECK_FALSE(hopeless.looser);
  CHECK(hopeless.loosest->bill == 310);

  CHECK_THROWS_AS(within_budget(near_and_far(), -1, Unsure{}), InputError);
  CHECK_THROWS_AS(within_budget(near_and_far(), 1, Unsure{}, {Tighten::target}), InputError);
}

TEST_CASE("with a target, a budget tightens that, and the latency price is no part of the sum") {
  // `far` alone bills 310, with two thirds of the requests at 80 ms. Both bill 560.
  const Instance<> instance =
      near_and_far().with_sla_scale(2).with_target(90, 0.6).with_latency_price(100);
  const Budget<> lean = within_budget(instance, 400, testing::Oracle{});
  CHECK(lean.settings.target_ms == 80);
  CHECK(lean.settings.sla_scale == 2);
  CHECK(lean.bought->bill == Approx(310));
  CHECK(lean.result.plan->cost() == Approx(310 + 100 * (2 * 80 + 15) / 3.0));
  CHECK(lean.proved);
  CHECK(lean.result.status == Status::feasible); // A dearer bill would cost less in all.
  CHECK(lean.tighter->bill == 460);              // At 15 ms, one replica in `near` is enough.

  CHECK(within_budget(instance, 560, testing::Oracle{}).settings.target_ms == 10);
  const Budget<> limits = within_budget(instance, 400, testing::Oracle{}, {Tighten::limits});
  CHECK(limits.settings.target_ms == 90);
  CHECK(limits.settings.sla_scale == Approx(1.6));
}

TEST_CASE("a budget is not called tightest, or too small, without a proof") {
  const Instance<> loose = near_and_far().with_sla_scale(2);
  const Budget<> unsure = within_budget(loose, 400, Unsure{});
  CHECK(unsure.bought->scale == 0.8);
  CHECK_FALSE(unsure.proved);
  CHECK(unsure.result.status == Status::feasible);
  CHECK_THAT(unsure.message, contains("not proved"));
  CHECK(within_budget(near_and_far(), 300, Unsure{}).result.status == Status::no_plan);

  std::atomic<int> solves = 0;
  std::stop_source source;
  const Budget<> stopped =
      within_budget(loose, 600, Counting{&solves, &source, 1}, {.stop_token = source.get_token()});
  CHECK(solves == 1);
  CHECK(stopped.result.status == Status::feasible);
  CHECK(stopped.result.stop_reason == StopReason::cancelled);
  CHECK(stopped.result.plan->cost() == 310);
}

/// Ends each quick solve with no more than the side of the sum on which the optimum lies.
struct Terse : testing::Oracle<> {
  [[nodiscard]] Result<> solve_against(const Instance<>& instance, const Plan<>* /*start*/,
                                       double sum) const {
    Result<> result = solve(instance);
    if (result.ok()) {
      const bool dear = result.plan->cost() > sum;
      result.status = dear ? Status::no_plan : Status::feasible;
      result.stop_reason = StopReason::gap_limit;
      result.lower_bound = dear ? sum + 1 : 0;
      result.plan = dear ? std::nullopt : result.plan;
    }
    return result;
  }
};

TEST_CASE("solves that end once they know their side of the budget still prove the answer") {
  const Budget<> found = within_budget(near_and_far().with_sla_scale(2), 400, Terse{});
  CHECK(found.result.status == Status::optimal);
  CHECK(found.result.plan->cost() == 310);
  CHECK(found.tighter->lower_bound == 401);
  CHECK(within_budget(near_and_far(), 400, Terse{}).stated->bill == 560);
}

} // namespace
} // namespace analysis_tests
