// Chooses what to branch on, by reliability branching (Achterberg, Koch and Martin, 2005).
//
// Candidates are ranked by their pseudocosts. Variables with too few records are probed by strong
// branching, at most 20 pivots a side, until six in a row have not beaten the best. Totals of
// replicas are candidates too: see size_totals.hpp.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <vector>

#include "gwplace/detail/methods/free/relaxation.hpp"

namespace gwplace::detail {

/// Splits a variable into at most `floor`, and more.
struct Branch {
  std::size_t variable = none;
  int floor = 0;
  double fraction = 0;                                ///< 0 if the branch gives no pseudocost.
  std::array<double, 2> bounds{-infinity, -infinity}; ///< Proved for the lower and the upper side.
  bool up_first = true;
};

class Brancher {
public:
  explicit Brancher(const Problem& problem)
      : problem_(problem), history_(problem.variables.size() + 1) {}

  /// Records that moving `column` by `distance` raised the bound by `gain`.
  void learn(std::size_t column, bool up, double distance, double gain) {
    if (distance > integrality_tolerance && gain < infinity) {
      const Record record{std::max(0.0, gain) / distance, 1};
      history_[column + 1][up ? 1 : 0].add(record, 1);
      if (column < problem_.variables.size()) {
        history_[0][up ? 1 : 0].add(record, 1);
      }
    }
  }

  /// Gives each of `all` what any of them has learnt.
  static void share(const std::vector<Brancher*>& all) {
    History& sum = all[0]->history_;
    for (std::size_t k = 1; k < all.size(); ++k) {
      add(all[k]->history_, 1, sum);
      add(all[k]->shared_, -1, sum);
    }
    for (std::size_t k = 1; k < all.size(); ++k) {
      all[k]->history_ = all[k]->shared_ = sum;
    }
  }

  /// No variable if the point is integer. A variable is probed until it has `reliability` records a
  /// side.
  Branch choose(Relaxation& relaxation, double cutoff, int reliability, const Deadline& deadline) {
    if (const Branch branch = choose_rule_group(relaxation); branch.variable != none) {
      return branch;
    }
    const double bound = relaxation.bound();
    least_gain_ = std::min(least_gain * std::abs(bound), 0.01 * (cutoff - bound)) +
                  least_positive * least_positive;
    Branch best;
    double best_score = -1;
    int failures = 0;
    for (auto [v, merit] : candidates(relaxation)) {
      const double value = value_of(relaxation, v);
      Branch branch{v, static_cast<int>(std::floor(value)), value - std::floor(value)};
      std::array<double, 2> gain{pseudocost(v, 0) * branch.fraction,
                                 pseudocost(v, 1) * (1 - branch.fraction)};
      if (records(v) < reliability && can_probe(v) && failures < 6 && !deadline.passed()) {
        branch.bounds = {relaxation.probe(v, relaxation.lower(v), branch.floor, cutoff),
                         relaxation.probe(v, branch.floor + 1, relaxation.upper(v), cutoff)};
        for (std::size_t side = 0; side < 2; ++side) {
          gain[side] = std::min(branch.bounds[side], cutoff) - bound;
          learn(v, side == 1, side == 1 ? 1 - branch.fraction : branch.fraction, gain[side]);
        }
        if (std::max(branch.bounds[0], branch.bounds[1]) >= cutoff) {
          return branch;
        }
        merit = score(v, gain[0], gain[1]);
        ++failures;
      }
      if (merit > best_score) {
        branch.up_first = gain[1] <= gain[0];
        best = branch;
        best_score = merit;
        failures = 0;
      }
    }
    return best;
  }

private:
  struct Record {
    double total = 0;
    int count = 0;

    void add(const Record& other, int sign) {
      total += sign * other.total;
      count += sign * other.count;
    }
  };

  /// Down and up: first of all variables together, then by column.
  using History = std::vector<std::array<Record, 2>>;

