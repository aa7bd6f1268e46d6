// The columns of a table of demand that together give a row's time.
#pragma once

#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

#include "gwplace/detail/util/constants.hpp"
#include "gwplace/io/detail/meaning/times.hpp"
#include "gwplace/io/detail/text/names.hpp"

namespace gwplace::detail {

inline constexpr std::string_view year_names = "year yyyy yr";

GWPLACE_LAZY struct TimeColumns {
  /// `names` is the header without the zones that it gives.
  explicit TimeColumns(const std::vector<std::string>& names) {
    for (std::size_t k = names.size(); k-- > 0;) {
      const std::string name = squeezed(names[k]);
      year = is_one_of(name, year_names) ? k : year;
      month = is_one_of(name, "month mon mo mm") ? k : month;
      day = is_one_of(name, "day dy dd dayofmonth date") ? k : day;
      weekday = is_one_of(name, "weekday dayofweek dow") ? k : weekday;
      clock = is_one_of(name, "hour hr hh hourofday hhmm time timeofday") ? k : clock;
      minute = is_one_of(name, "minute minutes min") ? k : minute;
      second = is_one_of(name, "second seconds sec") ? k : second;
      zone = is_one_of(name, "timezone tz utcoffset tzoffset") ? k : zone;
    }
    day = day != none ? day : month == none ? weekday : none;
  }

  std::size_t year = none;
  std::size_t month = none;
  std::size_t day = none;
  std::size_t weekday = none;
  std::size_t clock = none; ///< The hour or the time of day, where the date has its own column.
  std::size_t minute = none;
  std::size_t second = none;
  std::size_t zone = none;

  [[nodiscard]] bool has(std::size_t k) const {
    return k == year || k == month || k == day || k == clock || k == minute || k == second ||
           k == zone;
  }

  /// Of a date in parts.
  [[nodiscard]] std::size_t first() const {
    return year != none ? year : month != none ? month : day;
  }

  /// The date, or else the whole time, from `cell(column)`.
  template <class Cell> [[nodiscard]] std::string date(std::size_t column, Cell cell) const {
    std::string text(cell(column));
    if (column != first()) {
      return text;
    }
    text.insert(0, column == year && text.size() == 2 ? "20" : "");
    for (const std::size_t k : {month, day}) {
      if (k != none && k != column) {
        text.append(month == none ? " day " : "-").append(two_digits(cell(k)));
      }
    }
    return text;
  }

  /// The name of a row's period, whose date is in `column`.
  template <class Cell> [[nodiscard]] std::string period(std::size_t column, Cell cell) const {
    std::string text = date(column, cell);
    if (clock != none) {
      std::string time = two_digits(cell(clock));
      if (time.size() > 2 && all_of(time, is_digit)) { // `0930`
        time.insert(time.size() == 3 ? 1 : 2, ":");
      } else if (const std::size_t end = time.find_first_not_of("0123456789");
                 time.find(':') == std::string::npos) {
        time.insert(std::min(end, time.size()),
                    ":" + (minute != none ? two_digits(cell(minute)) : "00") +
                        (second != none ? ":" + two_digits(cell(second)) : ""));
      }
      text = clock == column ? time : text + " " + time;
    }
    const std::string_view own = zone != none ? trimmed(cell(zone)) : "";
    return own.empty() || !split_zone(text).zone.empty() ||
                   parse_time(text).value_or(Moment{}).zoned
               ? text
               : in_zone(text, own);
  }

private:
  static std::string two_digits(std::string_view text) {
    text = trimmed(text);
    return std::string(text.size() == 1 ? "0" : "").append(text);
  }
};

} // namespace gwplace::detail
