// The price of egress, from a table or as a placeholder.
#include "init/newcomer.hpp"

namespace init_test {
namespace {

Arguments table(const Newcomer& user, const std::string& text) {
  return {"--prices", user.file("prices.csv", text), "--response-kb", "10"};
}

} // namespace

TEST_CASE(
    "A column prices egress, and a region without a price gets a marked median or the flag's") {
  Newcomer user;
  const Arguments given = table(user, "region,monthly_price,egress_per_gb\n"
                                      "us-east-1,140,0.09\nsa-east-1,220,0.15\n"
                                      "eu-west-1,150,0\neu-west-2,150,\n");
  const auto instance = user.init(given);
  CHECK(instance.cluster("aws-sa-east-1").replica_cost == 220);
  CHECK(instance.cluster("aws-sa-east-1").egress_per_gb == 0.15);
  CHECK(instance.cluster("aws-eu-west-1").egress_per_gb == 0);
  CHECK(instance.cluster("aws-eu-west-2").egress_per_gb == 0.09);
  CHECK_THAT(placeholders(instance, "aws-eu-west-1"), !contains("egress") && !contains("response"));
  CHECK_THAT(placeholders(instance, "aws-eu-west-2"), contains("egress_per_gb"));
  CHECK_THAT(user.said, !contains("not in the bill"));

  const auto flagged = user.init(given + Arguments{"--egress-per-gb", "0.2"});
  CHECK(flagged.cluster("aws-sa-east-1").egress_per_gb == 0.15);
  CHECK(flagged.cluster("aws-eu-west-2").egress_per_gb == 0.2);
  CHECK_THAT(placeholders(flagged, "aws-eu-west-2"), !contains("egress"));
}

TEST_CASE("Egress is converted to the price of a GB, and never by the machine's hours") {
  Newcomer user;
  const auto price = [&](const std::string& header, const std::string& cell) {
    const auto instance =
        user.init(table(user, "region;price per hour;" + header + "\nus-east-1;0.2;" + cell +
                                  "\nus-east-2;0.2;" + cell + "\n"));
    CHECK(instance.cluster("aws-us-east-1").replica_cost == 146);
    return instance.cluster("aws-us-east-1").egress_per_gb.value_or(-1);
  };
  CHECK(price("egress", "0.09") == 0.09);
  CHECK(price("Egress ($/GB)", "$0.09") == 0.09);
  CHECK(price("Data transfer out price", "$0.09/GB") == 0.09);
  CHECK(price("Egress (cents per GB)", "9") == 0.09);
  CHECK(price("Egress USD/TB", "90") == 0.09);
  CHECK(price("egress_per_gib", "0.12") == Approx(0.12 * 1e9 / (1 << 30)));
  for (const char* other : {"Egress (Gbps)", "monthly egress cost", "inter-region egress"}) {
    CHECK(price(other, "12") == 0);
    CHECK_THAT(user.said, contains("is not read") && contains("egress is not in the bill"));
  }
}

TEST_CASE("Egress may have a table of its own, which leaves no region out") {
  Newcomer user;
  const std::string machines =
      user.file("vms.csv", "region,monthly\nus-east-1,140\nus-east-2,150\n");
  const std::string egress = user.file("out.csv", "region,egress\nus-east-2,0.08\n");
  const auto instance = user.init({"--prices", machines + "," + egress, "--response-kb", "1"});
  CHECK(instance.clusters().size() == 2);
  CHECK(instance.cluster("aws-us-east-2").replica_cost == 150);
  CHECK(instance.cluster("aws-us-east-2").egress_per_gb == 0.08);
  CHECK_THAT(placeholders(user.init({"--prices", egress}), "gcp-us-east1"),
             contains("replica_cost"));
  CHECK_THAT(user.refusal({"--prices", egress + "," + egress}),
             contains("already has a price of egress"));
  CHECK_THAT(user.refusal({"--prices", egress, "--price-column", "m6i"}), contains("'m6i'"));
}

TEST_CASE("A doubtful price of egress is refused with its place") {
  const Newcomer user;
  const auto refusal = [&](const std::string& text) { return user.refusal(table(user, text)); };
  CHECK_THAT(refusal("region,egress\nus-east-1,-1\n"), contains("prices.csv:2"));
  CHECK_THAT(refusal("region,egress\nus-east-1,0.09/h\n"), contains("a price for a time"));
  CHECK_THAT(refusal("region,egress\nus-east-1,0.09\nus-east-1,0.05\n"), contains("on line 2"));
  CHECK_THAT(refusal("region,egress,egress per TB\nus-east-1,1,2\n"), contains("could both be"));
  CHECK_THAT(refusal("region,price,egress\nus-east-1,$140,€0.09\n"), contains("one currency"));
  CHECK_THAT(refusal("region,egress\nus-east-1,0.1\ncn-hangzhou,0.1\n"), contains("another cloud"));
}

TEST_CASE("Without its price or the size of a response, results say that egress is not billed") {
  Newcomer user;
  const std::string egress = user.file("out.csv", "region,egress\nus-east-2,0.08\n");
  const Arguments small =
      user.traffic("country,rps\nUS,9\n") + Arguments{"--clusters", "aws-us-east-1,aws-us-east-2"};
  const auto answer = [&](const Arguments& given) {
    user.init(small + given);
    return user.run({"solve", user.folder, "--format", "json"});
  };
  for (const Arguments& given : {Arguments{}, {"--response-kb", "5"}, {"--prices", egress}}) {
    CHECK_THAT(answer(given), contains("egress is not in the bill"));
  }
  CHECK_THAT(answer({"--prices", egress, "--response-kb", "5"}), !contains("not in the bill"));
}

} // namespace init_test
