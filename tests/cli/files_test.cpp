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

TEST_CASE("convert writes the paper's model by the file's extension") {
  const cli::TwoCoasts folder;
  REQUIRE(run({"convert", folder.root(), folder.path("model.lp")}).exit == 0);
  REQUIRE(run({"convert", folder.root(), folder.path("model.MPS")}).exit == 0);
  CHECK_THAT(folder.read("model.lp"), contains("Minimize"));
  CHECK_THAT(folder.read("model.MPS"), contains("ENDATA"));

  CHECK(run({"convert", folder.root(), folder.path("x.lp"), "--survive", "cluster"}).exit == 2);
  CHECK_FALSE(std::filesystem::exists(folder.path("x.lp")));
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
