// Each country's codes, names and centre of population. See docs/how-to/init.md.
#pragma once

#include "gwplace/detail/util/hide_macros.inc"

#include <span>
#include <string_view>

#include "gwplace/detail/util/linkage.hpp"
#include "gwplace/synth/country.hpp"

namespace gwplace {

/// When the facts about countries and cloud regions were last reviewed.
inline constexpr std::string_view catalogue_date = "2026-12";

/// The 249 countries and territories of ISO 3166-1, and Kosovo (`XK`), in order of code.
[[nodiscard]] GWPLACE_API std::span<const Country> countries();

/// The country with this code or name, or null. Case and accents do not matter, nor does the
/// punctuation of a name. Also reads `Korea, Republic of`, `Germany (DE)` and `DE - Germany`. It
/// corrects no spelling, and `EU`, `XX`, `T1` and `N/A` are no countries.
[[nodiscard]] GWPLACE_API const Country* find_country(std::string_view text);

namespace detail {
using gwplace::find_country;
} // namespace detail

} // namespace gwplace

#ifndef GWPLACE_COMPILED
#include "gwplace/synth/countries.ipp"
#endif

#include "gwplace/detail/util/restore_macros.inc"
