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

struct PoolRules {
  double parallel_cosine = 1;   ///< Of two cuts with a cosine above it, one enters at a time.
  std::uint64_t patience = 0;   ///< The ticks for which a slack cut stays in the LP.
  int ticks_a_solve = 1;        ///< More make slack cuts leave sooner.
  std::size_t most_waiting = 0; ///< Scanning a larger pool costs more than finding its cuts again.
  std::uint64_t grace = 0; ///< The ticks by which a cut that was in the LP outlasts the others.
};

GWPLACE_LAZY class CutPool {
public:
  CutPool() = default;
  CutPool(const CutPool&) = delete; // Entries point into `cuts_`.
  CutPool(CutPool&&) noexcept = default;
  CutPool& operator=(const CutPool&) = delete;
  CutPool& operator=(CutPool&&) noexcept = default;
  ~CutPool() = default;

  void set_rules(const PoolRules& rules) { rules_ = rules; }

  /// Puts a row into `lp` for good. It must come before any cut.
  void pin(Row row, DualSimplex& lp) {
    row.normalise();
    lp.add_row(std::move(row));
    loaded_.push_back({nullptr, 0, clock_, true, true});
  }

  /// Stores a cut unless it is known. One that is not `permanent` is forgotten after long disuse.
  void add(Row row, bool permanent = false) {
    erase_where(row.terms, [](const Term& term) { return term.value == 0; });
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
    List<Term> violated;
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

  /// Call after each solve. Cuts that have long been slack leave the LP, and later the pool.
  void age(DualSimplex& lp) {
    for (int tick = 0; tick < rules_.ticks_a_solve; ++tick) {
      ++clock_;
      std::size_t stale = 0;
      std::size_t cuts = 0;
      for (std::size_t r = 0; r < loaded_.size(); ++r) {
        loaded_[r].used = lp.is_tight(r) || loaded_[r].pinned ? clock_ : loaded_[r].used;
        stale += is_stale(loaded_[r]) ? 1U : 0U;
        cuts += loaded_[r].cut != nullptr ? 1U : 0U;
      }
      if (stale > 8 + cuts / 5) { // Removing rows costs a pass over the LP, so they go in batches.
        unload(lp);
      }
      if (waiting_.size() > permanent_ + rules_.most_waiting + rules_.most_waiting / 4) {
        forget();
      }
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
    const Cut* cut; ///< Null for a row that `pin` gave.
    double norm;
    std::uint64_t used;
    bool permanent;
    bool pinned = false; ///< Half of an equation. It stays in the LP, so that a probe sees it.
  };

  [[nodiscard]] bool is_stale(const Entry& entry) const {
    return clock_ - entry.used > rules_.patience;
  }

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
      fresh = other.cut->row.activity(dense_) <= rules_.parallel_cosine * entry.norm * other.norm;
    }
    for (const Term& term : entry.cut->row.terms) {
      dense_[term.column] = 0;
    }
    return fresh;
  }

  void unload(DualSimplex& lp) {
    std::vector<bool> drop(loaded_.size());
    std::size_t kept = 0;
    for (std::size_t r = 0; r < loaded_.size(); ++r) {
      drop[r] = is_stale(loaded_[r]);
      if (drop[r]) {
        waiting_.emplace_back(loaded_[r]).used += rules_.grace;
      } else {
        std::swap(loaded_[kept++], loaded_[r]);
      }
    }
    loaded_.resize(kept);
    lp.remove_rows(drop);
  }

  void forget() {
    sort_stably(waiting_, [](const Entry& a, const Entry& b) {
      return a.permanent != b.permanent ? a.permanent : a.used > b.used;
    });
    for (; waiting_.size() > rules_.most_waiting + permanent_; waiting_.pop_back()) {
      cuts_.erase(cuts_.find(*waiting_.back().cut));
    }
  }

  PoolRules rules_;
  List<Entry> waiting_;
  List<Entry> loaded_; ///< In the order of the LP's rows.
  std::unordered_set<Cut, CutHash> cuts_;
  std::vector<double> dense_;
  std::size_t permanent_ = 0;
  std::uint64_t clock_ = 0;
  std::uint64_t work_ = 0;
};

} // namespace gwplace::detail
