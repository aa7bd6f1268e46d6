#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <string>
#include <vector>

#include "gwplace/output/chart.hpp"
#include "gwplace/output/detail/charts/box_summary.hpp"
#include "gwplace/output/detail/charts/chart_frame.hpp"

namespace gwplace {
namespace detail::output {

template <class ToX>
void draw_series(Frame<>& frame, const ChartSeries& series, const char* stroke, ToX x) {
  std::string path;
  for (const ChartPoint& point : series.points) {
    const bool step = series.style == SeriesStyle::steps;
    path.append(path.empty() ? "M" : step ? "H" : "L").append(pixels(x(point.x)));
    path.append(step && &point != series.points.data() ? "V" : " ")
        .append(pixels(frame.y(point.y)));
  }
  if (series.style != SeriesStyle::points && !path.empty()) {
    frame.svg.empty("path", {{"d", path},
                             {"fill", "none"},
                             {"stroke", stroke},
                             {"stroke-width", 2},
                             {"stroke-linejoin", "round"},
                             {"stroke-dasharray", series.dashed ? "5 4" : ""}});
  }
  for (const ChartPoint& point : series.points) {
    if (point.low || point.high) {
      frame.whisker(x(point.x), point.low.value_or(point.y), point.high.value_or(point.y), stroke);
    }
    if (series.markers) {
      frame.svg
          .open("circle", {{"cx", x(point.x)},
                           {"cy", frame.y(point.y)},
                           {"r", series.style == SeriesStyle::points ? 4.5 : 3},
                           {"fill", point.hollow ? paper : stroke},
                           {"stroke", stroke},
                           {"stroke-width", 1.5}})
          .leaf("title", quantity(point.x) + ": " + quantity(point.y))
          .close();
    }
  }
}

GWPLACE_LAZY std::string draw_chart(const LineChart& chart, ChartSize size) {
  std::vector<double> xs;
  std::vector<double> ys;
  std::vector<std::string> legend;
  for (const ChartSeries& series : chart.series) {
    legend.push_back(chart.series.size() > 1 ? series.name : "");
    for (const ChartPoint& point : series.points) {
      xs.push_back(point.x);
      ys.insert(ys.end(), {point.y, point.low.value_or(point.y), point.high.value_or(point.y)});
    }
  }
  Frame<> frame(chart.title, chart.y, ys, legend, size, chart.x.title.empty() ? 28 : 48);
  const Scale<> scale(chart.x, xs, (frame.right - frame.left) / 60);
  const auto x = [&](double value) {
    return frame.left + 12 + scale.share(value) * (frame.right - frame.left - 24);
  };
  frame.x_ticks(scale, x);
  frame.x_title(chart.x.title);
  for (std::size_t k = 0; k < chart.series.size(); ++k) {
    draw_series(frame, chart.series[k], colour(k), x);
  }
  // Later series lie on top, so their notes come first.
  for (std::size_t k = chart.series.size(); k-- > 0;) {
    for (const ChartPoint& point : chart.series[k].points) {
      if (!point.note.empty()) {
        frame.note(point.note, x(point.x), frame.y(point.high.value_or(point.y)) - 10);
      }
    }
  }
  return frame.svg.finish();
}

GWPLACE_LAZY std::string draw_chart(const BarChart& chart, ChartSize size) {
  ChartAxis axis = chart.y;
  axis.from_zero = true;
  std::vector<double> ys;
  std::vector<std::string> names;
  for (const ChartBar& bar : chart.bars) {
    // On a log axis, half the value keeps the least bar off the floor.
    ys.insert(ys.end(), {bar.value, bar.low.value_or(bar.value), bar.high.value_or(bar.value),
                         bar.value / 2});
    names.push_back(bar.label);
  }
  Frame<> frame(chart.title, axis, ys, chart.legend, size, chart.x_title.empty() ? 40 : 56);
  const double slot = frame.categories(names);
  const double width = std::min(slot * 0.72, 84.0);
  const double floor = frame.y(frame.y_scale.base());
  double x = frame.left - slot / 2;
  for (const ChartBar& bar : chart.bars) {
    x += slot;
    const double end = frame.y(bar.value);
    frame.svg
        .open("rect", {{"x", x - width / 2},
                       {"y", std::min(end, floor)},
                       {"width", width},
                       {"height", std::abs(end - floor)},
                       {"rx", 2},
                       {"fill", colour(bar.colour)}})
        .leaf("title", bar.label + ": " + quantity(bar.value))
        .close();
    if (bar.low || bar.high) {
      frame.whisker(x, bar.low.value_or(bar.value), bar.high.value_or(bar.value), ink);
    }
    if (!bar.note.empty()) {
      frame.note(bar.note, x, std::min(frame.y(bar.high.value_or(bar.value)), floor) - 6);
    }
  }
  frame.x_title(chart.x_title);
  return frame.svg.finish();
}

GWPLACE_LAZY std::string draw_chart(const BoxPlot& chart, ChartSize size) {
  std::vector<double> ys;
  std::vector<std::string> names;
  for (const ChartSample& sample : chart.samples) {
    append(ys, sample.values);
    names.push_back(sample.label);
  }
  Frame<> frame(chart.title, chart.y, ys, {}, size, chart.x_title.empty() ? 40 : 56);
  const double slot = frame.categories(names);
  const double half = std::min(slot * 0.28, 32.0);
  double x = frame.left - slot / 2;
  for (const ChartSample& sample : chart.samples) {
    x += slot;
    if (sample.values.empty()) {
      continue;
    }
    const BoxSummary box = summarise_box(sample.values);
    frame.whisker(x, box.low_whisker, box.high_whisker, colour(0), half / 2);
    frame.svg
        .open("rect", {{"x", x - half},
                       {"y", frame.y(box.upper_quartile)},
                       {"width", 2 * half},
                       {"height", frame.y(box.lower_quartile) - frame.y(box.upper_quartile)},
                       {"fill", pale_blue},
                       {"stroke", colour(0)}})
        .leaf("title",
              sample.label + ": median " + quantity(box.median) + ", mean " + quantity(box.mean))
        .close()
        .open("g", {{"stroke-width", 2}});
    frame.line(x - half, frame.y(box.median), x + half, frame.y(box.median), ink);
    frame.line(x - half, frame.y(box.mean), x + half, frame.y(box.mean), colour(1), "4 3");
    frame.svg.close();
    for (const double value : box.outliers) {
      frame.svg.empty(
          "circle",
          {{"cx", x}, {"cy", frame.y(value)}, {"r", 3}, {"fill", "none"}, {"stroke", colour(0)}});
    }
  }
  frame.x_title(chart.x_title);
  return frame.svg.finish();
}

} // namespace detail::output

GWPLACE_BEGIN_API(chart)

GWPLACE_DEFINE std::string to_svg(const LineChart& chart, ChartSize size) {
  return detail::output::draw_chart(chart, size);
}

GWPLACE_DEFINE std::string to_svg(const BarChart& chart, ChartSize size) {
  return detail::output::draw_chart(chart, size);
}

GWPLACE_DEFINE std::string to_svg(const BoxPlot& chart, ChartSize size) {
  return detail::output::draw_chart(chart, size);
}

GWPLACE_END_API(chart);

} // namespace gwplace
