// Candidate clusters from the catalogue, and how near each country has them.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "gwplace/draft/detail/country_traffic.hpp"
#include "gwplace/draft/detail/price_tables.hpp"
#include "gwplace/synth/detail/towns.hpp"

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

GWPLACE_LAZY bool share_a_city(const CloudRegion* a, const CloudRegion* b) {
  return in_one_city(a->lat, a->lon, b->lat, b->lon);
}

/// With `cities`, all the sites of a city fail together.
GWPLACE_LAZY Reach reach_of(const Drafting& drafting, const Country& country, Sites sites,
                            bool cities) {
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
  erase_where(sites, [&](const CloudRegion* site) { return cities && share_a_city(site, first); });
  if (sites.empty()) {
    Drafting::refuse("city_domains",
                     "surviving the loss of a city takes a backup in another, and " +
                         shown(first->id()) + " has none; add one, or leave out " +
                         drafting.name("city_domains"));
  }
  return {first, nearest()};
}

/// A template keeps to a few rows: those within each country's reach, and one of each provider.
/// Its backups are in other cities, so that it has a plan with city domains too.
GWPLACE_LAZY Sites sites_near(const Drafting& drafting, const CountryTraffic& traffic,
                              Sites sites) {
  const DraftOptions& options = drafting.options;
  Sites reached;
  Labels<> providers;
  for (const Country* country : traffic.countries) {
    const Reach reach = reach_of(drafting, *country, sites, options.survive != Survive::none);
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
GWPLACE_LAZY double median_or(std::vector<double> prices, double fallback) {
  std::sort(prices.begin(), prices.end());
  return prices.empty() ? fallback : prices[prices.size() / 2];
}

GWPLACE_LAZY double placeholder_replica_cost(std::vector<double> monthly) {
  std::erase(monthly, 0.0);
  return median_or(std::move(monthly), placeholder_cost);
}

/// 0 where no table has any price, since a guess could outweigh all the rest of the bill.
GWPLACE_LAZY double placeholder_egress(const Prices& prices) {
  std::vector<double> known;
  for (const std::optional<double>& price : prices.egress_per_gb) {
    if (price) {
      known.push_back(*price);
    }
  }
  return median_or(std::move(known), 0);
}

/// Without the noise of the product: 0.192 an hour is 140.16 a month.
GWPLACE_LAZY double tidy(double value) { return parse_double(number_text(value, 9), value); }

/// No cap is known, so any one cluster may carry the whole peak: `replicas` of them.
GWPLACE_LAZY int ample_cap(double replicas, int zones) {
  const double hundreds = std::clamp(std::ceil((std::ceil(replicas) + 1) / 100) * 100, 100.0, 1e9);
  return static_cast<int>(std::ceil(hundreds / zones)) * zones;
}

GWPLACE_LAZY std::vector<Cluster<>> clusters_at(const Sites& sites, const DraftOptions& options,
                                                const Settings<>& settings, double peak_rps,
                                                const Prices& prices) {
  const double replica_rps = options.replica_rps.value_or(placeholder_replica_rps);
  const double usable = std::min(normal_headroom(settings), settings.failover_headroom.value_or(1));
  const int max_replicas =
      options.max_replicas.value_or(ample_cap(peak_rps / (usable * replica_rps), settings.zones));
  const double other_price =
      options.replica_cost.value_or(placeholder_replica_cost(prices.monthly));
  const double other_egress = options.egress_per_gb.value_or(placeholder_egress(prices));
  std::vector<Cluster<>> clusters;
  clusters.reserve(sites.size());
  for (const CloudRegion* site : sites) {
    const double price = prices.monthly[position_of(*site)];
    const std::optional<double> egress = prices.egress_per_gb[position_of(*site)];
    std::vector<std::string> placeholders;
    for (const auto& [column, known] : {std::pair{"fixed_cost", options.fixed_cost.has_value()},
                                        {"replica_cost", price > 0 || options.replica_cost},
                                        {"replica_rps", options.replica_rps.has_value()},
                                        {"egress_per_gb", egress || options.egress_per_gb},
                                        {"response_kb", options.response_kb.has_value()},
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
                        .egress_per_gb = tidy(egress.value_or(other_egress)),
                        // Reserved for documentation, so nothing answers there.
                        .endpoint = "192.0.2." + std::to_string(clusters.size() + 1),
                        .placeholder = std::move(placeholders)});
  }
  return clusters;
}

/// A domain for each city that has several of the sites.
GWPLACE_LAZY std::vector<FailureDomain<>> city_domains(Sites sites) {
  std::vector<FailureDomain<>> domains;
  while (!sites.empty()) {
    const CloudRegion* const first = sites.front();
    FailureDomain<> city{std::string(town_at(first->lat, first->lon)), {}};
    for (const CloudRegion* site : sites) {
      if (share_a_city(site, first)) {
        city.clusters.push_back(site->id());
      }
    }
    erase_where(sites, [&](const CloudRegion* site) { return share_a_city(site, first); });
    if (city.clusters.size() > 1) {
      domains.push_back(std::move(city));
    }
  }
  return domains;
}

} // namespace gwplace::detail::draft
