// Seeded instances of 8 to 30 clusters: too large to enumerate, and small enough for a stock
// solver.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <initializer_list>
#include <memory>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "gwplace/detail/util/random.hpp"
#include "gwplace/model/instance.hpp"

namespace midsize {

using namespace gwplace;

/// Every instance of a group has its feature. All but `plain` ones may have further features.
enum class Group {
  plain,
  survival,
  periods,
  traffic,
  types,
  floors,
  rules,
  commitments,
  backends,
  target,
  single_source
};

inline constexpr std::array<std::string_view, 11> group_names{
    "plain", "survival",    "periods",  "traffic", "types",        "floors",
    "rules", "commitments", "backends", "target",  "single_source"};

inline std::string name_of(Group group) {
  return std::string(group_names[static_cast<std::size_t>(group)]);
}

struct Case {
  Instance<> instance;
  std::vector<std::string> traits; ///< Its features, and what is awkward about its numbers.
};

/// Each draw is a statement of its own or an item in braces, so every compiler keeps their order.
class CaseDraw {
public:
  CaseDraw(Group group, std::uint64_t seed)
      : group_(group), random_(seed * 64 + static_cast<std::uint64_t>(group)) {}

  Case draw() && {
    scale_ = trait("many_replicas", 0.15) ? one_of({30, 1000}) : 1;
    draw_clusters();
    draw_regions();
    const std::array<std::pair<Group, void (CaseDraw::*)()>, 8> features{
        {{Group::survival, &CaseDraw::add_survival},
         {Group::periods, &CaseDraw::add_periods},
         {Group::traffic, &CaseDraw::add_traffic},
         {Group::types, &CaseDraw::add_types},
         {Group::floors, &CaseDraw::add_floors},
         {Group::rules, &CaseDraw::add_rules},
         {Group::commitments, &CaseDraw::add_commitments},
         {Group::backends, &CaseDraw::add_backends}}};
    for (const auto& [feature, add] : features) {
      if (trait(name_of(feature), feature == group_ ? 1 : group_ == Group::plain ? 0 : 0.12)) {
        (this->*add)();
      }
    }
    if (trait("forbidding_prices", 0.12)) {
      forbid();
    }
    records_.settings.single_source = group_ == Group::single_source;
    draw_limits();
    return {detail::instance_of(std::move(records_)), std::move(traits_)};
  }

private:
  struct Place {
    double x;
    double y;
  };

  bool chance(double share) { return random_.unit() < share; }
  double real(double least, double most) { return least + (most - least) * random_.unit(); }

  int between(int least, int most) {
    return least + static_cast<int>(random_.below(static_cast<std::size_t>(most - least) + 1));
  }

  template <class Item> Item one_of(std::initializer_list<Item> items) {
    return items.begin()[random_.below(items.size())];
  }

  bool trait(std::string name, double share) {
    const bool has = chance(share);
    if (has) {
      traits_.push_back(std::move(name));
    }
    return has;
  }

  static double rounded(double value) { return std::round(value * 1e4) / 1e4; }
  /// Larger replicas cost a little less for each request.
  static double list_price(double rps) { return 200 * std::pow(rps / 1000, 0.9); }

  static double ms_between(Place a, Place b) {
    return std::round(5 + std::sqrt((a.x - b.x) * (a.x - b.x) + (a.y - b.y) * (a.y - b.y)));
  }

  Place place() { return {real(0, 160), real(0, 90)}; }
  double replica_rps() { return one_of({600.0, 750.0, 1000.0, 1200.0, 1500.0, 2000.0}); }

  double markup() {
    const double usual = tied_ ? one_of({1.0, 1.0, 1.0, 1.25}) : real(0.85, 1.5);
    return nearly_tied_ ? usual * (1 + 1e-6 * between(0, 20)) : usual;
  }

  void draw_clusters() {
    const bool unequal = trait("unequal_capacities", 0.6);
    const bool odd = unequal && chance(0.25); // As a load test gives them.
    nearly_tied_ = trait("near_ties", 0.12);
    tied_ = nearly_tied_ || trait("tied_prices", 0.3);
    const double fixed = one_of({0.0, 80.0, 300.0, 300.0, 1500.0});
    records_.settings.headroom = one_of({0.7, 0.8, 0.8, 1.0});
    for (int j = between(8, group_ == Group::single_source ? 20 : 30); j > 0; --j) {
      const double rps = odd ? between(600, 2000) : unequal ? replica_rps() : 1000;
      records_.clusters.push_back({"c" + std::to_string(records_.clusters.size()),
                                   rounded(fixed * markup()), rounded(list_price(rps) * markup()),
                                   rps, scale_ * one_of({3, 5, 5, 7, 11, 20}),
                                   one_of({"aws", "gcp", "azure"}), one_of({"US", "DE", "JP"})});
      sites_.push_back(place());
      capacity_ += rps * records_.clusters.back().max_replicas * records_.settings.headroom;
    }
  }

