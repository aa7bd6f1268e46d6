// A simplex basis, as its kernel: the basic columns, as many tight rows, and the inverse of the
// matrix in which they cross. The surplus of every other row is basic.
#pragma once

#include <cstddef>
#include <utility>
#include <vector>

#include "gwplace/detail/lp/basis_inverse.hpp"
#include "gwplace/detail/lp/boxed_program.hpp"
#include "gwplace/detail/util/constants.hpp"

namespace gwplace::detail {

struct SimplexBasis {
  /// Computes the inverse afresh. False if the kernel is singular.
  GWPLACE_LAZY bool refactor(const BoxedProgram<>& program) {
    inverse.reset(basic.size());
    for (std::size_t r = 0; r < tight.size(); ++r) {
      for (const Term& term : program.rows[tight[r]].terms) {
        if (const std::size_t b = slot[term.column]; b != none) {
          inverse.line(b)[r] = term.value;
        }
      }
    }
    updates = 0;
    return inverse.invert();
  }

  /// One pivot, in a program of `n` columns. `rho` and `move` are a `Tableau`'s; `move` is used up.
  GWPLACE_LAZY void exchange(std::size_t n, std::size_t leaving, std::size_t entering, double pivot,
                             const List<Term>& rho, std::vector<double>& move) {
    ++updates;
    const std::size_t k = inverse.size();
    for (const Term& entry : rho) {
      BasisInverse<>::add_scaled(move.data(), -entry.value / pivot, inverse.line(entry.column), k);
    }
    // The slots that the pivot frees: of a column that leaves, and of a row that is no longer
    // tight.
    std::size_t b = leaving < n ? std::exchange(slot[leaving], none) : none;
    std::size_t r = entering >= n ? std::exchange(slot[entering], none) : none;
    if (b != none && r != none) {
      inverse.shrink(r, b);
      const auto fill = [&](std::vector<std::size_t>& list, std::size_t gap, std::size_t offset) {
        if (gap + 1 < k) {
          list[gap] = list.back();
          slot[offset + list[gap]] = gap;
        }
        list.pop_back();
      };
      fill(basic, b, 0);
      fill(tight, r, n);
      return;
    }
    if (b == none && r == none) {
      b = r = k;
      inverse.grow();
      basic.emplace_back();
      tight.emplace_back();
      move.push_back(1);
    }
    if (b != none) {
      basic[b] = entering;
      slot[entering] = b;
      for (std::size_t line = 0; line < k; ++line) {
        inverse.line(line)[b] = 0;
      }
      for (const Term& entry : rho) {
        inverse.line(entry.column)[b] = -entry.value / pivot;
      }
    }
    if (r != none) {
      tight[r] = leaving - n;
      slot[leaving] = r;
      for (std::size_t column = 0; column < move.size(); ++column) {
        inverse.line(r)[column] = move[column] / pivot;
      }
    }
  }

  /// By variable: the place of a basic column in `basic`, or of a tight row in `tight`.
  std::vector<std::size_t> slot;
  std::vector<std::size_t> basic; ///< Columns.
  std::vector<std::size_t> tight; ///< Rows.
  BasisInverse<> inverse;
  std::size_t updates = 0; ///< Since the inverse was computed.
};

} // namespace gwplace::detail
