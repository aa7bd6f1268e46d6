// A dual simplex method for a `BoxedProgram` whose rows come and go.
//
// Every column is boxed, so any basis is dual feasible once each nonbasic column sits at the right
// bound. Pricing is dual steepest edge (Forrest and Goldfarb, 1992), with Harris's ratio test
// (1973). The pivoting only proposes duals: `bound()` is the program's safe bound for them.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <utility>
#include <vector>

#include "gwplace/detail/lp/tableau.hpp"

namespace gwplace::detail {

enum class LpStatus { optimal, cut_off, unfinished };

/// Costs and rows should be scaled to about 1. Variable `columns + r` is the surplus of row `r`.
class DualSimplex {
public:
  static constexpr double primal_tolerance = detail::primal_tolerance;

  explicit DualSimplex(std::vector<double> costs) : program_(std::move(costs)) { restart(); }

  GWPLACE_LAZY void set_bounds(std::size_t column, double lower, double upper) {
    program_.lower[column] = lower;
    program_.upper[column] = upper;
  }

  GWPLACE_LAZY void add_row(Row row) {
    s_.value.push_back(row.activity(s_.value) - row.least);
    s_.dual.push_back(0);
    s_.slot.push_back(none);
    program_.add_row(std::move(row));
    s_.weight.push_back(tableau_.find_inverse_row(program_, s_, s_.value.size() - 1));
  }

  /// Drops the flagged rows, which must not be tight. The others keep their order.
  GWPLACE_LAZY void remove_rows(const std::vector<bool>& drop) {
    program_.remove_rows(drop, work_);
    std::vector<bool> by_variable(program_.n);
    append(by_variable, drop);
    for (std::vector<double>* field : {&s_.value, &s_.dual, &s_.weight}) {
      erase_flagged(*field, by_variable);
    }
    erase_flagged(s_.slot, by_variable);
    for (std::size_t r = 0; r < program_.rows.size(); ++r) {
      if (is_tight(r)) {
        s_.tight[s_.slot[program_.n + r]] = r;
      }
    }
  }

  /// `cut_off` means proved that no point costs less than `cutoff`, infeasibility included.
  GWPLACE_LAZY LpStatus solve(double cutoff, std::size_t most_pivots) {
    if (s_.updates > 400 + 2 * s_.basic.size()) {
      refactor();
    }
    for (int attempt = std::exchange(paused_attempt_, 0);; ++attempt) {
      if (!place_columns()) {
        refactor();
        place_columns();
      }
      const Ending ending = iterate(cutoff, most_pivots);
      if (ending == Ending::infeasible) {
        s_.bound = infinity;
        return LpStatus::cut_off;
      }
      compute_duals();
      if (s_.bound >= cutoff) {
        return LpStatus::cut_off;
      }
      const bool agrees =
          s_.objective - s_.bound <= objective_tolerance * (1 + std::abs(s_.objective));
      if (ending == Ending::optimal && (agrees || attempt == 1)) {
        return LpStatus::optimal;
      }
      if (ending == Ending::out_of_pivots || attempt == 2) {
        // The next slice of pivots goes on with a second attempt. As a first one, it would reach
        // the same doubtful basis, and start again for ever.
        paused_attempt_ = attempt == 1 ? 1 : 0;
        return LpStatus::unfinished;
      }
      attempt == 0 ? refactor() : restart();
    }
  }

  /// The bound with one column confined, after a few pivots. Leaves the solved state as it was.
  GWPLACE_LAZY double probe(std::size_t column, double lower, double upper, double cutoff,
                            std::size_t pivots) {
    saved_ = s_;
    work_ += s_.value.size() + s_.basic.size() * s_.basic.size() / 4;
    std::swap(program_.lower[column], lower);
    std::swap(program_.upper[column], upper);
    if (s_.slot[column] == none) {
      place_columns();
    }
    double bound = infinity;
    if (iterate(cutoff, pivots) != Ending::infeasible) {
      compute_duals();
      bound = s_.bound;
    }
    set_bounds(column, lower, upper);
    std::swap(s_, saved_);
    return bound;
  }

