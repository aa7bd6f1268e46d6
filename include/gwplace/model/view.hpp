// The plain, index-based form of an instance, on which every algorithm runs.
#pragma once

#include <algorithm>
#include <cstddef>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "gwplace/detail/util/constants.hpp"
#include "gwplace/detail/util/text.hpp"
#include "gwplace/detail/util/tolerances.hpp"
#include "gwplace/model/fleet_rule.hpp"
#include "gwplace/model/known_names.hpp"
#include "gwplace/model/pair_table.hpp"
#include "gwplace/model/places.hpp"
#include "gwplace/model/records.hpp"

namespace gwplace::detail {

/// GB a month that one request a second sends for each kB of response: 730 hours, 10^6 kB a GB.
inline constexpr double gb_a_month_per_kb = 730.0 * 3600.0 / 1e6;

/// The share of a replica that normal traffic may fill, so that the loss of a zone still fits.
GWPLACE_LAZY double normal_headroom(const Settings<>& settings) {
  const double zones = settings.zones;
  const double failover = settings.failover_headroom.value_or(settings.headroom);
  return zones > 1 ? std::min(settings.headroom, failover * (zones - 1) / zones)
                   : settings.headroom;
}

/// A replica size. Size `j` is cluster `j`'s own; replica types follow after all of those.
struct Size {
  std::size_t cluster;
  std::string type; ///< Empty for a cluster's own size.
  double cost;
  double rps;
  int max_replicas;
};

struct Domain {
  std::string name;
  std::vector<std::size_t> clusters;
};

/// From a cluster to a backend.
struct Leg {
  std::size_t backend;
  double ms;
  double transfer_per_gb;
  bool estimated;
};

/// A demand vector, with the clusters of one domain down or with none.
struct Scenario {
  std::size_t period = 0;
  std::size_t failure = none;

  [[nodiscard]] bool is_failure() const { return failure != none; }
  bool operator==(const Scenario&) const = default;
};

/// Ids are their labels here. Call `refresh` after changing a region's limit or `settings`.
struct View {
  std::vector<Cluster<>> clusters;
  std::vector<Region<>> regions;
  List<Size> sizes;
  std::shared_ptr<const PairTable> client_latency; ///< One round trip, as it was given.
  std::shared_ptr<const PairTable> latency;     ///< Of whole routes: all round trips, and the leg.
  std::shared_ptr<const PairTable> route_costs; ///< Null without a table.
  /// Today's weights, or null. A region that has any has an entry for every cluster.
  std::shared_ptr<const PairTable> current_routes;
  std::vector<std::string> periods;        ///< Empty without periods.
  std::vector<std::vector<double>> demand; ///< By period, then region; at least one row.
  List<Domain> domains;                    ///< Those of `survive`, then the host's own.
  std::vector<Quota> quotas;
  List<FleetRule> rules; ///< Those of the settings, the quotas, then the host's own.
  Settings<> settings;
  KnownNames<> names;
  std::vector<double> limit_ms;
  std::vector<double> failover_limit_ms;
  std::vector<BackendSite<>> backends;
  List<List<Leg>> legs; ///< By cluster: nearest first, and cheapest in a tie.
  /// The cluster whose pin asks a question, and is not the host's. It changes only the wording.
  std::size_t trial_pin = none;
  bool has_transfer = false; ///< Whether any leg costs money.
  double cost_per_ms = 0;    ///< `latency_price`, for one request a second.
  /// The replicas that one count stands for: 1, except in a view that restates zones. There,
  /// `sizes`, `rules`, `min_replicas` and `current_replicas` are in such groups. Commitments need
  /// not fill a group, so they, reservations and the rest of `clusters` stay in replicas.
  int group = 1;

  GWPLACE_LAZY void refresh() {
    // 100 x 0.57 is 56.99999999999999 in binary; the limit that was meant is 57.
    const auto scaled = [](double ms, double scale) {
      return scale == 1 ? ms : parse_double(number_text(ms * scale, 15), ms * scale);
    };
    limit_ms.clear();
    failover_limit_ms.clear();
    for (const Region<>& region : regions) {
      limit_ms.push_back(scaled(region.sla_ms, settings.sla_scale));
      failover_limit_ms.push_back(scaled(limit_ms.back(), settings.failover_sla_scale));
    }
  }

  /// Normal operation in each period, then each failure in each period.
  GWPLACE_LAZY [[nodiscard]] List<Scenario> scenarios() const {
    List<Scenario> list;
    for (std::size_t f = 0; f <= domains.size(); ++f) {
      for (std::size_t p = 0; p < demand.size(); ++p) {
        list.push_back({p, f == 0 ? none : f - 1});
      }
    }
    return list;
  }

