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
#include "gwplace/output/chart_axis.hpp"

namespace gwplace {

/// One point of a `ChartSeries`.
struct ChartPoint {
  double x = 0;                 ///< In the units of its axis.
  double y = 0;                 ///< In the units of its axis.
  std::optional<double> low{};  ///< With `high`, the ends of an error bar; each defaults to `y`.
  std::optional<double> high{}; ///< The upper end of the error bar.
  std::string note{};           ///< Printed beside the point, unless it would cover another note.
  bool hollow = false;          ///< Its marker is not filled.
};

/// How the points of a series are joined.
enum class SeriesStyle {
  line,   ///< By straight lines.
  steps,  ///< Each `y` holds from its `x` to the next.
  points, ///< Not at all.
};

/// Points in one colour.
struct ChartSeries {
  std::string name{};                    ///< For the legend, which a lone series does without.
  std::vector<ChartPoint> points{};      ///< Joined in this order.
  SeriesStyle style = SeriesStyle::line; ///< How they are joined.
  bool dashed = false;                   ///< Of the line.
  bool markers = true;                   ///< Whether each point gets one.
};

/// Series on two axes of numbers.
struct LineChart {
  std::string title{};               ///< Of the whole chart.
  ChartAxis x{};                     ///< The horizontal axis.
  ChartAxis y{};                     ///< The vertical axis.
  std::vector<ChartSeries> series{}; ///< They take the palette's colours in turn.
};

/// One bar of a `BarChart`.
struct ChartBar {
  std::string label{};          ///< Printed below the bar.
  double value = 0;             ///< In the units of its axis.
  std::optional<double> low{};  ///< As in `ChartPoint`.
  std::optional<double> high{}; ///< The upper end of the error bar.
  std::string note{};           ///< Printed above the bar.
  std::size_t colour = 0;       ///< A place in the palette, and in `BarChart::legend`.
};

/// Upright bars, side by side.
struct BarChart {
  std::string title{};               ///< Of the whole chart.
  std::string x_title{};             ///< Printed below the labels.
  ChartAxis y{};                     ///< The vertical axis.
  std::vector<ChartBar> bars{};      ///< From left to right.
  std::vector<std::string> legend{}; ///< What each colour means.
};

/// The values behind one box of a `BoxPlot`.
struct ChartSample {
  std::string label{};          ///< Printed below the box.
  std::vector<double> values{}; ///< In any order.
};

/// Samples side by side. Boxes span the quartiles (linearly interpolated), and whiskers the values
/// within 1.5 times that span of the box. The median is solid, the mean dashed, and outliers are
/// circles.
struct BoxPlot {
  std::string title{};                ///< Of the whole chart.
  std::string x_title{};              ///< Printed below the labels.
  ChartAxis y{};                      ///< The vertical axis.
  std::vector<ChartSample> samples{}; ///< From left to right.
};

/// Draws it. Throws `InputError` for a value that is not finite, or not positive on a log axis.
[[nodiscard]] GWPLACE_API std::string to_svg(const LineChart& chart, ChartSize size = {});
/// Draws it, and throws likewise.
[[nodiscard]] GWPLACE_API std::string to_svg(const BarChart& chart, ChartSize size = {});
/// Draws it, and throws likewise.
[[nodiscard]] GWPLACE_API std::string to_svg(const BoxPlot& chart, ChartSize size = {});

} // namespace gwplace

#ifndef GWPLACE_COMPILED
#include "gwplace/output/chart.ipp"
#endif

#include "gwplace/detail/util/restore_macros.inc"
