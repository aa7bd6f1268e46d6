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
#include <optional>
#include <utility>
#include <vector>

#include "gwplace/detail/cuts/hall_separator.hpp"
#include "gwplace/detail/cuts/traffic_cost.hpp"
#include "gwplace/detail/fleet/dominance.hpp"
#include "gwplace/detail/fleet/rule_groups.hpp"
#include "gwplace/detail/mip/cut_lp.hpp"
#include "gwplace/detail/util/self_check.hpp"

namespace gwplace::detail {

/// Its costs include the problem's base cost.
GWPLACE_LAZY class Relaxation : public CutLp<> {
public:
  /// Fleets that cost more than `best_cost` may be cut off.
  Relaxation(const Problem& problem, WorkBudget<>& budget, double best_cost = infinity)
      : CutLp<>(budget, problem.base_cost()), problem_(problem), groups_(rule_groups(problem)),
        traffic_(problem), period_groups_(group_periods(problem, most_traffic_columns)),
        hall_(problem, budget.deadline()) {
    scaled_for_ = std::min(best_cost, highest_ceiling()); // What traffic may cost.
    unit_ = cost_unit();
    for (const Variable& variable : problem.variables) {
      add_column(variable.cost / unit_, variable.lower, variable.upper);
    }
    core_ = upper_;
    const auto periods = static_cast<double>(problem.periods());
    for (const PeriodGroup& group : period_groups_) {
      const double most = std::min(ceiling(group), best_cost * periods);
      add_column(1 / periods, 0, most / unit_ * (1 + ceiling_margin));
    }
    for (const RuleGroup& group : groups_) {
      add_column(0, 0, group.upper);
    }
    build({.fixable_columns = problem.variables.size(), .probe_pivots = 20, .pool = pool_rules()});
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
    count_all_work();
  }

  [[nodiscard]] const List<RuleGroup>& groups() const { return groups_; }
  [[nodiscard]] std::size_t group_column(std::size_t group) const {
    return columns() - groups_.size() + group;
  }

  bool fix(const List<Limit>& limits, [[maybe_unused]] double cutoff) override {
    if constexpr (self_check) {
      if (holds_debug_solution() && problem_.debug_solution->cost < cutoff) {
        check_that(confine(limits) && holds_debug_solution(),
                   "reduced-cost fixing rules out the debug solution");
      }
    }
    return confine(limits);
  }

  /// Pools the cuts in the LP of `other`, which must have the same columns. They hold for the
  /// fleets below its cutoff, so the cutoff here must be no higher.
  void adopt_cuts(const Relaxation& other) {
    if (other.unit_ != unit_) { // Its traffic columns are on another scale.
      return;
    }
    if constexpr (self_check) {
      lost_debug_solution_ |= !other.may_hold_debug_solution();
    }
    for (const Row& row : other.rows()) {
      if constexpr (self_check) {
        if (!lost_debug_solution_) {
          check_cut(row);
        }
      }
      pool_.add(row);
    }
    count_work();
  }

  LpStatus solve(double cutoff) override {
    const LpStatus status = CutLp<>::solve(cutoff);
    if constexpr (self_check) {
      check_bound(bound());
    }
    return status;
  }

  double probe(const Limit& limit, double cutoff) override {
    const double proved = CutLp<>::probe(limit, cutoff);
    if constexpr (self_check) {
      if (const std::vector<double> known = debug_columns(); !known.empty() &&
                                                             limit.least <= known[limit.column] &&
                                                             known[limit.column] <= limit.most) {
        check_bound(proved);
      }
    }
    return proved;
  }

  // Each of these adds cuts that the point violates, and says whether it did.

  bool add_pooled_cuts() { return enforce_cuts(12, least_pooled_violation); }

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
    while (solve(infinity) == LpStatus::optimal && rounds-- > 0 && !budget().deadline().passed() &&
           (add_pooled_cuts() || add_rounded_cuts(true))) {
    }
  }

private:
  /// More columns bound the cost of traffic no better, and each brings dense rows.
  static constexpr std::size_t most_traffic_columns = 6;

