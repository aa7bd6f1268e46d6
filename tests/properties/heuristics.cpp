// The placers that prove less must still tell the truth.
#include <set>
#include <string>

#include "gwplace/baseline.hpp"
#include "gwplace/greedy_placer.hpp"
#include "properties/property.hpp"

using namespace property;

namespace {

template <class P> Solve placer() {
  return {[](const Instance<>& instance) { return P{}.solve(instance); }};
}

} // namespace

TEST_CASE("Search finds a plan whenever the paper's model has one, under a true bound") {
  conforms(search(), Promise::complete, 2000);
  conforms(search(), Promise::complete, 150, {8, 12, 4});
}

TEST_CASE("Search gives true bounds for each feature, and a plan wherever the docs promise one") {
  const std::set<std::string> unpromised{"rules", "quotas", "cluster_counts", "migration",
                                         "single_source"};
  for (const auto& [name, instances] : support::single_features()) {
    INFO(name);
    conforms(search(), unpromised.contains(name) ? Promise::honest : Promise::complete, 200,
             instances);
  }
  conforms(search(), Promise::honest, 500, support::mixed_features);

  RandomOptions promised = support::latest_features;
  Features& with = promised.features;
  with.rules = with.quotas = with.cluster_counts = with.migration = with.single_source = false;
  with.steady = with.autoscale = false;
  conforms(search(), Promise::complete, 500, promised);
}

TEST_CASE("Search gives the same plan for the same seed") {
  holds(50, {10, 14, 6}, [](const Instance<>& instance, std::uint64_t seed) {
    const Solve seeded = search({.seed = seed});
    return seeded.solve(instance).plan == seeded.solve(instance).plan ? "" : "the plans differ";
  });
}

TEST_CASE("Greedy gives a valid plan or none, and refuses a feature that it would drop") {
  conforms(placer<GreedyPlacer<>>(), Promise::honest, 1000);
  const RandomOptions few{.features = Features::all(), .feature_chance = 0.1};
  conforms(placer<GreedyPlacer<>>(), Promise::honest, 1000, few, true);
}

TEST_CASE("The baselines list all that they break, with any features") {
  conforms(placer<Baseline<FullReplication>>(), Promise::honest, 1000, support::mixed_features);
  conforms(placer<Baseline<SingleCheapest>>(), Promise::honest, 1000, support::mixed_features);
}
