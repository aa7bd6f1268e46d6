// The linear relaxation of a whole autoscaled month. It gives bounds, and prices for the periods.
//
// Its columns are those of a `StagedFleet`, and then each stage's traffic cost. Bounds are worked
// out again from the duals, so no proof rests on the LP solver.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <memory>
#include <utility>
#include <vector>

#include "gwplace/detail/cuts/month_stages.hpp"
#include "gwplace/detail/lp/linear_program.hpp"
#include "gwplace/detail/methods/autoscale/period_prices.hpp"
#include "gwplace/detail/mip/reduced_costs.hpp"

namespace gwplace::detail {

GWPLACE_LAZY class MonthLp {
public:
  /// `magnitude` is about what a plan costs, and positive.
  MonthLp(const View& view, std::unique_ptr<LinearProgram> lp, double magnitude,
          std::size_t most_stages, const Deadline& deadline)
      : view_(view), stages_(view, most_stages, deadline), fleet_(stages_.fleet()),
        lp_(std::move(lp)), unit_(magnitude / 1000), n_(fleet_.whole().variables.size()),
        in_lp_(fleet_.whole().policy.size()) {
    for (const Variable& variable : fleet_.whole().variables) {
      columns_.push_back({variable.cost / unit_, static_cast<double>(variable.lower),
                          static_cast<double>(variable.upper)});
      core_.push_back(variable.upper);
    }
    for (std::size_t s = 0; s < fleet_.stages(); ++s) {
      columns_.push_back({fleet_.weight(s), 0, vast});
    }
    List<LinearProgram::Column> clamped = columns_;
    for (LinearProgram::Column& column : clamped) {
      column.cost = std::clamp(column.cost, -vast, vast);
    }
    lp_->add_columns(clamped);
    point_.resize(columns_.size());
    reduced_ = point_;
    queued_.push_back({{{{n_, 1}}, 0}, {0}, true}); // Clp wants a row to start from.
  }

  /// Solves within a node's choices, with up to so many rounds of cuts. False if it found no point.
  /// Plans that cost more than `cutoff` may be left out of the bound.
  bool solve(const MonthlyChoices& choices, int rounds, double cutoff, const Deadline& deadline) {
    confine(choices);
    bound_ = -infinity;
    double checkpoint = bound_;
    for (int stalls = 0;;) {
      flush();
      const bool solved = lp_->solve(deadline);
      read_solution(cutoff);
      if (!solved || bound_ >= cutoff || deadline.passed()) {
        return solved;
      }
      if (separate_rules()) {
        continue;
      }
      stalls = bound_ - checkpoint > least_progress * std::abs(bound_) ? 0 : stalls + 1;
      checkpoint = bound_;
      if (rounds-- <= 0 || stalls >= most_stalls || !separate()) {
        return true;
      }
      forget();
    }
  }

  [[nodiscard]] double bound() const { return bound_; }

  /// By cluster, how far the last solve opens it.
  [[nodiscard]] std::vector<double> open() const {
    std::vector<double> shares(view_.clusters.size());
    for (std::size_t j = 0; j < sites().size(); ++j) {
      shares[sites()[j].cluster] = point_[j];
    }
    return shares;
  }

  /// Decides each cluster and each reservation as the last solve nearly does.
  [[nodiscard]] MonthlyChoices rounded(MonthlyChoices choices) const {
    for (MonthlyChoice& choice : choices) {
      choice = {choice.pin == Pin::open ? Pin::open : Pin::closed, 0, 0};
    }
    for (std::size_t j = 0; j < sites().size(); ++j) {
      const std::size_t v = fleet_.reserved(j);
      const int reserved = v == none ? 0 : static_cast<int>(std::lround(point_[v]));
      if (point_[j] >= 0.5) {
        choices[sites()[j].cluster] = {Pin::open, reserved, reserved};
      }
    }
    return choices;
  }

  /// Decides each cluster whose reduced cost would take the bound past `cutoff`.
  void fix_by_reduced_costs(MonthlyChoices& choices, double cutoff) const {
    ReducedCosts<> costs(bound_);
    for (std::size_t j = 0; j < sites().size(); ++j) {
      if (choices[sites()[j].cluster].pin == Pin::none) {
        costs.add({sites()[j].cluster, 0, 1}, reduced_[j] * unit_);
      }
    }
    for (const Limit& limit : costs.limits(cutoff)) {
      choices[limit.column].pin = limit.most == 0 ? Pin::closed : Pin::open;
    }
  }

  /// What each stage's rows pay for a site and for a reservation. They have yet to be settled.
  [[nodiscard]] PeriodPrices<> prices() const {
    PeriodPrices<> by_stage(view_.clusters.size(), fleet_.stages());
    for (std::size_t r = 0; r < rows_.size(); ++r) {
      const auto [s, reserving_site] = rows_[r].origin;
      const double price = dual(r) * unit_ / fleet_.weight(s);
      for (const Term& term : rows_[r].row.terms) {
        if (term.column < sites().size()) {
          by_stage.open[sites()[term.column].cluster][s] += price * term.value;
        }
      }
      if (reserving_site != none) {
        by_stage.reserved[sites()[reserving_site].cluster][s] = price;
      }
    }
    PeriodPrices<> prices(view_.clusters.size(), view_.demand.size());
    for (std::size_t j = 0; j < view_.clusters.size(); ++j) {
      for (std::size_t p = 0; p < view_.demand.size(); ++p) {
        prices.open[j][p] = by_stage.open[j][stages_.stage_of(p)];
        prices.reserved[j][p] = by_stage.reserved[j][stages_.stage_of(p)];
      }
    }
    return prices;
  }

  [[nodiscard]] Statistics size() const { return {columns_.size(), rows_.size()}; }

private:
  struct KnownRow {
    Row row;
    StagedFleet<>::Origin origin;
    bool stays;
    int idle = 0;
  };

  static constexpr std::size_t cuts_a_stage = 6;
  static constexpr int most_stalls = 3;
  static constexpr int most_idle = 4;
  static constexpr std::size_t rows_worth_forgetting = 200;
  static constexpr double least_progress = 1e-4;
  static constexpr double least_breach = 1e-6;
  static constexpr double least_traffic_breach = 1e-3; ///< Where a plan costs 1,000.
  static constexpr double vast = 1e7;                  ///< No cost in the LP is larger.

  [[nodiscard]] const List<Site>& sites() const { return fleet_.whole().sites; }

  [[nodiscard]] double dual(std::size_t row) const {
    const double value = lp_->duals()[row];
    return value > 0 && value < vast ? value : 0;
  }

  void confine(const MonthlyChoices& choices) {
    const auto set = [&](std::size_t v, double lower, double upper) {
      lp_->set_bounds(v, columns_[v].lower = lower, columns_[v].upper = upper);
    };
    for (std::size_t j = 0; j < sites().size(); ++j) {
      const MonthlyChoice& choice = choices[sites()[j].cluster];
      const bool closed = choice.pin == Pin::closed;
      set(j, choice.pin == Pin::open ? 1 : 0, closed ? 0 : 1);
      for (std::size_t v = sites()[j].first; v < sites()[j].last; ++v) {
        const int upper = closed ? 0 : fleet_.whole().variables[v].upper;
        if (v == fleet_.reserved(j)) {
          set(v, choice.least_reserved,
              std::clamp(upper, choice.least_reserved, choice.most_reserved));
        } else {
          set(v, 0, upper);
        }
      }
    }
  }

  /// Takes the point, and raises the bound to the duals' Lagrangian value.
  void read_solution(double cutoff) {
    std::vector<double> reduced(columns_.size());
    for (std::size_t v = 0; v < columns_.size(); ++v) {
      point_[v] = std::clamp(lp_->values()[v], columns_[v].lower, columns_[v].upper);
      reduced[v] = columns_[v].cost;
    }
    double value = 0;
    double magnitude = 0;
    for (std::size_t r = 0; r < rows_.size(); ++r) {
      if (const double price = dual(r); price > 0) {
        value += price * rows_[r].row.least;
        magnitude += price * std::abs(rows_[r].row.least);
        for (const Term& term : rows_[r].row.terms) {
          reduced[term.column] -= price * term.value;
        }
      }
    }
    for (std::size_t v = 0; v < columns_.size(); ++v) {
      const double upper =
          v < n_
              ? columns_[v].upper
              : std::min(stages_.traffic_ceiling(v - n_), cutoff / fleet_.weight(v - n_)) / unit_;
      const double term = reduced[v] * (reduced[v] < 0 ? upper : columns_[v].lower);
      value += term;
      magnitude += std::abs(term);
    }
    value =
        stages_.constant() * (1 - rounding_slack) + (value - rounding_slack * magnitude) * unit_;
    if (value > bound_) {
      bound_ = value;
      reduced_ = std::move(reduced);
    }
  }

  bool separate_rules() {
    const List<Row>& rules = fleet_.whole().policy;
    for (std::size_t r = 0; r < rules.size(); ++r) {
      if (!in_lp_[r] && rules[r].activity(point_) < rules[r].least - least_breach) {
        in_lp_[r] = true;
        queued_.push_back({rules[r], fleet_.origin(r), true});
      }
    }
    return !queued_.empty();
  }

  bool separate() {
    // Cuts taken between the point and a core point converge in far fewer rounds.
    std::vector<double> between(n_);
    for (std::size_t v = 0; v < n_; ++v) {
      core_[v] = (core_[v] + point_[v]) / 2;
      between[v] = core_[v] < core_tolerance ? point_[v] : (core_[v] + point_[v]) / 2;
    }
    for (std::size_t s = 0; s < fleet_.stages(); ++s) {
      for (Row& cut : stages_.capacity_cuts(s, point_, cuts_a_stage)) {
        cut.normalise();
        queued_.push_back({std::move(cut), {s}, false});
      }
      if (fleet_.stage(s).has_traffic() && !separate_traffic(s, between)) {
        separate_traffic(s, point_);
      }
    }
    return !queued_.empty();
  }

  bool separate_traffic(std::size_t s, const std::vector<double>& at) {
    Row cut = stages_.traffic_cut(s, at, vast / 10 * unit_);
    cut.least /= unit_;
    for (Term& term : cut.terms) {
      term.value /= unit_;
    }
    cut.terms.push_back({n_ + s, 1});
    if (cut.activity(point_) > cut.least - least_traffic_breach) {
      return false;
    }
    queued_.push_back({std::move(cut), {s}, false});
    return true;
  }

  void flush() {
    List<Row> rows;
    for (KnownRow& known : std::exchange(queued_, {})) {
      rows.push_back(known.row);
      rows_.push_back(std::move(known));
    }
    if (!rows.empty()) {
      lp_->add_rows(rows, true);
    }
  }

  /// Drops the cuts that have been idle for a few rounds.
  void forget() {
    std::vector<bool> rows;
    for (std::size_t r = 0; r < rows_.size(); ++r) {
      rows_[r].idle = dual(r) > 0 ? 0 : rows_[r].idle + 1;
      rows.push_back(rows_[r].idle > most_idle && !rows_[r].stays &&
                     rows_.size() > rows_worth_forgetting);
    }
    std::vector<bool> columns(columns_.size());
    lp_->remove(rows, columns);
    erase_flagged(rows_, rows);
  }

  const View& view_;
  MonthStages<> stages_;
  const StagedFleet<>& fleet_;
  std::unique_ptr<LinearProgram> lp_;
  double unit_; ///< The money that costs 1 in the LP.
  std::size_t n_;
  List<LinearProgram::Column> columns_; ///< With their true costs, and the node's bounds.
  std::vector<bool> in_lp_;             ///< By row of the fleet's `policy`.
  List<KnownRow> rows_;
  List<KnownRow> queued_;
  std::vector<double> point_;
  std::vector<double> reduced_; ///< Those that `bound_` rests on.
  std::vector<double> core_;
  double bound_ = -infinity;
};

} // namespace gwplace::detail
