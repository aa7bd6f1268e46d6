// The distribution of the true round trip between two places.
//
// Its median is `base + detour * km / 100`, with a detour for each pair of nine zones. Around the
// median it is log-logistic, and a few paths are far slower than that. bench/latency derives the
// detours and the shape again.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>

#include "gwplace/detail/util/linkage.hpp"
#include "gwplace/synth/latency_model.hpp"

namespace gwplace::detail {

enum class Zone {
  north_america,
  latin_america,
  europe,
  middle_east, ///< With the north coast of Africa.
  africa,
  south_asia, ///< With Central Asia.
  east_asia,
  southeast_asia,
  oceania,
};

inline constexpr std::size_t zone_count = 9;

constexpr Zone zone_of(double lat, double lon) {
  if (lon < -130 && lat < 15) {
    return Zone::oceania;
  }
  if (lon < -30) {
    return lat > 24 || lon < -130 ? Zone::north_america : Zone::latin_america;
  }
  if (lon < 60) {
    if (lat > 37) {
      return Zone::europe;
    }
    return lat > (lon > 25 ? 12 : 27) ? Zone::middle_east : Zone::africa;
  }
  if (lon < 92) {
    return Zone::south_asia;
  }
  if (lat < -10 || (lon > 150 && lat < 20)) {
    return Zone::oceania;
  }
  return lat > 20 ? Zone::east_asia : Zone::southeast_asia;
}

inline constexpr double round_trip_base_ms = 4;

/// Stands in where fewer than 20 pairs were measured.
inline constexpr double unmeasured_detour = 2.5;

/// The median round trip, less the base, over that of light in a straight fibre.
constexpr double detour(Zone from, Zone to) {
  constexpr double few = unmeasured_detour;
  // The lower triangle, in the order of `Zone`.
  constexpr std::array<std::array<double, zone_count>, zone_count> table{{
      {1.7},
      {1.6, few},
      {1.5, 1.9, 1.8},
      {1.8, 2.3, 2.3, few},
      {1.7, 4.6, 1.8, 2.5, few},
      {1.7, 2.2, 1.9, 1.5, 2.7, few},
      {1.4, 1.5, 2.4, 1.9, 2.6, 2.0, 1.7},
      {1.4, 2.1, 1.7, 1.4, 2.7, 1.5, 1.4, few},
      {1.2, 2.3, 1.5, 1.4, 2.9, 1.5, 1.6, 1.4, 1.4},
  }};
  return table[static_cast<std::size_t>(std::max(from, to))]
              [static_cast<std::size_t>(std::min(from, to))];
}

GWPLACE_LAZY double median_round_trip_ms(double lat1, double lon1, double lat2, double lon2) {
  return round_trip_base_ms + detour(zone_of(lat1, lon1), zone_of(lat2, lon2)) *
                                  great_circle_km(lat1, lon1, lat2, lon2) / LatencyLine{}.km_per_ms;
}

/// That of pairs under 2,500 km. Longer ones between data centres vary less, but users are not in
/// data centres.
inline constexpr double round_trip_shape = 6;

GWPLACE_LAZY double chance_over(double limit_ms, double median_ms) {
  // One path in fifty is congested or misrouted, and an exponential delay comes on top.
  constexpr double stray_share = 0.02;
  constexpr double stray_mean_ms = 80;
  const double usual =
      median_ms > 0 ? 1 / (1 + std::pow(limit_ms / median_ms, round_trip_shape)) : 0;
  const double stray = stray_share * std::exp(-std::max(limit_ms - median_ms, 0.0) / stray_mean_ms);
  return usual + (1 - usual) * stray;
}

} // namespace gwplace::detail
