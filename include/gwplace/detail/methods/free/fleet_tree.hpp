// Branch and cut over a `Relaxation`.
//
// A fleet is accepted only by the max flow, and a node is dropped only on a safe bound or once it
// holds a single fleet. So cuts can be added lazily, and forgotten, at no risk.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <utility>
#include <vector>

#include "gwplace/detail/methods/free/branching.hpp"
#include "gwplace/detail/methods/free/search_state.hpp"
#include "gwplace/detail/mip/tree.hpp"

namespace gwplace::detail {

GWPLACE_LAZY class FleetTree : public Tree<> {
public:
  FleetTree(SearchState<>& state, int reliability, const TreeRules& rules = {})
      : Tree<>(rules), state_(state), reliability_(reliability) {}

  /// The nodes whose branch on a count of replicas hardly raised the bound.
  [[nodiscard]] std::size_t idle_nodes() const { return idle_nodes_; }

  /// Dives from the best node. Once about `most_work` has been done in all, the dive pauses until
  /// the next call.
  void dive(Work most_work) {
    while (step() && !state_.deadline.passed() && state_.work() < most_work) {
    }
    pause();
  }

private:
  enum class Ending : std::uint8_t { pruned, fractional, stuck };

  [[nodiscard]] double cutoff() const override { return state_.incumbent.cutoff(); }
  void reset_bounds() override { state_.relaxation->reset_bounds(); }
  bool confine(const List<Limit>& limits) override { return state_.relaxation->confine(limits); }

  /// The relaxation's point, rounded to the nearest one within the node.
  [[nodiscard]] Point nearest(double& distance) const {
    const Relaxation<>& relaxation = *state_.relaxation;
    Point point(state_.problem.variables.size());
    distance = 0;
    for (std::size_t v = 0; v < point.size(); ++v) {
      const double value =
          std::clamp<double>(relaxation.point()[v], relaxation.lower(v), relaxation.upper(v));
      point[v] = static_cast<int>(std::lround(value));
      distance = std::max(distance, std::abs(value - point[v]));
    }
    return point;
  }

  /// Tests an integer point. Returns whether cuts were added that rule it out or price it better.
  bool examine(const Point& point) {
    Relaxation<>& relaxation = *state_.relaxation;
    const std::vector<double> at(point.begin(), point.end());
    bool fits = false;
    if (relaxation.add_hall_cuts(at, fits)) {
      return true;
    }
    const bool priced = fits && relaxation.add_benders_cuts(at, true);
    offer(point);
    return priced;
  }

  void offer(const Point& point) {
    if (const auto cost = state_.local.price(point); cost && state_.incumbent.offer(point, *cost)) {
      state_.local.complete(point, state_.incumbent);
    }
  }

  /// Solves and cuts in rounds.
  Ending tighten(TreeNode& node) {
    Relaxation<>& relaxation = *state_.relaxation;
    for (int round = 0;; ++round) {
      const double before = node.bound;
      const LpStatus status = relaxation.solve(cutoff());
      node.bound = std::max(node.bound, relaxation.bound());
      if (round == 0) {
        state_.pseudocosts.learn(node.step, std::min(node.bound, cutoff()) - node.parent_bound);
      }
      if (status == LpStatus::cut_off || node.bound >= cutoff()) {
        return Ending::pruned;
      }
      if (status == LpStatus::unfinished || round == 200 || state_.deadline.passed()) {
        return Ending::stuck;
      }
      double distance = 0;
      const Point point = nearest(distance);
      if (distance <= integrality_tolerance) {
        if (!relaxation.add_pooled_cuts() && !examine(point)) {
          return node.bound >= cutoff() ? Ending::pruned : Ending::stuck;
        }
        continue;
      }
      // Cuts go on past two rounds only while each closes much of the node's gap.
      const bool gains = round < 30 && node.bound - before > 0.15 * (cutoff() - before);
      if ((round >= 2 && !gains) ||
          !(relaxation.add_pooled_cuts() || relaxation.add_rounded_cuts(false))) {
        return Ending::fractional;
      }
    }
  }

  Verdict solve(TreeNode& node, bool /*resumed*/) override {
    Relaxation<>& relaxation = *state_.relaxation;
    const Ending ending = tighten(node);
    if (ending == Ending::pruned) {
      return {};
    }
    const double solved = relaxation.bound();
    if (!node.is_root() && node.step.column >= state_.problem.sites.size() &&
        solved - node.parent_bound < 0.005 * (cutoff() - node.parent_bound)) {
      ++idle_nodes_;
    }
    FleetBrancher<> brancher(state_.problem, relaxation);
    Branch branch;
    if (ending == Ending::fractional) {
      branch = brancher.choose(state_.pseudocosts, cutoff(), reliability_);
    }
    if (branch.column == none) {
      double distance = 0;
      const Point point = nearest(distance);
      branch = brancher.any(point);
      if (branch.column == none) {
        offer(point);
        return {};
      }
    }
    List<Limit> fixings = relaxation.fixings(cutoff());
    if (!relaxation.fix(fixings, cutoff())) {
      return {};
    }
    return {Verdict::Kind::split, branch, solved, std::move(fixings)};
  }

  SearchState<>& state_;
  int reliability_;
  std::size_t idle_nodes_ = 0;
};

} // namespace gwplace::detail
