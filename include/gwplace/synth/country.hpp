// One row of the catalogue of countries.
#pragma once

#include "gwplace/detail/util/hide_macros.inc"

#include <string_view>

namespace gwplace {

/// A country or territory, as `countries` lists it.
struct Country {
  std::string_view code;   ///< ISO 3166-1 alpha-2, such as `DE`.
  std::string_view alpha3; ///< Such as `DEU`.
  /// The mean position of its people, roughly: within about 200 km, or 600 km in a large country.
  double lat;
  double lon;                     ///< In degrees east.
  std::string_view name;          ///< Short, in English and in ASCII.
  std::string_view other_names{}; ///< Separated by `|`.
};

} // namespace gwplace

#include "gwplace/detail/util/restore_macros.inc"
