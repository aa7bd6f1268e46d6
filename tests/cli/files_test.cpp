#include "two_coasts.hpp"

using cli::run;
using cli::run_json;
using support::contains;

TEST_CASE("generate gives the canonical instance by default, and reports its attempts") {
  const auto made = run({"generate"});
  CHECK_THAT(made.err, contains("3 attempts"));
  CHECK(made.json() == run({"convert", cli::example("paper-canonical")}).json());
  CHECK(run({"generate", "--clusters", "0"}).exit == 2);
}

TEST_CASE("convert loses nothing on the way to JSON and back") {
  const cli::Scratch folder;
  REQUIRE(
      run({"convert", cli::example("storefront"), folder.path("a.json"), "--survive", "provider"})
          .exit == 0);
  REQUIRE(run({"convert", folder.path("a.json"), "--output", folder.path("csv")}).exit == 0);
  CHECK(run({"convert", folder.path("csv")}).out == folder.read("a.json"));
}

TEST_CASE("Operating settings are flags, and a share may be a percentage") {
  const cli::TwoCoasts folder;
  const auto done = run({"convert", folder.root(), "--target-ms", "35", "--target-share", "99.9%",
                         "--demand-scale", "150%", "--latency-price", "2", "--autoscale"});
  CHECK(done.json()["settings"]["target_share"] == 0.999);
  CHECK(done.json()["settings"]["demand_scale"] == 1.5);
  CHECK(done.json()["regions"][0]["rps"] == 1600);
  CHECK_THAT(done.err, contains("autoscale changes nothing"));
  CHECK_THAT(run({"convert", folder.root(), "--target-ms", "35"}).err,
             contains("needs --target-share"));
  CHECK_THAT(run({"convert", folder.root(), "--target-ms", "35", "--target-share", "95"}).err,
             contains("such as 95%"));
  folder.write("settings.csv", "setting,value\nautoscale,true\n");
  CHECK(run({"convert", folder.root(), "--no-autoscale"}).err.empty());
}

TEST_CASE("A plan's labels may differ in spelling, and an unknown one is named with its file") {
  const cli::TwoCoasts folder;
  folder.write("plan.json", R"({"clusters": [{"id": "Central", "replicas": 3}], "routes": [
    {"region": " BOSTON", "cluster": "central", "fraction": 1},
    {"region": "seattle", "cluster": "CENTRAL", "fraction": 1}]})");
  CHECK(run_json({"check", folder.root(), folder.path("plan.json")})["cost"] == 410);
  folder.write("plan.json", R"({"clusters": [{"id": "centrl", "replicas": 3}]})");
  CHECK_THAT(run({"check", folder.root(), folder.path("plan.json")}).err,
             contains("plan.json: cluster 'centrl' is unknown") && contains("'central'"));
}

TEST_CASE("convert writes the model by the file's extension") {
  const cli::TwoCoasts folder;
  REQUIRE(run({"convert", folder.root(), folder.path("model.lp")}).exit == 0);
  REQUIRE(run({"convert", folder.root(), folder.path("model.MPS")}).exit == 0);
  CHECK_THAT(folder.read("model.lp"), contains("Minimize"));
  CHECK_THAT(folder.read("model.MPS"), contains("ENDATA"));

  REQUIRE(run({"convert", folder.root(), folder.path("x.lp"), "--survive", "cluster"}).exit == 0);
  CHECK(folder.read("x.lp").size() > folder.read("model.lp").size());
}

TEST_CASE("Faults in the input come several at once, each with its file and line") {
  const cli::TwoCoasts folder;
  folder.write("regions.csv", "id,rps,sla_ms\nboston,many,40\nseattle,800,soon\n");
  const auto done = run({"solve", folder.root()});
  CHECK(done.exit == 2);
  CHECK(done.out.empty());
  CHECK_THAT(done.err, contains("regions.csv:2") && contains("regions.csv:3"));
}

