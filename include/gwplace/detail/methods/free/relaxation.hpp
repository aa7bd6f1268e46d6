// The linear relaxation of a `Problem`, with cuts added as they are found violated.
//
// Columns are the problem's variables, then the traffic cost of each `PeriodGroup`, then the total
// of each `RuleGroup`. A round of cuts takes at most one max flow a scenario, and about one
// min-cost flow a period.
//
// Gomory cuts are left out: beside the rounded Hall cuts, they slowed the tree as much as they
// shrank it.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <utility>
#include <vector>

#include "gwplace/detail/cuts/cut_pool.hpp"
#include "gwplace/detail/cuts/hall_separator.hpp"
#include "gwplace/detail/cuts/traffic_cost.hpp"
#include "gwplace/detail/fleet/dominance.hpp"
#include "gwplace/detail/fleet/rule_groups.hpp"
#include "gwplace/detail/util/self_check.hpp"

namespace gwplace::detail {

/// A range for one variable, or for a group's total.
struct Limit {
  std::size_t variable;
  int least;
  int most;
};

/// Costs and bounds go in and out in money, and include the problem's base cost.
class Relaxation {
public:
  /// Fleets that cost more than `best_cost` may be cut off.
  Relaxation(const Problem& problem, const Deadline& deadline, double best_cost = infinity)
      : problem_(problem), deadline_(deadline), base_(problem.base_cost()),
        groups_(rule_groups(problem)), traffic_(problem),
        period_groups_(group_periods(problem, most_traffic_columns)),
        traffic_scale_(std::min(best_cost, highest_ceiling())), unit_(cost_unit()),
        lp_(scaled_costs()), hall_(problem, deadline) {
    for (const Variable& variable : problem.variables) {
      box_.lower.push_back(variable.lower);
      box_.upper.push_back(variable.upper);
    }
    core_ = box_.upper;
    for (const PeriodGroup& group : period_groups_) {
      box_.lower.push_back(0);
      const double most =
          std::min(ceiling(group), best_cost * static_cast<double>(problem.periods()));
      box_.upper.push_back(most / unit_ * (1 + ceiling_margin));
    }
    for (const RuleGroup& group : groups_) {
      box_.lower.push_back(0);
      box_.upper.push_back(group.upper);
    }
    reset_bounds();
    for (std::size_t g = 0; g < groups_.size(); ++g) {
      add_permanent(groups_[g].link(group_column(g), 1));
      add_permanent(groups_[g].link(group_column(g), -1));
    }
    for (Row& row : problem.link_rows()) {
      add_permanent(std::move(row));
    }
    for (const Row& row : problem.policy) {
      add_permanent(row);
    }
    for (const auto& [better, worse] : problem.dominance) {
      const std::size_t v = problem.dominance_fills ? problem.sites[better].first : better;
      const double count = problem.dominance_fills ? filled_count(problem, better, worse) : 1;
      add_permanent({{{v, 1}, {worse, -count}}});
    }
    hall_.seed();
  }

  [[nodiscard]] const std::vector<double>& point() const { return lp_.values(); }
  [[nodiscard]] double bound() const { return base_ + lp_.bound() * unit_; }
  [[nodiscard]] double reduced_cost(std::size_t v) const { return lp_.reduced_cost(v) * unit_; }
  [[nodiscard]] int lower(std::size_t v) const { return static_cast<int>(lp_.lower(v)); }
  [[nodiscard]] int upper(std::size_t v) const { return static_cast<int>(lp_.upper(v)); }
  [[nodiscard]] const std::vector<Row>& rows() const { return lp_.rows(); }
  [[nodiscard]] std::size_t pooled_cuts() const { return pool_.size(); }

  [[nodiscard]] const std::vector<RuleGroup>& groups() const { return groups_; }
  [[nodiscard]] std::size_t group_column(std::size_t group) const {
    return box_.lower.size() - groups_.size() + group;
  }

  /// Whether a relaxation that is scaled for this best cost would be much more precise. A period's
  /// prices can make its cost negative, and no new scale would then end the restarts.
  [[nodiscard]] bool is_too_coarse_for(double best_cost) const {
    return traffic_scale_ > 0 && best_cost < rescale_share * traffic_scale_;
  }

