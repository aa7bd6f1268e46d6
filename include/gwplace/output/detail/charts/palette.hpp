// The colours and fonts of the charts and the report. Drawings use the light colours, so that each
// stands alone as a file; the report's style sheet swaps in the dark ones.
#pragma once

#include <array>
#include <cstddef>

#include "gwplace/detail/util/linkage.hpp"

namespace gwplace::detail::output {

inline constexpr const char* ink = "#16202c";
inline constexpr const char* paper = "#fff";
inline constexpr const char* muted = "#5b6675";
inline constexpr const char* grey = "#8892a0";
inline constexpr const char* red = "#d92d20";
inline constexpr const char* pale_red = "#f0b4af";
inline constexpr const char* navy = "#17376b";
inline constexpr const char* pale_blue = "#dbe7fa";
inline constexpr const char* grid = "#e6e9ee";
inline constexpr const char* demand_colour = "#b5c2d4";
inline constexpr const char* committed_colour = "#7f9cd8";
inline constexpr const char* reserved_colour = "#8fd3c4";
inline constexpr const char* on_demand_colour = "#f6c48f";
inline constexpr const char* fonts = "Inter,system-ui,'Segoe UI',Helvetica,Arial,sans-serif";

struct Shade {
  const char* light;
  const char* dark;
  bool takes_ink = false; ///< White text on `light` would have a contrast under 4.5.
};

inline constexpr std::array<Shade, 10> series_shades{{{"#2563c9", "#6ea3f7"},
                                                      {"#d87210", "#f5a04c", true},
                                                      {"#0e8170", "#3cc4ae"},
                                                      {"#9550c4", "#c490ea"},
                                                      {"#c93a6f", "#f283ac"},
                                                      {"#7f9420", "#adc24a", true},
                                                      {"#1896c6", "#5ccdf2", true},
                                                      {"#96603a", "#c99c78"},
                                                      {"#4d4fa3", "#9a9cf0"},
                                                      {"#a98707", "#e6c94e", true}}};

inline constexpr std::array<Shade, 13> fixed_shades{{{ink, "#e6ebf2"},
                                                     {paper, "#151c26"},
                                                     {muted, "#a3b0c1"},
                                                     {grey, "#7c899b"},
                                                     {red, "#ff7a6e"},
                                                     {pale_red, "#a3534d"},
                                                     {navy, "#c3d5f5"},
                                                     {pale_blue, "#22375a"},
                                                     {grid, "#283241"},
                                                     {demand_colour, "#4b5b72"},
                                                     {committed_colour, "#4668b0"},
                                                     {reserved_colour, "#1c7f70"},
                                                     {on_demand_colour, "#ad6a24"}}};

GWPLACE_LAZY const char* colour(std::size_t index) {
  return series_shades[index % series_shades.size()].light;
}

} // namespace gwplace::detail::output
