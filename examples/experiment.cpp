// An experiment: a placer of one's own against the library's, on the paper's seeded instances.
// Link `gwplace::synth`.
#include <cstdint>
#include <cstdio>
#include <exception>

#include <gwplace/gwplace.hpp>
#include <gwplace/synth/generator.hpp>

#include "nearest_placer.hpp"

int main() try {
  const auto make = [](gwplace::InstanceSize size, std::uint64_t seed) {
    return gwplace::generate({size.clusters, size.regions, seed}).instance;
  };
  // The generator moves on to the next seed after an unusable draw, so keep seeds far apart.
  const auto experiment = gwplace::run_experiment(
      make,
      {{"search", gwplace::SearchPlacer<>{}},
       {"greedy", gwplace::GreedyPlacer<>{}},
       {"nearest", NearestPlacer{}}},
      {.sizes = {{5, 6}, {12, 10}}, .seeds = {1000, 2000, 3000, 4000, 5000}, .threads = 2});

  std::puts("clusters  regions  placer   valid  mean gap  worst gap");
  for (const gwplace::TrialSummary& row : experiment.summaries) {
    const auto gap = row.gap.value_or(gwplace::Distribution{});
    std::printf("%8zu %8zu  %-8s %4.0f%% %8.1f%% %9.1f%%\n", row.size.clusters, row.size.regions,
                row.placer.c_str(), 100 * row.share_valid, 100 * gap.mean, 100 * gap.max);
  }
  return experiment.trials.size() == 30 ? 0 : 1;
} catch (const std::exception& error) {
  std::fprintf(stderr, "%s\n", error.what());
  return 1;
}