  /// Back to the bounds that hold everywhere.
  void reset_bounds() {
    for (std::size_t v = 0; v < box_.lower.size(); ++v) {
      lp_.set_bounds(v, box_.lower[v], box_.upper[v]);
    }
    work_ += box_.lower.size();
  }

  /// Narrows a variable until `reset_bounds`. False if nothing is left.
  bool confine(std::size_t v, int least, int most) {
    least = std::max(least, lower(v));
    most = std::min(most, upper(v));
    if (least > most) {
      return false;
    }
    lp_.set_bounds(v, least, most);
    bool alive = true;
    if (v < problem_.sites.size() && most == 0) {
      for (std::size_t w = problem_.sites[v].first; w < problem_.sites[v].last; ++w) {
        alive = alive && confine(w, 0, 0);
      }
    } else if (v >= problem_.sites.size() && v < problem_.variables.size() && least > 0) {
      alive = confine(problem_.variables[v].site, 1, 1);
    }
    return alive;
  }

  bool confine(const std::vector<Limit>& limits) {
    return std::all_of(limits.begin(), limits.end(), [&](const Limit& limit) {
      return confine(limit.variable, limit.least, limit.most);
    });
  }

  /// As `confine`, for limits that every fleet cheaper than `cutoff` is said to meet.
  bool fix(const std::vector<Limit>& limits, [[maybe_unused]] double cutoff) {
    if constexpr (self_check) {
      if (holds_debug_solution() && problem_.debug_solution->cost < cutoff) {
        check_that(confine(limits) && holds_debug_solution(),
                   "reduced-cost fixing rules out the debug solution");
      }
    }
    return confine(limits);
  }

  /// Makes the present bounds hold everywhere. They must keep every fleet that beats the best.
  void keep_bounds() {
    for (std::size_t v = 0; v < problem_.variables.size(); ++v) {
      box_.lower[v] = lp_.lower(v);
      box_.upper[v] = lp_.upper(v);
    }
    if constexpr (self_check) {
      lost_debug_solution_ = !holds_debug_solution();
    }
  }

  /// Pools the cuts in the LP of `other`, which must have the same columns. They hold for the
  /// fleets below its cutoff, so the cutoff here must be no higher.
  void adopt_cuts(const Relaxation& other) {
    if (other.unit_ != unit_) { // Its traffic columns are on another scale.
      return;
    }
    if constexpr (self_check) {
      lost_debug_solution_ |= other.lost_debug_solution_ || other.debug_columns().empty();
    }
    for (const Row& row : other.rows()) {
      if constexpr (self_check) {
        if (!lost_debug_solution_) {
          check_cut(row);
        }
      }
      pool_.add(row);
    }
  }

  LpStatus solve(double cutoff) {
    LpStatus status = LpStatus::unfinished;
    // The pivots come in slices, so that the deadline is seen. Only cycling uses them all.
    for (std::size_t slice = 0; slice < 10 + lp_.column_count() / 10; ++slice) {
      status = lp_.solve(scaled(cutoff), 200);
      if (status != LpStatus::unfinished || deadline_.passed()) {
        break;
      }
    }
    if constexpr (self_check) {
      check_bound(bound());
    }
    if (status == LpStatus::optimal) {
      // Many scenarios give so many dense cuts that slack ones must leave the LP sooner. But the
      // tree looks in few scenarios, so it may not find a forgotten cut again.
      const bool many = !hall_.has_few_scenarios();
      for (int k = 0; k < (many ? 3 : 1); ++k) {
        pool_.age(lp_, many);
      }
    }
    return status;
  }

  /// The bound if variable `v` were confined, from a few pivots.
  double probe(std::size_t v, int least, int most, double cutoff) {
    const double proved = base_ + unit_ * lp_.probe(v, least, most, scaled(cutoff), 20);
    if constexpr (self_check) {
      if (const auto& known = problem_.debug_solution;
          known && least <= known->point[v] && known->point[v] <= most) {
        check_bound(proved);
      }
    }
    return proved;
  }

  // Each of these adds cuts that the point violates, and says whether it did.

