// The open nodes of a tree, best bound first. Past `most_open` of them it goes depth first, so that
// a long run needs no more memory.
#pragma once

#include <algorithm>
#include <cstddef>
#include <utility>

#include "gwplace/detail/util/constants.hpp"
#include "gwplace/detail/util/list.hpp"

namespace gwplace::detail {

/// A `Node` has a `bound`, and `comes_after` any other with a lower one.
template <class Node> class NodeQueue {
public:
  explicit NodeQueue(std::size_t most_open) : most_open_(most_open) {}

  /// Infinite if there is no node.
  [[nodiscard]] double bound() const {
    double least = heap_.empty() ? infinity : heap_.front().bound;
    for (const Node& node : stack_) {
      least = std::min(least, node.bound);
    }
    return least;
  }

  [[nodiscard]] bool is_full() const { return heap_.size() >= most_open_; }

  /// A dive goes on while its bound is in the better half of the gap.
  [[nodiscard]] bool worth_diving(const Node& node, double cutoff) const {
    return heap_.empty() || !stack_.empty() ||
           node.bound - heap_.front().bound <= 0.5 * (cutoff - heap_.front().bound);
  }

  void push(Node node) {
    if (!stack_.empty() || is_full()) {
      stack_.push_back(std::move(node));
    } else {
      push_best(std::move(node));
    }
  }

  Node pop() { return stack_.empty() ? pop_best() : take_last(stack_); }

  // These three leave a depth-first search alone.

  [[nodiscard]] bool has_best_below(double cutoff) const {
    return !heap_.empty() && heap_.front().bound < cutoff;
  }

  void push_best(Node node) {
    heap_.push_back(std::move(node));
    std::push_heap(heap_.begin(), heap_.end(), Worse());
  }

  Node pop_best() {
    std::pop_heap(heap_.begin(), heap_.end(), Worse());
    return take_last(heap_);
  }

private:
  struct Worse {
    bool operator()(const Node& a, const Node& b) const { return a.comes_after(b); }
  };

  static Node take_last(List<Node>& list) {
    Node node = std::move(list.back());
    list.pop_back();
    return node;
  }

  std::size_t most_open_;
  List<Node> heap_;
  List<Node> stack_; ///< What the heap has no room for.
};

} // namespace gwplace::detail
