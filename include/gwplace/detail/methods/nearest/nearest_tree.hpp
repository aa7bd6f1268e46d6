// Branch and cut over open sets.
//
// At each node, the clusters that are not yet closed are peeled as one set. That closes those that
// cannot fit, and gives each open one the least that it must carry. A node in which every cluster
// is decided is priced directly.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <functional>
#include <vector>

#include "gwplace/detail/methods/nearest/best_plan.hpp"
#include "gwplace/detail/methods/nearest/quick_bound.hpp"
#include "gwplace/detail/methods/nearest/relaxation.hpp"
#include "gwplace/detail/mip/reliability_branching.hpp"

namespace gwplace::detail {

GWPLACE_LAZY class NearestTree : public Tree<> {
public:
  /// With no paths a node is a thousand times quicker, and its bound much weaker.
  NearestTree(const NearestProblem<>& problem, NearestIncumbent<>& best, std::size_t most_paths,
              WorkBudget<>& budget)
      : Tree({}), problem_(problem), m_(problem.sites.size()), best_(best), set_(problem, budget),
        quick_(problem, budget), lp_(problem, most_paths, best.cost(), budget) {
    add_root({}, 0);
  }

  void count_into(Statistics& statistics) const {
    statistics = {lp_.columns(), lp_.rows().size(), statistics.nodes + nodes()};
  }

private:
  [[nodiscard]] double cutoff() const override { return best_.cutoff(); }
  void reset_bounds() override { lp_.reset_bounds(); }
  bool confine(const List<Limit>& limits) override { return lp_.confine(limits); }

  [[nodiscard]] bool is_decided(std::size_t j) const { return lp_.lower(j) == lp_.upper(j); }

  Verdict solve(TreeNode& node, bool resumed) override {
    if (!resumed) {
      lp_.budget().add(1000);
      node.bound = std::max(node.bound, narrow());
      if (node.bound >= cutoff()) {
        return {};
      }
      if (any_branch().column == none) {
        const bool settled = best_.try_set(set_.flags(), NearestIncumbent<>::full_sizing);
        return {settled ? Verdict::Kind::closed : Verdict::Kind::unsettled};
      }
      if (!lp_.has_paths() && problem_.rules.empty()) {
        return {Verdict::Kind::split, any_branch(), node.bound, fixings_};
      }
      lp_.close_paths();
      slices_ = 0;
      bounds_.clear();
    }
    const LpStatus status = lp_.solve(cutoff());
    node.bound = std::max(node.bound, lp_.bound());
    if (status == LpStatus::unfinished && node.bound < cutoff()) {
      constexpr std::size_t most_slices = 2000; // Only cycling takes so many.
      return ++slices_ < most_slices ? Verdict{Verdict::Kind::unfinished}
                                     : Verdict{Verdict::Kind::split, any_branch(), node.bound};
    }
    if (bounds_.empty()) {
      pseudocosts_.learn(node.step, std::min(lp_.bound(), cutoff()) - node.parent_bound);
    }
    if (status == LpStatus::cut_off || node.bound >= cutoff()) {
      return {};
    }
    slices_ = 0;
    bounds_.push_back(lp_.bound());
    if (is_worth_cutting(node) && lp_.tighten()) {
      return {Verdict::Kind::unfinished};
    }
    try_rounding();
    return node.bound >= cutoff() ? Verdict() : branch();
  }

  /// Closes the clusters that cannot fit or cannot pay, for as long as that rules out more. Returns
  /// a bound that needs no LP, which is infinite if no set is left.
  double narrow() {
    std::vector<char> may_open(m_);
    std::vector<char> is_open(m_);
    for (std::size_t j = 0; j < m_; ++j) {
      may_open[j] = static_cast<char>(lp_.upper(j));
      is_open[j] = static_cast<char>(lp_.lower(j));
    }
    double bound = 0;
    fixings_.clear();
    for (bool again = true; again && bound < cutoff();) {
      if (!is_peeled_ || may_open != set_.flags()) { // To open a cluster leaves the set as it was.
        set_.assign(may_open);
        set_.peel();
        is_peeled_ = true;
      }
      may_open = set_.flags();
      if (!std::equal(is_open.begin(), is_open.end(), may_open.begin(), std::less_equal<>()) ||
          set_.first_stranded() != none) {
        return infinity;
      }
      again = false;
      for (const bool whole : {true, false}) {
        const double found = bound < cutoff() ? quick_.find(set_, is_open, whole) : bound;
        bound = std::max(bound, found);
        for (std::size_t j = 0; j < m_ && bound < cutoff(); ++j) {
          if (may_open[j] > is_open[j] && found + quick_.slack(j) >= cutoff()) {
            may_open[j] = 0;
            again = true;
          }
        }
      }
    }
    for (std::size_t j = 0; j < m_ && bound < cutoff(); ++j) {
      if (may_open[j] < lp_.upper(j)) {
        lp_.confine(fixings_.emplace_back(Limit{j, 0, 0}));
      } else if (is_open[j] != 0 && !lp_.require(j, set_.need(j))) {
        return infinity;
      }
    }
    return bound;
  }

  /// While the last few rounds have closed enough of the gap.
  [[nodiscard]] bool is_worth_cutting(const TreeNode& node) const {
    const std::size_t rounds = node.is_root() ? 10 : 1;
    if (bounds_.size() <= rounds) {
      return true;
    }
    const double gap = std::min(cutoff() - bounds_.back(), 0.1 * std::abs(bounds_.back()));
    return bounds_.back() - bounds_[bounds_.size() - 1 - rounds] >
           (node.is_root() ? 0.003 : 0.2) * gap;
  }

  void try_rounding() {
    std::vector<char> open(m_);
    for (std::size_t j = 0; j < m_; ++j) {
      open[j] = lp_.point()[j] > 0.5 ? 1 : 0;
    }
    best_.try_set(open);
  }

  /// The undecided cluster that is the nearest or the backup for the most demand. It has no column
  /// if there is none.
  [[nodiscard]] Branch any_branch() const {
    // To settle a region's pair finishes one part of the map before the next, and that part's cost
    // is then exact. On 30 clusters with much spare capacity, it cut a gap of 12% to 5%.
    constexpr double settling = 4;
    std::vector<double> drawn(m_);
    for (std::size_t r = 0; r < problem_.rankings.size(); ++r) {
      const Ranking& ranking = problem_.rankings[r];
      const std::size_t first = ranking.ranks[set_.served(r).first].cluster;
      if (set_.served(r).backup == none) {
        drawn[first] += ranking.mean_rps;
        continue;
      }
      const std::size_t backup = ranking.ranks[set_.served(r).backup].cluster;
      drawn[first] += ranking.mean_rps * (is_decided(backup) ? settling : 1);
      drawn[backup] += ranking.mean_rps * (is_decided(first) ? settling : 1);
    }
    std::size_t best = none;
    for (std::size_t j = 0; j < m_; ++j) {
      best = !is_decided(j) && (best == none || drawn[j] > drawn[best]) ? j : best;
    }
    return {best};
  }

  /// On replicas only once every cluster is open or closed in the LP's point.
  Verdict branch() {
    List<BranchCandidate> candidates;
    for (std::size_t c = 0;
         lp_.has_paths() && c < lp_.integer_columns() && (c < m_ || candidates.empty()); ++c) {
      const double value = lp_.point()[c];
      if (std::abs(value - std::round(value)) > integrality_tolerance) {
        candidates.push_back({branch_at(c, value), 1, 1});
        candidates.back().branch.group = c < m_ ? 0 : 1;
      }
    }
    Branch chosen =
        choose_branch(candidates, lp_, pseudocosts_, cutoff(), {.reliability = 2, .lookahead = 4})
            .branch;
    if (chosen.column == none) {
      chosen = any_branch();
    }
    append(fixings_, lp_.fixings(cutoff()));
    if (!lp_.confine(fixings_)) {
      return {};
    }
    return {Verdict::Kind::split, chosen, lp_.bound(), fixings_};
  }

  const NearestProblem<>& problem_;
  std::size_t m_;
  NearestIncumbent<>& best_;
  OpenSet<> set_; ///< The node's largest.
  bool is_peeled_ = false;
  QuickBound<> quick_;
  NearestLp<> lp_;
  Pseudocosts<> pseudocosts_;
  List<Limit> fixings_;        ///< That `narrow` has found in this node.
  std::size_t slices_ = 0;     ///< Of the LP solve in hand.
  std::vector<double> bounds_; ///< After each round of cuts in this node.
};

} // namespace gwplace::detail
