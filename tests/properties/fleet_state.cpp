// `FleetState` against `route` and `check`, which start afresh after every move.
#include <random>

#include "gwplace/placers/fleet_state.hpp"
#include "properties/property.hpp"

using namespace property;

namespace {

/// The regions may use no other cluster that is up, and these lack just the shortfall.
std::string hall_fault(const Instance<>& instance, const Fleet<>& fleet,
                       const Bottleneck<>& found) {
  const detail::View& view = detail::view_of(instance);
  const std::vector<double> capacity =
      raw_capacity(view, detail::to_solution(instance, fleet).counts);
  for (const detail::Scenario& scenario : view.scenarios()) {
    if (view.period_name(scenario) != found.period ||
        view.failure_name(scenario) != found.failure) {
      continue;
    }
    std::vector<bool> accounted = view.down(scenario);
    double lacking = 0;
    for (const std::string& id : found.clusters) {
      accounted[instance.cluster_index(id)] = true;
      lacking -= capacity[instance.cluster_index(id)] * view.headroom(scenario.is_failure());
    }
    for (const std::string& id : found.regions) {
      const std::size_t i = instance.region_index(id);
      lacking += view.demand[scenario.period][i];
      for (std::size_t j = 0; j < capacity.size(); ++j) {
        if (!accounted[j] && view.eligible(i, j, scenario.is_failure())) {
          return "a region of the bottleneck has a way out";
        }
      }
    }
    const double noise = 1e-9 * view.total_demand(scenario.period);
    return lacking > 0 && std::abs(lacking - found.shortfall_rps) <= noise
               ? ""
               : "the shortfall is wrong";
  }
  return "the bottleneck is in no scenario";
}

std::string state_fault(const Instance<>& instance, const FleetState<>& state) {
  const Result<> truth = route(instance, state.fleet());
  const std::optional<Bottleneck<>> found = state.bottleneck();
  if (state.fits() != truth.ok() || found.has_value() == truth.ok()) {
    return detail::printed(state.fleet()) + " is misjudged: " + detail::printed(truth);
  }
  const CostBreakdown<>& cost = truth.plan->cost_breakdown();
  const double wanted = truth.ok() ? cost.total() : cost.fixed + cost.replica + cost.change;
  if (std::abs(state.cost() - wanted) > detail::cost_noise(instance, wanted)) {
    return detail::printed(state.fleet()) + " is priced at " + detail::number_text(state.cost());
  }
  if (found && found->kind == ViolationKind::capacity &&
      instance.settings().routing == Routing::free) {
    return hall_fault(instance, state.fleet(), *found);
  }
  const auto same_kind = [&](const Violation<>& broken) { return broken.kind == found->kind; };
  return !found || std::any_of(truth.violations.begin(), truth.violations.end(), same_kind)
             ? ""
             : "check does not find " + found->message;
}

} // namespace

// 500 moves a case, so GWPLACE_TEST_CASES=2000 makes a million.
TEST_CASE("A fleet state agrees with check after every random move and undo", "[moves]") {
  RandomOptions instances = support::latest_features;
  instances.features.single_source = instances.features.steady = false;
  instances.max_clusters = instances.max_regions = 6;
  std::uint64_t fitting = 0;
  holds(30, instances, [&](const Instance<>& instance, std::uint64_t seed) -> std::string {
    const detail::List<detail::Size>& sizes = detail::view_of(instance).sizes;
    std::mt19937_64 random(seed);
    FleetState state(instance, arbitrary_fleet(instance, seed));
    std::vector<Fleet<>> earlier;
    for (int move = 0; move < 500 && !sizes.empty(); ++move) {
      if (!earlier.empty() && random() % (state.fits() ? 6 : 2) == 0) {
        if (!state.undo() || state.fleet() != earlier.back()) {
          return "undo does not restore the fleet";
        }
        earlier.pop_back();
      } else {
        earlier.push_back(state.fleet());
        const detail::Size& size = sizes[random() % sizes.size()];
        const auto count = random() % static_cast<unsigned>(size.max_replicas + 2);
        state.set(instance.clusters()[size.cluster].id, static_cast<int>(count), size.type);
      }
      if (std::string fault = state_fault(instance, state); !fault.empty()) {
        return fault;
      }
      fitting += state.fits() ? 1U : 0U;
    }
    return "";
  });
  CHECK(fitting > 25 * support::cases(30));
}

TEST_CASE(
    "A fleet state names bad moves, keeps moves on request, and refuses what it cannot judge") {
  using support::contains;
  const Instance<> instance = Builder{}.cluster("east", 10, 100).region("boston", 2000).build();
  FleetState state(instance);
  CHECK_THROWS_WITH(state.set("wset", 1), contains("cluster 'wset' is unknown"));
  CHECK_THROWS_WITH(state.set("east", 1, "big"), contains("has no type 'big'"));
  CHECK_THROWS_WITH(state.set("east", -1), contains("cluster 'east': replicas is -1"));
  CHECK_FALSE(state.undo());

  state.set("east", 2);
  state.keep();
  CHECK_FALSE(state.undo());
  const FleetState moved = std::move(state);
  CHECK(moved.replicas("east") == 2);
  CHECK(moved.bottleneck()->message == "region 'boston' lacks 400 requests a second of capacity");

  CHECK_THROWS_AS(FleetState(instance.with_routing(Routing::steady)), UnsupportedError);
  CHECK_THROWS_AS(FleetState(instance.with_setting(&Settings<>::single_source, true)),
                  UnsupportedError);
}
