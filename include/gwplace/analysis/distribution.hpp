// The usual figures of a sample.
#pragma once

#include "gwplace/detail/util/hide_macros.inc"

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <optional>
#include <vector>

namespace gwplace {

/// The usual figures of a sample. Quantiles interpolate linearly between ranks, as spreadsheets and
/// NumPy do.
struct Distribution {
  std::size_t count = 0; ///< Of the values; at least 1.
  double mean = 0;       ///< Arithmetic.
  double median = 0;     ///< The 50th percentile.
  double deviation = 0;  ///< The sample's standard deviation, over `count - 1`; 0 for one value.
  double p90 = 0;        ///< The 90th percentile.
  double min = 0;        ///< The least value.
  double max = 0;        ///< The greatest.
};

/// The mean, spread and quantiles of a range of numbers. Empty for an empty range.
template <class Values> [[nodiscard]] std::optional<Distribution> describe(const Values& values) {
  std::vector<double> sorted(std::begin(values), std::end(values));
  if (sorted.empty()) {
    return std::nullopt;
  }
  std::sort(sorted.begin(), sorted.end());
  const auto count = static_cast<double>(sorted.size());
  const auto quantile = [&](double share) {
    const double rank = share * (count - 1);
    const auto below = static_cast<std::size_t>(rank);
    const double next = sorted[std::min(below + 1, sorted.size() - 1)];
    return sorted[below] + (rank - std::floor(rank)) * (next - sorted[below]);
  };
  double sum = 0;
  for (const double value : sorted) {
    sum += value;
  }
  const double mean = sum / count;
  double squares = 0;
  for (const double value : sorted) {
    squares += (value - mean) * (value - mean);
  }
  const double deviation = sorted.size() > 1 ? std::sqrt(squares / (count - 1)) : 0;
  return Distribution{sorted.size(), mean,           quantile(0.5), deviation,
                      quantile(0.9), sorted.front(), sorted.back()};
}

} // namespace gwplace

#include "gwplace/detail/util/restore_macros.inc"
