// Derives the `fitted` latency model, and scores it on regions that were held out of the fit.
//
//   bench_latency [FOLDER]      default: $GWPLACE_DATA_DIR/data/clouds
#include <algorithm>
#include <cstdio>
#include <cstdlib>
#include <exception>

#include "holdout.hpp"

namespace {

constexpr std::uint64_t splits = 200;

void print_limits(const std::vector<holdout::Trial>& trials) {
  std::printf("\nFitted on a random half of the regions, scored on the other half, %zu times\n"
              "Limit ms   paper: exceed  found   fitted: exceed  found\n",
              trials.size());
  for (const double limit_ms : {30, 50, 75, 100, 150, 200}) {
    holdout::Score paper;
    holdout::Score fitted;
    for (const auto& [line, held_out] : trials) {
      paper.add(latency_line(gwplace::LatencyModel::paper), held_out, limit_ms);
      fitted.add(line, held_out, limit_ms);
    }
    std::printf("%8.0f %14.1f%% %5.1f%% %15.1f%% %5.1f%%\n", limit_ms, 100 * paper.exceeding(),
                100 * paper.found(), 100 * fitted.exceeding(), 100 * fitted.found());
  }
}

holdout::Score at_100_ms(const holdout::Trial& trial) {
  holdout::Score score;
  score.add(trial.line, trial.held_out, 100);
  return score;
}

void print_spread(const std::vector<holdout::Trial>& trials) {
  double worst = 0;
  int over = 0;
  for (const holdout::Trial& trial : trials) {
    const double share = at_100_ms(trial).exceeding();
    worst = std::max(worst, share);
    over += share > 0.1 ? 1 : 0;
  }
  std::printf("At 100 ms, %d splits have over 10%% exceeding; the worst has %.1f%%\n", over,
              100 * worst);
}

void print_providers(const holdout::Measurements& data) {
  std::printf("\nAt 100 ms, with one provider held out\n");
  for (const char* provider : {"aws", "azure", "gcp"}) {
    std::vector<bool> fitted(data.regions.size());
    for (std::size_t k = 0; k < fitted.size(); ++k) {
      fitted[k] = !data.regions[k].starts_with(provider);
    }
    const holdout::Score score = at_100_ms(holdout::trial(data, fitted));
    std::printf("%-6s exceed %4.1f%%  found %4.1f%%\n", provider, 100 * score.exceeding(),
                100 * score.found());
  }
}

void run(const std::filesystem::path& folder) {
  const holdout::Measurements data = holdout::read(folder);
  const auto line =
      gwplace::fit_latency(holdout::within(data, std::vector<bool>(data.regions.size(), true)));
  const auto shipped = latency_line(gwplace::LatencyModel::fitted);
  std::printf("%zu pairs of %zu regions, quantile %g: %.2f ms + km / %.2f (shipped: %g, %g)\n",
              data.pairs.size(), data.regions.size(), gwplace::fitted_quantile, line.base_ms,
              line.km_per_ms, shipped.base_ms, shipped.km_per_ms);
  std::vector<holdout::Trial> trials;
  for (std::uint64_t seed = 0; seed < splits; ++seed) {
    trials.push_back(holdout::half_trial(data, seed));
  }
  print_limits(trials);
  print_spread(trials);
  print_providers(data);
}

} // namespace

int main(int argc, char** argv) {
  const char* const data_dir = std::getenv("GWPLACE_DATA_DIR");
  if (argc < 2 && (data_dir == nullptr || *data_dir == '\0')) {
    std::puts("skipped: GWPLACE_DATA_DIR is not set, and no folder was named");
    return 0;
  }
  try {
    run(argc > 1 ? argv[1] : std::filesystem::path(data_dir) / "data" / "clouds");
  } catch (const std::exception& error) {
    std::fprintf(stderr, "error: %s\n", error.what());
    return 1;
  }
  return 0;
}
