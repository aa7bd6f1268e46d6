#pragma once

#include <cmath>
#include <cstddef>
#include <memory>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "gwplace/draft/detail/candidates.hpp"
#include "gwplace/draft/detail/commented_sheets.hpp"
#include "gwplace/draft/draft.hpp"
#include "gwplace/model/cautions.hpp"
#include "gwplace/output/detail/dns/geo_codes.hpp"

namespace gwplace {
namespace detail::draft {

GWPLACE_LAZY void vet(const Drafting& drafting) {
  const auto require = [&](const char* member, std::optional<double> value, bool zero_too) {
    if (value && !(is_finite(*value) && (*value > 0 || (zero_too && *value == 0)))) {
      Drafting::refuse(member, drafting.name(member) +
                                   (zero_too ? " must be 0 or more" : " must be above 0"));
    }
  };
  const DraftOptions& options = drafting.options;
  require("sla_ms", options.sla_ms, false);
  require("replica_rps", options.replica_rps, false);
  require("max_replicas", options.max_replicas, false);
  require("max_periods", static_cast<double>(options.max_periods), false);
  require("replica_cost", options.replica_cost, true);
  require("fixed_cost", options.fixed_cost, true);
  require("egress_per_gb", options.egress_per_gb, true);
  require("response_kb", options.response_kb, true);
  // What the folder's reader would refuse is refused here, by the option's name.
  const auto within = [&](const char* member, std::optional<double> value, const Range& range) {
    if (value && !range.holds(*value)) {
      Drafting::refuse(member, drafting.name(member) + " must be " + std::string(range.wording));
    }
  };
  within("headroom", options.headroom, headroom_range);
  within("failover_headroom", options.failover_headroom, headroom_range);
  within("zones", options.zones, zones_range);
  within("min_share", options.min_share, share_range);
  within("latency_price", options.latency_price, price_range);
  within("time_limit", options.time_limit, seconds_range);
  within("gap", options.gap, gap_range);
  if (options.city_domains && options.survive == Survive::none) {
    Drafting::refuse("city_domains", drafting.name("city_domains") +
                                         " adds to the losses that a plan survives, and " +
                                         drafting.name("survive") + " is none");
  }
}

GWPLACE_LAZY Region<> region_of(Drafting& drafting, const Country& country, double peak_rps,
                                std::size_t position) {
  Region<> region{.id = std::string(country.name),
                  .rps = tidy(peak_rps),
                  .sla_ms = drafting.options.sla_ms,
                  .lat = country.lat,
                  .lon = country.lon,
                  .response_kb = drafting.options.response_kb.value_or(0),
                  // Reserved for documentation, so no client is in it.
                  .cidrs = std::vector{"2001:db8:" + std::to_string(position + 1) + "::/48"}};
  for (char& c : region.id) { // `united-states`, which every export takes as a name.
    c = lower(c) >= 'a' && lower(c) <= 'z' ? lower(c) : '-';
  }
  const std::string code = std::string("country:").append(country.code);
  if (const auto location = output::read_location(code);
      location.fault.empty() && location.supported) {
    region.geo_codes = std::vector{code};
  } else {
    drafting.note("no_geo_code",
                  std::string(country.name) +
                      " has no geo_codes, since the Route 53 export has no code for it");
  }
  return region;
}

/// Gives each country that is out of reach a longer limit. Returns a comment on each.
GWPLACE_LAZY std::string lengthen_limits(Drafting& drafting, const CountryTraffic& traffic,
                                         const Sites& sites, std::vector<Region<>>& regions) {
  const DraftOptions& options = drafting.options;
  const std::string within = " is within " + words::amount_text(options.sla_ms) + " ms of ";
  std::string comments;
  std::vector<std::string> without_cluster;
  std::vector<std::string> without_backup;
  for (std::size_t i = 0; i < regions.size(); ++i) {
    const Country& country = *traffic.countries[i];
    const Reach reach = reach_of(drafting, country, sites, options.city_domains);
    if (const double needed = latency_ms(options, country, *reach.backup);
        needed > options.sla_ms) {
      regions[i].sla_ms = std::ceil(needed / 5) * 5;
      const std::string name(country.name);
      const std::string limit = " " + words::amount_text(regions[i].sla_ms) + " ms";
      const bool served = latency_ms(options, country, *reach.nearest) <= options.sla_ms;
      (served ? without_backup : without_cluster).push_back(name + limit);
      comments.append("# ").append(name).append(" has").append(limit);
      comments.append(served ? ": no backup" : ": no cluster").append(within).append("it.\n");
    }
  }
  for (const auto& [lack, items] :
       {std::pair{"no cluster", without_cluster}, {"no backup", without_backup}}) {
    if (!items.empty()) {
      drafting.warn("limits_lengthened",
                    lack + within + std::to_string(items.size()) +
                        (items.size() == 1 ? " country, which has" : " countries, which have") +
                        " a longer sla_ms in regions.csv: " + words::and_list(items, items.size()));
    }
  }
  return comments;
}

GWPLACE_LAZY void tell_of_placeholders(Drafting& drafting, const View& view) {
  const std::vector<std::string> columns = placeholder_columns(view);
  std::vector<std::string> items;
  const auto add = [&](const char* column, const std::string& option) {
    if (contains(columns, column)) {
      items.push_back(column + (" (" + option + ")"));
    }
  };
  add("replica_cost", drafting.name("prices") + " or " + drafting.name("replica_cost"));
  add("fixed_cost", drafting.name("fixed_cost"));
  add("replica_rps", drafting.name("replica_rps"));
  add("egress_per_gb", drafting.name("prices") + " or " + drafting.name("egress_per_gb"));
  add("response_kb", drafting.name("response_kb"));
  add("rps", drafting.name("traffic"));
  if (!items.empty()) {
    drafting.warn("placeholder_costs",
                  "placeholders stand for " + words::and_list(items, items.size()) +
                      ", so a plan's cost means little until you replace them" +
                      (lacks_egress(view, columns)
                           ? "; egress is not in the bill, and can be most of it"
                           : ""));
  }
  drafting.note("placeholder_addresses",
                "before you deploy, put in each open cluster's endpoint; for a Route 53 batch its "
                "health_check_id too, and for gdnsd each country's cidrs");
  drafting.note("latency_estimated", "latency is estimated from distance by the " +
                                         std::string(to_string(drafting.options.latency_model)) +
                                         " model; solve says which pairs to measure first");
}

GWPLACE_LAZY Draft make_draft(Drafting& drafting) {
  const DraftOptions& options = drafting.options;
  vet(drafting);
  const CountryTraffic traffic = traffic_of(drafting);
  const Prices prices = prices_of(drafting);
  const Sites sites = sites_of(drafting, traffic, prices.monthly);
  const double peak_rps = peak_of(traffic.total());
  PlainRecords records;
  records.settings = settings_of(drafting);
  records.clusters = clusters_at(sites, options, records.settings, peak_rps, prices);
  PairTable latency(traffic.countries.size(), sites.size());
  for (std::size_t i = 0; i < traffic.countries.size(); ++i) {
    records.regions.push_back(
        region_of(drafting, *traffic.countries[i], peak_of(traffic.rps[i]), i));
    for (std::size_t j = 0; j < sites.size(); ++j) {
      latency.set(i, j, latency_ms(options, *traffic.countries[i], *sites[j]), true);
    }
  }
  records.latency = std::make_shared<PairTable>(std::move(latency));
  for (std::size_t p = 0; p < traffic.periods.size() && traffic.periods.size() > 1; ++p) {
    records.periods.push_back({traffic.periods[p], {}});
    for (std::size_t i = 0; i < records.regions.size(); ++i) {
      records.periods[p].demand.push_back({records.regions[i].id, tidy(traffic.rps[i][p])});
    }
  }
  const std::string of_limits = lengthen_limits(drafting, traffic, sites, records.regions);
  const double bill = estimate_bill(records, traffic);
  records.settings.latency_price = options.latency_price.value_or(roughly(price_of_a_ms * bill));
  const std::vector<FailureDomain<>> cities = city_domains(sites);
  if (options.city_domains) {
    records.failure_domains = cities;
  }
  const Instance<> instance = instance_of(std::move(records));
  tell_of_placeholders(drafting, view_of(instance));
  Draft draft{instance, files_of(options, instance, of_limits, bill), peak_rps};
  draft.solve_defaults = solve_defaults_of(options);
  if (!options.city_domains && options.survive != Survive::none && !cities.empty()) {
    draft.files.push_back(example_of(cities));
  }
  return with_notes(std::move(draft), drafting.notes);
}

GWPLACE_LAZY Draft draft_or_throw(const DraftOptions& options) {
  Drafting drafting{options};
  try {
    return make_draft(drafting);
  } catch (const InputError& error) {
    throw DraftError(error, std::move(drafting.notes));
  }
}

} // namespace detail::draft

GWPLACE_BEGIN_API(draft)

GWPLACE_DEFINE Draft draft_instance(const DraftOptions& options) {
  return detail::draft::draft_or_throw(options);
}

GWPLACE_END_API(draft);

} // namespace gwplace
