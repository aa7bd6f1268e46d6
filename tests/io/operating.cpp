// Backends, commitments and autoscaling in files, and results that are read back.
#include <algorithm>

#include "gwplace/io/prometheus.hpp"
#include "gwplace/model/check.hpp"
#include "io/documents.hpp"

namespace io_test {
namespace {

using Legs = std::vector<BackendLatency<>>;

Files with_legs(const std::string& text) { return operated_files({{"backend_latency.csv", text}}); }

Files operated_but(const std::string& file, const std::string& from, const std::string& to) {
  const std::string text = operated_files().at(file);
  REQUIRE_THAT(text, contains(from));
  return operated_files({{file, replaced(text, from, to)}});
}

Legs sorted_legs(const Files& files, const ReadOptions& options = {}) {
  Legs legs = load(files, options).instance.backend_latency();
  std::sort(legs.begin(), legs.end(), [](const auto& a, const auto& b) {
    return a.cluster + a.backend < b.cluster + b.backend;
  });
  return legs;
}

LoadedPlan saved_plan(const std::string& text) { return read_json_plan(std::istringstream(text)); }

TEST_CASE("Backends, commitments and their settings are read") {
  const auto [instance, notes] = load(operated_files());
  CHECK(warnings_in(notes).empty());
  CHECK(instance.route_ms("paris", "zürich") == 3 * 12.5 + 7);
  CHECK(instance.backend("boston", "east") == "db-us");
  CHECK(instance.backend_latency().at(0).transfer_per_gb == 0.02);
  CHECK(instance.cluster("east").committed_replicas == 2);
  CHECK(instance.cluster("east").reserved_cost == 150);
  CHECK(!instance.cluster("zürich").reserved_cost);
  CHECK((instance.settings() == Settings<>{.client_round_trips = 3,
                                           .target_ms = 120,
                                           .target_share = 0.8,
                                           .latency_price = 2,
                                           .autoscale = true,
                                           .demand_scale = 1.1}));
  std::istringstream percent(replaced(to_json(instance).dump(), ":0.8,", R"(:"80%",)"));
  require_same(read_json_instance(percent).instance, instance);
}

TEST_CASE("Files hold demand and latency as they were given, and no setting that is unused") {
  const auto json = to_json(load(operated_files()).instance);
  CHECK(json["demand"][1]["rps"]["boston"] == 2500);
  CHECK(json["latency"][0]["latency_ms"] == 9);
  const Loaded peak = with_percentile_demand(load(operated_files()).instance, 100);
  CHECK(peak.instance.region("boston").rps == 2500);
  CHECK(to_json(clean_instance())["settings"].dump() == "{}");
}

TEST_CASE("Legs are read in every shape that latency is") {
  const Legs legs{{"east", "db-eu", 90}, {"east", "db-us", 1.5}, {"zürich", "db-eu", 7}};
  for (const char* text : {"cluster,db-us,db-eu\neast,1.5,90\nzürich,,7\n",
                           ",east,zürich\ndb-us,1.5,N/A\ndb-eu,90,7\n",
                           "backend,east,zürich\ndb-us,1.5,\ndb-eu,90,7\n",
                           "RTT (s);DB_US;DB_EU\nEast;0,0015;0,09\nZurich;-;0,007\n",
                           "from,to,rtt_us\neast,db-us,1500\neast,db-eu,90000\nzürich,db-eu,7000\n",
                           ("database,gateway,p95 (ms)\n"
                            "db-us,east,1.5\ndb-eu,east,90\ndb-eu,zürich,7\ndb-us,zürich,\n")}) {
    INFO(text);
    CHECK((sorted_legs(with_legs(text)) == legs));
  }
  CHECK((
      sorted_legs(with_legs("cluster,db-us,db-eu,Transfer ($/GB)\neast,~1,,0.01\nzürich,,7,0\n")) ==
      Legs{{"east", "db-us", 1, 0.01, true}, {"zürich", "db-eu", 7, 0}}));
}

TEST_CASE("A latency model fills the legs that are missing, and takes no price for 0") {
  const ReadOptions fitted{.latency_model = LatencyModel::fitted};
  Files files = operated_files();
  CHECK(sorted_legs(files, fitted).size() == 3);
  CHECK_THAT(warnings_on(files, fitted),
             contains("left 1 leg unusable, for want of transfer_per_gb"));
  files["backend_latency.csv"] += "zürich,db-us,,0.07\n";
  const Legs priced = sorted_legs(files, fitted);
  CHECK((priced.at(1) == BackendLatency<>{"east", "db-us", 1.5, 0}));
  CHECK((priced.at(3).estimated && priced.at(3).transfer_per_gb == 0.07));
  files.erase("backend_latency.csv");
  CHECK_THAT(refusal(files), contains("backend_latency.csv: it is missing; add it, or choose a"));
  CHECK((sorted_legs(files, fitted).at(1) == BackendLatency<>{"east", "db-us", 4, {}, true}));
}

TEST_CASE("A bad leg is refused at its file and line") {
  const auto refused = [](const char* from, const char* to) {
    return refusal(operated_but("backend_latency.csv", from, to));
  };
  CHECK_THAT(refused("1.5", "-2"), contains("backend_latency.csv:3: cluster 'east' to backend "
                                            "'db-us': latency_ms (column 3) is '-2'"));
  CHECK_THAT(refused("0.05", "free"),
             contains(":4: cluster 'east' to backend 'db-eu': transfer_per"));
  CHECK_THAT(refused("0.05", ""),
             contains(":4: cluster 'east' to backend 'db-eu': transfer_per_gb is missing"));
  CHECK_THAT(refused("east,db-eu", "east,db-us"), contains("the pair is repeated"));
  CHECK_THAT(refused("east,db-us", "east,db-usa"), contains(":3: backend 'db-usa' is unknown"));
  CHECK_THAT(refused("east,db-eu", "eats,db-eu"), contains(":4: cluster 'eats' is unknown"));
  CHECK_THAT(refused("east,db-us,1.5,0\n", ""),
             contains("backends.csv:2: backend 'db-us': no cluster"));
  CHECK_THAT(refusal(operated_but("settings.csv", "target_ms,120\n", "")),
             contains("settings.csv:3: settings: target_ms and target_share must come together"));
  Files files = operated_files();
  files.erase("backends.csv");
  CHECK_THAT(refusal(files), contains("backends.csv: it is missing"));
  const std::string json = to_json(load(operated_files()).instance).dump();
  std::istringstream slip(replaced(json, R"("backend":"db-us")", R"("backend":"db-usa")"));
  CHECK_THROWS_WITH(read_json_instance(slip), contains("backend 'db-usa' is unknown"));
}

TEST_CASE("Allowed places are matched against backends too") {
  const auto backend_for = [](const std::string& allowed) {
    const auto [instance, notes] = load(operated_files(
        {{"regions.csv", "id,sla_ms,response_kb,allowed\nboston,150,1," + allowed +
                             "\nparis,150,1,\nlima,400,1,\n"},
         {"backends.csv", "id,provider,country\ndb-us,AWS,Canada\ndb-eu,Google Cloud,Germany\n"}}));
    CHECK(warnings_in(notes).empty());
    return instance.backend("boston", "east").value_or("");
  };
  CHECK(backend_for("US|gcp") == "db-eu");
  CHECK(backend_for("US|EU") == "db-eu");
  CHECK(backend_for("US|de") == "db-eu");
  CHECK(backend_for("US|de|ca") == "db-us");
}

TEST_CASE("Implausible backends, commitments and settings get a warning") {
  const auto warned = [](const char* file, const char* from, const char* to) {
    return warnings_on(operated_but(file, from, to));
  };
  CHECK_THAT(warned("clusters.csv", ",150", ",248"),
             contains("clusters.csv:2: reserved_cost is not below"));
  CHECK_THAT(warned("clusters.csv", ",150", ",0.2"), contains("reserved_cost is far below"));
  CHECK_THAT(warned("clusters.csv", ",2,", ",21,"), contains("cluster 'east' has 21 against 20"));
  CHECK_THAT(warned("backend_latency.csv", ",90,", ",9,"),
             contains("faster than light: cluster 'east' to backend 'db-eu'"));
  CHECK_THAT(warned("backend_latency.csv", "zürich,db-eu,7,0.02\n", ""),
             contains("serve no region: 'zürich'"));
  CHECK_THAT(warned("backend_latency.csv", "0.05\n", "0.05\neast,tokyo,150,0\n"),
             contains("ignored 1 backend"));
  CHECK_THAT(warned("settings.csv", "120", "400"), contains("target_ms of 400 changes nothing"));
  CHECK_THAT(warnings_on(clean_files({{"settings.csv", "setting,value\nautoscale,true\n"}})),
             contains("autoscale changes nothing"));
  const std::string warnings = warnings_on(operated_files(
      {{"regions.csv",
        "id,sla_ms,response_kb,allowed\nboston,150,1,US\nparis,150,1,CH\nlima,400,1,US\n"}}));
  CHECK_THAT(warnings, contains("regions.csv:3: no backend is allowed for 1 region, 'paris'"));
  CHECK_THAT(warnings, contains("backends.csv:3: no region allows 1 backend, 'db-eu'"));
}

TEST_CASE("An autoscaled plan reads back whole, and its counts must agree") {
  const Result<> result = autoscaled_result();
  const auto json = to_json(result);
  CHECK(json["without_autoscaling"].dump() == R"({"cost":20.0,"lower_bound":19.0,"saving":5.0})");
  const std::string text = json.dump();
  CHECK((saved_plan(text).plan == result.plan));
  CHECK(saved_plan(text).outcome.value().without_autoscaling.value().lower_bound == 19);
  CHECK_THROWS_WITH(saved_plan(replaced(text, "[4,3]", "[5,3]")),
                    contains("cluster 'east': replicas is 4, but replicas_by_period peaks at 5"));
  CHECK_THROWS_WITH(saved_plan(replaced(text, "[4,3]", "[4,1]")),
                    contains("entry 2 of replicas_by_period"));
  CHECK_THROWS_WITH(saved_plan(replaced(text, "[3,0]", "[3]")),
                    contains("type 'big' has replicas for 1 period"));
  std::ostringstream csv;
  write_csv_plan(csv, result.plan.value());
  CHECK(csv.str() == "region,cluster,fraction,latency_ms,replicas,load_rps,types,estimated,period,"
                     "failure,backend,reserved,replicas_by_period\n"
                     "boston,east,1,9,4,9,\"big=3|huge=2\",false,day,,db-us,1,\n"
                     ",east,,,4,9,\"big=3|huge=2\",,,,,1,\"4|3\"\n");
}

TEST_CASE("A saved result keeps its status and bound only on the instance that it was solved for") {
  const Instance<> instance = clean_instance();
  Result<> result = evaluate(
      instance, make_plan(instance, {{"east", 3}, {"zürich", 1}},
                          {{"boston", "east", 1}, {"paris", "zürich", 1}, {"lima", "east", 1}}));
  result.status = Status::optimal;
  result.lower_bound = result.plan.value().cost();
  result.solve_seconds = 7;
  const auto json = to_json(instance, result);
  // 2,500 requests take 9 ms, 800 take 12.5 ms and 10 take 110 ms.
  CHECK(json["p50_latency_ms"] == 9);
  CHECK(json["p99_latency_ms"] == 12.5);
  CHECK(json["max_latency_ms"] == 110);
  const auto restored = [](const Instance<>& on, const std::string& text) {
    const LoadedPlan saved = saved_plan(text);
    return restore_outcome(on, saved, evaluate(on, saved.plan));
  };
  CHECK((to_json(restored(instance, json.dump())) == to_json(result)));
  Cluster<> addressed = instance.cluster("east");
  addressed.endpoint = "192.0.2.1";
  CHECK(restored(instance.with_cluster(addressed), json.dump()).status == Status::optimal);

  const Result<> looser = restored(instance.with_sla_scale(2), json.dump());
  CHECK(looser.status == Status::feasible);
  CHECK(looser.lower_bound == 0);
  CHECK_THAT(joined(looser.notes), contains("solved for other data or flags"));
  CHECK(restored(instance.with_sla_scale(0.1), json.dump()).status == Status::violates);
  CHECK_THAT(joined(restored(instance, to_json(result).dump()).notes),
             contains("not taken as a proof"));
  CHECK(restored(instance, to_json(result).dump()).status == Status::feasible);
  CHECK(!saved_plan(R"({"status": 200, "notes": "mine", "clusters": []})").outcome);
}

} // namespace
} // namespace io_test
