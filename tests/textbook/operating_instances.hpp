// Seeded instances of 10 clusters, 8 regions and 4 periods, with any set of features.
//
// Sites lie on a strip that spans the day, so neighbours overlap and peak at different times.
// Nearly every seed has a plan. It needs no test framework, so a benchmark can include it.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <cstdlib>
#include <string>
#include <utility>
#include <vector>

#include "gwplace/testing/dice.hpp"
#include "gwplace/testing/random_instance.hpp"

namespace textbook {

using gwplace::testing::Features;

// bench/against also builds this on releases in which Dice is no template.
using Dice = decltype(gwplace::detail::Dice(0));

class OperatingWorld : Dice {
public:
  static constexpr int clusters = 10;
  static constexpr int regions = 8;
  static constexpr int periods = 4;

  /// The world is drawn first, so a seed has the same sites and demand under any features.
  OperatingWorld(std::uint64_t seed, const Features& features) : Dice(seed) {
    draw_clusters();
    draw_regions();
    draw_operating(features);
    draw_survival(features);
    draw_prices(features);
    draw_policies(features);
    set_limits();
    if (features.latency_target) {
      draw_target();
    }
  }

  [[nodiscard]] gwplace::Instance<> instance() const { return draft_.build(); }

private:
  using Names = std::vector<std::string>;

  struct Point {
    int x;
    int y;
  };

  static double distance_ms(Point a, Point b) { return std::abs(a.x - b.x) + std::abs(a.y - b.y); }

  void draw_clusters() {
    const Names providers{"aws", "gcp", "azure"};
    const Names countries{"US", "DE", "JP"};
    for (int j = 0; j < clusters; ++j) {
      sites_.push_back({12 * j + between(0, 11), between(0, 30)});
      draft_.clusters.push_back({"c" + std::to_string(j), 1.0 * between(50, 150),
                                 between(15'000, 30'000) / 100.0, pick({1000.0, 1200.0, 1200.0}),
                                 between(12, 24), providers[static_cast<std::size_t>(j % 3)],
                                 countries[static_cast<std::size_t>(j * 3 / clusters)]});
    }
  }

  void draw_regions() {
    for (int p = 0; p < periods; ++p) {
      draft_.periods.push_back({"p" + std::to_string(p), {}});
    }
    for (int i = 0; i < regions; ++i) {
      const Point place{15 * i + between(0, 14), between(0, 30)};
      const int peak = between(600, 4500);
      draft_.regions.push_back({"r" + std::to_string(i), 1.0 * peak, 0});
      auto& row = draft_.latency.emplace_back();
      for (const Point site : sites_) {
        row.emplace_back(distance_ms(place, site) + between(3, 8));
      }
      for (int p = 0; p < periods; ++p) {
        const int late = (p + periods - i * periods / regions) % periods;
        const int percent = late == 0 ? 100 : late == 2 ? between(15, 35) : between(45, 75);
        draft_.periods[static_cast<std::size_t>(p)].demand.push_back(
            {draft_.regions.back().id, std::floor(peak * percent / 100.0)});
      }
      choices_.push_back(static_cast<std::size_t>(between(3, 6)));
    }
  }

  void give_response_sizes() {
    for (auto& region : draft_.regions) {
      region.response_kb = region.response_kb ? *region.response_kb : between(5, 40) / 100.0;
    }
  }

  /// One in each country.
  void draw_backends() {
    const bool billed = chance(50);
    for (const int first : {0, 4, 7}) {
      const auto home = static_cast<std::size_t>(first) + static_cast<std::size_t>(between(0, 2));
      draft_.backends.push_back({"db" + std::to_string(home), draft_.clusters[home].provider,
                                 draft_.clusters[home].country});
      for (std::size_t j = 0; j < sites_.size(); ++j) {
        draft_.backend_latency.push_back({draft_.clusters[j].id, draft_.backends.back().id,
                                          1 + distance_ms(sites_[j], sites_[home])});
        if (billed) {
          draft_.backend_latency.back().transfer_per_gb = j == home ? 0 : between(1, 9) / 100.0;
        }
      }
    }
    if (billed) {
      give_response_sizes();
    }
  }