TEST_CASE("Demand comes from Prometheus as a peak, a percentile or periods") {
  const cli::TwoCoasts folder;
  folder.write("rps.json", R"({"status": "success", "data": {"resultType": "matrix", "result": [
    {"metric": {"city": "boston"}, "values": [[0, "1600"], [60, "800"], [120, "0"]]},
    {"metric": {"city": "seattle"}, "values": [[0, "0"], [60, "800"], [120, "1600"]]}]}})");
  const std::string file = folder.path("rps.json");
  CHECK(folder.cost({"--prometheus", file, "--label", "city"}) == 500);
  CHECK(folder.cost({"--prometheus", file, "--label", "city", "--percentile", "50"}) == 290);
  CHECK(run_json({"solve", folder.root(), "--prometheus", file, "--label", "city",
                  "--periods"})["period_saving"]["saving"]["amount"] == 210);
  CHECK(run({"solve", folder.root(), "--prometheus", file}).exit == 2);
}

TEST_CASE("Doubtful Prometheus data is refused until the flag for that doubt is given") {
  const cli::TwoCoasts folder;
  folder.write("rps.json", R"({"status": "success", "warnings": ["a store is down"],
    "data": {"resultType": "matrix", "result": [
    {"metric": {"region": "boston"}, "values": [[0, "2400"], [60, "NaN"]]}]}})");
  const cli::Arguments consent{"--allow-partial", "--skip-non-finite", "--keep-missing"};
  const std::string file = folder.path("rps.json");
  for (std::size_t k = 0; k < consent.size(); ++k) {
    CHECK(run({"solve", folder.root(), "--prometheus", file, consent[k], consent[(k + 1) % 3]})
              .exit == 2);
  }
  CHECK(folder.cost({"--prometheus", file, consent[0], consent[1], consent[2]}) == 500);
}

TEST_CASE("Gaps in the latency are filled only on request, and the routes on them say so") {
  const cli::TwoCoasts folder;
  folder.clusters(",lat,lon", ",0,0", ",0,-20", ",0,-40");
  folder.write("regions.csv", "id,rps,sla_ms,lat,lon\nboston,1600,40,0,0\n"
                              "seattle,800,40,0,-40\ndenver,100,20,0,-21\n");
  CHECK(run({"solve", folder.root()}).exit != 0);
  folder.write("latency.csv",
               "region,east,central,west\nboston,10,40,70\nseattle,70,40,10\ndenver,,,\n");
  CHECK(run({"solve", folder.root()}).exit == 3);

  // The measurements lie on 10 ms + 1.5 ms a degree.
  const auto routes = run_json({"solve", folder.root(), "--fill-latency"})["routes"];
  CHECK(routes.back()["region"] == "denver");
  CHECK(routes.back()["latency_ms"].get<double>() == Approx(11.5));
  CHECK(routes.back()["estimated"] == true);
  CHECK_FALSE(routes.front().value("estimated", false));

  std::filesystem::remove(folder.path("latency.csv"));
  CHECK(run({"solve", folder.root()}).exit == 2);
  CHECK(run_json({"solve", folder.root(), "--latency-model", "paper"})["routes"]
            .back()["latency_ms"]
            .get<double>() == Approx(5 + 1.11195));
}

TEST_CASE("An id stays text in a spreadsheet, and cannot drive a terminal") {
  const cli::Scratch folder;
  auto instance = run({"generate", "--clusters", "1", "--regions", "1"}).out;
  for (std::size_t at = 0; (at = instance.find("north-america-east")) != std::string::npos;) {
    instance.replace(at, 18, "=1+1\\u001b[2J");
  }
  folder.write("odd.json", instance);
  CHECK_THAT(run({"solve", folder.path("odd.json")}).out, contains("=1+1\\x1b[2J"));
  CHECK_THAT(run({"sweep", folder.path("odd.json"), "--limit-costs", "--format", "csv"}).out,
             contains("'=1+1"));
}

TEST_CASE("Each setting is a flag, which overrides the file") {
  const cli::TwoCoasts folder;
  folder.write("settings.csv",
               "setting,value\nsingle_source,yes\nrouting,steady\nmax_clusters,3\n");
  const auto settings = run({"convert", folder.root(), "--routing", "free", "--no-single-source",
                             "--headroom", "0.5", "--min-clusters", "2"})
                            .json()["settings"];
  CHECK(settings == nlohmann::json{{"headroom", 0.5}, {"min_clusters", 2}, {"max_clusters", 3}});
  CHECK(run({"convert", folder.root(), "--routing", "fixed"}).exit == 2);
}

