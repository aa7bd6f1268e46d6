// A plan's routing as the configuration and zone of a gdnsd server. See docs/export.md.
//
// Each region is a geoip "datacenter" that its networks map to, so no GeoIP database is needed.
#pragma once

#include <algorithm>
#include <cstddef>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "gwplace/output/dns.hpp"

namespace gwplace {

struct GdnsdOptions {
  DnsOptions dns{};
  /// The zone's NS records, outside the zone. Without any, a placeholder is written.
  std::vector<std::string> name_servers{};
  /// Have gdnsd test this TCP port of each endpoint, and route around those that are down.
  std::optional<int> health_port{};
};

namespace detail::output {

template <class Deferred = void> class GdnsdWriter {
public:
  GdnsdWriter(const Deployment<Deferred>& deployment, const GdnsdOptions& options)
      : deployment_(deployment), view_(deployment.view), options_(options),
        weights_(deployment, options.dns, 1'000'000) {}

  Export run() && {
    weights_.read_endpoints(false);
    validate_clusters();
    validate_options();
    add_unmatched();
    std::size_t count = 0;
    for (std::size_t i = 0; i < view_.regions.size(); ++i) {
      if (!weights_.regions[i].empty()) {
        add_region(i);
        ++count;
      }
    }
    if (count > most_regions) {
      weights_.faults = {};
      weights_.faults.add("the instance", "", std::to_string(count),
                          "it has " + counted(static_cast<double>(count), "region") +
                              ", and gdnsd can tell at most 253 apart; merge some");
    }
    weights_.faults.throw_if_any();
    Export& result = weights_.result;
    if (!distant_.empty()) {
      result.warnings.push_back("falling back, if the planned clusters fail, to one that is over "
                                "the latency limit: " +
                                some_of(distant_));
    }
    if (!alone_.empty()) {
      result.warnings.push_back("without any allowed cluster to fall back to: " + some_of(alone_));
    }
    if (!options_.health_port) {
      result.notes.emplace_back("without a health port, gdnsd answers with a dead cluster too");
    }
    result.files = {{"config", config()}, {"zones/" + weights_.domain, zone()}};
    return std::move(result);
  }

private:
  static constexpr std::size_t most_items = 64;
  static constexpr std::size_t most_regions = 253; // One datacenter is for unmatched clients.

  [[nodiscard]] bool aliases() const { return weights_.record_type == "CNAME"; }

  void refuse_keyword(const char* kind, const std::string& id) {
    if (id == "multi" || id == "cnames") {
      weights_.faults.add(named(kind, id), "id", id, "gdnsd reads this name as a keyword");
    }
  }

  void validate_clusters() {
    for (const std::size_t j : deployment_.clusters) {
      if (deployment_.runs(j)) {
        refuse_keyword("cluster", view_.clusters[j].id);
      }
      if (aliases() && in_zone(weights_.endpoints[j], weights_.domain)) {
        weights_.faults.add(named("cluster", view_.clusters[j].id), "endpoint",
                            weights_.endpoints[j],
                            named("its endpoint is in the zone", weights_.domain) +
                                ", which gdnsd rejects; export to a subdomain of its own");
      }
    }
  }

  void validate_options() {
    Faults& faults = weights_.faults;
    faults.require("the health check", "", "health_port", options_.health_port,
                   {1, 65'535, false, "from 1 to 65,535"});
    if (options_.health_port && aliases()) {
      faults.add("the health check", "health_port", "", "gdnsd tests addresses, not host names");
    }
    if (options_.name_servers.empty()) {
      servers_.emplace_back("ns.invalid");
      weights_.result.warnings.push_back(named("the name server", servers_[0]) +
                                         " is a placeholder; give your own");
    }
    for (const std::string& given : options_.name_servers) {
      const std::string server = read_host_name<Deferred>(given);
      if (server.empty() || in_zone(server, weights_.domain)) {
        faults.add(named("the name server", given), "name_servers", given,
                   "it must be a full host name outside the zone");
      } else if (std::find(servers_.begin(), servers_.end(), server) == servers_.end()) {
        servers_.push_back(server);
      }
    }
  }

  void add_set(const std::string& name, const WeightSet& set) {
    sets_ += "    " + name + " => {\n";
    std::size_t items = 0;
    for (const Weight& entry : set) {
      if (entry.weight > 0) {
        ++items;
        sets_ += "      " + view_.clusters[entry.cluster].id + " => [ " +
                 weights_.endpoints[entry.cluster] + (aliases() ? "., " : ", ") +
                 std::to_string(entry.weight) + " ]\n";
      }
    }
    sets_ += "    }\n";
    if (items > most_items) {
      weights_.faults.add(named("region", name), "", std::to_string(items),
                          "it is split over " + std::to_string(items) +
                              " clusters, and gdnsd takes at most 64");
    }
  }

  // The first datacenter is the one for clients that match no network.
  void add_unmatched() {
    if (weights_.default_region == none) {
      add_set(unmatched, weights_.spread([](std::size_t) { return true; }, most_items));
      add_datacenter(unmatched, "weighted");
    }
  }

  void add_datacenter(const std::string& name, const char* plugin, bool first = false) {
    const std::string resource = plugin + ("!" + name);
    datacenters_.insert(first ? 0 : datacenters_.size(), "          " + name + ",\n");
    dcmap_ += "          " + name + " => %" + resource + "\n";
    records_ += record(name + "." + options_.dns.name, resource);
  }

  /// The other clusters within the failover limit, or else the nearest. Residency always holds.
  WeightSet fallback(std::size_t region) {
    const WeightSet& planned = weights_.regions[region];
    const auto other = [&](std::size_t j) {
      return std::none_of(planned.begin(), planned.end(),
                          [j](const Weight& w) { return w.cluster == j && w.weight > 0; });
    };
    WeightSet set = weights_.spread(
        [&](std::size_t j) { return other(j) && view_.eligible(region, j, true); }, most_items);
    if (set.empty()) {
      set = weights_.nearest(region, other);
      (set.empty() ? alone_ : distant_).push_back(view_.regions[region].id);
    }
    return set;
  }

  void add_region(std::size_t i) {
    const std::string& id = view_.regions[i].id;
    refuse_keyword("region", id);
    add_set(id, weights_.regions[i]);
    const WeightSet spare = options_.health_port ? fallback(i) : WeightSet{};
    if (!spare.empty()) {
      add_set(id + "_fallback", spare);
      failovers_ += "      " + id + " => {\n        datacenters => [ planned, fallback ]\n" +
                    "        dcmap => { planned => %weighted!" + id + ", fallback => %weighted!" +
                    id + "_fallback }\n      }\n";
    }
    add_datacenter(id, spare.empty() ? "weighted" : "metafo", i == weights_.default_region);
    const auto cidrs = view_.regions[i].cidrs.value_or(std::vector<std::string>{});
    const bool busy = std::any_of(view_.demand.begin(), view_.demand.end(),
                                  [i](const auto& period) { return period[i] > 0; });
    if (cidrs.empty() && busy && i != weights_.default_region) {
      weights_.faults.add(named("region", id), "cidrs", "",
                          "cidrs is missing, so gdnsd could not tell its clients");
    }
    for (const std::string& cidr : cidrs) {
      if (const std::string fault = claim(cidr, id); !fault.empty()) {
        weights_.faults.add(named("region", id), "cidrs", cidr, named("the network", cidr) + fault);
      }
      nets_.append("          ").append(cidr).append(" => ").append(id).append("\n");
    }
  }

  /// What is wrong with the network, if anything.
  std::string claim(const std::string& cidr, const std::string& region) {
    const auto network = read_network<Deferred>(cidr);
    if (!network) {
      return " is not of the form 192.0.2.0/24 or 2001:db8::/32";
    }
    if (network->has_host_bits()) {
      return " has bits set beyond its length";
    }
    for (const char* space :
         {"::/96", "::ffff:0:0/96", "::ffff:0:0:0/96", "64:ff9b::/96", "2001::/32", "2002::/16"}) {
      if (network->within(*read_network<Deferred>(space))) {
        return " stands for IPv4 addresses; give it as IPv4";
      }
    }
    const auto [at, fresh] = owners_.emplace(network->address + std::to_string(network->length) +
                                                 "/" + std::to_string(network->address.size()),
                                             region);
    return fresh ? "" : named(" is already given for region", at->second);
  }

  [[nodiscard]] std::string record(const std::string& label, const std::string& resource) const {
    return label + " " + std::to_string(options_.dns.ttl_seconds) +
           (aliases() ? " DYNC " : " DYNA ") + resource + "\n";
  }

  [[nodiscard]] std::string config() const {
    std::string text = export_heading("#");
    if (options_.health_port) {
      text += "service_types => {\n  gateway => { plugin => tcp_connect, port => " +
              std::to_string(*options_.health_port) + " }\n}\n";
    }
    text += "plugins => {\n  weighted => {\n";
    if (options_.health_port) {
      text += "    service_types => gateway\n"
              "    # By default, a dead cluster that has most of the weight keeps its answers.\n"
              "    up_thresh => 0.0000001\n";
    }
    text += sets_ + "  }\n";
    if (!failovers_.empty()) {
      text += "  metafo => {\n    resources => {\n" + failovers_ + "    }\n  }\n";
    }
    return text + "  geoip => {\n    maps => {\n      regions => {\n        datacenters => [\n" +
           datacenters_ + "        ]\n        nets => {\n" + nets_ +
           "        }\n      }\n    }\n    resources => {\n      gateway => {\n" +
           "        map => regions\n        dcmap => {\n" + dcmap_ + "        }\n      }\n    }\n" +
           "  }\n}\n";
  }

  [[nodiscard]] std::string zone() const {
    std::string text = export_heading(";") + "$TTL 3600\n@ 900 SOA " + servers_[0] +
                       ". hostmaster 1 7200 1800 259200 900\n";
    for (const std::string& server : servers_) {
      text += "@ NS " + server + ".\n";
    }
    return text + record(options_.dns.name, "geoip!gateway") + records_;
  }

  const Deployment<Deferred>& deployment_;
  const View& view_;
  const GdnsdOptions& options_;
  DnsWeights<Deferred> weights_;
  std::map<std::string, std::string> owners_; ///< The region of each network.
  std::vector<std::string> servers_;
  std::vector<std::string> distant_;
  std::vector<std::string> alone_;
  std::string sets_;
  std::string failovers_;
  std::string datacenters_;
  std::string nets_;
  std::string dcmap_;
  std::string records_;
};

} // namespace detail::output

/// `config` and `zones/DOMAIN`, from the clusters' `endpoint` and the regions' `cidrs`. Throws
/// `InputError` for a plan that fails `check`, and for whatever gdnsd would reject.
template <class Real, class Id>
[[nodiscard]] Export export_gdnsd(const Instance<Real, Id>& instance, const Plan<Real, Id>& plan,
                                  const GdnsdOptions& options = {}) {
  const detail::output::Deployment<Real> deployment(instance, plan, {});
  return detail::output::GdnsdWriter<Real>(deployment, options).run();
}

} // namespace gwplace
