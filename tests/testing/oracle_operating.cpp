// The oracle on backends, latency targets, autoscaling and commitments: against answers worked out
// by hand, and against a brute force that knows nothing but `check`.
#include <algorithm>
#include <cstdint>
#include <limits>
#include <optional>
#include <vector>

#include "gwplace/catch2_matchers.hpp"
#include "gwplace/testing.hpp"
#include "support/cases.hpp"
#include "support/catch.hpp"

using namespace gwplace;
using namespace gwplace::testing;

namespace {

/// `edge` is nearer to the client, and `core` to the database.
Builder<> edge_and_core() {
  return Builder{}
      .cluster({"edge", 0, 10, 100, 20, "aws", "US"})
      .cluster({"core", 0, 30, 100, 20, "aws", "US"})
      .region("x", 1000, 100, {10, 40});
}

/// One cluster at 120 a replica, whose demand fills 4, 2 and 1 of them.
Instance<> tides(int committed, std::optional<double> reserved_cost) {
  Cluster<> site{"a", 0, 120, 100, 9};
  site.committed_replicas = committed;
  site.reserved_cost = reserved_cost;
  return Builder{}
      .cluster(site)
      .region("x", 0)
      .period("day", {400})
      .period("dusk", {200})
      .period("night", {0})
      .build({.headroom = 1, .autoscale = true});
}

/// The least cost that `check` passes, over every count in every period, every number of
/// reservations and every whole assignment.
double brute_force_by_period(const Instance<>& instance) {
  const std::size_t periods = instance.periods().size();
  const std::size_t m = instance.clusters().size();
  const std::size_t n = instance.regions().size();
  std::vector<int> most;
  for (const auto& cluster : instance.clusters()) {
    most.insert(most.end(), periods, cluster.max_replicas);
    most.push_back(cluster.reserved_cost ? cluster.max_replicas : 0);
  }
  most.insert(most.end(), periods * n, static_cast<int>(m) - 1);
  double best = std::numeric_limits<double>::infinity();
  std::vector<int> digits(most.size());
  for (std::size_t carry = 0; carry < digits.size();) {
    Fleet<> fleet;
    auto digit = digits.begin();
    for (const auto& cluster : instance.clusters()) {
      const std::vector<int> counts(digit, digit + static_cast<std::ptrdiff_t>(periods));
      digit += static_cast<std::ptrdiff_t>(periods);
      const int reserved = *digit++;
      if (const int peak = *std::max_element(counts.begin(), counts.end()); peak > 0) {
        fleet.push_back({cluster.id, peak, {}, counts, reserved});
      }
    }
    std::vector<Route<>> routes;
    for (const auto& period : instance.periods()) {
      for (const auto& region : instance.regions()) {
        const auto& cluster = instance.clusters()[static_cast<std::size_t>(*digit++)];
        routes.push_back({region.id, cluster.id, 1, 0, period.name});
      }
    }
    if (const auto plan = make_plan(instance, fleet, routes);
        plan.cost() < best && check(instance, plan).ok()) {
      best = plan.cost();
    }
    for (carry = 0; carry < digits.size() && ++digits[carry] > most[carry]; ++carry) {
      digits[carry] = 0;
    }
  }
  return best;
}

} // namespace

TEST_CASE("The oracle holds limits against round trips and the leg to a backend") {
  const auto backed = edge_and_core().backend("db", {91, 1}).build({.headroom = 1});
  CHECK_THAT(Oracle{}.solve(backed), costs(300) && serves("x", {"core"}) && forwards("x", "db"));
  CHECK(Oracle{}.solve(backed.with_client_round_trips(3)).status == Status::infeasible);

  // The nearer backend is abroad.
  const auto two = edge_and_core()
                       .backend({"abroad", "gcp", "DE"}, {5, 5})
                       .backend({"home", "gcp", "US"}, {95, 60})
                       .build({.headroom = 1});
  CHECK_THAT(Oracle{}.solve(two), costs(100) && forwards("x", "abroad"));
  const Region<> resident{.id = "x", .rps = 1000, .sla_ms = 100, .allowed = {{"US"}}};
  CHECK_THAT(Oracle{}.solve(two.with_region(resident)), costs(300) && forwards("x", "home"));

  // 1,000 requests a second of 1 kB are 2,628 GB a month.
  const auto billed =
      backed.with_region({.id = "x", .rps = 1000, .sla_ms = 100, .response_kb = 1})
          .with_backends({{"db"}}, {{"edge", "db", 5, 0.1}, {"core", "db", 5, 0.01}});
  CHECK_THAT(Oracle{}.solve(billed), costs(326.28) && serves("x", {"core"}));
}

