// The oracle's own linear programming: a dense dual simplex, shared with no placer.
#pragma once

#include <cmath>
#include <cstddef>
#include <numeric>
#include <optional>
#include <utility>
#include <vector>

#include "gwplace/testing/oracle_routing.hpp"

namespace gwplace::detail {

/// Minimises `costs . x` over x >= 0, with no negative cost, so x = 0 is a dual feasible start.
/// Each row of the tableau gives a basic variable as a sum over the nonbasic ones, plus a constant.
GWPLACE_LAZY class OracleLp {
public:
  using Numbers = std::vector<long double>;

  OracleLp(const Numbers& costs, OracleBudget<>& budget)
      : width_(costs.size()), objective_(costs), nonbasic_(width_), budget_(budget) {
    objective_.push_back(0);
    std::iota(nonbasic_.begin(), nonbasic_.end(), std::size_t{0});
  }

  /// Asks that `coefficients . x + constant >= 0`. The constant should be near 1 in size.
  void require(Numbers coefficients, long double constant) {
    budget_.spend(width_);
    coefficients.push_back(constant);
    basic_.push_back(width_ + rows_.size());
    rows_.push_back(std::move(coefficients));
  }

  /// The best x, if there is any.
  std::optional<Numbers> solve() {
    for (std::size_t pivots = 0;; ++pivots) {
      // Bland's rule is slow but cannot cycle, so it takes over from a run that is too long.
      const bool bland = pivots > 4 * (rows_.size() + width_);
      const std::size_t r = leaving(bland);
      if (r == none) {
        break;
      }
      const std::size_t c = entering(rows_[r], bland);
      if (c == none) {
        return std::nullopt;
      }
      pivot(r, c);
    }
    Numbers x(width_);
    for (std::size_t r = 0; r < rows_.size(); ++r) {
      if (basic_[r] < width_) {
        x[basic_[r]] = rows_[r].back();
      }
    }
    return x;
  }

private:
  /// A violation this small is rounding, and so is a sum that cancels to this share of its terms.
  static constexpr long double noise = 1e-13L;

  [[nodiscard]] std::size_t leaving(bool bland) const {
    std::size_t best = none;
    for (std::size_t r = 0; r < rows_.size(); ++r) {
      if (rows_[r].back() < -noise &&
          (best == none ||
           (bland ? basic_[r] < basic_[best] : rows_[r].back() < rows_[best].back()))) {
        best = r;
      }
    }
    return best;
  }

  [[nodiscard]] std::size_t entering(const Numbers& row, bool bland) const {
    std::size_t best = none;
    long double least = 0;
    for (std::size_t c = 0; c < width_; ++c) {
      if (row[c] <= 0) {
        continue;
      }
      const long double ratio = objective_[c] > 0 ? objective_[c] / row[c] : 0;
      if (best == none || ratio < least * (1 - noise) ||
          (ratio <= least * (1 + noise) &&
           (bland ? nonbasic_[c] < nonbasic_[best] : row[c] > row[best]))) {
        best = c;
        least = ratio;
      }
    }
    return best;
  }

  void pivot(std::size_t r, std::size_t c) {
    budget_.spend(rows_.size() * width_ / 16 + 1);
    Numbers& solved = rows_[r];
    const long double element = std::exchange(solved[c], -1);
    std::vector<std::size_t> filled;
    for (std::size_t k = 0; k <= width_; ++k) {
      if (solved[k] != 0) {
        solved[k] /= -element;
        filled.push_back(k);
      }
    }
    const auto substitute = [&](Numbers& row) {
      if (&row == &solved || row[c] == 0) {
        return;
      }
      const long double factor = std::exchange(row[c], 0);
      for (const std::size_t k : filled) {
        const long double sum = row[k] + factor * solved[k];
        row[k] = std::abs(sum) < noise * std::abs(row[k]) ? 0 : sum;
      }
    };
    for (Numbers& row : rows_) {
      substitute(row);
    }
    substitute(objective_);
    std::swap(basic_[r], nonbasic_[c]);
  }

  std::size_t width_;
  Numbers objective_;
  std::vector<Numbers> rows_;
  std::vector<std::size_t> basic_;
  std::vector<std::size_t> nonbasic_;
  OracleBudget<>& budget_;
};

} // namespace gwplace::detail
