// Branch and cut over a `ListedLp`, with reliability branching on sites, replicas and whole
// regions.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <utility>
#include <vector>

#include "gwplace/detail/methods/steady/listed_lp.hpp"
#include "gwplace/detail/methods/steady/steady_cuts.hpp"
#include "gwplace/detail/methods/steady/steady_incumbent.hpp"
#include "gwplace/detail/mip/reliability_branching.hpp"
#include "gwplace/detail/mip/tree.hpp"

namespace gwplace::detail {

GWPLACE_LAZY class ListedTree : public Tree<> {
public:
  ListedTree(const StagedFleet<>& fleet, const PathNetwork<>& network, SteadyIncumbent<>& incumbent,
             const LpSetup& setup, WorkBudget<>& budget)
      : Tree<>({}), fleet_(fleet), network_(network), incumbent_(incumbent), budget_(budget),
        lp_(fleet, network, setup, budget), cuts_(fleet, network, nullptr, budget) {
    add_root({}, 0);
  }

  [[nodiscard]] Statistics statistics() const {
    return {lp_.columns(), lp_.rows().size(), nodes()};
  }

private:
  static constexpr int root_cut_rounds = 30;
  static constexpr std::size_t cuts_a_round = 10;
  static constexpr int most_solves = 1000; ///< Of one node. Only numerical trouble needs more.

  [[nodiscard]] double cutoff() const override { return incumbent_.cutoff(); }
  void reset_bounds() override { lp_.reset_bounds(); }
  bool confine(const List<Limit>& limits) override { return lp_.confine(limits); }

  Verdict solve(TreeNode& node, bool /*resumed*/) override {
    if constexpr (self_check) {
      if (const auto& best = incumbent_.best()) {
        lp_.debug_point = lp_.point_of(best->fleet, best->weights);
      }
    }
    const LpStatus status = tighten(node);
    if (status == LpStatus::unfinished && budget_.deadline().passed()) {
      return {Verdict::Kind::unfinished};
    }
    pseudocosts_.learn(node.step, std::min(lp_.bound(), cutoff()) - node.parent_bound);
    if (status != LpStatus::optimal) {
      return {status == LpStatus::cut_off ? Verdict::Kind::closed : Verdict::Kind::unsettled};
    }
    const List<BranchCandidate> candidates = fractional();
    if (candidates.empty() || nodes() % 16 == 0) {
      incumbent_.offer(lp_.fleet_point(), weights_);
      budget_.add(incumbent_.work_of(weights_));
    }
    if (candidates.empty() || node.bound >= cutoff()) {
      return {node.bound >= cutoff() ? Verdict::Kind::closed : Verdict::Kind::unsettled};
    }
    List<Limit> fixings = lp_.fixings(cutoff());
    const double bound = lp_.bound();
    const Branch branch = choose_branch(candidates, lp_, pseudocosts_, cutoff(), {4, 4}).branch;
    if (!lp_.confine(fixings)) {
      return {};
    }
    return {Verdict::Kind::split, branch, bound, std::move(fixings)};
  }

  /// Solves until every row holds, with some rounds of cuts.
  LpStatus tighten(TreeNode& node) {
    int rounds = node.is_root() ? root_cut_rounds : 1;
    for (int solves = 0; solves < most_solves; ++solves) {
      const LpStatus status = lp_.solve(cutoff());
      node.bound = std::max(node.bound, lp_.bound());
      if (status != LpStatus::optimal) {
        return status;
      }
      weights_ = lp_.weights();
      lp_.separate_loads(weights_, false);
      if (lp_.enforce_cuts(rounds > 0 ? cuts_a_round : 0, 1e-3)) {
        continue;
      }
      if (rounds-- <= 0) {
        return status;
      }
      lp_.separate_loads(weights_, true);
      if (node.is_root()) { // Further down, these cost more than they gain.
        for (PathCut& cut : cuts_.separate(lp_.fleet_point(), weights_)) {
          lp_.add(std::move(cut));
        }
      }
      if (!lp_.enforce_cuts(cuts_a_round, 1e-3)) {
        return status;
      }
    }
    return LpStatus::unfinished;
  }

  /// Sites and whole regions count for more, since their gains show only further down.
  [[nodiscard]] List<BranchCandidate> fractional() const {
    List<BranchCandidate> list;
    const auto consider = [&](std::size_t c, std::size_t group, double price, double weight) {
      Branch branch = branch_at(c, std::max(0.0, lp_.point()[c]));
      branch.group = group;
      if (std::min(branch.distance[0], branch.distance[1]) > integrality_tolerance) {
        list.push_back({branch, 0.3 * price, weight});
      }
    };
    for (std::size_t v = 0; v < lp_.first_route(); ++v) {
      if (!fleet_.is_derived(v)) {
        const bool is_site = v < network_.sites();
        consider(v, is_site ? 0 : 1, fleet_.price(v), is_site ? 30 : 1);
      }
    }
    for (std::size_t c = lp_.first_route(); network_.single_source && c < lp_.columns(); ++c) {
      const bool is_route = c < lp_.first_backup();
      consider(c, is_route ? 2 : 3, 0, is_route ? 10 : 3);
    }
    return list;
  }

  const StagedFleet<>& fleet_;
  const PathNetwork<>& network_;
  SteadyIncumbent<>& incumbent_;
  WorkBudget<>& budget_;
  ListedLp<> lp_;
  SteadyCuts<> cuts_;
  Pseudocosts<> pseudocosts_;
  Weights weights_; ///< Of the LP's point.
};

} // namespace gwplace::detail
