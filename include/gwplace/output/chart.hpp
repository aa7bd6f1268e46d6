// Charts as SVG text that stands alone as a file, or inline in HTML. See docs/how-to/report.md.
//
// `to_svg` throws `InputError` for a value that is not finite, or not positive on a log axis.
#pragma once

#include "gwplace/detail/util/hide_macros.inc"

#include <cstddef>
#include <optional>
#include <string>
#include <vector>

#include "gwplace/detail/util/linkage.hpp"
#include "gwplace/model/errors.hpp"
#include "gwplace/output/detail/charts/chart_axis.hpp"

namespace gwplace {

struct ChartPoint {
  double x = 0;
  double y = 0;
  std::optional<double> low{}; ///< With `high`, the ends of an error bar; each defaults to `y`.
  std::optional<double> high{};
  std::string note{}; ///< Printed beside the point, unless it would cover another note.
  bool hollow = false;
};

enum class SeriesStyle {
  line,
  steps, ///< Each `y` holds from its `x` to the next.
  points,
};

struct ChartSeries {
  std::string name{}; ///< For the legend, which a lone series does without.
  std::vector<ChartPoint> points{};
  SeriesStyle style = SeriesStyle::line;
  bool dashed = false;
  bool markers = true;
};

struct LineChart {
  std::string title{};
  ChartAxis x{};
  ChartAxis y{};
  std::vector<ChartSeries> series{};
};

struct ChartBar {
  std::string label{};
  double value = 0;
  std::optional<double> low{}; ///< As in `ChartPoint`.
  std::optional<double> high{};
  std::string note{};     ///< Printed above the bar.
  std::size_t colour = 0; ///< A place in the palette, and in `BarChart::legend`.
};

struct BarChart {
  std::string title{};
  std::string x_title{};
  ChartAxis y{};
  std::vector<ChartBar> bars{};
  std::vector<std::string> legend{}; ///< What each colour means.
};

struct ChartSample {
  std::string label{};
  std::vector<double> values{};
};

/// Boxes span the quartiles (linearly interpolated), and whiskers the values within 1.5 times that
/// span of the box. The median is solid, the mean dashed, and outliers are circles.
struct BoxPlot {
  std::string title{};
  std::string x_title{};
  ChartAxis y{};
  std::vector<ChartSample> samples{};
};

[[nodiscard]] GWPLACE_API std::string to_svg(const LineChart& chart, ChartSize size = {});
[[nodiscard]] GWPLACE_API std::string to_svg(const BarChart& chart, ChartSize size = {});
[[nodiscard]] GWPLACE_API std::string to_svg(const BoxPlot& chart, ChartSize size = {});

} // namespace gwplace

#ifndef GWPLACE_COMPILED
#include "gwplace/output/chart.ipp"
#endif

#include "gwplace/detail/util/restore_macros.inc"
