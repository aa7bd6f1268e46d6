// A given fleet or plan: `route`, `check`, `FleetState` and `growth`.
#include "gwplace/analysis/growth.hpp"
#include "gwplace/placers/fleet_state.hpp"
#include "nearest/instances.hpp"

namespace nearest {
namespace {

using Kind = ViolationKind;
using Kinds = std::vector<Kind>;

Kinds kinds_of(const std::vector<Violation<>>& violations) {
  Kinds kinds;
  for (const Violation<>& violation : violations) {
    kinds.push_back(violation.kind);
  }
  return kinds;
}

Kinds broken_by(const Instance<>& instance, const Fleet<>& fleet) {
  return kinds_of(route(instance, fleet).violations);
}

Route<> route_of(const std::string& region, const std::string& cluster, const std::string& backup) {
  return {.region = region, .cluster = cluster, .fraction = 1, .backups = {{{backup, 1}}}};
}

} // namespace

TEST_CASE("Each region goes whole to its nearest cluster, whatever room the others have") {
  const Fleet<> fleet{{"a", 1}, {"b", 9}};
  CHECK(route(line().with_routing(Routing::steady), fleet).ok());
  const Result<> result = route(line(), fleet);
  REQUIRE(kinds_of(result.violations) == Kinds{Kind::capacity});
  CHECK(result.violations[0].cluster == "a");
  CHECK(result.violations[0].actual == 300);
  CHECK(result.plan->is_steady());
  CHECK(result.plan->fraction("right", "b") == 1);
}

TEST_CASE("Every cluster within the margin must carry the region, and be within its limit") {
  const Fleet<> fleet{{"a", 3}, {"b", 1}};
  CHECK(broken_by(with_margin(line(), 9.99), fleet).empty());
  CHECK(broken_by(with_margin(line(), 10), fleet) == Kinds{Kind::capacity});
  CHECK(broken_by(with_margin(line(), 10), {{"a", 3}, {"b", 4}}).empty());
  CHECK(broken_by(with_margin(line(), 35), {{"a", 4}, {"b", 4}}) == Kinds{Kind::latency});
  // 0.7 + 0.1 is less than 0.8 in binary.
  const auto close =
      line().with_latency({{"left", "a", 0.7}, {"left", "b", 0.8}, {"right", "b", 1}});
  CHECK(broken_by(with_margin(close, 0.1), fleet) == Kinds{Kind::capacity});
}

TEST_CASE("Of equally near clusters, the dearest route is billed, and then the earliest row") {
  const auto tied = line().with_latency({{"left", "a", 5}, {"left", "b", 5}, {"right", "c", 5}});
  const Fleet<> fleet{{"a", 3}, {"b", 3}, {"c", 1}};
  CHECK(route(tied, fleet).plan->fraction("left", "a") == 1);
  const auto tolled =
      tied.with_route_costs([](const auto&, const auto& to) { return to.id == "b" ? 1.0 : 0.0; });
  CHECK(route(tolled, fleet).plan->cost_breakdown().traffic == 300);
  CHECK(broken_by(tied, {{"a", 3}, {"b", 2}, {"c", 1}}) == Kinds{Kind::capacity});
}

TEST_CASE("Nearness is the client's own round trip, and limits are on the whole route") {
  const Fleet<> fleet{{"a", 3}, {"b", 4}};
  const auto far = line().with_backends({{"db"}}, {{"a", "db", 45}, {"b", "db", 1}});
  CHECK(broken_by(far, fleet) == Kinds{Kind::latency});
  CHECK(broken_by(line().with_backends({{"db"}}, {{"b", "db", 1}}), fleet) == Kinds{Kind::latency});
  CHECK(broken_by(with_margin(line(), 10).with_client_round_trips(2), {{"a", 3}, {"b", 1}}) ==
        Kinds{Kind::capacity});
}

TEST_CASE("check names a route or a backup that is not the nearest") {
  const auto roomy = line().with_sla_scale(2).with_survival(Survive::cluster);
  const Fleet<> fleet{{"a", 9}, {"b", 9}, {"c", 9}};
  const auto faults = [&](const Route<>& left) {
    return check(roomy, make_plan(roomy, fleet, {left, route_of("right", "c", "b")})).violations;
  };
  CHECK(faults(route_of("left", "a", "b")).empty());
  const auto wrong_route = faults(route_of("left", "b", "a"));
  REQUIRE(kinds_of(wrong_route) == Kinds{Kind::nearest});
  CHECK(wrong_route[0].message ==
        "region 'left' goes to cluster 'b', but its nearest is cluster 'a' at 10 ms");
  const auto wrong_backup = faults(route_of("left", "a", "c"));
  REQUIRE(kinds_of(wrong_backup) == Kinds{Kind::nearest});
  CHECK(wrong_backup[0].failure == "a");
  CHECK(wrong_backup[0].actual == 60);
  CHECK(wrong_backup[0].limit == 20);
}

TEST_CASE("growth counts a region on each of its contenders") {
  const Fleet<> fleet{{"a", 9}, {"b", 6}};
  CHECK(growth(line(), fleet).rerouted.scale == 3);
  const auto limit = growth(with_margin(line(), 10), fleet).rerouted;
  CHECK(limit.scale == 1.5);
  CHECK(limit.proved);
  CHECK(limit.message == "cluster 'b' fills");
  CHECK(growth(line(), Fleet<>{{"a", 9}}).rerouted.scale == 0);
}

TEST_CASE("FleetState and growth agree with route on any fleet") {
  int fitting = 0;
  const auto make = [](std::uint64_t seed) { return drawn(seed); };
  property::holds_on(400, make, [&](const Instance<>& instance, std::uint64_t seed) -> std::string {
    FleetState state(instance);
    for (std::uint64_t turn = 0; turn < 4; ++turn) {
      const Fleet<> fleet = property::arbitrary_fleet(instance, 4 * seed + turn);
      for (const auto& entry : fleet) {
        state.set(entry.cluster, entry.count);
      }
      const Result<> routed = route(instance, fleet);
      if (state.fits() != routed.ok() || state.bottleneck().has_value() == routed.ok()) {
        return "FleetState disagrees on whether the fleet fits";
      }
      if (routed.ok()) {
        ++fitting;
        const double scale =
            growth(instance, fleet).rerouted.scale * instance.settings().demand_scale;
        if (scale < 1e6 && (!route(instance.with_demand_scale(scale * 0.9999), fleet).ok() ||
                            route(instance.with_demand_scale(scale * 1.0001), fleet).ok())) {
          return "the growth is not the limit";
        }
        if (state.cost() != Approx(routed.plan->cost())) {
          return "FleetState disagrees on the cost";
        }
      }
      while (state.undo()) {
      }
    }
    return "";
  });
  CHECK(fitting > 0);
}

} // namespace nearest
