// The text of gdnsd's configuration and zone, from the trees that gdnsd_writer.hpp builds.
#pragma once

#include <algorithm>
#include <optional>
#include <string>
#include <vector>

#include "gwplace/output/detail/dns/gdnsd_networks.hpp"
#include "gwplace/output/detail/dns/health_checks.hpp"

namespace gwplace::detail::output {

GWPLACE_LAZY class GdnsdText {
public:
  GdnsdText(DnsExport<>& dns, const GdnsdOptions& options, std::optional<int> port)
      : test(options.health, port.value_or(1), dns.faults), dns_(dns), options_(options),
        port_(port) {}

  /// A cluster is down after `failures` tests in a row, of which the last may take `timeout`.
  struct Timing {
    int interval;
    int timeout;
    int failures;
  };

  [[nodiscard]] Timing timing() const {
    const int seconds = options_.detect_seconds.value_or(default_detect_seconds);
    const int interval = std::max(2, seconds / 6);
    const int timeout = interval * 2 / 3;
    return {interval, timeout, (seconds - timeout) / interval};
  }

  void add_datacenter(const Choice& tree) {
    const std::string& name = tree.label;
    std::string order;
    std::string tiers;
    bool names = false;
    for (const Choice& set : tree.options) {
      const std::string resource = order.empty() ? name : name + "_" + set.label;
      add_set(resource, set);
      order.append(order.empty() ? "" : ", ").append(set.label);
      tiers += "          " + set.label + " => %weighted!" + resource + "\n";
      names = names || dns_.endpoints[set.options[0].cluster].is_name();
    }
    const bool tiered = tree.options.size() > 1;
    if (tiered) {
      failovers_.append("      " + name + " => {\n        datacenters => [ " + order + " ]\n")
          .append("        dcmap => {\n" + tiers + "        }\n      }\n");
    }
    const std::string resource = (tiered ? "metafo!" : "weighted!") + name;
    datacenters_ += "          " + name + ",\n";
    dcmap_ += "          " + name + " => %" + resource + "\n";
    records_ += record(name + "." + options_.dns.name, names, resource);
    dns_.require_name_fits(name + "." + dns_.host);
  }

  [[nodiscard]] std::string config(const GdnsdNetworks<>& networks) const {
    std::string text = export_heading("#");
    if (port_) {
      text += "service_types => {\n" + service_type("gateway", plugin(false));
      if (dns_.has_names) {
        text += service_type("gateway_by_name", plugin(true));
      }
      text += "}\n";
    }
    text += "plugins => {\n  weighted => {\n";
    if (port_) {
      text += "    service_types => gateway\n"
              "    # By default, a dead cluster that has most of the weight keeps its answers.\n"
              "    up_thresh => 0.0000001\n";
    }
    text += sets_ + "  }\n";
    if (!failovers_.empty()) {
      text += "  metafo => {\n    resources => {\n" + failovers_ + "    }\n  }\n";
    }
    return text + "  geoip => {\n    maps => {\n      regions => {\n        datacenters => [\n" +
           datacenters_ + "        ]\n        nets => {\n" + networks.text() +
           "        }\n      }\n    }\n    resources => {\n      gateway => {\n" +
           "        map => regions\n        dcmap => {\n" + dcmap_ + "        }\n      }\n    }\n" +
           "  }\n}\n";
  }

  [[nodiscard]] std::string zone(const std::vector<std::string>& servers) const {
    std::string text = export_heading(";") + "$TTL 3600\n@ 900 SOA " + servers[0] +
                       ". hostmaster 1 7200 1800 259200 900\n";
    for (const std::string& server : servers) {
      text += "@ NS " + server + ".\n";
    }
    return text + record(options_.dns.name, dns_.has_names, "geoip!gateway") + records_;
  }

  HealthTest<> test; ///< Used only with a port.

private:
  static constexpr int default_detect_seconds = 30;

  /// gdnsd's own plugins take neither host names nor TLS. Its `http_status` also speaks HTTP/1.0
  /// unless it has a host, which Envoy rejects. So curl asks for a path.
  [[nodiscard]] std::string plugin(bool names) const {
    const std::string port = std::to_string(test.port);
    if (test.is_tcp()) {
      return names ? R"(plugin => extmon, cmd => [ "/bin/bash", "-c", "exec 3<>/dev/tcp/$0/)" +
                         port + R"(", "%%ITEM%%" ])"
                   : "plugin => tcp_connect, port => " + port;
    }
    const std::string endpoint = !names && dns_.address_type == "AAAA" ? "[%%ITEM%%]" : "%%ITEM%%";
    return R"(plugin => extmon, cmd => [ "/usr/bin/curl", "-qfgks", "--noproxy", "*", )"
           R"("--connect-to", )" +
           in_quotes("::" + endpoint + ":" + port) + ", " +
           in_quotes(test.protocol + "://" + (test.host.empty() ? endpoint : test.host) +
                     test.path) +
           " ]";
  }

  void add_set(const std::string& name, const Choice& set) {
    sets_ += "    " + name + " => {\n";
    if (set.kind == Choice::Kind::all_or_none) {
      sets_ += "      up_thresh => 1.0\n";
    }
    const bool names = dns_.endpoints[set.options[0].cluster].is_name();
    if (port_ && names) {
      sets_ += "      service_types => gateway_by_name\n";
    }
    for (const Choice& option : set.options) {
      sets_ += "      " + option.label + " => [ " + dns_.endpoints[option.cluster].value +
               (names ? "., " : ", ") + std::to_string(option.weight) + " ]\n";
    }
    sets_ += "    }\n";
  }

  [[nodiscard]] std::string service_type(const char* name, const std::string& how) const {
    const Timing t = timing();
    const std::string count = std::to_string(t.failures);
    return "  " + std::string(name) + " => {\n    " + how + "\n    interval => " +
           std::to_string(t.interval) + ", timeout => " + std::to_string(t.timeout) +
           "\n    down_thresh => " + count + ", ok_thresh => " + count + ", up_thresh => " + count +
           "\n  }\n";
  }

  [[nodiscard]] std::string record(const std::string& label, bool names,
                                   const std::string& resource) const {
    return label + " " + std::to_string(dns_.ttl_seconds) + (names ? " DYNC " : " DYNA ") +
           resource + "\n";
  }

  DnsExport<>& dns_;
  const GdnsdOptions& options_;
  std::optional<int> port_; ///< Empty without health checks.
  std::string sets_;
  std::string failovers_;
  std::string datacenters_;
  std::string dcmap_;
  std::string records_;
};

} // namespace gwplace::detail::output
