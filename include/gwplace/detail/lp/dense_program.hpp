// A `LinearProgram` on gwplace's own dual simplex, for hosts that do not link Clp. It starts afresh
// whenever a column or a cost changes, and its inverse is dense, so it suits a few hundred rows.
#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <utility>
#include <vector>

#include "gwplace/detail/lp/dual_simplex.hpp"
#include "gwplace/detail/lp/linear_program.hpp"

namespace gwplace::detail {

GWPLACE_LAZY class DenseProgram final : public LinearProgram {
public:
  void add_columns(const List<Column>& columns) override {
    for (const Column& column : columns) {
      for (const Term& entry : column.entries) {
        rows_[entry.column].terms.push_back({columns_.size(), entry.value});
      }
      columns_.push_back({column.cost, column.lower, column.upper});
    }
    simplex_.reset();
  }

  void add_rows(const List<Row>& rows, bool /*broken*/) override { append(rows_, rows); }

  /// Drops nothing: each restart already leaves behind what is idle.
  void remove(std::vector<bool>& rows, std::vector<bool>& columns) override {
    rows.assign(rows.size(), false);
    columns.assign(columns.size(), false);
  }

  void set_bounds(std::size_t column, double lower, double upper) override {
    columns_[column].lower = lower;
    columns_[column].upper = upper;
  }

  void set_least(std::size_t row, double least) override {
    rows_[row].least = least;
    simplex_.reset();
  }

  void set_cost(std::size_t column, double cost) override {
    if (std::exchange(columns_[column].cost, cost) != cost) {
      simplex_.reset();
    }
  }

  bool solve(const Deadline& deadline) override {
    DualSimplex& simplex = loaded();
    LpStatus status = LpStatus::unfinished;
    // In slices, to watch the clock; a solve that needs them all is cycling.
    for (std::size_t slice = 0; slice < 10 + rows_.size() / 4; ++slice) {
      status = simplex.solve(infinity, 200);
      if (status != LpStatus::unfinished || deadline.passed()) {
        break;
      }
    }
    work_ += simplex.take_work() + 1000;
    values_ = simplex.values();
    duals_.clear();
    for (std::size_t r = 0; r < rows_.size(); ++r) {
      duals_.push_back(simplex.is_tight(r) ? magnified * simplex.reduced_cost(columns_.size() + r)
                                           : 0);
    }
    return status == LpStatus::optimal;
  }

  [[nodiscard]] const double* values() const override { return values_.data(); }
  [[nodiscard]] const double* duals() const override { return duals_.data(); }
  [[nodiscard]] std::uint64_t work() const override { return work_; }

private:
  /// Rows are multiplied by this, which brings the simplex's tolerance under `capacity_slack`.
  static constexpr double magnified = 16;

  DualSimplex& loaded() {
    if (!simplex_) {
      std::vector<double> costs;
      costs.reserve(columns_.size());
      for (const Column& column : columns_) {
        costs.push_back(column.cost);
      }
      simplex_.emplace(std::move(costs));
    }
    for (std::size_t k = 0; k < columns_.size(); ++k) {
      simplex_->set_bounds(k, columns_[k].lower, columns_[k].upper);
    }
    for (std::size_t r = simplex_->rows().size(); r < rows_.size(); ++r) {
      Row row = rows_[r];
      row.least *= magnified;
      for (Term& term : row.terms) {
        term.value *= magnified;
      }
      simplex_->add_row(std::move(row));
    }
    return *simplex_;
  }

  List<Column> columns_; ///< Their entries are in `rows_`.
  List<Row> rows_;
  std::optional<DualSimplex> simplex_;
  std::vector<double> values_;
  std::vector<double> duals_;
  std::uint64_t work_ = 0;
};

} // namespace gwplace::detail
