// The ranges that an instance must keep. docs/model.md lists them.
#pragma once

#include <algorithm>
#include <cstddef>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "gwplace/model/errors.hpp"
#include "gwplace/model/view.hpp"

namespace gwplace::detail {

/// Values that a number may take, and how to say so.
struct Range {
  double least;
  double most;
  bool zero_too;
  const char* wording;

  [[nodiscard]] constexpr bool holds(double value) const {
    return (value >= least && value <= most) || (zero_too && value == 0);
  }
};

inline constexpr Range price_range{1e-18, 1e15, true, "0, or from 1e-18 to 1e15"};
inline constexpr Range demand_range{1e-9, 1e15, true, "0, or from 1e-9 to 1e15"};
inline constexpr Range capacity_range{1e-9, 1e15, false, "from 1e-9 to 1e15"};
inline constexpr Range latency_range{0, 1e12, false, "from 0 to 1e12"};
inline constexpr Range headroom_range{1e-6, 1, false, "in (0, 1], and at least 1e-6"};
inline constexpr Range scale_range{1e-9, 1e9, false, "from 1e-9 to 1e9"};
inline constexpr Range count_range{0, infinity, false, "0 or more"};
inline constexpr Range lat_range{-90, 90, false, "from -90 to 90"};
inline constexpr Range lon_range{-180, 180, false, "from -180 to 180"};

/// Past this many replicas of one size, one replica is lost in the tolerances of a relaxation.
inline constexpr int most_useful_replicas = 1'000'000;

/// Gathers faults, so that one exception reports several.
class Faults {
public:
  void add(std::string item, std::string_view column, std::string value, std::string_view fault) {
    if (problems_.size() < most) {
      std::string message = item;
      message.append(": ").append(fault);
      problems_.push_back(
          {std::move(message), std::move(item), std::string(column), std::move(value)});
    }
  }

  /// An empty `id` means that `kind` is the whole name of the item.
  void require(std::string_view kind, std::string_view id, std::string_view column,
               std::optional<double> value, const Range& range) {
    if (value && !range.holds(*value)) {
      add(id.empty() ? std::string(kind) : named(kind, id), column, exact_text(*value),
          std::string(column) + " is " + exact_text(*value) + "; it must be " + range.wording);
    }
  }

  void require_distinct(std::string_view kind, std::vector<std::string> names) {
    std::sort(names.begin(), names.end());
    for (std::size_t k = 0; k < names.size(); ++k) {
      if (names[k].empty()) {
        add(named(kind, ""), "id", "", "the id is empty");
      } else if (k > 0 && names[k] == names[k - 1] && (k < 2 || names[k] != names[k - 2])) {
        add(named(kind, names[k]), "id", names[k], "it is repeated");
      }
    }
  }

  [[nodiscard]] bool full() const { return problems_.size() >= most; }