  void draw_operating(const Features& features) {
    auto& settings = draft_.settings;
    if (features.backends) {
      draw_backends();
    }
    settings.client_round_trips = features.client_round_trips ? pick({2, 3}) : 1;
    settings.latency_price = features.latency_price ? between(10, 120) : 0;
    settings.demand_scale = features.demand_scale ? pick({0.7, 1.25, 1.5}) : 1;
    settings.autoscale = features.autoscale;
    for (auto& cluster : draft_.clusters) {
      if (features.committed_replicas && chance(35)) {
        cluster.committed_replicas = between(1, 4);
      }
      if (features.reserved_cost && chance(80)) {
        cluster.reserved_cost = std::round(cluster.replica_cost * between(45, 80)) / 100;
      }
    }
  }

  void draw_survival(const Features& features) {
    auto& settings = draft_.settings;
    settings.single_source = features.single_source;
    settings.routing = features.steady ? gwplace::Routing::steady : gwplace::Routing::free;
    if (features.survival) {
      settings.survive = chance(70) ? gwplace::Survive::cluster : gwplace::Survive::provider;
    }
    for (std::size_t d = 0; features.failure_domains && d < 2; ++d) {
      const std::size_t j = 5 * d + static_cast<std::size_t>(between(0, 3));
      draft_.failure_domains.push_back(
          {"zone" + std::to_string(d), Names{draft_.clusters[j].id, draft_.clusters[j + 1].id}});
    }
    if (features.survival || features.failure_domains) {
      settings.failover_sla_scale = pick({1.0, 1.25, 1.5});
      settings.failover_headroom = pick({0.8, 0.95});
    }
  }

  void draw_prices(const Features& features) {
    if (features.route_costs) {
      draft_.route_costs = draft_.latency;
      for (auto& row : draft_.route_costs) {
        std::generate(row.begin(), row.end(), [&] { return between(0, 80) / 1000.0; });
      }
    }
    if (features.egress) {
      give_response_sizes();
    }
    for (auto& cluster : draft_.clusters) {
      if (features.egress) {
        cluster.egress_per_gb = between(5, 12) / 100.0;
      }
      if (features.replica_types && chance(25)) {
        draft_.replica_types.push_back({cluster.id, "large", std::round(cluster.replica_cost * 2.3),
                                        2.5 * cluster.replica_rps, between(1, 4)});
      }
      if (features.migration) {
        cluster.current_replicas = chance(45) ? between(1, 6) : 0;
      }
    }
    draft_.settings.change_cost = features.migration ? between(20, 200) : 0;
  }

  void draw_policies(const Features& features) {
    if (features.pins) {
      draft_.clusters[place_in(draft_.clusters)].pin = gwplace::Pin::open;
      draft_.clusters[place_in(draft_.clusters)].pin = gwplace::Pin::closed;
    }
    for (auto& cluster : draft_.clusters) {
      cluster.min_replicas = features.min_replicas ? between(0, 3) : 0;
    }
    if (features.residency) {
      draft_.regions[place_in(draft_.regions)].allowed = Names{"EU", pick({"US", "JP"})};
    }
    if (features.cluster_counts) {
      draft_.settings.min_clusters = between(3, 6);
      draft_.settings.max_clusters = draft_.settings.min_clusters + between(2, 3);
    }
    if (features.quotas) {
      draft_.quotas.push_back({pick({"aws", "gcp", "azure"}), between(6, 14)});
    }
    if (features.rules) {
      const std::vector<gwplace::Rule<>> rules{
          {"share", Names{pick({"aws", "gcp"})}, "replica_share", {}, between(30, 45) / 100.0},
          {"sites", Names{"EU"}, "clusters", 2},
          {"floor", Names{pick({"US", "JP"})}, "capacity", 1000.0 * between(3, 7)},
          {"spend", Names{"azure"}, "cost", {}, 100.0 * between(12, 30)}};
      const std::size_t first = place_in(rules);
      draft_.rules = {rules[first], rules[(first + 1) % rules.size()]};
    }
  }