  /// No point within the bounds and rows costs less.
  [[nodiscard]] double bound() const { return s_.bound; }
  /// Columns, then surpluses.
  [[nodiscard]] const std::vector<double>& values() const { return s_.value; }
  /// Under the duals that gave `bound()`.
  [[nodiscard]] double reduced_cost(std::size_t column) const { return s_.dual[column]; }
  [[nodiscard]] double lower(std::size_t column) const { return program_.lower[column]; }
  [[nodiscard]] double upper(std::size_t column) const { return program_.upper[column]; }
  [[nodiscard]] std::size_t column_count() const { return program_.n; }
  [[nodiscard]] const List<Row>& rows() const { return program_.rows; }
  [[nodiscard]] bool is_tight(std::size_t row) const { return s_.slot[program_.n + row] != none; }

  std::uint64_t take_work() { return std::exchange(work_, 0) + std::exchange(tableau_.work, 0); }

private:
  enum class Ending { optimal, infeasible, past_cutoff, out_of_pivots, trouble };

  /// All that a probe changes. The lists are by variable.
  struct State : SimplexBasis {
    std::vector<double> value;
    std::vector<double> dual; ///< Reduced costs, then the rows' duals.
    std::vector<double> weight;
    double objective = 0;
    double bound = -infinity;
  };

  GWPLACE_LAZY void restart();
  GWPLACE_LAZY void refactor();
  GWPLACE_LAZY bool place_columns();
  GWPLACE_LAZY void compute_duals();
  GWPLACE_LAZY [[nodiscard]] double shortfall(std::size_t variable) const;
  GWPLACE_LAZY [[nodiscard]] std::size_t choose_leaving() const;
  GWPLACE_LAZY std::size_t choose_entering(double sign);
  GWPLACE_LAZY [[nodiscard]] bool certifies_infeasible(std::size_t leaving, double sign) const;
  GWPLACE_LAZY bool pivot(std::size_t leaving, std::size_t candidate, double norm);
  GWPLACE_LAZY Ending iterate(double cutoff, std::size_t most_pivots);

