// The 0-1 knapsack problem with real weights, by branching outwards from the greedy solution
// (Pisinger's expanding core, 1995). Past a number of nodes it settles for Dantzig's bound.
#pragma once

#include <algorithm>
#include <cstddef>
#include <vector>

#include "gwplace/detail/mip/work_budget.hpp"

namespace gwplace::detail::single {

GWPLACE_LAZY class Knapsack {
public:
  // Limits on nodes. Dantzig's bound keeps a cut valid, and only makes it weaker. So a knapsack
  // gets many nodes where the LP's point rests on it, and few where it only lifts a cut.
  static constexpr std::size_t exact_nodes = 2'000;
  static constexpr std::size_t quick_nodes = 300;

  explicit Knapsack(WorkBudget<>& budget) : budget_(&budget) {}

  void clear() {
    items_.clear();
    weight_ = 0;
    sorted_ = true;
  }

  /// An item without profit is left out.
  void add(std::size_t id, double weight, double profit) {
    if (profit > 0) {
      items_.push_back({weight, profit, profit / weight, id});
      weight_ += weight;
      sorted_ = false;
    }
  }

  /// No set within `room` that leaves out item `without` has more profit than is returned.
  double solve(double room, std::size_t most_nodes, std::size_t without = none) {
    if (weight_ > room) {
      sort();
    }
    fitting_.clear();
    greedy_ = none;
    double profit = 0;
    double left = room;
    for (const Item& item : items_) {
      if (item.weight > room || item.id == without) {
        continue;
      }
      if (greedy_ == none && item.weight > left) {
        greedy_ = fitting_.size();
      }
      if (greedy_ == none) {
        left -= item.weight;
        profit += item.profit;
      }
      fitting_.push_back(item);
    }
    budget_->add(3 * items_.size() + 10);
    best_flips_.clear();
    if (greedy_ == none) {
      greedy_ = fitting_.size();
      return profit;
    }
    const double dantzig = profit + left * fitting_[greedy_].ratio;
    // `capacity_slack` would keep the search going after it has filled the room exactly.
    margin_ = 3 * capacity_slack * dantzig;
    best_ = bound_ = profit;
    nodes_left_ = most_nodes;
    branch(greedy_, greedy_, profit, left);
    budget_->add(8 * (most_nodes - nodes_left_));
    return nodes_left_ == 0 ? dantzig : std::max(best_, bound_);
  }

  /// Calls `visit` with each id in the best set that the last `solve` found.
  template <class Visit> void each_taken(Visit visit) const {
    for (std::size_t k = 0; k < greedy_; ++k) {
      if (!contains(best_flips_, k)) {
        visit(fitting_[k].id);
      }
    }
    for (const std::size_t k : best_flips_) {
      if (k >= greedy_) {
        visit(fitting_[k].id);
      }
    }
  }

  /// The profit is at most `fixed + rate * capacity` at any capacity.
  struct Tangent {
    double fixed = 0;
    double rate = 0;
  };

  /// The line that touches Dantzig's bound at `room`.
  Tangent tangent(double room) {
    sort();
    Tangent line;
    double weight = 0;
    for (const Item& item : items_) {
      if (weight + item.weight > room) {
        line.rate = item.ratio;
        break;
      }
      weight += item.weight;
    }
    for (const Item& item : items_) {
      line.fixed += std::max(0.0, item.profit - line.rate * item.weight);
    }
    return line;
  }

private:
  struct Item {
    double weight;
    double profit;
    double ratio;
    std::size_t id;
  };

  void sort() {
    if (!sorted_) {
      std::sort(items_.begin(), items_.end(), [](const Item& a, const Item& b) {
        return a.ratio != b.ratio ? a.ratio > b.ratio : a.id < b.id;
      });
      budget_->add(20 * items_.size());
    }
    sorted_ = true;
  }

  /// The items before `kept` are in and may be dropped; those from `next` on may be added.
  void branch(std::size_t kept, std::size_t next, double profit, double room) {
    const bool adding = room >= 0;
    if (adding && profit > best_) {
      best_ = profit;
      best_flips_ = flips_;
    }
    while ((adding ? next < fitting_.size() : kept > 0) && nodes_left_ > 0) {
      const std::size_t k = adding ? next++ : --kept;
      const Item& item = fitting_[k];
      if (const double bound = profit + room * item.ratio; bound <= best_ + margin_) {
        bound_ = std::max(bound_, bound);
        return;
      }
      --nodes_left_;
      flips_.push_back(k);
      const double sign = adding ? 1 : -1;
      branch(kept, next, profit + sign * item.profit, room - sign * item.weight);
      flips_.pop_back();
    }
  }

  WorkBudget<>* budget_;
  List<Item> items_;
  double weight_ = 0;
  bool sorted_ = true;
  List<Item> fitting_;
  std::size_t greedy_ = 0;         ///< The greedy solution takes this many of `fitting_`.
  std::vector<std::size_t> flips_; ///< Where the present set differs from it.
  std::vector<std::size_t> best_flips_;
  double best_ = 0;
  double bound_ = 0; ///< The highest of a pruned branch.
  double margin_ = 0;
  std::size_t nodes_left_ = 0;
};

} // namespace gwplace::detail::single
