// The explicit inverse of a simplex kernel: the tight rows, restricted to the basic columns.
//
// Only a few rows of a fleet relaxation are tight, so a dense inverse with rank-one updates costs
// less than a sparse factorisation, and a copy of it is a cheap snapshot for strong branching.
// With k tight rows, an update takes O(k^2) and an inversion O(k^3).
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <utility>
#include <vector>

#include "gwplace/detail/util/row.hpp"
#include "gwplace/detail/util/tolerances.hpp"

namespace gwplace::detail {

/// Line `r`, entry `b`: how basic column `b` moves with the right-hand side of tight row `r`.
GWPLACE_LAZY class BasisInverse {
public:
  [[nodiscard]] std::size_t size() const { return size_; }
  [[nodiscard]] double* line(std::size_t r) { return cells_.data() + r * stride_; }
  [[nodiscard]] const double* line(std::size_t r) const { return cells_.data() + r * stride_; }

  /// `out += factor * line(r)`
  void add_line(std::size_t r, double factor, double* out) const {
    add_scaled(line(r), factor, out, size_);
  }

  /// `add_line` for each term, four at a time, since loading and storing `out` is most of the time.
  void add_lines(const List<Term>& terms, double* out) const {
    std::size_t t = 0;
    for (; t + 4 <= terms.size(); t += 4) {
      const Term a = terms[t];
      const Term b = terms[t + 1];
      const Term c = terms[t + 2];
      const Term d = terms[t + 3];
      for (std::size_t k = 0; k < size_; ++k) {
        out[k] = out[k] + a.value * line(a.column)[k] + b.value * line(b.column)[k] +
                 c.value * line(c.column)[k] + d.value * line(d.column)[k];
      }
    }
    for (; t < terms.size(); ++t) {
      add_line(terms[t].column, terms[t].value, out);
    }
  }

  static void add_scaled(const double* in, double factor, double* out, std::size_t count) {
    for (std::size_t k = 0; k < count; ++k) {
      out[k] += factor * in[k];
    }
  }

  /// All zeros.
  void reset(std::size_t size) {
    size_ = size;
    stride_ = size + margin;
    cells_.assign(size_ * stride_, 0);
  }

  /// Adds a last line and a last entry, all zeros.
  void grow() {
    if (size_ == stride_) {
      const BasisInverse old = std::move(*this);
      reset(old.size_);
      for (std::size_t r = 0; r < size_; ++r) {
        std::copy_n(old.line(r), size_, line(r));
      }
    }
    for (std::size_t r = 0; r < size_; ++r) {
      line(r)[size_] = 0;
    }
    cells_.resize(++size_ * stride_);
  }

  /// Overwrites line `r` and entry `b` with the last ones, and drops those.
  void shrink(std::size_t r, std::size_t b) {
    --size_;
    if (r != size_) {
      std::copy_n(line(size_), size_ + 1, line(r));
    }
    cells_.resize(size_ * stride_);
    for (std::size_t k = 0; k < size_; ++k) {
      line(k)[b] = line(k)[size_];
    }
  }

  /// Gauss-Jordan elimination in place. False if the matrix is singular.
  bool invert() {
    std::vector<std::size_t> swapped(size_);
    for (std::size_t k = 0; k < size_; ++k) {
      std::size_t best = k;
      for (std::size_t r = k + 1; r < size_; ++r) {
        best = std::abs(line(r)[k]) > std::abs(line(best)[k]) ? r : best;
      }
      const double pivot = line(best)[k];
      if (std::abs(pivot) < least_inversion_pivot) {
        return false;
      }
      swapped[k] = best;
      if (best != k) {
        std::swap_ranges(line(k), line(k) + size_, line(best));
      }
      line(k)[k] = 1;
      for (std::size_t b = 0; b < size_; ++b) {
        line(k)[b] /= pivot;
      }
      for (std::size_t r = 0; r < size_; ++r) {
        if (const double factor = r == k ? 0 : std::exchange(line(r)[k], 0); factor != 0) {
          add_line(k, -factor, line(r));
        }
      }
    }
    for (std::size_t r = 0; r < size_; ++r) {
      for (std::size_t k = size_; k-- > 0;) {
        std::swap(line(r)[k], line(r)[swapped[k]]);
      }
    }
    return true;
  }

private:
  static constexpr std::size_t margin = 8;

  std::size_t size_ = 0;
  std::size_t stride_ = 0;
  std::vector<double> cells_;
};

} // namespace gwplace::detail
