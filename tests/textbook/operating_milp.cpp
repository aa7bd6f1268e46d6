// Backends, latency targets, autoscaling, commitments and growth: `MilpSolver` against the oracle,
// and both against the textbook MILP that stock `cbc` solves.
#include "textbook/milp.hpp"
#include "textbook/operating_instances.hpp"
#include "textbook/stock_cbc.hpp"

namespace textbook {
namespace {

TEST_CASE("MilpSolver proves the oracle's optimum with each operating feature alone",
          "[operating]") {
  for (const auto& [name, instances] : support::single_operating_features()) {
    INFO(name);
    conforms(exact(), Promise::exact, 25, instances);
  }
}

TEST_CASE("So it does with random combinations of all features", "[operating]") {
  conforms(exact(), Promise::exact, 120, support::latest_features);
}

TEST_CASE("So it does where steady weights or reservations tie the periods together",
          "[operating]") {
  const auto tied = [](std::uint64_t seed) {
    Features features{.survival = seed % 4 == 1, .periods = true, .autoscale = true};
    features.steady = seed % 3 != 0;
    features.reserved_cost = features.committed_replicas = seed % 3 != 1;
    features.latency_target = seed % 5 < 2;
    features.latency_price = seed % 7 < 2;
    features.single_source = seed % 11 < 2;
    features.rules = seed % 13 < 3;
    features.replica_types = seed % 17 < 3;
    return random_instance(seed, {.features = features});
  };
  holds_on(40, tied, [](const Instance<>& instance, std::uint64_t) {
    const auto faults = find_faults(instance, exact().solve(instance), Promise::exact);
    return faults.empty() ? "" : faults[0];
  });
}

TEST_CASE("So do its CBC backend, near-ties and far scales", "[operating]") {
  RandomOptions options = support::latest_features;
  options.max_clusters = 4;
  options.features.nearest = false; // The CBC backend refuses it.
  conforms(fast_on_cbc(), Promise::exact, 25, options);
  options.features.nearest = true;
  options.near_ties = true;
  conforms(exact(), Promise::exact, 25, options);
  options.near_ties = false;
  for (const auto& [prices, traffic] : {std::pair{1e-7, 1e6}, {1e6, 1e-4}}) {
    options.price_scale = prices;
    options.traffic_scale = traffic;
    conforms(exact(), Promise::exact, 15, options);
  }
}

TEST_CASE("The oracle's optimum is the textbook MILP's, with every feature", "[oracle]") {
  if (!has_cbc()) {
    return;
  }
  RandomOptions options = support::latest_features;
  options.features.nearest = false; // written_model.cpp has a MILP for that.
  holds(30, options, [](const Instance<>& instance, std::uint64_t) {
    const Bracket truth = bracket_of(Oracle{}.solve(instance));
    return dispute(truth, ask_cbc(Milp(instance).text(), "lp", truth).bracket);
  });
}

void agrees_with_the_textbook(std::uint64_t cases,
                              const std::function<Instance<>(std::uint64_t)>& make) {
  SecondOpinion opinion;
  holds_on(cases, make, [&](const Instance<>& instance, std::uint64_t seed) {
    return opinion.fault(instance, seed, Milp(instance).text(), "lp");
  });
  opinion.conclude();
}

TEST_CASE("On 10 clusters, 8 regions and 4 periods, each feature agrees with the textbook MILP",
          "[operating]") {
  if (!has_cbc()) {
    return;
  }
  const auto features = operating_features();
  agrees_with_the_textbook(features.size(), [&](std::uint64_t seed) {
    return operating_instance(seed / features.size(), features[seed % features.size()].second);
  });
}

TEST_CASE("So do their combinations with steady routing, rules and the rest", "[operating]") {
  if (has_cbc()) {
    agrees_with_the_textbook(3, operating_combination);
  }
}

} // namespace
} // namespace textbook
