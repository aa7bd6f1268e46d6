// The town or area of each cloud region in the catalogue.
#pragma once

#include <array>
#include <cmath>
#include <string_view>

#include "gwplace/model/cities.hpp"

namespace gwplace::detail {

struct Town {
  std::string_view name;
  double lat;
  double lon;
};

// clang-format off
inline constexpr std::array<Town, 84> town_table{{
    {"Northern Virginia", 39.0, -77.5}, {"Southern Virginia", 36.7, -78.4},
    {"Columbus", 40.1, -83.0}, {"San Jose", 37.4, -121.9}, {"Eastern Oregon", 45.8, -119.7},
    {"The Dalles", 45.6, -121.2}, {"Quincy", 47.2, -119.9}, {"Des Moines", 41.6, -93.6},
    {"Council Bluffs", 41.2, -95.9}, {"Chicago", 41.9, -87.7}, {"San Antonio", 29.4, -98.5},
    {"Dallas", 32.8, -96.8}, {"Cheyenne", 41.1, -104.8}, {"Phoenix", 33.4, -112.3},
    {"Charleston", 33.1, -80.0}, {"Los Angeles", 34.1, -118.2}, {"Salt Lake City", 40.8, -111.9},
    {"Las Vegas", 36.1, -115.1}, {"Montreal", 45.5, -73.6}, {"Toronto", 43.7, -79.4},
    {"Quebec City", 46.8, -71.2}, {"Calgary", 51.0, -114.1}, {"Queretaro", 20.6, -100.4},
    {"Sao Paulo", -23.5, -46.6}, {"Campinas", -22.9, -47.1}, {"Rio de Janeiro", -22.9, -43.2},
    {"Santiago", -33.4, -70.7}, {"Frankfurt", 50.1, 8.7}, {"Berlin", 52.5, 13.4},
    {"Zurich", 47.4, 8.5}, {"Geneva", 46.2, 6.1}, {"Vienna", 48.2, 16.4}, {"Vasteras", 59.5, 16.6},
    {"Stockholm", 59.3, 18.1}, {"Gavle", 60.7, 17.1}, {"Malmo", 55.6, 13.2},
    {"Copenhagen", 55.7, 12.6}, {"Oslo", 59.9, 10.8}, {"Stavanger", 59.0, 5.7},
    {"Hamina", 60.6, 27.2}, {"Warsaw", 52.2, 21.0}, {"Milan", 45.5, 9.2}, {"Turin", 45.1, 7.7},
    {"Zaragoza", 41.7, -0.9}, {"Madrid", 40.4, -3.7}, {"Dublin", 53.3, -6.3},
    {"London", 51.5, -0.1}, {"Cardiff", 51.5, -3.2}, {"Paris", 48.9, 2.4}, {"Marseille", 43.3, 5.4},
    {"Brussels", 50.8, 4.4}, {"Mons", 50.5, 3.8}, {"Amsterdam", 52.4, 4.9},
    {"Eemshaven", 53.4, 6.8}, {"Tel Aviv", 32.1, 34.8}, {"Dubai", 25.1, 55.2},
    {"Abu Dhabi", 24.5, 54.4}, {"Bahrain", 26.1, 50.5}, {"Dammam", 26.4, 50.1},
    {"Doha", 25.3, 51.5}, {"Cape Town", -33.9, 18.4}, {"Johannesburg", -26.2, 28.0},
    {"Mumbai", 19.1, 72.9}, {"Pune", 18.5, 73.9}, {"Hyderabad", 17.4, 78.5}, {"Nagpur", 21.1, 79.1},
    {"Jamnagar", 22.5, 70.1}, {"Chennai", 13.1, 80.3}, {"Delhi", 28.6, 77.2},
    {"Hong Kong", 22.3, 114.2}, {"Taipei", 25.0, 121.5}, {"Changhua", 24.1, 120.5},
    {"Tokyo", 35.7, 139.7}, {"Osaka", 34.7, 135.5}, {"Seoul", 37.6, 127.0}, {"Busan", 35.2, 129.1},
    {"Singapore", 1.3, 103.8}, {"Jakarta", -6.2, 106.8}, {"Kuala Lumpur", 3.1, 101.7},
    {"Bangkok", 13.8, 100.5}, {"Sydney", -33.9, 151.2}, {"Melbourne", -37.8, 145.0},
    {"Canberra", -35.3, 149.1}, {"Auckland", -36.8, 174.8},
}};
// clang-format on

/// The nearest town that a place is in, or nothing.
GWPLACE_LAZY std::string_view town_at(double lat, double lon) {
  std::string_view name;
  double least = infinity;
  for (const Town& town : town_table) {
    const double away = std::hypot(town.lat - lat, town.lon - lon);
    if (away < least && in_one_city(town.lat, town.lon, lat, lon)) {
      name = town.name;
      least = away;
    }
  }
  return name;
}

} // namespace gwplace::detail
