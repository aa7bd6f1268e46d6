// Amounts over the periods of an instance, as steps: filled ones with a line over them.
#pragma once

#include <algorithm>
#include <cstddef>
#include <string>
#include <vector>

#include "gwplace/output/detail/charts/chart_frame.hpp"

namespace gwplace::detail::output {

/// A value for each period that is shown.
struct TimeLayer {
  const char* colour;
  std::vector<double> values;
};

struct TimeChart {
  List<TimeLayer> areas{};    ///< Each from zero, and painted over those before it.
  std::vector<double> line{}; ///< May be empty.
};

/// More periods than this would be narrower than a phone's pixels.
inline constexpr std::size_t most_periods_shown = 336;

/// How many periods in a row share one step.
GWPLACE_LAZY std::size_t periods_a_step(std::size_t periods) {
  return (periods + most_periods_shown - 1) / most_periods_shown;
}

/// The period that each step shows: its busiest, so that no peak is lost.
GWPLACE_LAZY std::vector<std::size_t> shown_periods(const std::vector<double>& load) {
  const std::size_t stride = periods_a_step(load.size());
  std::vector<std::size_t> shown;
  for (std::size_t p = 0; p < load.size(); ++p) {
    if (p % stride == 0) {
      shown.push_back(p);
    } else if (load[p] > load[shown.back()]) {
      shown.back() = p;
    }
  }
  return shown;
}

/// `x(k)` is the left edge of step `k`.
template <class ToX, class ToY>
void draw_steps(Markup<>& svg, const TimeChart& chart, ToX x, ToY y) {
  const auto path = [&](const std::vector<double>& values) {
    std::string text = std::string("M") + pixels(x(0)) + " " + pixels(y(values[0]));
    for (std::size_t k = 1; k < values.size(); ++k) {
      if (values[k] != values[k - 1]) {
        text.append("H").append(pixels(x(k))).append("V").append(pixels(y(values[k])));
      }
    }
    return text + "H" + pixels(x(values.size()));
  };
  for (const TimeLayer& area : chart.areas) {
    svg.empty("path", {{"d", path(area.values) + "V" + pixels(y(0)) + "H" + pixels(x(0)) + "Z"},
                       {"fill", area.colour}});
  }
  if (!chart.line.empty()) {
    svg.empty("path", {{"class", "trace"}, {"d", path(chart.line)}});
  }
}

GWPLACE_LAZY double highest(const TimeChart& chart) {
  double most = 0;
  for (const TimeLayer& area : chart.areas) {
    most = std::max(most, *std::max_element(area.values.begin(), area.values.end()));
  }
  for (const double value : chart.line) {
    most = std::max(most, value);
  }
  return most;
}

/// `11-14 22:13` for `2023-11-14T22:13:20Z`. Any other name stays.
GWPLACE_LAZY std::string period_label(const std::string& name) {
  const bool stamp = name.size() >= 16 && name[4] == '-' && name[7] == '-' && name[13] == ':';
  return clipped(stamp ? name.substr(5, 5) + " " + name.substr(11, 5) : name, 90);
}

/// `at(p)` is the left edge of period `p`.
template <class ToX>
void draw_period_labels(Frame<>& frame, const std::vector<std::string>& periods, ToX at) {
  double widest = 0;
  for (const std::string& name : periods) {
    widest = std::max(widest, text_width(period_label(name)));
  }
  // Strides that divide a day, and then whole days, suit hours and do no harm to other periods.
  std::size_t stride = 1;
  while (stride < periods.size() && at(stride) - at(0) < widest + 14) {
    do {
      ++stride;
    } while (24 % stride != 0 && stride % 24 != 0);
  }
  for (std::size_t p = 0; p < periods.size(); p += stride) {
    const std::string text = period_label(periods[p]);
    frame.line(at(p), frame.bottom, at(p), frame.bottom + 5, grey);
    if (at(p) + text_width(text) <= frame.width) {
      frame.label(text, at(p), frame.bottom + 18, "start");
    }
  }
}

/// With axes. `periods` are all of the instance's. Charts with the same `margin` line up.
GWPLACE_LAZY std::string draw_time_chart(const TimeChart& chart, const std::string& unit,
                                         const std::vector<std::string>& periods, ChartSize size,
                                         double margin) {
  // Fewer than 5 would be given ticks at fractions, which no count of replicas has.
  const double most = highest(chart);
  ChartAxis axis{.title = unit, .from_zero = true};
  for (int tick = 0; most >= 1 && most < 5 && tick < most + 1; ++tick) {
    axis.ticks.push_back(tick);
  }
  Frame<> frame("", axis, {most}, {}, size, 28, margin);
  const auto at = [&](std::size_t period) {
    const double share = static_cast<double>(period) / static_cast<double>(periods.size());
    return frame.left + std::min(1.0, share) * (frame.right - frame.left);
  };
  draw_steps(
      frame.svg, chart, [&](std::size_t k) { return at(k * periods_a_step(periods.size())); },
      [&](double value) { return frame.y(value); });
  draw_period_labels(frame, periods, at);
  return frame.svg.finish();
}

/// Without axes, and as large as the style sheet makes it.
GWPLACE_LAZY std::string draw_sparkline(const TimeChart& chart, const std::string& description) {
  const double most = highest(chart);
  Markup<> svg;
  svg.open("svg", {{"class", "spark"},
                   {"viewBox", "0 -1 " + std::to_string(chart.areas[0].values.size()) + " 51"},
                   {"preserveAspectRatio", "none"},
                   {"role", "img"},
                   {"aria-label", description}});
  draw_steps(
      svg, chart, [](std::size_t k) { return static_cast<double>(k); },
      [&](double value) { return most > 0 ? 50 * (1 - value / most) : 50; });
  return svg.finish();
}

} // namespace gwplace::detail::output
