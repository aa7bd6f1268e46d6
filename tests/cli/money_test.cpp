// Targets, commitments, growth, budgets and regions, through the command.
#include <algorithm>

#include "two_coasts.hpp"

using cli::cents;
using cli::run;
using cli::run_json;
using support::contains;

TEST_CASE("solve shows backends, the bill, reservations, idle commitments and the target") {
  const cli::TwoCoasts folder;
  folder.clusters(",committed_replicas,reserved_cost", ",0,60", ",0,", ",3,");
  folder.write("backends.csv", "id\ndb\n");
  folder.write("backend_latency.csv", "cluster,backend,latency_ms\neast,db,2\nwest,db,20\n");
  const cli::Arguments solve{"solve",       folder.root(), "--latency-price", "3",
                             "--target-ms", "15",          "--target-share",  "0.6"};
  // The bill is 2 x 50 + 2 x 60, and the mean of 12, 12 and 30 ms is 18.
  CHECK_THAT(run(solve).out, contains("274.00 a month, of which 220.00 is billed") &&
                                 contains("220.00 billed + 54.00 for latency") &&
                                 contains("Reserve 2 replicas, for 120.00") &&
                                 contains("p50 12.0 ms, p95 30.0 ms, p99 30.0 ms") &&
                                 contains("Target met: 66.67% of requests are within 15 ms") &&
                                 contains("Backend  Leg ms"));
  const auto json = run_json(solve);
  CHECK(json["bill"] == 220);
  CHECK(json["meets_target"] == true);
  CHECK(json["reserved_replicas"] == 2);

  folder.write("plan.json", R"({"clusters": [{"id": "east", "replicas": 2}]})");
  const cli::Arguments check{
      "check",       folder.root(), folder.path("plan.json"), "--sla-scale", "2", "--headroom", "1",
      "--target-ms", "15",          "--target-share",         "0.9"};
  CHECK_THAT(run(check).out, contains("Target missed: 66.66%") &&
                                 contains("Left idle throughout: 3 in west (closed)"));
  CHECK(run_json(check, 5)["commitments"][1]["idle_committed"] == 3);
}

TEST_CASE("check shows a schedule from fewest to peak, and violations by cause") {
  const cli::TwoCoasts folder;
  std::string head = "region";
  std::string boston = "\nboston";
  std::string seattle = "\nseattle";
  for (int hour = 0; hour < 100; ++hour) {
    head += ",h" + std::to_string(hour);
    boston += "," + std::to_string(hour < 50 ? 800 : 1550 + hour);
    seattle += ",800";
  }
  folder.write("demand.csv", head + boston + seattle + "\n");
  std::vector<int> schedule(100, 2);
  std::fill_n(schedule.begin(), 50, 1);
  const nlohmann::json plan{{"clusters",
                             {{{"id", "east"}, {"replicas", 2}, {"replicas_by_period", schedule}},
                              {{"id", "west"}, {"replicas", 1}}}}};
  folder.write("plan.json", plan.dump());
  cli::Arguments check{"check", folder.root(), folder.path("plan.json"), "--autoscale"};
  const std::string brief = run(check).out;
  CHECK_THAT(brief, contains("1 to 2") && contains("violates 49 constraints") &&
                        contains("has 49 of 1649") && contains("1 cause in all") &&
                        !contains("'h98'"));
  const auto json = run_json(check, 5);
  CHECK(json["violations"].size() == 49);
  REQUIRE(json["violation_groups"].size() == 1);
  CHECK(json["violation_groups"][0]["periods"].size() == 49);
  CHECK(json["violation_groups"][0]["worst"]["period"] == "h99");
  CHECK(json["fewest_replicas"] == 2);
  check.emplace_back("--all");
  CHECK_THAT(run(check).out, contains("'h51'") && contains("'h98'"));
}

TEST_CASE("growth tells kept weights from rerouting, for a plan and for the running fleet") {
  const cli::TwoCoasts folder;
  CHECK(run({"growth", folder.root()}).exit == 2);
  folder.clusters(",current_replicas", ",2", ",1", ",2");
  // Boston fills east at once; with central too, it has 2,400 for its 1,600.
  const auto running = run_json({"growth", folder.root()});
  CHECK(running["same_weights"]["scale"] == 1);
  CHECK(running["rerouted"]["scale"] == 1.5);
  CHECK(running["rerouted"]["clusters"] == nlohmann::json{"east", "central"});
  CHECK(running["clusters"][1]["scale"] == 2);
  CHECK_THAT(run({"growth", folder.root()}).out,
             contains("x 1.500 (50.0% more)") && contains("cluster 'east' fills"));
  CHECK(run_json({"growth", folder.root(), "--survive", "cluster"}, 5)["rerouted"]["scale"] == 0.5);

  const std::string plan = folder.path("plan.json");
  REQUIRE(run({"solve", folder.root(), "--demand-scale", "2", "-o", plan}).exit == 0);
  CHECK(run_json({"growth", folder.root(), plan})["same_weights"]["scale"] == 2);
  CHECK_THAT(run({"growth", folder.root(), plan, "--format", "csv"}).out,
             contains("\nrerouted,2,2,true,capacity,"));
}

