#include <map>
#include <nlohmann/json.hpp>
#include <random>

#include "fixtures.hpp"
#include "gwplace/output/gdnsd.hpp"
#include "gwplace/output/route53.hpp"

namespace out = gwplace::detail::output;
using fixtures::Names;
using support::contains;

namespace {

using Weights = std::map<std::string, int>;

Weights weights_of(const gwplace::Export& made, const std::string& region) {
  Weights weights;
  for (const gwplace::OutputFile& file : made.files) {
    const auto batch = nlohmann::json::parse(file.text);
    for (const auto& change : batch.at("Changes")) {
      const auto& record = change.at("ResourceRecordSet");
      if (record.at("Name") == region + ".gw.gwplace.example.") {
        weights[record.at("SetIdentifier").get<std::string>()] = record.at("Weight").get<int>();
      }
    }
  }
  return weights;
}

std::string gdnsd_refusal(const gwplace::Instance<>& instance,
                          const gwplace::GdnsdOptions& options = {}) {
  return fixtures::refusal(
      [&] { (void)export_gdnsd(instance, fixtures::shop_plan(instance), options); });
}

std::string route53_refusal(const gwplace::Instance<>& instance,
                            const gwplace::Route53Options& options = {}) {
  return fixtures::refusal(
      [&] { (void)export_route53(instance, fixtures::shop_plan(instance), options); });
}

} // namespace

TEST_CASE("Largest remainder keeps the total, and no other rounding is closer") {
  CHECK(out::largest_remainder(std::vector<double>{1, 1, 1}, 10) == std::vector<int>{4, 3, 3});
  std::mt19937 random(1);
  for (int trial = 0; trial < 200; ++trial) {
    std::vector<double> shares(3);
    for (double& share : shares) {
      share = static_cast<double>(1 + random() % 1000);
    }
    const auto error = [&](int a, int b, int c) {
      const double unit = 17 / (shares[0] + shares[1] + shares[2]);
      return std::max({std::abs(a - shares[0] * unit), std::abs(b - shares[1] * unit),
                       std::abs(c - shares[2] * unit)});
    };
    double least = 17;
    for (int a = 0; a <= 17; ++a) {
      for (int b = 0; a + b <= 17; ++b) {
        least = std::min(least, error(a, b, 17 - a - b));
      }
    }
    const auto weights = out::largest_remainder(shares, 17);
    REQUIRE(weights[0] + weights[1] + weights[2] == 17);
    REQUIRE(error(weights[0], weights[1], weights[2]) <= least + 1e-12);
  }
}

TEST_CASE("Route 53 gets the rounded split, and 0 for every cluster that may have served before") {
  const auto instance = fixtures::shop();
  const auto made = export_route53(instance, fixtures::shop_plan(instance), {.drain = {"spare"}});
  CHECK(weights_of(made, "boston") ==
        Weights{{"east", 179}, {"west", 76}, {"no", 0}, {"old", 0}, {"spare", 0}});
  CHECK(weights_of(made, "unmatched") ==
        Weights{{"east", 153}, {"west", 51}, {"no", 51}, {"old", 0}, {"spare", 0}});
  CHECK(made.rounding_error == Approx(179.0 / 255 - 0.7));
  CHECK_THAT(fixtures::joined(made.warnings), contains("placeholder") && !contains("overloads"));
}

TEST_CASE("Rounding that pushes a full cluster past its headroom is reported") {
  const auto instance =
      fixtures::with_region(fixtures::shop(), "boston", [](auto& r) { r.rps = 1700; });
  // 1,000 of 1,700 is 150 of 255 exactly; 1,000 of 1,800 is 141.67, which rounds up.
  const auto split = [](const gwplace::Instance<>& of) {
    const double share = 1000 / of.region("boston").rps;
    return export_route53(
        of,
        make_plan(of, {{"east", 1}, {"west", 1}, {"no", 1}},
                  {{"boston", "east", share}, {"boston", "west", 1 - share}, {"oslo", "no", 1}}));
  };
  CHECK_THAT(fixtures::joined(split(instance).warnings), !contains("overloads"));
  const auto busier = fixtures::with_region(instance, "boston", [](auto& r) { r.rps = 1800; });
  CHECK_THAT(fixtures::joined(split(busier).warnings),
             contains("rounding overloads cluster 'east' by 2.35 requests a second, to 80.188%"));
}

