#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <string>
#include <vector>

#include "gwplace/testing/dice.hpp"
#include "gwplace/testing/oracle.hpp"
#include "gwplace/testing/random_instance.hpp"
#include "gwplace/testing/random_operating.hpp"
#include "gwplace/testing/random_rules.hpp"

namespace gwplace::detail {

GWPLACE_LAZY class TinyGenerator : OperatingDrawer<> {
  using Step = void (TinyGenerator::*)();

public:
  TinyGenerator(std::uint64_t seed, const testing::RandomOptions& options, const HostStyle& host)
      : OperatingDrawer<>(seed, host.narrowed, options.price_scale), options_(options), host_(host),
        zone_dice_(~seed) {}

  PlainRecords run() {
    // A feature's strain says how often it leaves no plan. The instance gets room to match.
    using F = testing::Features;
    add(&F::survival, &TinyGenerator::draw_survival, 3);
    add(&F::failure_domains, &TinyGenerator::draw_domains, 3);
    add(&F::periods, &TinyGenerator::draw_periods, 0);
    add(&F::route_costs, &TinyGenerator::draw_route_costs, 0);
    add(&F::egress, &TinyGenerator::draw_egress, 0);
    add(&F::single_source, &TinyGenerator::forbid_splitting, 1);
    add(&F::pins, &TinyGenerator::draw_pins, 1);
    add(&F::replica_types, &TinyGenerator::draw_types, 0);
    add(&F::min_replicas, &TinyGenerator::draw_min_replicas, 0);
    add(&F::residency, &TinyGenerator::draw_residency, 1);
    add(&F::cluster_counts, &TinyGenerator::draw_cluster_counts, 1);
    add(&F::quotas, &TinyGenerator::draw_quotas, 1);
    add(&F::migration, &TinyGenerator::draw_migration, 1);
    add(&F::steady, &TinyGenerator::keep_steady, 0);
    const bool ruled = has(&F::rules, 1);
    choose_operating_features();
    draw_clusters();
    draw_regions();
    for (const Step step : steps_) {
      (this->*step)();
    }
    if (draft_.settings.routing == Routing::free && has(&F::nearest, 0)) {
      go_to_nearest();
    }
    // With dice of their own, so that an instance without zones is what it was before they came.
    if (options_.features.zones && zone_dice_.between(0, 999) < 1000 * options_.feature_chance) {
      draw_zones();
    }
    PlainRecords records = draft_.records();
    if (ruled) {
      RuleDrawer<>(records, *this, options_.price_scale, options_.traffic_scale).run();
    }
    return records;
  }

  /// Whether the instance that was drawn has so many constraints that it is likely to have no plan.
  [[nodiscard]] bool is_crowded() const { return strain_ >= 7; }

private:
  int cluster_count() const { return static_cast<int>(draft_.clusters.size()); }
  Cluster<>& any_cluster() { return draft_.clusters[place_in(draft_.clusters)]; }
  /// The larger of two draws, since the smallest instances are the dullest.
  int size_up_to(int most) { return std::max({between(1, most), between(1, most)}); }

  /// Whether this instance has the feature.
  bool has(bool testing::Features::*feature, int strain) {
    const bool drawn =
        options_.features.*feature && between(0, 999) < 1000 * options_.feature_chance;
    strain_ += drawn ? strain : 0;
    return drawn;
  }

  void add(bool testing::Features::*feature, Step step, int strain) {
    if (has(feature, strain)) {
      steps_.push_back(step);
    }
  }

  /// The target comes after all that changes latency or demand.
  void choose_operating_features() {
    using F = testing::Features;
    add(&F::client_round_trips, &TinyGenerator::draw_round_trips, 1);
    add(&F::backends, &TinyGenerator::draw_backends, 1);
    add(&F::demand_scale, &TinyGenerator::draw_demand_scale, 0);
    add(&F::latency_target, &TinyGenerator::draw_target, 1);
    add(&F::latency_price, &TinyGenerator::draw_latency_price, 0);
    add(&F::committed_replicas, &TinyGenerator::draw_committed, 0);
    add(&F::reserved_cost, &TinyGenerator::draw_reserved, 0);
    draft_.settings.autoscale = has(&F::autoscale, 0);
    const Step periods = &TinyGenerator::draw_periods;
    if (draft_.settings.autoscale && options_.features.periods && !contains(steps_, periods)) {
      steps_.insert(steps_.begin(), periods);
    }
  }

  static double percent(int value) { return value / 100.0; }
  [[nodiscard]] double traffic(int rps) const { return rps * options_.traffic_scale; }

  /// Few distinct prices make ties; many make a unique optimum.
  double draw_price(int typical) {
    if (chance(zero_prices_)) {
      return 0;
    }
    switch (price_style_) {
    case 0: return money(100 * typical);
    case 1: return money(50 * typical * between(1, 4));
    case 2: return money(100 * typical + between(0, 3));
    default: return money(between(10 * typical, 300 * typical));
    }
  }

  int draw_capacity() { return grain_ * (unequal_ ? pick({3, 5, 7, 10, 12, 12, 20, 24}) : 12); }

  int draw_cap() {
    return chance(4)                  ? 0
           : chance(tight_ ? 70 : 15) ? between(1, options_.max_replicas)
                                      : options_.max_replicas;
  }

  double draw_demand() {
    if (chance(8)) {
      return 0;
    }
    const int replica = draw_capacity() / 100 * headroom_;
    const int most = std::max(1, options_.max_replicas / (strain_ > 3 ? 4 : 2));
    if (!chance(options_.near_ties ? 90 : exact_demands_)) {
      return traffic(between(1, replica * most));
    }
    // Halves, so that two regions together also fill a replica exactly.
    const int exact = replica / 2 * between(1, 2 * most);
    return traffic(exact + (options_.near_ties ? between(-1, 1) : 0));
  }

  void draw_clusters() {
    grain_ = options_.near_ties ? 200'000 : 100;
    traffic_unit_ = options_.traffic_scale * grain_ / 100;
    headroom_ = pick({80, 80, 100, 70, 50, 90});
    unequal_ = chance(55);
    tight_ = chance(35);
    price_style_ = between(0, 6);
    zero_prices_ = pick({0, 0, 0, 10, 40});
    exact_demands_ = pick({0, 40, 100});
    draft_.settings.headroom = percent(headroom_);
    const int least = std::min(1 + strain_ / 2, options_.max_clusters);
    const int count = std::max(least, size_up_to(options_.max_clusters));
    for (int j = 0; j < count; ++j) {
      draft_.clusters.push_back({host_.id("c", j), draw_price(80), draw_price(120),
                                 traffic(draw_capacity()), draw_cap(),
                                 pick({"aws", "gcp", "azure"}), pick({"US", "DE", "JP"})});
    }
  }

  /// Latencies and limits share a grid, so that many pairs sit exactly on their limit.
  void draw_regions() {
    const int reach = between(4, 9) + std::min(strain_ / 2, 3);
    for (int i = 0, count = size_up_to(options_.max_regions); i < count; ++i) {
      const int limit_ms = 10 * between(reach, reach + 2);
      draft_.regions.push_back({host_.id("r", i), draw_demand(), static_cast<double>(limit_ms)});
      auto& row = draft_.latency.emplace_back(draft_.clusters.size());
      for (auto& ms : row) {
        if (!chance(6)) {
          ms = 10 * between(1, 10);
        }
      }
      if (chance(90)) {
        const std::size_t near = place_in(row);
        row[near] = 10 * between(0, reach);
      }
    }
    if (chance(10)) {
      draft_.settings.sla_scale = percent(pick({75, 150}));
    }
  }

  void draw_failover() {
    draft_.settings.failover_sla_scale = percent(pick({100, 100, 150, 200, 300, 90}));
    if (chance(40)) {
      draft_.settings.failover_headroom = percent(pick({100, 100, 90, 60}));
    }
  }

  void draw_survival() {
    draft_.settings.survive = pick({Survive::cluster, Survive::cluster, Survive::provider});
    draw_failover();
  }

  void draw_domains() {
    for (int d = 0, count = between(1, 3); d < count; ++d) {
      FailureDomain<> domain{"zone" + std::to_string(d), {any_cluster().id}};
      if (const std::string second = any_cluster().id; chance(50) && second != domain.clusters[0]) {
        domain.clusters.push_back(second);
      }
      draft_.failure_domains.push_back(domain);
    }
    draw_failover();
  }

  void draw_periods() {
    const int count = std::max(pick({1, 2, 2, 3, 3}), draft_.settings.autoscale ? 2 : 1);
    for (int p = 0; p < count; ++p) {
      draft_.periods.push_back({"p" + std::to_string(p), {}});
      for (const auto& region : draft_.regions) {
        draft_.periods.back().demand.push_back({region.id, draw_demand()});
      }
    }
  }

  void draw_route_costs() {
    const int most = pick({2, 20, 60});
    draft_.route_costs = draft_.latency;
    for (auto& row : draft_.route_costs) {
      for (auto& cost : row) {
        cost = between(0, most) / 100.0 * options_.price_scale / traffic_unit_;
      }
    }
  }

  void draw_egress() {
    for (auto& cluster : draft_.clusters) {
      cluster.egress_per_gb = host_.narrowed(money(between(0, 12))) / traffic_unit_;
    }
    for (auto& region : draft_.regions) {
      region.response_kb = percent(pick({0, 10, 50, 100, 200}));
    }
  }

  void forbid_splitting() { draft_.settings.single_source = true; }

  /// Fixed weights cost more only where neighbours overlap in part, and peak at different times.
  void keep_steady() {
    draft_.settings.routing = Routing::steady;
    if (chance(25)) {
      return;
    }
    const std::size_t m = draft_.clusters.size();
    const int spare = draft_.settings.survive != Survive::none ? 1 : 0;
    for (std::size_t i = 0; i < draft_.regions.size(); ++i) {
      const bool local = i % 2 == 0;
      const int reach = spare + (local ? between(1, 2) : between(2, 4));
      for (std::size_t step = 0; step < m; ++step) {
        auto& ms = draft_.latency[i][(i + step) % m];
        const bool near = step < static_cast<std::size_t>(reach);
        ms = near ? std::optional<double>(10 * between(1, 3)) : std::nullopt;
      }
      for (std::size_t p = 0; local && p < draft_.periods.size(); ++p) {
        draft_.periods[p].demand[i].rps *= p == i / 2 % draft_.periods.size() ? 2 : 0;
      }
    }
  }

  /// Latencies lie on a grid of 10 ms, so ties are common, and so are pairs exactly on the margin.
  void go_to_nearest() {
    draft_.settings.routing = Routing::nearest;
    draft_.settings.nearest_margin_ms = pick({0, 0, 0, 5, 10, 20});
    draft_.replica_types.clear();
    for (auto& cluster : draft_.clusters) {
      cluster.min_replicas = std::min(cluster.min_replicas, cluster.max_replicas);
    }
    std::vector<std::string> taken;
    erase_where(draft_.failure_domains, [&](const FailureDomain<>& domain) {
      const bool overlaps =
          any_of(domain.clusters, [&](const auto& id) { return contains(taken, id); });
      append(taken, domain.clusters);
      return overlaps || draft_.settings.survive != Survive::none;
    });
    // Whole regions need more room than split ones.
    for (auto& cluster : draft_.clusters) {
      cluster.replica_rps *= pick({1, 2, 2});
    }
  }

  void draw_pins() {
    for (int left = between(1, 2); left > 0; --left) {
      const Pin pin = pick({Pin::open, Pin::closed});
      any_cluster().pin = pin;
    }
  }

  void draw_types() {
    for (int t = 0, count = between(1, 3); t < count; ++t) {
      draft_.replica_types.push_back({any_cluster().id, "t" + std::to_string(t), draw_price(120),
                                      traffic(grain_ * pick({3, 6, 12, 17, 24, 30})),
                                      between(0, std::min(3, options_.max_replicas))});
    }
  }

  void draw_min_replicas() {
    for (auto& cluster : draft_.clusters) {
      int room = cluster.max_replicas;
      for (const auto& type : draft_.replica_types) {
        room += type.cluster == cluster.id ? type.max_replicas : 0;
      }
      cluster.min_replicas = chance(60) ? between(0, room) : 0;
    }
  }

  void draw_residency() {
    for (auto& region : draft_.regions) {
      if (chance(strain_ > 3 ? 20 : 50)) {
        region.allowed = {*any_cluster().country};
        if (chance(60)) {
          region.allowed->push_back(*any_cluster().provider);
        }
      }
    }
  }

  void draw_cluster_counts() {
    auto& settings = draft_.settings;
    const int which = between(0, 2);
    if (which != 0) {
      settings.min_clusters = between(1, cluster_count() + (chance(10) ? 1 : 0));
    }
    if (which != 1) {
      settings.max_clusters = std::max(
          settings.min_clusters,
          between(chance(5) ? 0 : std::min(1 + strain_ / 4, cluster_count()), cluster_count()));
    }
  }

  void draw_quotas() {
    for (int left = between(1, 2); left > 0; --left) {
      Quota quota{*any_cluster().provider};
      const int which = between(0, 2);
      if (which != 0) {
        quota.max_replicas = between(0, (2 + strain_ / 4) * options_.max_replicas);
      }
      if (which != 1) {
        quota.max_clusters = pick({0, 1, 1, 1, 2}) + strain_ / 8;
      }
      if (draft_.quotas.empty() || draft_.quotas[0].provider != quota.provider) {
        draft_.quotas.push_back(quota);
      }
    }
  }

  void draw_migration() {
    for (auto& cluster : draft_.clusters) {
      cluster.current_replicas = chance(50) ? between(1, options_.max_replicas) : 0;
    }
    draft_.settings.change_cost = chance(25) ? 0 : draw_price(60);
    if (chance(50)) {
      draft_.settings.max_changes = between(0, 3) + strain_ / 8;
    }
  }

  testing::RandomOptions options_;
  const HostStyle& host_;
  Dice<> zone_dice_;
  List<Step> steps_;
  // The character of this instance. Chances are in percent.
  int strain_ = 0;
  int grain_ = 0;
  int headroom_ = 0;
  int price_style_ = 0;
  int zero_prices_ = 0;
  int exact_demands_ = 0;
  bool unequal_ = false;
  bool tight_ = false;
};

/// The oracle decides, so that no placer's mistake can keep an instance out of the tests.
GWPLACE_LAZY bool has_no_fixed_size_plan(PlainRecords records) {
  constexpr std::size_t most_clusters = 6; // For more, the oracle takes too long.
  records.settings.autoscale = false;
  try {
    return records.clusters.size() <= most_clusters &&
           !enumerate_fleets(view_of(instance_of(std::move(records))), {}).best;
  } catch (const UnsupportedError&) {
    return false;
  }
}

GWPLACE_INLINE PlainRecords random_records(std::uint64_t seed,
                                           const testing::RandomOptions& options,
                                           const HostStyle& host) {
  constexpr Range size{1, 500, false, "from 1 to 500"};
  Faults<> faults;
  faults.require("options", "", "max_clusters", options.max_clusters, size);
  faults.require("options", "", "max_regions", options.max_regions, size);
  faults.require("options", "", "max_replicas", options.max_replicas, size);
  faults.require("options", "", "feature_chance", options.feature_chance,
                 {0, 1, false, "from 0 to 1"});
  faults.require("options", "", "price_scale", options.price_scale, scale_range);
  faults.require("options", "", "traffic_scale", options.traffic_scale, scale_range);
  faults.throw_if_any();
  constexpr std::uint64_t far_apart = 0xd1342543de82ef95U;
  const std::uint64_t draws = options.features.mostly_feasible && seed % 8 != 7 ? 20 : 1;
  for (std::uint64_t draw = 0;; ++draw) {
    TinyGenerator<> generator(seed ^ draw * far_apart, options, host);
    PlainRecords records = generator.run();
    if (draw + 1 == draws || !generator.is_crowded() || !has_no_fixed_size_plan(records)) {
      return records;
    }
  }
}

} // namespace gwplace::detail
