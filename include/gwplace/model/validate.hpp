// Checks an instance's values: each against the range in its `Field`, then against each other.
#pragma once

#include <algorithm>
#include <cstddef>
#include <optional>
#include <string>
#include <string_view>
#include <type_traits>
#include <utility>
#include <vector>

#include "gwplace/model/faults.hpp"
#include "gwplace/model/plain_records.hpp"
#include "gwplace/model/view.hpp"

namespace gwplace::detail {

/// Holds each number of a record, and of the records within it, to its field's range. `item()`
/// names the record, and is called only for a fault.
template <class Record, class Item>
void validate_fields(const Record& record, const Item& item, Faults<>& faults) {
  for_each_field(record, [&]<class Value>(const Field& field, const Value& value) {
    if constexpr (is_nested<Value>) {
      for (std::size_t k = 0; value && k < value->size(); ++k) {
        validate_fields((*value)[k], item, faults);
      }
    } else if constexpr (std::is_convertible_v<Value, std::optional<double>>) {
      const std::optional<double> number = value;
      if (number && field.range != nullptr && !field.range->holds(*number)) {
        faults.require(item(), "", field.name, number, *field.range);
      }
    }
  });
}

template <class Record>
void validate_fields(const Record& record, std::string_view kind, std::string_view id,
                     Faults<>& faults) {
  validate_fields(
      record, [&] { return named(kind, id); }, faults);
}

GWPLACE_LAZY void require_ordered(const std::string& item, const char* floor_name,
                                  std::optional<double> floor, const char* cap_name,
                                  std::optional<double> cap, Faults<>& faults) {
  if (floor && cap && *floor > *cap) {
    faults.add(item, floor_name, exact_text(*floor),
               floor_name + (" is " + number_text(*floor)) + ", above " + cap_name + " of " +
                   number_text(*cap));
  }
}

template <class Place>
void validate_place(std::string_view kind, const Place& at, Faults<>& faults) {
  validate_fields(at, kind, at.id, faults);
  if (at.lat.has_value() != at.lon.has_value()) {
    faults.add(named(kind, at.id), at.lat ? "lon" : "lat", "", "lat and lon must come together");
  }
}

GWPLACE_LAZY void validate_measures(const std::string& item,
                                    const std::vector<PerReplica<>>& measures, Faults<>& faults) {
  std::vector<std::string> names;
  for (const PerReplica<>& measure : measures) {
    names.push_back(measure.name);
    for (const char* taken : {"clusters", "replicas", "capacity", "cost", "replica_share"}) {
      if (measure.name == taken) {
        faults.add(item, "per_replica_" + measure.name, exact_text(measure.amount),
                   named("the measure", taken) + " is built in; give yours another name");
      }
    }
  }
  faults.require_distinct(item + " measure", std::move(names));
}

GWPLACE_LAZY void validate_clusters(const View& view, Faults<>& faults) {
  const bool egress = view.has_egress();
  std::vector<double> room(view.clusters.size());
  for (const Size& size : view.sizes) {
    room[size.cluster] += size.max_replicas;
  }
  for (std::size_t j = 0; j < view.clusters.size(); ++j) {
    const Cluster<>& c = view.clusters[j];
    validate_place("cluster", c, faults);
    if (room[j] > 0 && c.min_replicas > room[j]) {
      faults.add(named("cluster", c.id), "min_replicas", std::to_string(c.min_replicas),
                 "min_replicas is " + std::to_string(c.min_replicas) + ", above max_replicas of " +
                     exact_text(room[j]));
    }
    if (c.per_replica) {
      validate_measures(named("cluster", c.id), *c.per_replica, faults);
    }
    if (egress && !c.egress_per_gb) {
      faults.add(named("cluster", c.id), "egress_per_gb", "",
                 "egress_per_gb is missing, though other clusters have one; give 0 if it is free");
    }
    if (view.settings.survive == Survive::provider && c.provider.value_or("").empty()) {
      faults.add(named("cluster", c.id), "provider", "",
                 "provider is missing, and surviving the loss of a provider needs it");
    }
  }
}

GWPLACE_LAZY void validate_sizes(const View& view, Faults<>& faults) {
  double peak = 0;
  for (const std::vector<double>& period : view.demand) {
    double total = 0;
    for (const double rps : period) {
      total += demand_range.holds(rps) ? rps : 0;
    }
    peak = std::max(peak, total);
  }
  const double headroom = std::min(view.headroom(false), view.headroom(true));
  for (const Size& size : view.sizes) {
    if (size.max_replicas > most_useful_replicas && headroom > 0 && size.rps > 0 &&
        peak > most_useful_replicas * headroom * size.rps) {
      faults.add(view.size_name(size), "max_replicas", std::to_string(size.max_replicas),
                 "max_replicas is " + std::to_string(size.max_replicas) +
                     " and the demand could fill over 1,000,000; cap it at 1,000,000");
    }
  }
}

GWPLACE_LAZY void validate_regions(const View& view, Faults<>& faults) {
  const bool egress = view.has_egress();
  for (std::size_t i = 0; i < view.regions.size(); ++i) {
    const Region<>& r = view.regions[i];
    validate_place("region", r, faults);
    if (egress && !r.response_kb) {
      faults.add(named("region", r.id), "response_kb", "",
                 "response_kb is missing, though other regions have one; give 0 if it sends none");
    }
    if (r.allowed && r.allowed->empty()) {
      faults.add(named("region", r.id), "allowed", "",
                 "allowed is an empty list; leave it out to allow every cluster");
    }
    for (std::size_t p = 0; p < view.periods.size(); ++p) {
      if (!demand_range.holds(view.demand[p][i])) {
        faults.require(named("region", r.id) + view.when({p}), "", "rps", view.demand[p][i],
                       demand_range);
      }
    }
  }
}

GWPLACE_LAZY void validate_settings(const View& view, Faults<>& faults) {
  const Settings<>& s = view.settings;
  validate_fields(
      s, [] { return std::string("settings"); }, faults);
  if (s.target_ms.has_value() != s.target_share.has_value()) {
    faults.add("settings", s.target_ms ? "target_share" : "target_ms", "",
               "target_ms and target_share must come together");
  }
  if (s.max_clusters >= 0) {
    require_ordered("settings", "min_clusters", s.min_clusters, "max_clusters", s.max_clusters,
                    faults);
  }
}

GWPLACE_LAZY void validate_quotas(const View& view, Faults<>& faults) {
  std::vector<std::string> providers;
  for (const Quota& quota : view.quotas) {
    providers.push_back(quota.provider);
    const std::string item = named("quota", quota.provider);
    validate_fields(quota, "quota", quota.provider, faults);
    require_ordered(item, "min_replicas", quota.min_replicas, "max_replicas", quota.max_replicas,
                    faults);
    require_ordered(item, "min_clusters", quota.min_clusters, "max_clusters", quota.max_clusters,
                    faults);
    bool known = false;
    for (const Cluster<>& cluster : view.clusters) {
      known = known || cluster.provider == quota.provider;
    }
    if (!known) {
      faults.add(item, "provider", quota.provider, "no cluster has this provider");
    }
  }
  faults.require_distinct("quota", std::move(providers));
}

GWPLACE_LAZY void validate_rules(const std::vector<Rule<>>& rules, Faults<>& faults) {
  std::vector<std::string> names;
  for (const Rule<>& rule : rules) {
    names.push_back(rule.name);
    const std::string item = named("rule", rule.name);
    const auto require = [&](bool holds, const char* column, const char* fault) {
      if (!holds) {
        faults.add(item, column, "", fault);
      }
    };
    validate_fields(rule, "rule", rule.name, faults);
    require(rule.min || rule.max, "max", "it has neither a min nor a max");
    require_ordered(item, "min", rule.min, "max", rule.max, faults);
    require(rule.measure || (!rule.clusters && rule.terms && !rule.terms->empty()), "measure",
            rule.clusters ? "it has clusters but no measure" : "it has no measure and no terms");
    require(!rule.measure || (rule.clusters && !rule.clusters->empty()), "clusters",
            "it has a measure but no clusters; give * for all");
    if (rule.measure == "replica_share") {
      require(!rule.terms, "measure", "terms cannot be added to a replica_share");
      faults.require(item, "", "min", rule.min, share_range);
      faults.require(item, "", "max", rule.max, share_range);
    }
  }
  faults.require_distinct("rule", std::move(names));
}

GWPLACE_LAZY bool validate_table(const View& view, const PairTable& table, const char* column,
                                 const Range& range, Faults<>& faults) {
  if (table.region_count() != view.regions.size() ||
      table.cluster_count() != view.clusters.size()) {
    faults.add(std::string("the table of ") + column, column, "",
               "it is " + std::to_string(table.region_count()) + " by " +
                   std::to_string(table.cluster_count()) + ", but the instance has " +
                   std::to_string(view.regions.size()) + " regions by " +
                   std::to_string(view.clusters.size()) + " clusters");
    return false;
  }
  for (std::size_t i = 0; i < view.regions.size() && !faults.full(); ++i) {
    for (std::size_t j = 0; j < view.clusters.size(); ++j) {
      if (const auto value = table.get(i, j); value && !range.holds(*value)) {
        faults.require(pair_name(view.regions[i].id, view.clusters[j].id), "", column, value,
                       range);
      }
    }
  }
  return true;
}

GWPLACE_LAZY void validate_route_costs(const View& view, Faults<>& faults) {
  if (!view.route_costs || !validate_table(view, *view.route_costs, "cost", price_range, faults)) {
    return;
  }
  for (std::size_t i = 0; i < view.regions.size() && !faults.full(); ++i) {
    for (std::size_t j = 0; j < view.clusters.size(); ++j) {
      if (!view.route_costs->get(i, j) && view.eligible(i, j)) {
        faults.add(pair_name(view.regions[i].id, view.clusters[j].id), "cost", "",
                   "the pair is eligible but has no route cost; give 0 if it is free");
      }
    }
  }
}

/// Checks values. Ids are checked where they are joined.
GWPLACE_LAZY void validate(const PlainRecords& records, const View& view, Faults<>& faults) {
  validate_settings(view, faults);
  validate_quotas(view, faults);
  validate_rules(records.rules, faults);
  validate_clusters(view, faults);
  for (const ReplicaType<>& type : records.replica_types) {
    validate_fields(type, named("cluster", type.cluster) + " type", type.type, faults);
  }
  validate_regions(view, faults);
  validate_table(view, *view.client_latency, "latency_ms", latency_range, faults);
}

} // namespace gwplace::detail