  [[nodiscard]] bool is_steady() const { return settings.routing == Routing::steady; }
  [[nodiscard]] bool is_nearest() const { return settings.routing == Routing::nearest; }
  /// Whether a plan has the same routes in every period, each with its backups.
  [[nodiscard]] bool has_fixed_routes() const { return settings.routing != Routing::free; }

  /// Whether replica counts can differ between periods.
  [[nodiscard]] bool scales() const { return settings.autoscale && demand.size() > 1; }

  GWPLACE_LAZY [[nodiscard]] bool has_commitments() const {
    bool found = false;
    for (const Cluster<>& cluster : clusters) {
      found = found || cluster.committed_replicas > 0 || cluster.reserved_cost;
    }
    return found;
  }

  /// A cluster's `committed_replicas` as a count, which need not be whole.
  [[nodiscard]] double committed(std::size_t cluster) const {
    return static_cast<double>(clusters[cluster].committed_replicas) / group;
  }

  /// What reserving one count of a cluster's own size costs. Infinite where that is not offered.
  GWPLACE_LAZY [[nodiscard]] double reserved_price(std::size_t cluster) const {
    return clusters[cluster].reserved_cost.value_or(infinity) * group;
  }

  /// The largest multiple of `zones` within a size's cap.
  [[nodiscard]] int most_replicas(const Size& size) const {
    return size.max_replicas - size.max_replicas % settings.zones;
  }

  /// Names those of `min_share` and `max_moved` that a plan could break. Empty for neither.
  GWPLACE_LAZY [[nodiscard]] std::string limits_on_weights() const {
    std::string list;
    if (settings.min_share > 0 && !settings.single_source && !is_nearest()) {
      list = "min_share";
    }
    if (settings.max_moved && current_routes) {
      list += list.empty() ? "max_moved" : ", max_moved";
    }
    return list;
  }

  [[nodiscard]] bool has_target() const { return settings.target_share.value_or(0) > 0; }

  /// Whether a route misses `target_ms`.
  GWPLACE_LAZY [[nodiscard]] bool is_slow(std::size_t region, std::size_t cluster) const {
    return latency_ms(region, cluster) > settings.target_ms.value_or(infinity);
  }

  /// The requests a second that may take slow routes in one period of normal operation.
  GWPLACE_LAZY [[nodiscard]] double slow_allowance(std::size_t period) const {
    return (1 - settings.target_share.value_or(0)) * total_demand(period);
  }

  GWPLACE_LAZY [[nodiscard]] double total_demand(std::size_t period) const {
    double total = 0;
    for (const double rps : demand[period]) {
      total += rps;
    }
    return total;
  }

  /// The share of its capacity that a cluster may fill.
  GWPLACE_LAZY [[nodiscard]] double headroom(bool failure) const {
    return failure ? settings.failover_headroom.value_or(settings.headroom)
                   : normal_headroom(settings);
  }

  /// Whether a routing that is valid in normal operation might break the failover limits.
  GWPLACE_LAZY [[nodiscard]] bool tighter_in_failure() const {
    return settings.failover_sla_scale < 1 || headroom(true) < headroom(false);
  }

  GWPLACE_LAZY [[nodiscard]] double limit(std::size_t region, bool failure) const {
    return failure ? failover_limit_ms[region] : limit_ms[region];
  }

  GWPLACE_LAZY [[nodiscard]] double mean_demand(std::size_t region) const {
    double total = 0;
    for (const std::vector<double>& period : demand) {
      total += period[region];
    }
    return total / static_cast<double>(demand.size());
  }

  /// Infinite for an unusable pair.
  GWPLACE_LAZY [[nodiscard]] double latency_ms(std::size_t region, std::size_t cluster) const {
    return latency->get(region, cluster).value_or(infinity);
  }

  /// The client's own round trip, by which nearest routing chooses. Infinite without one.
  GWPLACE_LAZY [[nodiscard]] double client_ms(std::size_t region, std::size_t cluster) const {
    return client_latency->get(region, cluster).value_or(infinity);
  }

  /// Whether a round trip is within `nearest_margin_ms` of the nearest one. A sum such as 0.7 + 0.1
  /// can fall short in binary, and a cluster exactly on the margin must count.
  [[nodiscard]] bool contends(double ms, double nearest_ms) const {
    const double margin = settings.nearest_margin_ms;
    return ms <= (margin > 0 ? (nearest_ms + margin) * (1 + double_rounding) : nearest_ms);
  }

  /// Data residency.
  GWPLACE_LAZY [[nodiscard]] bool allowed(std::size_t region, std::size_t cluster) const {
    return allows(regions[region], clusters[cluster]);
  }