TEST_CASE("Periods are exported one at a time, or as a mean that says where it overloads") {
  const auto instance = fixtures::shop().with_periods(
      {{"day", {{"boston", 2000}, {"oslo", 0}}}, {"night", {{"boston", 1000}, {"oslo", 500}}}});
  const auto plan = make_plan(instance, {{"east", 1}, {"west", 1}, {"no", 1}},
                              {{"boston", "east", 0.5, 0, "day"},
                               {"boston", "west", 0.5, 0, "day"},
                               {"boston", "east", 1, 0, "night"},
                               {"oslo", "no", 1, 0, "night"}});
  const auto mean = export_route53(instance, plan);
  CHECK(weights_of(mean, "boston").at("east") == 170);
  CHECK_THAT(fixtures::joined(mean.warnings),
             contains("the mean of the periods overloads cluster 'east' in period 'day' by 333"));
  const auto night = export_route53(instance, plan, {.dns = {.period = "night"}});
  CHECK(weights_of(night, "boston").at("east") == 255);
  CHECK_THAT(fixtures::joined(night.warnings), !contains("overloads"));
  CHECK(weights_of(export_route53(instance, plan, {.dns = {.period = "day"}}), "oslo").at("no") ==
        255);
}

TEST_CASE("The routing after a failure sends nobody to the failed cluster") {
  const auto instance = fixtures::shop().with_failure_domains({{"coast", {"west"}}});
  const auto normal = fixtures::shop_plan(instance);
  const auto plan = make_plan(instance, normal.fleet(), normal.routes(),
                              {{"coast", {{"boston", "east", 1}, {"oslo", "no", 1}}}});
  const auto made = export_route53(instance, plan, {.dns = {.failure = "coast"}});
  CHECK(weights_of(made, "boston").at("east") == 255);
  CHECK(weights_of(made, "unmatched").at("west") == 0);
}

TEST_CASE("A region without demand goes to the nearest cluster that it allows, or is named") {
  const auto exported = [](const std::optional<Names>& allowed) {
    const auto instance = fixtures::with_region(fixtures::shop(), "boston", [&](auto& r) {
      r.rps = 0;
      r.allowed = allowed;
    });
    return export_route53(instance,
                          make_plan(instance, {{"west", 1}, {"no", 1}}, {{"oslo", "no", 1}}));
  };
  CHECK(weights_of(exported({}), "boston").at("west") == 255);
  CHECK(weights_of(exported(Names{"NO"}), "boston").at("no") == 255);
  CHECK_THAT(fixtures::joined(exported(Names{"NO"}).warnings),
             contains("over the latency limit: 'boston'"));
  CHECK(weights_of(exported(Names{"DE"}), "boston").empty());
  CHECK_THAT(fixtures::joined(exported(Names{"DE"}).warnings), contains("left out"));
}

TEST_CASE("A fallback in gdnsd never leaves the countries that a region allows") {
  const auto free = fixtures::shop();
  const auto bound = fixtures::with_region(free, "oslo", [](auto& r) { r.allowed = Names{"NO"}; });
  const auto distant = export_gdnsd(free, fixtures::shop_plan(free), {.health_port = 443});
  CHECK_THAT(fixtures::file(distant, "config"), contains("oslo_fallback => {\n      east => "));
  CHECK_THAT(fixtures::joined(distant.warnings),
             contains("over the latency limit: 'boston' and 'oslo'"));
  const auto alone = export_gdnsd(bound, fixtures::shop_plan(bound), {.health_port = 443});
  CHECK_THAT(fixtures::file(alone, "config"), !contains("oslo_fallback"));
  CHECK_THAT(fixtures::joined(alone.warnings), contains("to fall back to: 'oslo'"));
}

TEST_CASE("Addresses are read strictly, and equal ones are equal however they are written") {
  CHECK(out::read_address("2001:DB8::1") == out::read_address("2001:db8:0:0:0:0:0:0001"));
  CHECK(out::read_address("::ffff:192.0.2.1") == out::read_address("::ffff:c000:201"));
  CHECK(out::read_address("::") == std::string(128, '0'));
  for (const char* bad : {"", "1.2.3", "1.2.3.4.5", "1.2.3.256", "01.2.3.4", "1.2.3.4 ", ":::",
                          "1::2::3", "1:2:3:4:5:6:7", "1:2:3:4::5:6:7:8", "1.2.3.4::", "12345::"}) {
    CAPTURE(bad);
    CHECK(!out::read_address(bad));
  }
  CHECK(out::read_host_name("LB-1.Example.com.") == "lb-1.example.com");
  for (const char* bad :
       {"localhost", "a..b", "1.2.3.256", "a.com:443", "https://a.com", "-a.com"}) {
    CHECK(out::read_host_name(bad).empty());
  }
  CHECK(out::us_state_codes.size() == 51 * 3 - 1);
}

TEST_CASE("Endpoints that no record could hold are refused by name") {
  const auto at = [](const char* id, const std::optional<std::string>& endpoint) {
    return fixtures::with_cluster(fixtures::shop(), id, [&](auto& c) { c.endpoint = endpoint; });
  };
  CHECK_THAT(gdnsd_refusal(at("west", {})), contains("cluster 'west': endpoint is missing"));
  CHECK_THAT(gdnsd_refusal(at("west", "192.0.2.1 ]")), contains("neither an IP address"));
  CHECK_THAT(route53_refusal(at("west", "lb.example.net")), contains("another kind"));
  CHECK_THAT(route53_refusal(at("west", "2001:db8::1")), contains("another kind"));
  // gdnsd's file is replaced whole, while Route 53 must be told of a dropped cluster.
  CHECK(gdnsd_refusal(at("old", {})).empty());
  CHECK_THAT(route53_refusal(at("old", {})), contains("cluster 'old': endpoint is missing"));
  CHECK(route53_refusal(at("spare", {})).empty());
}

