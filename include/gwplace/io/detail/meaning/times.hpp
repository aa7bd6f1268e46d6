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

#include "gwplace/detail/util/constants.hpp"
#include "gwplace/detail/util/sequences.hpp"
#include "gwplace/io/detail/meaning/zones.hpp"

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
  bool zoned = false; ///< `seconds` are in UTC. If not, they are `wall`.
  double wall = 0;    ///< What the clock showed.
};

inline constexpr std::string_view weekday_names =
    "Monday Tuesday Wednesday Thursday Friday Saturday Sunday";
inline constexpr std::string_view month_names =
    "january february march april may june july august september october november december";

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
      return Moment{value / ticks, true, true, true};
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
    if (word.size() == 8 && is_digit(word[0])) {
      n.insert(n.end(), {parse_double(word.substr(0, 4), 0), parse_double(word.substr(4, 2), 0),
                         parse_double(word.substr(6), 0)});
    } else if (is_digit(word[0])) {
      n.push_back(parse_double(word, 0));
    } else if (const int m = position_among(word, month_names)) {
      month = m;
    } else if (const int d = position_among(word, weekday_names)) {
      weekday = d;
    } else if (!is_one_of(word, "/ t at st nd rd th")) {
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
  if (hour && n[3] > 24) {
    return std::nullopt;
  }
  return day ? std::optional(Moment{*day + (hour ? 3600 * n[3] : 0), true, hour}) : std::nullopt;
}

/// The seconds after midnight of `10:30` or `2:05:09.5 PM`.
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
  if (is_one_of(text.substr(0, 2), "am pm a. p.")) {
    hour = std::fmod(hour, 12) + (lower(text[0]) == 'p' ? 12 : 0);
  }
  return 3600 * hour + 60 * minute + second;
}

/// What `parse_date` gives for the date of a timestamp, in a tenth of the time.
GWPLACE_LAZY std::optional<Moment> stamp_date(std::string_view text) {
  const auto two = [&](std::size_t at) { return 10 * (text[at] - '0') + (text[at + 1] - '0'); };
  const auto day = date_seconds(100 * two(0) + two(2), two(5), two(8));
  return day ? std::optional(Moment{*day, true}) : std::nullopt;
}

/// A time without its zone.
GWPLACE_LAZY std::optional<Moment> parse_wall_time(std::string_view text, bool day_first) {
  if (double value = 0; parse_plain(text, value)) {
    return numeric_time(text, value);
  }
  if (text.size() > 10 && all_of(text.substr(0, 8), is_digit) && all_of(text.substr(9), is_digit)) {
    return numeric_time(std::string(text).erase(8, 1), 0); // `20240301T0930`
  }
  const std::size_t colon = text.find(':');
  if (colon == std::string_view::npos) {
    return parse_date(text, day_first);
  }
  const std::size_t start = text.substr(0, colon).find_last_not_of("0123456789") + 1;
  const auto date = is_timestamp(text) && text[0] != '0'
                        ? stamp_date(text)
                        : parse_date(text.substr(0, start), day_first);
  const auto clock = parse_clock(text.substr(start));
  return date && clock ? std::optional(Moment{date->seconds + *clock, date->dated, true})
                       : std::nullopt;
}

/// Whether `zone` has a known offset at that time. Summer time needs a date.
GWPLACE_LAZY bool is_placed(const TimeZone& zone, const Moment& moment) {
  return zone.known && (moment.dated ? (zone.cities.empty() || year_of(moment.wall) >= zone.since)
                                     : zone.summer == Summer::never);
}

/// `day_first` decides `01/02/2024`.
GWPLACE_LAZY std::optional<Moment> parse_time(std::string_view text, bool day_first) {
  text = trimmed(text);
  if (text.size() < 4 || text.size() > 96 || !any_of(text, is_digit)) {
    return std::nullopt;
  }
  const ZonedText parts = split_zone(text);
  auto moment =
      any_of(parts.time, is_digit) ? parse_wall_time(parts.time, day_first) : std::nullopt;
  if (!moment) {
    return moment;
  }
  moment->wall = moment->seconds;
  if (const TimeZone zone = parts.zone.empty() ? unknown_zone : zone_named(parts.zone);
      !moment->zoned && is_placed(zone, *moment)) {
    moment->zoned = true;
    moment->seconds -= offset_at(zone, moment->wall, parts.again);
    if (const double cycle = is_digit(text[0]) ? 86400 : 7 * 86400;
        !moment->dated && zone.hours != 0) {
      moment->seconds = std::fmod(moment->seconds + cycle, cycle);
    }
  }
  return moment;
}

GWPLACE_LAZY std::optional<Moment> parse_time(std::string_view text) {
  const auto moment = parse_time(text, true);
  return moment ? moment : parse_time(text, false);
}

