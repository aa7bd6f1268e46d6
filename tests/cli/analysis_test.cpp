#include "two_coasts.hpp"

using cli::cents;
using cli::run;
using cli::run_json;
using support::contains;

TEST_CASE("sweep gives the paper's costs and cluster counts") {
  const auto points =
      run_json({"sweep", cli::example("paper-canonical"), "--threads", "2"})["points"];
  const std::vector<double> costs{6545.60, 6480.48, 5684.80, 5595.20, 5562.96, 5458.00};
  const std::vector<int> clusters{5, 4, 3, 2, 2, 2};
  REQUIRE(points.size() == costs.size());
  for (std::size_t k = 0; k < costs.size(); ++k) {
    CHECK(points[k]["cost"].get<double>() == cents(costs[k]));
    CHECK(points[k]["clusters"] == clusters[k]);
  }
}

TEST_CASE("sweep fails only when no scale has a plan") {
  const cli::TwoCoasts folder;
  CHECK(run_json({"sweep", folder.root(), "--scales", "0.1,1"})["points"][0]["status"] ==
        "infeasible");
  CHECK(run({"sweep", folder.root(), "--scales", "0.1,0.2"}).exit == 3);
}

TEST_CASE("The frontier has the breakpoints that follow from the latencies") {
  const cli::TwoCoasts folder;
  const auto frontier = run_json({"sweep", folder.root(), "--frontier"});
  CHECK(frontier["exact"] == true);
  CHECK(frontier["end"] == "infeasible");
  REQUIRE(frontier["steps"].size() == 2);
  CHECK(frontier["steps"][0]["scale"] == 10.0 / 40);
  CHECK(frontier["steps"][0]["cost"] == 400);
  CHECK(frontier["steps"][1]["scale"] == 70.0 / 40);
  CHECK(frontier["steps"][1]["cost"] == 350);
  CHECK(run_json({"sweep", folder.root(), "--frontier", "--max-scale", "1.5"})["steps"].size() ==
        1);
  CHECK_THAT(run({"sweep", folder.root(), "--frontier"}).out, contains("x 1.75"));
}

TEST_CASE("Each region's limit has a price, and the dearest comes first") {
  const cli::TwoCoasts folder;
  folder.write("latency.csv", "region,east,central,west\nboston,10,30,\nseattle,70,36,10\n");
  const auto regions = run_json({"sweep", folder.root(), "--limit-costs"})["regions"];
  CHECK(regions[0]["region"] == "seattle");
  CHECK(regions[0]["saving"] == 50);
  CHECK(regions[0]["needed_ms"] == 70);
  CHECK(regions[1]["saving"] == 0);
}

TEST_CASE("compare lists every method, and never calls a plan that violates the best") {
  const auto json = run_json({"compare", cli::example("paper-canonical")});
  CHECK(json["best"] == "exact");
  CHECK(json["proved"] == true);
  REQUIRE(json["methods"].size() == 5);
  CHECK(json["methods"][2]["extra_cost"].get<double>() == cents(12.40));
  CHECK(json["methods"][4]["status"] == "violates");
  CHECK(json["methods"][4]["late_regions"] == 3);
  CHECK_THAT(
      run({"compare", cli::example("paper-canonical"), "--solvers", "greedy", "--format", "csv"})
          .out,
      contains("greedy,feasible,completed,5697.2"));
}

TEST_CASE("A method that lacks a feature refuses by name, alone or in a comparison") {
  const cli::TwoCoasts folder;
  const auto alone = run({"solve", folder.root(), "--solver", "greedy", "--survive", "cluster"});
  CHECK(alone.exit == 2);
  CHECK_THAT(alone.err, contains("surviv"));
  CHECK(run_json({"compare", folder.root(), "--survive", "cluster"})["methods"][2]["status"] ==
        "unsupported");
  CHECK(run({"compare", folder.root(), "--sla-scale", "0.1"}).exit == 3);
}

TEST_CASE("why prices the opposite choice, or says that it cannot be done") {
  const cli::TwoCoasts folder;
  const auto open = run_json({"why", folder.root(), "east"});
  CHECK(open["open"] == true);
  CHECK(open["extra_cost"]["amount"] == 10);
  CHECK(run_json({"why", folder.root(), "central"})["open"] == false);

  const auto needed = run({"why", folder.root(), "east", "--sla-scale", "0.5"});
  CHECK(needed.exit == 0);
  CHECK_THAT(needed.out, contains("boston"));

  const auto unknown = run({"why", folder.root(), "centrel"});
  CHECK(unknown.exit == 2);
  CHECK_THAT(unknown.err, contains("'central'"));
  CHECK(run({"why", folder.root(), "east", "--sla-scale", "0.1"}).exit == 3);
}

TEST_CASE("check passes the plan that solve wrote, and fails it under stricter rules") {
  const cli::TwoCoasts folder;
  const std::string plan = folder.path("plan.json");
  REQUIRE(run({"solve", folder.root(), "--output", plan}).exit == 0);
  CHECK(run_json({"check", folder.root(), plan})["status"] == "feasible");
  CHECK(run_json({"check", folder.root(), plan, "--headroom", "0.7"}, 5)["violations"][0]["kind"] ==
        "capacity");
  CHECK(run({"check", folder.root(), plan, "--survive", "cluster"}).exit == 5);
  CHECK_THAT(run({"check", folder.root(), plan, "--sla-scale", "0.1", "--format", "csv"}).out,
             contains("latency,boston,east"));
}

TEST_CASE("check judges the routes and the cost in the file, unless told to route anew") {
  const cli::TwoCoasts folder;
  auto json = run_json({"solve", folder.root()});
  const std::string plan = folder.path("plan.json");
  json["cost"] = 1;
  folder.write("plan.json", json.dump());
  CHECK(run_json({"check", folder.root(), plan}, 5)["violations"][0]["kind"] == "cost");

  json["cost"] = 400;
  json["routes"][0]["cluster"] = "west";
  folder.write("plan.json", json.dump());
  CHECK(run({"check", folder.root(), plan}).exit == 5);
  CHECK(run({"check", folder.root(), plan, "--reroute"}).exit == 0);
}

TEST_CASE("check routes a plan that is only a fleet") {
  const cli::TwoCoasts folder;
  folder.write("plan.json", R"({"format": 1, "clusters": [{"id": "central", "replicas": 3}]})");
  CHECK(run_json({"check", folder.root(), folder.path("plan.json")})["cost"] == 410);
  folder.write("plan.json", R"({"format": 1, "clusters": [{"id": "central", "replicas": 2}]})");
  CHECK(run({"check", folder.root(), folder.path("plan.json")}).exit == 5);
}

TEST_CASE("Without a plan, check judges the running fleet and its distance from the optimum") {
  const cli::TwoCoasts folder;
  CHECK(run({"check", folder.root()}).exit == 2);
  folder.clusters(",current_replicas", ",0", ",4", ",0");
  const auto json = run_json({"check", folder.root()});
  CHECK(json["cost"] == 530);
  CHECK(json["excess"]["amount"] == 130);
  CHECK(json["excess"]["proved"] == true);

  folder.clusters(",current_replicas", ",0", ",2", ",0");
  const auto outgrown = run({"check", folder.root()});
  CHECK(outgrown.exit == 5);
  CHECK_THAT(outgrown.out, contains("running fleet violates") && contains("400.00"));
}
