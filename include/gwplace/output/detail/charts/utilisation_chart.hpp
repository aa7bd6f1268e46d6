// Utilisation over the samples of a trace, against the limits that it should stay under.
#pragma once

#include <algorithm>
#include <cstddef>
#include <string>
#include <vector>

#include "gwplace/output/detail/charts/time_chart.hpp"

namespace gwplace::detail::output {

/// A dashed line across the chart.
struct ChartLimit {
  double share;
  const char* colour;
};

/// In percent. Each step of the chart is the highest of its samples, so that no peak is lost.
GWPLACE_LAZY std::vector<double> peak_steps(const std::vector<double>& shares) {
  std::vector<double> steps;
  for (const std::size_t k : shown_periods(shares)) {
    steps.push_back(100 * shares[k]);
  }
  return steps;
}

/// `areas` hold `peak_steps`, and `times` has a name for every sample.
GWPLACE_LAZY std::string draw_utilisation(const List<TimeLayer>& areas,
                                          const List<ChartLimit>& limits,
                                          const std::vector<std::string>& times, ChartSize size) {
  const TimeChart chart{areas};
  Frame<> frame("", {.title = "Utilisation of the busiest cluster, %", .from_zero = true},
                {highest(chart), 105}, {}, size, 28);
  const auto at = [&](std::size_t sample) {
    const double share = static_cast<double>(sample) / static_cast<double>(times.size());
    return frame.left + std::min(1.0, share) * (frame.right - frame.left);
  };
  draw_steps(
      frame.svg, chart, [&](std::size_t k) { return at(k * periods_a_step(times.size())); },
      [&](double value) { return frame.y(value); });
  for (const auto& [share, colour] : limits) {
    frame.line(frame.left, frame.y(100 * share), frame.right, frame.y(100 * share), colour, "5 3");
  }
  draw_period_labels(frame, times, at);
  return frame.svg.finish();
}

} // namespace gwplace::detail::output
