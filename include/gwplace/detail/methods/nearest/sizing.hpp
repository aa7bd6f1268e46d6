// The cheapest replica counts for given open clusters that keep the rules.
//
// Nearly always these are the counts that the traffic needs. A floor, a share or a balance can ask
// for more, and that is a small integer program: one for each period, and then one for all if
// reservations tie them.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <optional>
#include <utility>
#include <vector>

#include "gwplace/detail/fleet/rule_rows.hpp"
#include "gwplace/detail/methods/nearest/rankings.hpp"
#include "gwplace/detail/mip/cut_lp.hpp"
#include "gwplace/detail/mip/incumbent.hpp"
#include "gwplace/detail/mip/tree.hpp"

namespace gwplace::detail {

/// Replicas by cluster, then by block. A closed cluster has no entries.
using Schedule = std::vector<std::vector<int>>;

/// By how much one block misses a rule, or 0. With `at_best`, replicas that help are at their caps.
GWPLACE_LAZY double rule_miss(const NearestProblem<>& problem, const Row& rule,
                              const Schedule& counts, std::size_t block, bool at_best = false) {
  const std::size_t m = counts.size();
  double miss = rule.least;
  double magnitude = std::abs(rule.least);
  for (const auto& [column, value] : rule.terms) {
    if (const std::size_t j = column < m ? column : column - m; !counts[j].empty()) {
      const int cap = problem.view.sizes[j].max_replicas;
      const double part = value * (column < m ? 1 : at_best && value > 0 ? cap : counts[j][block]);
      miss -= part;
      magnitude += std::abs(part);
    }
  }
  return miss > rule_slack * magnitude ? miss : 0;
}

GWPLACE_LAZY bool keeps_rules(const NearestProblem<>& problem, const Schedule& counts,
                              std::size_t block) {
  return all_of(problem.rules,
                [&](const Row& rule) { return rule_miss(problem, rule, counts, block) == 0; });
}

GWPLACE_LAZY double replica_bill(const NearestProblem<>& problem, const Schedule& counts) {
  double bill = 0;
  for (std::size_t j = 0; j < counts.size(); ++j) {
    bill += counts[j].empty() ? 0 : problem.bill(j, counts[j]);
  }
  return bill;
}

/// The first columns are the counts of each open cluster in each of some blocks, and then each
/// one's reserved replicas. The counts on demand follow.
GWPLACE_LAZY class SizingLp : public CutLp<> {
public:
  SizingLp(const NearestProblem<>& problem, const Schedule& least,
           const std::vector<std::size_t>& blocks, WorkBudget<>& budget)
      : CutLp(budget, 0), problem_(problem), blocks_(blocks) {
    unit_ = least_positive;
    for (std::size_t j = 0; j < least.size(); ++j) {
      if (!least[j].empty()) {
        open_.push_back(j);
        unit_ = std::max(unit_, price_a_block(j));
      }
    }
    add_columns(least);
    build({});
    for (std::size_t b = 0; b < blocks.size(); ++b) {
      add_rows(b);
    }
  }

  [[nodiscard]] std::size_t integer_columns() const { return open_.size() * (blocks_.size() + 1); }

  /// Writes the counts nearest to the LP's point.
  void round_into(Schedule& counts) const {
    for (std::size_t k = 0; k < open_.size() * blocks_.size(); ++k) {
      counts[open_[k % open_.size()]][blocks_[k / open_.size()]] =
          std::clamp(static_cast<int>(std::lround(point()[k])), lower(k), upper(k));
    }
  }

private:
  [[nodiscard]] double price_a_block(std::size_t j) const {
    return problem_.view.sizes[j].cost / static_cast<double>(problem_.blocks);
  }

  void add_columns(const Schedule& least) {
    std::vector<double> most;
    for (const std::size_t j : open_) {
      most.push_back(
          problem_.useful_replicas(j, *std::max_element(least[j].begin(), least[j].end())));
    }
    for (const std::size_t block : blocks_) {
      for (std::size_t k = 0; k < open_.size(); ++k) {
        add_column(0, least[open_[k]][block], most[k]);
      }
    }
    for (std::size_t k = 0; k < open_.size(); ++k) {
      const Cluster<>& cluster = problem_.view.clusters[open_[k]];
      const bool pays = blocks_.size() == problem_.blocks &&
                        cluster.reserved_cost.value_or(infinity) < cluster.replica_cost;
      add_column(pays ? cluster.reserved_cost.value_or(0) / unit_ : 0, 0,
                 pays ? most[k] * problem_.view.group : 0);
    }
    for (std::size_t k = 0; k < open_.size() * blocks_.size(); ++k) {
      add_column(price_a_block(open_[k % open_.size()]) / unit_, 0, most[k % open_.size()]);
    }
  }

  void add_rows(std::size_t b) {
    const std::size_t m = problem_.sites.size();
    std::vector<std::size_t> column_of(m, none);
    for (std::size_t k = 0; k < open_.size(); ++k) {
      const std::size_t count = column_of[open_[k]] = b * open_.size() + k;
      const std::size_t reserved = blocks_.size() * open_.size() + k;
      const double committed = problem_.view.committed(open_[k]);
      const double part = 1.0 / problem_.view.group;
      pool_.pin({{{integer_columns() + count, 1}, {reserved, part}, {count, -1}}, -committed}, lp_);
    }
    for (const Row& rule : problem_.rules) {
      Row row{{}, rule.least - rule_slack * std::abs(rule.least)};
      for (const auto& [column, value] : rule.terms) {
        if (column < m && column_of[column] != none) {
          row.least -= value + rule_slack * std::abs(value);
        } else if (column >= m && column_of[column - m] != none) {
          row.terms.push_back({column_of[column - m], value});
        }
      }
      if (!row.terms.empty()) {
        pool_.pin(with_slack(std::move(row), [&](std::size_t c) { return upper_[c]; }), lp_);
      }
    }
  }

  bool propagate(const Limit& /*narrowed*/) override { return true; }

  const NearestProblem<>& problem_;
  const std::vector<std::size_t>& blocks_;
  std::vector<std::size_t> open_;
};

/// Raises the counts of some blocks. A cost here is that of these blocks alone.
GWPLACE_LAZY class SizingTree : public Tree<> {
public:
  SizingTree(const NearestProblem<>& problem, const Schedule& least,
             const std::vector<std::size_t>& blocks, WorkBudget<>& budget)
      : Tree({.deepest_of_equals_first = true}), problem_(problem), blocks_(blocks), counts_(least),
        lp_(problem, least, blocks, budget) {
    add_root({}, 0);
  }

  /// For a tree over all blocks.
  void start_from(const Schedule& valid) { best_.offer(valid, replica_bill(problem_, valid)); }

  /// Returns the best counts that it has found.
  const std::optional<Schedule>& run(std::size_t most_nodes) {
    lp_.budget().add(500 * counts_.size());
    while (!finished() && nodes() < most_nodes && !lp_.budget().deadline().passed()) {
      step();
    }
    return best_.best();
  }

private:
  [[nodiscard]] double cutoff() const override { return best_.cutoff(); }
  void reset_bounds() override { lp_.reset_bounds(); }
  bool confine(const List<Limit>& limits) override { return lp_.confine(limits); }

  Verdict solve(TreeNode& node, bool /*resumed*/) override {
    lp_.budget().add(500);
    const LpStatus status = lp_.solve(cutoff());
    node.bound = std::max(node.bound, lp_.bound());
    if (status == LpStatus::cut_off) {
      return {};
    }
    lp_.round_into(counts_);
    if (all_of(blocks_, [&](std::size_t b) { return keeps_rules(problem_, counts_, b); })) {
      best_.offer(counts_, cost_of_counts());
    }
    // The most fractional column; or any that is free, where only tolerances keep the node open.
    Branch branch;
    double widest = -1;
    for (std::size_t c = 0; node.bound < cutoff() && c < lp_.integer_columns(); ++c) {
      const double value = lp_.point()[c];
      if (const double off = std::abs(value - std::round(value));
          lp_.lower(c) < lp_.upper(c) && off > widest) {
        widest = off;
        branch = {c, static_cast<int>(std::clamp<double>(value, lp_.lower(c), lp_.upper(c) - 1))};
      }
    }
    return {branch.column == none ? Verdict::Kind::closed : Verdict::Kind::split, branch};
  }

  [[nodiscard]] double cost_of_counts() const {
    if (blocks_.size() == problem_.blocks) {
      return replica_bill(problem_, counts_);
    }
    double cost = 0;
    for (std::size_t j = 0; j < counts_.size(); ++j) {
      const int count = counts_[j].empty() ? 0 : counts_[j][blocks_.front()];
      cost += problem_.view.sizes[j].cost * std::max(0.0, count - problem_.view.committed(j));
    }
    return cost / static_cast<double>(problem_.blocks);
  }

  const NearestProblem<>& problem_;
  const std::vector<std::size_t>& blocks_;
  Schedule counts_;
  SizingLp<> lp_;
  Incumbent<Schedule> best_{0, steady_cost_tolerance};
};

struct Sizing {
  double miss = 0;    ///< How far the counts are from keeping the rules: 0 if they do.
  bool proved = true; ///< That they are the cheapest that do, or that none do.
};

/// Raises `counts` until they keep the rules, with at most `most_nodes` for each program.
GWPLACE_LAZY Sizing size_for_rules(const NearestProblem<>& problem, Schedule& counts,
                                   std::size_t most_nodes, WorkBudget<>& budget) {
  Sizing sizing;
  double hopeless = 0;
  for (const Row& rule : problem.rules) {
    double worst = 0;
    double worst_at_best = 0;
    for (std::size_t b = 0; b < problem.blocks; ++b) {
      const double miss = rule_miss(problem, rule, counts, b);
      worst = std::max(worst, miss);
      worst_at_best =
          std::max(worst_at_best, miss > 0 ? rule_miss(problem, rule, counts, b, true) : 0);
    }
    sizing.miss += worst;
    hopeless += worst_at_best;
    budget.add(2 * problem.blocks * rule.terms.size());
  }
  if (sizing.miss == 0 || hopeless > 0) {
    return {hopeless};
  }
  const Schedule least = counts;
  std::vector<std::size_t> all;
  for (std::size_t b = 0; b < problem.blocks; ++b) {
    all.push_back(b);
    if (keeps_rules(problem, counts, b)) {
      continue;
    }
    const std::vector<std::size_t> one{b};
    SizingTree<> tree(problem, counts, one, budget);
    const std::optional<Schedule>& raised = tree.run(most_nodes);
    if (!raised) {
      return {sizing.miss, tree.finished()};
    }
    sizing.proved = sizing.proved && tree.finished();
    counts = *raised;
  }
  bool tied = false;
  for (std::size_t j = 0; all.size() > 1 && j < counts.size(); ++j) {
    tied = tied || (!counts[j].empty() && problem.view.clusters[j].reserved_cost);
  }
  if (tied) {
    SizingTree<> tree(problem, least, all, budget);
    tree.start_from(counts);
    counts = tree.run(most_nodes).value_or(counts);
    sizing.proved = tree.finished();
  }
  return {0, sizing.proved};
}

} // namespace gwplace::detail
