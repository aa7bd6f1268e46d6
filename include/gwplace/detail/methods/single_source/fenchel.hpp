// Finds weights that prove that items do not fit their bins, whichever way they are combined.
//
// Give item i a weight u_i, and let t_b be the most weight that fits bin b. If amounts a_i of the
// items fit shares s_b of the bins, then sum a_i u_i <= sum s_b t_b. So this LP is solved:
//
//   maximise sum a_i u_i   subject to   sum s_b t_b <= 1,   t_b >= u(T) for each set T that fits b
//
// with a knapsack finding the sets. Above 1, its solution is a Fenchel cut (Boyd, 1994): for one
// site, on its routes, and for a whole scenario, on the fleet. A target adds a weight on slow
// traffic.
#pragma once

#include <algorithm>
#include <cstddef>
#include <optional>
#include <utility>
#include <vector>

#include "gwplace/detail/lp/dual_simplex.hpp"
#include "gwplace/detail/methods/single_source/lagrangian.hpp"

namespace gwplace::detail::single {

GWPLACE_LAZY class FenchelSeparator {
public:
  /// The options of `packing` must be free.
  FenchelSeparator(const Packing& packing, std::vector<double> amounts, std::vector<double> shares,
                   WorkBudget<>& budget)
      : packing_(packing), amounts_(std::move(amounts)), shares_(std::move(shares)),
        budget_(budget), n_(amounts_.size()), slow_column_(n_ + shares_.size()),
        by_bin_(shares_.size()), lp_(objective()), knapsack_(budget) {
    for (std::size_t i = 0; i < n_; ++i) {
      lp_.set_bounds(i, 0, std::min(2 / amounts_[i], largest_weight));
      total_ += packing.items[i].rps;
    }
    for (std::size_t o = 0; o < packing.options.size(); ++o) {
      by_bin_[packing.options[o].bin].push_back(o);
    }
    Row scale{{}, -1};
    for (std::size_t b = 0; b < shares_.size(); ++b) {
      if (!by_bin_[b].empty()) {
        lp_.set_bounds(n_ + b, 0, std::min(1 / shares_[b], largest_weight));
        scale.terms.push_back({n_ + b, -shares_[b]});
      }
    }
    if (packing.slow_room < infinity) {
      lp_.set_bounds(slow_column_, 0, largest_weight);
      scale.terms.push_back({slow_column_, -packing.slow_room / total_});
    }
    lp_.add_row(std::move(scale));
  }

  /// Weights under which the items are more than `1 + margin` times what the bins hold.
  std::optional<Multipliers> run(double margin, Work most_work) && {
    const Work end = budget_.work() + most_work;
    // The best weights so far steady the LP's, which would swing for many rounds (Wentges, 1997).
    Multipliers volumes;
    volumes.item.reserve(n_);
    for (const Packing::Item& item : packing_.items) {
      volumes.item.push_back(item.rps / total_);
    }
    price(volumes, true);
    while (!budget_.reached(end)) {
      const LpStatus status = lp_.solve(-1 - margin, 50 + 10 * n_);
      budget_.add(lp_.take_work() + 500);
      if (status != LpStatus::optimal || -lp_.bound() <= ratio_ * (1 + 1e-7)) {
        break;
      }
      // On a large LP, the last part of the violation takes most of the rounds.
      if (n_ > 30 && ratio_ > 1 + margin && ratio_ - 1 > 0.8 * (-lp_.bound() - 1)) {
        break;
      }
      drop_slack_rows();
      const std::vector<double>& values = lp_.values();
      const Multipliers vertex{{values.begin(), values.begin() + static_cast<std::ptrdiff_t>(n_)},
                               values[slow_column_] / total_};
      if (!(n_ > 8 && price(towards_best(vertex), false)) && !price(vertex, false)) {
        break;
      }
    }
    return ratio_ > 1 + margin ? std::optional(std::move(best_)) : std::nullopt;
  }

private:
  static constexpr double largest_weight = 1e3; ///< The simplex needs every column boxed.

  [[nodiscard]] std::vector<double> objective() const {
    std::vector<double> costs(slow_column_ + 1);
    for (std::size_t i = 0; i < n_; ++i) {
      costs[i] = -amounts_[i];
    }
    return costs;
  }

  /// Keeps the rows that are nearest to tight. The first row scales the LP.
  void drop_slack_rows() {
    const std::size_t rows = lp_.rows().size();
    const std::size_t columns = lp_.column_count();
    if (rows < 40 + 5 * columns / 2) {
      return;
    }
    const auto first = lp_.values().begin() + static_cast<std::ptrdiff_t>(columns);
    const std::vector<std::size_t> order = largest_first({first, lp_.values().end()});
    std::vector<bool> drop(rows);
    for (std::size_t k = 0; k + 3 * columns / 2 < rows; ++k) {
      drop[order[k]] = order[k] > 0 && !lp_.is_tight(order[k]);
    }
    lp_.remove_rows(drop);
  }

  [[nodiscard]] Multipliers towards_best(Multipliers at) const {
    constexpr double pull = 0.7; // Wentges's smoothing factor.
    for (std::size_t i = 0; i < best_.item.size(); ++i) {
      at.item[i] += pull * (best_.item[i] - at.item[i]);
    }
    at.slow += pull * (best_.slow - at.slow);
    return at;
  }

  /// Adds each bin's heaviest set under `at`, if the LP's point violates its row or if `always`.
  /// Returns whether it added any.
  bool price(Multipliers at, bool always) {
    double held = at.slow > 0 ? at.slow * packing_.slow_room : 0;
    List<Row> rows;
    for (std::size_t b = 0; b < by_bin_.size(); ++b) {
      if (by_bin_[b].empty()) {
        continue;
      }
      knapsack_.clear();
      for (const std::size_t o : by_bin_[b]) {
        const Packing::Option& option = packing_.options[o];
        knapsack_.add(o, packing_.items[option.item].rps, at.profit(option));
      }
      held += shares_[b] * knapsack_.solve(packing_.room[b], 1'000);
      if (Row row = row_of_best_set(b, at); always || row.activity(lp_.values()) < -1e-8) {
        rows.push_back(std::move(row));
      }
    }
    for (Row& row : rows) {
      lp_.add_row(std::move(row));
    }
    double weight = 0;
    for (std::size_t i = 0; i < n_; ++i) {
      weight += amounts_[i] * at.item[i];
    }
    held = std::max(held, weight / largest_weight);
    if (weight > ratio_ * held) {
      ratio_ = weight / held;
      for (double& value : at.item) {
        value /= held;
      }
      at.slow /= held;
      best_ = std::move(at);
    }
    return !rows.empty();
  }

  /// Items of no weight fill the set up, which makes its row stronger.
  [[nodiscard]] Row row_of_best_set(std::size_t b, const Multipliers& at) const {
    Row row;
    row.terms.reserve(by_bin_[b].size() + 2);
    row.terms.push_back({n_ + b, 1});
    double room = packing_.room[b];
    double slow = 0;
    const auto take = [&](std::size_t o) {
      const Packing::Option& option = packing_.options[o];
      row.terms.push_back({option.item, -1});
      room -= packing_.items[option.item].rps;
      slow += option.slow;
    };
    knapsack_.each_taken(take);
    for (const std::size_t o : by_bin_[b]) {
      const Packing::Option& option = packing_.options[o];
      if (at.profit(option) <= 0 && option.slow == 0 && packing_.items[option.item].rps <= room) {
        take(o);
      }
    }
    if (slow > 0) {
      row.terms.push_back({slow_column_, slow / total_});
    }
    return row;
  }

  const Packing& packing_;
  std::vector<double> amounts_;
  std::vector<double> shares_;
  WorkBudget<>& budget_;
  std::size_t n_;
  std::size_t slow_column_; ///< It comes after the items' and the bins' columns.
  std::vector<std::vector<std::size_t>> by_bin_; ///< Options.
  DualSimplex lp_;
  Knapsack<> knapsack_;
  double total_ = 0; ///< Of demand.
  Multipliers best_; ///< Scaled so that the bins hold 1.
  double ratio_ = 0;
};

} // namespace gwplace::detail::single
