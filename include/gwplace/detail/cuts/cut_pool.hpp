// Every cut found so far. Only those that were recently tight stay in the LP.
//
// Adding a cut is linear in its terms, and `enforce` is linear in the terms of the waiting cuts.
#pragma once

#include <algorithm>
#include <bit>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <unordered_set>
#include <utility>
#include <vector>

#include "gwplace/detail/lp/dual_simplex.hpp"
#include "gwplace/detail/util/bitset.hpp"

namespace gwplace::detail {

class CutPool {
public:
  CutPool() = default;
  CutPool(const CutPool&) = delete; // Entries point into `cuts_`.
  CutPool(CutPool&&) = default;
  CutPool& operator=(const CutPool&) = delete;
  CutPool& operator=(CutPool&&) = default;
  ~CutPool() = default;

  /// Stores a cut unless it is known. One that is not `permanent` is forgotten after long disuse.
  void add(Row row, bool permanent = false) {
    std::erase_if(row.terms, [](const Term& term) { return term.value == 0; });
    row.normalise();
    work_ += 12 * row.terms.size() + 50;
    double squares = least_positive;
    std::uint64_t hash = Bitset::mix(std::bit_cast<std::uint64_t>(row.least));
    for (const Term& term : row.terms) {
      squares += term.value * term.value;
      hash += Bitset::mix(std::bit_cast<std::uint64_t>(term.value) + 7919 * term.column);
    }
    if (const auto [cut, fresh] = cuts_.insert({std::move(row), hash}); fresh) {
      waiting_.push_back({&*cut, std::sqrt(squares), clock_, permanent});
      permanent_ += permanent ? 1U : 0U;
      if (const std::size_t n = waiting_.size();
          permanent && n > 1 && are_opposite(waiting_[n - 2].cut->row, cut->row)) {
        waiting_[n - 2].pinned = waiting_[n - 1].pinned = true;
      }
    }
  }

  /// Moves into `lp` the cuts that its point violates most, leaving out near-parallel ones.
  std::size_t enforce(DualSimplex& lp, std::size_t most, double least_violation) {
    std::vector<Term> violated;
    violated.reserve(waiting_.size());
    for (std::size_t k = 0; k < waiting_.size(); ++k) {
      const Entry& entry = waiting_[k];
      work_ += entry.cut->row.terms.size() + 2;
      const double violation = entry.cut->row.least - entry.cut->row.activity(lp.values());
      if (entry.pinned || violation > (entry.permanent ? 10 * primal_tolerance : least_violation)) {
        violated.push_back({k, violation / entry.norm});
      }
    }
    rank(violated);
    std::vector<std::size_t> taken;
    taken.reserve(violated.size());
    for (const Term& candidate : violated) {
      const Entry& entry = waiting_[candidate.column];
      if (entry.permanent || (taken.size() < most && is_new_direction(entry, taken, lp))) {
        taken.push_back(candidate.column);
      }
    }
    for (const std::size_t k : taken) {
      lp.add_row(waiting_[k].cut->row);
      waiting_[k].used = clock_;
      loaded_.push_back(waiting_[k]);
    }
    std::sort(taken.begin(), taken.end());
    for (std::size_t k = taken.size(); k-- > 0;) {
      std::swap(waiting_[taken[k]], waiting_.back());
      waiting_.pop_back();
    }
    return taken.size();
  }

