// Branch and cut over a `Relaxation`: best bound first, with a dive from each node taken.
//
// A fleet is accepted only by the max flow, and a node is dropped only on a safe bound or once it
// holds a single fleet. So cuts can be added lazily, and forgotten, at no risk. The number of nodes
// is exponential at worst; each stores only the limits that it adds to its parent.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <limits>
#include <memory>
#include <optional>
#include <utility>
#include <vector>

#include "gwplace/detail/methods/free/node_queue.hpp"
#include "gwplace/detail/methods/free/reduced_costs.hpp"
#include "gwplace/detail/methods/free/search_state.hpp"

namespace gwplace::detail {

class Tree {
public:
  /// Searches the fleets within `limits`, of which none costs less than `bound`. Past `most_open`
  /// nodes it goes depth first, so that a long run needs no more memory.
  Tree(SearchState& state, std::vector<Limit> limits, double bound, int reliability,
       std::size_t most_open = 400'000)
      : state_(state), reliability_(reliability), open_(most_open) {
    open_.push({bound, std::make_shared<Path>(nullptr, std::move(limits))});
  }

  /// A tree with no node, until `share` gives it some.
  Tree(SearchState& state, int reliability)
      : state_(state), reliability_(reliability), open_(400'000) {}

  /// No fleet in the tree that is below the cutoff costs less. Infinite if there is no node.
  [[nodiscard]] double bound() const {
    return std::min(open_.bound(), paused_ ? paused_->bound : infinity);
  }
  [[nodiscard]] bool finished() const { return bound() >= cutoff(); }
  [[nodiscard]] std::size_t nodes() const { return nodes_; }
  /// The nodes whose branch on a count of replicas hardly raised the bound.
  [[nodiscard]] std::size_t idle_nodes() const { return idle_nodes_; }

  /// Dives from the best node. Once about `most_work` has been done in all, the dive pauses until
  /// the next call.
  void dive(std::uint64_t most_work) {
    std::optional<Node> node = paused_ ? std::exchange(paused_, std::nullopt) : open_.pop();
    if (!enter(*node)) {
      return;
    }
    while ((node = process(std::move(*node)))) {
      if (!open_.worth_diving(*node, cutoff())) {
        open_.push(std::move(*node));
        return;
      }
      if (state_.deadline.passed() || state_.work() >= most_work) {
        paused_ = std::move(node);
        return;
      }
      if (!state_.relaxation->confine(node->path->limits)) {
        return;
      }
    }
  }

  /// Moves nodes between `trees`, whose relaxations must have the same columns, so that each has
  /// some of the best. A node stays where it is if it can, since that pool holds its cuts.
  static void share(const std::vector<Tree*>& trees) {
    constexpr std::size_t most_from_each = 256;
    std::vector<std::pair<Node, std::size_t>> taken;
    for (std::size_t t = 0; t < trees.size(); ++t) {
      NodeQueue<Node>& open = trees[t]->open_;
      for (std::size_t k = 0; k < most_from_each && open.has_best_below(trees[t]->cutoff()); ++k) {
        taken.emplace_back(open.pop_best(), t);
      }
    }
    std::stable_sort(taken.begin(), taken.end(),
                     [](const auto& a, const auto& b) { return a.first.bound < b.first.bound; });
    std::vector<std::size_t> held(trees.size()); // Of the nodes that are better than the next.
    for (std::size_t t = 0; t < trees.size(); ++t) {
      held[t] = trees[t]->paused_ ? 1 : 0;
    }
    const std::size_t slack = taken.size() > 4 * trees.size() ? 3 : 0;
    for (auto& [node, owner] : taken) {
      if (const auto fewest = std::min_element(held.begin(), held.end());
          held[owner] > 3 * *fewest + slack) {
        owner = static_cast<std::size_t>(fewest - held.begin());
        node.path = node.path->flattened(); // Threads must not share a path.
      }
      ++held[owner];
      trees[owner]->open_.push_best(std::move(node));
    }
  }

private:
  /// The limits of a node: its own, and those of its ancestors.
  struct Path {
    Path(std::shared_ptr<Path> above, std::vector<Limit> added)
        : parent(std::move(above)), limits(std::move(added)),
          depth(parent ? parent->depth + 1 : 0) {}

    /// The same limits without ancestors, and with one for each variable.
    [[nodiscard]] std::shared_ptr<Path> flattened() const {
      std::vector<Limit> all;
      for (const Path* path = this; path != nullptr; path = path->parent.get()) {
        all.insert(all.end(), path->limits.begin(), path->limits.end());
      }
      std::sort(all.begin(), all.end(),
                [](const Limit& a, const Limit& b) { return a.variable < b.variable; });
      std::vector<Limit> merged;
      for (const Limit& limit : all) {
        if (merged.empty() || merged.back().variable != limit.variable) {
          merged.push_back(limit);
        }
        merged.back().least = std::max(merged.back().least, limit.least);
        merged.back().most = std::min(merged.back().most, limit.most);
      }
      return std::make_shared<Path>(nullptr, std::move(merged));
    }

    std::shared_ptr<Path> parent;
    std::vector<Limit> limits;
    std::size_t depth;
  };

  /// A deeper path is flattened. That bounds the time to enter a node, and a destructor's
  /// recursion.
  static constexpr std::size_t deepest_path = 128;

  struct Node {
    double bound;
    std::shared_ptr<Path> path;
    std::size_t variable = none; ///< On which its parent branched.
    double distance = 0;         ///< From the parent's point; 0 if it gives no pseudocost.
    double parent_bound = 0;
    bool up = false;
  };

  [[nodiscard]] double cutoff() const { return state_.incumbent.cutoff(); }

  /// Gives the relaxation the node's limits. False if no fleet that is wanted meets them.
  bool enter(const Node& node) {
    if (node.bound >= cutoff()) {
      return false;
    }
    state_.relaxation->reset_bounds();
    for (const Path* path = node.path.get(); path != nullptr; path = path->parent.get()) {
      if (!state_.relaxation->confine(path->limits)) {
        return false;
      }
    }
    return true;
  }

  enum class Verdict { pruned, fractional, stuck };

  /// The relaxation's point, rounded to the nearest one within the node.
  [[nodiscard]] Point nearest(double& distance) const {
    const Relaxation& relaxation = *state_.relaxation;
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
    Relaxation& relaxation = *state_.relaxation;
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

  Verdict solve(Node& node) {
    Relaxation& relaxation = *state_.relaxation;
    for (int round = 0;; ++round) {
      const double before = node.bound;
      const LpStatus status = relaxation.solve(cutoff());
      node.bound = std::max(node.bound, relaxation.bound());
      if (round == 0 && node.distance > 0) {
        state_.brancher.learn(node.variable, node.up, node.distance,
                              std::min(node.bound, cutoff()) - node.parent_bound);
      }
      if (status == LpStatus::cut_off || node.bound >= cutoff()) {
        return Verdict::pruned;
      }
      if (status == LpStatus::unfinished || round == 200 || state_.deadline.passed()) {
        return Verdict::stuck;
      }
      double distance = 0;
      const Point point = nearest(distance);
      if (distance <= integrality_tolerance) {
        if (!relaxation.add_pooled_cuts() && !examine(point)) {
          return node.bound >= cutoff() ? Verdict::pruned : Verdict::stuck;
        }
        continue;
      }
      // Cuts go on past two rounds only while each closes much of the node's gap.
      const bool gains = round < 30 && node.bound - before > 0.15 * (cutoff() - before);
      if ((round >= 2 && !gains) ||
          !(relaxation.add_pooled_cuts() || relaxation.add_rounded_cuts(false))) {
        return Verdict::fractional;
      }
    }
  }

  /// For a point that is integer, or an LP that failed: any split that shrinks the node will do.
  [[nodiscard]] Branch any_branch(const Point& point) const {
    const Relaxation& relaxation = *state_.relaxation;
    Branch branch;
    double best = -1;
    for (std::size_t v = 0; v < point.size(); ++v) {
      const double value = relaxation.point()[v];
      const double merit = std::abs(value - point[v]) + (point[v] > 0 ? noise_tolerance : 0);
      if (relaxation.lower(v) < relaxation.upper(v) && merit > best) {
        best = merit;
        const bool below = value < point[v] - noise_tolerance || point[v] > relaxation.lower(v);
        branch.variable = v;
        branch.floor = std::clamp(point[v] - (below && value <= point[v] + noise_tolerance ? 1 : 0),
                                  relaxation.lower(v), relaxation.upper(v) - 1);
      }
    }
    return branch;
  }

  /// Returns the child to dive into.
  std::optional<Node> process(Node node) {
    Relaxation& relaxation = *state_.relaxation;
    ++nodes_;
    const Verdict verdict = solve(node);
    if (verdict == Verdict::pruned) {
      return std::nullopt;
    }
    const double solved = relaxation.bound();
    if (node.variable != none && node.variable >= state_.problem.sites.size() &&
        solved - node.parent_bound < 0.005 * (cutoff() - node.parent_bound)) {
      ++idle_nodes_;
    }
    Branch branch;
    if (verdict == Verdict::fractional) {
      branch = state_.brancher.choose(relaxation, cutoff(), reliability_, state_.deadline);
    }
    if (branch.variable == none) {
      double distance = 0;
      const Point point = nearest(distance);
      branch = any_branch(point);
      if (branch.variable == none) {
        offer(point);
        return std::nullopt;
      }
    }
    if (auto limits = ReducedCosts(relaxation, state_.problem.variables.size()).limits(cutoff());
        !limits.empty()) {
      if (!relaxation.fix(limits, cutoff())) {
        return std::nullopt;
      }
      node.path = std::make_shared<Path>(node.path, std::move(limits));
    }
    if (node.path->depth >= deepest_path) {
      node.path = node.path->flattened();
    }
    std::optional<Node> first;
    for (const bool up : {branch.up_first, !branch.up_first}) {
      const std::size_t v = branch.variable;
      const Limit limit{v, up ? branch.floor + 1 : 0,
                        up ? std::numeric_limits<int>::max() : branch.floor};
      const double proved = branch.bounds[up ? 1 : 0];
      const bool learns = branch.fraction > 0 && proved == -infinity;
      Node child{std::max(node.bound, proved),
                 std::make_shared<Path>(node.path, std::vector{limit}),
                 v,
                 learns ? (up ? 1 - branch.fraction : branch.fraction) : 0,
                 solved,
                 up};
      if (child.bound < cutoff()) {
        first ? open_.push(std::move(child)) : void(first = std::move(child));
      }
    }
    return first;
  }

  SearchState& state_;
  int reliability_;
  NodeQueue<Node> open_;
  std::optional<Node> paused_;
  std::size_t nodes_ = 0;
  std::size_t idle_nodes_ = 0;
};

} // namespace gwplace::detail
