// A placement problem: validated once, immutable, and cheap to copy.
#pragma once

#include "gwplace/detail/util/hide_macros.inc"

#include <concepts>
#include <cstddef>
#include <memory>
#include <optional>
#include <string>
#include <type_traits>
#include <utility>
#include <vector>

#include "gwplace/model/join.hpp"
#include "gwplace/model/pair_sources.hpp"
#include "gwplace/model/pair_table.hpp"
#include "gwplace/model/records.hpp"

namespace gwplace {

template <std::floating_point Real = double, class Id = std::string> class Instance;

namespace detail {
template <class Real, class Id> const View& view_of(const Instance<Real, Id>& instance);
template <class Real, class Id>
const Records<Real, Id>& records_of(const Instance<Real, Id>& instance);
template <class Real, class Id>
Instance<Real, Id> instance_of(Records<Real, Id> records, std::size_t trial_pin = none);
} // namespace detail

/// A placement problem: validated once, immutable, and cheap to copy. Copies share their data, and
/// any number of threads may read one. Each `with_...` member returns a changed copy.
///
/// Constructors and `with_...` members throw `InputError`, naming the item and the value, for NaN,
/// infinity and anything outside the ranges in model/records.hpp. Inside them nothing needs to be
/// scaled.
///
/// `Id` is text, an integer, an enum, or a comparable type with a `to_string(id)` that tells its
/// values apart. All arithmetic is in `double`. A `float` is read by its decimal digits, so `0.7F`
/// means 0.7.
template <std::floating_point Real, class Id> class Instance {
public:
  using real_type = Real;                 ///< Of prices, rates and latencies.
  using id_type = Id;                     ///< Of clusters and regions alike.
  using cluster_type = Cluster<Real, Id>; ///< An element of `clusters()`.
  using region_type = Region<Real, Id>;   ///< An element of `regions()`.

  /// Latency as a list of pairs. A pair that is not listed is unusable.
  Instance(std::vector<cluster_type> clusters, std::vector<region_type> regions,
           const std::vector<Latency<Real, Id>>& latency, Settings<Real> settings = {})
      : Instance(start(std::move(clusters), std::move(regions), latency, settings)) {}

  /// Latency as a `PairTable`, as rows `[region][cluster]`, or as a callable of a region and a
  /// cluster (their records, or their ids). A value is a number, or an optional that is empty for
  /// an unusable pair.
  template <class Source>
  Instance(std::vector<cluster_type> clusters, std::vector<region_type> regions, Source latency,
           Settings<Real> settings = {})
      : Instance(start(std::move(clusters), std::move(regions), std::move(latency), settings)) {}

  /// Shares the data. There is no move, which would leave an instance without state.
  Instance(const Instance&) = default;
  /// Shares the data too.
  Instance& operator=(const Instance&) = default;
  /// The data lasts until its last copy goes.
  ~Instance() = default;

  /// In the order given, which is that of the columns of `latency()`.
  [[nodiscard]] const std::vector<cluster_type>& clusters() const { return records().clusters; }
  /// In the order given, which is that of the rows of `latency()`.
  [[nodiscard]] const std::vector<region_type>& regions() const { return records().regions; }
  /// `with_setting` changes one of them.
  [[nodiscard]] const Settings<Real>& settings() const { return records().settings; }
  /// One round trip in ms for each pair, without the leg to a backend.
  [[nodiscard]] const PairTable& latency() const { return *records().latency; }
  /// Null without a table of route costs.
  [[nodiscard]] const PairTable* route_costs() const { return records().route_costs.get(); }
  /// The sizes beyond each cluster's own.
  [[nodiscard]] const std::vector<ReplicaType<Real, Id>>& replica_types() const {
    return records().replica_types;
  }
  /// Empty if the demand is each region's `rps`.
  [[nodiscard]] const std::vector<Period<Real, Id>>& periods() const { return records().periods; }
  /// The host's own domains, without those that `Settings::survive` adds.
  [[nodiscard]] const std::vector<FailureDomain<Id>>& failure_domains() const {
    return records().failure_domains;
  }
  /// At most one for each provider.
  [[nodiscard]] const std::vector<Quota>& quotas() const { return records().quotas; }
  /// The host's own, without those that quotas and settings amount to.
  [[nodiscard]] const std::vector<Rule<Real, Id>>& rules() const { return records().rules; }
  /// Empty if routes end at the cluster.
  [[nodiscard]] const std::vector<BackendSite<Real>>& backends() const {
    return records().backends;
  }
  /// The legs from clusters to `backends()`.
  [[nodiscard]] const std::vector<BackendLatency<Real, Id>>& backend_latency() const {
    return records().backend_latency;
  }
  /// Today's weights, from which `Settings::max_moved` counts.
  [[nodiscard]] const std::vector<CurrentRoute<Real, Id>>& current_routes() const {
    return records().current_routes;
  }

  /// The position in `clusters()`, if the id is known.
  [[nodiscard]] std::optional<std::size_t> find_cluster(const Id& id) const {
    return found(state_->clusters.find(id));
  }
  /// The position in `regions()`, if the id is known.
  [[nodiscard]] std::optional<std::size_t> find_region(const Id& id) const {
    return found(state_->regions.find(id));
  }

  /// As `find_cluster`, but throws `InputError` for an unknown id.
  [[nodiscard]] std::size_t cluster_index(const Id& id) const {
    return known(find_cluster(id), "cluster", id);
  }
  /// As `find_region`, but throws `InputError` for an unknown id.
  [[nodiscard]] std::size_t region_index(const Id& id) const {
    return known(find_region(id), "region", id);
  }
  /// Throws `InputError` for an unknown id.
  [[nodiscard]] const cluster_type& cluster(const Id& id) const {
    return clusters()[cluster_index(id)];
  }
  /// Throws `InputError` for an unknown id.
  [[nodiscard]] const region_type& region(const Id& id) const {
    return regions()[region_index(id)];
  }
  /// One round trip, as it was given. Empty for an unusable pair.
  [[nodiscard]] std::optional<Real> latency_ms(const Id& region, const Id& cluster) const {
    const auto ms = latency().get(region_index(region), cluster_index(cluster));
    return ms ? std::optional(static_cast<Real>(*ms)) : std::nullopt;
  }
  /// What limits are held against: `client_round_trips` round trips, plus the leg to the backend.
  /// Empty for an unusable pair, and if the cluster reaches no backend that the region allows.
  [[nodiscard]] std::optional<Real> route_ms(const Id& region, const Id& cluster) const {
    const auto ms = state_->view.latency->get(region_index(region), cluster_index(cluster));
    return ms ? std::optional(static_cast<Real>(*ms)) : std::nullopt;
  }
  /// The cluster's nearest backend among those that the region allows.
  [[nodiscard]] std::optional<std::string> backend(const Id& region, const Id& cluster) const {
    const detail::Leg* const leg = state_->view.leg(region_index(region), cluster_index(cluster));
    return leg != nullptr ? std::optional(backends()[leg->backend].id) : std::nullopt;
  }
  /// The region's `sla_ms` times `sla_scale`.
  [[nodiscard]] Real limit_ms(const Id& region) const {
    return static_cast<Real>(state_->view.limit_ms[region_index(region)]);
  }
  /// Whether the pair is within the region's limit, and allowed, in normal operation.
  [[nodiscard]] bool eligible(const Id& region, const Id& cluster) const {
    return state_->view.eligible(region_index(region), cluster_index(cluster));
  }

  /// Changes one setting and keeps the others: `with_setting(&Settings<>::max_clusters, 5)`.
  template <class Value>
  [[nodiscard]] Instance with_setting(Value Settings<Real>::*setting,
                                      std::type_identity_t<Value> value) const {
    return changed([&](Records& r) { r.settings.*setting = value; });
  }

  /// Replaces every setting, so those that `settings` does not name go back to their defaults.
  [[nodiscard]] Instance with_settings(const Settings<Real>& settings) const {
    return changed([&](Records& r) { r.settings = settings; });
  }
  /// Replaces `Settings::headroom`, the usable share of a replica.
  [[nodiscard]] Instance with_headroom(Real headroom) const {
    return changed([&](Records& r) { r.settings.headroom = headroom; });
  }
  /// Replaces `sla_scale`, so the limits are `scale` times each `sla_ms`.
  [[nodiscard]] Instance with_sla_scale(Real scale) const {
    return changed([&](Records& r) { r.settings.sla_scale = scale; });
  }
  /// Replaces `Settings::survive`. The failure domains stay.
  [[nodiscard]] Instance with_survival(Survive survive) const {
    return changed([&](Records& r) { r.settings.survive = survive; });
  }
  /// Replaces `Settings::routing`, and keeps the other settings.
  [[nodiscard]] Instance with_routing(Routing routing) const {
    return changed([&](Records& r) { r.settings.routing = routing; });
  }
  /// Replaces `Settings::client_round_trips`: 3 for a new TLS connection, say.
  [[nodiscard]] Instance with_client_round_trips(Real round_trips) const {
    return changed([&](Records& r) { r.settings.client_round_trips = round_trips; });
  }
  /// At least `share` of all requests take routes of at most `ms`.
  [[nodiscard]] Instance with_target(Real ms, Real share) const {
    return changed([&](Records& r) {
      r.settings.target_ms = ms;
      r.settings.target_share = share;
    });
  }
  /// Replaces `Settings::latency_price`, the monthly worth of 1 ms.
  [[nodiscard]] Instance with_latency_price(Real price) const {
    return changed([&](Records& r) { r.settings.latency_price = price; });
  }
  /// Lets each period have its own replica counts.
  [[nodiscard]] Instance with_autoscale(bool autoscale = true) const {
    return changed([&](Records& r) { r.settings.autoscale = autoscale; });
  }
  /// Replaces `demand_scale`, so demand is `scale` times what regions and periods state.
  [[nodiscard]] Instance with_demand_scale(Real scale) const {
    return changed([&](Records& r) { r.settings.demand_scale = scale; });
  }
  /// Replaces all backends and their legs.
  [[nodiscard]] Instance with_backends(std::vector<BackendSite<Real>> backends,
                                       std::vector<BackendLatency<Real, Id>> latency) const {
    return changed([&](Records& r) {
      r.backends = std::move(backends);
      r.backend_latency = std::move(latency);
    });
  }
  /// Replaces today's weights. Those of a region add up to 1; a region may have none.
  [[nodiscard]] Instance with_current_routes(std::vector<CurrentRoute<Real, Id>> routes) const {
    return changed([&](Records& r) { r.current_routes = std::move(routes); });
  }
  /// Replaces the cluster that has the same id.
  [[nodiscard]] Instance with_cluster(const cluster_type& cluster) const {
    return changed([&](Records& r) { r.clusters[cluster_index(cluster.id)] = cluster; });
  }
  /// Replaces the region that has the same id.
  [[nodiscard]] Instance with_region(const region_type& region) const {
    return changed([&](Records& r) { r.regions[region_index(region.id)] = region; });
  }
  /// Replaces the clusters that have the same ids; the others stay.
  [[nodiscard]] Instance with_clusters(const std::vector<cluster_type>& clusters) const {
    return changed([&](Records& r) {
      for (const cluster_type& cluster : clusters) {
        r.clusters[cluster_index(cluster.id)] = cluster;
      }
    });
  }
  /// Replaces the regions that have the same ids; the others stay.
  [[nodiscard]] Instance with_regions(const std::vector<region_type>& regions) const {
    return changed([&](Records& r) {
      for (const region_type& region : regions) {
        r.regions[region_index(region.id)] = region;
      }
    });
  }
  /// Forces one cluster open or closed, or frees it with `Pin::none`.
  [[nodiscard]] Instance with_pin(const Id& cluster, Pin pin) const {
    return changed([&](Records& r) { r.clusters[cluster_index(cluster)].pin = pin; });
  }
  /// Takes any source that a constructor takes.
  template <class Source = std::vector<Latency<Real, Id>>>
  [[nodiscard]] Instance with_latency(Source latency) const {
    return changed([&](Records& r) { r.latency = table(r, std::move(latency), "latency"); });
  }
  /// A list of `RouteCost`, a table, rows or a callable. Every eligible pair needs a cost.
  template <class Source = std::vector<RouteCost<Real, Id>>>
  [[nodiscard]] Instance with_route_costs(Source costs) const {
    return changed([&](Records& r) { r.route_costs = table(r, std::move(costs), "route cost"); });
  }
  /// Drops the table of route costs. Egress is still charged.
  [[nodiscard]] Instance without_route_costs() const {
    return changed([](Records& r) { r.route_costs.reset(); });
  }
  /// Replaces all sizes beyond the clusters' own.
  [[nodiscard]] Instance with_replica_types(std::vector<ReplicaType<Real, Id>> types) const {
    return changed([&](Records& r) { r.replica_types = std::move(types); });
  }
  /// Replaces all periods. With none, the demand is each region's `rps`.
  [[nodiscard]] Instance with_periods(std::vector<Period<Real, Id>> periods) const {
    return changed([&](Records& r) { r.periods = std::move(periods); });
  }
  /// Replaces the host's own domains. Those of `Settings::survive` stay.
  [[nodiscard]] Instance with_failure_domains(std::vector<FailureDomain<Id>> domains) const {
    return changed([&](Records& r) { r.failure_domains = std::move(domains); });
  }
  /// Replaces all quotas.
  [[nodiscard]] Instance with_quotas(const std::vector<Quota>& quotas) const {
    return changed([&](Records& r) { r.quotas = quotas; });
  }
  /// Replaces all rules.
  [[nodiscard]] Instance with_rules(std::vector<Rule<Real, Id>> rules) const {
    return changed([&](Records& r) { r.rules = std::move(rules); });
  }
  /// Adds a rule, or replaces the one that has the same name.
  [[nodiscard]] Instance with_rule(const Rule<Real, Id>& rule) const {
    return changed([&](Records& r) {
      std::size_t at = 0;
      while (at < r.rules.size() && r.rules[at].name != rule.name) {
        ++at;
      }
      (at < r.rules.size() ? r.rules[at] : r.rules.emplace_back()) = rule;
    });
  }

private:
  using Records = detail::Records<Real, Id>;

  struct State {
    State(Records given, std::size_t trial_pin)
        : records(std::move(given)), clusters(records.clusters), regions(records.regions),
          view(detail::join(detail::to_plain(records), clusters, regions)) {
      view.trial_pin = trial_pin;
    }

    Records records;
    detail::Index<> clusters;
    detail::Index<> regions;
    detail::View view;
  };

  explicit Instance(Records records, std::size_t trial_pin = detail::none)
      : state_(std::make_shared<State>(std::move(records), trial_pin)) {}

  [[nodiscard]] const Records& records() const { return state_->records; }

  template <class Change> [[nodiscard]] Instance changed(Change change) const {
    Records copy = records();
    change(copy);
    return Instance(std::move(copy));
  }

  template <class Source>
  static Records start(std::vector<cluster_type> clusters, std::vector<region_type> regions,
                       Source&& latency, const Settings<Real>& settings) {
    Records given;
    given.clusters = std::move(clusters);
    given.regions = std::move(regions);
    given.settings = settings;
    given.latency = table(given, std::forward<Source>(latency), "latency");
    return given;
  }

  template <class Source>
  static std::shared_ptr<const PairTable> table(const Records& given, Source&& source,
                                                const char* what) {
    return std::make_shared<PairTable>(detail::to_table(given, std::forward<Source>(source), what));
  }

  static std::optional<std::size_t> found(std::size_t at) {
    return at == detail::none ? std::nullopt : std::optional(at);
  }

  static std::size_t known(std::optional<std::size_t> at, const char* kind, const Id& id) {
    if (!at) {
      const std::string item = detail::named(kind, detail::label(id));
      throw InputError(
          std::vector<InputProblem>{{item + " is unknown", item, kind, detail::label(id)}});
    }
    return *at;
  }

  friend const detail::View& detail::view_of<>(const Instance& instance);
  friend const Records& detail::records_of<>(const Instance& instance);
  friend Instance detail::instance_of<>(Records records, std::size_t trial_pin);

  std::shared_ptr<const State> state_;
};

namespace detail {
template <class Real, class Id> const View& view_of(const Instance<Real, Id>& instance) {
  return instance.state_->view;
}

template <class Real, class Id>
const Records<Real, Id>& records_of(const Instance<Real, Id>& instance) {
  return instance.records();
}

/// `records.latency` must be set.
template <class Real, class Id>
Instance<Real, Id> instance_of(Records<Real, Id> records, std::size_t trial_pin) {
  return Instance<Real, Id>(std::move(records), trial_pin);
}
} // namespace detail

} // namespace gwplace

#include "gwplace/detail/util/restore_macros.inc"
