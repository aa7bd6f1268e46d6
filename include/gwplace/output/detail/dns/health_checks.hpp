// What the targets' health checks share: their options, and the addresses that they cannot test.
#pragma once

#include <cstddef>
#include <initializer_list>
#include <string>
#include <vector>

#include "gwplace/output/detail/dns/dns_export.hpp"

namespace gwplace::detail::output {

inline constexpr Range port_range{1, 65'535, false, "from 1 to 65,535"};

/// Nothing in a valid one needs escaping, for a shell, gdnsd or Terraform.
GWPLACE_LAZY struct HealthTest {
  HealthTest(const HealthCheck& check, int tested_port, Faults<>& faults)
      : protocol(check.protocol == HealthProtocol::tcp    ? "tcp"
                 : check.protocol == HealthProtocol::http ? "http"
                                                          : "https"),
        port(tested_port), path(check.path.empty() ? "/" : check.path),
        host(read_host_name(check.host)) {
    faults.require("the health check", "", "health_port", port, port_range);
    if (is_tcp() && !(check.path.empty() && check.host.empty())) {
      faults.add("the health check", "protocol", protocol,
                 "a path or a host needs the protocol http or https");
    }
    if (!path.starts_with('/') || path.size() > 255 || path.find("%%") != std::string::npos ||
        lower_cased(path).find_first_not_of("abcdefghijklmnopqrstuvwxyz0123456789-._~/?=&%+:,@") !=
            std::string::npos) {
      faults.add(named("the health path", path), "path", path,
                 "it must start with /, and have at most 255 letters, digits and -._~/?=&+:,@; "
                 "write any other character as %XX");
    }
    if (host.empty() && !check.host.empty()) {
      faults.add(named("the health host", check.host), "host", check.host,
                 "it is not a full host name");
    }
  }

  [[nodiscard]] bool is_tcp() const { return protocol == "tcp"; }
  [[nodiscard]] bool is_tls() const { return protocol == "https"; }

  /// `TCP port 443`, or `'/ready' by HTTPS on port 443`.
  [[nodiscard]] std::string text() const {
    return (is_tcp() ? "TCP" : "'" + path + (is_tls() ? "' by HTTPS on" : "' by HTTP on")) +
           " port " + std::to_string(port);
  }

  std::string protocol;
  int port;
  std::string path;
  std::string host; ///< Empty for the endpoint itself.
};

GWPLACE_LAZY bool lies_in(const std::string& endpoint,
                          std::initializer_list<const char*> networks) {
  const auto address = read_address(endpoint);
  return address && any_of(networks, [&](const char* text) {
           const auto network = read_network(text);
           return network && Network{*address, address->size()}.within(*network);
         });
}

/// A service on the internet, which `from_outside` says, cannot reach a private address either.
GWPLACE_LAZY void warn_of_untestable(DnsExport<>& dns, bool from_outside) {
  std::vector<std::string> unused;
  std::vector<std::string> unreachable;
  for (const std::size_t j : dns.routing.running) {
    const std::string& endpoint = dns.endpoints[j].value;
    if (lies_in(endpoint, {"192.0.2.0/24", "198.51.100.0/24", "203.0.113.0/24", "2001:db8::/32",
                           "3fff::/20"})) {
      unused.push_back(dns.view.clusters[j].id);
    } else if (from_outside &&
               lies_in(endpoint,
                       {"0.0.0.0/8", "10.0.0.0/8", "100.64.0.0/10", "127.0.0.0/8", "169.254.0.0/16",
                        "172.16.0.0/12", "192.0.0.0/24", "192.168.0.0/16", "198.18.0.0/15",
                        "224.0.0.0/3", "::/127", "fc00::/7", "fe80::/10", "ff00::/8"})) {
      unreachable.push_back(dns.view.clusters[j].id);
    }
  }
  tell_of(dns.result,
          warning_note("untestable_address", "at an address that is reserved for documentation, "
                                             "where no health check can pass"),
          unused);
  tell_of(dns.result,
          warning_note("untestable_address", "at a private or local address, which a health check "
                                             "from the internet cannot reach"),
          unreachable);
}

} // namespace gwplace::detail::output
