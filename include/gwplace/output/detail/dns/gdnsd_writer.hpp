// Turns a plan into what gdnsd serves.
//
// Each region is a geoip "datacenter" that its networks map to, so no GeoIP database is needed.
// With health checks, a region is a list of tiers, of which gdnsd serves the first that is healthy:
//
//   normal      healthy while all its clusters are
//   without_F   the plan's split after the loss of F, likewise; one for each F that hits `normal`
//   planned     whatever is left of the clusters above
//   fallback    other clusters that the region allows
//
// Tier F keeps every normal cluster outside F. So while G is lost, it is healthy only if F hits all
// the normal clusters that G hits. With the tiers in rising order of clusters hit, the first
// healthy one hits just those that G does, and in a steady plan it has G's split.
#pragma once

#include <algorithm>
#include <cstddef>
#include <map>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "gwplace/output/detail/dns/dns_export.hpp"
#include "gwplace/output/detail/dns/dns_rounding.hpp"
#include "gwplace/output/detail/dns/gdnsd_text.hpp"

namespace gwplace::detail::output {

GWPLACE_LAZY class GdnsdWriter {
public:
  GdnsdWriter(const Deployment& deployment, const GdnsdOptions& options)
      : dns_(deployment, options.dns, {}), view_(deployment.view), options_(options),
        port_(tested_port()), trees_(view_.regions.size()), text_(dns_, options, port_) {}

  Export run() && {
    validate_options();
    validate_names();
    dns_.faults.throw_if_any();
    for (std::size_t i = 0; i < trees_.size(); ++i) {
      if (dns_.routing.regions[i].is_served()) {
        trees_[i] = region_tree(i);
        text_.add_datacenter(trees_[i]);
      }
    }
    add_networks(add_default());
    dns_.faults.throw_if_any();

    dns_.fail_for_placeholders("cidrs");
    tell_of_checks();
    dns_.routing.tell_of_reserves();
    ReplayVerdict<>(dns_.routing, dns_.result).run(trees_);
    dns_.add_steps({"switch DNS: copy config and zones/ to /etc/gdnsd on each name server, and run "
                    "this there; 'reload-zones' would keep the old weights",
                    {"gdnsd checkconf && gdnsdctl replace"}});
    dns_.result.files = {{"config", text_.config(networks_)},
                         {"zones/" + dns_.domain, text_.zone(servers_)}};
    return std::move(dns_.result);
  }

private:
  using Kind = Choice::Kind;

  static constexpr std::size_t most_items = 64;
  static constexpr std::size_t most_datacenters = 254;
  static constexpr int total_weight = 1'000'000;

  [[nodiscard]] std::optional<int> tested_port() const {
    const HealthProtocol protocol = options_.health.protocol;
    if (options_.health_port ||
        (view_.domains.empty() && !options_.detect_seconds && protocol == HealthProtocol::tcp)) {
      return options_.health_port;
    }
    return protocol == HealthProtocol::http ? 80 : 443;
  }

  void validate_options() {
    Faults<>& faults = dns_.faults;
    faults.require("the health check", "", "detect_seconds", options_.detect_seconds,
                   {3, 300, false, "from 3 to 300"});
    if (options_.name_servers.empty()) {
      servers_.emplace_back("ns.invalid");
      add_note(dns_.result,
               warning_note("placeholder_option", named("the name server", servers_[0]) +
                                                      " is a placeholder; give your own"));
    }
    for (const std::string& given : options_.name_servers) {
      const std::string server = read_host_name(given);
      if (server.empty() || in_zone(server, dns_.domain)) {
        faults.add(named("the name server", given), "name_servers", given,
                   "it must be a full host name outside the zone");
      } else if (!contains(servers_, server)) {
        servers_.push_back(server);
      }
    }
  }

  void refuse_keyword(const char* kind, const std::string& id) {
    if (const std::string label = lower_cased(id); label == "multi" || label == "cnames") {
      dns_.faults.add(named(kind, id), "id", id, "gdnsd reads this name as a keyword");
    }
  }

  void validate_names() {
    for (const std::size_t j : dns_.routing.running) {
      const Endpoint& endpoint = dns_.endpoints[j];
      refuse_keyword("cluster", view_.clusters[j].id);
      if (endpoint.is_name() && in_zone(endpoint.value, dns_.domain)) {
        dns_.faults.add(named("cluster", view_.clusters[j].id), "endpoint", endpoint.value,
                        named("its endpoint is in the zone", dns_.domain) +
                            ", which gdnsd rejects; export to a subdomain of its own");
      }
    }
    std::size_t count = 0;
    for (std::size_t i = 0; i < trees_.size(); ++i) {
      if (dns_.routing.regions[i].is_served()) {
        refuse_keyword("region", view_.regions[i].id);
        ++count;
      }
    }
    if (count >= most_datacenters) { // One is for unmatched clients.
      dns_.faults.add("the instance", "", std::to_string(count),
                      "it has " + words::counted(count, "region") +
                          ", and gdnsd can tell at most 253 apart; merge some");
    }
  }

  [[nodiscard]] bool is_name(const Portion& portion) const {
    return dns_.endpoints[portion.cluster].is_name();
  }

  /// gdnsd has no weight of 0, so a portion without a share gets the least there is.
  [[nodiscard]] Choice tier(Kind kind, const std::string& label, const Split& split) const {
    Choice set{kind, label};
    for (const Portion& portion : split) {
      set.options.push_back(dns_.answer(portion, port_.has_value()));
    }
    set_weights(set, largest_remainder(shares_of(set), total_weight));
    for (Choice& option : set.options) {
      option.weight = std::max(option.weight, 1);
    }
    return set;
  }

  /// Why no set can hold `split`, if so.
  [[nodiscard]] std::string misfit(const Split& split) const {
    if (split.size() > most_items) {
      return "it is split over " + std::to_string(split.size()) +
             " clusters, and gdnsd takes at most 64";
    }
    for (const Portion& portion : split) {
      if (is_name(portion) != is_name(split[0])) {
        return named("it is split over cluster", view_.clusters[split[0].cluster].id) +
               named(" and cluster", view_.clusters[portion.cluster].id) +
               ", and gdnsd cannot weigh an address against a host name; give both the same "
               "kind of endpoint, or export to Route 53";
      }
    }
    return "";
  }

  /// Tiers that serve while any cluster of `split` lives. Addresses and names cannot share one.
  void add_last_resort(Choice& tree, const std::string& label, const Split& split) const {
    Split more;
    Split less;
    for (const Portion& portion : split) {
      (is_name(portion) ? more : less).push_back(portion);
    }
    if (total_share(more) < total_share(less)) {
      std::swap(more, less);
    }
    if (!more.empty()) {
      tree.options.push_back(tier(Kind::weighted, label, largest_of(more, most_items)));
    }
    if (!less.empty() && port_) {
      tree.options.push_back(tier(Kind::weighted, label + "_2", largest_of(less, most_items)));
    }
  }

  void add_loss_tiers(Choice& tree, std::size_t region) {
    const RegionRouting& routing = dns_.routing.regions[region];
    std::multimap<std::size_t, std::pair<std::size_t, Split>> by_clusters_hit;
    for (const auto& [d, planned] : routing.after) {
      const std::vector<bool> down = view_.down({0, d});
      Split split = planned;
      std::size_t hit = 0;
      for (const Portion& portion : routing.normal) {
        if (down[portion.cluster]) {
          ++hit;
        } else {
          add_share(split, portion.cluster, 0); // A free plan may have left it.
        }
      }
      // Of a free plan, only what fits is kept, and the replay tells what that comes to.
      if (const std::string fault = misfit(split); fault.empty()) {
        by_clusters_hit.emplace(hit, std::pair(d, std::move(split)));
      } else if (dns_.routing.is_steady()) {
        dns_.faults.add(named("region", view_.regions[region].id) +
                            named(" after the loss of", view_.domains[d].name),
                        "", "", fault);
      }
    }
    List<Split> written;
    for (const auto& entry : by_clusters_hit) {
      const auto& [d, split] = entry.second;
      if (!contains(written, split)) {
        const std::string& name = view_.domains[d].name;
        const std::string label = is_label(name, 48) ? name : "domain_" + std::to_string(d + 1);
        tree.options.push_back(tier(Kind::all_or_none, "without_" + label, split));
        written.push_back(split);
      }
    }
  }

  Choice region_tree(std::size_t region) {
    const RegionRouting& routing = dns_.routing.regions[region];
    const std::string item = named("region", view_.regions[region].id);
    if (const std::string fault = misfit(routing.normal); !fault.empty()) {
      dns_.faults.add(item, "", "", fault);
    }
    Choice tree{Kind::ordered, dns_.region_labels[region]};
    if (routing.after.empty()) {
      tree.options.push_back(tier(Kind::weighted, "normal", routing.normal));
    } else {
      tree.options.push_back(tier(Kind::all_or_none, "normal", routing.normal));
      add_loss_tiers(tree, region);
      add_last_resort(tree, "planned", routing.planned());
    }
    if (port_) {
      add_last_resort(tree, "fallback", dns_.routing.reserve(region));
    }
    if (tree.options.size() > most_datacenters) {
      dns_.faults.add(item, "", "",
                      "its losses need " + words::counted(tree.options.size(), "tier") +
                          ", and gdnsd takes at most 254");
    }
    return tree;
  }

  /// The tree for clients that match no network.
  Choice add_default() {
    if (dns_.routing.default_region != none) {
      return trees_[dns_.routing.default_region];
    }
    Choice tree{Kind::ordered, unmatched_label};
    add_last_resort(tree, "normal", dns_.routing.unmatched({}));
    text_.add_datacenter(tree);
    return tree;
  }

  void add_networks(const Choice& otherwise) {
    std::vector<std::size_t> untold;
    for (std::size_t i = 0; i < trees_.size(); ++i) {
      const Region<>& region = view_.regions[i];
      const auto cidrs = region.cidrs.value_or(std::vector<std::string>{});
      if (cidrs.empty() && i != dns_.routing.default_region && view_.mean_demand(i) > 0) {
        dns_.faults.add(named("region", region.id), "cidrs", "",
                        "cidrs is missing, so gdnsd could not tell its clients");
      } else if (cidrs.empty()) {
        untold.push_back(i);
      }
      // A region that no cluster may serve gets no answer rather than a forbidden one.
      const bool served = dns_.routing.regions[i].is_served();
      if (!served && !dns_.routing.breaks_residency(i, otherwise)) {
        continue;
      }
      for (const std::string& cidr : cidrs) {
        const std::string fault = networks_.claim(cidr, region.id, served ? trees_[i].label : "[]");
        if (!fault.empty()) {
          dns_.faults.add(named("region", region.id), "cidrs", cidr,
                          named("the network", cidr) + fault);
        }
      }
    }
    dns_.warn_of_residency(untold, otherwise);
    // Unlisted clients would fail over through every datacenter, whatever their region allows.
    for (const char* everyone : {"0.0.0.0/0", "::/0"}) {
      networks_.claim(everyone, otherwise.label, otherwise.label);
    }
  }

  void tell_of_checks() {
    Export& result = dns_.result;
    if (port_) {
      const GdnsdText<>::Timing t = text_.timing();
      add_note(result, info_note("health_checks",
                                 "gdnsd tests " + text_.test.text() +
                                     " of each endpoint, and drops a dead one within " +
                                     std::to_string(t.interval * t.failures + t.timeout) + " s" +
                                     (text_.test.is_tcp() ? "" : "; it needs /usr/bin/curl")));
      warn_of_untestable(dns_, false);
    } else {
      add_note(result, info_note("no_health_checks",
                                 "without a health port, gdnsd answers with a dead cluster too"));
    }
    if (dns_.has_names && !dns_.address_type.empty()) {
      add_note(result, warning_note("mixed_endpoints",
                                    "addresses and host names share one DYNC record, which gdnsd "
                                    "3.8 serves but has deprecated"));
    }
  }

  DnsExport<> dns_;
  const View& view_;
  const GdnsdOptions& options_;
  std::optional<int> port_; ///< Empty without health checks.
  List<Choice> trees_;      ///< By region.
  std::vector<std::string> servers_;
  GdnsdNetworks<> networks_;
  GdnsdText<> text_;
};

} // namespace gwplace::detail::output
