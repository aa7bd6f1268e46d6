// The one row and the one column of the simplex tableau that a pivot needs.
//
// With k tight rows, each takes O(k^2) plus the nonzeros of the rows that it touches.
#pragma once

#include <cmath>
#include <cstddef>
#include <cstdint>
#include <utility>
#include <vector>

#include "gwplace/detail/lp/simplex_basis.hpp"

namespace gwplace::detail {

struct Tableau {
  /// Fills `rho`, and returns its squared norm: the variable's steepest-edge weight.
  GWPLACE_LAZY double find_inverse_row(const BoxedProgram<>& program, const SimplexBasis& basis,
                                       std::size_t variable) {
    basic_terms.clear();
    if (variable < program.n) {
      basic_terms.push_back({basis.slot[variable], 1});
    } else {
      for (const Term& term : program.rows[variable - program.n].terms) {
        if (basis.slot[term.column] != none) {
          basic_terms.push_back({basis.slot[term.column], term.value});
        }
      }
    }
    rho.clear();
    double norm = variable < program.n ? 0 : 1;
    for (std::size_t r = 0; r < basis.tight.size(); ++r) {
      const double* line = basis.inverse.line(r);
      double sum = 0;
      for (const Term& term : basic_terms) {
        sum += term.value * line[term.column];
      }
      if (std::abs(sum) > negligible_entry) {
        rho.push_back({r, sum});
        norm += sum * sum;
      }
    }
    work += basis.tight.size() * (basic_terms.size() + 1);
    return norm;
  }

  /// Fills `slope`, from the `rho` of the same variable.
  GWPLACE_LAZY void find_row(const BoxedProgram<>& program, const SimplexBasis& basis,
                             std::size_t leaving) {
    slope.assign(program.n, 0);
    const auto add = [&](const Row& row, double factor) {
      work += row.terms.size();
      for (const Term& term : row.terms) {
        slope[term.column] += factor * term.value;
      }
    };
    if (leaving >= program.n) {
      add(program.rows[leaving - program.n], 1);
    }
    for (const Term& entry : rho) {
      add(program.rows[basis.tight[entry.column]], -entry.value);
    }
  }

  /// Fills `move`, `overlap` and `row_change`.
  GWPLACE_LAZY void find_column(const BoxedProgram<>& program, const SimplexBasis& basis,
                                std::size_t entering) {
    const std::size_t k = basis.basic.size();
    move.assign(k, 0);
    overlap.assign(k, 0);
    row_change.assign(program.rows.size(), {});
    if (entering >= program.n) {
      basis.inverse.add_line(basis.slot[entering], 1, move.data());
    } else {
      for (const Term& term : program.columns[entering]) {
        row_change[term.column].first = term.value;
        if (const std::size_t r = basis.slot[program.n + term.column]; r != none) {
          basis.inverse.add_line(r, -term.value, move.data());
          work += k / 2;
        }
      }
    }
    basis.inverse.add_lines(rho, overlap.data());
    for (std::size_t b = 0; b < k; ++b) {
      const double moved = move[b] = std::abs(move[b]) > negligible_entry ? move[b] : 0;
      const double shared = overlap[b];
      if (moved != 0 || std::abs(shared) > negligible_overlap) {
        work += program.columns[basis.basic[b]].size();
        for (const Term& term : program.columns[basis.basic[b]]) {
          row_change[term.column].first += moved * term.value;
          row_change[term.column].second += shared * term.value;
        }
      }
    }
    work += rho.size() * k;
  }

  List<Term> rho;              ///< The leaving variable's row of the inverse, by slot.
  std::vector<double> slope;   ///< How the leaving variable moves with each column.
  std::vector<double> move;    ///< How each basic column moves with the entering variable.
  std::vector<double> overlap; ///< Each basic column's row of the inverse, times `rho`.
  std::vector<std::pair<double, double>> row_change; ///< The same two, for each row.
  List<Term> basic_terms;                            ///< Scratch space.
  std::uint64_t work = 0;
};

} // namespace gwplace::detail
