// The Lagrangian bound of a packing (Holmberg, Ronnqvist and Yuan, 1999).
//
// With a multiplier u_i for placing each item and m >= 0 for the target's allowance A, each bin is
// a knapsack of its own, with profits u_i - cost - m slow. Every assignment costs at least
//
//   sum of u_i  -  m A  -  sum of the knapsacks' optima.
//
// A min-cost flow gives the first multipliers, and deflected subgradient steps improve them.
#pragma once

#include <algorithm>
#include <cstddef>
#include <limits>
#include <optional>
#include <utility>
#include <vector>

#include "gwplace/detail/flow/min_cost_flow.hpp"
#include "gwplace/detail/methods/single_source/knapsack.hpp"
#include "gwplace/detail/routing/packing.hpp"

namespace gwplace::detail::single {

struct Multipliers {
  std::vector<double> item;
  double slow = 0;

  GWPLACE_LAZY [[nodiscard]] double profit(const Packing::Option& option) const {
    return item[option.item] - option.cost - slow * option.slow;
  }
};

/// A packing with its items split.
GWPLACE_LAZY class SplitFlow {
public:
  explicit SplitFlow(WorkBudget<>& budget) : budget_(&budget) {}

  /// Minimises `per_cost` times the cost plus `per_slow` times the slow traffic, and says whether
  /// everything fits. With `shares`, bin b is there only by `shares[b]`, and an item may stay out
  /// at a price of `dearest`.
  bool solve(const Packing& packing, std::vector<double> room, double per_cost, double per_slow,
             const std::vector<double>& shares = {}, double dearest = infinity) {
    for (std::size_t b = 0; b < shares.size(); ++b) {
      room[b] *= shares[b];
    }
    room.push_back(std::numeric_limits<double>::max());
    flow_.reset(room);
    first_arc_.clear();
    for (const Packing::Item& item : packing.items) {
      flow_.add_source(item.rps);
      first_arc_.push_back(flow_.arcs().size());
      for (std::size_t o = item.first; o < item.last; ++o) {
        const Packing::Option& option = packing.options[o];
        const double share = shares.empty() ? 1 : shares[option.bin] + support_tolerance;
        const double price = std::min(per_cost * option.cost + per_slow * option.slow, 2 * dearest);
        flow_.add_arc(option.bin, price / item.rps, share < 1 ? share * item.rps : infinity);
      }
      if (!shares.empty()) {
        flow_.add_arc(room.size() - 1, dearest / item.rps);
      }
    }
    const bool fits = flow_.solve_as_given();
    budget_->add(6 * flow_.take_work() + 12 * packing.options.size() + 100);
    return fits;
  }

  /// The part of its item that an option takes.
  [[nodiscard]] double part(const Packing& packing, std::size_t o) const {
    const std::size_t i = packing.options[o].item;
    return flow_.arcs()[first_arc_[i] + o - packing.items[i].first].flow / packing.items[i].rps;
  }

  [[nodiscard]] double total(const Packing& packing, double Packing::Option::*each) const {
    double sum = 0;
    for (std::size_t o = 0; o < packing.options.size(); ++o) {
      sum += part(packing, o) * (packing.options[o].*each);
    }
    return sum;
  }

  /// Each item's largest part. Every item must have an option.
  [[nodiscard]] Assignment rounded(const Packing& packing) const {
    Assignment assignment;
    assignment.reserve(packing.items.size());
    for (const Packing::Item& item : packing.items) {
      std::size_t best = item.first;
      for (std::size_t o = item.first + 1; o < item.last; ++o) {
        best = part(packing, o) > part(packing, best) ? o : best;
      }
      assignment.push_back(best);
    }
    return assignment;
  }

  /// The duals of the cheapest flow within the target, whose multiplier a few secants find.
  Multipliers duals(const Packing& packing, const std::vector<double>& shares, double dearest) {
    const auto at = [&](double per_cost, double per_slow) {
      solve(packing, packing.room, per_cost, per_slow, shares, dearest);
      return std::pair(total(packing, &Packing::Option::cost),
                       total(packing, &Packing::Option::slow));
    };
    Multipliers found;
    if (auto over = at(1, 0); over.second > packing.slow_room) {
      const double steep = dearest / packing.items.front().rps / 2;
      auto within = at(1, found.slow = steep);
      for (int round = 0; round < 6 && within.second <= packing.slow_room; ++round) {
        found.slow = std::max(0.0, (within.first - over.first) / (over.second - within.second));
        const auto between = at(1, found.slow);
        (between.second > packing.slow_room ? over : within) = between;
      }
    }
    found.item.reserve(packing.items.size());
    for (std::size_t i = 0; i < packing.items.size(); ++i) {
      found.item.push_back(flow_.source_dual(i) * packing.items[i].rps);
    }
    return found;
  }

private:
  WorkBudget<>* budget_;
  MinCostFlow<double> flow_;
  std::vector<std::size_t> first_arc_; ///< By item.
};

GWPLACE_LAZY class Lagrangian {
public:
  /// `shares` is as for a `SplitFlow`.
  Lagrangian(const Packing& packing, WorkBudget<>& budget, std::vector<double> shares = {})
      : packing_(packing), budget_(budget), shares_(std::move(shares)),
        by_bin_(packing.room.size()), knapsack_(budget), value_(packing.room.size()),
        usage_(packing.options.size()) {
    shares_.resize(packing.room.size(), 1);
    for (std::size_t o = 0; o < packing.options.size(); ++o) {
      by_bin_[packing.options[o].bin].push_back(o);
    }
  }

  /// The bound under these multipliers.
  double evaluate(const Multipliers& at) {
    double sum = 0;
    for (const double value : at.item) {
      sum += value;
    }
    double bound = sum - (at.slow > 0 ? at.slow * packing_.slow_room : 0);
    taken_.clear();
    for (std::size_t b = 0; b < by_bin_.size(); ++b) {
      if (!by_bin_[b].empty()) {
        fill(b, at);
        value_[b] = knapsack_.solve(packing_.room[b], most_nodes);
        bound -= shares_[b] * value_[b];
        knapsack_.each_taken([&](std::size_t o) { taken_.push_back(o); });
      }
    }
    return bound - double_rounding * sum;
  }

  /// Moves `best` towards a bound of `goal`, and returns its bound. A step starts as `pace` times
  /// Polyak's, and shrinks after `patience` steps without gain.
  double ascend(Multipliers& best, double goal, int steps, int patience, double pace) {
    const std::size_t n = packing_.items.size();
    Multipliers at = best;
    std::vector<double> direction(n + 1);
    double highest = -infinity;
    double beyond = 0; // Steps that aim at the goal itself never pass it.
    for (int step = 0, idle = 0;; ++step) {
      const double bound = evaluate(at);
      beyond = step == 0 ? 0.1 * (goal - bound) : beyond;
      if (bound > highest) {
        highest = bound;
        best = at;
        idle = 0;
      } else if (++idle >= patience) {
        pace /= 2;
        idle = 0;
      }
      const double norm = deflect(at, direction, std::max(0.1, 1.0 / (step + 1)));
      if (highest >= goal || step >= steps || norm == 0 || pace < 1e-3 || budget_.stopped()) {
        return highest;
      }
      const double length = pace * (goal + beyond - bound) / norm;
      for (std::size_t i = 0; i < n; ++i) {
        at.item[i] = std::max(0.0, at.item[i] + length * direction[i] * packing_.items[i].rps);
      }
      at.slow = std::max(0.0, at.slow + length * direction[n]);
    }
  }

  /// By option, how much the bound at `at` rises if the option is taken. Rises of more than
  /// `enough` may be understated.
  std::vector<double> penalties(const Multipliers& at, double enough) {
    evaluate(at);
    std::vector<double> without(packing_.options.size()); // The rise if it is not taken.
    std::vector<double> elsewhere(packing_.items.size());
    std::vector<char> is_taken(packing_.options.size());
    for (std::size_t k = 0, filled = none; k < taken_.size(); ++k) {
      const std::size_t o = taken_[k];
      const std::size_t b = packing_.options[o].bin;
      if (std::exchange(filled, b) != b) {
        fill(b, at);
      }
      is_taken[o] = 1;
      without[o] = std::max(0.0, value_[b] - knapsack_.solve(packing_.room[b], most_nodes, o));
      elsewhere[packing_.options[o].item] += without[o];
    }
    std::vector<double> rise(packing_.options.size());
    for (std::size_t b = 0; b < by_bin_.size(); ++b) {
      fill(b, at);
      for (const std::size_t o : by_bin_[b]) {
        const Packing::Option& option = packing_.options[o];
        const double others = elsewhere[option.item] - without[o];
        double own = std::max(0.0, -at.profit(option));
        if (is_taken[o] == 0 && others + own < enough) {
          const double room = packing_.room[b] - packing_.items[option.item].rps;
          own = std::max(own, value_[b] - at.profit(option) - knapsack_.solve(room, most_nodes, o));
        }
        rise[o] = others + own - double_rounding * (value_[b] + elsewhere[option.item]);
      }
    }
    return rise;
  }

  /// By option, how often the last knapsacks took it: an estimate of the relaxation's solution.
  [[nodiscard]] const std::vector<double>& usage() const { return usage_; }

  /// An assignment on which the knapsacks agreed, if they ever did.
  [[nodiscard]] const std::optional<Assignment>& agreed() const { return agreed_; }

private:
  static constexpr std::size_t most_nodes = Knapsack<>::exact_nodes;

  void fill(std::size_t b, const Multipliers& at) {
    knapsack_.clear();
    for (const std::size_t o : by_bin_[b]) {
      const Packing::Option& option = packing_.options[o];
      knapsack_.add(o, packing_.items[option.item].rps, at.profit(option));
    }
    budget_.add(3 * by_bin_[b].size());
  }

  /// Mixes the last subgradient into `direction`, and returns the squared length of that, in which
  /// an item counts by its demand. It is 0 if the multipliers cannot be improved.
  double deflect(const Multipliers& at, std::vector<double>& direction, double weight) {
    const std::size_t n = packing_.items.size();
    missing_.assign(n, 1);
    double slow = 0;
    for (double& usage : usage_) {
      usage *= 1 - weight;
    }
    for (const std::size_t o : taken_) {
      const Packing::Option& option = packing_.options[o];
      missing_[option.item] -= shares_[option.bin];
      slow += shares_[option.bin] * option.slow;
      usage_[o] += weight;
    }
    double norm = 0;
    double total = 0;
    bool balanced = true;
    for (std::size_t i = 0; i < n; ++i) {
      balanced = balanced && missing_[i] == 0;
      direction[i] = missing_[i] + deflection * direction[i];
      norm += direction[i] * direction[i] * packing_.items[i].rps;
      total += packing_.items[i].rps;
    }
    budget_.add(usage_.size() + 8 * n);
    if (balanced && slow <= packing_.slow_room && taken_.size() == n) {
      Assignment& assignment = agreed_.emplace(n);
      for (const std::size_t o : taken_) {
        assignment[packing_.options[o].item] = o;
      }
    }
    const bool binds = at.slow > 0 || slow > packing_.slow_room;
    direction[n] = binds ? (slow - packing_.slow_room) / total + deflection * direction[n] : 0;
    return balanced && !binds ? 0 : norm + direction[n] * direction[n] * total;
  }

  /// The share of the last direction that stays in the next, which damps zigzags.
  static constexpr double deflection = 0.6;

  const Packing& packing_;
  WorkBudget<>& budget_;
  std::vector<double> shares_;
  std::vector<std::vector<std::size_t>> by_bin_; ///< Options.
  Knapsack<> knapsack_;
  std::vector<double> value_;      ///< By bin, its last knapsack's bound.
  std::vector<std::size_t> taken_; ///< The options in the last knapsacks, bin by bin.
  std::vector<double> usage_;
  std::vector<double> missing_;
  std::optional<Assignment> agreed_;
};

} // namespace gwplace::detail::single
