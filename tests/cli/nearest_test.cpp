// Nearest routing in the command: the flags, and what `check`, `compare` and the report say of it.
#include "two_coasts.hpp"

using cli::run;
using cli::run_json;
using support::contains;

TEST_CASE("A nearest plan is solved, saved, checked and grown") {
  const cli::TwoCoasts folder;
  CHECK(folder.cost({"--routing", "nearest"}) == 400);
  // At 60 ms, each coast contends for the other's region, which is beyond the limit.
  CHECK(folder.cost({"--routing", "nearest", "--nearest-margin-ms", "60"}) == 410);
  CHECK_THAT(run({"solve", folder.root(), "--nearest-margin-ms", "60"}).err,
             contains("changes no plan unless routing is nearest"));
  folder.write("settings.csv",
               "setting,value\nrouting,nearest\nnearest_margin_ms,5\nsurvive,cluster\n");
  const cli::Scratch saved;
  saved.write("plan.json", run_json({"solve", folder.root(), "--solver", "search"}).dump());
  CHECK(run({"check", folder.root(), saved.path("plan.json")}).exit == 0);
  const auto wider =
      run_json({"check", folder.root(), saved.path("plan.json"), "--nearest-margin-ms", "30"}, 5);
  CHECK(wider["violations"][0]["kind"] == "capacity");
  CHECK_THAT(run({"growth", folder.root(), saved.path("plan.json")}).out,
             contains("Under nearest routing") && !contains("weights"));
  const cli::Run negative = run({"solve", folder.root(), "--nearest-margin-ms", "-1"});
  CHECK(negative.exit != 0);
  CHECK_THAT(negative.err, contains("margin") && contains("-1"));
}

TEST_CASE("check of a running fleet says what it assumed, and what happens without weights") {
  const cli::TwoCoasts folder;
  folder.clusters(",current_replicas", ",1", ",2", ",0");
  CHECK_THAT(run({"check", folder.root()}).out, contains("meets every constraint") &&
                                                    contains("assumes free routing") &&
                                                    contains("160.0%"));
  const auto json = run_json({"check", folder.root()});
  CHECK(json["assumed_routing"] == "free");
  CHECK(json["nearest_utilisation"]["normal"]["cluster"] == "east");
  CHECK(json["nearest_utilisation"]["normal"]["utilisation"] == 1.6);
  const auto nearest = run_json({"check", folder.root(), "--routing", "nearest"}, 5);
  CHECK(nearest["assumed_routing"] == "nearest");
  CHECK_FALSE(nearest.contains("nearest_utilisation"));
}

TEST_CASE("compare and the report price the three routings") {
  // East can run one replica. With weights it takes half of Boston; without, it draws all of it.
  const cli::TwoCoasts folder;
  folder.write("clusters.csv", "id,fixed_cost,replica_cost,replica_rps,max_replicas\n"
                               "east,0,100,1000,1\ncentral,0,120,1000,4\nwest,0,100,1000,4\n");
  const auto prices = run_json({"compare", folder.root()})["routings"];
  REQUIRE(prices.size() == 3);
  CHECK(prices[1]["cost"] == 320);
  CHECK(prices[2]["routing"] == "nearest");
  CHECK(prices[2]["extra_cost"]["amount"] == 20);
  CHECK_FALSE(run_json({"compare", folder.root(), "--no-routings"}).contains("routings"));
  CHECK_THAT(run({"compare", folder.root()}).out,
             contains("The price of each routing") && contains("6.25%"));
  CHECK_THAT(run({"report", folder.root(), "--output", "-"}).out,
             contains("What weights are worth") && contains("340.00") && contains("Over free"));
}
