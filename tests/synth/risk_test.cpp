#include <cmath>
#include <map>
#include <optional>
#include <sstream>
#include <string>
#include <vector>

#include "bench/latency/published.hpp"
#include "gwplace/search_placer.hpp"
#include "gwplace/synth/estimate_risk.hpp"
#include "support/catch.hpp"

namespace {

using Routes = std::vector<gwplace::Route<>>;

/// Nothing has coordinates, so each estimate is taken for the median. "doubt" is at its limit from
/// "a", which makes its chance a half, and the stray paths add a fiftieth of the other half.
gwplace::Instance<> unplaced() {
  const auto cluster = [](const char* id) {
    return gwplace::Cluster<>{
        .id = id, .fixed_cost = 1, .replica_cost = 1, .replica_rps = 999, .max_replicas = 9};
  };
  return {
      {cluster("a"), cluster("b")},
      {{.id = "doubt", .rps = 100, .sla_ms = 50}, {.id = "sure", .rps = 300, .sla_ms = 50}},
      {{"doubt", "a", 50, true}, {"doubt", "b", 50}, {"sure", "a", 9}, {"sure", "b", 50, true}}};
}

constexpr double chance_at_limit = 0.51;

gwplace::EstimateRisk<> risk_of(const gwplace::Instance<>& instance, const Routes& routes) {
  const auto risk = estimate_risk(instance, gwplace::Plan<>({}, routes, {}, {}));
  REQUIRE(risk);
  return risk.value_or(gwplace::EstimateRisk<>{});
}

/// Clusters 0 to `count - 1` are in Paris, and the region is in Rome.
template <class Real> gwplace::Instance<Real, int> rome_to_paris(int count) {
  std::vector<gwplace::Cluster<Real, int>> clusters;
  clusters.reserve(static_cast<std::size_t>(count));
  for (int j = 0; j < count; ++j) {
    clusters.push_back({.id = j,
                        .fixed_cost = 1,
                        .replica_cost = 1,
                        .replica_rps = 1,
                        .max_replicas = 9,
                        .lat = Real{49},
                        .lon = Real{2}});
  }
  return {clusters, {{.id = 7, .rps = 1, .sla_ms = 40, .lat = Real{42}, .lon = Real{12}}}, {}};
}

} // namespace

TEST_CASE("The share over the limit counts only estimates, by the traffic that they carry") {
  CHECK_FALSE(estimate_risk(unplaced(),
                            gwplace::Plan<>({}, {{"doubt", "b", 1}, {"sure", "a", 1}}, {}, {})));
  const auto risk =
      risk_of(unplaced(), {{"doubt", "a", 0.4}, {"doubt", "b", 0.6}, {"sure", "a", 1}});
  CHECK(risk.share_over_limit == Approx(40 * chance_at_limit / 400));
  REQUIRE(risk.to_measure.size() == 1);
  CHECK(risk.to_measure[0].region == "doubt");
  CHECK(risk.to_measure[0].cluster == "a");
  CHECK(risk.to_measure[0].rps == Approx(40));
  CHECK(risk.to_measure[0].chance_over_limit == Approx(chance_at_limit));
}

TEST_CASE("Periods weigh by their demand, and one that the instance lacks is refused") {
  const auto instance = unplaced().with_periods(
      {{"day", {{"doubt", 300}, {"sure", 0}}}, {"night", {{"doubt", 100}, {"sure", 0}}}});
  CHECK(risk_of(instance, {{"doubt", "a", 1, 0, "day"}, {"doubt", "b", 1, 0, "night"}})
            .share_over_limit == Approx(0.75 * chance_at_limit));
  CHECK(support::message_of<gwplace::InputError>([&] {
          (void)risk_of(instance, {{"doubt", "a", 1, 0, "noon"}});
        }) == "period 'noon' is unknown");
}

TEST_CASE("A backup is worth measuring, against the failover limit, but is no normal traffic") {
  const Routes routes{{"sure", "a", 1, 0, {}, false, std::vector<gwplace::Backup<>>{{"b", 1}}}};
  const auto risk = risk_of(unplaced(), routes);
  CHECK(risk.share_over_limit == 0);
  REQUIRE(risk.to_measure.size() == 1);
  CHECK(risk.to_measure[0].cluster == "b");
  CHECK(risk.to_measure[0].rps == 300);
  CHECK(risk.to_measure[0].chance_over_limit == Approx(chance_at_limit));
  CHECK(risk_of(unplaced().with_settings({.failover_sla_scale = 2}), routes)
            .to_measure.at(0)
            .chance_over_limit < 0.03);
}