TEST_CASE("The oracle buys just enough fast capacity for a target, and weighs a latency price") {
  const Builder<> sites =
      Builder{}.cluster("cheap", 0, 10, 100, 20).cluster("fast", 0, 30, 100, 20);
  const auto one = Builder(sites).region("x", 1000, 100, {60, 20}).build({.headroom = 1});
  CHECK_THAT(Oracle{}.solve(one.with_target(20, 0.7)), costs(240) && meets_target(one, 20, 0.7));
  CHECK_THAT(Oracle{}.solve(one.with_target(20, 0.71)), runs("fast", 8));
  CHECK(Oracle{}.solve(one.with_target(19, 0.01)).status == Status::infeasible);
  CHECK_THAT(Oracle{}.solve(one.with_target(20, 0.7).with_demand_scale(2)), costs(480));
  // The fast cluster costs 200 more, and saves 40 ms.
  CHECK_THAT(Oracle{}.solve(one.with_latency_price(4.9)), costs(394) && serves("x", {"cheap"}));
  CHECK_THAT(Oracle{}.solve(one.with_latency_price(5.1)), costs(402) && serves("x", {"fast"}));

  Settings<> settings = one.with_target(20, 0.7).settings();
  settings.single_source = true;
  CHECK_THAT(Oracle{}.solve(one.with_settings(settings)), costs(300));
  // A failure is held to the limit alone.
  CHECK_THAT(Oracle{}.solve(one.with_target(20, 0.7).with_failure_domains({{"rack", {"fast"}}})),
             costs(310));

  // By day `y` is half of all requests, and always fast. Steady weights must suit the night too.
  const auto shifts = Builder(sites)
                          .region("x", 0, 100, {60, 20})
                          .region("y", 0, 100, {20, {}})
                          .period("day", {1000, 1000})
                          .period("night", {200, 0})
                          .build({.headroom = 1, .target_ms = 20, .target_share = 0.5});
  CHECK_THAT(Oracle{}.solve(shifts), costs(220) && runs("fast", 1));
  CHECK_THAT(Oracle{}.solve(shifts.with_routing(Routing::steady)), costs(300) && runs("fast", 5));
}

TEST_CASE("The oracle scales by period, and reserves the replicas that run long enough") {
  const auto plain = Oracle{}.solve(tides(0, {}));
  CHECK_THAT(plain, costs(280) && runs("a", 4) && runs_by_period("a", {4, 2, 1}));
  CHECK(plain.without_autoscaling.value().cost == 480);
  CHECK_THAT(Oracle{}.solve(tides(2, {})), costs(80));
  CHECK_THAT(Oracle{}.solve(tides(0, 100)), costs(260) && reserves("a", 1));
  CHECK_THAT(Oracle{}.solve(tides(0, 60)), costs(200) && reserves("a", 2));
  CHECK_THAT(Oracle{}.solve(tides(1, 30)), costs(90) && reserves("a", 3));
  CHECK_THAT(Oracle{}.solve(tides(0, 130)), costs(280) && reserves("a", 0));
  CHECK_THAT(Oracle{}.solve(tides(1, 60).with_autoscale(false)), costs(180) && reserves("a", 3));
  CHECK_THAT(Oracle{}.solve(tides(0, {}).with_rule({"floor", {{"*"}}, "replicas", 3})),
             runs_by_period("a", {4, 3, 3}));
}

TEST_CASE("Under autoscale a rule holds in each period, and not for the peaks together") {
  const auto instance = Builder{}
                            .cluster("east", 0, 10, 100)
                            .cluster("west", 0, 10, 100)
                            .region("x", 0, {"east"})
                            .region("y", 0, {"west"})
                            .period("morning", {300, 0})
                            .period("evening", {0, 300})
                            .at_most("quota", 4, "replicas")
                            .build({.headroom = 1, .autoscale = true});
  const auto best = Oracle{}.solve(instance);
  CHECK_THAT(best, costs(40) && runs_by_period("east", {3, 1}));
  CHECK_FALSE(best.without_autoscaling);

  auto boastful = best;
  boastful.without_autoscaling = {60, 60};
  CHECK_THAT(find_faults(instance, boastful).at(0), support::contains("no fleet of fixed size"));
}

TEST_CASE("A wrong cost or bound without autoscaling is a fault") {
  const auto instance = tides(0, {});
  auto result = Oracle{}.solve(instance);
  CHECK_THAT(result, conforms_on(instance, Promise::exact));
  result.without_autoscaling = {600, 280};
  CHECK_THAT(result, conforms_on(instance, Promise::exact));
  result.without_autoscaling = {400, 0};
  CHECK(find_faults(instance, result).at(0) ==
        "the cost without autoscaling is 400, but no fleet of fixed size costs less than 480");
  result.without_autoscaling = {600, 500};
  CHECK(find_faults(instance, result).at(0) ==
        "the lower bound without autoscaling is 500, but a fleet of fixed size costs 480");
}

TEST_CASE("The oracle agrees with a brute force over counts by period and reservations") {
  Features features{.periods = true, .min_replicas = true, .migration = true, .rules = true};
  features.latency_target = features.latency_price = features.backends = true;
  features.committed_replicas = features.reserved_cost = features.autoscale = true;
  for (std::uint64_t seed = 0, done = 0; done < support::cases(12); ++seed) {
    const auto drawn = random_instance(seed, {2, 1, 2, features, 0.5});
    if (!drawn.settings().autoscale || drawn.periods().size() != 2) {
      continue;
    }
    ++done;
    auto settings = drawn.settings();
    settings.single_source = true;
    const auto instance = drawn.with_settings(settings);
    INFO(to_cpp(instance));
    const auto best = Oracle{}.solve(instance).plan;
    CHECK((best ? best->cost() : std::numeric_limits<double>::infinity()) ==
          Approx(brute_force_by_period(instance)).epsilon(1e-12));
  }
}
