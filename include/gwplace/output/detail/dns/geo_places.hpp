// Which region each place belongs to, by the regions' `geo_codes`.
#pragma once

#include <cstddef>
#include <map>
#include <string>
#include <utility>
#include <vector>

#include "gwplace/output/detail/dns/dns_export.hpp"
#include "gwplace/output/detail/dns/geo_codes.hpp"

namespace gwplace::detail::output {

struct Place {
  Location location;
  std::size_t region;
};

GWPLACE_LAZY class GeoPlaces {
public:
  /// Adds to `dns.faults`, and warns of the places that fail `knows`, which `service` lacks.
  GeoPlaces(DnsExport<>& dns, const std::string& service, bool (*knows)(const Location&))
      : default_region(dns.routing.default_region), view_(dns.view), knows_(knows) {
    for (std::size_t i = 0; i < view_.regions.size(); ++i) {
      const Region<>& region = view_.regions[i];
      const std::size_t before = places.size();
      const auto codes = region.geo_codes.value_or(std::vector<std::string>{});
      for (std::size_t k = 0; k < codes.size() && dns.routing.regions[i].is_served(); ++k) {
        if (const std::string fault = claim(codes[k], i); !fault.empty()) {
          dns.faults.add(named("region", region.id), "geo_codes", codes[k],
                         named("the code", codes[k]) + fault);
        }
      }
      if (places.size() == before && i != default_region) {
        untold.push_back(i);
      }
    }
    tell_of(dns.result,
            warning_note("location_unsupported",
                         "no location in " + service +
                             ", so that their clients get the answer of their continent, or the "
                             "default"),
            unsupported_);
  }

  std::map<std::pair<int, std::string>, Place> places; ///< By rank and key.
  std::vector<std::size_t> untold;                     ///< Regions that no location leads to.
  std::size_t default_region;                          ///< From the options, or the code `*`.

private:
  /// What is wrong with the code, if anything.
  std::string claim(const std::string& code, std::size_t region) {
    std::size_t owner = region;
    if (code == "*") {
      owner = default_region = default_region == none ? region : default_region;
    } else if (const Location place = read_location(code); !place.fault.empty()) {
      return place.fault;
    } else if (knows_(place)) {
      owner = places.emplace(std::pair(place.rank(), place.key), Place{place, region})
                  .first->second.region;
    } else {
      unsupported_.push_back(place.country + place.continent);
    }
    return owner == region ? "" : named(" is already given to region", view_.regions[owner].id);
  }

  const View& view_;
  bool (*knows_)(const Location&);
  std::vector<std::string> unsupported_;
};

} // namespace gwplace::detail::output
