// Round trips estimated from distance. docs/how-to/latency.md says how far each model can be
// trusted.
#pragma once

#include "gwplace/detail/util/hide_macros.inc"

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <numbers>
#include <string_view>

namespace gwplace {

/// How a round trip is estimated from distance.
enum class LatencyModel {
  paper,    ///< `5 + km / 100`. Real round trips are much longer.
  fitted,   ///< Four in five measured round trips between cloud regions are shorter.
  cautious, ///< At 100 ms it admits hardly any pair that is too slow, and half of the rest.
};

namespace detail {

constexpr std::array<std::string_view, 3> words_of(LatencyModel /*value*/) {
  return {"paper", "fitted", "cautious"};
}

} // namespace detail

/// The enumerator's name.
constexpr std::string_view to_string(LatencyModel model) {
  return detail::words_of(model).at(static_cast<std::size_t>(model));
}

/// A round trip of `base_ms + km / km_per_ms`.
struct LatencyLine {
  double base_ms = 0;     ///< At a distance of 0.
  double km_per_ms = 100; ///< Light in fibre makes about 100, there and back.

  bool operator==(const LatencyLine&) const = default;
};

/// The share of measurements that lie on or under the `fitted` line.
inline constexpr double fitted_quantile = 0.8;

/// What a model makes of distance alone. bench/latency derives the `fitted` figures again.
constexpr LatencyLine latency_line(LatencyModel model) {
  switch (model) {
  case LatencyModel::paper: return {5, 100};
  case LatencyModel::cautious: return {18, 26};
  case LatencyModel::fitted: break;
  }
  return {16.7, 50.9};
}

/// The round trip that the line gives at this distance.
constexpr double estimate_latency_ms(const LatencyLine& line, double km) {
  return line.base_ms + km / line.km_per_ms;
}

/// The round trip that a model makes of distance alone. Where both places are known, use the
/// overload that takes them: `cautious` needs it.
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

namespace detail {

/// Whether a place is in the United States, southern Canada or Europe west of Kyiv. Within and
/// between these, cables run close to the great circle.
constexpr bool is_well_cabled(double lat, double lon) {
  return (lat > 25 && lat < 54 && lon > -126 && lon < -60) ||
         (lat > 37 && lat < 62 && lon > -11 && lon < 31);
}

} // namespace detail

/// The round trip between two points, given in degrees. This is what fills an instance. `paper`
/// and `fitted` use only the distance; `cautious` allows for longer detours where cables are few.
inline double estimate_latency_ms(LatencyModel model, double lat1, double lon1, double lat2,
                                  double lon2) {
  const double km = great_circle_km(lat1, lon1, lat2, lon2);
  if (model != LatencyModel::cautious) {
    return estimate_latency_ms(model, km);
  }
  if (detail::is_well_cabled(lat1, lon1) && detail::is_well_cabled(lat2, lon2)) {
    return estimate_latency_ms(LatencyLine{18, 37}, km);
  }
  // A detour can multiply a short way, but adds only so much to a long one.
  return std::min(estimate_latency_ms(LatencyLine{18, 20}, km),
                  estimate_latency_ms(LatencyLine{80, 45}, km));
}

/// The round trip from a cluster to a backend. The base of `fitted` and `cautious` stands for the
/// detours of long paths, and would put a database in the same city 17 ms away. So a short leg
/// takes a steeper line from a lower base. `paper` has one formula for every pair.
inline double estimate_leg_ms(LatencyModel model, double lat1, double lon1, double lat2,
                              double lon2) {
  const double any_pair = estimate_latency_ms(model, lat1, lon1, lat2, lon2);
  const LatencyLine short_haul =
      model == LatencyModel::cautious ? LatencyLine{6, 15} : LatencyLine{4, 30};
  const double km = great_circle_km(lat1, lon1, lat2, lon2);
  return model == LatencyModel::paper ? any_pair
                                      : std::min(any_pair, estimate_latency_ms(short_haul, km));
}

} // namespace gwplace

#include "gwplace/detail/util/restore_macros.inc"
