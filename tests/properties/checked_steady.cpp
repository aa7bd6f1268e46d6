// The cuts and relaxations of steady routing, in the self-check build, against proved plans.
#include <cstddef>
#include <cstdint>
#include <vector>

#include "gwplace/detail/methods/steady/steady_solver.hpp"
#include "support/cases.hpp"
#include "support/catch.hpp"
#include "textbook/operating_instances.hpp"

namespace {

using namespace gwplace;
using namespace gwplace::detail;

/// With survival. Every other one has even prices, so that sites can be pooled.
Instance<> surviving(std::uint64_t seed) {
  testing::Features features = textbook::operating_mix(seed);
  features.steady = features.survival = true;
  features.single_source = seed % 3 == 0;
  features.committed_replicas = features.committed_replicas && features.autoscale;
  features.reserved_cost = features.reserved_cost && features.autoscale;
  const Instance<> instance = textbook::operating_instance(seed, features);
  std::vector<Cluster<>> clusters = instance.clusters();
  for (std::size_t j = 0; seed % 2 == 0 && j < clusters.size(); ++j) {
    clusters[j].fixed_cost = 100;
    clusters[j].replica_cost = 300;
    clusters[j].replica_rps = 1200;
    clusters[j].max_replicas = 24;
  }
  return instance.with_clusters(clusters);
}

/// A valid plan, which the listed tree has tested each of its own cuts against.
struct Solved {
  explicit Solved(std::uint64_t seed)
      : instance(surviving(seed)), view(view_of(instance)), fleet(staged_fleet(view)),
        network(view, fleet.whole().sites, fleet.stages()),
        plan(SteadySolver<>(view, {.most_work = 5e7}, {}, never).run({}, {}).solution) {}

  Deadline never;
  Instance<> instance;
  const View& view;
  StagedFleet<> fleet;
  PathNetwork<> network;
  std::optional<Solution> plan;
};

double slack_of(const PathCut& cut, const PathNetwork<>& network, const Point& fleet,
                const Weights& weights) {
  double slack = cut.fleet.activity(fleet) - cut.fleet.least;
  for (const Path& path : weights) {
    slack -= path.weight * cut.toll(path.source, path.primary) *
             network.sources[path.source].demand[cut.period];
  }
  return slack;
}

} // namespace

TEST_CASE("No spare cut rules out a valid steady plan, and none relaxes to a higher bound") {
  std::size_t cuts_seen = 0;
  std::size_t pooled = 0;
  std::size_t weak = 0;
  for (std::uint64_t k = 0; k < support::cases(60); ++k) {
    const std::uint64_t seed = support::first_seed() + k;
    CAPTURE(seed);
    const Solved solved(seed);
    if (!solved.plan) {
      continue;
    }
    const Point fleet = solved.fleet.to_point(*solved.plan);
    const Weights weights = solved.network.weights(*solved.plan->steady);
    WorkBudget<> budget(solved.never);
    SpareCuts<> spare(solved.fleet, solved.network, budget);
    Random random(seed);
    for (int trial = 0; trial < 10; ++trial) {
      std::vector<double> point; // The plan, with much of its fleet taken away or spread thin.
      for (const int count : fleet) {
        point.push_back(count > 0 ? count * (0.3 + 0.7 * random.unit()) : 0.2 * random.unit());
      }
      List<PathCut> cuts;
      spare.separate(point, weights, cuts);
      for (const PathCut& cut : cuts) {
        REQUIRE(slack_of(cut, solved.network, fleet, weights) >= 0);
      }
      cuts_seen += cuts.size();
    }

    const double cost = price(solved.view, *solved.plan).total();
    const double constant = solved.view.settings.change_cost *
                            count_changes(solved.view, Counts(solved.view.sizes.size()));
    const List<Bitset> better = better_sites(solved.view, solved.fleet, solved.network);
    const Incumbent<SteadyPlan> nothing;
    const LpSetup setup{{}, constant, cost};
    RouteBound<> bound(solved.view, solved.fleet, solved.network, better, nothing, setup, budget);
    for (int step = 0; step < 60 && bound.can_go_on(); ++step) {
      bound.step();
    }
    REQUIRE(bound.bound() <= cost * (1 + 1e-9));
    weak += bound.bound() > cost / 2 ? 0U : 1U;
    pooled += any_of(better, [](const Bitset& sites) { return sites.any(); }) ? 1U : 0U;
  }
  CHECK(cuts_seen > 0);
  CHECK(pooled > 0);
  CHECK(weak <= support::cases(60) / 10); // A bound of 0 would be valid too.
}

TEST_CASE("A rounded load row holds for every whole number of replicas that carries the load") {
  Random random(1);
  std::size_t cuts = 0;
  for (int trial = 0; trial < 2000; ++trial) {
    // Columns 0 and 1 are two sizes of replica, and the rest are four regions' shares.
    const bool whole = trial % 2 == 0;
    LoadRow<> row({{0, 1000}, {1, trial % 3 == 0 ? 1000.0 : 2500.0}}, 0.8, 4);
    std::vector<double> point{4 * random.unit(), random.unit()};
    for (std::size_t s = 0; s < 4; ++s) {
      row.add(s, 100.0 * static_cast<double>(1 + random.below(30)), 2 + s);
      point.push_back(random.unit());
    }
    const Row cut = row.rounded(point, whole);
    cuts += cut.terms.empty() ? 0U : 1U;
    for (int k = 0; k < 50 && !cut.terms.empty(); ++k) {
      std::vector<double> valid{0, static_cast<double>(random.below(3))};
      for (std::size_t s = 0; s < 4; ++s) {
        valid.push_back(whole || random.below(2) == 0 ? static_cast<double>(random.below(2))
                                                      : random.unit());
      }
      valid[0] = std::max(0.0, std::ceil(-row.row().activity(valid) - 1e-12));
      REQUIRE(cut.activity(valid) >= cut.least - 1e-9);
    }
  }
  CHECK(cuts > 100);
}