  /// Call after each solve. Cuts that were slack for many calls leave the LP. If they are
  /// `dear_to_find`, more of them wait, and those that were in the LP outlast those that never
  /// were.
  void age(DualSimplex& lp, bool dear_to_find = false) {
    ++clock_;
    // In a large LP, pivots cost far more than scans: fewer cuts stay in it, and more wait.
    const bool large = lp.column_count() > 400;
    const std::uint64_t patience = large ? 10 : 25;
    std::size_t stale = 0;
    for (std::size_t r = 0; r < loaded_.size(); ++r) {
      loaded_[r].used = lp.is_tight(r) || loaded_[r].pinned ? clock_ : loaded_[r].used;
      stale += clock_ - loaded_[r].used > patience ? 1U : 0U;
    }
    if (stale > 8 + loaded_.size() / 5) {
      unload(lp, patience, dear_to_find ? 100 : 0);
    }
    // Scanning a larger pool costs more than finding its cuts again.
    const std::size_t most_waiting =
        (dear_to_find ? 2 : 1) * (150 + (large ? 2 * lp.column_count() : lp.column_count() / 4));
    if (waiting_.size() > permanent_ + most_waiting + most_waiting / 4) {
      forget(most_waiting);
    }
  }

  [[nodiscard]] std::size_t size() const { return waiting_.size() + loaded_.size(); }
  std::uint64_t take_work() { return std::exchange(work_, 0); }

private:
  struct Cut {
    Row row;
    std::uint64_t hash; ///< The same for any order of the terms.

    bool operator==(const Cut& other) const {
      return hash == other.hash && row.least == other.row.least &&
             std::is_permutation(row.terms.begin(), row.terms.end(), other.row.terms.begin(),
                                 other.row.terms.end());
    }
  };

  struct CutHash {
    std::size_t operator()(const Cut& cut) const { return static_cast<std::size_t>(cut.hash); }
  };

  struct Entry {
    const Cut* cut;
    double norm;
    std::uint64_t used;
    bool permanent;
    bool pinned = false; ///< Half of an equation. It stays in the LP, so that a probe sees it.
  };

  static bool are_opposite(const Row& a, const Row& b) {
    return a.least == -b.least &&
           std::equal(a.terms.begin(), a.terms.end(), b.terms.begin(), b.terms.end(),
                      [](Term s, Term t) { return s.column == t.column && s.value == -t.value; });
  }

  bool is_new_direction(const Entry& entry, const std::vector<std::size_t>& taken,
                        const DualSimplex& lp) {
    dense_.resize(lp.column_count());
    for (const Term& term : entry.cut->row.terms) {
      dense_[term.column] = term.value;
    }
    bool fresh = true;
    for (std::size_t k = 0; fresh && k < taken.size(); ++k) {
      const Entry& other = waiting_[taken[k]];
      work_ += other.cut->row.terms.size();
      fresh = other.cut->row.activity(dense_) <= parallel_cosine * entry.norm * other.norm;
    }
    for (const Term& term : entry.cut->row.terms) {
      dense_[term.column] = 0;
    }
    return fresh;
  }

  /// A cut that leaves the LP counts as used `grace` calls later than it was.
  void unload(DualSimplex& lp, std::uint64_t patience, std::uint64_t grace) {
    std::vector<bool> drop(loaded_.size());
    std::size_t kept = 0;
    for (std::size_t r = 0; r < loaded_.size(); ++r) {
      drop[r] = clock_ - loaded_[r].used > patience;
      if (drop[r]) {
        waiting_.emplace_back(loaded_[r]).used += grace;
      } else {
        std::swap(loaded_[kept++], loaded_[r]);
      }
    }
    loaded_.resize(kept);
    lp.remove_rows(drop);
  }

  void forget(std::size_t most_waiting) {
    std::stable_sort(waiting_.begin(), waiting_.end(), [](const Entry& a, const Entry& b) {
      return a.permanent != b.permanent ? a.permanent : a.used > b.used;
    });
    for (; waiting_.size() > most_waiting + permanent_; waiting_.pop_back()) {
      cuts_.erase(cuts_.find(*waiting_.back().cut));
    }
  }

  std::vector<Entry> waiting_;
  std::vector<Entry> loaded_; ///< In the order of the LP's rows.
  std::unordered_set<Cut, CutHash> cuts_;
  std::vector<double> dense_;
  std::size_t permanent_ = 0;
  std::uint64_t clock_ = 0;
  std::uint64_t work_ = 0;
};

} // namespace gwplace::detail
