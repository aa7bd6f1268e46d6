// The axes and the size of a chart. They come with output/chart.hpp.
#pragma once

#include "gwplace/detail/util/hide_macros.inc"

#include <string>
#include <vector>

namespace gwplace {

/// One axis of a chart.
struct ChartAxis {
  std::string title{};         ///< Printed along the axis.
  bool log = false;            ///< A logarithmic scale, on which every value must be positive.
  bool from_zero = false;      ///< On a linear axis. Bars always start there.
  std::vector<double> ticks{}; ///< Default: round numbers.
};

/// In CSS pixels. Text keeps its size, so draw a chart as wide as it will be shown.
struct ChartSize {
  int width = 640;  ///< Of the whole picture.
  int height = 400; ///< Of the whole picture.
};

} // namespace gwplace

#include "gwplace/detail/util/restore_macros.inc"
