// The public types that a chart and its frame share. They come with output/chart.hpp.
#pragma once

#include <string>
#include <vector>

namespace gwplace {

struct ChartAxis {
  std::string title{};
  bool log = false;
  bool from_zero = false;      ///< On a linear axis. Bars always start there.
  std::vector<double> ticks{}; ///< Default: round numbers.
};

/// In CSS pixels. Text keeps its size, so draw a chart as wide as it will be shown.
struct ChartSize {
  int width = 640;
  int height = 400;
};

} // namespace gwplace
