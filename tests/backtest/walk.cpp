// Walking forward, on one cluster, where each window's plan is known without a solver.
#include <algorithm>
#include <cmath>
#include <random>

#include "backtest/common.hpp"

namespace backtest_tests {
namespace {

/// Hourly, with one rate for each day.
DemandTable days_at(const std::vector<double>& rates) {
  std::vector<double> rps;
  for (const double rate : rates) {
    rps.insert(rps.end(), 24, rate);
  }
  return boston(rps);
}

WalkForward<> walked(const Instance<>& instance, const DemandTable& trace,
                     const WalkOptions& options) {
  return walk_forward(instance, trace, MilpSolver<>{}, options);
}

TEST_CASE("Each window's plan is replayed on the next one", "[threads]") {
  std::mt19937 engine(1);
  std::vector<double> rps;
  while (rps.size() < 5 * 24 + 7) {
    rps.push_back(std::uniform_real_distribution(100.0, 900.0)(engine) +
                  6 * static_cast<double>(rps.size()));
  }
  const bool autoscale = GENERATE(false, true);
  // The instance's own margin gives way, and a margin adds no traffic to the bill.
  const auto instance = lone_site().with_autoscale(autoscale).with_demand_scale(7).with_route_costs(
      {{"boston", "east", 0.5}});
  const auto walk = walked(instance, boston(rps),
                           {.train = "1day", .margins = {1.3, 1, 9}, .threads = GENERATE(1, 2)});
  REQUIRE(walk.windows == 5);
  REQUIRE(walk.margins.size() == 3);
  CHECK(walk.margins[0].demand_scale == 1);
  for (std::size_t m = 0; m < 2; ++m) {
    const Margin<>& margin = walk.margins[m];
    const auto replicas = [&](std::size_t k) {
      const auto start = rps.begin() + static_cast<std::ptrdiff_t>(k / 24 * 24);
      return std::ceil(margin.demand_scale *
                       (autoscale ? rps[k] : *std::max_element(start, start + 24)) / 100);
    };
    double bill = 0;
    for (std::size_t k = 0; k < 120; ++k) {
      bill += (10 * replicas(k) + 0.5 * rps[k]) / 120;
    }
    CHECK(margin.bill == Approx(bill));
    const Backtest<>& replay = margin.replay.value();
    REQUIRE(replay.samples() == rps.size() - 24);
    double over = 0;
    for (std::size_t k = 0; k < replay.samples(); ++k) {
      CHECK(replay.utilisation[k] == Approx(rps[k + 24] / (100 * replicas(k))));
      over += rps[k + 24] > 100 * replicas(k) ? 1 : 0;
    }
    CHECK(replay.normal.over_headroom == Approx(over / 103));
  }
}

TEST_CASE("The least margin that keeps within the tolerated share is recommended") {
  const DemandTable trace = days_at({1000, 1000, 1000, 1000, 1400});
  WalkOptions options{.train = "24 samples", .margins = {1, 1.2, 1.5, 2}};
  const auto walk = walked(lone_site(), trace, options);
  CHECK(walk.recommended == 2U);
  CHECK_THAT(advice(walk, "$"), contains("$150.00 a month: $50.00, or 50.0%, more"));
  auto zoned = walk;
  zoned.margins[2].replay->after_zone_loss = {.peak_utilisation = 1.4};
  CHECK_THAT(advice(zoned), contains("or 140.0% with a zone down"));

  options.tolerated_share = 0.25;
  CHECK(walked(lone_site(), trace, options).recommended == 2U);
  options.tolerated_share = 0.26;
  CHECK(walked(lone_site(), trace, options).recommended == 0U);

  const auto none = walked(lone_site(), trace, {.train = "1day", .margins = {1, 1.2}});
  CHECK(!none.recommended);
  CHECK_THAT(advice(none), contains("25.0% of samples") && contains("Try larger margins"));
}

TEST_CASE("A margin that lacks a plan for some window says why, and is never recommended") {
  const auto walk =
      walked(lone_site(15), days_at({500, 1000, 1000}), {.train = "1day", .margins = {1, 2, 4}});
  CHECK(!walk.recommended);
  const Margin<>& partly = walk.margins[1];
  CHECK(partly.replay.value().normal.over_headroom == 0);
  CHECK(partly.replay.value().samples() == 24);
  CHECK(partly.windows_without_plan == 1);
  CHECK_THAT(partly.why_no_plan, contains("2026-03-03T00:00:00Z, none exists: region 'boston'"));
  CHECK(!walk.margins[2].replay);
  CHECK_THAT(advice(walk), contains("have no plan"));
}

TEST_CASE("Windows that are left out are named") {
  const DemandTable trace = days_at({100, 200, 300, 400, 500, 600, 700});
  const auto few = walked(lone_site(), trace, {.train = "1day", .margins = {1}, .max_windows = 2});
  CHECK(few.margins[0].bill == (30 + 60) / 2.0);
  CHECK(few.windows_left_out == 4);
  CHECK_THAT(said(few, "windows_left_out"), contains("2026-03-04T00:00:00Z and 2026-03-07T"));

  // The second day keeps three hours, and the fifth none.
  DemandTable gapped{{"boston"}, {}, {{}}};
  for (std::size_t k = 0; k < trace.periods.size(); ++k) {
    if ((k < 27 || k >= 48) && k / 24 != 4) {
      gapped.periods.push_back(trace.periods[k]);
      gapped.rps[0].push_back(trace.rps[0][k]);
    }
  }
  const auto walk = walked(lone_site(), gapped, {.train = "1day", .margins = {1}});
  CHECK(walk.margins[0].bill == Approx((10 + 30 + 60) / 3.0));
  CHECK_THAT(said(walk, "windows_left_out"), contains("2026-03-03T00:00:00Z and 2026-03-05T"));
}

TEST_CASE("Merged samples keep their peak, and a weekly window keeps its days apart") {
  constexpr std::size_t week = 336; // Of half hours.
  std::vector<double> rps(2 * week, 100);
  rps[101] = rps[101 + week] = 900;
  const bool autoscale = GENERATE(false, true);
  const auto walk = walked(lone_site().with_autoscale(autoscale), boston(rps, hour / 2),
                           {.margins = {1}, .max_periods = 14});
  CHECK(walk.margins[0].replay.value().normal.peak_utilisation == 1);
  CHECK(walk.margins[0].bill == Approx(autoscale ? (13 * 10 + 90) / 14.0 : 90));
}

/// Notes the replicas of each start, and stops the run after some solves.
struct Watcher {
  std::vector<int>& starts;
  StopSource& stop;
  std::size_t solves;

