#include <cmath>
#include <limits>
#include <numbers>
#include <optional>
#include <vector>

#include "bench/latency/holdout.hpp"
#include "gwplace/synth/latency_fit.hpp"
#include "support/catch.hpp"

namespace {

using gwplace::fit_latency;
using gwplace::LatencyLine;
using gwplace::LatencyModel;
using gwplace::LatencySample;

constexpr double km_a_degree = 6371 * std::numbers::pi / 180;

double pinball_loss(const std::vector<LatencySample>& samples, double base, double slope,
                    double q) {
  double loss = 0;
  for (const auto& [km, ms] : samples) {
    const double error = ms - base - slope * km;
    loss += std::max(q * error, (q - 1) * error);
  }
  return loss;
}

/// Six clusters 10 degrees apart on the equator. "home" is measured to all; "away" to none.
template <class Real> gwplace::Instance<Real> half_measured() {
  std::vector<gwplace::Cluster<Real>> clusters;
  std::vector<gwplace::Latency<Real>> latency;
  for (int j = 0; j < 6; ++j) {
    clusters.push_back({.id = std::to_string(j),
                        .fixed_cost = 1,
                        .replica_cost = 1,
                        .replica_rps = 1,
                        .max_replicas = 9,
                        .lat = Real{0},
                        .lon = static_cast<Real>(10 * j)});
    latency.push_back({"home", std::to_string(j), static_cast<Real>(3 + 20 * j)});
  }
  return {clusters,
          {{.id = "home", .rps = 1, .sla_ms = 50, .lat = Real{0}, .lon = Real{0}},
           {.id = "away", .rps = 1, .sla_ms = 50, .lat = Real{0}, .lon = Real{-5}}},
          latency};
}

std::string fit_error(const std::vector<LatencySample>& samples, double quantile = 0.8) {
  return support::message_of<gwplace::InputError>([&] { (void)fit_latency(samples, quantile); });
}

} // namespace

TEST_CASE("Great circles are right along the equator, over a pole and across the date line") {
  CHECK(gwplace::great_circle_km(0, 0, 0, 90) == Approx(90 * km_a_degree));
  CHECK(gwplace::great_circle_km(80, 0, 80, 180) == Approx(20 * km_a_degree));
  CHECK(gwplace::great_circle_km(0, 179, 0, -179) == Approx(2 * km_a_degree));
  CHECK(gwplace::great_circle_km(12.3, 45, -12.3, -135) == Approx(180 * km_a_degree));
  CHECK(gwplace::great_circle_km(51.5, -0.1, 51.5, -0.1) == 0);
  CHECK(gwplace::estimate_latency_ms(LatencyModel::paper, 4500) == 50);
}

TEST_CASE("The fit is as good as the best line through any two samples, which is the optimum") {
  gwplace::detail::PythonRandom random(1);
  for (const double quantile : {0.5, 0.8, 0.9}) {
    std::vector<LatencySample> samples(40);
    for (LatencySample& sample : samples) {
      sample.km = random.uniform(0, 9000);
      sample.latency_ms = 20 + sample.km / 60 + random.uniform(0, 30);
    }
    double best = std::numeric_limits<double>::infinity();
    for (const LatencySample& a : samples) {
      for (const LatencySample& b : samples) {
        if (a.km < b.km) {
          const double slope = (b.latency_ms - a.latency_ms) / (b.km - a.km);
          best =
              std::min(best, pinball_loss(samples, a.latency_ms - slope * a.km, slope, quantile));
        }
      }
    }
    const LatencyLine line = fit_latency(samples, quantile);
    CHECK(pinball_loss(samples, line.base_ms, 1 / line.km_per_ms, quantile) == Approx(best));
  }
}

TEST_CASE("A fit never promises to beat light in fibre, or a negative round trip") {
  const auto flat = fit_latency({{10, 9}, {20, 8}, {30, 7}, {40, 6}, {50, 5}});
  CHECK(flat.km_per_ms == Approx(100));
  const auto steep = fit_latency({{1000, 10}, {2000, 60}, {3000, 110}, {4000, 160}, {5000, 210}});
  CHECK(steep.base_ms == 0);
}

TEST_CASE("Samples that cannot carry a fit are refused with the reason") {
  CHECK_THAT(fit_error({}), support::contains("needs 5 measured pairs"));
  CHECK_THAT(fit_error({{1, 1}, {900, 20}}), support::contains("there are 2"));
  CHECK_THAT(fit_error(std::vector<LatencySample>(9, {7, 3})), support::contains("same distance"));
  CHECK_THAT(fit_error({{1, 1}, {2, std::nan("")}}), support::contains("latency sample 1"));
  CHECK_THAT(fit_error({{1, 1}}, 1), support::contains("quantile is 1"));
}

TEMPLATE_TEST_CASE("Gaps are filled from the measured pairs, and only the gaps are marked", "",
                   double, float) {
  const auto instance = half_measured<TestType>();
  const auto filled = gwplace::fill_latency(instance, fit_latency(instance));
  CHECK(filled.latency_ms("away", "2").value_or(0) == Approx(3 + 2 * 25));
  CHECK(filled.latency().estimated(1, 2));
  CHECK(filled.latency_ms("home", "2") == 43);
  CHECK_FALSE(filled.latency().estimated(0, 2));

  // A later fit must not learn from earlier estimates, and replaces them.
  const auto guessed = gwplace::fill_latency(instance, LatencyModel::paper);
  CHECK(gwplace::fill_latency(guessed, fit_latency(guessed)).latency() == filled.latency());
}

TEST_CASE("A gap without coordinates is named, never left unusable in silence") {
  const auto instance = half_measured<double>().with_region({.id = "away", .rps = 1, .sla_ms = 50});
  CHECK(support::message_of<gwplace::InputError>([&] {
          (void)gwplace::fill_latency(instance, LatencyModel::fitted);
        }) == "region 'away': lat and lon are missing, and estimating its latency needs them");
}

TEST_CASE("The fitted model is the fit of the measurements, and is cautious on unseen regions") {
  const auto dir = support::data_dir();
  if (!dir) {
    return;
  }
  const auto data = holdout::read(*dir / "data" / "clouds");
  const auto line = fit_latency(holdout::within(data, std::vector<bool>(69, true)));
  CHECK(line.base_ms == Approx(latency_line(LatencyModel::fitted).base_ms).margin(0.05));
  CHECK(line.km_per_ms == Approx(latency_line(LatencyModel::fitted).km_per_ms).margin(0.05));

  holdout::Score score;
  for (std::uint64_t seed = 0; seed < 10; ++seed) {
    const auto trial = holdout::half_trial(data, seed);
    score.add(trial.line, trial.held_out, 100);
  }
  CHECK(score.exceeding() <= 0.10);
  CHECK(score.found() >= 0.6);
}
