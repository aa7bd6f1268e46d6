// Writes a Cloudflare load balancer, with a pool for each cluster, in Terraform's JSON syntax.
//
// A place has an ordered list of pools, of which the first healthy one answers. There are no
// weights. When a whole list is dead, the one fallback pool answers, healthy or not.
#pragma once

#include <algorithm>
#include <cstddef>
#include <map>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "gwplace/output/detail/dns/dns_replay.hpp"
#include "gwplace/output/detail/dns/geo_places.hpp"
#include "gwplace/output/detail/dns/health_checks.hpp"
#include "gwplace/output/detail/dns/terraform_file.hpp"

namespace gwplace::detail::output {

/// Cloudflare's regions, each with its continent.
inline constexpr std::pair<std::string_view, std::string_view> cloudflare_regions[] = {
    {"WNAM", "NA"}, {"ENAM", "NA"}, {"NSAM", "SA"}, {"SSAM", "SA"}, {"WEU", "EU"},
    {"EEU", "EU"},  {"NAF", "AF"},  {"SAF", "AF"},  {"ME", "AS"},   {"SAS", "AS"},
    {"SEAS", "AS"}, {"NEAS", "AS"}, {"OC", "OC"}};

GWPLACE_LAZY class CloudflareWriter {
public:
  CloudflareWriter(const Deployment& deployment, const CloudflareOptions& options)
      : dns_(deployment, options.dns, {}), view_(deployment.view), options_(options),
        test_(options.health, options.health_port, dns_.faults), lists_(view_.regions.size() + 1),
        places_(dns_, "Cloudflare", [](const Location& place) { return place.continent != "AN"; }) {
  }

  Export run() && {
    validate_options();
    for (std::size_t i = 0; i < view_.regions.size(); ++i) {
      list_pools(i);
    }
    dns_.faults.throw_if_any();
    place_states();
    list_default_pools();
    const List<Choice> trees = trees_as_served();
    dns_.routing.tell_of_reserves();
    ReplayVerdict<>(dns_.routing, dns_.result).run(trees);
    tell_of_service();
    guard_served_name(dns_, {balancer_kind, options_.zone_id, dns_.host}, options_.previous);
    dns_.add_steps({"switch DNS", {"terraform init && terraform apply"}});
    dns_.result.files = {{"cloudflare.tf.json", text()}};
    return std::move(dns_.result);
  }

private:
  using Pools = std::vector<std::size_t>; ///< Clusters, in the order of failover.

  static constexpr const char* balancer_kind = "cloudflare_load_balancer";
  static constexpr std::size_t most_pools = 20; // Outside the Enterprise plan.
  static constexpr std::size_t most_in_reserve = 3;
  // A test that times out is tried again at once. Tests are at least 15 s apart.
  static constexpr int timeout = 4;
  static constexpr int retries = 2;

  void validate_options() {
    Faults<>& faults = dns_.faults;
    faults.require("the health check", "", "detect_seconds", options_.detect_seconds,
                   {27, 3600, false, "from 27 to 3,600"});
    validate_id("the account id", "account_id", options_.account_id);
    validate_id("the zone id", "zone_id", options_.zone_id);
    if (options_.check_regions.empty()) {
      faults.add("the health check", "check_regions", "", "it needs a region to test from");
    }
    for (const std::string& code : options_.check_regions) {
      if (!any_of(cloudflare_regions, [&](const auto& region) { return region.first == code; })) {
        faults.add(named("the check region", code), "check_regions", code,
                   "it is none of Cloudflare's regions, such as ENAM, WEU or SEAS");
      }
    }
  }

  void validate_id(const char* kind, const char* column, const std::string& id) {
    if (id.size() != 32 || id.find_first_not_of("0123456789abcdef") != std::string::npos) {
      dns_.faults.add(named(kind, id), column, id, "it must be 32 lower-case hexadecimal digits");
    } else if (id.find_first_not_of('0') == std::string::npos) {
      add_note(dns_.result, warning_note("placeholder_option",
                                         std::string(kind) + " is a placeholder; give your own"));
    }
  }

  void list_pools(std::size_t region) {
    const RegionRouting& routing = dns_.routing.regions[region];
    if (!routing.is_served()) {
      return;
    }
    const auto found = routing.backups.find(routing.normal[0].cluster);
    const Split backups = found == routing.backups.end() ? Split{} : found->second;
    if (routing.normal.size() > 1 || backups.size() > 1) {
      dns_.faults.add(named("region", view_.regions[region].id), "", "",
                      "it has " +
                          (routing.normal.size() > 1
                               ? words::counted(routing.normal.size(), "route")
                               : words::counted(backups.size(), "backup")) +
                          ", and Cloudflare's failover has no weights; solve with --routing "
                          "nearest, or --routing steady --single-source");
      return;
    }
    add_pools(lists_[region], routing.normal);
    add_pools(lists_[region], backups);
    add_pools(lists_[region], routing.planned());
    add_pools(lists_[region], largest_of(dns_.routing.reserve(region), most_in_reserve));
  }

  /// The largest first.
  static void add_pools(Pools& pools, Split split) {
    sort_stably(split, [](const Portion& a, const Portion& b) { return a.share > b.share; });
    for (const Portion& portion : split) {
      if (!contains(pools, portion.cluster)) {
        pools.push_back(portion.cluster);
      }
    }
  }

  /// Cloudflare knows no states. If no region has the whole country, the busiest state stands for
  /// it.
  void place_states() {
    std::size_t busiest = none;
    for (const auto& entry : places_.places) {
      const auto& [location, region] = entry.second;
      if (location.key == "country-US" || (location.continent == "NA" && american_ == none)) {
        american_ = region;
      } else if (!location.state.empty() &&
                 (busiest == none || view_.mean_demand(region) > view_.mean_demand(busiest))) {
        busiest = region;
      }
    }
    american_ = american_ == none ? busiest : american_;
  }

  void list_default_pools() {
    default_ = places_.default_region;
    if (default_ == none) {
      default_ = view_.regions.size();
      add_pools(lists_[default_], dns_.routing.unmatched(places_.untold));
    }
    Pools last;
    add_pools(last, dns_.routing.allowed_by_all());
    fallback_ = last.empty() ? lists_[default_][0] : last[0];
  }

  [[nodiscard]] Choice tree_of(const Pools& pools) const {
    Choice tree{Choice::Kind::ordered};
    for (const std::size_t j : pools) {
      tree.options.push_back(dns_.answer({j, 1}, true));
    }
    tree.options.push_back(dns_.answer({fallback_, 1}, false));
    return tree;
  }

  /// By region: what its clients get, which is another's list where Cloudflare cannot tell them.
  List<Choice> trees_as_served() {
    std::vector<std::size_t> served(view_.regions.size(), none);
    for (const std::size_t i : places_.untold) {
      served[i] = default_;
    }
    for (const auto& entry : places_.places) {
      if (!entry.second.location.state.empty()) {
        served[entry.second.region] = american_;
      }
    }
    List<Choice> trees;
    std::vector<std::string> misrouted;
    std::vector<std::string> exposed;
    for (std::size_t i = 0; i < served.size(); ++i) {
      const Pools& pools = lists_[served[i] == none ? i : served[i]];
      trees.push_back(tree_of(pools));
      const std::size_t planned = dns_.routing.regions[i].planned().size();
      const bool as_planned = pools.size() >= planned &&
                              std::equal(pools.data(), pools.data() + planned, lists_[i].data());
      if (view_.mean_demand(i) > 0 && !as_planned) {
        misrouted.push_back(view_.regions[i].id);
      }
      if (dns_.routing.breaks_residency(i, trees.back())) {
        exposed.push_back(view_.regions[i].id);
      }
    }
    dns_.fail_for(warning_note("region_misrouted",
                               "without geo_codes, or with US states, which Cloudflare cannot tell "
                               "apart, and so not sent where the plan sends them"),
                  misrouted);
    dns_.fail_for(warning_note("residency_broken",
                               "served by clusters that they do not allow, through another place's "
                               "pools or the one fallback pool"),
                  exposed);
    return trees;
  }

  void tell_of_service() {
    const std::size_t pools = dns_.routing.running.size();
    add_note(dns_.result,
             info_note("health_checks", "Cloudflare tests " + test_.text() + " of " +
                                            words::counted(pools, "endpoint") +
                                            ", and drops a dead one after about " +
                                            std::to_string(options_.detect_seconds) + " s"));
    warn_of_untestable(dns_, true);
    if (pools > most_pools) {
      add_note(dns_.result, warning_note("pool_limit",
                                         words::counted(pools, "pool") +
                                             " are more than the 20 that Cloudflare allows outside "
                                             "its Enterprise plan; solve with --max-clusters 20"));
    }
  }

  [[nodiscard]] std::string pool_name(std::size_t cluster) const {
    return terraform_name(dns_.host, dns_.cluster_labels[cluster]);
  }

  [[nodiscard]] std::string pool_id(std::size_t cluster) const {
    return in_quotes("${cloudflare_load_balancer_pool." + pool_name(cluster) + ".id}");
  }

  [[nodiscard]] std::string pool_ids(std::size_t list) const {
    std::string text;
    for (const std::size_t j : lists_[list]) {
      text.append(text.empty() ? "" : ", ").append(pool_id(j));
    }
    return "[" + text + "]";
  }

  /// `lists` is by the code of a place.
  [[nodiscard]] std::string pools_by(const char* key,
                                     const std::map<std::string, std::size_t>& lists) const {
    std::string text;
    for (const auto& [code, list] : lists) {
      text.append(text.empty() ? "\n" : ",\n").append(10, ' ').append(in_quotes(code));
      text.append(": ").append(pool_ids(list));
    }
    return ",\n        " + in_quotes(key) + ": {" + text + "}";
  }

  [[nodiscard]] std::string balancer() const {
    std::map<std::string, std::size_t> countries;
    std::map<std::string, std::size_t> regions;
    for (const auto& entry : places_.places) {
      const auto& [location, region] = entry.second;
      if (location.continent.empty()) {
        countries[location.country] = location.state.empty() ? region : american_;
      }
      for (const auto& [code, continent] : cloudflare_regions) {
        if (continent == location.continent) {
          regions[std::string(code)] = region;
        }
      }
    }
    return "\"zone_id\": " + in_quotes(options_.zone_id) + ", \"name\": " + in_quotes(dns_.host) +
           R"(, "proxied": false, "ttl": )" + std::to_string(dns_.ttl_seconds) +
           R"(, "steering_policy": "geo", )"
           R"("location_strategy": {"prefer_ecs": "always", "mode": "resolver_ip"})" +
           pools_by("country_pools", countries) + pools_by("region_pools", regions) +
           ",\n        \"default_pools\": " + pool_ids(default_) +
           ",\n        \"fallback_pool\": " + pool_id(fallback_);
  }

  [[nodiscard]] std::string monitor() const {
    std::string text =
        "\"description\": " + in_quotes(dns_.host) + ", \"type\": " + in_quotes(test_.protocol) +
        ", \"port\": " + std::to_string(test_.port) +
        ", \"interval\": " + std::to_string(options_.detect_seconds - timeout * (retries + 1)) +
        ", \"timeout\": " + std::to_string(timeout) + ", \"retries\": " + std::to_string(retries);
    if (test_.is_tcp()) {
      return text + R"(, "method": "connection_established")";
    }
    text += R"(, "method": "GET", "expected_codes": "2xx", "path": )" + in_quotes(test_.path);
    text += test_.is_tls() ? R"(, "allow_insecure": true)" : "";
    return test_.host.empty() ? text
                              : text + R"(, "header": {"Host": [)" + in_quotes(test_.host) + "]}";
  }

  [[nodiscard]] std::string pool(std::size_t cluster) const {
    const std::string& label = dns_.cluster_labels[cluster];
    return "\"name\": " + in_quotes(options_.dns.name + "-" + label) +
           R"(, "origins": [{"name": )" + in_quotes(label) +
           ", \"address\": " + in_quotes(dns_.endpoints[cluster].value) + "}]";
  }

  [[nodiscard]] std::string text() const {
    const std::string account = "\"account_id\": " + in_quotes(options_.account_id) + ", ";
    const std::string name = terraform_name(dns_.host, "");
    std::string testers;
    for (const std::string& code : options_.check_regions) {
      testers.append(testers.empty() ? "" : ", ").append(in_quotes(code));
    }
    const std::string shared = account + "\"monitor\": " +
                               in_quotes("${cloudflare_load_balancer_monitor." + name + ".id}") +
                               ", \"check_regions\": [" + testers + "], ";
    TerraformFile<> file;
    file.add("cloudflare_load_balancer_monitor", name, account + monitor());
    for (const std::size_t j : dns_.routing.running) {
      file.add("cloudflare_load_balancer_pool", pool_name(j), shared + pool(j));
    }
    file.add(balancer_kind, name, balancer());
    return file.text();
  }

  DnsExport<> dns_;
  const View& view_;
  const CloudflareOptions& options_;
  HealthTest<> test_;
  std::vector<Pools> lists_; ///< By region, and then that of the unmatched clients.
  GeoPlaces<> places_;
  std::size_t american_ = none; ///< Of `lists_`: the one that all US states get.
  std::size_t default_ = none;  ///< Of `lists_`.
  std::size_t fallback_ = none; ///< A cluster.
};

} // namespace gwplace::detail::output