  /// To the nearest backend that the region allows. Null if there is none.
  [[nodiscard]] const Leg* leg(std::size_t region, std::size_t cluster) const {
    for (std::size_t k = 0; !legs.empty() && k < legs[cluster].size(); ++k) {
      if (allows(regions[region], backends[legs[cluster][k].backend])) {
        return &legs[cluster][k];
      }
    }
    return nullptr;
  }

  /// Within the limit and allowed. Whether the cluster is down, or can open, is not asked here.
  GWPLACE_LAZY [[nodiscard]] bool eligible(std::size_t region, std::size_t cluster,
                                           bool failure = false) const {
    return latency_ms(region, cluster) <= limit(region, failure) && allowed(region, cluster);
  }

  /// A flag a cluster.
  GWPLACE_LAZY [[nodiscard]] std::vector<bool> down(const Scenario& scenario) const {
    std::vector<bool> flags(clusters.size());
    if (scenario.is_failure()) {
      for (const std::size_t cluster : domains[scenario.failure].clusters) {
        flags[cluster] = true;
      }
    }
    return flags;
  }

  /// The monthly bill for one request a second: the table's entry, egress and transfer.
  GWPLACE_LAZY [[nodiscard]] double traffic_cost(std::size_t region, std::size_t cluster) const {
    const Leg* const onward = has_transfer ? leg(region, cluster) : nullptr;
    const double per_gb = clusters[cluster].egress_per_gb.value_or(0) +
                          (onward != nullptr ? onward->transfer_per_gb : 0);
    return regions[region].response_kb.value_or(0) * gb_a_month_per_kb * per_gb +
           (route_costs ? route_costs->get(region, cluster).value_or(0) : 0);
  }

  /// What one request a second adds to the price of the mean latency. 0 on an unusable pair.
  GWPLACE_LAZY [[nodiscard]] double latency_cost(std::size_t region, std::size_t cluster) const {
    return cost_per_ms > 0 ? cost_per_ms * latency->get(region, cluster).value_or(0) : 0;
  }

  /// All that one request a second adds to a plan's cost.
  GWPLACE_LAZY [[nodiscard]] double route_cost(std::size_t region, std::size_t cluster) const {
    return traffic_cost(region, cluster) + latency_cost(region, cluster);
  }

  GWPLACE_LAZY [[nodiscard]] bool has_response_sizes() const {
    bool sent = false;
    for (const Region<>& region : regions) {
      sent = sent || region.response_kb.value_or(0) > 0;
    }
    return sent;
  }

  GWPLACE_LAZY [[nodiscard]] bool has_egress() const {
    bool priced = false;
    for (const Cluster<>& cluster : clusters) {
      priced = priced || cluster.egress_per_gb.value_or(0) > 0;
    }
    return priced && has_response_sizes();
  }

  GWPLACE_LAZY [[nodiscard]] bool has_route_costs() const {
    return route_costs || cost_per_ms > 0 || has_transfer || has_egress();
  }

  GWPLACE_LAZY [[nodiscard]] bool has_current_fleet() const {
    bool found = false;
    for (const Cluster<>& cluster : clusters) {
      found = found || cluster.current_replicas.has_value();
    }
    return found;
  }

  GWPLACE_LAZY [[nodiscard]] bool runs_now(std::size_t cluster) const {
    return clusters[cluster].current_replicas.value_or(0) > 0;
  }

  /// The part of a region's weight on a cluster that is not there today.
  GWPLACE_LAZY [[nodiscard]] double moved(std::size_t region, std::size_t cluster,
                                          double weight) const {
    const double today = current_routes ? current_routes->get(region, cluster).value_or(1) : 1;
    return weight > today ? weight - today : 0;
  }

  /// `cluster 'east'`, or `cluster 'east' type 'large'`.
  GWPLACE_LAZY [[nodiscard]] std::string size_name(const Size& size) const {
    return named("cluster", clusters[size.cluster].id) +
           (size.type.empty() ? "" : named(" type", size.type));
  }

  GWPLACE_LAZY [[nodiscard]] std::optional<std::string>
  period_name(const Scenario& scenario) const {
    return periods.empty() ? std::nullopt : std::optional(periods[scenario.period]);
  }

  GWPLACE_LAZY [[nodiscard]] std::optional<std::string>
  failure_name(const Scenario& scenario) const {
    return scenario.is_failure() ? std::optional(domains[scenario.failure].name) : std::nullopt;
  }

  /// Ends a sentence: ` in period 'noon' after the loss of 'aws'`, or nothing.
  GWPLACE_LAZY [[nodiscard]] std::string when(const Scenario& scenario) const {
    return (periods.empty() ? "" : named(" in period", periods[scenario.period])) +
           (scenario.is_failure() ? named(" after the loss of", domains[scenario.failure].name)
                                  : "");
  }
};

} // namespace gwplace::detail
