#include <random>

#include "fixtures.hpp"
#include "gwplace/output/detail/dns/addresses.hpp"
#include "gwplace/output/detail/dns/dns_rounding.hpp"
#include "gwplace/output/detail/dns/geo_codes.hpp"
#include "gwplace/output/gdnsd.hpp"
#include "gwplace/output/route53.hpp"
#include "gwplace/output/terraform.hpp"

namespace out = gwplace::detail::output;
using fixtures::Names;
using fixtures::Weights;
using fixtures::weights_of;
using support::contains;

namespace {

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

TEST_CASE("Of all pairs of weights up to 255, none is closer than the first rounding") {
  std::mt19937 random(2);
  for (int trial = 0; trial < 20; ++trial) {
    const double share = std::pow(std::uniform_real_distribution<>()(random), 3);
    double least = share;
    for (int a = 0; a <= 255; ++a) {
      for (int b = 1; b <= 255; ++b) {
        least = std::min(least, std::abs(a / static_cast<double>(a + b) - share));
      }
    }
    const auto weights = out::close_roundings({share, 1 - share}, 255, 1).at(0);
    REQUIRE(std::abs(weights[0] / static_cast<double>(weights[0] + weights[1]) - share) <=
            least + 1e-12);
  }
}

TEST_CASE("Route 53 gets the split in lowest terms, and no record of a drained cluster") {
  const auto instance = fixtures::shop();
  const auto made = export_route53(instance, fixtures::shop_plan(instance), {.drain = {"spare"}});
  CHECK(weights_of(made, "boston") == Weights{{"east", 7}, {"west", 3}});
  CHECK(weights_of(made, "unmatched") == Weights{{"east", 3}, {"west", 1}, {"no", 1}});
  CHECK(made.rounding_error < 1e-12);
  CHECK(made.top_utilisation == Approx(500.0 / 1250));
  CHECK_THAT(made.files.at(0).text, !contains("192.0.2.4") && !contains("192.0.2.5"));
  CHECK_THAT(made.steps.back().what, contains("drain 'old' and 'spare'"));
  CHECK_THAT(fixtures::joined(made.warnings), contains("placeholder") && !contains("overloads"));
}

TEST_CASE("Rounding spares a full cluster, repeats a record if it must, and else is reported") {
  // `west` is full, and `east` has `room` requests a second to spare.
  const auto split = [](double east_rps, double room) {
    const auto instance = fixtures::with_region(
        fixtures::with_cluster(fixtures::shop(), "east",
                               [&](auto& c) { c.replica_rps = (east_rps + room) / 0.8; }),
        "boston", [&](auto& r) { r.rps = east_rps + 1000; });
    const double share = 1000 / (east_rps + 1000);
    return export_route53(
        instance,
        make_plan(instance, {{"east", 1}, {"west", 1}, {"no", 1}},
                  {{"boston", "west", share}, {"boston", "east", 1 - share}, {"oslo", "no", 1}}));
  };
  // The closest is 1 to 200, which would take `west` to 80.16%.
  CHECK(weights_of(split(200'400, 9000), "boston") == Weights{{"east", 201}, {"west", 1}});
  const auto repeated = split(400'000, 0);
  CHECK(weights_of(repeated, "boston") == Weights{{"east", 255}, {"east_2", 145}, {"west", 1}});
  CHECK(repeated.top_utilisation == Approx(0.8));

  // A share too small for any weight goes to the others, within the allowance.
  const auto tiny = split(1e9, 0);
  CHECK(weights_of(tiny, "boston") == Weights{{"east", 1}, {"west", 0}});
  CHECK(tiny.holds);

  // A hundred full clusters leave no room to repeat a record.
  auto crowd = fixtures::even_split(fixtures::numbered("c", 100), {"r"});
  const auto instance = fixtures::with_region(
      fixtures::with_cluster(crowd.first, "c0", [](auto& c) { c.replica_rps = 600'000; }), "r",
      [](auto& r) { r.rps = 699 * 800; });
  std::vector<gwplace::Route<>> routes = crowd.second.routes();
  for (gwplace::Route<>& route : routes) {
    route.fraction = (route.cluster == "c0" ? 600.0 : 1.0) / 699;
  }
  const auto made = export_route53(instance, make_plan(instance, crowd.second.fleet(), routes));
  CHECK(!made.holds);
  CHECK_THAT(fixtures::joined(made.warnings), contains("rounding overloads cluster 'c0'"));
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
  CHECK(weights_of(mean, "boston") == Weights{{"east", 2}, {"west", 1}});
  CHECK(!mean.holds);
  CHECK_THAT(fixtures::joined(mean.warnings),
             contains("the mean of the periods overloads cluster 'east' in period 'day' by 333") &&
                 contains("106.7%") && contains("--routing steady"));
  const auto night = export_route53(instance, plan, {.dns = {.period = "night"}});
  CHECK(weights_of(night, "boston").at("east") == 1);
  CHECK_THAT(fixtures::joined(night.warnings), !contains("overloads"));
  CHECK(weights_of(export_route53(instance, plan, {.dns = {.period = "day"}}), "oslo").at("no") ==
        1);
}

TEST_CASE("The routing after a failure sends nobody to the failed cluster") {
  const auto instance = fixtures::shop().with_failure_domains({{"coast", {"west"}}});
  const auto normal = fixtures::shop_plan(instance);
  const auto plan = make_plan(instance, normal.fleet(), normal.routes(),
                              {{"coast", {{"boston", "east", 1}, {"oslo", "no", 1}}}});
  const auto made = export_route53(instance, plan, {.dns = {.failure = "coast"}});
  CHECK(weights_of(made, "boston").at("east") == 1);
  CHECK_THAT(made.files.at(0).text, !contains("192.0.2.2"));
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
  CHECK(weights_of(exported({}), "boston").at("west") == 1);
  CHECK(weights_of(exported(Names{"NO"}), "boston").at("no") == 1);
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
  CHECK(route53_refusal(at("west", "lb.example.net")).empty());
  CHECK_THAT(gdnsd_refusal(at("west", "lb.example.net")),
             contains("region 'boston'") && contains("an address against a host name"));
  CHECK_THAT(route53_refusal(at("west", "2001:db8::1")), contains("another kind"));
  CHECK(gdnsd_refusal(at("old", {})).empty());
  CHECK(route53_refusal(at("old", {})).empty());
  CHECK_THAT(route53_refusal(fixtures::with_cluster(fixtures::shop(), "west",
                                                    [](auto& c) { c.health_check_id = "a\"b"; })),
             contains("cluster 'west': health_check_id"));
}

TEST_CASE("Ids are lower-cased in DNS names, unless two then clash") {
  const auto made = fixtures::even_split({"East"}, {"FR", "NO"});
  CHECK(weights_of(export_route53(made.first, made.second), "fr") == Weights{{"east", 1}});
  CHECK_THAT(export_gdnsd(made.first, made.second).files.at(1).text, contains("\nno.gw "));
  const auto clash = fixtures::even_split({"a", "A"}, {"FR", "fr"});
  CHECK_THAT(fixtures::refusal([&] { (void)export_gdnsd(clash.first, clash.second); }),
             contains("only in case from region 'FR'") && contains("from cluster 'a'"));
}

TEST_CASE("What is given as the zone's records must be whole, and only an export's are deleted") {
  const auto shop = fixtures::shop();
  const auto plan = fixtures::shop_plan(shop);
  const auto refusal = [&](const std::string& text) {
    return route53_refusal(shop, {.previous = {{"zone.json", text}}});
  };
  const std::string batch = export_route53(shop, plan).files.at(0).text;
  CHECK(refusal("\xEF\xBB\xBF{\"ResourceRecordSets\": []}\r\n").empty());
  for (std::size_t size = 0; size + 1 < batch.size(); size += 97) {
    CHECK_THAT(refusal(batch.substr(0, size)), contains("zone.json") && contains("not valid JSON"));
  }
  CHECK_THAT(refusal(std::string(100'000, '[')), contains("not valid JSON"));
  CHECK_THAT(refusal(R"({"clusters": []})"), contains("neither a change batch"));
  CHECK_THAT(refusal(R"({"ResourceRecordSets": [{}]})"), contains("neither a change batch"));
  CHECK_THAT(refusal(R"({"ResourceRecordSets": [], "NextToken": "x"})"), contains("only a part"));

  const auto after = [&](gwplace::Route53Options options) {
    options.dns.ttl_seconds = 30;
    options.previous = {{"batch.json", batch}};
    return export_route53(shop, plan, options);
  };
  CHECK(fixtures::occurrences(fixtures::file(after({}), "batch-2.json"), "DELETE") == 6);
  CHECK(after({.dns = {.name = "api"}}).files.size() == 1);
  CHECK(after({.zone_id = "Z2"}).files.size() == 1);

  const std::string own =
      R"({"ResourceRecordSets": [{"Name": "GW.gwplace.example.", "Type": "A"}]})";
  const auto blocked = export_route53(shop, plan, {.previous = {{"zone.json", own}}});
  CHECK_THAT(blocked.files.at(0).text, !contains("DELETE"));
  CHECK_THAT(fixtures::joined(blocked.warnings), contains("records of your own"));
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
  CHECK_THAT(gdnsd_refusal(shop, {.detect_seconds = 2}), contains("detect_seconds is 2"));
  CHECK_THAT(fixtures::refusal([&] {
               (void)export_terraform(shop, fixtures::shop_plan(shop), {.detect_seconds = 9});
             }),
             contains("detect_seconds is 9"));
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
  CHECK(fixtures::occurrences(fixtures::file(made, "batch-2.json"), "UPSERT") == 107);
  CHECK_THAT(fixtures::joined(made.warnings), contains("without geo_codes"));
  const auto over = fixtures::even_split(numbered("c", 101), {"r"});
  CHECK_THAT(fixtures::refusal([&] { (void)export_route53(over.first, over.second); }),
             contains("at most 100"));
}
