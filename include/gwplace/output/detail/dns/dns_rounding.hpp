// Turns shares into whole weights.
//
// gdnsd's weights are large enough for any rounding. Route 53's end at 255, but their sum is free,
// so each set starts from its best common denominator. A descent then tries other close roundings,
// one set at a time, against the replayed loads. Where a cluster stays over its headroom, a set may
// repeat a record, which multiplies the largest weight.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <map>
#include <numeric>
#include <set>
#include <utility>
#include <vector>

#include "gwplace/output/detail/dns/dns_replay.hpp"

namespace gwplace::detail::output {

inline constexpr int most_route53_weight = 255;
/// Of one name and type, whether weighted or by location.
inline constexpr std::size_t most_route53_records = 100;

/// Whole numbers in proportion to `shares` that add up to `total`. Each is rounded down; the units
/// left go to the largest remainders, and on a tie to the first.
GWPLACE_LAZY std::vector<int> largest_remainder(std::vector<double> shares, int total) {
  const double sum = std::accumulate(shares.begin(), shares.end(), 0.0);
  std::vector<int> weights(shares.size());
  std::vector<std::size_t> order(shares.size());
  int left = total;
  for (std::size_t k = 0; k < shares.size(); ++k) {
    order[k] = k;
    weights[k] = static_cast<int>(shares[k] / sum * total);
    shares[k] = shares[k] / sum * total - weights[k];
    left -= weights[k];
  }
  sort_stably(order, [&](std::size_t a, std::size_t b) { return shares[a] > shares[b]; });
  for (std::size_t k = 0; k < order.size() && left > 0; ++k, --left) {
    ++weights[order[k]];
  }
  return weights;
}

GWPLACE_LAZY std::vector<double> shares_of(const Choice& set) {
  std::vector<double> shares;
  shares.reserve(set.options.size());
  for (const Choice& option : set.options) {
    shares.push_back(option.share);
  }
  return shares;
}

GWPLACE_LAZY void set_weights(Choice& set, const std::vector<int>& weights) {
  for (std::size_t k = 0; k < weights.size(); ++k) {
    set.options[k].weight = weights[k];
  }
}

/// The Route 53 records that one weight takes.
GWPLACE_LAZY std::size_t records_for(int weight) {
  return static_cast<std::size_t>(std::max(weight - 1, 0) / most_route53_weight) + 1;
}

/// Up to `count` roundings of `shares`, which add up to 1, with no weight over `most`. They are in
/// lowest terms, and the one whose largest error is least comes first.
GWPLACE_LAZY std::vector<std::vector<int>> close_roundings(const std::vector<double>& shares,
                                                           int most, std::size_t count) {
  const double largest = *std::max_element(shares.begin(), shares.end());
  std::set<std::pair<double, std::vector<int>>> best;
  std::vector<int> weights(shares.size());
  for (int top = 1; top <= (largest < 1 ? most : 1); ++top) {
    for (const double up : {0.5, 1e-9, 1 - 1e-9}) { // To the nearest, down, and up.
      int divisor = 0;
      std::size_t records = 0;
      for (std::size_t k = 0; k < shares.size(); ++k) {
        weights[k] = static_cast<int>(shares[k] / largest * top + up);
        divisor = std::gcd(divisor, weights[k]);
        records += records_for(weights[k]);
      }
      if (divisor != 1 || (top > most_route53_weight && records > most_route53_records)) {
        continue;
      }
      const double total = std::accumulate(weights.begin(), weights.end(), 0.0);
      double error = 0;
      for (std::size_t k = 0; k < shares.size(); ++k) {
        error = std::max(error, std::abs(weights[k] / total - shares[k]));
      }
      if (best.size() < count || error < best.rbegin()->first) {
        best.emplace(error, weights);
      }
      if (best.size() > count) {
        best.erase(std::prev(best.end()));
      }
    }
  }
  std::vector<std::vector<int>> roundings;
  roundings.reserve(best.size());
  for (const auto& entry : best) {
    roundings.push_back(entry.second);
  }
  return roundings;
}

/// Sets the weights of Route 53 trees. They are by region; any further ones carry no planned load.
GWPLACE_LAZY class Route53Rounding {
public:
  Route53Rounding(const DnsRouting<>& routing, List<Choice>& trees)
      : routing_(routing), view_(routing.view), trees_(trees), rows_of_(view_.regions.size()) {}

  void run() && {
    for (Choice& tree : trees_) {
      for (Choice* set : sets_of(tree)) {
        set_weights(*set, close_roundings(shares_of(*set), most_route53_weight, 1)[0]);
      }
    }
    find_full_clusters();
    descend(most_route53_weight, 0);
    for (const int repeats : {2, 4, 16}) {
      descend(repeats * most_route53_weight, tolerated_excess);
    }
  }

private:
  /// A share of capacity that is not worth a further record.
  static constexpr double tolerated_excess = rounding_allowance / 5;
  /// No close rounding moves a share by more.
  static constexpr double most_error = 0.01;
  static constexpr std::size_t roundings_tried = 48;
  static constexpr int most_sweeps = 6;

  static List<Choice*> sets_of(Choice& tree) {
    List<Choice*> sets;
    Choice::each(tree, [&](Choice& part) {
      if (part.kind == Choice::Kind::weighted && !part.options.empty()) {
        sets.push_back(&part);
      }
    });
    return sets;
  }

  /// Keeps the loads that rounding might take past the headroom.
  void find_full_clusters() {
    std::vector<std::vector<std::size_t>> split_regions(view_.clusters.size());
    for (std::size_t i = 0; i < rows_of_.size(); ++i) {
      const Split planned = routing_.regions[i].planned();
      for (std::size_t k = 0; k < planned.size() && planned.size() > 1; ++k) {
        split_regions[planned[k].cluster].push_back(i);
      }
    }
    replay(routing_, trees_, [&](const ClusterLoad& load) {
      double at_stake = 0;
      for (const std::size_t i : split_regions[load.cluster]) {
        at_stake += most_error * view_.demand[load.scenario.period][i];
      }
      if (load.down || load.overloaded_unrounded() ||
          load.unrounded_rps + at_stake <= load.usable_rps) {
        return;
      }
      for (const std::size_t i : split_regions[load.cluster]) {
        rows_of_[i].push_back(rows_.size());
      }
      rows_.push_back(load);
      if (!down_.contains(load.scenario.failure)) {
        down_[load.scenario.failure] = view_.down(load.scenario);
      }
    });
  }

  /// Adds the region's traffic to its rows, or with a `sign` of -1 takes it away.
  void book(std::size_t region, double sign) {
    Split answers;
    const ClusterLoad* last = nullptr;
    for (const std::size_t r : rows_of_[region]) {
      ClusterLoad& row = rows_[r];
      if (last == nullptr || last->scenario.failure != row.scenario.failure) {
        answers = trees_[region].answers(down_[row.scenario.failure], true);
      }
      row.rps += sign * view_.demand[row.scenario.period][region] * share_in(answers, row.cluster);
      last = &row;
    }
  }

  /// Squared, so that one large excess is worse than several small ones.
  [[nodiscard]] double penalty(std::size_t region, double tolerated) const {
    double sum = 0;
    for (const std::size_t r : rows_of_[region]) {
      const double excess = std::max(0.0, rows_[r].excess() - tolerated - load_noise);
      sum += excess * excess;
    }
    return sum;
  }

  void reweigh(std::size_t region, Choice& set, const std::vector<int>& weights) {
    book(region, -1);
    set_weights(set, weights);
    book(region, 1);
  }

  bool improve(std::size_t region, Choice& set, int most, double tolerated) {
    double least = penalty(region, tolerated);
    if (least == 0 || set.options.size() < 2) {
      return false;
    }
    std::vector<int> best;
    best.reserve(set.options.size());
    for (const Choice& option : set.options) {
      best.push_back(option.weight);
    }
    bool improved = false;
    for (const std::vector<int>& weights : close_roundings(shares_of(set), most, roundings_tried)) {
      reweigh(region, set, weights);
      if (const double now = penalty(region, tolerated); now < 0.99 * least) {
        least = now;
        best = weights;
        improved = true;
      }
    }
    reweigh(region, set, best);
    return improved;
  }

  void descend(int most, double tolerated) {
    bool improved = true;
    for (int sweep = 0; sweep < most_sweeps && improved; ++sweep) {
      improved = false;
      for (std::size_t i = 0; i < rows_of_.size(); ++i) {
        for (Choice* set : sets_of(trees_[i])) {
          improved = improve(i, *set, most, tolerated) || improved;
        }
      }
    }
  }

  const DnsRouting<>& routing_;
  const View& view_;
  List<Choice>& trees_;
  List<ClusterLoad> rows_;
  std::vector<std::vector<std::size_t>> rows_of_; ///< By region: those that its weights can move.
  std::map<std::size_t, std::vector<bool>> down_; ///< By failure.
};

} // namespace gwplace::detail::output