TEST_CASE("Flags choose columns, and say what a table of demand counts") {
  const cli::TwoCoasts folder;
  folder.write("demand.csv", "when,town,all,billed\n10:00,boston,1,96000\n10:00,seattle,1,48000\n");
  const cli::Arguments flags{"--column", "region=town",  "--demand-column",
                             "billed",   "--counts-per", "minute"};
  CHECK(folder.cost(flags) == 400);
  CHECK_THAT(run({"solve", folder.root()}).err, contains("error: "));
  CHECK_THAT(run({"solve", folder.root(), "--column", "town"}).err, contains("region=city"));
  folder.write("demand.csv", "region,a,b,c\nboston,1600,800,0\nseattle,800,800,\n");
  CHECK(folder.cost({"--allow-partial", "--percentile", "50"}) == 290);
}

// The costs are worked out by hand: a replica carries 800 requests a second.
TEST_CASE("Each input that was once misread or refused has its right result") {
  struct Case {
    std::string folder;
    cli::Arguments flags;
    double cost; ///< 0 if it is refused.
    std::string says = {};
  };
  const std::vector<Case> cases{
      {"allowed-case-and-commas", {}, 460},
      {"constraint-column-dropped", {}, 690, "'data_residency' as allowed"},
      {"demand-extra-regions", {}, 570, "warning: |'bern'; that is 0.3% of the traffic"},
      {"demand-grafana-timestamp", {}, 570},
      {"demand-per-minute", {}, 320, "converted"},
      {"empty-diagonal", {}, 540, "warning: |the diagonal is blank for 'north', 'south'"},
      {"empty-diagonal", {"--diagonal-ms", "2"}, 270},
      {"grafana-formatted", {}, 570},
      {"grafana-series-headers", {}, 570},
      {"label-display-name", {}, 270, "'EU (Ireland) eu-west-1' for region 'eu-west-1'"},
      {"label-without-spaces", {}, 270, "'East US' for cluster 'eastus'"},
      {"latency-column-mean", {}, 1070, "'mean' as latency_ms"},
      {"latency-seconds-corner", {}, 1070, "converted"},
      {"latency-zero-unmeasured",
       {},
       270,
       "warning: |region 'wellington' to cluster 'vancouver', 0 ms over 11,"},
      {"matrix-without-row-labels", {}, 0, "its rows have no labels"},
      {"prom-counter-not-total", {}, 0, "is a counter"},
      {"prom-info-as-partial", {}, 1320},
      {"prom-label-case", {}, 570},
      {"prom-needs-rps-column", {}, 1320},
      {"prom-spike", {}, 4320, "warning: |a lone spike|--percentile 97"},
      {"prom-spike", {"--percentile", "97"}, 570},
      {"promtool-json", {}, 1320},
      {"provider-case", {"--survive", "provider"}, 650},
      {"quota-floor-dropped", {}, 650},
      {"repeated-measurements", {}, 0, "--repeats worst"},
      {"repeated-measurements", {"--repeats", "worst"}, 1070, "the worst"},
      {"repeated-measurements", {"--repeats", "p50"}, 1070, "percentile 50"},
      {"vm-is-partial", {}, 0, "isPartial"},
      {"vm-is-partial", {"--allow-partial"}, 1320, "warning: "}};
  for (const Case& one : cases) {
    const std::filesystem::path folder = support::source_dir() / "tests/io/cases" / one.folder;
    cli::Arguments arguments{"solve", folder, "--format", "json"};
    if (std::filesystem::exists(folder / "prom.json")) {
      arguments.insert(arguments.end(), {"--prometheus", folder / "prom.json"});
    }
    arguments.insert(arguments.end(), one.flags.begin(), one.flags.end());
    const auto done = run(arguments);
    CAPTURE(arguments, done.err);
    CHECK(done.exit == (one.cost > 0 ? 0 : 2));
    CHECK((done.exit == 0 ? done.json()["cost"].get<double>() : 0) == one.cost);
    std::istringstream parts(one.says);
    for (std::string part; std::getline(parts, part, '|');) {
      CHECK_THAT(done.err, contains(part));
    }
    CHECK((done.err.find("warning: ") == std::string::npos) != one.says.starts_with("warning: "));
  }
}
