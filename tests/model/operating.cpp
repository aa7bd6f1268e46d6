// Backends, the latency target, autoscaling and commitments, on plans priced by hand.
#include "gwplace/instance.hpp"
#include "support/catch.hpp"

namespace operating_tests {

using namespace gwplace;

/// A replica carries 800. Boston needs 3 by day and 1 by night.
Instance<> day_and_night() {
  return Instance<>{{{"east", 70, 100, 1000, 9}, {"west", 50, 100, 1000, 9}},
                    {{"boston", 0, 200}},
                    {{"boston", "east", 10.0}, {"boston", "west", 60.0}}}
      .with_periods({{"day", {{"boston", 2400}}}, {"night", {{"boston", 800}}}});
}

const std::vector<Route<>> all_east{{"boston", "east", 1, 0, "day"},
                                    {"boston", "east", 1, 0, "night"}};

std::vector<ViolationKind> kinds(const Instance<>& instance, const Fleet<>& fleet) {
  std::vector<ViolationKind> found;
  for (const Violation<>& violation :
       check(instance, make_plan(instance, fleet, all_east)).violations) {
    found.push_back(violation.kind);
  }
  return found;
}

TEST_CASE("A route's latency is its round trips and the leg to the nearest backend") {
  const Instance<> instance = day_and_night().with_client_round_trips(3).with_backends(
      {{"near"}, {"far"}}, {{"east", "far", 40}, {"east", "near", 5}});
  CHECK(instance.route_ms("boston", "east") == 35);
  CHECK(instance.backend("boston", "east") == "near");
  CHECK_FALSE(instance.eligible("boston", "west"));
}

TEST_CASE("A target is held in each period, and latency is priced by its mean") {
  CHECK(kinds(day_and_night().with_target(10, 1), {{"east", 3}}).empty());
  CHECK(kinds(day_and_night().with_target(9, 0.5), {{"east", 3}}) ==
        std::vector(2, ViolationKind::target));
  const Plan<> plan = make_plan(day_and_night().with_latency_price(2), {{"east", 3}}, all_east);
  CHECK(plan.cost_breakdown().latency == Approx(20));
}

TEST_CASE("Autoscaled replicas are paid by the period, after commitments and reservations") {
  const Fleet<> fleet{{.cluster = "east", .count = 3, .by_period = std::vector{3, 1}}};
  CHECK(kinds(day_and_night(), fleet) == std::vector{ViolationKind::autoscale});

  const Instance<> scaled = day_and_night().with_autoscale();
  CHECK(make_plan(scaled, fleet, all_east).cost() == 70 + 200);
  Cluster<> east = scaled.cluster("east");
  east.reserved_cost = 60; // Pays for the replica that always runs, but not for half a month.
  CHECK(make_plan(scaled.with_cluster(east), fleet, all_east).cost() == 70 + 60 + 100);
  east.committed_replicas = 2;
  CHECK(make_plan(scaled.with_cluster(east), fleet, all_east).cost() == 70 + 50);
}

TEST_CASE("demand_scale multiplies every period") {
  CHECK(kinds(day_and_night().with_demand_scale(1.01), {{"east", 3}}) ==
        std::vector{ViolationKind::capacity});
}

} // namespace operating_tests