TEMPLATE_TEST_CASE("The ten pairs with the most traffic in doubt come first", "", double, float) {
  const auto instance = fill_latency(rome_to_paris<TestType>(12), gwplace::LatencyModel::fitted);
  std::vector<gwplace::Route<TestType, int>> routes;
  routes.reserve(12);
  for (int j = 0; j < 12; ++j) {
    routes.push_back({7, j, static_cast<TestType>(j + 1) / 78});
  }
  const auto risk = estimate_risk(instance, gwplace::Plan<TestType, int>({}, routes, {}, {}))
                        .value_or(gwplace::EstimateRisk<TestType, int>{});
  REQUIRE(risk.to_measure.size() == 10);
  CHECK(risk.to_measure.front().cluster == 11);
  CHECK(risk.to_measure.back().cluster == 2);
}

TEST_CASE("A pair's chance ignores which model was used, and learns from the pairs measured") {
  const auto share = [](gwplace::LatencyModel model, std::optional<double> others_ms) {
    gwplace::PairTable table(1, 30);
    for (std::size_t j = 1; others_ms && j < 30; ++j) {
      table.set(0, j, *others_ms);
    }
    const auto instance = fill_latency(rome_to_paris<double>(30).with_latency(table), model);
    const auto risk = estimate_risk(instance, gwplace::Plan<double, int>({}, {{7, 0, 1}}, {}, {}));
    return risk ? risk->share_over_limit : -1;
  };
  const double usual = share(gwplace::LatencyModel::fitted, {});
  CHECK(usual > 0.01);
  CHECK(usual < 0.1);
  CHECK(share(gwplace::LatencyModel::paper, {}) == usual);
  CHECK(share(gwplace::LatencyModel::fitted, 60) > 0.5);
  CHECK(share(gwplace::LatencyModel::fitted, 15) < usual);
  CHECK(share(gwplace::LatencyModel::fitted, 9999) == usual);
}

TEST_CASE("The pairs to measure are a table with the latency left to fill in") {
  std::ostringstream out;
  write_pairs_to_measure(out, gwplace::EstimateRisk<>{
                                  0.1, {{"na", "east", 1234.5678, 0.256}, {"=a\"b", "x,y", 1, 1}}});
  CHECK(out.str() == "region,cluster,latency_ms,rps,chance_over_limit\n"
                     "\"na\",\"east\",,1234.57,0.26\n"
                     "\"'=a\"\"b\",\"x,y\",,1,1\n");
}

TEST_CASE("The cautious model is never below the fitted one, and is steeper where cables are few") {
  for (const gwplace::CloudRegion& from : gwplace::cloud_regions()) {
    for (const gwplace::CloudRegion& to : gwplace::cloud_regions()) {
      const auto by = [&](gwplace::LatencyModel model) {
        return estimate_latency_ms(model, from.lat, from.lon, to.lat, to.lon);
      };
      if (by(gwplace::LatencyModel::cautious) < by(gwplace::LatencyModel::fitted)) {
        FAIL(from.id() << " to " << to.id());
      }
    }
  }
  const auto along = [](double lat, double degrees) {
    return estimate_latency_ms(gwplace::LatencyModel::cautious, lat, 20, lat + degrees, 20);
  };
  CHECK(along(40, 10) == Approx(18 + 1111.95 / 37));
  CHECK(along(0, 10) == Approx(18 + 1111.95 / 20));
  CHECK(along(-30, 40) == Approx(80 + 4 * 1111.95 / 45));
}

TEST_CASE("On other campaigns, cautious admits at most 1% too slow and finds half") {
  const auto dir = support::data_dir();
  if (!dir) {
    return;
  }
  const auto tables = published::other_tables(*dir / "data");
  for (const published::Table& table : tables) {
    CAPTURE(table.name);
    const holdout::Score score = published::score(gwplace::LatencyModel::cautious, table, 100);
    CHECK(table.trips.size() > 1000);
    CHECK(score.exceeding() <= 0.01);
    CHECK(score.found() >= 0.5);
  }
  for (const auto& [zones, detour] : published::detours(tables)) {
    CAPTURE(zones.first, zones.second);
    CHECK(gwplace::detail::detour(zones.second, zones.first) == Approx(detour).margin(0.051));
  }
  CHECK(published::shape(tables) == Approx(gwplace::detail::round_trip_shape).margin(0.5));
}

