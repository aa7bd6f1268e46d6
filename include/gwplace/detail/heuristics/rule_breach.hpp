// How far a fleet is from obeying the rules, what a move would do to that, and the best move.
//
// Measuring a fleet is linear in the rules' terms. A move is then priced from its own columns.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <utility>
#include <vector>

#include "gwplace/detail/fleet/problem.hpp"
#include "gwplace/detail/util/self_check.hpp"

namespace gwplace::detail {

/// `count` more replicas of one variable, or fewer. A lower score is better.
struct ReplicaMove {
  double score = infinity;
  std::size_t variable = none;
  int count = 0;
};

GWPLACE_LAZY class RuleBreach {
public:
  /// What a move adds to the breach; negative if it mends.
  struct Change {
    double total = 0;
    bool lasting = false; ///< It worsens a rule that no further replica can mend.
  };

  explicit RuleBreach(const Problem& problem)
      : problem_(problem), columns_(problem.policy.empty() ? 0 : problem.variables.size()),
        is_cap_(problem.policy.size(), true), surplus_(problem.policy.size()),
        shift_(problem.policy.size()) {
    for (std::size_t r = 0; r < problem.policy.size(); ++r) {
      for (const auto& [v, value] : problem.policy[r].terms) {
        columns_[v].push_back({r, value});
        is_cap_[r] = is_cap_[r] && value < 0;
        ++terms_;
      }
    }
  }

  /// The sum of the amounts by which `point` misses each rule. Moves start from this point.
  double measure(const Point& point) {
    work_ += terms_;
    double total = 0;
    for (std::size_t r = 0; r < surplus_.size(); ++r) {
      surplus_[r] = problem_.policy[r].activity(point) - problem_.policy[r].least;
      total += std::max(0.0, -surplus_[r]);
    }
    return total;
  }

  /// For `count` more of replica variable `v`. `point` is the one that was last measured.
  Change change(const Point& point, std::size_t v, int count) {
    Change result;
    if (columns_.empty()) {
      return result;
    }
    const std::size_t site = problem_.variables[v].site;
    const int opened = (problem_.replicas(point, site) + count > 0 ? 1 : 0) - point[site];
    work_ += 4 * (1 + columns_[v].size() + columns_[site].size());
    for (const auto& [r, value] : columns_[v]) {
      shift_[r] += value * count;
    }
    for (const auto& [r, value] : columns_[site]) {
      shift_[r] += value * opened;
    }
    for (const std::size_t column : {v, site}) {
      for (const Term& entry : columns_[column]) {
        const std::size_t r = entry.column;
        const double more = std::min(0.0, surplus_[r]) - std::min(0.0, surplus_[r] + shift_[r]);
        result.total += more;
        result.lasting = result.lasting || (is_cap_[r] && more > 0);
        shift_[r] = 0;
      }
    }
    if constexpr (self_check) {
      Point moved = point;
      moved[v] += count;
      moved[site] += opened;
      check_change(point, moved, result.total);
    }
    return result;
  }

  /// The addition that lessens the breach at the least cost for each unit of it. With a `direction`
  /// of -1, the removal that loses the least capacity for each unit. `except` stays as it is.
  ReplicaMove best_mend(const Point& point, int direction, std::size_t except = none) {
    ReplicaMove best;
    for (std::size_t v = problem_.sites.size(); v < point.size(); ++v) {
      const Variable& size = problem_.variables[v];
      const double fixed = point[size.site] == 1 ? 0 : problem_.variables[size.site].cost;
      for (const int count : counts_to_try(point, v, direction)) {
        const Change effect = change(point, v, count);
        if (v == except || effect.total >= 0 || effect.lasting) {
          continue;
        }
        const double loss = direction > 0 ? fixed + size.cost * count : size.rps * -count;
        const double score = std::max(0.0, loss) / -effect.total;
        // Of equal rates the later step wins, so that a floor of a million takes few steps.
        if (v == best.variable ? score <= best.score * (1 + cost_tolerance) : score < best.score) {
          best = {score, v, count};
        }
      }
    }
    work_ += 20 * point.size();
    return best;
  }

  std::uint64_t take_work() { return std::exchange(work_, 0); }

private:
  /// The least step that the site's floor allows, each step that just meets a broken rule, and the
  /// step that closes the site. All have the sign of `direction`.
  [[nodiscard]] std::vector<int> counts_to_try(const Point& point, std::size_t v,
                                               int direction) const {
    const std::size_t j = problem_.variables[v].site;
    const long long replicas = problem_.replicas(point, j);
    const auto spare = static_cast<double>(replicas - problem_.sites[j].least);
    const double most =
        direction > 0 ? problem_.variables[v].upper - point[v] : std::min<double>(point[v], spare);
    const double least = std::min(most, direction > 0 ? std::max(1.0, -spare) : 1);
    std::vector<int> counts(most > 0 ? 1 : 0, direction * static_cast<int>(least));
    for (const auto& [r, value] : columns_[v]) {
      if (most > 0 && surplus_[r] < 0 && value * direction > 0) {
        const double distance = std::ceil(-surplus_[r] / std::abs(value));
        counts.push_back(direction * static_cast<int>(std::clamp(distance, least, most)));
      }
    }
    if (direction < 0 && replicas > 0 && point[v] == replicas && problem_.variables[j].lower == 0) {
      counts.push_back(-point[v]);
    }
    return counts;
  }

  void check_change(const Point& before, const Point& after, double predicted) const {
    double total = 0;
    double magnitude = 0;
    for (const Row& row : problem_.policy) {
      total += std::max(0.0, row.least - row.activity(after)) -
               std::max(0.0, row.least - row.activity(before));
      magnitude += 1 + std::abs(row.least) + std::abs(row.activity(after));
    }
    check_equal(predicted, total, magnitude, "a move's effect on the rules is not as predicted");
  }

  const Problem& problem_;
  List<List<Term>> columns_; ///< By variable: (row, coefficient).
  std::vector<bool> is_cap_; ///< By row: no coefficient is positive.
  std::vector<double> surplus_;
  std::vector<double> shift_; ///< All zeros between calls.
  std::size_t terms_ = 0;
  std::uint64_t work_ = 0;
};

} // namespace gwplace::detail
