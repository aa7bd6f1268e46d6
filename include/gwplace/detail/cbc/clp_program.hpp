// A `LinearProgram` on Clp. Its simplex is called directly, so it installs no signal handler.
#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <vector>

#include <ClpEventHandler.hpp>
#include <ClpSimplex.hpp>
#include <CoinError.hpp>

#include "gwplace/detail/lp/linear_program.hpp"
#include "gwplace/detail/util/tolerances.hpp"
#include "gwplace/model/errors.hpp"

namespace gwplace::detail {

GWPLACE_LAZY class ClpProgram final : public LinearProgram {
public:
  ClpProgram() {
    lp_.setLogLevel(0);
    lp_.scaling(0); // The caller scales, and needs the tolerances to hold on its own rows.
    lp_.setPerturbation(100); // Only once it stalls: from the start, it takes more pivots.
    lp_.setPrimalTolerance(capacity_slack);
    lp_.setDualTolerance(steady_dual_tolerance);
  }

  void add_columns(const List<Column>& columns) override {
    Packed packed;
    std::vector<double> costs;
    for (const Column& column : columns) {
      packed.add(column.entries, column.lower, column.upper);
      costs.push_back(column.cost);
    }
    const int first = lp_.numberColumns();
    lp_.addColumns(static_cast<int>(columns.size()), packed.lower.data(), packed.upper.data(),
                   costs.data(), packed.starts.data(), packed.indices.data(), packed.values.data());
    for (int k = first; solved_ && k < lp_.numberColumns(); ++k) {
      lp_.setColumnStatus(k, ClpSimplex::atLowerBound);
      lp_.primalColumnSolution()[k] = lp_.columnLower()[k];
    }
    dual_feasible_ = false;
  }

  void add_rows(const List<Row>& rows, bool broken) override {
    Packed packed;
    for (const Row& row : rows) {
      packed.add(row.terms, row.least, COIN_DBL_MAX);
    }
    const int first = lp_.numberRows();
    lp_.addRows(static_cast<int>(rows.size()), packed.lower.data(), packed.upper.data(),
                packed.starts.data(), packed.indices.data(), packed.values.data());
    for (int r = first; solved_ && r < lp_.numberRows(); ++r) {
      lp_.setRowStatus(r, ClpSimplex::basic);
    }
    primal_feasible_ = primal_feasible_ && !broken;
  }

  void remove(std::vector<bool>& rows, std::vector<bool>& columns) override {
    std::vector<int> gone;
    for (std::size_t r = 0; r < rows.size(); ++r) {
      rows[r] = rows[r] && lp_.getRowStatus(static_cast<int>(r)) == ClpSimplex::basic;
      if (rows[r]) {
        gone.push_back(static_cast<int>(r));
      }
    }
    lp_.deleteRows(static_cast<int>(gone.size()), gone.data());
    gone.clear();
    for (std::size_t k = 0; k < columns.size(); ++k) {
      columns[k] = columns[k] && lp_.getColumnStatus(static_cast<int>(k)) != ClpSimplex::basic;
      if (columns[k]) {
        gone.push_back(static_cast<int>(k));
      }
    }
    lp_.deleteColumns(static_cast<int>(gone.size()), gone.data());
  }

  void set_bounds(std::size_t column, double lower, double upper) override {
    if (lower != lp_.columnLower()[column] || upper != lp_.columnUpper()[column]) {
      lp_.setColumnBounds(static_cast<int>(column), lower, upper);
      primal_feasible_ = false;
    }
  }

  void set_least(std::size_t row, double least) override {
    lp_.setRowLower(static_cast<int>(row), least);
    primal_feasible_ = false;
  }

  void set_cost(std::size_t column, double cost) override {
    if (cost != lp_.objective()[column]) {
      lp_.setObjectiveCoefficient(static_cast<int>(column), cost);
      dual_feasible_ = false;
    }
  }

  bool solve(const Deadline& deadline) override {
    const Watch watch(deadline);
    lp_.passInEventHandler(&watch);
    try {
      run(primal_feasible_ && !dual_feasible_);
      if (!lp_.isProvenOptimal() && !deadline.passed()) {
        lp_.allSlackBasis(true);
        run(true);
      }
    } catch (const CoinError& error) {
      throw SolverError("Clp failed in " + error.methodName() + ": " + error.message());
    }
    solved_ = true;
    return primal_feasible_ = dual_feasible_ = lp_.isProvenOptimal();
  }

  [[nodiscard]] const double* values() const override { return lp_.getColSolution(); }
  [[nodiscard]] const double* duals() const override { return lp_.getRowPrice(); }
  [[nodiscard]] std::uint64_t work() const override { return work_; }

private:
  struct Packed {
    void add(const List<Term>& terms, double least, double most) {
      for (const Term& term : terms) {
        indices.push_back(static_cast<int>(term.column));
        values.push_back(term.value);
      }
      starts.push_back(static_cast<CoinBigIndex>(values.size()));
      lower.push_back(least);
      upper.push_back(most);
    }

    std::vector<CoinBigIndex> starts{0};
    std::vector<int> indices;
    std::vector<double> values;
    std::vector<double> lower;
    std::vector<double> upper;
  };

  class Watch : public ClpEventHandler {
  public:
    explicit Watch(const Deadline& deadline) : deadline_(deadline) {}
    [[nodiscard]] ClpEventHandler* clone() const override { return new Watch(*this); }
    int event(Event which) override {
      return which == endOfIteration && deadline_.passed() ? 0 : -1;
    }

  private:
    Deadline deadline_;
  };

  void run(bool primal) {
    // A solve that needs more pivots than this is cycling.
    lp_.setMaximumIterations(1000 + 50 * (lp_.numberRows() + lp_.numberColumns()));
    primal ? lp_.primal() : lp_.dual();
    const auto rows = static_cast<std::uint64_t>(lp_.numberRows());
    const auto entries = static_cast<std::uint64_t>(lp_.getNumElements());
    work_ += 50'000 +
             (10 + static_cast<std::uint64_t>(lp_.numberIterations())) * (30 * rows + 2 * entries);
  }

  ClpSimplex lp_;
  bool solved_ = false;
  bool primal_feasible_ = false;
  bool dual_feasible_ = false;
  std::uint64_t work_ = 0;
};

GWPLACE_LAZY std::unique_ptr<LinearProgram> make_clp_program() {
  return std::unique_ptr<LinearProgram>(new ClpProgram<>);
}

} // namespace gwplace::detail