  void draw_regions() {
    const auto count = static_cast<std::size_t>(between(8, 30));
    const double mean = real(0.08, 0.3) * capacity_ / static_cast<double>(count);
    // Round demands often fill their replicas exactly.
    const double step = one_of({1.0, 1.0, 100.0, 0.001});
    PairTable latency(count, sites_.size());
    for (std::size_t i = 0; i < count; ++i) {
      const double size = random_.unit();
      const double rps = std::ceil(mean * (0.1 + 2.7 * size * size) / step) * step;
      records_.regions.push_back({"r" + std::to_string(i), rps, 1});
      const Place home = place();
      for (std::size_t j = 0; j < sites_.size(); ++j) {
        latency.set(i, j, ms_between(home, sites_[j]));
      }
    }
    records_.latency = std::make_shared<PairTable>(std::move(latency));
  }

  /// Limits come last, since backends lengthen the routes.
  void draw_limits() {
    const Instance<> loose = detail::instance_of(records_);
    const double reach = real(0.25, 0.8);
    const auto last = static_cast<int>(sites_.size()) - 1;
    std::vector<double> nearby;
    nearby.reserve(records_.regions.size());
    for (Region<>& region : records_.regions) {
      std::vector<double> ms;
      ms.reserve(sites_.size());
      for (const Cluster<>& cluster : records_.clusters) {
        ms.push_back(loose.route_ms(region.id, cluster.id).value_or(1e4));
      }
      std::sort(ms.begin(), ms.end());
      region.sla_ms =
          ms[static_cast<std::size_t>(between(3, std::max(4, static_cast<int>(reach * last))))];
      nearby.push_back(ms[1]);
    }
    if (group_ == Group::target) {
      std::sort(nearby.begin(), nearby.end());
      records_.settings.target_ms = nearby[nearby.size() * 4 / 5];
      records_.settings.target_share = one_of({0.5, 0.6, 0.75, 0.8});
    }
  }

  void add_survival() {
    Settings<>& settings = records_.settings;
    settings.survive = one_of({Survive::cluster, Survive::cluster, Survive::provider});
    settings.failover_sla_scale = settings.survive == Survive::cluster ? one_of({1.0, 1.5}) : 2;
    if (chance(0.4)) {
      settings.failover_headroom = 1;
    }
  }

  void add_periods() {
    for (int p = between(2, 6); p > 0; --p) {
      Period<> period{"p" + std::to_string(p), {}};
      for (const Region<>& region : records_.regions) {
        period.demand.push_back({region.id, std::round(region.rps * real(0.2, 1.5))});
      }
      records_.periods.push_back(std::move(period));
    }
  }

  void add_traffic() {
    if (chance(0.4)) {
      for (Cluster<>& cluster : records_.clusters) {
        cluster.egress_per_gb = one_of({0.02, 0.085, 0.09, 0.12});
      }
      for (Region<>& region : records_.regions) {
        region.response_kb = one_of({0.2, 0.5, 2.0});
      }
      return;
    }
    const double per_ms = one_of({0.0002, 0.001, 0.005});
    const double forbidding = trait("forbidding_routes", 0.25) ? one_of({1e6, 1e9}) : 0;
    const double share = one_of({0.1, 0.4});
    PairTable costs = *records_.latency;
    for (std::size_t i = 0; i < costs.region_count(); ++i) {
      for (std::size_t j = 0; j < costs.cluster_count(); ++j) {
        const double usual = rounded(per_ms * costs.get(i, j).value_or(0) * real(0.7, 1.3));
        costs.set(i, j, forbidding > 0 && chance(share) ? forbidding : usual);
      }
    }
    records_.route_costs = std::make_shared<PairTable>(std::move(costs));
  }

  void add_types() {
    for (const Cluster<>& cluster : records_.clusters) {
      for (const double factor : {0.5, 2.0, 4.0}) {
        if (const double rps = factor * cluster.replica_rps; chance(0.3)) {
          records_.replica_types.push_back({cluster.id, "t" + std::to_string(std::lround(rps)),
                                            rounded(list_price(rps) * markup()), rps,
                                            scale_ * between(1, 4)});
        }
      }
    }
  }

  void add_floors() {
    for (Cluster<>& cluster : records_.clusters) {
      cluster.min_replicas = chance(0.6) ? between(2, 3) : 0;
      cluster.pin = chance(0.08) ? one_of({Pin::open, Pin::closed}) : Pin::none;
    }
    if (chance(0.5)) {
      records_.settings.min_clusters = between(3, 2 * static_cast<int>(sites_.size()) / 3);
    }
  }

  void add_rules() {
    const auto sites = static_cast<int>(sites_.size());
    for (int k = between(1, 3); k > 0; --k) {
      const Cluster<>& some = records_.clusters[random_.below(sites_.size())];
      const std::string provider = some.provider.value_or("");
      const std::vector<std::string> among{chance(0.5) ? provider : some.country.value_or("")};
      const std::string name = "rule" + std::to_string(k);
      switch (between(0, 6)) {
      case 0:
        records_.quotas = {{provider, scale_ * between(sites / 3, sites), between(1, 4)}};
        break;
      case 1: records_.settings.max_clusters = between(2 * sites / 3, sites); break;
      case 2: records_.rules.push_back({name, among, "replica_share", one_of({0.2, 0.3})}); break;
      case 3:
        records_.rules.push_back({name, among, "replica_share", {}, one_of({0.25, 0.35})});
        break;
      case 4:
        records_.rules.push_back({name, among, "capacity", std::round(0.05 * capacity_)});
        break;
      case 5: add_carbon_cap(); break;
      default: add_current_fleet();
      }
    }
  }

