// Chooses what to branch on, by reliability branching (Achterberg, Koch and Martin, 2005).
//
// Candidates are ranked by their pseudocosts. Those with too few records are probed by strong
// branching, until several in a row have not beaten the best.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>

#include "gwplace/detail/mip/cut_lp.hpp"
#include "gwplace/detail/mip/pseudocosts.hpp"

namespace gwplace::detail {

struct BranchCandidate {
  Branch branch;
  double prior;  ///< Its pseudocost while nothing is known.
  double weight; ///< Multiplies its score, where its gain shows only further down.
};

struct BranchRules {
  int reliability; ///< A column is probed until it has so many records a side.
  int lookahead;   ///< Probes in a row that find no better branch.
};

struct BranchChoice {
  Branch branch;      ///< It has no column if there was no candidate.
  bool gains = false; ///< Whether it is expected to raise the bound at all.
};

/// `lp` must be solved.
GWPLACE_LAZY BranchChoice choose_branch(const List<BranchCandidate>& candidates, CutLp<>& lp,
                                        Pseudocosts<>& pseudocosts, double cutoff,
                                        const BranchRules& rules) {
  using Gains = std::array<double, 2>;
  const double bound = lp.bound();
  // Each gain counts as at least this much, so that a side that gains nothing hides no other.
  const double least = std::min(least_gain * std::abs(bound), 0.01 * (cutoff - bound)) +
                       least_positive * least_positive;
  const auto expected = [&](const BranchCandidate& of) {
    return Gains{pseudocosts.mean(of.branch, false, of.prior) * of.branch.distance[0],
                 pseudocosts.mean(of.branch, true, of.prior) * of.branch.distance[1]};
  };
  const auto score = [&](const BranchCandidate& of, const Gains& gain) {
    return (std::max(gain[0], 0.0) + least) * (std::max(gain[1], 0.0) + least) * of.weight;
  };
  List<Term> ranked(candidates.size());
  for (std::size_t k = 0; k < candidates.size(); ++k) {
    ranked[k] = {k, score(candidates[k], expected(candidates[k]))};
  }
  rank(ranked);
  BranchChoice best;
  double best_score = -1;
  int failures = 0;
  for (auto [k, merit] : ranked) {
    Branch branch = candidates[k].branch;
    Gains gain = expected(candidates[k]);
    if (pseudocosts.records(branch.column) < rules.reliability && failures < rules.lookahead &&
        !lp.budget().deadline().passed()) {
      for (std::size_t side = 0; side < 2; ++side) {
        branch.bounds[side] = lp.probe(branch.side(side == 1), cutoff);
        gain[side] = std::min(branch.bounds[side], cutoff) - bound;
        pseudocosts.learn(branch.step(side == 1), gain[side]);
      }
      if (std::max(branch.bounds[0], branch.bounds[1]) >= cutoff) {
        return {branch, true};
      }
      merit = score(candidates[k], gain);
      ++failures;
    }
    if (merit > best_score) {
      branch.up_first = gain[1] <= gain[0];
      best = {branch, std::max(gain[0], gain[1]) > least};
      best_score = merit;
      failures = 0;
    }
  }
  return best;
}

} // namespace gwplace::detail
