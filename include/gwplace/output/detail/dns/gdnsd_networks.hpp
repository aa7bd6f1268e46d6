// The `nets` of gdnsd's geoip map, without any network that gdnsd would reject.
#pragma once

#include <cstddef>
#include <map>
#include <string>
#include <utility>

#include "gwplace/output/detail/dns/addresses.hpp"

namespace gwplace::detail::output {

GWPLACE_LAZY class GdnsdNetworks {
public:
  /// Maps the network to a datacenter, or says what is wrong with it.
  std::string claim(const std::string& cidr, const std::string& region,
                    const std::string& datacenter) {
    const auto network = read_network(cidr);
    if (!network) {
      return " is not of the form 192.0.2.0/24 or 2001:db8::/32";
    }
    if (network->has_host_bits()) {
      return " has bits set beyond its length";
    }
    for (const char* text :
         {"::/96", "::ffff:0:0/96", "::ffff:0:0:0/96", "64:ff9b::/96", "2001::/32", "2002::/16"}) {
      if (const auto space = read_network(text); space && network->within(*space)) {
        return " stands for IPv4 addresses; give it as IPv4";
      }
    }
    const auto [at, fresh] = owners_.emplace(std::pair(network->address, network->length), region);
    if (!fresh) {
      return named(" is already given for region", at->second);
    }
    text_ += "          " + cidr + " => " + datacenter + "\n";
    return "";
  }

  [[nodiscard]] const std::string& text() const { return text_; }

private:
  std::map<std::pair<Bits, std::size_t>, std::string> owners_; ///< The region of each network.
  std::string text_;
};

} // namespace gwplace::detail::output
