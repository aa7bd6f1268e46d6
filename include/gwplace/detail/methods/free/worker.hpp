// One thread's work on one component: the root bound, then its share of the tree in turns with a
// search around the best fleet.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <utility>
#include <vector>

#include "gwplace/detail/methods/free/fleet_tree.hpp"
#include "gwplace/detail/methods/free/forbidding_routes.hpp"
#include "gwplace/detail/methods/free/neighbourhood_search.hpp"
#include "gwplace/detail/methods/free/size_totals.hpp"

namespace gwplace::detail {

GWPLACE_LAZY class TreeWorker {
public:
  /// The first worker of a component. Its tree starts with the root.
  TreeWorker(const Problem& problem, const Deadline& deadline, std::uint64_t seed)
      : state_(problem, deadline, seed), seed_(seed), routes_(problem) {}

  /// A further one, whose relaxation has the columns of the first's. Its tree starts empty.
  TreeWorker(const TreeWorker& first, std::uint64_t seed)
      : state_(first.state_.problem, first.state_.deadline, seed), seed_(seed), is_first_(false),
        routes_(first.routes_), totals_(first.totals_) {}

  /// Gets a first fleet from each of `starts`, or from nothing.
  void start(const std::vector<Counts>& starts) {
    const Problem& problem = state_.problem;
    bound_ = problem.least_conceivable_cost();
    for (const Counts& counts : starts) {
      const Point point = problem.to_point(counts);
      if (const auto cost = state_.local.price(point)) {
        state_.incumbent.offer(point, *cost);
      }
      state_.local.complete(point, state_.incumbent);
    }
    if (!state_.incumbent.best()) {
      state_.local.complete(Point(problem.variables.size()), state_.incumbent);
    }
    // A fleet that is built up from nothing often pays for forbidding routes that it could avoid.
    if (const auto& best = state_.incumbent.best();
        best && routes_.exist() &&
        routes_.room(state_.incumbent.cost()) > 2 * problem.fleet_cost(*best)) {
      state_.local.complete(problem.fullest(), state_.incumbent);
    }
  }

  /// Works until about `slice` more has been done. One
  /// of several `workers` keeps closely to its slice, since the others wait for it.
  void advance(Work slice, std::size_t workers) {
    const bool alone = workers == 1;
    const Work until = state_.work() + slice;
    bool had_nodes = false;
    while (bound_ < cutoff() && state_.work() < until && !state_.deadline.passed()) {
      if (!tree_) {
        tighten_root();
      } else {
        if (had_nodes && tree_->finished()) {
          return;
        }
        had_nodes = !tree_->finished();
        take_turn(until, alone ? until + slice : until, workers);
        bound_ = alone ? std::max(bound_, tree_->bound()) : bound_;
      }
      if (bound_ < cutoff() && !(is_first_ && restart_if_better()) && tree_ &&
          !state_.relaxation->fix_everywhere(cutoff())) {
        bound_ = infinity;
      }
    }
  }

  [[nodiscard]] SearchState<>& state() { return state_; }
  [[nodiscard]] const SearchState<>& state() const { return state_; }
  /// Null until the root is done.
  [[nodiscard]] Tree<>* tree() { return tree_ ? &*tree_ : nullptr; }
  /// No fleet of the whole component that is below the cutoff costs less.
  [[nodiscard]] double bound() const { return bound_; }
  void raise_bound(double bound) { bound_ = std::max(bound_, bound); }
  /// Each restart begins a tree that covers the whole component again.
  [[nodiscard]] std::size_t restarts() const { return restarts_; }
  [[nodiscard]] std::size_t nodes() const { return earlier_nodes_ + (tree_ ? tree_->nodes() : 0); }

private:
  [[nodiscard]] double cutoff() const { return state_.incumbent.cutoff(); }

  /// One step of the search or one dive, whichever is behind its share of the work.
  void take_turn(Work until, Work dive_until, std::size_t workers) {
    const Work before = state_.work();
    const double share = search_ ? search_->share(workers) : 1;
    if (tree_->finished() || (search_ && search_->is_busy()) || search_work_ < share * tree_work_) {
      if (!search_) {
        search_.emplace(state_, seed_ + 1);
      }
      search_->step(until, root_point_, bound_);
      state_.budget.add(1); // So that a search that finds nothing to do still ends.
      search_work_ += static_cast<double>(state_.work() - before);
    } else {
      tree_->dive(dive_until);
      tree_work_ += static_cast<double>(state_.work() - before);
    }
  }

  /// Begins again at the root, with the best fleet and the bound kept, if a new relaxation would be
  /// more precise, or if the tree has stalled and totals may help.
  bool restart_if_better() {
    const double cost = state_.incumbent.cost();
    if (!state_.relaxation->is_too_coarse_for(cost) &&
        routes_.room(cost) >= rescale_share * room_ && !add_totals()) {
      return false;
    }
    earlier_nodes_ = nodes();
    ++restarts_;
    if (search_) {
      search_->abandon();
    }
    tree_.reset();
    state_.relaxation.reset();
    rounds_ = stalls_ = 0;
    checkpoint_ = 0;
    return true;
  }

  /// Once, when many branches on replicas have gained next to nothing.
  bool add_totals() {
    if (tried_totals_ || !tree_ || tree_->idle_nodes() < 50 + tree_->nodes() / 20) {
      return false;
    }
    tried_totals_ = true;
    if (!may_need_totals(state_.problem)) {
      return false;
    }
    state_.relaxation->reset_bounds();
    state_.relaxation->solve(infinity);
    totals_ = size_totals(state_.problem, *state_.relaxation);
    return !totals_.empty();
  }

  /// Of the problem itself, or of a copy that has the totals and knows the forbidding routes.
  void build_relaxation() {
    const double cost = state_.incumbent.cost();
    room_ = routes_.room(cost);
    std::optional<Network> network = routes_.network(cost);
    if (!network && totals_.empty()) {
      state_.relaxation.emplace(state_.problem, state_.budget, cost);
      return;
    }
    Problem& copy = relaxed_.emplace(state_.problem);
    add_total_columns(totals_, copy);
    if (network) {
      copy.networks[0] = std::move(*network);
      if (copy.debug_solution && copy.debug_solution->cost > cost) {
        copy.debug_solution.reset();
      }
    }
    state_.relaxation.emplace(copy, state_.budget, cost);
  }

  /// One round of cuts at the root. The tree starts once a few in a row have gained little.
  void tighten_root() {
    if (!state_.relaxation) {
      build_relaxation();
    }
    Relaxation<>& relaxation = *state_.relaxation;
    const LpStatus status = relaxation.solve(cutoff());
    raise_bound(status == LpStatus::cut_off ? cutoff() : relaxation.bound());
    if (bound_ >= cutoff()) {
      return;
    }
    if (status == LpStatus::optimal && ++rounds_ < 1000) {
      if (relaxation.add_pooled_cuts()) {
        return;
      }
      const double gap = std::min(state_.incumbent.cost() - bound_, 0.1 * bound_);
      stalls_ = relaxation.bound() - checkpoint_ > 0.01 * gap ? 0 : stalls_ + 1;
      checkpoint_ = relaxation.bound();
      if (stalls_ < 5 && relaxation.add_rounded_cuts(true)) {
        return;
      }
    }
    relaxation.keep_root_costs();
    root_point_ = relaxation.point();
    if (!state_.deadline.passed()) {
      state_.round_point();
    }
    constexpr int reliability = 4;
    tree_.emplace(state_, reliability);
    if (is_first_) {
      // A higher bound from before a restart would tie all the new nodes, and so undo their order.
      tree_->add_root({}, relaxation.bound());
    }
  }

  std::optional<Problem> relaxed_; ///< It outlives the relaxation that refers to it.
  SearchState<> state_;
  std::uint64_t seed_;
  bool is_first_ = true;
  ForbiddingRoutes<> routes_;
  double room_ = infinity; ///< Of `routes_`, when the relaxation was built.
  SizeTotals totals_;
  bool tried_totals_ = false;
  double bound_ = 0;
  double checkpoint_ = 0;
  int rounds_ = 0;
  int stalls_ = 0;
  std::vector<double> root_point_;
  std::optional<FleetTree<>> tree_;
  std::optional<NeighbourhoodSearch<>> search_;
  std::size_t restarts_ = 0;
  std::size_t earlier_nodes_ = 0;
  double tree_work_ = 0;
  double search_work_ = 0;
};

} // namespace gwplace::detail