  bool add_pooled_cuts() { return pool_.enforce(lp_, 12, least_pooled_violation) > 0; }

  /// `fits` says whether the point serves every scenario.
  bool add_hall_cuts(const std::vector<double>& at, bool& fits) {
    fits = hall_.cut(at, found_);
    return add_found(least_integer_violation);
  }

  bool add_benders_cuts(const std::vector<double>& at, bool fits) {
    find_benders_cuts(at, true, fits);
    return add_found(fits ? 2 * primal_tolerance : least_pooled_violation);
  }

  /// Rounded Hall cuts, spread cuts, survival cuts and Benders cuts. Unless it is `thorough`, it
  /// looks only where cuts were lately found, and prices each group of periods by its mean.
  bool add_rounded_cuts(bool thorough) {
    const std::vector<double> at = point();
    hall_.cut(at, found_, Scope::binding);
    if (thorough) {
      hall_.scan(at, found_);
      if (found_.size() < 20 && !hall_.has_few_scenarios()) {
        hall_.cut(at, found_);
      }
      if (found_.size() < 20) {
        hall_.probe(at, found_);
      }
      if (problem_.has_traffic()) {
        // Cuts taken between the point and a core point converge in far fewer rounds
        // (Fischetti, Ljubic and Sinnl, 2016).
        std::vector<double> between(core_.size());
        for (std::size_t v = 0; v < core_.size(); ++v) {
          core_[v] = (core_[v] + at[v]) / 2;
          between[v] = core_[v] < core_tolerance ? at[v] : (core_[v] + at[v]) / 2;
        }
        find_benders_cuts(between, false, false);
      }
    } else if (!problem_.domains.empty()) {
      hall_.scan(at, found_, Scope::binding);
    }
    find_benders_cuts(at, thorough, false);
    return add_found(least_fresh_violation, thorough ? 100 : 30);
  }

  /// Solves and adds cuts until none is violated, or the rounds or the time run out.
  void tighten(int rounds) {
    while (solve(infinity) == LpStatus::optimal && rounds-- > 0 && !deadline_.passed() &&
           (add_pooled_cuts() || add_rounded_cuts(true))) {
    }
  }

  std::uint64_t take_work() {
    return std::exchange(work_, 0) + lp_.take_work() + pool_.take_work() + hall_.take_work() +
           traffic_.take_work();
  }

private:
  /// More columns bound the cost of traffic no better, and each brings dense rows.
  static constexpr std::size_t most_traffic_columns = 6;

  /// The bounds that hold in the whole tree.
  struct Box {
    std::vector<double> lower;
    std::vector<double> upper;
  };

  [[nodiscard]] double scaled(double cost) const { return (cost - base_) / unit_; }

  [[nodiscard]] double ceiling(const PeriodGroup& group) const {
    double total = 0;
    for (const std::size_t p : group.periods) {
      total += traffic_.ceiling(p);
    }
    return total;
  }

  [[nodiscard]] double highest_ceiling() const {
    double most = 0;
    for (const PeriodGroup& group : period_groups_) {
      most = std::max(most, ceiling(group));
    }
    return most;
  }

  /// The median price, which a few forbidding ones cannot shift. Where traffic may cost far more,
  /// the unit follows it, or the traffic columns would be too small in their cuts to pivot on.
  [[nodiscard]] double cost_unit() const {
    std::vector<double> costs;
    for (const Variable& variable : problem_.variables) {
      if (variable.cost != 0) {
        costs.push_back(std::abs(variable.cost));
      }
    }
    if (costs.empty()) {
      return traffic_scale_ > 0 ? traffic_scale_ / 100 : 1;
    }
    std::sort(costs.begin(), costs.end());
    return std::max(costs[costs.size() / 2], least_cost_unit * traffic_scale_);
  }

  [[nodiscard]] std::vector<double> scaled_costs() const {
    std::vector<double> costs;
    for (const Variable& variable : problem_.variables) {
      costs.push_back(variable.cost / unit_);
    }
    costs.resize(costs.size() + period_groups_.size(), 1 / static_cast<double>(problem_.periods()));
    costs.resize(costs.size() + groups_.size());
    return costs;
  }

