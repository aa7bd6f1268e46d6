// Towns and countries for the ids that the catalogue knows. A wrong name is worse than an id, and
// an id of the user's own is a name already.
#pragma once

#include <algorithm>
#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

#include "gwplace/io/detail/text/cells.hpp"
#include "gwplace/output/detail/report/names.hpp"
#include "gwplace/synth/cloud_regions.hpp"
#include "gwplace/synth/countries.hpp"
#include "gwplace/synth/detail/name_key.hpp"
#include "gwplace/synth/detail/towns.hpp"
#include "gwplace/synth/latency_model.hpp"

namespace gwplace::detail::output {

/// Other clouds have a `us-east-1` too, so a bare name needs its provider.
GWPLACE_LAZY const CloudRegion* site_of(const Cluster<>& cluster) {
  for (const CloudRegion& site : cloud_regions()) {
    if (cluster.id == site.id() || (cluster.id == site.name && cluster.provider == site.provider)) {
      return &site;
    }
  }
  return nullptr;
}

/// By its id or else by its coordinates; empty if neither tells.
GWPLACE_LAZY std::string town_of(const Cluster<>& cluster) {
  if (const CloudRegion* const site = site_of(cluster)) {
    return std::string(town_at(site->lat, site->lon));
  }
  return std::string(cluster.lat && cluster.lon ? town_at(*cluster.lat, *cluster.lon) : "");
}

/// `Frankfurt`, or `Frankfurt (AWS)` beside another there. Only what is open or runs now is named.
GWPLACE_LAZY void name_clusters(const View& view, const std::vector<bool>& open, Names<>& names) {
  std::vector<std::size_t> shown;
  std::vector<std::string> towns;
  for (std::size_t j = 0; j < view.clusters.size(); ++j) {
    if (open[j] || view.runs_now(j)) {
      shown.push_back(j);
      towns.push_back(town_of(view.clusters[j]));
    }
  }
  for (std::size_t k = 0; k < shown.size(); ++k) {
    const Cluster<>& cluster = view.clusters[shown[k]];
    const CloudRegion* const site = site_of(cluster);
    bool shared = false;
    bool twin = false;
    for (std::size_t other = 0; site != nullptr && other < shown.size(); ++other) {
      if (other != k && towns[other] == towns[k]) {
        const CloudRegion* const neighbour = site_of(view.clusters[shown[other]]);
        shared = true;
        twin = twin || (neighbour != nullptr && neighbour->provider == site->provider);
      }
    }
    if (site != nullptr && !twin) {
      const char* const cloud = site->provider == "aws"   ? " (AWS)"
                                : site->provider == "gcp" ? " (GCP)"
                                                          : " (Azure)";
      names.clusters[cluster.id] = towns[k] + (shared ? cloud : "");
    } else if (const std::string key = name_key(cluster.id); // `sao-paulo` or `virginia`
               key.size() > 3 && name_key(towns[k]).ends_with(key) &&
               std::count(towns.begin(), towns.end(), towns[k]) == 1) {
      names.clusters[cluster.id] = towns[k];
    }
  }
}

/// Three letters may be an airport's.
GWPLACE_LAZY const Country* country_of(const Region<>& region) {
  return region.id.size() == 3 ? nullptr : find_country(region.id);
}

/// `CA` is also California and `SA` South America. So unless its id spells the name, a region must
/// lie in its country, or stand among nothing but countries, of which one can be nothing else.
GWPLACE_LAZY void name_regions(const View& view, Names<>& names) {
  constexpr std::string_view states_and_continents =
      "af al ar as az ca co de ga id il in ky la ma md me mn mo ms mt na nc ne pa sa sc sd tn va "
      "georgia";
  constexpr double most_km = 1000;
  const bool by_country =
      all_of(view.regions, [](const Region<>& region) { return country_of(region) != nullptr; }) &&
      any_of(view.regions,
             [&](const Region<>& region) { return !is_one_of(region.id, states_and_continents); });
  std::vector<const Country*> taken;
  for (const Region<>& region : view.regions) {
    const Country* const country = country_of(region);
    if (country == nullptr || contains(taken, country)) {
      continue;
    }
    if (by_country || name_key(region.id) == name_key(country->name) ||
        (region.lat && region.lon &&
         great_circle_km(*region.lat, *region.lon, country->lat, country->lon) <= most_km)) {
      taken.push_back(country);
      names.regions[region.id] = country->name;
    }
  }
}

GWPLACE_LAZY Names<> place_names(const View& view, const std::vector<bool>& open) {
  Names<> names;
  name_clusters(view, open, names);
  name_regions(view, names);
  return names;
}

} // namespace gwplace::detail::output