  [[nodiscard]] Result<> solve(const Instance<>& instance, const Plan<>& start = {}) const {
    starts.push_back(start.total_replicas());
    if (starts.size() == solves) {
      stop.request_stop();
    }
    return MilpSolver<>{}.solve(instance);
  }
};

TEST_CASE("Solves start from a neighbour, and a stopped window counts for no margin") {
  std::vector<int> starts;
  StopSource stop;
  const auto walk =
      walk_forward(lone_site(), days_at({100, 300, 500, 700}), Watcher{starts, stop, 5},
                   {.train = "1day", .margins = {1, 2}, .stop_token = stop.get_token()});
  CHECK(starts == std::vector{0, 1, 1, 3, 3});
  CHECK(walk.windows == 2);
  CHECK(walk.windows_stopped == 1);
  CHECK(walk.margins[0].replay.value().samples() == 48);
}

TEST_CASE("A walk that cannot be made is refused by name") {
  const auto refusal = [](const DemandTable& trace, const WalkOptions& options,
                          bool autoscale = false) {
    return message_of<InputError>(
        [&] { walked(lone_site().with_autoscale(autoscale), trace, options); });
  };
  const DemandTable trace = days_at({1, 1, 1});
  const DemandTable timeless{{"boston"}, {"a", "b"}, {{1, 1}}};
  CHECK_THAT(refusal(trace, {}), contains("window '7 days'") && contains("3 days"));
  CHECK_THAT(refusal(trace, {.train = "3days"}), contains("nothing to replay"));
  CHECK_THAT(refusal(trace, {.train = "7"}), contains("cannot be read"));
  CHECK_THAT(refusal(trace, {.train = "5min"}), contains("step of 1 hour"));
  CHECK_THAT(refusal(trace, {.train = "6h"}, true), contains("shorter than a day"));
  CHECK_THAT(refusal(trace, {.margins = {0}}), contains("demand_scale is 0"));
  CHECK_THAT(refusal(trace, {.margins = {}}), contains("no margin"));
  CHECK_THAT(refusal(timeless, {}), contains("168samples"));
  CHECK_THAT(refusal(timeless, {.train = "1 sample"}, true), contains("not all times"));
  CHECK(refusal(timeless, {.train = "1 sample"}).empty());
  CHECK_THAT(message_of<UnsupportedError>(
                 [&] { walked(lone_site().with_routing(Routing::free), trace, {}); }),
             contains("free routing"));
}

} // namespace
} // namespace backtest_tests
