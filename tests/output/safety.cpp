// What makes an export unsafe to apply, its health checks, and what Helm and Cloudflare refuse.
#include "fixtures.hpp"
#include "gwplace/output/cloudflare.hpp"
#include "gwplace/output/gdnsd.hpp"
#include "gwplace/output/helm.hpp"
#include "gwplace/output/route53.hpp"
#include "gwplace/output/terraform.hpp"

namespace safety_test {
namespace {

using fixtures::Names;
using gwplace::Export;
using gwplace::HealthProtocol;
using gwplace::Instance;
using support::contains;

/// One that every target can carry.
gwplace::Plan<> whole_plan(const Instance<>& instance) {
  return make_plan(instance, {{"east", 2}, {"no", 1}}, {{"boston", "east", 1}, {"oslo", "no", 1}});
}

std::vector<Export> to_every_target(const Instance<>& instance) {
  const auto plan = whole_plan(instance);
  return {export_terraform(instance, plan), export_cloudflare(instance, plan),
          export_gdnsd(instance, plan, {.health_port = 443}), export_route53(instance, plan)};
}

std::string said(const Export& made, const std::string& code) {
  std::string text;
  for (const gwplace::Note& note : made.coded_notes) {
    text += note.code == code ? note.text : "";
  }
  return text;
}

Instance<> at(const char* east, const char* no) {
  return fixtures::with_cluster(
      fixtures::with_cluster(fixtures::shop(), "east", [&](auto& c) { c.endpoint = east; }), "no",
      [&](auto& c) { c.endpoint = no; });
}

TEST_CASE("A placeholder is not safe in the files of any target that uses it") {
  const auto safe = [](const char* id, const char* column) {
    std::string verdicts;
    for (const Export& made : to_every_target(fixtures::with_cluster(
             fixtures::shop(), id, [&](auto& c) { c.placeholder = Names{column}; }))) {
      verdicts += made.holds ? 'y' : 'n';
      CHECK(made.holds != said(made, "placeholder_exported").ends_with("'east'"));
    }
    return verdicts;
  };
  CHECK(safe("east", "endpoint") == "nnnn");
  CHECK(safe("east", "cidrs") == "yyny");
  CHECK(safe("east", "health_check_id") == "yyyn");
  CHECK(safe("east", "fixed_cost") == "yyyy");
  CHECK(safe("spare", "endpoint") == "yyyy");
}

TEST_CASE("Two running clusters behind one endpoint are not safe, however it is written") {
  for (const Instance<>& instance :
       {at("192.0.2.1", "192.0.2.1"), at("2001:db8::1", "2001:DB8:0::0001"),
        at("lb.example.net", "LB.example.net.")}) {
    for (const Export& made : to_every_target(instance)) {
      CHECK(!made.holds);
      CHECK_THAT(said(made, "shared_endpoint"), contains("'east' and 'no'"));
    }
  }
  CHECK(to_every_target(at("192.0.2.4", "192.0.2.3"))[0].holds); // `old` is drained.
}

TEST_CASE("A health check is warned of where it cannot pass") {
  const auto warned = [](const char* endpoint) {
    std::string verdicts;
    for (const Export& made : to_every_target(at(endpoint, "lb.example.net"))) {
      verdicts += said(made, "untestable_address").ends_with("'east'") ? 'y' : 'n';
    }
    return verdicts;
  };
  for (const char* documentation : {"192.0.2.9", "198.51.100.1", "203.0.113.255", "2001:db8::1"}) {
    CHECK(warned(documentation) == "yyyn");
  }
  for (const char* local : {"10.1.1.1", "172.31.255.255", "192.168.0.1", "127.0.0.1", "fd00::1"}) {
    CHECK(warned(local) == "yynn");
  }
  for (const char* open : {"172.32.0.0", "192.0.3.0", "2001:db9::1", "a.example.net"}) {
    CHECK(warned(open) == "nnnn");
  }
}

TEST_CASE("A path or a host that could be more than that is refused") {
  const auto refusal = [](const gwplace::HealthCheck& health, const char* east = "192.0.2.1") {
    const auto instance = at(east, "192.0.2.3");
    return fixtures::refusal(
        [&] { (void)export_terraform(instance, whole_plan(instance), {.health = health}); });
  };
  CHECK(refusal({HealthProtocol::https, "/a/b.c?d=1&e=%20", "Shop.example.com"}).empty());
  for (const char* path : {"ready", "/a b", "/${var.x}", "/%{if}", "/\"", "/%%ITEM%%", "/a\n"}) {
    CHECK_THAT(refusal({HealthProtocol::http, path}), contains("the health path"));
  }
  CHECK_THAT(refusal({HealthProtocol::http, "/", "a.com/b"}), contains("the health host"));
  CHECK_THAT(refusal({.path = "/ready"}), contains("needs the protocol http or https"));
  CHECK_THAT(refusal({HealthProtocol::http, "/", "a.com"}, "lb.example.net"),
             contains("cluster 'east'") && contains("--health-host"));
}

TEST_CASE("gdnsd tests a path even without failovers, and brackets an IPv6 address") {
  const auto instance = at("2001:db8::1", "2001:db8::2");
  const auto made =
      export_gdnsd(instance, whole_plan(instance), {.health = {HealthProtocol::http}});
  CHECK_THAT(fixtures::file(made, "config"),
             contains(R"("::[%%ITEM%%]:80", "http://[%%ITEM%%]/")"));
}

TEST_CASE("A Terraform file that would take away the live name is not safe") {
  const auto shop = fixtures::shop();
  const auto plan = whole_plan(shop);
  const gwplace::TerraformOptions live{{.domain = "example.com"}, "Z1"};
  const std::string first = export_terraform(shop, plan, live).files.at(0).text;
  const auto after = [&](const std::string& earlier, const Instance<>& instance,
                         gwplace::TerraformOptions options) {
    options.previous = {{"dns.tf.json", earlier}};
    const auto made = export_terraform(instance, plan, options);
    return (made.holds ? "" : "not safe: ") + said(made, "live_name_changed");
  };
  CHECK(after(first, at("192.0.2.7", "192.0.2.8"), live).empty());
  CHECK_THAT(after(first, shop, {{.domain = "example.com", .name = "api"}, "Z1"}),
             contains("not safe: Terraform would delete gw.example.com") &&
                 contains("to another file"));
  CHECK_THAT(after(first, shop, {live.dns, "Z2"}), contains("not safe") && contains("zone 'Z1'"));
  CHECK_THAT(after(first, at("lb.example.net", "192.0.2.3"), live),
             contains("from A into CNAME") && !contains("not safe"));
  CHECK_THAT(after(first.substr(0, 900), shop, live), contains("not safe") && contains("damaged"));
  CHECK(after(export_terraform(shop, plan).files.at(0).text, shop, live).empty());

  gwplace::CloudflareOptions cloudflare{.dns = live.dns, .zone_id = std::string(32, 'a')};
  cloudflare.previous = export_cloudflare(shop, plan, cloudflare).files;
  CHECK(export_cloudflare(shop, plan, cloudflare).holds);
  CHECK_THAT(after(cloudflare.previous.at(0).text, shop, live), contains("not safe"));
}

TEST_CASE("A large Terraform file says how long it takes to apply") {
  const auto large = fixtures::even_split(fixtures::numbered("c", 9), fixtures::numbered("r", 59));
  CHECK_THAT(said(export_terraform(large.first, large.second), "slow_apply"),
             contains("601 records") && contains("15 minutes or more"));
  CHECK(said(to_every_target(fixtures::shop())[0], "slow_apply").empty());
}

TEST_CASE("Cloudflare refuses weights by region, and warns past its pool limit") {
  const auto shop = fixtures::shop();
  const auto refusal = [&](const gwplace::Plan<>& plan, const gwplace::CloudflareOptions& options) {
    return fixtures::refusal(
        [&] { (void)export_cloudflare(shop.with_sla_scale(9), plan, options); });
  };
  CHECK_THAT(refusal(fixtures::shop_plan(shop), {}),
             contains("region 'boston': it has 2 routes") && contains("--single-source"));
  std::vector<gwplace::Route<>> routes{{"boston", "east", 1}, {"oslo", "no", 1}};
  routes[0].backups = {{"west", 0.5}, {"no", 0.5}};
  routes[1].backups = {{"east", 1}};
  CHECK_THAT(refusal(make_plan(shop, {{"east", 2}, {"west", 1}, {"no", 1}}, routes), {}),
             contains("region 'boston': it has 2 backups") && !contains("oslo"));
  CHECK_THAT(refusal(whole_plan(shop), {.zone_id = "Z1"}), contains("the zone id 'Z1'"));
  CHECK_THAT(refusal(whole_plan(shop), {.detect_seconds = 26}), contains("detect_seconds is 26"));
  CHECK_THAT(refusal(whole_plan(shop), {.check_regions = {"EU"}}), contains("check region 'EU'"));

  for (const int pools : {20, 21}) {
    const auto [instance, spread] = fixtures::even_split(fixtures::numbered("c", pools), {"r"});
    const auto made = export_cloudflare(
        instance, make_plan(instance, spread.fleet(), {{"r", "c0", 1}}), {{.default_region = "r"}});
    CHECK(said(made, "pool_limit").empty() == (pools == 20));
  }
}

TEST_CASE("A first rollout has no mix to speak of") {
  const auto [instance, plan] = fixtures::even_split({"c"}, {"r"});
  const auto first = export_helm(instance, plan);
  CHECK(said(first, "mix_unknown").empty());
  const auto second = export_helm(instance, plan, {.previous = first.files});
  CHECK_THAT(said(second, "mix_unknown"), contains("--previous-plan"));
  CHECK(second.files.size() == first.files.size());
}

TEST_CASE("Helm refuses replica types, and keys that no file could hold") {
  const auto shop = fixtures::shop();
  const auto refusal = [&](const gwplace::HelmOptions& options) {
    return fixtures::refusal([&] { (void)export_helm(shop, whole_plan(shop), options); });
  };
  for (const char* key : {"", "a..b", "a.", "a: 1\nb", "a[0]"}) {
    CHECK_THAT(refusal({.replicas_key = key}), contains("with dots between them"));
  }
  CHECK_THAT(refusal({.replicas_key = "autoscaling"}), contains("overlaps the key 'autoscaling'"));
  CHECK_THAT(refusal({.min_key = "replicaCount"}), contains("overlaps"));
  CHECK_THAT(refusal({.autoscaling_key = "", .autoscaler = true}), contains("no autoscaler"));
  CHECK(fixtures::file(export_helm(shop, whole_plan(shop), {.autoscaling_key = ""}), "east.yaml")
            .ends_with("\nreplicaCount: 2\n"));

  const auto typed = shop.with_replica_types({{"east", "large", 150, 2500, 4}});
  const auto plan = make_plan(typed, {{"east", 1, "large"}, {"no", 1}},
                              {{"boston", "east", 1}, {"oslo", "no", 1}});
  CHECK_THAT(fixtures::refusal([&] { (void)export_helm(typed, plan); }),
             contains("cluster 'east' type 'large'"));
}

} // namespace
} // namespace safety_test