TEST_CASE("Networks and locations that the target would reject are refused by name") {
  const auto nets = [](const Names& cidrs) {
    return gdnsd_refusal(
        fixtures::with_region(fixtures::shop(), "boston", [&](auto& r) { r.cidrs = cidrs; }));
  };
  CHECK(nets({"10.0.0.0/8", "10.0.0.0/16", "0.0.0.0/0"}).empty());
  CHECK_THAT(nets({}), contains("region 'boston': cidrs is missing"));
  CHECK_THAT(nets({"2001:0db8:0::/32"}), contains("already given for region 'boston'"));
  CHECK_THAT(nets({"10.0.0.1/8"}), contains("bits set"));
  CHECK_THAT(nets({"10.0.0.0/33"}), contains("not of the form"));
  CHECK_THAT(nets({"2002:1::/32"}), contains("stands for IPv4"));

  const auto codes = [](const Names& list) {
    return route53_refusal(
        fixtures::with_region(fixtures::shop(), "boston", [&](auto& r) { r.geo_codes = list; }));
  };
  CHECK(codes({"us", "continent:NA", "country:NA", "OC", "*"}).empty());
  CHECK_THAT(codes({"NA"}), contains("both a continent and a country"));
  CHECK_THAT(codes({"eu"}), contains("already given to region 'boston'"));
  CHECK_THAT(codes({"UK"}), contains("'UK' is no continent"));
  CHECK_THAT(codes({"CA-ON"}), contains("'CA-ON' is no continent"));
}

TEST_CASE("Options that name nothing, or that DNS cannot hold, are refused") {
  const auto shop = fixtures::shop();
  CHECK_THAT(gdnsd_refusal(shop, {.dns = {.domain = "../x"}}), contains("the domain '../x'"));
  CHECK_THAT(gdnsd_refusal(shop, {.dns = {.ttl_seconds = 0}}), contains("ttl_seconds is 0"));
  CHECK_THAT(gdnsd_refusal(shop, {.dns = {.period = "noon"}}), contains("period 'noon'"));
  CHECK_THAT(gdnsd_refusal(shop, {.dns = {.default_region = "x"}}), contains("region 'x'"));
  CHECK_THAT(gdnsd_refusal(shop, {.name_servers = {"ns.gwplace.example"}}), contains("outside"));
  CHECK_THAT(gdnsd_refusal(shop, {.health_port = 0}), contains("health_port is 0"));
  CHECK_THAT(route53_refusal(shop, {.zone_id = "/hostedzone/Z1"}), contains("the zone id"));
  CHECK_THAT(route53_refusal(shop.with_headroom(0.1)), contains("the plan fails its check"));
  CHECK_THAT(gdnsd_refusal(shop.with_headroom(0.1)), contains("the plan fails its check"));
}

TEST_CASE("Each target's size limits and keywords hold to the last unit") {
  using fixtures::numbered;
  const auto gdnsd = [](const Names& clusters, const Names& regions) {
    const auto made = fixtures::even_split(clusters, regions);
    return fixtures::refusal([&] { (void)export_gdnsd(made.first, made.second); });
  };
  CHECK(gdnsd(numbered("c", 64), {"r"}).empty());
  CHECK_THAT(gdnsd(numbered("c", 65), {"r"}), contains("split over 65 clusters"));
  CHECK(gdnsd({"c"}, numbered("r", 253)).empty());
  CHECK_THAT(gdnsd({"c"}, numbered("r", 254)), contains("254 regions"));
  CHECK_THAT(gdnsd({"multi"}, {"r"}), contains("keyword"));
  CHECK_THAT(gdnsd({"c"}, {"unmatched"}), contains("kept for clients of no region"));

  const auto most = fixtures::even_split(numbered("c", 100), numbered("r", 5));
  const auto made = export_route53(most.first, most.second);
  REQUIRE(made.files.size() == 2);
  CHECK(fixtures::occurrences(fixtures::file(made, "batch.json"), "UPSERT") == 500);
  CHECK(fixtures::occurrences(fixtures::file(made, "batch-2.json"), "UPSERT") == 101);
  CHECK_THAT(fixtures::joined(made.warnings), contains("without geo_codes"));
  const auto over = fixtures::even_split(numbered("c", 101), {"r"});
  CHECK_THAT(fixtures::refusal([&] { (void)export_route53(over.first, over.second); }),
             contains("at most 100"));
}