  /// The routes that a region may take, nearest first.
  static std::vector<double> routes_ms(const gwplace::Instance<>& instance, std::size_t i) {
    const gwplace::detail::View& view = gwplace::detail::view_of(instance);
    std::vector<double> list;
    for (std::size_t j = 0; j < view.clusters.size(); ++j) {
      if (view.allowed(i, j) && view.clusters[j].pin != gwplace::Pin::closed) {
        list.push_back(view.latency_ms(i, j));
      }
    }
    std::sort(list.begin(), list.end());
    return list;
  }

  /// Each region reaches three to six clusters.
  void set_limits() {
    for (auto& region : draft_.regions) {
      region.sla_ms = 1000;
    }
    const gwplace::Instance<> open = instance();
    for (std::size_t i = 0; i < choices_.size(); ++i) {
      const std::vector<double> list = routes_ms(open, i);
      draft_.regions[i].sla_ms = list[std::min(choices_[i], list.size()) - 1];
    }
  }

  /// Every region can be fast, so a high share is in reach but leaves few choices.
  void draw_target() {
    const gwplace::Instance<> limited = instance();
    double ms = 0;
    for (std::size_t i = 0; i < choices_.size(); ++i) {
      ms = std::max(ms, routes_ms(limited, i).front());
    }
    draft_.settings.target_ms = ms;
    draft_.settings.target_share = pick({0.8, 0.9, 0.95, 0.95, 0.99});
  }

  gwplace::detail::EditableInstance<gwplace::Instance<>> draft_;
  std::vector<Point> sites_;
  std::vector<std::size_t> choices_; ///< By region.
};

/// It has periods, whatever `features.periods` says.
inline gwplace::Instance<> operating_instance(std::uint64_t seed, const Features& features) {
  return OperatingWorld(seed, features).instance();
}

/// Each operating feature alone, by name. Reservations matter most under autoscale.
inline std::vector<std::pair<std::string, Features>> operating_features() {
  return {{"backends", {.backends = true}},
          {"client_round_trips", {.client_round_trips = true}},
          {"latency_target", {.latency_target = true}},
          {"latency_price", {.latency_price = true}},
          {"autoscale", {.autoscale = true}},
          {"committed_replicas", {.committed_replicas = true}},
          {"reserved_cost", {.reserved_cost = true}},
          {"autoscale, reserved_cost", {.autoscale = true, .reserved_cost = true}},
          {"demand_scale", {.demand_scale = true}}};
}

/// Each operating feature, survival, rules and steady routing with a chance of 40%; the rest of
/// 15%.
inline Features operating_mix(std::uint64_t seed) {
  Dice dice(~seed);
  Features f;
  for (bool* flag : {&f.backends, &f.client_round_trips, &f.latency_target, &f.latency_price,
                     &f.autoscale, &f.committed_replicas, &f.reserved_cost, &f.demand_scale,
                     &f.survival, &f.rules, &f.steady}) {
    *flag = dice.chance(40);
  }
  for (bool* flag :
       {&f.failure_domains, &f.route_costs, &f.egress, &f.single_source, &f.pins, &f.min_replicas,
        &f.residency, &f.cluster_counts, &f.quotas, &f.replica_types, &f.migration}) {
    *flag = dice.chance(15);
  }
  return f;
}

inline gwplace::Instance<> operating_combination(std::uint64_t seed) {
  return operating_instance(seed, operating_mix(seed));
}

} // namespace textbook