  static void add(const History& part, int sign, History& sum) {
    sum.resize(std::max(sum.size(), part.size()));
    for (std::size_t v = 0; v < part.size(); ++v) {
      sum[v][0].add(part[v][0], sign);
      sum[v][1].add(part[v][1], sign);
    }
  }

  /// A total's own column may lag behind, while the rows that tie it wait in the pool.
  [[nodiscard]] double value_of(const Relaxation& relaxation, std::size_t column) const {
    return column < problem_.variables.size()
               ? relaxation.point()[column]
               : relaxation.groups()[column - relaxation.group_column(0)].total.activity(
                     relaxation.point());
  }

  [[nodiscard]] static bool can_split(const Relaxation& relaxation, std::size_t column,
                                      double value) {
    return std::abs(value - std::round(value)) > integrality_tolerance &&
           value > relaxation.lower(column) && value < relaxation.upper(column);
  }

  /// The fractional variables and totals of sizes, best first.
  std::vector<Term> candidates(const Relaxation& relaxation) {
    std::vector<Term> list;
    const auto consider = [&](std::size_t v) {
      if (const double value = value_of(relaxation, v); can_split(relaxation, v, value)) {
        const double fraction = value - std::floor(value);
        list.push_back(
            {v, score(v, pseudocost(v, 0) * fraction, pseudocost(v, 1) * (1 - fraction))});
      }
    };
    for (std::size_t v = 0; v < problem_.variables.size(); ++v) {
      consider(v);
    }
    for (std::size_t g = 0; g < relaxation.groups().size(); ++g) {
      if (relaxation.groups()[g].rules.back() >= problem_.policy.size()) {
        history_.resize(std::max(history_.size(), relaxation.group_column(g) + 2));
        consider(relaxation.group_column(g));
      }
    }
    rank(list);
    return list;
  }

  /// The most fractional total of a group whose rule is within a replica of binding.
  [[nodiscard]] Branch choose_rule_group(const Relaxation& relaxation) const {
    const auto binds = [&](std::size_t r) {
      return r < problem_.policy.size() &&
             problem_.policy[r].activity(relaxation.point()) < problem_.policy[r].least + 1;
    };
    Branch best;
    double furthest = 0;
    for (std::size_t g = 0; g < relaxation.groups().size(); ++g) {
      const RuleGroup& group = relaxation.groups()[g];
      if (std::none_of(group.rules.begin(), group.rules.end(), binds)) {
        continue;
      }
      const std::size_t column = relaxation.group_column(g);
      const double total = value_of(relaxation, column);
      const double distance = std::abs(total - std::round(total));
      if (distance > furthest && can_split(relaxation, column, total)) {
        furthest = distance;
        best = {column, static_cast<int>(std::floor(total))};
        best.up_first = std::round(total) > total;
      }
    }
    return best;
  }

  /// The self-check of a probe knows only the problem's variables.
  [[nodiscard]] bool can_probe(std::size_t v) const {
    return !self_check || v < problem_.variables.size();
  }

  [[nodiscard]] int records(std::size_t v) const {
    return std::min(history_[v + 1][0].count, history_[v + 1][1].count);
  }

  /// The pseudocost: the mean gain for each unit. A column without a record gets that of all.
  [[nodiscard]] double pseudocost(std::size_t v, std::size_t side) const {
    const Record& record = history_[history_[v + 1][side].count > 0 ? v + 1 : 0][side];
    if (record.count > 0) {
      return record.total / record.count;
    }
    return v < problem_.variables.size() ? std::abs(problem_.variables[v].cost) : 0;
  }

  /// Opening a site decides more than one replica does, and so does a total.
  [[nodiscard]] double score(std::size_t v, double down, double up) const {
    const double weight = v < problem_.sites.size() ? 10 : v < problem_.variables.size() ? 1 : 2;
    return (std::max(down, 0.0) + least_gain_) * (std::max(up, 0.0) + least_gain_) * weight;
  }

  const Problem& problem_;
  double least_gain_ = 0; ///< At this node, each gain counts as at least this much.
  History history_;
  History shared_; ///< The part of `history_` that the others have too.
};

} // namespace gwplace::detail
