#include <set>

#include "gwplace/synth/countries.hpp"
#include "init/newcomer.hpp"

namespace init_test {

TEST_CASE("The template is small and commented, and says that its traffic is invented") {
  Newcomer user;
  const auto instance = user.init({});
  CHECK(instance.clusters().size() <= 8);
  CHECK(instance.regions().size() == 3);
  CHECK(instance.settings().routing == gwplace::Routing::steady);
  CHECK(instance.settings().survive == gwplace::Survive::cluster);
  CHECK(user.files.read("edge/clusters.csv").starts_with("# "));
  CHECK(placeholders(instance, instance.clusters()[0].id) ==
        "fixed_cost replica_cost replica_rps egress_per_gb response_kb endpoint cidrs rps ");
}

TEST_CASE("Flags fill the columns, and what they give is no placeholder") {
  Newcomer user;
  const auto instance =
      user.init(user.traffic("country,rps\nFR,900\n") +
                Arguments{"--clusters", "eu-west-3,West Europe,azure-francesouth", "--fixed-cost",
                          "0", "--replica-cost", "80", "--replica-rps", "500", "--max-replicas",
                          "7", "--egress-per-gb", "0.05", "--response-kb", "3", "--sla-ms", "45"});
  REQUIRE(instance.clusters().size() == 3);
  const auto& paris = instance.cluster("aws-eu-west-3");
  CHECK(paris.fixed_cost == 0);
  CHECK(paris.replica_cost == 80);
  CHECK(paris.replica_rps == 500);
  CHECK(paris.max_replicas == 7);
  CHECK(paris.egress_per_gb == 0.05);
  CHECK(paris.country == "FR");
  CHECK(placeholders(instance, "aws-eu-west-3") == "endpoint cidrs ");
  CHECK(instance.region("france").response_kb == 3);
  CHECK(instance.region("france").sla_ms == 45);
}

TEST_CASE("A country out of reach is named, and gets a limit of its own in the file") {
  Newcomer user;
  const Arguments given =
      user.traffic("country,rps\nFR,9\nNZ,5\nFJ,1\n") +
      Arguments{"--clusters", "eu-west-3,eu-west-2,ap-southeast-6,ap-southeast-2", "--sla-ms",
                "40"};
  // 16.7 + km / 50.9: New Zealand is 2,160 km from Sydney; Fiji 2,150 from Auckland and 3,230 from
  // it.
  const auto instance = user.init(given);
  CHECK(instance.region("france").sla_ms == 40);
  CHECK(instance.region("new-zealand").sla_ms == 60);
  CHECK(instance.region("fiji").sla_ms == 85);
  CHECK_THAT(user.said, contains("no cluster is within 40 ms of 1 country, which has a longer "
                                 "sla_ms in regions.csv: Fiji 85 ms"));
  CHECK_THAT(user.said, contains("no backup is within 40 ms of 1 country"));
  CHECK_THAT(user.files.read("edge/regions.csv"), contains("# New Zealand has 60 ms"));

  const auto alone = user.init(given + Arguments{"--survive", "none"});
  CHECK(alone.region("new-zealand").sla_ms == 40);
  CHECK(alone.region("fiji").sla_ms == 60);
}

TEST_CASE("Under every model, each country in the catalogue can survive the loss of a provider") {
  Newcomer user;
  std::string table = "country,rps\n";
  for (const gwplace::Country& country : gwplace::countries()) {
    table.append(country.alpha3).append(",10\n");
  }
  for (const char* model : {"paper", "fitted", "cautious"}) {
    const auto instance =
        user.init(user.traffic(table) + Arguments{"--providers", "AWS,google", "--survive",
                                                  "provider", "--latency-model", model});
    REQUIRE(instance.regions().size() == gwplace::countries().size());
    for (const auto& region : instance.regions()) {
      std::set<std::string> providers;
      for (const auto& cluster : instance.clusters()) {
        if (instance.eligible(region.id, cluster.id)) {
          providers.insert(cluster.provider.value_or(""));
        }
      }
      CAPTURE(model, region.id);
      CHECK(providers == std::set<std::string>{"aws", "gcp"});
    }
  }
}

TEST_CASE("An instance that is there is replaced only on request, and never the traffic file") {
  Newcomer user;
  const Arguments init{"init", "--output", user.files.root()};
  const Arguments traffic = user.traffic("country,day,night\nUS,9,5\n");
  user.run(init + traffic);
  user.files.write("clusters.csv", "edited");
  CHECK_THAT(cli::run(init + traffic).err, contains("clusters.csv exists"));
  CHECK_THAT(cli::run(init + Arguments{"--force"}).err, contains("demand.csv would override"));
  CHECK_THAT(cli::run(init + Arguments{"--force", "--traffic", user.files.path("demand.csv")}).err,
             contains("would become part of the instance"));
  CHECK(user.files.read("clusters.csv") == "edited");

  user.files.write("measured.csv", "mine");
  user.run(init + traffic + Arguments{"--force"});
  CHECK_THAT(user.said, contains("measured.csv is kept"));
  CHECK(user.files.read("measured.csv") == "mine");
  CHECK_THAT(user.files.read("clusters.csv"), contains("aws-us-east-1"));
}

TEST_CASE("Flags that cannot be honoured are refused by name") {
  const Newcomer user;
  CHECK_THAT(user.refusal({"--providers", "aws,oracle"}), contains("'oracle'"));
  CHECK_THAT(user.refusal({"--clusters", "us_east_1"}), contains("'us_east_1'"));
  CHECK_THAT(user.refusal({"--providers", "aws", "--survive", "provider"}), contains("takes two"));
  CHECK_THAT(user.refusal({"--sla-ms", "0"}), contains("--sla-ms"));
  CHECK_THAT(user.refusal({"--fixed-cost", "-1"}), contains("--fixed-cost"));
  CHECK_THAT(user.refusal({"--egress-per-gb", "0.1"}), contains("--response-kb"));
  CHECK_THAT(user.refusal({"--traffic", user.files.path("absent.csv")}), contains("absent.csv"));
}

} // namespace init_test
