// The figures of a box plot, by Tukey's definition.
#pragma once

#include <algorithm>
#include <cstddef>
#include <vector>

#include "gwplace/detail/util/linkage.hpp"

namespace gwplace::detail::output {

/// Linear interpolation in a sorted list that is not empty.
GWPLACE_LAZY double quantile(const std::vector<double>& sorted, double share) {
  const double at = share * static_cast<double>(sorted.size() - 1);
  const auto below = static_cast<std::size_t>(at);
  const double above = sorted[std::min(below + 1, sorted.size() - 1)];
  return sorted[below] + (at - static_cast<double>(below)) * (above - sorted[below]);
}

struct BoxSummary {
  double low_whisker;
  double lower_quartile;
  double median;
  double upper_quartile;
  double high_whisker;
  double mean;
  std::vector<double> outliers;
};

GWPLACE_LAZY BoxSummary summarise_box(std::vector<double> values) {
  std::sort(values.begin(), values.end());
  const double lower = quantile(values, 0.25);
  const double upper = quantile(values, 0.75);
  BoxSummary box{lower, lower, quantile(values, 0.5), upper, upper, 0, {}};
  for (const double value : values) {
    box.mean += value / static_cast<double>(values.size());
    if (value < lower - 1.5 * (upper - lower) || value > upper + 1.5 * (upper - lower)) {
      box.outliers.push_back(value);
    } else {
      box.low_whisker = std::min(box.low_whisker, value);
      box.high_whisker = std::max(box.high_whisker, value);
    }
  }
  return box;
}

} // namespace gwplace::detail::output
