// Branch and bound: best bound first, with a dive from each node taken.
//
// A method derives from it, and brings the relaxation, its cuts, its heuristics and the choice of a
// branch. The number of nodes is exponential at worst; each stores only the limits that it adds to
// its parent.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <utility>
#include <vector>

#include "gwplace/detail/mip/branch.hpp"
#include "gwplace/detail/mip/node_queue.hpp"
#include "gwplace/detail/util/row.hpp"

namespace gwplace::detail {

/// The limits of a node: its own, and those of its ancestors.
GWPLACE_LAZY struct NodePath {
  NodePath(std::shared_ptr<NodePath> above, List<Limit> added)
      : parent(std::move(above)), limits(std::move(added)),
        length(parent ? parent->length + 1 : 0) {}

  /// The same limits without ancestors, and with one for each column.
  [[nodiscard]] std::shared_ptr<NodePath> flattened() const {
    List<Limit> all;
    for (const NodePath* path = this; path != nullptr; path = path->parent.get()) {
      append(all, path->limits);
    }
    sort_stably(all, [](const Limit& a, const Limit& b) { return a.column < b.column; });
    List<Limit> merged;
    for (const Limit& limit : all) {
      if (merged.empty() || merged.back().column != limit.column) {
        merged.push_back(limit);
      }
      merged.back().least = std::max(merged.back().least, limit.least);
      merged.back().most = std::min(merged.back().most, limit.most);
    }
    return std::make_shared<NodePath>(nullptr, std::move(merged));
  }

  std::shared_ptr<NodePath> parent;
  List<Limit> limits;
  std::size_t length;
};

struct TreeNode {
  double bound;
  std::shared_ptr<NodePath<>> path;
  BranchStep step{};       ///< That made it.
  double parent_bound = 0; ///< Of the parent's LP alone.
  std::size_t rank = 0;    ///< Of equal bounds, the highest goes first.

  [[nodiscard]] bool is_root() const { return step.column == none; }
  GWPLACE_LAZY [[nodiscard]] bool comes_after(const TreeNode& other) const {
    return bound != other.bound ? bound > other.bound : rank < other.rank;
  }
};

/// What a method has made of a node.
struct Verdict {
  enum class Kind : std::uint8_t {
    closed,     ///< It holds nothing better, or the method has taken over what it holds.
    unfinished, ///< The next step goes on with it.
    unsettled,  ///< It cannot be solved or split, so its bound stays in the tree's for good.
    split,
  };