  void throw_if_any() {
    if (!problems_.empty()) {
      throw InputError(std::move(problems_));
    }
  }

private:
  static constexpr std::size_t most = 20;
  std::vector<InputProblem> problems_;
};

inline std::string pair_name(std::string_view region, std::string_view cluster) {
  return named("region", region) + named(" to cluster", cluster);
}

template <class Place> void validate_place(std::string_view kind, const Place& at, Faults& faults) {
  faults.require(kind, at.id, "lat", at.lat, lat_range);
  faults.require(kind, at.id, "lon", at.lon, lon_range);
  if (at.lat.has_value() != at.lon.has_value()) {
    faults.add(named(kind, at.id), at.lat ? "lon" : "lat", "", "lat and lon must come together");
  }
}

inline void validate_clusters(const View& view, Faults& faults) {
  const bool egress = view.has_egress();
  std::vector<double> room(view.clusters.size());
  for (const Size& size : view.sizes) {
    room[size.cluster] += size.max_replicas;
  }
  for (std::size_t j = 0; j < view.clusters.size(); ++j) {
    const Cluster<>& c = view.clusters[j];
    faults.require("cluster", c.id, "fixed_cost", c.fixed_cost, price_range);
    faults.require("cluster", c.id, "min_replicas", c.min_replicas,
                   {0, most_useful_replicas, false, "from 0 to 1,000,000"});
    faults.require("cluster", c.id, "current_replicas", c.current_replicas, count_range);
    faults.require("cluster", c.id, "egress_per_gb", c.egress_per_gb, price_range);
    validate_place("cluster", c, faults);
    if (room[j] > 0 && c.min_replicas > room[j]) {
      faults.add(named("cluster", c.id), "min_replicas", std::to_string(c.min_replicas),
                 "min_replicas is " + std::to_string(c.min_replicas) + ", above max_replicas of " +
                     exact_text(room[j]));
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

inline void validate_sizes(const View& view, Faults& faults) {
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
    const std::string item = named("cluster", view.clusters[size.cluster].id) +
                             (size.type.empty() ? "" : named(" type", size.type));
    faults.require(item, "", "replica_cost", size.cost, price_range);
    faults.require(item, "", "replica_rps", size.rps, capacity_range);
    faults.require(item, "", "max_replicas", size.max_replicas, count_range);
    if (size.max_replicas > most_useful_replicas && headroom > 0 && size.rps > 0 &&
        peak > most_useful_replicas * headroom * size.rps) {
      faults.add(item, "max_replicas", std::to_string(size.max_replicas),
                 "max_replicas is " + std::to_string(size.max_replicas) +
                     " and the demand could fill over 1,000,000; cap it at 1,000,000");
    }
  }
}

inline void validate_regions(const View& view, Faults& faults) {
  const bool egress = view.has_egress();
  for (std::size_t i = 0; i < view.regions.size(); ++i) {
    const Region<>& r = view.regions[i];
    faults.require("region", r.id, "rps", r.rps, demand_range);
    faults.require("region", r.id, "sla_ms", r.sla_ms, latency_range);
    faults.require("region", r.id, "response_kb", r.response_kb, demand_range);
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

inline void validate_settings(const View& view, Faults& faults) {
  const Settings<>& s = view.settings;
  faults.require("settings", "", "headroom", s.headroom, headroom_range);
  faults.require("settings", "", "sla_scale", s.sla_scale, scale_range);
  faults.require("settings", "", "failover_sla_scale", s.failover_sla_scale, scale_range);
  faults.require("settings", "", "failover_headroom", s.failover_headroom, headroom_range);
  faults.require("settings", "", "min_clusters", s.min_clusters, count_range);
  faults.require("settings", "", "max_clusters", s.max_clusters, count_range);
  faults.require("settings", "", "change_cost", s.change_cost, price_range);
  faults.require("settings", "", "max_changes", s.max_changes, count_range);
  if (s.max_clusters && *s.max_clusters >= 0 && s.min_clusters > *s.max_clusters) {
    faults.add("settings", "min_clusters", std::to_string(s.min_clusters),
               "min_clusters is " + std::to_string(s.min_clusters) + ", above max_clusters of " +
                   std::to_string(*s.max_clusters));
  }
  std::vector<std::string> providers;
  for (const Quota& quota : view.quotas) {
    providers.push_back(quota.provider);
    faults.require("quota", quota.provider, "max_replicas", quota.max_replicas, count_range);
    faults.require("quota", quota.provider, "max_clusters", quota.max_clusters, count_range);
    bool known = false;
    for (const Cluster<>& cluster : view.clusters) {
      known = known || cluster.provider == quota.provider;
    }
    if (!known) {
      faults.add(named("quota", quota.provider), "provider", quota.provider,
                 "no cluster has this provider");
    }
  }
  faults.require_distinct("quota", std::move(providers));
}

inline bool validate_table(const View& view, const PairTable& table, const char* column,
                           const Range& range, Faults& faults) {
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

inline void validate_pairs(const View& view, Faults& faults) {
  if (!validate_table(view, *view.latency, "latency_ms", latency_range, faults) ||
      !view.route_costs || !validate_table(view, *view.route_costs, "cost", price_range, faults)) {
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
inline void validate(const View& view, Faults& faults) {
  validate_settings(view, faults);
  validate_clusters(view, faults);
  validate_sizes(view, faults);
  validate_regions(view, faults);
  validate_pairs(view, faults);
}

} // namespace gwplace::detail
