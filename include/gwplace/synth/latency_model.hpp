// Round trips estimated from distance. docs/latency.md says how far each model can be trusted.
#pragma once

#include <algorithm>
#include <cmath>
#include <numbers>
#include <string_view>

namespace gwplace {

enum class LatencyModel {
  paper,  ///< `5 + km / 100`. Real round trips are much longer.
  fitted, ///< Four in five measured round trips between cloud regions are shorter.
};

constexpr std::string_view to_string(LatencyModel model) {
  return model == LatencyModel::paper ? "paper" : "fitted";
}

/// A round trip of `base_ms + km / km_per_ms`.
struct LatencyLine {
  double base_ms = 0;
  double km_per_ms = 100; ///< Light in fibre makes about 100, there and back.

  bool operator==(const LatencyLine&) const = default;
};

/// The share of measurements that lie on or under the `fitted` line.
inline constexpr double fitted_quantile = 0.8;

/// bench/latency derives the `fitted` figures again.
constexpr LatencyLine latency_line(LatencyModel model) {
  return model == LatencyModel::paper ? LatencyLine{5, 100} : LatencyLine{16.7, 50.9};
}

constexpr double estimate_latency_ms(const LatencyLine& line, double km) {
  return line.base_ms + km / line.km_per_ms;
}

constexpr double estimate_latency_ms(LatencyModel model, double km) {
  return estimate_latency_ms(latency_line(model), km);
}

/// The distance between two points, given in degrees, on a sphere of radius 6,371 km.
inline double great_circle_km(double lat1, double lon1, double lat2, double lon2) {
  constexpr double earth_radius_km = 6371;
  constexpr double radians = std::numbers::pi / 180;
  const double north = std::sin((lat2 - lat1) * radians / 2);
  const double east = std::sin((lon2 - lon1) * radians / 2);
  const double haversine =
      north * north + std::cos(lat1 * radians) * std::cos(lat2 * radians) * east * east;
  // Rounding can carry opposite points just past 1.
  return 2 * earth_radius_km * std::asin(std::sqrt(std::clamp(haversine, 0.0, 1.0)));
}

} // namespace gwplace
