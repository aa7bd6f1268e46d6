// A linear program: minimise c.z subject to A z >= b and l <= z <= u, with all that is proved of
// it.
//
// For any duals w >= 0, with reduced costs r = c - w A,
//
//   c.z >= w.b + sum over j of min(r_j l_j, r_j u_j)
//
// This safe bound is computed from the rows themselves, and infeasibility needs a Farkas
// certificate that is checked in the same way (Neumaier and Shcherbina, 2004). So no proof rests on
// a pivot.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <utility>
#include <vector>

#include "gwplace/detail/util/row.hpp"
#include "gwplace/detail/util/tolerances.hpp"

namespace gwplace::detail {

/// Variable `n + r` is the surplus of row `r`.
GWPLACE_LAZY struct BoxedProgram {
  explicit BoxedProgram(std::vector<double> given)
      : costs(std::move(given)), n(costs.size()), lower(n), upper(n), columns(n) {}

  void add_row(Row row) {
    for (const Term& term : row.terms) {
      List<Term>& column = columns[term.column];
      column.reserve(16); // Saves the first four reallocations, which dominate on small LPs.
      column.push_back({rows.size(), term.value});
    }
    rows.push_back(std::move(row));
  }

  /// The others keep their order.
  void remove_rows(const std::vector<bool>& drop, std::uint64_t& work) {
    erase_flagged(rows, drop);
    for (List<Term>& column : columns) {
      column.clear();
    }
    for (std::size_t r = 0; r < rows.size(); ++r) {
      for (const Term& term : rows[r].terms) {
        columns[term.column].push_back({r, term.value});
      }
      work += rows[r].terms.size();
    }
  }

  /// Raises the duals of the rows `used` to 0, sets the reduced costs from them, and returns the
  /// safe bound. `dual` is by variable.
  double safe_bound(const std::vector<std::size_t>& used, std::vector<double>& dual,
                    std::uint64_t& work) const {
    std::copy(costs.begin(), costs.end(), dual.begin());
    double bound = 0;
    for (const std::size_t r : used) {
      const double weight = dual[n + r] = std::max(0.0, dual[n + r]);
      if (weight > 0) {
        work += rows[r].terms.size();
        bound += weight * rows[r].least;
        for (const Term& term : rows[r].terms) {
          dual[term.column] -= weight * term.value;
        }
      }
    }
    for (std::size_t j = 0; j < n; ++j) {
      bound += dual[j] * (dual[j] < 0 ? upper[j] : lower[j]);
    }
    return bound;
  }

  /// Whether a sum of rows is out of reach within the bounds. `weights` are (row, at least 0).
  [[nodiscard]] bool is_refuted_by(const List<Term>& weights) const {
    std::vector<double> sum(n);
    double missing = 0;
    double magnitude = 0;
    for (const auto& [r, weight] : weights) {
      missing += weight * rows[r].least;
      magnitude += weight * (1 + std::abs(rows[r].least));
      for (const Term& term : rows[r].terms) {
        sum[term.column] += weight * term.value;
      }
    }
    for (std::size_t j = 0; j < n; ++j) {
      missing -= sum[j] * (sum[j] > 0 ? upper[j] : lower[j]);
    }
    return missing > certificate_margin * magnitude;
  }

  std::vector<double> costs;
  std::size_t n; ///< The number of columns.
  std::vector<double> lower;
  std::vector<double> upper;
  List<Row> rows;
  List<List<Term>> columns; ///< (row, value)
};

} // namespace gwplace::detail
