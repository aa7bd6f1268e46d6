// The cuts of the master. Only those that were recently tight stay in its LP, after its fixed rows.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <utility>
#include <vector>

#include "gwplace/detail/lp/dual_simplex.hpp"
#include "gwplace/detail/methods/single_source/meter.hpp"

namespace gwplace::detail::single {

class RowPool {
public:
  explicit RowPool(Meter& meter) : meter_(&meter) {}

  void add(Row row) {
    double squares = least_positive;
    for (const Term& term : row.terms) {
      squares += term.value * term.value;
    }
    waiting_.push_back({std::move(row), std::sqrt(squares), clock_});
  }

  /// The LP has so many rows before its first cut.
  void set_fixed_rows(std::size_t count) { fixed_ = count; }

  /// Moves into `lp` the cuts that its point violates most, but for near-parallel ones.
  bool enforce(DualSimplex& lp) {
    std::vector<Term> violated;
    for (std::size_t k = 0; k < waiting_.size(); ++k) {
      const Cut& cut = waiting_[k];
      meter_->add(cut.row.terms.size() + 4);
      if (const double excess = cut.row.least - cut.row.activity(lp.values());
          excess > least_integer_violation) {
        violated.push_back({k, excess / cut.norm});
      }
    }
    rank(violated);
    const std::size_t before = loaded_.size();
    dense_.resize(lp.column_count());
    for (const Term& candidate : violated) {
      Cut& cut = waiting_[candidate.column];
      if (loaded_.size() < before + most_at_once && is_new_direction(cut, before)) {
        lp.add_row(cut.row);
        loaded_.push_back({std::move(cut.row), std::exchange(cut.norm, 0), clock_});
      }
    }
    std::erase_if(waiting_, [](const Cut& cut) { return cut.norm == 0; });
    return loaded_.size() > before;
  }

  /// Call after each solve.
  void age(DualSimplex& lp) {
    ++clock_;
    std::size_t stale = 0;
    for (std::size_t r = 0; r < loaded_.size(); ++r) {
      loaded_[r].used = lp.is_tight(fixed_ + r) ? clock_ : loaded_[r].used;
      stale += is_stale(loaded_[r]) ? 1U : 0U;
    }
    if (stale > 8 + loaded_.size() / 5) {
      std::vector<bool> drop(fixed_);
      std::vector<Cut> kept;
      for (Cut& cut : loaded_) {
        drop.push_back(is_stale(cut));
        (drop.back() ? waiting_ : kept).push_back(std::move(cut));
      }
      loaded_ = std::move(kept);
      lp.remove_rows(drop);
    }
    if (waiting_.size() > most_waiting + most_waiting / 4) {
      std::stable_sort(waiting_.begin(), waiting_.end(),
                       [](const Cut& a, const Cut& b) { return a.used > b.used; });
      waiting_.resize(most_waiting);
    }
  }

private:
  static constexpr std::size_t most_at_once = 60;
  static constexpr std::size_t most_waiting = 600;
  static constexpr std::uint64_t patience = 12; ///< Solves for which a slack cut stays in the LP.

  struct Cut {
    Row row;
    double norm = 0;
    std::uint64_t used = 0;
  };

  [[nodiscard]] bool is_stale(const Cut& cut) const { return clock_ - cut.used > patience; }

  bool is_new_direction(const Cut& cut, std::size_t from) {
    for (const Term& term : cut.row.terms) {
      dense_[term.column] = term.value;
    }
    bool fresh = true;
    for (std::size_t r = from; fresh && r < loaded_.size(); ++r) {
      meter_->add(loaded_[r].row.terms.size());
      fresh = loaded_[r].row.activity(dense_) <= 0.95 * cut.norm * loaded_[r].norm;
    }
    for (const Term& term : cut.row.terms) {
      dense_[term.column] = 0;
    }
    return fresh;
  }

  Meter* meter_;
  std::size_t fixed_ = 0;
  std::vector<Cut> waiting_;
  std::vector<Cut> loaded_; ///< In the order of the LP's rows.
  std::vector<double> dense_;
  std::uint64_t clock_ = 0;
};

} // namespace gwplace::detail::single
