#include <algorithm>

#include "two_coasts.hpp"

using cli::cents;
using cli::run;
using cli::run_json;
using support::contains;

TEST_CASE("Each solver gives the paper's cost for the canonical instance, with its exit code") {
  const auto solve = [](const char* solver, int exit) {
    return run_json({"solve", cli::example("paper-canonical"), "--solver", solver}, exit);
  };
  const auto exact = solve("exact", 0);
  CHECK(exact["status"] == "optimal");
  CHECK(exact["cost"].get<double>() == cents(5684.80));
  CHECK(solve("greedy", 0)["cost"].get<double>() == cents(5697.20));
  CHECK(solve("full-replication", 0)["cost"].get<double>() == cents(7501.52));
  CHECK(solve("search", 0)["lower_bound"].get<double>() <= 5684.805);

  const auto single = solve("single-cheapest", 5);
  const auto count = [&](const char* kind) {
    return std::count_if(single["violations"].begin(), single["violations"].end(),
                         [&](const auto& violation) { return violation["kind"] == kind; });
  };
  CHECK(single["cost"].get<double>() == cents(4277.20));
  CHECK(count("latency") == 3);
  CHECK(count("capacity") == 1);
}

TEST_CASE("The JSON of solve has the keys that scripts rely on") {
  const cli::TwoCoasts folder;
  const auto json = run_json({"solve", folder.root()});
  CHECK(json["format"] == 1);
  CHECK(json["stop_reason"] == "completed");
  CHECK(json["cost"] == 400);
  CHECK(json["lower_bound"] == 400);
  CHECK(json["solve_seconds"] > 0);
  CHECK(json["violations"] == nlohmann::json::array());
  CHECK(json["clusters"].size() == 2);
  CHECK(json["clusters"][0]["id"] == "east");
  CHECK(json["clusters"][0]["replicas"] == 2);
  CHECK(json["clusters"][0]["load_rps"] == 1600);
  CHECK(json["routes"][1]["region"] == "seattle");
  CHECK(json["routes"][1]["cluster"] == "west");
  CHECK(json["routes"][1]["fraction"] == 1);
  CHECK(json["routes"][1]["latency_ms"] == 10);
}

TEST_CASE("The table opens with the answer, and is plain text off a terminal") {
  const auto done = run({"solve", cli::example("paper-canonical")});
  CHECK(done.out.starts_with("Optimal plan: 5,684.80 a month\n"));
  CHECK_THAT(done.out, contains("Cost: 196.56 fixed + 5,488.24 replicas = 5,684.80 a month."));
  CHECK_THAT(done.out, !contains("\x1b"));
  CHECK(says_only_what_it_read(done));
}

TEST_CASE("The paper's formulation reports its size") {
  const cli::TwoCoasts folder;
  const auto size = run_json({"solve", folder.root(), "--formulation", "paper"})["statistics"];
  CHECK(size["variables"] >= 10); // 3 open, 3 replicas, 4 eligible pairs
  CHECK_THAT(
      run({"solve", folder.root(), "--formulation", "paper"}).out,
      contains(size["variables"].dump() + " variables and " + size["rows"].dump() + " rows"));
}

TEST_CASE("Every rule flag reaches the model") {
  const cli::TwoCoasts folder;
  CHECK(folder.cost({"--headroom", "0.4"}) == 700);
  CHECK(folder.cost({"--sla-scale", "2"}) == 350);
  CHECK(folder.cost({"--max-clusters", "1"}) == 410);
  CHECK(folder.cost({"--min-clusters", "3"}) == 470);
  CHECK(folder.cost({"--survive", "cluster"}) == 690);
  CHECK(folder.cost({"--survive", "cluster", "--failover-sla-scale", "2"}) == 670);
  CHECK(folder.cost({"--survive", "cluster", "--failover-headroom", "0.4"}) == 1230);

  folder.clusters(",provider,current_replicas", ",a,0", ",b,3", ",a,0");
  CHECK(folder.cost({"--survive", "provider"}) == 810);
  CHECK(folder.cost({"--survive", "provider", "--failover-sla-scale", "2"}) == 760);
  CHECK(folder.cost({"--change-cost", "1"}) == 403);
  CHECK(folder.cost({"--max-changes", "0"}) == 410);

  folder.write("regions.csv", "id,rps,sla_ms\nboston,4000,40\nseattle,800,40\n");
  CHECK(run({"solve", folder.root()}).exit == 0);
  CHECK(run({"solve", folder.root(), "--single-source"}).exit == 3);
}

TEST_CASE("A setting in the file holds until its own flag is given") {
  const cli::TwoCoasts folder;
  const std::string file = folder.path("saved.json");
  REQUIRE(run({"convert", folder.root(), file, "--headroom", "0.4", "--max-clusters", "2"}).exit ==
          0);
  CHECK(run_json({"solve", file})["cost"] == 700);
  CHECK(run_json({"solve", file, "--sla-scale", "1"})["cost"] == 700);
  CHECK(run_json({"solve", file, "--headroom", "0.8"})["cost"] == 400);
}

