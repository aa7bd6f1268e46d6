// `gwplace backtest`, and `report --trace`.
#include "backtest/common.hpp"
#include "cli/run.hpp"

namespace backtest_tests {
namespace {

/// Two clusters of two replicas, of which one takes all traffic and the other stands by.
struct Folder : cli::Scratch {
  Folder() {
    std::filesystem::create_directory(path("edge"));
    write("edge/clusters.csv", "id,fixed_cost,replica_cost,replica_rps,max_replicas\n"
                               "east,0,10,100,50\nwest,0,10,100,50\n");
    write("edge/regions.csv", "id,rps,sla_ms\nboston,160,50\n");
    write("edge/latency.csv", "region,east,west\nboston,10,40\n");
    write("edge/demand.csv", "region,night,day\nboston,100,160\n");
    write("edge/settings.csv", "setting,value\nrouting,nearest\nsurvive,cluster\n");
    write("plan.json",
          R"({"clusters": [{"id": "east", "replicas": 2}, {"id": "west", "replicas": 2}],
      "routes": [{"region": "boston", "cluster": "east", "fraction": 1,
                  "backups": [{"cluster": "west", "fraction": 1}]}]})");
  }

  /// Writes an hourly trace, and gives the arguments of a subcommand on it.
  [[nodiscard]] cli::Arguments on(const std::vector<int>& numbers, cli::Arguments rest) const {
    std::string text = "time,boston\n";
    long long time = monday;
    for (const int number : numbers) {
      text += time_text(std::exchange(time, time + hour)) + "," + std::to_string(number) + "\n";
    }
    write("trace.csv", text);
    rest.insert(rest.begin() + 1, {path("edge"), "--trace", path("trace.csv")});
    return rest;
  }

  std::string plan = path("plan.json");
};

TEST_CASE("The command replays a plan, and exits with 5 once it passes 100%") {
  const Folder folder;
  const auto within = cli::run_json(folder.on({100, 180, 200, 60}, {"backtest", folder.plan}));
  CHECK(within["samples"] == 4);
  CHECK(within["over_headroom"] == 0.5);
  CHECK(within["over_capacity"] == 0);
  CHECK(within["peak_utilisation"] == 1);
  CHECK(within["clusters"][1]["after_loss"]["peak_failure"] == "east");
  CHECK(within["after_zone_loss"].is_null());
  CHECK(within["clusters"][0]["id"] == "east");
  CHECK(within["clusters"][0]["peak_time"] == "2026-03-02T02:00:00Z");

  const auto zoned = cli::run_json(folder.on({150, 50}, {"backtest", folder.plan, "--zones", "2"}));
  CHECK(zoned["after_zone_loss"]["peak_utilisation"] == 1.5);

  const cli::Run over = cli::run(folder.on({100, 300, 90, 80}, {"backtest", folder.plan}));
  CHECK(over.exit == 5);
  CHECK_THAT(over.out, contains("passes 100% in 25.0% of samples, and peaks at 150.0%"));
}

TEST_CASE("The flags for tables describe the trace, and leave the instance alone") {
  const Folder folder;
  const cli::Run page = cli::run(folder.on(
      {360'000, 180'000}, {"report", "--plan", folder.plan, "--counts-per", "period", "--train",
                           "1h", "--analysis-time", "1", "--output", folder.path("page.html")}));
  CHECK(page.exit == 0);
  CHECK_THAT(folder.read("page.html"), contains("to 160 in day") && contains("id=\"backtest\"") &&
                                           contains("id=\"margins\""));

  const auto counted = cli::run_json(folder.on({648'000, 360'000}, {"backtest", folder.plan}));
  CHECK(counted["peak_utilisation"] == 0.9);
  CHECK_THAT(counted["coded_notes"].dump(), contains("counts_assumed"));

  folder.write("response.json", R"({"status":"success","data":{"resultType":"matrix","result":[
    {"metric":{"job":"edge","city":"boston"},"values":[[1772445600,"50"],[1772449200,"NaN"]]}]}})");
  CHECK(cli::run_json({"backtest", folder.path("edge"), folder.plan, "--trace",
                       folder.path("response.json"), "--label", "city",
                       "--skip-non-finite"})["peak_utilisation"] == 0.25);
}

TEST_CASE("The command walks forward, and recommends a margin") {
  const Folder folder;
  const auto arguments = folder.on({160, 100, 240, 100, 240, 90},
                                   {"backtest", "--train", "2h", "--margins", "1,150%,100"});
  const auto walk = cli::run_json(arguments);
  CHECK(walk["recommended_demand_scale"] == 1.5);
  const auto& margins = walk["margins"];
  CHECK(margins[0]["demand_scale"] == 1);
  CHECK(margins[0]["bill"] == 50);
  CHECK(margins[0]["samples"] == 4);
  CHECK(margins[0]["over_headroom"] == 0.25);
  CHECK(margins[0]["after_loss"]["peak_utilisation"] == 1.2);
  CHECK(margins[2]["bill"].is_null());
  CHECK(margins[2]["windows_without_plan"] == 2);
  CHECK_THAT(cli::run(arguments).out,
             contains("Plan with --demand-scale 1.5") && contains("No plan at 100: "));

  const auto stopped =
      cli::run_json(folder.on({1, 1}, {"backtest", "--train", "1h", "--time-limit", "0"}));
  CHECK(stopped["recommended_demand_scale"].is_null());
  CHECK(stopped["skipped"][0] == "1 window");
}

TEST_CASE("The command refuses what it cannot backtest") {
  const Folder folder;
  const auto refusal = [&](const cli::Arguments& arguments) {
    const cli::Run done = cli::run(folder.on({1, 2}, arguments));
    CHECK(done.exit == 2);
    return done.err;
  };
  CHECK_THAT(refusal({"backtest", "--train", "7days"}), contains("window '7days'"));
  CHECK_THAT(refusal({"backtest", "--routing", "free"}), contains("free routing"));
  CHECK_THAT(refusal({"backtest", folder.plan, "--train", "1h"}), contains("leave out the plan"));
  CHECK_THAT(refusal({"backtest", "--tolerate", "5"}), contains("--tolerate"));
  REQUIRE(cli::run({"solve", folder.path("edge"), "--routing", "free", "-o", folder.plan}).exit ==
          0);
  CHECK_THAT(refusal({"backtest", folder.plan}), contains("free routing"));
  CHECK_THAT(cli::run({"report", folder.path("edge"), "--label", "x", "-o", folder.path("p")}).err,
             contains("--label requires"));
}

} // namespace
} // namespace backtest_tests