  /// In a large LP, pivots cost far more than scans: fewer cuts stay in it, and more wait. Many
  /// scenarios give so many dense cuts that slack ones must leave the LP sooner. But the tree looks
  /// in few scenarios, so it may not find a forgotten cut again.
  [[nodiscard]] PoolRules pool_rules() const {
    const bool large = columns() > 400;
    const bool many = !hall_.has_few_scenarios();
    return {.parallel_cosine = 0.8,
            .patience = large ? 10U : 25U,
            .ticks_a_solve = many ? 3 : 1,
            .most_waiting = (many ? 2 : 1) * (150 + (large ? 2 * columns() : columns() / 4)),
            .grace = many ? 100U : 0U};
  }

  bool propagate(const Limit& narrowed) override {
    const std::size_t v = narrowed.column;
    bool alive = true;
    if (v < problem_.sites.size() && narrowed.most == 0) {
      for (std::size_t w = problem_.sites[v].first; w < problem_.sites[v].last; ++w) {
        alive = alive && confine({w, 0, 0});
      }
    } else if (v >= problem_.sites.size() && v < problem_.variables.size() && narrowed.least > 0) {
      alive = confine({problem_.variables[v].site, 1, 1});
    }
    return alive;
  }

  void count_all_work() {
    count_work();
    budget().add(hall_.take_work() + traffic_.take_work());
  }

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
      return scaled_for_ > 0 ? scaled_for_ / 100 : 1;
    }
    std::sort(costs.begin(), costs.end());
    return std::max(costs[costs.size() / 2], least_cost_unit * scaled_for_);
  }

  void find_benders_cuts(const std::vector<double>& at, bool exact, bool fits) {
    for (std::size_t g = 0; g < period_groups_.size() && !budget().deadline().passed(); ++g) {
      const std::size_t column = problem_.variables.size() + g;
      Row cut = traffic_.cut(at, period_groups_[g], exact, fits);
      if (const double widest = widest_cut * scaled_for_; cut.least > widest) {
        // Routes of forbidding cost would drown the traffic column. So one cut, with the column at
        // its upper bound, keeps fleets off those routes, and a second one prices the others.
        if (cut.least -= upper_[column] * unit_; cut.least > 0) {
          for (Term& term : cut.terms) {
            term.value = std::min(term.value, cut.least);
          }
          found_.push_back(std::move(cut));
        }
        cut = traffic_.cut(at, period_groups_[g], exact, fits, widest);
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
    count_all_work();
    if (found_.empty()) {
      return false;
    }
    for (Row& row : found_) {
      if constexpr (self_check) {
        check_cut(row);
      }
      drop_fixed_columns(row);
      pool_.add(std::move(row));
    }
    found_.clear();
    return enforce_cuts(most, least_violation);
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
      if (traffic / unit_ > upper_[values.size()]) {
        return {};
      }
      values.push_back(traffic / unit_);
    }
    for (const RuleGroup& group : groups_) {
      values.push_back(group.total.activity(known->point));
    }
    return values;
  }

  /// If not, it beats no incumbent, and cuts may rule it out.
  [[nodiscard]] bool may_hold_debug_solution() const {
    const std::vector<double> values = debug_columns();
    bool inside = !values.empty() && !lost_debug_solution_;
    for (std::size_t v = 0; v < values.size(); ++v) {
      inside = inside && lower_[v] <= values[v] && values[v] <= upper_[v];
    }
    return inside;
  }

  /// Within the present bounds.
  [[nodiscard]] bool holds_debug_solution() const {
    const std::vector<double> values = debug_columns();
    bool inside = may_hold_debug_solution();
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
      check_at_most(proved, cost, cost + offset_ + unit_,
                    "a node's bound is above the cost of the debug solution in it");
    }
  }

  const Problem& problem_;
  List<RuleGroup> groups_;
  TrafficCost<> traffic_;
  List<PeriodGroup> period_groups_;
  HallSeparator<> hall_;
  std::vector<double> core_;
  List<Row> found_;
  bool lost_debug_solution_ = false; ///< It has adopted cuts that may rule it out.
};

} // namespace gwplace::detail
