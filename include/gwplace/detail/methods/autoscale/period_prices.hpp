// Dual decomposition of an autoscaled fleet (Caroe and Schultz, 1999). Only two things tie the
// periods together: which clusters are open, and how many replicas are reserved. Let each period
// choose both for itself, at prices whose mean over the periods is the true price. Then the mean of
// the periods' optima is a lower bound, whatever the prices are. docs/internals/autoscale.md
// derives it.
#pragma once

#include <algorithm>
#include <compare>
#include <cstddef>
#include <utility>
#include <vector>

#include "gwplace/detail/fleet/price_tiers.hpp"
#include "gwplace/detail/fleet/staged_fleet.hpp"

namespace gwplace::detail {

/// What a node of the tree has decided about one cluster.
struct MonthlyChoice {
  Pin pin;
  int least_reserved;
  int most_reserved;

  GWPLACE_LAZY [[nodiscard]] bool has_open_reservations() const {
    return pin != Pin::closed && least_reserved < most_reserved;
  }
  // NOLINTNEXTLINE(modernize-use-nullptr): version 14 sees a null pointer in a defaulted <=>
  bool operator==(const MonthlyChoice&) const = default;
};

/// By cluster.
using MonthlyChoices = List<MonthlyChoice>;

/// Nothing is decided but what the instance says.
GWPLACE_LAZY MonthlyChoices open_choices(const View& view) {
  MonthlyChoices choices;
  for (const Cluster<>& cluster : view.clusters) {
    const bool pays = cluster.reserved_cost.value_or(infinity) < cluster.replica_cost;
    choices.push_back({cluster.pin, 0,
                       pays ? std::max(0, cluster.max_replicas - cluster.committed_replicas) : 0});
  }
  return choices;
}

/// By cluster, then period.
GWPLACE_LAZY struct PeriodPrices {
  PeriodPrices(std::size_t clusters, std::size_t periods)
      : open(clusters, std::vector<double>(periods)), reserved(open) {}

  std::vector<std::vector<double>> open;     ///< In place of `fixed_cost`.
  std::vector<std::vector<double>> reserved; ///< Of a replica that may or may not be reserved.
};

/// The nearest values within their bounds whose mean is `mean`, or a rounding error below it. The
/// bounds must allow that mean.
GWPLACE_LAZY void shift_to_mean(std::vector<double>& values, const std::vector<double>& least,
                                double most, double mean) {
  const auto shifted = [&](std::size_t p, double shift) {
    return std::clamp(values[p] + shift, least[p], most);
  };
  double low = infinity;
  double high = -infinity;
  for (std::size_t p = 0; p < values.size(); ++p) {
    low = std::min(low, least[p] - values[p]);
    high = std::max(high, mean - values[p]);
  }
  for (int step = 0; step < 60; ++step) {
    const double middle = (low + high) / 2;
    double sum = 0;
    for (std::size_t p = 0; p < values.size(); ++p) {
      sum += shifted(p, middle);
    }
    (sum <= mean * static_cast<double>(values.size()) ? low : high) = middle;
  }
  for (std::size_t p = 0; p < values.size(); ++p) {
    values[p] = shifted(p, low);
  }
}

/// The periods of an instance as instances of their own.
GWPLACE_LAZY class PeriodViews {
public:
  explicit PeriodViews(const View& view)
      : view_(view), one_(with_one_period(view, {})), other_size_(view.clusters.size(), infinity) {
    for (std::size_t t = view.clusters.size(); t < view.sizes.size(); ++t) {
      double& least = other_size_[view.sizes[t].cluster];
      least = std::min(least, view.sizes[t].cost / view.group);
    }
  }

  /// Makes any prices valid. An open cluster never earns money, so no period costs less than 0.
  void settle(const MonthlyChoices& choices, PeriodPrices<>& prices) const {
    const std::size_t periods = view_.demand.size();
    for (std::size_t j = 0; j < choices.size(); ++j) {
      const Cluster<>& cluster = view_.clusters[j];
      std::vector<double> least(periods);
      if (choices[j].has_open_reservations()) {
        shift_to_mean(prices.reserved[j], least, cluster.replica_cost,
                      cluster.reserved_cost.value_or(0));
      }
      if (choices[j].pin == Pin::none) {
        for (std::size_t p = 0; p < periods; ++p) {
          least[p] = -floor_cost(j, tiers(j, choices[j], prices.reserved[j][p]));
        }
        shift_to_mean(prices.open[j], least, infinity, cluster.fixed_cost);
      } else {
        prices.open[j].assign(periods, cluster.fixed_cost);
      }
    }
  }

  /// What every plan of a node pays besides its periods.
  [[nodiscard]] double reservations(const MonthlyChoices& choices) const {
    double total = 0;
    for (std::size_t j = 0; j < choices.size(); ++j) {
      total += choices[j].least_reserved * view_.clusters[j].reserved_cost.value_or(0);
    }
    return total;
  }

  [[nodiscard]] TieredView<> priced(std::size_t period, const MonthlyChoices& choices,
                                    const PeriodPrices<>& prices) const {
    View one = one_;
    one.demand[0] = view_.demand[period];
    for (std::size_t j = 0; j < choices.size(); ++j) {
      one.clusters[j].pin = choices[j].pin;
      one.clusters[j].fixed_cost = prices.open[j][period];
    }
    return {std::move(one),
            [&](std::size_t j) { return tiers(j, choices[j], prices.reserved[j][period]); }};
  }

  /// How many replicas pay the price of a reservation, at this count of a cluster's own size.
  [[nodiscard]] int reservable(std::size_t j, const MonthlyChoice& choice, int count) const {
    const int replicas = count * view_.group;
    return std::clamp(replicas - view_.clusters[j].committed_replicas - choice.least_reserved, 0,
                      choice.most_reserved - choice.least_reserved);
  }

private:
  [[nodiscard]] List<Tier> tiers(std::size_t j, const MonthlyChoice& choice,
                                 double reserved_price) const {
    const Cluster<>& cluster = view_.clusters[j];
    return {{cluster.committed_replicas + choice.least_reserved, 0},
            {choice.most_reserved - choice.least_reserved, reserved_price},
            {cluster.max_replicas, cluster.replica_cost}};
  }

  /// No more than the fewest replicas of an open cluster cost.
  [[nodiscard]] double floor_cost(std::size_t j, const List<Tier>& steps) const {
    int missing = std::max(1, view_.clusters[j].min_replicas) * view_.group;
    double total = 0;
    for (const Tier& tier : steps) {
      total += std::min(missing, tier.replicas) * std::min(tier.cost, other_size_[j]);
      missing -= std::min(missing, tier.replicas);
    }
    return total;
  }

  const View& view_;
  View one_;
  std::vector<double> other_size_; ///< By cluster, the least price of a `ReplicaType`.
};

} // namespace gwplace::detail