  void find_benders_cuts(const std::vector<double>& at, bool exact, bool fits) {
    for (std::size_t g = 0; g < period_groups_.size() && !deadline_.passed(); ++g) {
      const std::size_t column = problem_.variables.size() + g;
      Row cut = traffic_.cut(at, period_groups_[g], exact, fits);
      if (const double budget = widest_cut * traffic_scale_; cut.least > budget) {
        // Routes of forbidding cost would drown the traffic column. So one cut, with the column at
        // its upper bound, keeps fleets off those routes, and a second one prices the others.
        if (cut.least -= box_.upper[column] * unit_; cut.least > 0) {
          for (Term& term : cut.terms) {
            term.value = std::min(term.value, cut.least);
          }
          found_.push_back(std::move(cut));
        }
        cut = traffic_.cut(at, period_groups_[g], exact, fits, budget);
      }
      cut.terms.push_back({column, unit_});
      found_.push_back(std::move(cut));
    }
  }

  void add_permanent(Row row) {
    if constexpr (self_check) {
      check_cut(row);
    }
    pool_.add(std::move(row), true);
  }

  bool add_found(double least_violation, std::size_t most = 30) {
    if (found_.empty()) {
      return false;
    }
    for (Row& row : found_) {
      if constexpr (self_check) {
        check_cut(row);
      }
      // Variables that are fixed in the whole tree move to the right side.
      std::erase_if(row.terms, [&](const Term& term) {
        const bool fixed = box_.lower[term.column] == box_.upper[term.column];
        row.least -= fixed ? term.value * box_.lower[term.column] : 0;
        return fixed;
      });
      pool_.add(std::move(row));
    }
    found_.clear();
    return pool_.enforce(lp_, most, least_violation) > 0;
  }

  /// The debug solution in the LP's columns. Empty without one, or if its traffic costs more than
  /// the columns allow.
  [[nodiscard]] std::vector<double> debug_columns() const {
    const std::optional<PricedFleet>& known = problem_.debug_solution;
    if (!known) {
      return {};
    }
    std::vector<double> values(known->point.begin(), known->point.end());
    for (const PeriodGroup& group : period_groups_) {
      double traffic = 0;
      for (const std::size_t p : group.periods) {
        traffic += known->traffic[p];
      }
      if (traffic / unit_ > box_.upper[values.size()]) {
        return {};
      }
      values.push_back(traffic / unit_);
    }
    for (const RuleGroup& group : groups_) {
      values.push_back(group.total.activity(known->point));
    }
    return values;
  }

  [[nodiscard]] bool holds_debug_solution() const {
    const std::vector<double> values = debug_columns();
    bool inside = !values.empty() && !lost_debug_solution_;
    for (std::size_t v = 0; v < values.size(); ++v) {
      inside = inside && lp_.lower(v) <= values[v] && values[v] <= lp_.upper(v);
    }
    return inside;
  }

  /// Until fixed variables are taken out of it, a cut holds whatever the bounds are.
  void check_cut(const Row& cut) const {
    if (const std::vector<double> values = debug_columns(); !values.empty()) {
      check_at_most(cut.least, cut.activity(values), std::abs(cut.least),
                    "a cut rules out the debug solution");
    }
  }

  void check_bound(double proved) const {
    if (holds_debug_solution()) {
      const double cost = problem_.debug_solution->cost;
      check_at_most(proved, cost, cost + base_ + unit_,
                    "a node's bound is above the cost of the debug solution in it");
    }
  }

  const Problem& problem_;
  const Deadline& deadline_;
  double base_;
  std::vector<RuleGroup> groups_;
  TrafficCost traffic_;
  std::vector<PeriodGroup> period_groups_;
  double traffic_scale_; ///< What traffic may cost in a fleet that is worth finding.
  double unit_;          ///< Of money, in the LP.
  DualSimplex lp_;
  CutPool pool_;
  HallSeparator hall_;
  Box box_;
  std::vector<double> core_;
  std::vector<Row> found_;
  std::uint64_t work_ = 0;
  bool lost_debug_solution_ = false; ///< It beats no incumbent, so cuts may now rule it out.
};

} // namespace gwplace::detail
