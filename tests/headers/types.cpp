// The library with a host's own number and id types.
#include <functional>
#include <string>

#include "every_header.hpp"
#include "support/catch.hpp"
#include "support/features.hpp"

const void* shared_constant_in_second_unit();

namespace {

using namespace gwplace;
using namespace gwplace::testing;

enum class Site : short { east, west, boston };

template <class I, class P> void conforms(const P& placer, Promise promise) {
  const auto report = check_conformance<I>(
      placer, {.promise = promise,
               .cases = 60,
               .instances = {.features = Features::all(), .feature_chance = 0.15},
               .may_refuse = promise != Promise::exact});
  INFO(report.message());
  CHECK(report.ok());
}

/// `east`, `west` and `boston` are any three ids.
template <class I>
void solves_the_example(typename I::id_type east, typename I::id_type west,
                        typename I::id_type boston) {
  const I instance{{{east, 72, 248, 1200, 20}, {west, 60, 210, 1200, 20}},
                   {{boston, 2500, 50}},
                   {{boston, east, 9}, {boston, west, 70}}};
  const std::vector<AnyPlacer<I>> placers{MilpSolver<I>{}, SearchPlacer<I>{}, GreedyPlacer<I>{}};
  for (const auto& placer : placers) {
    const auto result = placer.solve(instance);
    CHECK_THAT(result, is_valid_for(instance) && costs<I>(816) && runs<I>(east, 3));
    CHECK_THAT(route(instance, *result.plan), serves<I>(boston, {east}));
  }
  CHECK_THAT((Baseline<FullReplication, I>{}.solve(instance)), costs<I>(876));
  const auto cheap = Baseline<SingleCheapest, I>{}.solve(instance);
  CHECK(cheap.violations.at(0).cluster == west);
  const auto stuck = MilpSolver<I>{}.solve(instance.with_pin(east, Pin::closed));
  CHECK(stuck.diagnosis.value().conflicts.at(0).regions.at(0) == boston);
}

} // namespace

TEST_CASE("Two units that include every header link, and share one definition") {
  CHECK(shared_constant_in_second_unit() == &detail::check_tolerance);
}

TEST_CASE("Public functions are no templates, though they compile only on demand") {
  const auto draft = &draft_instance;
  const Instance<> instance = draft({.min_share = 0}).instance.with_routing(Routing::free);
  const Result<> result = SearchPlacer<>{{.effort = 0}}.solve(instance);
  CHECK(std::invoke(route_use, instance, result.plan.value()).size() >= instance.regions().size());
  CHECK(std::invoke(takers_of, Loss<>{}).empty());
  LoadedPlan saved{result.plan.value(), true, true};
  CHECK(std::invoke(match_labels, instance, saved, "plan.json", true).empty());
  CHECK(std::invoke(restore_outcome, instance, saved, result).ok());
  CHECK_THROWS_AS(std::invoke(read_demand_table, "no such file", ReadOptions{}), InputError);
  CHECK(std::invoke(is_instance_file, "clusters.csv"));
  CHECK(std::invoke(find_country, "DE")->name == "Germany");
  CHECK(std::invoke(countries).size() > 200);
  CHECK(std::invoke(find_cloud_region, "us-east-1", "aws") != nullptr);
  CHECK(std::invoke(cloud_regions).size() > 100);
  LatencyLine (*const fit)(const std::vector<LatencySample>&, double) = fit_latency;
  CHECK_THROWS_AS(fit({}, 0.5), InputError);
  std::string (*const draw)(const BarChart&, ChartSize) = to_svg;
  CHECK(draw({.bars = {{"east", 3}}}, {}).starts_with("<svg"));
}

TEST_CASE("Every placer takes float and long double, and integer and enum ids") {
  solves_the_example<Instance<float, int>>(7, -1, 7);
  solves_the_example<Instance<long double, Site>>(Site::east, Site::west, Site::boston);
}

TEST_CASE("Instances in float with integer ids reach the optimum that enumeration finds") {
  using I = Instance<float, int>;
  conforms<I>(MilpSolver<I>{}, Promise::exact);
  conforms<I>(SearchPlacer<I>{}, Promise::honest);
}
