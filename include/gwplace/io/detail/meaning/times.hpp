// Times as exports write them, and the length of the periods between them.
#pragma once

#include <algorithm>
#include <chrono>
#include <cmath>
#include <cstddef>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "gwplace/detail/util/sequences.hpp"
#include "gwplace/io/detail/meaning/numerals.hpp"

namespace gwplace::detail {

/// The last second of the year 9999.
inline constexpr double latest_time = 253402300799;

/// `2023-11-14T23:13:20Z`, with milliseconds where there are any.
GWPLACE_LAZY std::string utc_text(double time) {
  if (!(time >= 0 && time <= latest_time)) {
    return exact_text(time);
  }
  const long long ms = std::llround(time * 1000);
  const std::chrono::year_month_day date{std::chrono::sys_days{std::chrono::days{ms / 86'400'000}}};
  const auto two = [](long long value) { return std::to_string(100 + value).substr(1); };
  return std::to_string(static_cast<int>(date.year())) + "-" +
         two(static_cast<unsigned>(date.month())) + "-" + two(static_cast<unsigned>(date.day())) +
         "T" + two(ms / 3'600'000 % 24) + ":" + two(ms / 60'000 % 60) + ":" + two(ms / 1000 % 60) +
         (ms % 1000 != 0 ? "." + std::to_string(1000 + ms % 1000).substr(1) : "") + "Z";
}

struct Moment {
  double seconds = 0; ///< Since 1970; without a date, since midnight or since Monday.
  bool dated = false;
  bool clocked = false;
};

GWPLACE_LAZY std::optional<double> date_seconds(double year, double month, double day) {
  if (year < 1970 || year > 9999 || month > 12 || day > 31) {
    return std::nullopt;
  }
  const std::chrono::year_month_day date{std::chrono::year(static_cast<int>(year)),
                                         std::chrono::month(static_cast<unsigned>(month)),
                                         std::chrono::day(static_cast<unsigned>(day))};
  return date.ok()
             ? std::optional(86400.0 * static_cast<double>(
                                           std::chrono::sys_days(date).time_since_epoch().count()))
             : std::nullopt;
}

/// The year 2100, in a spreadsheet's count of days.
inline constexpr double last_serial_day = 73051;

/// `20240301`, perhaps with hours, minutes and seconds; seconds since 1970, or their thousandths
/// down to nanoseconds; or a spreadsheet's count of days. All from this century.
GWPLACE_LAZY std::optional<Moment> numeric_time(std::string_view text, double value) {
  const auto part = [&](std::size_t at) {
    return parse_double(text.substr(std::min(at, text.size()), 2), 0);
  };
  if (text.starts_with("20") && text.size() >= 8 && text.size() <= 14 && text.size() % 2 == 0 &&
      all_of(text, is_digit) && part(8) < 24) {
    if (const auto day = date_seconds(2000 + part(2), part(4), part(6))) {
      return Moment{*day + 3600 * part(8) + 60 * part(10) + part(12), true, text.size() > 8};
    }
  }
  for (const double ticks : {1.0, 1e3, 1e6, 1e9}) {
    if (value >= 9.4e8 * ticks && value < 4.2e9 * ticks) {
      return Moment{value / ticks, true, true};
    }
  }
  constexpr double day_of_1970 = 25569;
  if (value >= 36526 && value < last_serial_day) {
    return Moment{60 * std::round((value - day_of_1970) * 1440), true, value != std::floor(value)};
  }
  return std::nullopt;
}

/// From 1, by a name or its first three letters or more; 0 for another word.
constexpr int position_among(std::string_view word, std::string_view names) {
  for (int k = 1; !names.empty() && word.size() >= 3; ++k) {
    if (same_but_for_case(word, next_word(names).substr(0, word.size()))) {
      return k;
    }
  }
  return 0;
}

/// What stands before a time of day: a date, a day of the week, or nothing.
GWPLACE_LAZY std::optional<Moment> parse_date(std::string_view text, bool day_first) {
  std::vector<double> n;
  int month = 0;
  int weekday = 0;
  for (const std::string_view word : split_words(text)) {
    if (is_digit(word[0])) {
      n.push_back(parse_double(word, 0));
    } else if (const int m =
                   position_among(word, "january february march april may june july august "
                                        "september october november december")) {
      month = m;
    } else if (const int d = position_among(
                   word, "monday tuesday wednesday thursday friday saturday sunday")) {
      weekday = d;
    } else if (!is_one_of(word, "/ t z at st nd rd th")) {
      return std::nullopt;
    }
  }
  const auto year = [](double number) { return number < 100 ? 2000 + number : number; };
  std::optional<double> day;
  if (n.empty() && month == 0) {
    return Moment{86400.0 * std::max(weekday - 1, 0)};
  }
  if (month != 0 && n.size() == 2) {
    day = n[0] > 31 ? date_seconds(n[0], month, n[1]) : date_seconds(year(n[1]), month, n[0]);
  } else if (month != 0 && n.size() == 1) {
    day = date_seconds(n[0], month, 1);
  } else if (month == 0 && n.size() >= 2 && n.size() <= 4 && n[0] > 31) {
    day = date_seconds(n[0], n[1], n.size() > 2 ? n[2] : 1);
  } else if (month == 0 && n.size() == 3) {
    const bool swapped = day_first || text.find('.') != std::string_view::npos;
    day = date_seconds(year(n[2]), n[swapped ? 1 : 0], n[swapped ? 0 : 1]);
  }
  const bool hour = n.size() == 4;
  return day ? std::optional(Moment{*day + (hour ? 3600 * n[3] : 0), true, hour}) : std::nullopt;
}

/// The seconds after midnight of `10:30`, `2:05:09.5 PM` or `10:30+01:00`, in UTC if it has a zone.
GWPLACE_LAZY std::optional<double> parse_clock(std::string_view text) {
  const auto take = [&](std::string_view characters) {
    const std::string_view part = text.substr(0, text.find_first_not_of(characters));
    text.remove_prefix(part.size());
    return part;
  };
  constexpr std::string_view digits = "0123456789";
  double hour = parse_double(take(digits), 99);
  take(":");
  const double minute = parse_double(take(digits), 99);
  const double second = take(":").empty() ? 0 : parse_double(take("0123456789."), 99);
  if (hour > 24 || minute > 59 || second > 61) {
    return std::nullopt;
  }
  text = trimmed(text);
  if (const std::string_view half = text.substr(0, 2); is_one_of(half, "am pm")) {
    hour = std::fmod(hour, 12) + (lower(half[0]) == 'p' ? 12 : 0);
  }
  text.remove_prefix(std::min(text.find_first_of("+-"), text.size()));
  const double sign = take("+-") == "-" ? -1 : 1;
  const std::string_view zone = take(digits);
  take(":");
  const double offset =
      3600 * parse_double(zone.substr(0, 2), 0) +
      60 * parse_double(zone.size() > 2 ? zone.substr(2, 2) : take(digits).substr(0, 2), 0);
  return 3600 * hour + 60 * minute + second - sign * offset;
}

/// `day_first` decides `01/02/2024`.
GWPLACE_LAZY std::optional<Moment> parse_time(std::string_view text, bool day_first) {
  text = trimmed(text);
  if (text.size() < 4 || text.size() > 64 || !any_of(text, is_digit)) {
    return std::nullopt;
  }
  if (double value = 0; parse_plain(text, value)) {
    return numeric_time(text, value);
  }
  const std::size_t colon = text.find(':');
  if (colon == std::string_view::npos) {
    return parse_date(text, day_first);
  }
  const std::size_t start = text.substr(0, colon).find_last_not_of("0123456789") + 1;
  const auto date = parse_date(text.substr(0, start), day_first);
  text.remove_prefix(start);
  // Without a date, `08:00-09:00` is a range and not a time in a zone.
  const auto clock = parse_clock(date && !date->dated ? text.substr(0, text.find('-')) : text);
  return date && clock ? std::optional(Moment{date->seconds + *clock, date->dated, true})
                       : std::nullopt;
}

GWPLACE_LAZY std::optional<Moment> parse_time(std::string_view text) {
  const auto moment = parse_time(text, true);
  return moment ? moment : parse_time(text, false);
}

/// The median step between distinct times; 0 if there is only one.
GWPLACE_LAZY double usual_step(std::vector<double> times) {
  std::sort(times.begin(), times.end());
  std::vector<double> steps;
  for (std::size_t t = 1; t < times.size(); ++t) {
    if (times[t] > times[t - 1]) {
      steps.push_back(times[t] - times[t - 1]);
    }
  }
  std::sort(steps.begin(), steps.end());
  return steps.empty() ? 0 : steps[(steps.size() - 1) / 2];
}

struct Timeline {
  std::vector<double> seconds; ///< By period; empty unless each is a time.
  bool dated = false;
  double step = 0; ///< 0 if there is one time, or if the order of day and month would decide it.
};

GWPLACE_LAZY Timeline timeline_of(const std::vector<std::string>& periods) {
  Timeline readings[2];
  for (const bool day_first : {false, true}) {
    Timeline& line = readings[day_first ? 1 : 0];
    for (const std::string& period : periods) {
      const auto moment = parse_time(period, day_first);
      if (!moment) {
        line = {};
        break;
      }
      line.seconds.push_back(moment->seconds);
      line.dated = moment->dated;
    }
    line.step = usual_step(line.seconds);
  }
  if (readings[0].seconds.empty() || readings[1].seconds.empty()) {
    return readings[readings[0].seconds.empty() ? 1 : 0];
  }
  const auto span = [](const Timeline& line) {
    const auto [first, last] = std::minmax_element(line.seconds.begin(), line.seconds.end());
    return *last - *first;
  };
  Timeline line = readings[span(readings[0]) <= span(readings[1]) ? 0 : 1];
  line.step = readings[0].step == readings[1].step ? line.step : 0;
  return line;
}

/// `1 hour`, `5 minutes`
GWPLACE_LAZY std::string duration_text(double seconds) {
  for (const auto& [size, noun] :
       {std::pair{86400.0, " day"}, {3600.0, " hour"}, {60.0, " minute"}}) {
    if (std::fmod(seconds, size) == 0) {
      return number_text(seconds / size) + noun + (seconds == size ? "" : "s");
    }
  }
  return number_text(seconds) + (seconds == 1 ? " second" : " seconds");
}

} // namespace gwplace::detail
