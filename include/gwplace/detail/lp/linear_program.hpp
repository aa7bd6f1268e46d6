// A linear program that grows and shrinks between solves: least cost, over boxed columns and rows
// of the form `... >= least`. Callers prove their own bounds from the duals.
#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <memory>
#include <vector>

#include "gwplace/detail/util/row.hpp"
#include "gwplace/model/deadline.hpp"

namespace gwplace::detail {

class LinearProgram {
public:
  struct Column {
    double cost = 0;
    double lower = 0;
    double upper = 0;
    List<Term> entries{}; ///< (row, value)
  };

  LinearProgram() = default;
  LinearProgram(const LinearProgram&) = delete;
  LinearProgram& operator=(const LinearProgram&) = delete;
  virtual ~LinearProgram() = default;

  virtual void add_columns(const List<Column>& columns) = 0;
  /// `broken` says whether the last solution may break them, which decides the next method.
  virtual void add_rows(const List<Row>& rows, bool broken) = 0;
  /// Drops those of the flagged rows and columns that it can without losing its basis, and clears
  /// the flags of the rest. What stays keeps its order.
  virtual void remove(std::vector<bool>& rows, std::vector<bool>& columns) = 0;
  virtual void set_bounds(std::size_t column, double lower, double upper) = 0;
  virtual void set_least(std::size_t row, double least) = 0;
  virtual void set_cost(std::size_t column, double cost) = 0;

  /// Whether it reached an optimum. Values and duals can be read either way.
  virtual bool solve(const Deadline& deadline) = 0;
  [[nodiscard]] virtual const double* values() const = 0;
  [[nodiscard]] virtual const double* duals() const = 0;

  /// Work done so far, in units of about a nanosecond that repeat from run to run.
  [[nodiscard]] virtual std::uint64_t work() const = 0;
};

using ProgramMaker = std::function<std::unique_ptr<LinearProgram>()>;

} // namespace gwplace::detail
