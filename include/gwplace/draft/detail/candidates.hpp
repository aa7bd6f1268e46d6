// Candidate clusters from the catalogue, and how near each country has them.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <string>
#include <utility>
#include <vector>

#include "gwplace/draft/detail/country_traffic.hpp"
#include "gwplace/draft/detail/price_tables.hpp"

namespace gwplace::detail::draft {

using Sites = std::vector<const CloudRegion*>;

// Round, and the same everywhere, so that no one takes them for a price list.
inline constexpr double placeholder_cost = 100;
inline constexpr double placeholder_replica_rps = 1000;

GWPLACE_LAZY bool has_site(const Sites& sites, const CloudRegion* site) {
  return contains(sites, site);
}

GWPLACE_LAZY Sites named_sites(const Drafting& drafting) {
  Sites sites;
  for (const std::string& name : drafting.options.clusters) {
    const CloudRegion* const site = find_cloud_region(name);
    if (site == nullptr) {
      Drafting::refuse("clusters",
                       drafting.name("clusters") + " has " + shown(name) +
                           ", which names no one region of the catalogue; write it like "
                           "aws-us-east-1, azure-eastus or gcp-us-east1",
                       name);
    }
    if (!has_site(sites, site)) {
      sites.push_back(site);
    }
  }
  return sites;
}

/// A table that prices a provider also says where its machine is on offer.
GWPLACE_LAZY Sites providers_sites(Drafting& drafting, const std::vector<double>& prices) {
  const DraftOptions& options = drafting.options;
  Labels<> priced;
  for (const CloudRegion& site : cloud_regions()) {
    if (prices[position_of(site)] > 0) {
      priced.add(site.provider);
    }
  }
  Labels<> providers = options.providers.empty() ? priced : Labels<>();
  for (const std::string& name : options.providers) {
    if (cloud_named(trimmed(name)).empty()) {
      Drafting::refuse("providers",
                       drafting.name("providers") + " has " + shown(name) +
                           "; the catalogue knows aws, azure and gcp. Add clusters of other "
                           "providers to clusters.csv afterwards",
                       name);
    }
    providers.add(cloud_named(trimmed(name)));
  }
  Sites sites;
  std::vector<std::string> restricted;
  std::vector<std::string> unpriced;
  for (const CloudRegion& site : cloud_regions()) {
    if (providers.size() > 0 && providers.find(site.provider) == none) {
      continue;
    }
    if (prices[position_of(site)] == 0 && priced.find(site.provider) != none &&
        !options.replica_cost) {
      unpriced.push_back(site.id());
    } else if (site.restricted) {
      restricted.push_back(site.id());
    } else {
      sites.push_back(&site);
    }
  }
  if (!unpriced.empty()) {
    drafting.note("sites_unpriced", "left out for want of a price: " + words::and_list(unpriced) +
                                        "; " + drafting.name("replica_cost") + " would keep them");
  }
  if (!restricted.empty() && options.traffic) {
    drafting.note("sites_restricted",
                  "left out as open only to some customers: " + words::and_list(restricted) + "; " +
                      drafting.name("clusters") + " takes any region");
  }
  return sites;
}

GWPLACE_LAZY double latency_ms(const DraftOptions& options, const Country& from,
                               const CloudRegion& to) {
  return estimate_latency_ms(options.latency_model, from.lat, from.lon, to.lat, to.lon);
}

/// The site nearest to a country, and the nearest that does not fail with it.
struct Reach {
  const CloudRegion* nearest;
  const CloudRegion* backup;
};

GWPLACE_LAZY Reach reach_of(const Drafting& drafting, const Country& country, Sites sites) {
  const DraftOptions& options = drafting.options;
  const auto nearest = [&] {
    return *std::min_element(
        sites.begin(), sites.end(), [&](const CloudRegion* a, const CloudRegion* b) {
          return latency_ms(options, country, *a) < latency_ms(options, country, *b);
        });
  };
  const CloudRegion* const first = nearest();
  const bool by_provider = options.survive == Survive::provider;
  if (options.survive != Survive::none) {
    erase_where(sites, [&](const CloudRegion* site) {
      return by_provider ? site->provider == first->provider : site == first;
    });
  }
  if (sites.empty()) {
    Drafting::refuse("survive", std::string("surviving the loss of a ") +
                                    (by_provider ? "provider" : "cluster") +
                                    " takes two, and there is one; add another, or give " +
                                    drafting.name("survive") + " none");
  }
  return {first, nearest()};
}

/// A template keeps to a few rows: those within each country's reach, and one of each provider.
GWPLACE_LAZY Sites sites_near(const Drafting& drafting, const CountryTraffic& traffic,
                              Sites sites) {
  Sites reached;
  Labels<> providers;
  for (const Country* country : traffic.countries) {
    const Reach reach = reach_of(drafting, *country, sites);
    for (const CloudRegion* site : {reach.nearest, reach.backup}) {
      reached.push_back(site);
      providers.add(site->provider);
    }
  }
  erase_where(sites, [&](const CloudRegion* site) {
    const std::size_t before = providers.size();
    return !has_site(reached, site) && providers.add(site->provider) < before;
  });
  return sites;
}

GWPLACE_LAZY Sites sites_of(Drafting& drafting, const CountryTraffic& traffic,
                            const std::vector<double>& prices) {
  const DraftOptions& options = drafting.options;
  if (!options.clusters.empty()) {
    return named_sites(drafting);
  }
  const Sites sites = providers_sites(drafting, prices);
  if (sites.empty()) {
    Drafting::refuse("clusters", "no cloud region is left to choose from; name some with " +
                                     drafting.name("clusters"));
  }
  return options.traffic || !options.prices.empty() ? sites : sites_near(drafting, traffic, sites);
}

/// Beside real prices, a stand-in should neither win nor lose every comparison.
GWPLACE_LAZY double placeholder_replica_cost(std::vector<double> prices) {
  std::erase(prices, 0.0);
  std::sort(prices.begin(), prices.end());
  return prices.empty() ? placeholder_cost : prices[prices.size() / 2];
}

/// Without the noise of the product: 0.192 an hour is 140.16 a month.
GWPLACE_LAZY double tidy(double value) { return parse_double(number_text(value, 9), value); }

GWPLACE_LAZY std::vector<Cluster<>> clusters_at(const Sites& sites, const DraftOptions& options,
                                                double peak_rps,
                                                const std::vector<double>& prices) {
  const double replica_rps = options.replica_rps.value_or(placeholder_replica_rps);
  // No cap is known, so any one cluster may carry the whole peak.
  const double ample = std::ceil(peak_rps / (Settings<>{}.headroom * replica_rps));
  const int max_replicas = options.max_replicas.value_or(
      static_cast<int>(std::clamp(std::ceil((ample + 1) / 100) * 100, 100.0, 1e9)));
  const double other_price = options.replica_cost.value_or(placeholder_replica_cost(prices));
  std::vector<Cluster<>> clusters;
  clusters.reserve(sites.size());
  for (const CloudRegion* site : sites) {
    const double price = prices[position_of(*site)];
    std::vector<std::string> placeholders;
    for (const auto& [column, known] : {std::pair{"fixed_cost", options.fixed_cost.has_value()},
                                        {"replica_cost", price > 0 || options.replica_cost},
                                        {"replica_rps", options.replica_rps.has_value()},
                                        {"endpoint", false},
                                        {"cidrs", false},
                                        {"rps", options.traffic.has_value()}}) {
      if (!known) {
        placeholders.emplace_back(column);
      }
    }
    clusters.push_back({.id = site->id(),
                        .fixed_cost = options.fixed_cost.value_or(placeholder_cost),
                        .replica_cost = tidy(price > 0 ? price : other_price),
                        .replica_rps = replica_rps,
                        .max_replicas = max_replicas,
                        .provider = std::string(site->provider),
                        .country = std::string(site->country),
                        .lat = site->lat,
                        .lon = site->lon,
                        .egress_per_gb = options.egress_per_gb,
                        // Reserved for documentation, so nothing answers there.
                        .endpoint = "192.0.2." + std::to_string(clusters.size() + 1),
                        .placeholder = std::move(placeholders)});
  }
  return clusters;
}

} // namespace gwplace::detail::draft
