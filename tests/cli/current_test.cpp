// What runs today: current_routes.csv, --current and diff.
#include "two_coasts.hpp"

namespace {

using cli::run;
using cli::run_json;
using support::contains;

TEST_CASE("check holds the running fleet to its current routes, and says what a loss means") {
  const cli::TwoCoasts folder;
  folder.clusters(",current_replicas", ",2", ",3", ",1");
  CHECK(run({"check", folder.root(), "--survive", "cluster"}).exit == 0);
  folder.write("current_routes.csv", "region,cluster,fraction\nboston,east,50%\nboston,west,50%\n");
  const auto json = run_json({"check", folder.root()}, 5);
  CHECK(json["assumed_routing"] == "current");
  REQUIRE(json["violations"].size() == 1);
  CHECK(json["violations"][0]["kind"] == "latency");
  CHECK(run({"check", folder.root(), "--format", "csv"}).exit == 5);
  CHECK(run_json({"solve", folder.root()})["migration"]["current"]["status"] == "violates");
  CHECK(run({"check", folder.root(), "--routing", "nearest"}).exit == 0);

  folder.write("current_routes.csv", "region,cluster,fraction\nboston,central,1\nseattle,west,1\n");
  const cli::Run done = run({"check", folder.root(), "--survive", "cluster"});
  CHECK(done.exit == 0);
  CHECK_THAT(done.out, contains("holds today's routes") && contains("a lost cluster's share"));
  CHECK_THAT(run({"growth", folder.root()}).out, contains("current routes kept: x 1.000"));
}

TEST_CASE("Solving again from --current without growth moves nothing") {
  for (const char* routing : {"free", "steady", "nearest"}) {
    CAPTURE(routing);
    const cli::TwoCoasts folder;
    folder.write("demand.csv", "region,day,night\nboston,1600,300\nseattle,200,800\n");
    folder.write("settings.csv", std::string("setting,value\nsurvive,cluster\nrouting,") + routing);
    const std::string plan = folder.path("plan.json");
    REQUIRE(run({"solve", folder.root(), "-o", plan}).exit == 0);
    CHECK_FALSE(nlohmann::json::parse(folder.read("plan.json")).contains("moved_share"));
    const auto again = run_json({"solve", folder.root(), "--current", plan});
    CHECK(again["moved_share"].get<double>() < 1e-9);
    CHECK(again["migration"]["changes"].empty());
    CHECK(again["migration"]["current"]["status"] == "feasible");
    CHECK(run({"check", folder.root(), "--current", plan}).exit == 0);
    CHECK(run({"solve", folder.root(), "--current", plan, "--solver", "full-replication"}).exit !=
          1);
    CHECK_THAT(run({"solve", folder.root(), "--current", plan}).out, contains("Moved: no traffic"));
  }
}

/// Last month, north served half of Boston, and there was no Seattle.
constexpr const char* last_month = R"({"cost": 1,
  "clusters": [{"id": "Central", "replicas": 1}, {"id": "north", "replicas": 1}],
  "routes": [{"region": "boston", "cluster": "central", "fraction": 0.5},
             {"region": "boston", "cluster": "north", "fraction": 0.5}]})";

TEST_CASE("--current takes a plan that no longer fits, and convert saves what it gave") {
  const cli::TwoCoasts folder;
  folder.write("old.json", last_month);
  const cli::Run done = run({"convert", folder.root(), "--current", folder.path("old.json")});
  CHECK_THAT(done.err, contains("earlier plan: north") && contains("1 region (seattle)"));
  CHECK(done.json()["current_routes"].dump() ==
        R"([{"cluster":"central","fraction":1.0,"region":"boston"}])");
  CHECK(done.json()["clusters"][1]["current_replicas"] == 1);
  const auto result = run_json({"solve", folder.root(), "--current", folder.path("old.json")});
  CHECK(result["moved_share"].get<double>() == Approx(1600.0 / 2400));

  cli::Arguments capped{"convert", folder.root(), "--routing", "steady", "--max-moved", "2%"};
  CHECK_THAT(run(capped).err, contains("max_moved changes nothing"));
  capped.insert(capped.end(), {"--current", folder.path("old.json")});
  CHECK_THAT(run(capped).err, !contains("max_moved changes nothing"));
}

TEST_CASE("diff prices last month's plan on today's data, though it is no longer valid") {
  const cli::TwoCoasts folder;
  folder.write("old.json", last_month);
  REQUIRE(run({"solve", folder.root(), "-o", folder.path("new.json")}).exit == 0);
  cli::Arguments diff{"diff", folder.root(), folder.path("old.json"), folder.path("new.json")};
  const auto json = run_json(diff);
  CHECK(json["moved_share"].get<double>() == Approx(1600.0 / 2400));
  CHECK(json["old"]["status"] == "violates");
  CHECK(json["old"]["bill"] == 170);
  CHECK(json["new"]["status"] == "feasible");
  CHECK(json["new"]["mean_latency_ms"] == 10);
  CHECK(json["change"]["bill"] == 230);
  CHECK(json["change"]["replicas"] == 1);
  CHECK(json["changes"].size() == 4);
  CHECK_THAT(run(diff).out, contains("moves 66.67% of all traffic") && contains("today's data"));
  diff.insert(diff.end(), {"--format", "csv"});
  CHECK(run(diff).out == "region,from,to,fraction,rps,from_latency_ms,to_latency_ms\n"
                         "boston,central,east,0.5,800,30,10\nboston,north,east,0.5,800,,10\n");
  std::swap(diff[2], diff[3]);
  CHECK_THAT(run(diff).err, contains("old.json: cluster 'north' is unknown"));
}

} // namespace
