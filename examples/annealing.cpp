// Simulated annealing on a `FleetState`, measured against the library's placers.
// Link `gwplace::synth`.
#include <gwplace/analysis/experiment.hpp>
#include <gwplace/greedy_placer.hpp>
#include <gwplace/placers/fleet_state.hpp>
#include <gwplace/search_placer.hpp>
#include <gwplace/synth/generator.hpp>

#include <cmath>
#include <cstdio>
#include <random>

struct Annealing {
  int steps = 10'000;

  [[nodiscard]] gwplace::Result<> solve(const gwplace::Instance<>& instance) const {
    const auto& clusters = instance.clusters();
    gwplace::FleetState state(instance);
    for (const auto& cluster : clusters) {
      state.set(cluster.id, cluster.max_replicas);
    }
    state.keep();

    std::mt19937 random(1);
    gwplace::Fleet<> best = state.fleet();
    double cost = state.cost();
    double least = cost;
    for (int step = 0; step < steps; ++step) {
      // Take some replicas from one cluster, and give another as many, or one fewer.
      const std::string& from = clusters[random() % clusters.size()].id;
      const std::string& to = clusters[random() % clusters.size()].id;
      const int taken = std::min(state.replicas(from), 1 + static_cast<int>(random() % 4));
      state.set(from, state.replicas(from) - taken);
      state.set(to, state.replicas(to) + std::abs(taken - static_cast<int>(random() % 2)));

      const double temperature = 100 * std::pow(0.01, 1.0 * step / steps);
      const double allowed = cost + temperature * std::exponential_distribution<>()(random);
      if (state.cost() <= allowed && state.fits()) {
        state.keep();
        cost = state.cost();
      }
      while (state.undo()) {
      }
      if (cost < least) {
        least = cost;
        best = state.fleet();
      }
    }
    return gwplace::route(instance, best);
  }
};

int main() try {
  const auto make = [](gwplace::InstanceSize size, std::uint64_t seed) {
    return gwplace::generate({size.clusters, size.regions, seed}).instance;
  };
  const auto experiment =
      gwplace::run_experiment(make,
                              {{"annealing", Annealing{}},
                               {"greedy", gwplace::GreedyPlacer<>{}},
                               {"search", gwplace::SearchPlacer<>{}}},
                              {.sizes = {{12, 10}}, .seeds = {1000, 2000, 3000, 4000, 5000}});

  for (const gwplace::TrialSummary& row : experiment.summaries) {
    std::printf("%-10s %3.0f%% valid, %.2f%% over the best\n", row.placer.c_str(),
                100 * row.share_valid, 100 * row.gap.value_or(gwplace::Distribution{}).mean);
  }
  return experiment.summaries.front().share_valid == 1 ? 0 : 1;
} catch (const std::exception& error) {
  std::fprintf(stderr, "%s\n", error.what());
  return 1;
}
