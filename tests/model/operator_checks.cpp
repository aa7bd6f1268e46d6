// `check` on zones, min_share and max_moved, against figures that can be worked out on paper.
#include <string>
#include <vector>

#include "gwplace/model/check.hpp"
#include "gwplace/model/moved.hpp"
#include "gwplace/testing/builder.hpp"
#include "support/catch.hpp"

namespace operator_checks {
namespace {

using namespace gwplace;
using Routes = std::vector<Route<>>;
using Kinds = std::vector<ViolationKind>;

Instance<> trio(const Settings<>& settings) {
  return testing::Builder<>()
      .cluster("a", 0, 1, 100)
      .cluster("b", 0, 1, 100)
      .cluster("c", 0, 1, 100)
      .region("big", 150)
      .region("small", 50)
      .build(settings);
}

const Fleet<> roomy{{"a", 6}, {"b", 6}, {"c", 6}};
const Routes all_to_a{{"big", "a", 1}, {"small", "a", 1}};

std::vector<Violation<>> faults(const Instance<>& instance, const Fleet<>& fleet,
                                const Routes& routes) {
  return check(instance, make_plan(instance, fleet, routes)).violations;
}

Kinds kinds(const Instance<>& instance, const Fleet<>& fleet, const Routes& routes) {
  Kinds list;
  for (const Violation<>& violation : faults(instance, fleet, routes)) {
    list.push_back(violation.kind);
  }
  return list;
}

Route<> backed(const char* region, const char* cluster, double fraction,
               std::vector<Backup<>> backups) {
  Route<> route{region, cluster, fraction};
  route.backups = std::move(backups);
  return route;
}

double moved(const Instance<>& instance, const Routes& routes) {
  return detail::moved_share(detail::view_of(instance),
                             detail::to_solution(instance, make_plan(instance, roomy, routes)));
}

TEST_CASE("check holds each size to a multiple of zones, in each period", "[zones]") {
  const auto zoned = trio({.zones = 3}).with_replica_types({{"a", "large", 2, 200, 9}});
  CHECK(kinds(zoned, {{"a", 6}}, all_to_a).empty());
  const auto uneven = faults(zoned, {{"a", 7}}, all_to_a);
  REQUIRE(uneven.size() == 1);
  CHECK(uneven[0].kind == ViolationKind::zone);
  CHECK(uneven[0].message == "cluster 'a' has 7 replicas, which do not spread evenly; zones is 3");
  CHECK(faults(zoned, {{"a", 4}, {"a", 2, "large"}}, all_to_a).at(1).type == "large");

  const auto scaled = zoned.with_autoscale().with_periods(
      {{"day", {{"big", 150}, {"small", 50}}}, {"night", {{"big", 10}, {"small", 10}}}});
  const auto at_night =
      faults(scaled.with_routing(Routing::steady), {{"a", 6, {}, {{6, 2}}}}, all_to_a);
  REQUIRE(at_night.size() == 1);
  CHECK(at_night[0].period == "night");
}

TEST_CASE("check holds normal load to what is left without one zone", "[zones]") {
  CHECK(kinds(trio({.failover_headroom = 1, .zones = 3}), {{"a", 3}}, all_to_a).empty());
  const auto over = faults(trio({.failover_headroom = 0.9, .zones = 3}), {{"a", 3}}, all_to_a);
  REQUIRE(over.size() == 1);
  CHECK(over[0].kind == ViolationKind::zone);
  CHECK(over[0].actual == 200);
  CHECK(over[0].limit == Approx(180));
  CHECK(kinds(trio({.headroom = 0.5, .failover_headroom = 1, .zones = 3}), {{"a", 3}}, all_to_a) ==
        Kinds{ViolationKind::capacity});

  // A zone and a cluster do not fail together: b takes 200 of its 240, where two zones carry 160.
  CHECK(kinds(trio({.survive = Survive::cluster, .routing = Routing::steady, .zones = 3}),
              {{"a", 3}, {"b", 3}},
              {backed("big", "a", 1, {{"b", 1}}), backed("small", "b", 1, {{"a", 1}})})
            .empty());
}

TEST_CASE("check holds a route to min_share of its region, and a backup to that of its route") {
  const auto steady =
      trio({.survive = Survive::cluster, .routing = Routing::steady, .min_share = 0.1});
  const auto with = [&](double weight, double backup) {
    return faults(steady, roomy,
                  {backed("big", "a", weight, {{"b", backup}, {"c", 1 - backup}}),
                   backed("big", "b", 1 - weight, {{"a", 1}}),
                   backed("small", "a", 1, {{"b", 1}})});
  };
  CHECK(with(0.1, 0.1).empty());
  CHECK(with(0.9, 0.9).empty()); // 1 - 0.9 is a little under 0.1 in binary.
  CHECK(with(0, 0.01).empty());
  CHECK(with(0.5, 0).empty());
  REQUIRE(with(0.09, 0.5).size() == 1);
  CHECK(with(0.09, 0.5)[0].kind == ViolationKind::min_share);
  REQUIRE(with(1, 0.05).size() == 1);
  CHECK(with(1, 0.05)[0].message == "region 'big' sends a share of 0.05 to cluster 'b' as the "
                                    "backup of cluster 'a'; min_share is 0.1");

  CHECK(kinds(trio({.min_share = 0.1}), roomy,
              {{"big", "a", 0.95}, {"big", "b", 0.05}, {"small", "a", 1}}) ==
        Kinds{ViolationKind::min_share});
}

TEST_CASE("check holds the moved share to max_moved") {
  const Routes routes{{"big", "a", 0.2}, {"big", "b", 0.8}, {"small", "c", 1}};
  for (const Routing routing : {Routing::steady, Routing::free}) {
    const auto capped = [&](double most) {
      return trio({.routing = routing, .max_moved = most})
          .with_current_routes({{"big", "a", 0.6}, {"big", "b", 0.4}});
    };
    CHECK(moved(capped(1), routes) == Approx(0.3)); // 0.4 of 150, of 200; `small` moves nothing.
    CHECK(kinds(capped(0.3), roomy, routes).empty());
    CHECK(kinds(capped(0.29), roomy, routes) == Kinds{ViolationKind::max_moved});
    CHECK(kinds(capped(0).with_current_routes({}), roomy, routes).empty());
  }
}

TEST_CASE("A free plan moves by the mean of its weights, weighted by demand") {
  const auto daily = trio({})
                         .with_periods({{"day", {{"big", 300}, {"small", 0}}},
                                        {"night", {{"big", 100}, {"small", 0}}}})
                         .with_current_routes({{"big", "a", 0.5}, {"big", "b", 0.5}});
  CHECK(moved(daily, {{"big", "a", 1, 0, "day"}, {"big", "b", 1, 0, "night"}}) == Approx(0.25));
}

} // namespace
} // namespace operator_checks
