// Alternatives, against an enumeration of every set of clusters.
#include <algorithm>
#include <map>

#include "common.hpp"
#include "gwplace/analysis/alternatives.hpp"
#include "support/cases.hpp"

namespace analysis_tests {

/// The oracle's least cost for each set that has a plan.
std::map<Names, double> cost_of_each_set(const Instance<>& instance) {
  std::map<Names, double> costs;
  for (unsigned set = 0; set < 1U << instance.clusters().size(); ++set) {
    std::vector<Cluster<>> clusters = instance.clusters();
    Names open;
    bool possible = true;
    for (std::size_t j = 0; j < clusters.size(); ++j) {
      const Pin pin = (set >> j & 1U) != 0 ? Pin::open : Pin::closed;
      possible = possible && (clusters[j].pin == Pin::none || clusters[j].pin == pin);
      clusters[j].pin = pin;
      open.insert(open.end(), pin == Pin::open ? 1 : 0, clusters[j].id);
    }
    if (const auto cost = possible ? true_cost(instance.with_clusters(clusters)) : std::nullopt) {
      costs[open] = *cost;
    }
  }
  return costs;
}

TEST_CASE("Alternatives are the cheapest sets that enumeration finds", "[alternatives]") {
  std::size_t sets = 0;
  const std::uint64_t cases = support::cases(100);
  for (std::uint64_t seed = support::first_seed(); seed < support::first_seed() + cases; ++seed) {
    CAPTURE(seed);
    const Instance<> instance =
        seed % 2 == 0 ? testing::random_instance(seed, {5, 4, 3}) : operated(seed);
    std::map<Names, double> others = cost_of_each_set(instance);
    std::vector<double> wanted;
    wanted.reserve(others.size());
    for (const auto& [set, cost] : others) {
      wanted.push_back(cost);
    }
    std::sort(wanted.begin(), wanted.end());
    AlternativesOptions options{.count = 1 + seed % 7};
    if (seed % 3 == 0) {
      options = {.within = 0.2371};
      std::erase_if(wanted, [best = wanted.empty() ? 0 : wanted[0]](double cost) {
        return cost > best * 1.2371;
      });
    }
    wanted.resize(std::min(wanted.size(), options.count.value_or(wanted.size())));

    const auto found = alternatives(instance, support::ExactPlacer{}, options);
    REQUIRE(found.proved);
    REQUIRE(found.sets.size() == wanted.size());
    std::map<std::string, std::size_t> uses;
    for (std::size_t k = 0; k < wanted.size(); ++k) {
      const Alternative<>& set = found.sets[k];
      REQUIRE(check(instance, set.plan).ok());
      REQUIRE(set.plan.cost() == Approx(wanted[k]).epsilon(1e-8).margin(1e-6));
      REQUIRE(set.plan.cost() == Approx(others.at(set.clusters)).epsilon(1e-8).margin(1e-6));
      others.erase(set.clusters);
      for (const std::string& id : set.clusters) {
        ++uses[id];
      }
    }
    std::erase_if(uses, [&](const auto& use) { return use.second < wanted.size(); });
    CHECK(found.shared.size() == uses.size());
    for (const auto& [set, cost] : others) {
      REQUIRE(found.others_lower_bound.value() <= cost * (1 + 1e-8) + 1e-6);
    }
    sets += wanted.size();
  }
  CHECK(sets > cases);
}

TEST_CASE("Alternatives say what they share, and claim no proof that the placer lacks") {
  // Only `far` reaches `away`. With the looser limits it can serve `home` too.
  const Instance<> instance = near_and_far()
                                  .with_region({"home", 1600, 80})
                                  .with_rule({"alternative 1", Names{"*"}, "replicas", {}, 99});
  const auto found = alternatives(instance, support::ExactPlacer{});
  REQUIRE(found.sets.size() == 2);
  CHECK(found.sets[1].extra_cost == 50 + 200 - 100);
  CHECK(found.shared == Names{"far"});
  CHECK_FALSE(found.others_lower_bound);

  const auto unsure = alternatives(instance, Unsure{});
  CHECK(unsure.sets.size() == 2);
  CHECK_FALSE(unsure.proved);
  CHECK(unsure.others_lower_bound == 230);
}

TEST_CASE("A set that is found out of order does not end the list") {
  /// Offers one cluster after another, whatever the rules say, and proves nothing.
  struct InTurn {
    std::size_t* next;
    [[nodiscard]] Result<> solve(const Instance<>& instance) const {
      const auto& clusters = instance.clusters();
      return *next < clusters.size() ? route(instance, {{clusters[(*next)++].id, 1}}) : Result<>{};
    }
  };
  const Instance<> instance = Builder{}
                                  .cluster("a", 0, 100)
                                  .cluster("b", 0, 101.9)
                                  .cluster("c", 0, 99)
                                  .cluster("d", 0, 99.5)
                                  .region("home", 1)
                                  .build();
  std::size_t next = 0;
  const auto found = alternatives(instance, InTurn{&next}, {.within = 0.02});
  REQUIRE(found.sets.size() == 3);
  CHECK(found.sets[1].clusters == Names{"d"});
}

TEST_CASE("A stopped list keeps its sets, and bad options are named") {
  std::atomic<int> solves = 0;
  StopSource source;
  const auto found = alternatives(near_and_far(), Counting{&solves, &source, 1},
                                  {.stop_token = source.get_token()});
  CHECK(found.sets.size() == 1);
  CHECK_FALSE(found.proved);
  CHECK(found.stop_reason == StopReason::cancelled);
  CHECK_THROWS_WITH(alternatives(near_and_far(), Unsure{}, {.count = 0}), contains("count is 0"));
  CHECK_THROWS_WITH(alternatives(near_and_far(), Unsure{}, {.within = -1}),
                    contains("within is -1"));
}

} // namespace analysis_tests