  void add_carbon_cap() {
    double replicas = 0;
    for (Cluster<>& cluster : records_.clusters) {
      cluster.per_replica = {{{"carbon", 0.5 * between(2, 40)}}};
    }
    for (const Region<>& region : records_.regions) {
      replicas += region.rps / 800;
    }
    records_.rules.push_back({"carbon" + std::to_string(records_.rules.size()),
                              std::vector<std::string>{"*"},
                              "carbon",
                              {},
                              std::round(replicas * real(6, 11))});
  }

  void add_current_fleet() {
    for (Cluster<>& cluster : records_.clusters) {
      cluster.current_replicas = chance(0.5) ? between(1, 3) : 0;
    }
    records_.settings.change_cost = one_of({50.0, 400.0});
    if (chance(0.4)) {
      records_.settings.max_changes = between(3, 8);
    }
  }

  void add_commitments() {
    for (Cluster<>& cluster : records_.clusters) {
      if (chance(0.4)) {
        cluster.committed_replicas = between(1, (cluster.max_replicas + 1) / 2);
      }
      if (chance(0.3)) {
        cluster.reserved_cost = rounded(0.7 * cluster.replica_cost);
      }
    }
  }

  void add_backends() {
    const bool priced = chance(0.5);
    for (int b = between(1, 3); b > 0; --b) {
      const std::string id = "b" + std::to_string(b);
      const Place home = place();
      records_.backends.push_back({id});
      for (std::size_t j = 0; j < sites_.size(); ++j) {
        // The fraction keeps two backends from being equally near.
        records_.backend_latency.push_back({records_.clusters[j].id, id,
                                            ms_between(home, sites_[j]) + 0.125 * b,
                                            priced ? one_of({0.0, 0.01, 0.02}) : 0});
      }
    }
    for (Region<>& region : records_.regions) {
      region.response_kb = region.response_kb.value_or(1);
    }
    records_.settings.client_round_trips = one_of({1.0, 3.0});
    records_.settings.latency_price = chance(0.4) ? scale_ * one_of({2.0, 20.0}) : 0;
  }

  void forbid() {
    const double price = one_of({1e6, 1e9});
    for (Cluster<>& cluster : records_.clusters) {
      if (chance(0.15)) {
        (chance(0.5) ? cluster.fixed_cost : cluster.replica_cost) = price;
      }
    }
  }

  Group group_;
  detail::Random random_;
  detail::Records<double, std::string> records_;
  std::vector<std::string> traits_;
  std::vector<Place> sites_;
  int scale_ = 1; ///< Multiplies the caps, and so the demand.
  bool tied_ = false;
  bool nearly_tied_ = false;
  double capacity_ = 0;
};

inline Case draw_case(Group group, std::uint64_t seed) { return CaseDraw(group, seed).draw(); }

/// With most routes at 1e9, so that the optimum often pays for some.
inline Instance<> with_forbidding_routes(const Instance<>& instance, std::uint64_t seed) {
  detail::Random random(seed);
  const double share = 0.5 + 0.3 * random.unit();
  PairTable costs = instance.latency();
  for (std::size_t i = 0; i < costs.region_count(); ++i) {
    for (std::size_t j = 0; j < costs.cluster_count(); ++j) {
      costs.set(i, j, random.unit() < share ? 1e9 : 0.001 * costs.get(i, j).value_or(0));
    }
  }
  return instance.with_route_costs(costs);
}

/// The same instance, with every list in another order.
inline Instance<> shuffled(const Instance<>& instance, std::uint64_t seed) {
  detail::Random random(seed);
  auto records = detail::records_of(instance);
  const auto shuffle = [&](auto& list) {
    for (std::size_t k = list.size(); k > 1; --k) {
      std::swap(list[k - 1], list[random.below(k)]);
    }
  };
  shuffle(records.clusters);
  shuffle(records.regions);
  shuffle(records.replica_types);
  shuffle(records.periods);
  shuffle(records.rules);
  shuffle(records.backend_latency);
  const auto follow = [&](const PairTable& given) {
    auto table = std::make_shared<PairTable>(given.region_count(), given.cluster_count());
    for (std::size_t i = 0; i < given.region_count(); ++i) {
      for (std::size_t j = 0; j < given.cluster_count(); ++j) {
        if (const auto value = given.get(instance.region_index(records.regions[i].id),
                                         instance.cluster_index(records.clusters[j].id))) {
          table->set(i, j, *value);
        }
      }
    }
    return table;
  };
  records.latency = follow(instance.latency());
  if (const PairTable* costs = instance.route_costs()) {
    records.route_costs = follow(*costs);
  }
  return detail::instance_of(std::move(records));
}

} // namespace midsize
