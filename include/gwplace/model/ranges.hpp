// The values that an instance's numbers may take. docs/reference/model.md lists them.
#pragma once

#include "gwplace/detail/util/constants.hpp"
#include "gwplace/detail/util/numbers.hpp"

namespace gwplace::detail {

/// Values that a number may take, and how to say so.
struct Range {
  double least;
  double most;
  bool zero_too;
  const char* wording;

  GWPLACE_LAZY [[nodiscard]] bool holds(double value) const {
    if (!is_finite(value)) {
      return !is_nan(value) && value > 0 && !is_finite(most);
    }
    return (value >= least && value <= most) || (zero_too && value == 0);
  }
};

/// Past this many replicas of one size, one replica is lost in the tolerances of a relaxation.
inline constexpr int most_useful_replicas = 1'000'000;

inline constexpr Range price_range{1e-18, 1e15, true, "0, or from 1e-18 to 1e15"};
inline constexpr Range demand_range{1e-9, 1e15, true, "0, or from 1e-9 to 1e15"};
inline constexpr Range capacity_range{1e-9, 1e15, false, "from 1e-9 to 1e15"};
inline constexpr Range latency_range{0, 1e12, false, "from 0 to 1e12"};
inline constexpr Range headroom_range{1e-6, 1, false, "in (0, 1], and at least 1e-6"};
inline constexpr Range scale_range{1e-9, 1e9, false, "from 1e-9 to 1e9"};
inline constexpr Range count_range{0, infinity, false, "0 or more"};
inline constexpr Range zones_range{1, 100, false, "from 1 to 100"};
inline constexpr Range floor_range{0, most_useful_replicas, false, "from 0 to 1,000,000"};
inline constexpr Range signed_range{-1e15, 1e15, false, "from -1e15 to 1e15"};
inline constexpr Range share_range{0, 1, false, "a share from 0 to 1"};
inline constexpr Range lat_range{-90, 90, false, "from -90 to 90"};
inline constexpr Range lon_range{-180, 180, false, "from -180 to 180"};

} // namespace gwplace::detail