  BoxedProgram<> program_;
  State s_;
  State saved_;
  Tableau tableau_;
  List<Term> candidates_; ///< To enter: (variable, slope).
  std::uint64_t work_ = 0;
  int paused_attempt_ = 0;
};

GWPLACE_LAZY void DualSimplex::restart() {
  const std::size_t total = program_.n + program_.rows.size();
  s_ = {};
  s_.value.resize(total);
  s_.dual = program_.costs;
  s_.dual.resize(total);
  s_.weight.assign(total, 1);
  s_.slot.assign(total, none);
}

GWPLACE_LAZY void DualSimplex::refactor() {
  const std::size_t k = s_.basic.size();
  work_ += k * k * k / 16;
  s_.refactor(program_) ? compute_duals() : restart();
}

/// Puts each nonbasic column at its cheaper bound and solves for the rest. False if the inverse
/// has drifted.
GWPLACE_LAZY bool DualSimplex::place_columns() {
  std::vector<double>& value = s_.value;
  for (std::size_t r = 0; r < program_.rows.size(); ++r) {
    value[program_.n + r] = -program_.rows[r].least;
  }
  const auto apply = [&](std::size_t j, double amount) {
    if (amount != 0) {
      work_ += program_.columns[j].size();
      for (const Term& term : program_.columns[j]) {
        value[program_.n + term.column] += amount * term.value;
      }
    }
  };
  for (std::size_t j = 0; j < program_.n; ++j) {
    if (s_.slot[j] == none) {
      const bool high =
          std::abs(s_.dual[j]) > dual_tolerance ? s_.dual[j] < 0 : value[j] >= program_.upper[j];
      value[j] = high ? program_.upper[j] : program_.lower[j];
    }
    apply(j, value[j]);
  }
  tableau_.move.assign(s_.basic.size(), 0);
  for (std::size_t r = 0; r < s_.tight.size(); ++r) {
    if (const double surplus = value[program_.n + s_.tight[r]];
        std::abs(surplus) > negligible_entry) {
      s_.inverse.add_line(r, -surplus, tableau_.move.data());
      work_ += tableau_.move.size() / 2;
    }
  }
  for (std::size_t b = 0; b < s_.basic.size(); ++b) {
    value[s_.basic[b]] += tableau_.move[b];
    apply(s_.basic[b], tableau_.move[b]);
  }
  double error = 0;
  for (const std::size_t row : s_.tight) {
    error = std::max(error, std::abs(std::exchange(value[program_.n + row], 0)));
  }
  s_.objective = 0;
  for (std::size_t j = 0; j < program_.n; ++j) {
    s_.objective += program_.costs[j] * value[j];
  }
  return error <= primal_tolerance;
}

/// Recomputes the reduced costs and the bound, refining the duals if they have drifted.
GWPLACE_LAZY void DualSimplex::compute_duals() {
  s_.bound = program_.safe_bound(s_.tight, s_.dual, work_);
  bool drifted = false;
  for (std::size_t b = 0; b < s_.basic.size(); ++b) {
    if (const double error = s_.dual[s_.basic[b]]; std::abs(error) > dual_drift) {
      drifted = true;
      for (std::size_t r = 0; r < s_.tight.size(); ++r) {
        s_.dual[program_.n + s_.tight[r]] += error * s_.inverse.line(r)[b];
      }
    }
  }
  if (drifted) {
    s_.bound = program_.safe_bound(s_.tight, s_.dual, work_);
  }
}

/// How far a variable must move to get within its bounds.
GWPLACE_LAZY double DualSimplex::shortfall(std::size_t variable) const {
  const double value = s_.value[variable];
  return (variable < program_.n
              ? std::clamp(value, program_.lower[variable], program_.upper[variable])
              : std::max(value, 0.0)) -
         value;
}

GWPLACE_LAZY std::size_t DualSimplex::choose_leaving() const {
  std::size_t best = none;
  double best_score = 0;
  const auto consider = [&](std::size_t variable, double gap) {
    if (gap > primal_tolerance && gap * gap > best_score * s_.weight[variable]) {
      best = variable;
      best_score = gap * gap / s_.weight[variable];
    }
  };
  for (const std::size_t j : s_.basic) {
    consider(j, std::max(program_.lower[j] - s_.value[j], s_.value[j] - program_.upper[j]));
  }
  for (std::size_t v = program_.n; v < s_.value.size(); ++v) {
    consider(v, -s_.value[v]);
  }
  return best;
}

/// Harris's ratio test. Returns a position in `candidates_`.
GWPLACE_LAZY std::size_t DualSimplex::choose_entering(double sign) {
  candidates_.clear();
  double limit = infinity;
  const auto room = [&](const Term& term) {
    return std::max(0.0, sign * term.value > 0 ? s_.dual[term.column] : -s_.dual[term.column]);
  };
  const auto consider = [&](const Term& term) {
    if (room(term) <= limit * std::abs(term.value)) {
      candidates_.push_back(term);
      limit = std::min(limit, (room(term) + dual_tolerance) / std::abs(term.value));
    }
  };
  for (const Term& entry : tableau_.rho) {
    if (sign * entry.value > least_pivot) {
      consider({program_.n + s_.tight[entry.column], entry.value});
    }
  }
  for (std::size_t j = 0; j < program_.n; ++j) {
    if (std::abs(tableau_.slope[j]) > least_pivot && s_.slot[j] == none &&
        (sign * tableau_.slope[j] > 0 ? s_.value[j] < program_.upper[j]
                                      : s_.value[j] > program_.lower[j])) {
      consider({j, tableau_.slope[j]});
    }
  }
  std::size_t best = none;
  for (std::size_t c = 0; c < candidates_.size(); ++c) {
    const double size = std::abs(candidates_[c].value);
    if (room(candidates_[c]) <= limit * size &&
        (best == none || size > std::abs(candidates_[best].value))) {
      best = c;
    }
  }
  return best;
}

/// The leaving variable's row of the inverse gives the weights of a Farkas certificate.
GWPLACE_LAZY bool DualSimplex::certifies_infeasible(std::size_t leaving, double sign) const {
  List<Term> weights;
  weights.reserve(tableau_.rho.size() + 1);
  if (leaving >= program_.n) {
    weights.push_back({leaving - program_.n, 1});
  }
  for (const Term& entry : tableau_.rho) {
    weights.push_back({s_.tight[entry.column], std::max(0.0, -sign * entry.value)});
  }
  return program_.is_refuted_by(weights);
}

/// `candidate` is a position in `candidates_`. False if the row and the column of the tableau
/// disagree on the pivot.
GWPLACE_LAZY bool DualSimplex::pivot(std::size_t leaving, std::size_t candidate, double norm) {
  const auto [entering, slope] = candidates_[candidate];
  tableau_.find_column(program_, s_, entering);
  const double check = leaving < program_.n ? tableau_.move[s_.slot[leaving]]
                                            : tableau_.row_change[leaving - program_.n].first;
  if (std::abs(check - slope) > pivot_agreement * std::abs(slope)) {
    return false;
  }
  const double gap = shortfall(leaving);
  const double target = leaving >= program_.n ? 0
                        : gap > 0             ? program_.lower[leaving]
                                              : program_.upper[leaving];
  const double ratio = s_.dual[entering] / slope;
  const double dual_step = ratio * gap > 0 ? ratio : 0;
  if (dual_step != 0) {
    BasisInverse<>::add_scaled(tableau_.slope.data(), -dual_step, s_.dual.data(), program_.n);
    for (const Term& entry : tableau_.rho) {
      s_.dual[program_.n + s_.tight[entry.column]] -= dual_step * entry.value;
    }
  }
  s_.dual[leaving] = dual_step;
  s_.dual[entering] = 0;
  s_.objective += dual_step * gap;

  const double per_slope = 1 / slope;
  const auto follow = [&, step = gap * per_slope](std::size_t v, double move, double overlap) {
    const double share = move * per_slope;
    s_.value[v] += step * move;
    s_.weight[v] = std::max(v < program_.n ? least_edge_weight : 1,
                            s_.weight[v] + share * (share * norm - 2 * overlap));
  };
  for (std::size_t b = 0; b < s_.basic.size(); ++b) {
    follow(s_.basic[b], tableau_.move[b], tableau_.overlap[b]);
  }
  for (std::size_t r = 0; r < program_.rows.size(); ++r) {
    if (tableau_.row_change[r].first != 0 && s_.slot[program_.n + r] == none) {
      follow(program_.n + r, tableau_.row_change[r].first, tableau_.row_change[r].second);
    }
  }
  s_.value[leaving] = target;
  s_.value[entering] += gap * per_slope;
  s_.weight[entering] = std::max(least_edge_weight, norm * per_slope * per_slope);
  s_.exchange(program_.n, leaving, entering, slope, tableau_.rho, tableau_.move);
  work_ += 3 * s_.value.size();
  return true;
}

GWPLACE_LAZY DualSimplex::Ending DualSimplex::iterate(double cutoff, std::size_t most_pivots) {
  for (std::size_t done = 0;; ++done) {
    const std::size_t leaving = choose_leaving();
    if (leaving == none) {
      return Ending::optimal;
    }
    if (s_.objective > cutoff + objective_tolerance * (1 + std::abs(cutoff))) {
      return Ending::past_cutoff;
    }
    if (done == most_pivots) {
      return Ending::out_of_pivots;
    }
    const double sign = shortfall(leaving) > 0 ? 1 : -1;
    const double norm = tableau_.find_inverse_row(program_, s_, leaving);
    tableau_.find_row(program_, s_, leaving);
    const std::size_t candidate = choose_entering(sign);
    if (candidate == none) {
      return certifies_infeasible(leaving, sign) ? Ending::infeasible : Ending::trouble;
    }
    if (!pivot(leaving, candidate, norm)) {
      return Ending::trouble;
    }
  }
}

} // namespace gwplace::detail
