// Candidate clusters from the catalogue, and a region for each country.
#include <algorithm>
#include <cmath>
#include <set>
#include <string_view>
#include <utility>

#include "command.hpp"
#include "console.hpp"
#include "gwplace/detail/util/wording.hpp"
#include "gwplace/io/detail/text/cells.hpp"
#include "gwplace/output/detail/dns/geo_codes.hpp"
#include "init.hpp"

namespace planner::init {
namespace {

namespace words = gwplace::detail::words;
using gwplace::CloudRegion;
using gwplace::Survive;
using gwplace::detail::shown;
using Sites = std::vector<const CloudRegion*>;

// Round, and the same everywhere, so that no one takes them for a price list.
constexpr double placeholder_cost = 100;
constexpr double placeholder_replica_rps = 1000;

std::vector<std::string> ids_of(const Sites& sites) {
  std::vector<std::string> ids;
  ids.reserve(sites.size());
  for (const CloudRegion* site : sites) {
    ids.push_back(site->id());
  }
  return ids;
}

std::string_view provider_named(const std::string& text) {
  constexpr std::pair<std::string_view, std::string_view> names[] = {
      {"aws", "aws amazon"}, {"azure", "azure microsoft"}, {"gcp", "gcp google"}};
  for (const auto& [provider, spellings] : names) {
    if (gwplace::detail::is_one_of(gwplace::detail::trimmed(text), spellings)) {
      return provider;
    }
  }
  throw UsageError("--providers has " + shown(text) +
                   "; the catalogue knows aws, azure and gcp. "
                   "Add clusters of other providers to clusters.csv afterwards");
}

Sites named_sites(const Flags& flags) {
  Sites sites;
  for (const std::string& name : flags.clusters) {
    const CloudRegion* const site = gwplace::find_cloud_region(name);
    if (site == nullptr) {
      throw UsageError("--clusters has " + shown(name) +
                       ", which names no one region of the "
                       "catalogue; write it like aws-us-east-1, azure-eastus or gcp-us-east1");
    }
    if (std::find(sites.begin(), sites.end(), site) == sites.end()) {
      sites.push_back(site);
    }
  }
  return sites;
}

/// A table that prices a provider also says where its machine is on offer.
Sites providers_sites(const Flags& flags, const Prices& prices) {
  std::set<std::string_view> priced;
  for (const auto& entry : prices) {
    priced.insert(entry.first->provider);
  }
  std::set<std::string_view> providers = flags.providers.empty() ? priced : decltype(priced){};
  for (const std::string& name : flags.providers) {
    providers.insert(provider_named(name));
  }
  Sites sites;
  Sites restricted;
  Sites unpriced;
  for (const CloudRegion& site : gwplace::cloud_regions()) {
    if (providers.empty() || providers.contains(site.provider)) {
      const bool on_offer =
          prices.contains(&site) || !priced.contains(site.provider) || flags.replica_cost;
      (!on_offer ? unpriced : site.restricted ? restricted : sites).push_back(&site);
    }
  }
  if (!unpriced.empty()) {
    note("left out for want of a price: " + words::and_list(ids_of(unpriced)) +
         "; --replica-cost would keep them");
  }
  if (!restricted.empty() && flags.traffic) {
    note("left out as open only to some customers: " + words::and_list(ids_of(restricted)) +
         "; --clusters takes any region");
  }
  return sites;
}

double latency_ms(const Flags& flags, const gwplace::Country& from, const CloudRegion& to) {
  const auto model = chosen<gwplace::LatencyModel>(flags.latency_model);
  return estimate_latency_ms(model, from.lat, from.lon, to.lat, to.lon);
}

/// The site nearest to a country, and the nearest that does not fail with it.
struct Reach {
  const CloudRegion* nearest;
  const CloudRegion* backup;
};

Reach reach_of(const Flags& flags, const gwplace::Country& country, Sites sites) {
  std::stable_sort(sites.begin(), sites.end(), [&](const CloudRegion* a, const CloudRegion* b) {
    return latency_ms(flags, country, *a) < latency_ms(flags, country, *b);
  });
  const auto survive = chosen<Survive>(flags.survive);
  const auto backup = std::find_if(sites.begin(), sites.end(), [&](const CloudRegion* site) {
    return survive == Survive::none ||
           (survive == Survive::cluster ? site != sites[0] : site->provider != sites[0]->provider);
  });
  if (backup == sites.end()) {
    throw UsageError("surviving the loss of a " + flags.survive +
                     " takes two, and there is one; add "
                     "another, or give --survive none");
  }
  return {sites[0], *backup};
}

/// A template keeps to a few rows.
Sites sites_near(const Flags& flags, const Traffic& traffic, Sites sites) {
  std::set<const CloudRegion*> near;
  for (const CountryTraffic& entry : traffic.countries) {
    const Reach reach = reach_of(flags, *entry.country, sites);
    near.insert({reach.nearest, reach.backup});
  }
  std::set<std::string_view> providers;
  for (const CloudRegion* site : near) {
    providers.insert(site->provider);
  }
  std::erase_if(sites, [&](const CloudRegion* site) {
    return !near.contains(site) && !providers.insert(site->provider).second;
  });
  return sites;
}

/// Beside real prices, a stand-in should neither win nor lose every comparison.
double placeholder_replica_cost(const Prices& prices) {
  std::vector<double> known;
  known.reserve(prices.size());
  for (const auto& entry : prices) {
    known.push_back(entry.second);
  }
  std::sort(known.begin(), known.end());
  return known.empty() ? placeholder_cost : known[known.size() / 2];
}

/// Without the noise of the product: 0.192 an hour is 140.16 a month.
double tidy(double value) {
  return gwplace::detail::parse_double(gwplace::detail::number_text(value, 9), value);
}

std::vector<gwplace::Cluster<>> clusters_at(const Sites& sites, const Flags& flags,
                                            const Traffic& traffic, const Prices& prices) {
  const double replica_rps = flags.replica_rps.value_or(placeholder_replica_rps);
  // No cap is known, so any one cluster may carry the whole peak.
  const double ample =
      std::ceil(traffic.peak_rps() / (gwplace::Settings<>{}.headroom * replica_rps));
  const int max_replicas = flags.max_replicas.value_or(
      static_cast<int>(std::clamp(std::ceil((ample + 1) / 100) * 100, 100.0, 1e9)));
  const double other_price = flags.replica_cost.value_or(placeholder_replica_cost(prices));
  std::vector<gwplace::Cluster<>> clusters;
  clusters.reserve(sites.size());
  for (const CloudRegion* site : sites) {
    const auto price = prices.find(site);
    std::vector<std::string> placeholders;
    for (const auto& [column, known] :
         {std::pair{"fixed_cost", flags.fixed_cost.has_value()},
          {"replica_cost", price != prices.end() || flags.replica_cost},
          {"replica_rps", flags.replica_rps.has_value()},
          {"endpoint", false},
          {"cidrs", false},
          {"rps", flags.traffic.has_value()}}) {
      if (!known) {
        placeholders.emplace_back(column);
      }
    }
    clusters.push_back({.id = site->id(),
                        .fixed_cost = flags.fixed_cost.value_or(placeholder_cost),
                        .replica_cost = tidy(price != prices.end() ? price->second : other_price),
                        .replica_rps = replica_rps,
                        .max_replicas = max_replicas,
                        .provider = std::string(site->provider),
                        .country = std::string(site->country),
                        .lat = site->lat,
                        .lon = site->lon,
                        .egress_per_gb = flags.egress_per_gb,
                        // Reserved for documentation, so nothing answers there.
                        .endpoint = "192.0.2." + std::to_string(clusters.size() + 1),
                        .placeholder = std::move(placeholders)});
  }
  return clusters;
}

/// `united-states`, which every export takes as a name.
std::string region_id(std::string_view name) {
  std::string id;
  for (const char c : name) {
    const char letter = gwplace::detail::lower(c);
    id += letter >= 'a' && letter <= 'z' ? letter : '-';
  }
  return id;
}

std::optional<std::vector<std::string>> geo_codes_of(const gwplace::Country& country) {
  const std::string code = std::string("country:").append(country.code);
  const auto location = gwplace::detail::output::read_location(code);
  if (location.fault.empty() && location.supported) {
    return std::vector{code};
  }
  note(std::string(country.name) +
       " has no geo_codes, since the Route 53 export has no code for it");
  return std::nullopt;
}

gwplace::Region<> region_of(const Flags& flags, const CountryTraffic& entry, std::size_t position) {
  const gwplace::Country& country = *entry.country;
  return {.id = region_id(country.name),
          .rps = tidy(*std::max_element(entry.rps.begin(), entry.rps.end())),
          .sla_ms = flags.sla_ms,
          .lat = country.lat,
          .lon = country.lon,
          .response_kb = flags.response_kb,
          // Reserved for documentation, so no client is in it.
          .cidrs = std::vector{"2001:db8:" + std::to_string(position + 1) + "::/48"},
          .geo_codes = geo_codes_of(country)};
}

std::vector<gwplace::Period<>> periods_of(const Traffic& traffic,
                                          const std::vector<gwplace::Region<>>& regions) {
  std::vector<gwplace::Period<>> periods(traffic.periods.size() > 1 ? traffic.periods.size() : 0);
  for (std::size_t p = 0; p < periods.size(); ++p) {
    periods[p].name = traffic.periods[p];
    periods[p].demand.reserve(regions.size());
    for (std::size_t i = 0; i < regions.size(); ++i) {
      periods[p].demand.push_back({regions[i].id, tidy(traffic.countries[i].rps[p])});
    }
  }
  return periods;
}

} // namespace

Draft draft_of(const Flags& flags, const Traffic& traffic, const Prices& prices) {
  Sites sites = flags.clusters.empty() ? providers_sites(flags, prices) : named_sites(flags);
  if (sites.empty()) {
    throw UsageError("no cloud region is left to choose from; name some with --clusters");
  }
  if (!flags.traffic && flags.clusters.empty() && prices.empty()) {
    sites = sites_near(flags, traffic, sites);
  }
  std::vector<gwplace::Region<>> regions;
  regions.reserve(traffic.countries.size());
  std::vector<FarCountry> far;
  for (const CountryTraffic& entry : traffic.countries) {
    gwplace::Region<> region = region_of(flags, entry, regions.size());
    const Reach reach = reach_of(flags, *entry.country, sites);
    if (const double needed = latency_ms(flags, *entry.country, *reach.backup);
        needed > flags.sla_ms) {
      region.sla_ms = std::ceil(needed / 5) * 5;
      far.push_back({std::string(entry.country->name), region.sla_ms,
                     latency_ms(flags, *entry.country, *reach.nearest) <= flags.sla_ms});
    }
    regions.push_back(std::move(region));
  }
  const gwplace::Instance<> instance{
      clusters_at(sites, flags, traffic, prices),
      regions,
      gwplace::PairTable(regions.size(), sites.size()),
      {.survive = chosen<Survive>(flags.survive), .routing = gwplace::Routing::steady}};
  return {instance.with_periods(periods_of(traffic, regions)), std::move(far)};
}

} // namespace planner::init
