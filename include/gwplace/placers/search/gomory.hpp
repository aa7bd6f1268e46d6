// Gomory's mixed-integer cuts. Each is derived from an explicit sum of rows and from bounds that
// hold in the whole tree, so it is valid whatever the accuracy of the basis.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <optional>
#include <vector>

#include "gwplace/detail/dual_simplex.hpp"

namespace gwplace::detail {

struct Box {
  std::vector<double> lower;
  std::vector<double> upper;
};

/// The cut from the tableau row of basic `variable`, if it is safe and `lp`'s point breaks it.
/// The first `integers` columns are whole; the surplus of row `r` is a multiple of `steps[r]`.
inline std::optional<Row> gomory_cut(DualSimplex& lp, std::size_t variable, const Box& box,
                                     std::size_t integers, const std::vector<double>& steps) {
  const std::size_t n = lp.column_count();
  std::vector<Term> weights = lp.multipliers(variable);
  if (variable >= n) {
    for (Term& weight : weights) {
      weight.value /= -steps[variable - n];
    }
    weights.push_back({variable - n, 1 / steps[variable - n]});
  }
  // sum . x - sum over rows of weight * surplus = constant
  std::vector<double> sum(n);
  double constant = 0;
  for (const auto& [r, weight] : weights) {
    if (std::abs(weight) > 1e5) {
      return std::nullopt;
    }
    constant += weight * lp.rows()[r].least;
    for (const Term& term : lp.rows()[r].terms) {
      sum[term.column] += weight * term.value;
    }
  }
  const std::vector<double>& point = lp.values();
  const auto from_top = [&](std::size_t j) {
    return box.upper[j] - point[j] < point[j] - box.lower[j];
  };
  for (std::size_t j = 0; j < n; ++j) {
    constant -= sum[j] * (from_top(j) ? box.upper[j] : box.lower[j]);
  }
  const double f0 = constant - std::floor(constant);
  if (f0 < 0.01 || f0 > 0.99 || std::abs(constant) > 1e6) {
    return std::nullopt;
  }
  const auto continuous = [&](double a) { return a > 0 ? a / f0 : -a / (1 - f0); };
  const auto whole = [&](double a) {
    const double f = a - std::floor(a);
    return std::min(f / f0, (1 - f) / (1 - f0));
  };
  double least = 1;
  for (std::size_t j = 0; j < n; ++j) {
    if (sum[j] != 0) {
      const double sign = from_top(j) ? -1 : 1;
      sum[j] = sign * (j < integers ? whole(sign * sum[j]) : continuous(sign * sum[j]));
      least += sum[j] * (sign < 0 ? box.upper[j] : box.lower[j]);
    }
  }
  for (const auto& [r, weight] : weights) {
    const double factor = steps[r] > 0 ? whole(-weight * steps[r]) / steps[r] : continuous(-weight);
    least += factor * lp.rows()[r].least;
    for (const Term& term : lp.rows()[r].terms) {
      sum[term.column] += factor * term.value;
    }
  }
  double largest = 0;
  for (std::size_t j = 0; j < n; ++j) {
    largest = std::max(largest, box.lower[j] < box.upper[j] ? std::abs(sum[j]) : 0);
  }
  Row cut{{}, least - 1e-12 * std::abs(least)};
  for (std::size_t j = 0; j < n; ++j) {
    if (box.lower[j] < box.upper[j] && std::abs(sum[j]) > 1e-5 * largest) {
      cut.terms.push_back({j, sum[j]});
    } else {
      cut.least -= sum[j] * (sum[j] > 0 ? box.upper[j] : box.lower[j]);
    }
  }
  if (cut.least - cut.activity(point) < 1e-4 * largest || cut.terms.empty()) {
    return std::nullopt;
  }
  return cut;
}

} // namespace gwplace::detail