TEST_CASE("For plans made from estimates alone, the predicted share is near the measured one") {
  const auto dir = support::data_dir();
  if (!dir) {
    return;
  }
  using enum gwplace::LatencyModel;
  std::map<gwplace::LatencyModel, published::Shares> mean;
  for (const char* name : {"measured-loose", "measured-mixed", "measured-tight"}) {
    const auto measured = gwplace::read_csv_instance(*dir / "instances" / name).instance;
    for (const auto model : {paper, fitted, cautious}) {
      const auto estimated = published::on_estimates(measured, model);
      const auto result = gwplace::SearchPlacer<>{{.effort = 0.05}}.solve(estimated);
      REQUIRE(result.ok());
      const auto shares =
          published::shares(measured, estimated, result.plan.value_or(gwplace::Plan<>{}));
      mean[model].predicted += shares.predicted / 3;
      mean[model].measured += shares.measured / 3;
    }
  }
  for (const auto model : {paper, fitted}) {
    CAPTURE(to_string(model), mean[model].predicted, mean[model].measured);
    CHECK(std::abs(std::log2(mean[model].predicted / mean[model].measured)) <= 1);
  }
  // One slow pair is already 1.5% of the traffic, so a ratio would say nothing here.
  CHECK(mean[cautious].predicted < 0.02);
  CHECK(mean[cautious].measured < 0.04);
}

TEST_CASE("The measured parts of a route come off its limit") {
  // Two round trips and a leg of 10 ms make 50 ms, so each estimate is at the limit again.
  const auto route = [](bool client_estimated, bool leg_estimated) {
    return risk_of(gwplace::Instance<>{{{"a", 1, 1, 999, 9}},
                                       {{"r", 100, 50}},
                                       {{"r", "a", 20, client_estimated}}}
                       .with_client_round_trips(2)
                       .with_backends({{"db"}}, {{"a", "db", 10, {}, leg_estimated}}),
                   {{"r", "a", 1}});
  };
  CHECK(route(true, false).share_over_limit == Approx(chance_at_limit));
  CHECK(route(true, true).to_measure.size() == 1);
  CHECK(route(false, true).share_over_limit == Approx(chance_at_limit));
  CHECK(route(false, true).to_measure.empty());
}

TEST_CASE("A model estimates the legs that are missing, and a fitted line does not") {
  const auto instance =
      rome_to_paris<double>(2).with_backends({{.id = "db", .lat = 49, .lon = 2}}, {{0, "db", 1}});
  const auto legs = fill_latency(instance, gwplace::LatencyModel::fitted).backend_latency();
  CHECK((legs == decltype(legs){{0, "db", 1}, {1, "db", 4, {}, true}}));
  CHECK(fill_latency(instance, gwplace::LatencyLine{}).backend_latency().size() == 1);
}

TEST_CASE("Short legs are within their estimates as often as docs/how-to/latency.md says") {
  const auto dir = support::data_dir();
  if (!dir) {
    return;
  }
  const auto data = holdout::places_of(*dir / "data/clouds");
  const auto rows = holdout::rows_of(*dir / "data/clouds/rtt.csv");
  const auto within = [&](gwplace::LatencyModel model, double from_km, double to_km) {
    double pairs = 0;
    double covered = 0;
    for (const auto& row : rows) {
      const published::Trip trip{data.at(row.at("src")), data.at(row.at("dst")),
                                 std::stod(row.at("rtt_ms"))};
      if (row.at("src") != row.at("dst") && trip.km() >= from_km && trip.km() < to_km) {
        pairs += 1;
        covered += trip.ms <= estimate_leg_ms(model, trip.from.lat, trip.from.lon, trip.to.lat,
                                              trip.to.lon)
                       ? 1
                       : 0;
      }
    }
    return std::round(100 * covered / pairs);
  };
  CHECK(within(gwplace::LatencyModel::fitted, 0, 100) == 76);
  CHECK(within(gwplace::LatencyModel::fitted, 100, 700) == 88);
  CHECK(within(gwplace::LatencyModel::cautious, 0, 100) == 87);
  CHECK(within(gwplace::LatencyModel::cautious, 100, 700) == 94);
}
