// The least that a method brings to the kit: a tree for integer covering problems.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <utility>
#include <vector>

#include "gwplace/detail/mip/incumbent.hpp"
#include "gwplace/detail/mip/reliability_branching.hpp"
#include "gwplace/detail/mip/tree.hpp"

namespace covering {

using namespace gwplace::detail;

/// Least cost over integers from 0 to `most`, within the rows. Every number is whole.
struct Program {
  std::vector<double> costs;
  int most;
  List<Row> rows;
};

class CoveringLp : public CutLp<> {
public:
  CoveringLp(const Program& program, WorkBudget<>& budget) : CutLp(budget, 0) {
    for (const double cost : program.costs) {
      add_column(cost, 0, program.most);
    }
    build({.fixable_columns = columns(), .probe_pivots = 10});
    for (const Row& row : program.rows) {
      pool_.pin(row, lp_);
    }
  }

private:
  bool propagate(const Limit& /*narrowed*/) override { return true; }
};

class CoveringTree : public Tree<> {
public:
  CoveringTree(const Program& program, WorkBudget<>& budget, const TreeRules& rules)
      : Tree(rules), program_(program), lp_(program, budget) {
    add_root({}, -infinity);
  }

  [[nodiscard]] Standing standing() const { return best_.standing(bound()); }

private:
  [[nodiscard]] double cutoff() const override { return best_.cutoff(); }
  void reset_bounds() override { lp_.reset_bounds(); }
  bool confine(const List<Limit>& limits) override { return lp_.confine(limits); }

  Verdict solve(TreeNode& node, bool /*resumed*/) override {
    const LpStatus status = lp_.solve(cutoff());
    node.bound = std::max(node.bound, lp_.bound());
    pseudocosts_.learn(node.step, lp_.bound() - node.parent_bound);
    if (status != LpStatus::optimal) {
      return {status == LpStatus::cut_off ? Verdict::Kind::closed : Verdict::Kind::unsettled};
    }
    const Branch branch = choose_branch(fractional(), lp_, pseudocosts_, cutoff(), {2, 4}).branch;
    if (branch.column == none) {
      offer_point();
      return {};
    }
    List<Limit> fixings = lp_.fixings(cutoff());
    lp_.confine(fixings);
    return {Verdict::Kind::split, branch, lp_.bound(), std::move(fixings)};
  }

  [[nodiscard]] List<BranchCandidate> fractional() const {
    List<BranchCandidate> list;
    for (std::size_t c = 0; c < lp_.columns(); ++c) {
      if (const double value = lp_.point()[c]; std::abs(value - std::round(value)) > 1e-6) {
        list.push_back({branch_at(c, value), 1, 1});
      }
    }
    return list;
  }

  void offer_point() {
    std::vector<double> point;
    double cost = 0;
    for (std::size_t c = 0; c < lp_.columns(); ++c) {
      cost += program_.costs[c] * point.emplace_back(std::round(lp_.point()[c]));
    }
    best_.offer(point, cost);
  }

  const Program& program_;
  CoveringLp lp_;
  Pseudocosts<> pseudocosts_;
  Incumbent<std::vector<double>> best_{1};
};

} // namespace covering