TEST_CASE("An infeasible instance exits with 3 and names the region and the fix, in any format") {
  const cli::TwoCoasts folder;
  folder.write("regions.csv", "id,rps,sla_ms\nboston,1600,40\nseattle,800,5\n");
  const auto table = run({"solve", folder.root()});
  CHECK(table.exit == 3);
  CHECK_THAT(table.out, contains("seattle") && contains("west") && contains("Fix: "));
  CHECK(run_json({"solve", folder.root()}, 3)["status"] == "infeasible");
  CHECK_THAT(run({"solve", folder.root(), "--format", "csv"}).err, contains("seattle"));
}

TEST_CASE("A heuristic that gets stuck exits with 4, though a plan exists") {
  const cli::Scratch folder;
  folder.write("clusters.csv", "id,fixed_cost,replica_cost,replica_rps,max_replicas\n"
                               "cheap,1,1,1000,1\ndear,9,9,1000,1\n");
  folder.write("regions.csv", "id,rps,sla_ms\nfree,800,50\ntied,700,50\n");
  folder.write("latency.csv", "region,cheap,dear\nfree,1,2\ntied,9,99\n");
  CHECK(run_json({"solve", folder.root(), "--solver", "greedy"}, 4)["status"] == "no_plan");
  CHECK(run_json({"solve", folder.root()})["cost"] == 20);
}

TEST_CASE("With a running fleet, solve gives the changes and the saving") {
  const cli::TwoCoasts folder;
  folder.clusters(",current_replicas", ",4", ",1", ",0");
  const auto migration = run_json({"solve", folder.root()})["migration"];
  CHECK(migration["saving"] == 620 - 400);
  CHECK(migration["changes"] == nlohmann::json::parse(R"([
    {"kind": "open", "cluster": "west", "from_replicas": 0, "to_replicas": 1},
    {"kind": "scale", "cluster": "east", "from_replicas": 4, "to_replicas": 2},
    {"kind": "close", "cluster": "central", "from_replicas": 1, "to_replicas": 0}])"));
  CHECK_THAT(run({"solve", folder.root()}).out, contains("saves 220.00 a month"));
}

TEST_CASE("With periods, solve gives the saving against the sum of the peaks") {
  const cli::TwoCoasts folder;
  folder.write("demand.csv", "region,day,night\nboston,1600,0\nseattle,0,1600\n");
  const auto json = run_json({"solve", folder.root()});
  CHECK(json["cost"] == 290);
  CHECK(json["period_saving"]["saving"]["amount"] == 500 - 290);
  CHECK(json["routes"][0]["period"] == "day");
  CHECK_THAT(run({"solve", folder.root()}).out, contains("saves 210.00 a month"));
}

TEST_CASE("With survival, the table shows where the traffic of each lost cluster goes") {
  const cli::TwoCoasts folder;
  CHECK_THAT(run({"solve", folder.root(), "--survive", "cluster"}).out,
             contains("east     central            1,600            80.0%      30.0"));
}

TEST_CASE("Replica types count in a cluster's capacity and cost") {
  const cli::TwoCoasts folder;
  folder.write("replica_types.csv",
               "cluster,type,replica_cost,replica_rps,max_replicas\ncentral,large,200,4000,1\n");
  CHECK_THAT(run({"solve", folder.root()}).out,
             contains("1 large") && contains("60.0%") && contains("250.00"));
}

TEST_CASE("A start that is out of date does not change the optimum") {
  const cli::TwoCoasts folder;
  const std::string plan = folder.path("plan.json");
  REQUIRE(run({"solve", folder.root(), "--max-clusters", "1", "--output", plan}).exit == 0);
  CHECK(folder.cost({"--start", plan}) == 400);
  CHECK(folder.cost({"--start", plan, "--headroom", "0.4"}) == 700);
}

TEST_CASE("Long tables are cut short, and say so, unless --all is given") {
  const cli::Scratch folder;
  REQUIRE(run({"generate", folder.root(), "--clusters", "30", "--regions", "300"}).exit == 0);
  const auto lines = [](const cli::Run& done) {
    return std::count(done.out.begin(), done.out.end(), '\n');
  };
  const auto brief = run({"solve", folder.root(), "--solver", "full-replication"});
  CHECK(lines(brief) < 80);
  CHECK_THAT(brief.out, contains("280 more; --all"));
  CHECK(lines(run({"solve", folder.root(), "--solver", "full-replication", "--all"})) > 330);
}

TEST_CASE("The realistic example solves as it stands, and says that its latency is estimated") {
  const auto done = run({"solve", cli::example("storefront"), "--gap", "0.05"});
  CHECK(done.exit == 0);
  CHECK_THAT(done.out, contains(" traffic") && contains("comes from a model"));
  CHECK_THAT(done.err, !contains("warning"));
  CHECK(run({"check", cli::example("storefront"), "--format", "csv"}).exit == 0);
}

TEST_CASE("CBC's tree gives a second opinion on the same optimum") {
  const auto folder = cli::example("paper-canonical");
  const auto own = run_json({"solve", folder});
  const auto second = run_json({"solve", folder, "--backend", "cbc"});
  CHECK(second["status"] == "optimal");
  CHECK(second["cost"].get<double>() == cents(5684.80));
  CHECK(second["statistics"] != own["statistics"]);
}