  Kind kind = Kind::closed;
  Branch branch{};
  double lp_bound = 0;
  List<Limit> fixings{}; ///< They hold for both sides, and are in force already.
};

struct TreeRules {
  /// Past so many open nodes it goes depth first, so that a long run needs no more memory.
  std::size_t most_open = 400'000;
  /// For a root whose bound may be above its LP's. All nodes then tie, until the LP catches up.
  bool deepest_of_equals_first = false;
};

GWPLACE_LAZY class Tree {
public:
  explicit Tree(const TreeRules& rules) : rules_(rules), open_(rules.most_open) {}
  Tree(const Tree&) = delete;
  Tree& operator=(const Tree&) = delete;
  virtual ~Tree() = default;

  /// Adds the solutions within `limits`, of which none costs less than `bound`.
  void add_root(List<Limit> limits, double bound) {
    open_.push({bound, std::make_shared<NodePath<>>(nullptr, std::move(limits))});
  }

  /// No solution in the tree that is below the cutoff costs less. Infinite if there is no node.
  [[nodiscard]] double bound() const { return std::min(unsettled_, open_bound()); }
  /// Whether no node is worth a step. `bound()` says whether that is a proof.
  [[nodiscard]] bool finished() const { return open_bound() >= cutoff(); }
  /// Whether further steps can raise `bound()`.
  [[nodiscard]] bool can_rise() const { return !finished() && open_bound() < unsettled_; }
  [[nodiscard]] bool is_diving() const { return current_.has_value(); }
  [[nodiscard]] std::size_t nodes() const { return nodes_; }

  /// Works on one node of a tree that is not finished. Returns whether the dive goes on.
  bool step() {
    if (!current_) {
      current_ = open_.pop();
      in_force_ = InForce::nothing;
    }
    const bool resumed = in_force_ == InForce::node;
    if (!resumed && !enter(*current_)) {
      current_.reset();
      return false;
    }
    in_force_ = InForce::node;
    Verdict verdict = solve(*current_, resumed);
    if (verdict.kind != Verdict::Kind::unfinished) {
      ++nodes_;
      TreeNode node = std::move(*current_);
      current_.reset();
      if (verdict.kind == Verdict::Kind::split) {
        split(std::move(node), std::move(verdict));
      } else if (verdict.kind == Verdict::Kind::unsettled) {
        unsettled_ = std::min(unsettled_, node.bound);
      }
    }
    return is_diving();
  }

  /// Call before anything else changes the relaxation's bounds during a dive.
  void pause() { in_force_ = InForce::nothing; }

  /// Moves nodes between `trees`, whose relaxations must have the same columns, so that each has
  /// some of the best. A node stays where it is if it can, since that pool holds its cuts.
  static void share(const List<Tree*>& trees) {
    constexpr std::size_t most_from_each = 256;
    List<TreeNode> taken;
    std::vector<std::size_t> owners;
    std::vector<double> merits;
    std::vector<std::size_t> held; // Of the nodes that are better than the next.
    for (std::size_t t = 0; t < trees.size(); ++t) {
      NodeQueue<TreeNode>& open = trees[t]->open_;
      for (std::size_t k = 0; k < most_from_each && open.has_best_below(trees[t]->cutoff()); ++k) {
        taken.push_back(open.pop_best());
        owners.push_back(t);
        merits.push_back(-taken.back().bound);
      }
      held.push_back(trees[t]->is_diving() ? 1 : 0);
    }
    const std::size_t slack = taken.size() > 4 * trees.size() ? 3 : 0;
    for (const std::size_t k : largest_first(merits)) {
      std::size_t owner = owners[k];
      if (const auto fewest = std::min_element(held.begin(), held.end());
          held[owner] > 3 * *fewest + slack) {
        owner = static_cast<std::size_t>(fewest - held.begin());
        taken[k].path = taken[k].path->flattened(); // Threads must not share a path.
      }
      ++held[owner];
      trees[owner]->open_.push_best(std::move(taken[k]));
    }
  }

protected:
  /// The incumbent's.
  [[nodiscard]] virtual double cutoff() const = 0;
  /// Gives the relaxation the bounds that hold in the whole tree.
  virtual void reset_bounds() = 0;
  /// Narrows them. False if nothing is left.
  virtual bool confine(const List<Limit>& limits) = 0;
  /// Works within the node's limits, and raises its bound. It is `resumed` if it was left
  /// unfinished.
  virtual Verdict solve(TreeNode& node, bool resumed) = 0;

private:
  /// Whose limits the relaxation has.
  enum class InForce : std::uint8_t { nothing, parent, node };

  /// A longer path is flattened. That bounds the time to enter a node, and a destructor's
  /// recursion.
  static constexpr std::size_t longest_path = 128;

  [[nodiscard]] double open_bound() const {
    return std::min(open_.bound(), current_ ? current_->bound : infinity);
  }

  /// False if the node holds nothing that is wanted.
  bool enter(const TreeNode& node) {
    if (node.bound >= cutoff()) {
      return false;
    }
    if (in_force_ == InForce::parent) {
      return confine(node.path->limits);
    }
    reset_bounds();
    bool alive = true;
    for (const NodePath<>* path = node.path.get(); alive && path != nullptr;
         path = path->parent.get()) {
      alive = confine(path->limits);
    }
    return alive;
  }

  void split(TreeNode node, Verdict verdict) {
    if (!verdict.fixings.empty()) {
      node.path = std::make_shared<NodePath<>>(node.path, std::move(verdict.fixings));
    }
    if (node.path->length >= longest_path) {
      node.path = node.path->flattened();
    }
    const Branch& branch = verdict.branch;
    for (const bool up : {branch.up_first, !branch.up_first}) {
      const double proved = branch.bounds[up ? 1 : 0];
      TreeNode child{std::max(node.bound, proved),
                     std::make_shared<NodePath<>>(node.path, List<Limit>{branch.side(up)}),
                     branch.step(up), verdict.lp_bound,
                     rules_.deepest_of_equals_first ? node.rank + 1 : 0};
      if (proved > -infinity) { // Strong branching has learnt from this side already.
        child.step.distance = 0;
      }
      if (child.bound < cutoff()) {
        current_ ? open_.push(std::move(child)) : void(current_ = std::move(child));
      }
    }
    in_force_ = InForce::parent;
    if (current_ && !open_.worth_diving(*current_, cutoff())) {
      open_.push(std::move(*current_));
      current_.reset();
    }
  }

  TreeRules rules_;
  NodeQueue<TreeNode> open_;
  std::optional<TreeNode> current_; ///< Of the dive.
  InForce in_force_ = InForce::nothing;
  double unsettled_ = infinity;
  std::size_t nodes_ = 0;
};

} // namespace gwplace::detail
