#include "init/newcomer.hpp"

namespace init_test {
namespace {

// In SkyPilot's layouts, with invented prices.
constexpr const char* aws_machines =
    "InstanceType,AcceleratorName,vCPUs,GpuInfo,Price,SpotPrice,Region,AvailabilityZone\n"
    "big.gpu,T4,8.0,\"{'Gpus': [{'Name': 'T4', 'Count': 1}]}\",9.0,3.0,us-east-1,use1-az1\n"
    "mid.large,,4.0,,0.2,0.07,us-east-1,use1-az1\n"
    "mid.large,,4.0,,0.25,0.08,us-east-1,use1-az2\n"
    "mid.large,,4.0,,0.3,,eu-west-1,euw1-az1\n"
    "mid.large,,4.0,,,0.1,eu-west-2,euw2-az1\n"
    "mid.large,,4.0,,0.0,0.1,eu-west-3,euw3-az1\n"
    "mid.large,,4.0,,0.4,0.1,us-gov-west-1,usgw1-az1\n";

constexpr const char* gcp_machines =
    "InstanceType,vCPUs,AcceleratorName,Region,AvailabilityZone,Price,SpotPrice\n"
    ",,T4,us-east1,us-east1-b,0.35,0.1\n"
    "mid-4,4.0,,us-east1,us-east1-b,0.1,0.03\n";

Arguments prices(const Newcomer& user, const std::string& text) {
  return {"--prices", user.file("prices.csv", text)};
}

} // namespace

TEST_CASE("SkyPilot's tables price the chosen machine by the hour, at its dearest zone") {
  Newcomer user;
  const Arguments tables{"--prices", user.file("aws.csv", aws_machines) + "," +
                                         user.file("gcp.csv", gcp_machines)};
  const auto instance = user.init(tables + Arguments{"--instance-type", "MID.large,mid-4"});
  REQUIRE(instance.clusters().size() == 3);
  CHECK(instance.cluster("aws-us-east-1").replica_cost == 182.5);
  CHECK(instance.cluster("aws-eu-west-1").replica_cost == 219);
  CHECK(instance.cluster("gcp-us-east1").replica_cost == 73);
  CHECK_THAT(placeholders(instance, "gcp-us-east1"), !contains("replica_cost"));
  CHECK_THAT(user.said, contains("left out for want of a price"));
  CHECK_THAT(user.said, contains("'us-gov-west-1'"));

  CHECK_THAT(user.refusal(tables), contains("--instance-type"));
  CHECK_THAT(user.refusal(tables + Arguments{"--instance-type", "mid.larg"}),
             contains("the nearest is 'mid.large'"));
}

TEST_CASE("A provider without a table gets a marked placeholder, unless a flag prices it") {
  Newcomer user;
  const Arguments given = prices(user, "region,monthly_price\nus-east-1,140\neu-west-1,160\n") +
                          Arguments{"--providers", "aws,gcp"};
  const auto marked = user.init(given);
  CHECK(marked.cluster("gcp-us-east1").replica_cost == 160);
  CHECK_THAT(placeholders(marked, "gcp-us-east1"), contains("replica_cost"));
  CHECK_FALSE(marked.find_cluster("aws-us-east-2"));

  const auto flagged = user.init(given + Arguments{"--replica-cost", "99"});
  CHECK(flagged.cluster("aws-us-east-1").replica_cost == 140);
  CHECK(flagged.cluster("aws-us-east-2").replica_cost == 99);
  CHECK_THAT(placeholders(flagged, "gcp-us-east1"), !contains("replica_cost"));
}

TEST_CASE("A plain table's period comes from a flag or its header, and else with a warning") {
  Newcomer user;
  const auto cost = [&](const std::string& text, const Arguments& more = {}) {
    return user.init(prices(user, text) + more).cluster("azure-eastus").replica_cost;
  };
  CHECK(cost("Region;Price per hour\nEast US;0,5 €\nWest Europe;6 €\n") == 365);
  CHECK(cost("region,price\neastus,$0.50/hr\nwestus,$400/month\n") == 365);
  CHECK_THAT(user.said, !contains("is taken to be"));
  CHECK(cost("id,vm_usd_per_month\nazure-eastus,3\nazure-westus,4\n") == 3);
  CHECK(cost("region,price\neastus,0.5\nwestus,0.6\n") == 365);
  CHECK_THAT(user.said, contains("'price' is taken to be for an hour"));
  CHECK(cost("region,price\neastus,\"$1,200.50\"\nwestus,$90\n") == 1200.5);
  CHECK_THAT(user.said, contains("'price' is taken to be for a month"));
  CHECK(cost("region,price\neastus,4\nwestus,6\n", {"--price-per", "month"}) == 4);
  CHECK(cost("region,price 2025,price 2026\neastus,10,20\nwestus,10,20\n",
             {"--price-column", "Price 2026"}) == 20);
}

TEST_CASE("A price table that could be read two ways is refused with the place and the remedy") {
  const Newcomer user;
  const auto refusal = [&](const std::string& text, const Arguments& more = {}) {
    return user.refusal(prices(user, text) + more);
  };
  CHECK_THAT(refusal("region,price\neastus,4\nwestus,6\n"), contains("--price-per"));
  CHECK_THAT(refusal("region,hourly\neastus,4\n", {"--price-per", "month"}),
             contains("contradicts"));
  CHECK_THAT(refusal("region,price per year\neastus,900\n"), contains("an hour or for a month"));
  CHECK_THAT(refusal("region,price,cost\neastus,1,2\n"), contains("--price-column"));
  CHECK_THAT(refusal("region,price\neastus,10\nEast US,20\n"), contains("another price on line 2"));
  CHECK_THAT(refusal("region,price\neastus,-1\n"), contains("prices.csv:2"));
  CHECK_THAT(refusal("region,price\neastus,$10\nwestus,€10\n"), contains("one currency"));
  CHECK_THAT(refusal("region,vcpus\neastus,4\n"), contains("'price'"));
  CHECK_THAT(refusal("region,price\nmoon-1,10\n"), contains("no price for any region"));
}

TEST_CASE("A column of units or a title gives the unit of prices") {
  Newcomer user;
  const auto cost = [&](const Arguments& arguments) {
    return user.init(arguments).cluster("aws-us-east-1").replica_cost;
  };
  CHECK(cost({"--prices", sample("price-unit-column/prices.csv")}) == 4745);
  CHECK(cost(prices(
            user, "Prices in cents per hour\nregion,price\nus-east-1,20\nus-west-2,20\n")) == 146);
  CHECK_THAT(user.refusal(prices(user, "region,price,unit\nus-east-1,0.05,vCPU-Hours\n")),
             contains("size is unknown"));
}

TEST_CASE("Prices of several kinds are a choice") {
  Newcomer user;
  const Arguments given{"--prices", sample("price-kinds/prices.csv"), "--instance-type",
                        "m6i.xlarge"};
  CHECK_THAT(user.refusal(given), contains("'Windows'") && contains("--price-where 'OS=Linux'"));
  CHECK(user.init(given + Arguments{"--price-where", "OS=Linux"})
            .cluster("aws-us-east-1")
            .replica_cost == 146);
  CHECK_THAT(user.refusal(given + Arguments{"--price-where", "OS=BSD"}), contains("no row has"));
}

TEST_CASE("Another cloud's catalogue is not taken for one whose regions have the same names") {
  Newcomer user;
  for (const char* text : {"InstanceType,Region,Price\necs.g6.large,us-east-1,0.1\n",
                           "region,price\nus-east-1,0.1\neu-west-1,0.1\ncn-hangzhou,0.1\n",
                           "Alibaba Cloud list prices\nregion,price\nus-east-1,0.1\n"}) {
    CHECK_THAT(user.refusal(prices(user, text)), contains("another cloud"));
  }
  CHECK(user.init(prices(user, "provider,region,price\nAmazon,us-east-1,0.1\nAmazon,us-west-2,0."
                               "1\nalibaba,eu-west-1,0.1\n"))
            .clusters()
            .size() == 2);
}

} // namespace init_test
