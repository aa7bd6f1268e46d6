// A linear relaxation on the dual simplex, with a pool of cuts and the bounds that hold everywhere.
//
// A method derives from it to build the columns, find cuts, and say which bounds imply others.
// Costs and bounds go in and out in money.
#pragma once

#include <algorithm>
#include <cstddef>
#include <utility>
#include <vector>

#include "gwplace/detail/mip/cut_pool.hpp"
#include "gwplace/detail/mip/reduced_costs.hpp"
#include "gwplace/detail/mip/work_budget.hpp"

namespace gwplace::detail {

GWPLACE_LAZY class CutLp {
public:
  CutLp(const CutLp&) = delete;
  CutLp& operator=(const CutLp&) = delete;
  virtual ~CutLp() = default;

  /// Columns, then surpluses.
  [[nodiscard]] const std::vector<double>& point() const { return lp_.values(); }
  [[nodiscard]] double bound() const { return offset_ + lp_.bound() * unit_; }
  [[nodiscard]] double reduced_cost(std::size_t c) const { return lp_.reduced_cost(c) * unit_; }
  [[nodiscard]] int lower(std::size_t c) const { return static_cast<int>(lp_.lower(c)); }
  [[nodiscard]] int upper(std::size_t c) const { return static_cast<int>(lp_.upper(c)); }
  [[nodiscard]] std::size_t columns() const { return lower_.size(); }
  [[nodiscard]] const List<Row>& rows() const { return lp_.rows(); }
  [[nodiscard]] std::size_t pooled_cuts() const { return pool_.size(); }
  [[nodiscard]] WorkBudget<>& budget() const { return budget_; }

  /// Whether an LP that is scaled for this best cost would be much more precise. If the best cost
  /// was not positive when this one was built, no new scale would end the restarts.
  [[nodiscard]] bool is_too_coarse_for(double best_cost) const {
    return scaled_for_ > 0 && best_cost < rescale_share * scaled_for_;
  }

  /// Back to the bounds that hold everywhere.
  void reset_bounds() {
    for (std::size_t c = 0; c < columns(); ++c) {
      lp_.set_bounds(c, lower_[c], upper_[c]);
    }
    budget_.add(columns());
  }

  /// Narrows a column until `reset_bounds`, and with it those that depend on it. False if nothing
  /// is left.
  bool confine(const Limit& limit) {
    const Limit before{limit.column, lower(limit.column), upper(limit.column)};
    const Limit after = within_bounds(limit);
    if (after.least > after.most || (after.least == before.least && after.most == before.most)) {
      return after.least <= after.most;
    }
    if (probing_) {
      undo_.push_back(before);
    }
    lp_.set_bounds(after.column, after.least, after.most);
    return propagate(after);
  }

  bool confine(const List<Limit>& limits) {
    bool alive = true;
    for (std::size_t k = 0; alive && k < limits.size(); ++k) {
      alive = confine(limits[k]);
    }
    return alive;
  }

  /// The limits that the last solve's reduced costs put on every solution below `cutoff`.
  [[nodiscard]] List<Limit> fixings(double cutoff) const {
    return ReducedCosts<>(*this, rules_.fixable_columns).limits(cutoff);
  }

  /// As `confine`, for limits that every solution below `cutoff` is said to meet.
  virtual bool fix(const List<Limit>& limits, double /*cutoff*/) { return confine(limits); }

  /// Call once the root is solved.
  void keep_root_costs() {
    root_costs_ = ReducedCosts<>(*this, rules_.fixable_columns);
    fixed_for_ = infinity;
  }

  /// After a better solution, narrows the bounds that hold everywhere by the root's reduced costs.
  /// It may reset the bounds. False if nothing is left.
  bool fix_everywhere(double cutoff) {
    if (cutoff >= fixed_for_) {
      return true;
    }
    fixed_for_ = cutoff;
    reset_bounds();
    const bool alive = fix(root_costs_.limits(cutoff), cutoff);
    for (std::size_t c = 0; alive && c < rules_.fixable_columns; ++c) {
      lower_[c] = lp_.lower(c);
      upper_[c] = lp_.upper(c);
    }
    return alive;
  }

  virtual LpStatus solve(double cutoff) {
    constexpr std::size_t pivots_a_slice = 200; // Between slices, the deadline is seen.
    LpStatus status = LpStatus::unfinished;
    for (std::size_t slice = 0; slice < 10 + columns() / 10; ++slice) { // Only cycling uses all.
      status = lp_.solve(scaled(cutoff), pivots_a_slice);
      if (status != LpStatus::unfinished || budget_.deadline().passed()) {
        break;
      }
    }
    if (status == LpStatus::optimal) {
      pool_.age(lp_);
    }
    count_work();
    return status;
  }

  /// A bound for the solutions within `limit`, from a few pivots. The LP stays as it was.
  virtual double probe(const Limit& limit, double cutoff) {
    probing_ = true;
    double proved = infinity;
    if (!rules_.probes_propagate || confine(limit)) {
      const auto [c, least, most] = within_bounds(limit);
      proved = offset_ + unit_ * lp_.probe(c, least, most, scaled(cutoff), rules_.probe_pivots);
    }
    for (probing_ = false; !undo_.empty(); undo_.pop_back()) {
      lp_.set_bounds(undo_.back().column, undo_.back().least, undo_.back().most);
    }
    count_work();
    return proved;
  }

  /// Moves into the LP up to `most` pooled cuts that its point violates, and says if there was one.
  bool enforce_cuts(std::size_t most, double least_violation) {
    const bool any = pool_.enforce(lp_, most, least_violation) > 0;
    count_work();
    return any;
  }

protected:
  struct Rules {
    std::size_t fixable_columns = 0; ///< The first so many. They are integer.
    std::size_t probe_pivots = 0;
    bool probes_propagate = false;
    PoolRules pool{};
  };

  /// `offset` is what a solution costs beside its columns.
  CutLp(WorkBudget<>& budget, double offset) : offset_(offset), lp_({}), budget_(budget) {}

  /// `cost` is in the LP's unit.
  std::size_t add_column(double cost, double least, double most) {
    costs_.push_back(cost);
    lower_.push_back(least);
    upper_.push_back(most);
    return columns() - 1;
  }

  /// Call once all columns are there.
  void build(const Rules& rules) {
    rules_ = rules;
    pool_.set_rules(rules.pool);
    lp_ = DualSimplex(std::move(costs_));
    reset_bounds();
  }

  /// Confines the columns that depend on one that has just been narrowed.
  virtual bool propagate(const Limit& narrowed) = 0;

  /// Columns that are fixed in the whole tree move to the right side.
  void drop_fixed_columns(Row& row) const {
    erase_where(row.terms, [&](const Term& term) {
      const bool fixed = lower_[term.column] == upper_[term.column];
      row.least -= fixed ? term.value * lower_[term.column] : 0;
      return fixed;
    });
  }

  void count_work() { budget_.add(lp_.take_work() + pool_.take_work()); }

  double offset_;
  double unit_ = 1;           ///< The money that costs 1 in the LP.
  double scaled_for_ = 0;     ///< The cost by which `unit_` was chosen.
  std::vector<double> lower_; ///< With `upper_`, the bounds that hold in the whole tree.
  std::vector<double> upper_;
  DualSimplex lp_;
  CutPool<> pool_;

private:
  [[nodiscard]] double scaled(double cost) const { return (cost - offset_) / unit_; }

  [[nodiscard]] Limit within_bounds(const Limit& limit) const {
    return {limit.column, std::max(limit.least, lower(limit.column)),
            std::min(limit.most, upper(limit.column))};
  }

  WorkBudget<>& budget_;
  Rules rules_;
  std::vector<double> costs_; ///< Until the LP has them.
  ReducedCosts<> root_costs_;
  double fixed_for_ = -infinity; ///< The cutoff at which `root_costs_` were last applied.
  bool probing_ = false;
  List<Limit> undo_; ///< During a probe, the bounds as they were.
};

} // namespace gwplace::detail