TEST_CASE("A budget buys the step of the frontier that it reaches") {
  const std::string paper = cli::example("paper-canonical");
  const auto steps = run_json({"sweep", paper, "--frontier", "--max-scale", "1"})["steps"];
  for (const std::size_t k : {std::size_t{1}, steps.size() - 1}) {
    const std::string sum = std::to_string(steps[k - 1]["cost"].get<double>() - 0.01);
    const auto json = run_json({"solve", paper, "--budget", sum});
    CHECK(json["status"] == "optimal");
    CHECK(json["cost"].get<double>() == cents(steps[k]["cost"]));
    CHECK(json["budget"]["bought"]["scale"] == steps[k]["scale"]);
    CHECK(json["budget"]["proved"] == true);
  }
  const auto poor = run_json({"solve", paper, "--budget", "5000"}, 3);
  CHECK(poor["budget"]["stated"]["bill"].get<double>() == cents(5684.80));
  CHECK(poor["budget"]["loosest"]["bill"].get<double>() == cents(5458.00));

  const cli::TwoCoasts folder;
  CHECK_THAT(run({"solve", folder.root(), "--budget", "400"}).out,
             contains("buys limits x 0.25") && contains("0.25."));
  CHECK_THAT(run({"solve", folder.root(), "--budget", "399"}).out,
             contains("too small") && contains("400.00") && contains("would buy limits x 1.75"));
}

TEST_CASE("sweep varies a setting") {
  const cli::TwoCoasts folder;
  const auto points = run_json({"sweep", folder.root(), "--sla-scale", "2", "--vary", "target-ms",
                                "--values", "70,10,5", "--target-share", "95%"})["points"];
  CHECK(points[0]["value"] == 70);
  CHECK(points[0]["cost"] == 350);
  CHECK(points[1]["cost"] == 400);
  CHECK(points[1]["p99_latency_ms"] == 10);
  CHECK(points[2]["status"] == "infeasible");
}

TEST_CASE("why explains a region, and takes an id that is both as the cluster unless told") {
  const cli::TwoCoasts folder;
  const auto moved = run_json({"why", folder.root(), "seattle", "--max-clusters", "1"});
  CHECK(moved["routes"][0]["cluster"] == "central");
  CHECK(moved["nearer"][0]["obstacles"] == nlohmann::json{"closed"});
  CHECK(moved["nearer"][0]["status"] == "infeasible");

  folder.write("regions.csv", "id,rps,sla_ms\nboston,1600,40\nwest,800,80\n");
  folder.write("latency.csv", "region,east,central,west\nboston,10,30,70\nwest,70,36,10\n");
  const auto both = run({"why", folder.root(), "west"});
  CHECK_THAT(both.out, contains("west is not in the plan"));
  CHECK_THAT(both.err, contains("--region"));
  const auto region = run_json({"why", folder.root(), "west", "--region"});
  CHECK(region["nearer"][0]["extra_cost"]["amount"] == 50);
  CHECK(region["nearer"][1]["extra_cost"]["amount"] == 60);
  CHECK_THAT(run({"why", folder.root(), "west", "--region"}).out,
             contains("goes to 'east' at 70.0 ms") && contains("50.00 more"));
  CHECK_THAT(run({"why", folder.root(), "bostn"}).err, contains("boston"));

  folder.write("plan.json", R"({"clusters": [{"id": "central", "replicas": 3}]})");
  const auto own =
      run_json({"why", folder.root(), "boston", "--plan", folder.path("plan.json")})["nearer"][0];
  CHECK(own["extra_cost"]["amount"] == -60);
  CHECK(own["extra_cost"]["proved"] == false);
}

TEST_CASE("A budget's proof on stderr is of its own latency, and of the sum") {
  const cli::TwoCoasts folder;
  CHECK_THAT(run({"solve", folder.root(), "--budget", "500", "--format", "csv"}).err,
             contains("no plan at this latency"));
  CHECK_THAT(run({"solve", folder.root(), "--budget", "100", "--format", "csv"}).err,
             !contains("every constraint"));
}

TEST_CASE("growth matches a plan's labels, and flags without effect are refused") {
  const cli::TwoCoasts folder;
  folder.write("plan.json", R"({"clusters": [{"id": "Central", "replicas": 3}]})");
  CHECK(run({"growth", folder.root(), folder.path("plan.json")}).exit == 0);
  CHECK_THAT(run({"sweep", folder.root(), "--vary", "failover-headroom", "--values", "0.8,1"}).err,
             contains("add --survive"));
  CHECK_THAT(run({"sweep", folder.root(), "--solver", "greedy", "--threads", "2"}).err,
             !contains("does nothing"));
  CHECK_THAT(run({"init", "--counts-per", "hour", "--output", folder.path("new")}).err,
             contains("need --traffic"));

  folder.write("pairs.csv", "region,cluster,latency_ms,rps,chance_over_limit\nboston,east,31,,\n");
  CHECK_THAT(run({"solve", folder.root(), "--to-measure", folder.path("pairs.csv")}).err,
             contains("would overwrite"));
}
