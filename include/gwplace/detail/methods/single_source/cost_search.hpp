// The cheapest assignment of a packing: a depth-first branch and bound on the Lagrangian bound, in
// which the knapsacks also rule options out (Posta, Ferland and Michelon, 2012).
#pragma once

#include <algorithm>
#include <cstddef>
#include <optional>
#include <utility>
#include <vector>

#include "gwplace/detail/methods/single_source/effort.hpp"
#include "gwplace/detail/methods/single_source/lagrangian.hpp"
#include "gwplace/detail/methods/single_source/remainder.hpp"
#include "gwplace/detail/util/row.hpp"

namespace gwplace::detail::single {

/// Each of its stages is dearer and stronger than the one before, and needs that one. A `cutoff`
/// is a cost from which on the caller has no use for an assignment.
GWPLACE_LAZY class CostSearch {
public:
  /// `known` fits. An assignment counts as cheaper only if it saves more than `least_saving`.
  CostSearch(Packing packing, Assignment known, double least_saving, WorkBudget<>& budget)
      : packing_(std::move(packing)), best_(std::move(known)), cost_(packing_.cost(best_)),
        least_saving_(least_saving), budget_(&budget), path_(best_.size()) {}

  /// Bounds by the min-cost flow, and rounds it.
  void relax(double cutoff) {
    SplitFlow<> flow(*budget_);
    const std::vector<double> whole(packing_.room.size(), 1);
    multipliers_ = flow.duals(packing_, whole, 4 * cost_);
    raise(Lagrangian<>(packing_, *budget_).evaluate(multipliers_));
    if (is_open(cutoff)) {
      improve(best_);
      improve(flow.rounded(packing_));
    }
  }

  void ascend(double cutoff) {
    for (int round = 0; round < 2 && is_open(cutoff); ++round) {
      Lagrangian<> lagrangian(packing_, *budget_);
      // More multipliers need more steps. A second round goes on from the first, at half the pace.
      const int steps = 20 + static_cast<int>(std::min<std::size_t>(best_.size(), 200)) / 2;
      raise(lagrangian.ascend(multipliers_, goal(cutoff), steps, 3 + steps / 12,
                              round == 0 ? 1 : 0.5));
      if (is_open(cutoff)) {
        improve(lagrangian.agreed().value_or(most_used(packing_, lagrangian.usage())));
      }
    }
  }

  /// A tree grows fast with its cutoff, which a poor assignment sets too high. So it is searched
  /// for a part of the gap first, which raises the bound or finds a better assignment.
  void branch(double cutoff, Work most_work) {
    end_ = budget_->work() + most_work;
    for (const double part : {best_.size() > 40 ? 0.3 : 1, 0.5, 1.0}) {
      if (!is_open(cutoff)) {
        return;
      }
      aim_ = part == 1 ? cutoff : bound_ + part * (goal(cutoff) - bound_);
      const Remainder whole = Remainder::whole(packing_);
      if (!explore(whole, whole.all_alive(), multipliers_, 0)) {
        return;
      }
      raise(aim_);
    }
  }

  [[nodiscard]] const Packing& packing() const { return packing_; }
  [[nodiscard]] const Assignment& best() const { return best_; }
  [[nodiscard]] double cost() const { return cost_; }
  /// Equal to `cost()` once that is proved least.
  [[nodiscard]] double bound() const { return bound_; }
  [[nodiscard]] const Multipliers& multipliers() const { return multipliers_; }
  [[nodiscard]] std::size_t nodes() const { return nodes_; }

private:
  [[nodiscard]] double to_beat() const {
    return cost_ - std::max(least_saving_, cost_tolerance * cost_ / 2);
  }
  [[nodiscard]] double goal(double cutoff) const { return std::min(cutoff, to_beat()); }
  [[nodiscard]] bool is_open(double cutoff) const { return bound_ < goal(cutoff); }

  void raise(double bound) {
    bound_ = std::max(bound_, bound);
    bound_ = bound_ >= to_beat() ? cost_ : bound_;
  }

  void offer(const Assignment& assignment) {
    if (const double cost = packing_.cost(assignment); cost < cost_ && packing_.fits(assignment)) {
      cost_ = cost;
      best_ = assignment;
      raise(0);
    }
  }

  void improve(Assignment start) {
    const Work work = 300 * packing_.options.size(); // Some tens of passes over the options.
    Packer<> packer(packing_, std::move(start), budget_->work());
    if (run_packer(packer, work, *budget_)) {
      const Work before = packer.work();
      packer.descend(work);
      budget_->add(3 * (packer.work() - before));
      offer(packer.assignment());
    }
  }

  static Assignment most_used(const Packing& packing, const std::vector<double>& usage) {
    Assignment assignment;
    assignment.reserve(packing.items.size());
    for (const Packing::Item& item : packing.items) {
      std::size_t best = item.first;
      for (std::size_t o = item.first + 1; o < item.last; ++o) {
        const bool cheaper = packing.options[o].cost < packing.options[best].cost;
        best = usage[o] > usage[best] || (usage[o] == usage[best] && cheaper) ? o : best;
      }
      assignment.push_back(best);
    }
    return assignment;
  }

  /// `inherited` is by the items of the whole packing, and `held` counts the options of the nodes
  /// above. False if the work ran out.
  bool explore(const Remainder& parent, const Alive& allowed, Multipliers inherited,
               std::size_t held) {
    const std::optional<Remainder> node = parent.reduced(allowed, path_, *budget_);
    if (!node || node->paid >= goal(aim_)) {
      return true;
    }
    if (node->item_ids.empty()) {
      offer(path_);
      return true;
    }
    held += node->option_ids.size();
    if (budget_->reached(end_) || held > most_options_held) {
      return false;
    }
    ++nodes_;
    const Packing& packing = node->packing;
    Multipliers own{std::vector<double>(packing.items.size()), inherited.slow};
    for (std::size_t i = 0; i < own.item.size(); ++i) {
      own.item[i] = inherited.item[node->item_ids[i]];
    }
    Lagrangian<> lagrangian(packing, *budget_);
    const double bound = node->paid + lagrangian.ascend(own, goal(aim_) - node->paid, 25, 5, 1);
    if (const std::optional<Assignment>& agreed = lagrangian.agreed()) {
      node->write(*agreed, path_);
      offer(path_);
    }
    if (bound >= goal(aim_)) {
      return true;
    }
    for (std::size_t i = 0; i < own.item.size(); ++i) {
      inherited.item[node->item_ids[i]] = own.item[i];
    }
    inherited.slow = own.slow;
    const std::vector<double> rise = lagrangian.penalties(own, goal(aim_) - bound);
    Alive alive = node->all_alive();
    std::size_t dropped = 0;
    for (std::size_t o = 0; o < alive.size(); ++o) {
      if (bound + rise[o] >= goal(aim_)) {
        alive[o] = 0;
        ++dropped;
      }
    }
    if (5 * dropped > alive.size()) { // So much smaller a problem is worth a bound of its own.
      return explore(*node, alive, std::move(inherited), held);
    }
    for (const Term& choice : choices(packing, alive, lagrangian.usage())) {
      if (bound + rise[choice.column] < goal(aim_) &&
          !explore(*node, node->taking(choice.column, alive), inherited, held)) {
        return false;
      }
    }
    return true;
  }

  /// The options of the item with the most demand in dispute, the likeliest first.
  static List<Term> choices(const Packing& packing, const Alive& alive,
                            const std::vector<double>& usage) {
    std::size_t chosen = 0;
    double highest = -1;
    for (std::size_t i = 0; i < packing.items.size(); ++i) {
      const Packing::Item& item = packing.items[i];
      double sum = least_positive;
      double most = 0;
      std::size_t count = 0;
      for (std::size_t o = item.first; o < item.last; ++o) {
        sum += usage[o];
        most = std::max(most, alive[o] != 0 ? usage[o] : 0);
        count += alive[o] != 0 ? 1U : 0U;
      }
      if (count == 0) {
        return {};
      }
      const double dispute = count > 1 ? item.rps * (1.01 - most / std::max(sum, 1.0)) : 0;
      if (dispute > highest) {
        highest = dispute;
        chosen = i;
      }
    }
    List<Term> options;
    for (std::size_t o = packing.items[chosen].first; o < packing.items[chosen].last; ++o) {
      if (alive[o] != 0) {
        options.push_back({o, usage[o]});
      }
    }
    rank(options);
    return options;
  }

  Packing packing_;
  Assignment best_;
  double cost_;
  double least_saving_;
  WorkBudget<>* budget_;
  double bound_ = 0;
  Multipliers multipliers_;
  Assignment path_; ///< The items that the present node has placed.
  double aim_ = infinity;
  Work end_ = 0;
  std::size_t nodes_ = 0;
};

} // namespace gwplace::detail::single
