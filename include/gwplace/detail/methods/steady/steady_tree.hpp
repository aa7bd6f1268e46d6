// Branch, cut and price over a `PathLp`. A step is one round of one node's LP.
//
// It branches on sites, then on replicas, then with a single source on a region's primary and
// backup, or with `min_share` on a sliver. A node is dropped only on a Lagrangian bound. One that
// the LP cannot settle keeps its bound in the tree's, so numerical trouble can cost a proof but
// never an answer.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <optional>
#include <utility>

#include "gwplace/detail/methods/steady/path_lp.hpp"
#include "gwplace/detail/methods/steady/steady_incumbent.hpp"
#include "gwplace/detail/mip/pseudocosts.hpp"
#include "gwplace/detail/mip/reduced_costs.hpp"
#include "gwplace/detail/mip/tree.hpp"
#include "gwplace/detail/mip/work_budget.hpp"

namespace gwplace::detail {

GWPLACE_LAZY class SteadyTree : public Tree<> {
public:
  /// What outlives one tree on an LP.
  struct Tools {
    const StagedFleet<>& fleet;
    PathLp<>& lp;
    const Incumbent<SteadyPlan>& incumbent;
    SteadyIncumbent<>* taker; ///< Null for an LP without backups, whose tree only settles sites.
    Pseudocosts<>& pseudocosts;
    PathLp<>::Separator separator;
    WorkBudget<>& budget;
  };

  /// Searches the plans within `limits`, of which none costs less than `bound`. No other tree may
  /// use the LP until this one is given up. One that `proves` works harder at its root.
  SteadyTree(Tools tools, List<Limit> limits, double bound, bool proves = false)
      : Tree<>({}), tools_(std::move(tools)), proves_(proves) {
    add_root(std::move(limits), bound);
  }

private:
  static constexpr int root_cut_rounds = 100;
  static constexpr int node_cut_rounds = 5; ///< Where cuts stand in for the backups.

  [[nodiscard]] double cutoff() const override { return tools_.incumbent.cutoff(); }
  void reset_bounds() override { tools_.lp.reset(); }
  bool confine(const List<Limit>& limits) override { return tools_.lp.confine(limits); }

  Verdict solve(TreeNode& node, bool resumed) override {
    PathLp<>& lp = tools_.lp;
    if (!resumed) {
      lp.start(tools_.separator, !tools_.separator         ? 0
                                 : node.is_root()          ? root_cut_rounds
                                 : tools_.taker != nullptr ? 0
                                                           : node_cut_rounds);
    }
    const PathLp<>::State state = lp.step(cutoff(), tools_.budget.deadline());
    tools_.budget.add(lp.take_work());
    node.bound = std::max(node.bound, lp.bound());
    if (state != PathLp<>::State::cut_off && tools_.taker != nullptr) {
      tools_.taker->offer(lp.point(), lp.weights());
      tools_.budget.add(tools_.taker->work_of(lp.weights()));
    }
    if (node.bound < cutoff() &&
        (state == PathLp<>::State::running || tools_.budget.deadline().passed())) {
      return {Verdict::Kind::unfinished};
    }
    if (node.is_root() && proves_ && node.bound < cutoff() && lp.admit_use_rows()) {
      lp.start(tools_.separator, root_cut_rounds);
      return {Verdict::Kind::unfinished};
    }
    tools_.pseudocosts.learn(node.step, std::min(lp.bound(), cutoff()) - node.parent_bound);
    return node.bound < cutoff() ? split(state == PathLp<>::State::optimal) : Verdict{};
  }

  Verdict split(bool solved) {
    PathLp<>& lp = tools_.lp;
    const Problem& problem = tools_.fleet.whole();
    Branch branch = solved ? on_variables(0, problem.sites.size()) : Branch{};
    if (branch.column == none && tools_.taker == nullptr) {
      return {Verdict::Kind::unsettled};
    }
    if (branch.column == none && solved) {
      branch = on_variables(problem.sites.size(), problem.variables.size());
    }
    if (branch.column == none && lp.network().single_source) {
      branch = on_region();
    }
    if (branch.column == none && solved && lp.network().least_share > 0) {
      branch = on_sliver();
    }
    if (branch.column == none && (branch = on_anything()).column == none) {
      const bool valid = problem.obeys(Point(lp.point().begin(), lp.point().end()));
      return {valid ? Verdict::Kind::unsettled : Verdict::Kind::closed};
    }
    List<Limit> fixings = ReducedCosts<>(lp, tools_.taker != nullptr ? problem.variables.size()
                                                                     : problem.sites.size())
                              .limits(cutoff());
    if (!lp.confine(fixings)) {
      return {};
    }
    return {Verdict::Kind::split, branch, lp.bound(), std::move(fixings)};
  }

  /// A probe would need column generation, so pseudocosts alone choose.
  [[nodiscard]] Branch on_variables(std::size_t first, std::size_t last) const {
    Branch best;
    double best_score = -1;
    for (std::size_t v = first; v < last; ++v) {
      const Branch branch = branch_at(v, tools_.lp.point()[v]);
      if (std::min(branch.distance[0], branch.distance[1]) <= integrality_tolerance ||
          tools_.fleet.is_derived(v)) {
        continue;
      }
      const auto [down, up] = tools_.pseudocosts.damped_gains(branch, tools_.fleet.price(v));
      if (down * up > best_score) {
        best = branch;
        best.up_first = up <= down || !tools_.incumbent.best();
        best_score = down * up;
      }
    }
    return best;
  }

  /// The split region with the most demand, on its heaviest path.
  [[nodiscard]] Branch on_region() const {
    Branch best;
    double most = 0;
    for (const auto& [first, last] : by_source(tools_.lp.weights())) {
      const auto heaviest = std::max_element(
          first, last, [](const Path& a, const Path& b) { return a.weight < b.weight; });
      for (auto other = first; other != last; ++other) {
        const bool primary = other->primary != heaviest->primary;
        const double merit = tools_.lp.network().sources[first->source].mean * (primary ? 2 : 1);
        if (other != heaviest && merit > most) {
          most = merit;
          best = {tools_.lp.filter().role_column(
              first->source, primary ? PathFilter<>::Role::primary : PathFilter<>::Role::backup,
              primary ? heaviest->primary : heaviest->backup)};
        }
      }
    }
    return best;
  }

  /// Of the region with the most demand, since the smaller ones can make up for it.
  [[nodiscard]] Branch on_sliver() const {
    const PathNetwork<>& network = tools_.lp.network();
    std::optional<Path> best;
    for (const SourcePaths& paths : by_source(tools_.lp.weights())) {
      const std::optional<Path> sliver = find_sliver(paths, network.least_share);
      if (sliver && !tools_.lp.filter().has_floor(*sliver) &&
          (!best || network.sources[sliver->source].mean > network.sources[best->source].mean)) {
        best = sliver;
      }
    }
    return best ? Branch{.column = tools_.lp.filter().floor_column(*best),
                         .up_first = best->weight > network.least_share / 2}
                : Branch{};
  }

  /// Where the LP gives no lead, any split that shrinks the node is progress.
  [[nodiscard]] Branch on_anything() const {
    const PathLp<>& lp = tools_.lp;
    Branch best;
    double farthest = -1;
    for (std::size_t v = 0; v < lp.point().size(); ++v) {
      const double value = lp.point()[v];
      const double distance = std::abs(value - std::round(value));
      if (lp.lower(v) < lp.upper(v) && distance > farthest) {
        farthest = distance;
        const int nearest = static_cast<int>(std::lround(value));
        const int most = value > nearest || nearest == lp.lower(v) ? nearest : nearest - 1;
        best = {v, std::clamp(most, lp.lower(v), lp.upper(v) - 1)};
      }
    }
    return best;
  }

  Tools tools_;
  bool proves_;
};

} // namespace gwplace::detail
