// Random rules and quota floors for `random_instance`.
//
// Bounds are set at, or near, the sums of one random fleet. So rules seldom contradict each other,
// often bind, and are often met with equality.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <numeric>
#include <string>
#include <utility>
#include <vector>

#include "gwplace/testing/dice.hpp"
#include "gwplace/testing/editable_instance.hpp"

namespace gwplace::detail {

GWPLACE_LAZY class RuleDrawer {
public:
  /// `records` are valid, and get the rules. Bounds on cost and capacity follow the two scales.
  RuleDrawer(PlainRecords& records, Dice<>& dice, double price_scale, double traffic_scale)
      : records_(records), dice_(dice), price_scale_(price_scale), traffic_scale_(traffic_scale) {}

  void run() {
    draw_reference_fleet();
    for (int left = dice_.pick({1, 1, 2, 2, 3}); left > 0; --left) {
      if (dice_.chance(15)) {
        draw_quota_floor();
      } else {
        draw_rule();
      }
    }
  }

private:
  void draw_reference_fleet() {
    const Instance<> instance = instance_of(records_);
    const std::size_t m = records_.clusters.size();
    const int open = dice_.pick({40, 70, 100});
    for (const Cluster<>& cluster : records_.clusters) {
      const bool wanted = dice_.chance(open) || cluster.pin == Pin::open;
      point_.push_back(wanted && cluster.pin != Pin::closed && cluster.max_replicas > 0 ? 1 : 0);
    }
    for (const Size& size : view_of(instance).sizes) {
      const int floor = std::max(1, records_.clusters[size.cluster].min_replicas);
      const int least = point_.size() < 2 * m ? std::min(floor, size.max_replicas) : 0;
      const int count = dice_.between(least, size.max_replicas);
      point_.push_back(point_[size.cluster] * (count - count % records_.settings.zones));
    }
  }

  const Cluster<>& any_cluster() { return records_.clusters[dice_.place_in(records_.clusters)]; }

  /// A whole number of hundredths, of either sign.
  double draw_coefficient(int style) {
    switch (style) {
    case 0: return dice_.pick({-1, 1, 1});
    case 1: return dice_.between(-4, 6);
    case 2: return dice_.between(-300, 500) / 100.0;
    default: {
      const int magnitude = dice_.pick({1, 10, 1000, 100'000});
      return magnitude * dice_.between(-9, 9) / 100.0;
    }
    }
  }

  std::vector<std::string> draw_clusters() {
    if (dice_.chance(20)) {
      return {"*"};
    }
    std::vector<std::string> entries;
    for (int left = dice_.between(1, 2); left > 0; --left) {
      const Cluster<>& c = any_cluster();
      entries.push_back(dice_.pick<std::string>({c.id, c.id, *c.provider, *c.country, "EU"}));
    }
    return entries;
  }

  std::string draw_column() {
    std::string name = "carbon" + std::to_string(records_.rules.size());
    const int style = dice_.between(1, 3);
    const bool either_sign = dice_.chance(40);
    for (Cluster<>& cluster : records_.clusters) {
      const double amount = draw_coefficient(style);
      (cluster.per_replica ? *cluster.per_replica : cluster.per_replica.emplace())
          .push_back({name, either_sign ? amount : std::abs(amount)});
    }
    return name;
  }

  std::vector<RuleTerm<>> draw_terms(double unit) {
    std::vector<RuleTerm<>> terms;
    const int style = dice_.between(0, 3);
    const int on = dice_.between(0, 2);
    for (int left = dice_.between(1, static_cast<int>(records_.clusters.size()) + 1); left > 0;
         --left) {
      RuleTerm<> term{any_cluster().id};
      term.open = on != 0 ? unit * draw_coefficient(style) : 0;
      term.replicas = on != 1 ? unit * draw_coefficient(style) : 0;
      if (!records_.replica_types.empty() && dice_.chance(40)) {
        const auto& type = records_.replica_types[dice_.place_in(records_.replica_types)];
        term.cluster = type.cluster;
        term.type = dice_.chance(70) ? type.type : "";
      }
      terms.push_back(std::move(term));
    }
    return terms;
  }

  void draw_rule() {
    Rule<> rule{"rule" + std::to_string(records_.rules.size())};
    if (dice_.chance(55)) {
      const std::string measure =
          dice_.pick({"clusters", "replicas", "capacity", "cost", "replica_share", ""});
      rule.measure = measure.empty() ? draw_column() : measure;
      rule.clusters = draw_clusters();
    }
    const double unit = rule.measure == "cost"       ? 100 * price_scale_
                        : rule.measure == "capacity" ? 1000 * traffic_scale_
                                                     : 1;
    const bool is_share = rule.measure == "replica_share";
    if (!rule.measure || (!is_share && dice_.chance(20))) {
      rule.terms = draw_terms(unit);
    }
    rule.max = 1;
    records_.rules.push_back(std::move(rule));
    draw_bounds(records_.rules.back(), unit, is_share);
  }

  /// In ten-thousandths of `unit`, of which every sum but a share is a whole number.
  [[nodiscard]] double reference_sum(double unit) const {
    const Instance<> instance = instance_of(records_);
    const FleetRule& rule = view_of(instance).rules.back();
    double sum = Row{rule.terms}.activity(point_);
    if (rule.is_share) {
      const auto first = point_.begin() + static_cast<std::ptrdiff_t>(records_.clusters.size());
      sum /= std::max(1, std::accumulate(first, point_.end(), 0));
    }
    return std::round(sum / unit * 1e4);
  }

  void draw_bounds(Rule<>& rule, double unit, bool is_share) {
    const double sum = reference_sum(unit);
    const auto bound = [&](int outward) {
      const int shift = dice_.pick({0, 0, 0, 0, 1, 3700, 10'000, -5000}) / (is_share ? 10 : 1);
      const double value = (sum + outward * shift) / 1e4 * unit;
      return is_share ? std::clamp(value, 0.0, 1.0) : std::clamp(value, -1e15, 1e15);
    };
    const int sides = dice_.pick({0, 0, 0, 1, 1, 1, 2});
    rule.max.reset();
    if (sides != 0) {
      rule.min = bound(-1);
    }
    if (sides != 1) {
      rule.max = std::max(bound(1), rule.min.value_or(-infinity));
    }
  }

  void draw_quota_floor() {
    const std::string provider = *any_cluster().provider;
    auto& quotas = records_.quotas;
    const auto found =
        find_where(quotas, [&](const Quota& quota) { return quota.provider == provider; });
    Quota& quota = found != quotas.end() ? *found : quotas.emplace_back(Quota{provider});
    int clusters = 0;
    int replicas = 0;
    for (std::size_t j = 0; j < records_.clusters.size(); ++j) {
      if (records_.clusters[j].provider == provider) {
        clusters += point_[j];
        replicas += point_[records_.clusters.size() + j];
      }
    }
    const auto floor = [](int count, std::optional<int> cap) {
      return std::min(std::max(count, 1), cap.value_or(count + 1));
    };
    const int which = dice_.between(0, 2);
    if (which != 0) {
      quota.min_replicas = floor(replicas, quota.max_replicas);
    }
    if (which != 1) {
      quota.min_clusters = floor(clusters, quota.max_clusters);
    }
  }

  PlainRecords& records_;
  Dice<>& dice_;
  double price_scale_;
  double traffic_scale_;
  std::vector<int> point_; ///< The reference fleet, in the columns of a `FleetRule`.
};

} // namespace gwplace::detail