/// `time` with a zone, which may be a bare number of hours, in a form that `parse_time` reads.
GWPLACE_LAZY std::string in_zone(std::string_view time, std::string_view zone) {
  std::string text(time);
  if (!zone.empty()) {
    text.append(is_digit(zone[0]) ? " UTC+" : zone.find_first_of("+-") == 0 ? " UTC" : " ");
  }
  return text.append(zone);
}

/// Whether `text` is in the hour that the clocks repeat when summer time ends.
GWPLACE_LAZY bool may_come_twice(std::string_view text) {
  const ZonedText parts = split_zone(text);
  bool twice = false;
  for (const bool day_first : {false, true}) {
    const auto moment = parse_time(text, day_first);
    twice = twice ||
            (moment && moment->dated && !parts.again && !(moment->zoned && parts.zone.empty()) &&
             comes_twice(zone_named(parts.zone), moment->wall));
  }
  return twice;
}

/// Whether two series mean the same time by samples that are `apart` seconds apart, where no series
/// has two within `least_step`.
constexpr bool are_aligned(double apart, double least_step) {
  return 2 * apart < least_step && apart < (least_step == infinity ? 60 : 150);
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
  double step = 0; ///< 0 if there is one time, or if the order of day and month would decide it.
  std::string zone = {}; ///< One that could not be placed in UTC.
  bool dated = false;
  bool zoned = false;        ///< Some are in UTC.
  bool mixed = false;        ///< They are on clocks that cannot be compared.
  bool either_order = false; ///< The day or the month may come first.
  bool day_first = false;
};

GWPLACE_LAZY Timeline timeline_of(const std::vector<std::string>& periods) {
  Timeline readings[2];
  for (const bool day_first : {false, true}) {
    Timeline& line = readings[day_first ? 1 : 0];
    line.day_first = day_first;
    bool unplaced = false;
    bool plain = true; // A time without a zone may stand beside one in UTC.
    bool one_zone = true;
    for (const std::string& period : periods) {
      const auto moment = parse_time(period, day_first);
      if (!moment) {
        line = {};
        unplaced = false;
        break;
      }
      const std::string_view zone = split_zone(period).zone;
      line.seconds.push_back(moment->seconds);
      line.dated = moment->dated;
      line.zoned = line.zoned || moment->zoned;
      line.zone = moment->zoned || zone.empty() ? line.zone : std::string(zone);
      unplaced = unplaced || (!moment->zoned && moment->clocked);
      plain = plain && line.zone.empty() && moment->seconds == moment->wall;
      one_zone = one_zone && zone == split_zone(periods[0]).zone;
    }
    line.mixed = unplaced && !plain && !one_zone;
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
  line.either_order = readings[0].seconds != readings[1].seconds;
  line.step = readings[0].step == readings[1].step ? line.step : 0;
  return line;
}

/// The seconds that a title says its data spans: `last 30 days`, `2026-03-01 to 2026-03-30`.
/// Infinite for `March` or `last month`, whose days are not told, and 0 if it says nothing.
GWPLACE_LAZY double span_within(std::string_view text) {
  const std::vector<std::string_view> words = split_words(text);
  std::vector<double> dates;
  double span = 0;
  for (std::size_t k = 0; k < words.size(); ++k) {
    const bool counted = k > 0 && is_digit(words[k - 1][0]);
    const double unit = words[k].size() > 1 || counted ? seconds_in(words[k]) : 0;
    if (unit >= 86400 && counted && parse_double(words[k - 1], 0) < 1000) {
      return unit > 7 * 86400 ? infinity : unit * parse_double(words[k - 1], 0);
    }
    const std::size_t end = k + (words[k].size() == 8 ? 0 : 2);
    const auto date =
        end < words.size() && (words[k].size() == 4 || words[end].size() >= 4) &&
                is_digit(words[end][0])
            ? parse_date({words[k].data(), words[end].data() + words[end].size()}, true)
            : std::nullopt;
    if (date && date->dated && (end == k || is_digit(words[k][0]) || is_digit(words[k + 1][0]))) {
      dates.push_back(date->seconds);
      k = end;
    } else if (position_among(words[k], month_names) > 0 && words[k] != "may") {
      const auto is_day = [&](std::size_t at) {
        return at < words.size() && parse_double(words[at], 99) < 32;
      };
      const bool one_day = is_day(k - 1) ? !is_day(k - 2) : is_day(k + 1) && !is_day(k + 2);
      span = one_day && span == 0 ? 86400 : infinity;
    } else if (unit > 86400 || is_one_of(words[k], "days quarter")) {
      span = unit == 7 * 86400 && !words[k].ends_with('s') ? std::max(span, unit) : infinity;
    }
  }
  return dates.size() > 1 ? std::abs(dates[1] - dates[0]) + 86400 : span;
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
