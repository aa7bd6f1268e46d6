// The settings that a draft starts with, and the cities that it can be made to survive.
#include <nlohmann/json.hpp>

#include "gwplace/synth/cloud_regions.hpp"
#include "gwplace/synth/latency_model.hpp"
#include "init/newcomer.hpp"

namespace init_test {
namespace {

/// To a proof, whatever the folder says.
nlohmann::json solved(Newcomer& user) {
  user.run({"solve", user.folder, "--gap", "0", "--time-limit", "600", "--output",
            user.files.path("plan.json")});
  return nlohmann::json::parse(user.files.read("plan.json"));
}

/// Of any backup from its cluster.
double least_km(const nlohmann::json& plan) {
  double least = 1e9;
  for (const auto& route : plan["routes"]) {
    for (const auto& backup : route["backups"]) {
      const auto* const a = gwplace::find_cloud_region(route["cluster"].get<std::string>());
      const auto* const b = gwplace::find_cloud_region(backup["cluster"].get<std::string>());
      least = std::min(least, gwplace::great_circle_km(a->lat, a->lon, b->lat, b->lon));
    }
  }
  return least;
}

/// Frankfurt is nearest, and has two clouds.
Arguments germany(const Newcomer& user) {
  return user.traffic("country,rps\nDE,900\nCH,9\n") +
         Arguments{"--clusters", "aws-eu-central-1,gcp-europe-west3,aws-eu-west-3"};
}

} // namespace

TEST_CASE("Each default is a row of settings.csv with a line on why, and a flag replaces it") {
  Newcomer user;
  const auto settings = user.init({}).settings();
  CHECK(settings.zones == 3);
  CHECK(settings.min_share == 0.05);
  CHECK(settings.headroom < gwplace::Settings<>{}.headroom);
  CHECK(settings.failover_headroom > settings.headroom);
  CHECK(gwplace::read_csv_instance(user.folder).solve_defaults == gwplace::SolveDefaults{10, 0.01});
  for (const std::string name : {"headroom", "failover_headroom", "zones", "min_share",
                                 "latency_price", "time_limit", "gap"}) {
    CHECK_THAT(user.files.read("edge/settings.csv"),
               contains("\n# " + name + ": ") && contains("\n" + name + ","));
  }

  const auto given =
      user.init({"--headroom", "70%", "--failover-headroom", "0.95", "--zones", "2", "--min-share",
                 "0", "--latency-price", "12.5", "--time-limit", "60", "--gap", "2%"});
  CHECK(given.settings() == gwplace::Settings<>{.headroom = 0.7,
                                                .survive = gwplace::Survive::cluster,
                                                .failover_headroom = 0.95,
                                                .routing = gwplace::Routing::steady,
                                                .latency_price = 12.5,
                                                .zones = 2});
  CHECK(gwplace::read_csv_instance(user.folder).solve_defaults == gwplace::SolveDefaults{60, 0.02});
  CHECK(user.init({"--headroom", "0.97"}).settings().failover_headroom == 0.97);
  for (const char* flag : {"--headroom", "--failover-headroom", "--zones", "--min-share",
                           "--latency-price", "--time-limit", "--gap"}) {
    CHECK_THAT(user.refusal({flag, "-1"}), contains(flag));
  }
  CHECK_THAT(user.refusal({"--min-share", "5"}), contains("--min-share must be a share"));
}

TEST_CASE("A draft can be solved under free routing, which leaves out its least weight") {
  Newcomer user;
  (void)user.init(germany(user));
  user.run({"solve", user.folder, "--routing", "free"});
  CHECK_THAT(user.said, contains("leaves out the instance's 5.0%"));
  CHECK(cli::run({"solve", user.folder, "--routing", "free", "--min-share", "5%"}).exit == 2);
  user.run({"solve", user.folder, "--routing", "nearest"});
  CHECK_THAT(user.said, !contains("leaves out"));
}

TEST_CASE("The price of a ms follows the bill, be the service tiny, large or all egress") {
  Newcomer user;
  const Arguments sites{"--clusters", "aws-eu-central-1,aws-eu-west-3,aws-eu-north-1"};
  for (const auto& [rps, response_kb] : {std::pair{"3", "0"}, {"40000", "0"}, {"40000", "20"}}) {
    const auto instance =
        user.init(user.traffic(std::string("country,rps\nDE,") + rps + "\nFR,2\n") + sites +
                  Arguments{"--egress-per-gb", "0.09", "--response-kb", response_kb});
    const auto plan = solved(user);
    CAPTURE(rps, response_kb, plan["bill"]);
    const double share = instance.settings().latency_price / plan["bill"].get<double>();
    CHECK((share > 0.009 && share < 0.03));
    // The least that survives is two clusters, with a replica in each zone.
    CHECK((rps != std::string("3") || plan["bill"] <= 2 * (100 + 3 * 100)));
  }
}

TEST_CASE("The cap on replicas suits the zones") {
  Newcomer user;
  const Arguments busy = user.traffic("country,rps\nUS,118000\n");
  const auto instance =
      user.init(busy + Arguments{"--headroom", "0.6", "--failover-headroom", "0.8"});
  const int cap = instance.clusters()[0].max_replicas;
  CHECK(cap % 3 == 0);
  CHECK(0.8 * 1000 * cap * 2 / 3 >= 118000);

  CHECK(user.init({"--max-replicas", "7"}).settings().zones == 3);
  CHECK_THAT(user.said, contains("3 zones of equal size can use 6"));
  CHECK(user.init({"--max-replicas", "2"}).settings().zones == 1);
  CHECK_THAT(user.said, contains("warning: --max-replicas is 2, which is too few for 3 zones"));
  CHECK_THAT(user.refusal({"--max-replicas", "2", "--zones", "3"}), contains("lower --zones"));
}

TEST_CASE("A backup in its cluster's city gets a warning, whose advice ends it") {
  Newcomer user;
  user.init(germany(user));
  const auto near = solved(user);
  REQUIRE(least_km(near) < 1);
  CHECK_THAT(near["coded_notes"].dump(), contains("backup_in_same_city"));
  CHECK_THAT(user.said, contains("in the same city") && contains("failure_domains.csv.example"));
  const std::string plan = user.files.path("plan.json");
  user.run({"check", user.folder, plan});
  CHECK_THAT(user.said, contains("in the same city"));
  user.run({"report", user.folder, "--plan", plan, "--analysis-time", "0.01", "--output",
            user.files.path("report.html")});
  CHECK_THAT(user.files.read("report.html"), contains("In Frankfurt, a cluster"));

  std::filesystem::rename(user.files.path("edge/failure_domains.csv.example"),
                          user.files.path("edge/failure_domains.csv"));
  CHECK(cli::run({"check", user.folder, plan}).exit == 5);
  CHECK(least_km(solved(user)) > 400);
  CHECK_THAT(user.said, !contains("same city"));

  const auto renamed = gwplace::read_csv_instance(user.folder).instance.failure_domains();
  CHECK(renamed == std::vector<gwplace::FailureDomain<>>{
                       {"Frankfurt", {"aws-eu-central-1", "gcp-europe-west3"}}});
  CHECK(user.init(germany(user) + Arguments{"--city-domains"}).failure_domains() == renamed);
}

TEST_CASE("With city domains, a limit reaches a backup in another city") {
  Newcomer user;
  const Arguments auckland =
      user.traffic("country,rps\nNZ,5\n") + Arguments{"--sla-ms", "40", "--clusters"};
  const Arguments all = auckland + Arguments{"ap-southeast-6,newzealandnorth,ap-southeast-2"};
  CHECK(user.init(all).region("new-zealand").sla_ms == 40);
  CHECK(user.init(all + Arguments{"--city-domains"}).region("new-zealand").sla_ms == 60);
  CHECK_THAT(user.refusal(auckland + Arguments{"ap-southeast-6,newzealandnorth", "--city-domains"}),
             contains("takes a backup in another"));
  CHECK_THAT(user.refusal({"--city-domains", "--survive", "none"}), contains("--survive is none"));
}

} // namespace init_test
