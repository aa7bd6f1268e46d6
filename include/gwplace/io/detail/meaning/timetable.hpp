// When each period falls in a day or a week that repeats, as far as the periods' names tell.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "gwplace/io/detail/meaning/times.hpp"

namespace gwplace::detail {

inline constexpr std::size_t day_minutes = 1440;
inline constexpr std::size_t week_minutes = 7 * day_minutes;
/// In seconds from the Monday before: it was a Thursday.
inline constexpr double first_of_1970 = 3 * 86400;

struct Timetable {
  /// By minute of a day, or of a week from Monday: the periods that fall on it. Several do if the
  /// periods span more than one cycle, and none in a gap.
  std::vector<std::vector<std::size_t>> periods_at;
  std::size_t first_minute = 0; ///< Of the first period.
  bool is_utc = false;          ///< The names give a zone, or count from 1970.
  bool uses_first_day = false;
  bool folds = false;             ///< The periods span more than one cycle.
  std::string unplaced_zone = {}; ///< One that the names give, and that has no known offset.

  [[nodiscard]] std::size_t minutes() const { return periods_at.size(); }
  [[nodiscard]] bool is_weekly() const { return minutes() == week_minutes; }

  /// `Monday 08:00`, or in a day `08:00`.
  GWPLACE_LAZY [[nodiscard]] std::string time_text(std::size_t minute) const {
    const auto two = [](std::size_t value) { return std::to_string(100 + value).substr(1); };
    std::string_view names = weekday_names;
    std::string day;
    for (std::size_t d = 0; is_weekly() && d <= minute / day_minutes; ++d) {
      day = std::string(next_word(names)) + " ";
    }
    return day + two(minute / 60 % 24) + ":" + two(minute % 60);
  }
};

/// When the periods start, in seconds from a Monday's midnight or from that of their first day.
struct PeriodStarts {
  std::vector<double> seconds;
  double length = 0;
  bool from_monday = false;
  bool needs_week = false; ///< Days are named, so one cannot stand for another.
  bool is_utc = false;
  std::string unplaced_zone = {};
};

GWPLACE_LAZY std::optional<PeriodStarts> dated_starts(const std::vector<std::string>& periods) {
  Timeline line = timeline_of(periods);
  if (!line.dated || line.seconds.empty()) {
    return std::nullopt;
  }
  for (double& start : line.seconds) {
    start += first_of_1970;
  }
  return PeriodStarts{std::move(line.seconds), line.step,  true,
                      line.step >= 86400,      line.zoned, std::move(line.zone)};
}

/// A name without a date: `h017`, `8`, `08:30`, `8pm`, `Mon`, `mon 08:00` or `06-12`.
struct SlotName {
  int weekday = 0;           ///< From 1; 0 if it names none.
  std::vector<double> hours; ///< Its start, if it has one, and then its end.
  bool is_bare = true;       ///< Nothing but a number, which need not be an hour.
};

GWPLACE_LAZY std::optional<SlotName> parse_slot(std::string_view name) {
  SlotName slot;
  const std::vector<std::string_view> words = split_words(name);
  double place = 1;
  for (const std::string_view word : words) {
    if (is_digit(word[0]) && word.data() != name.data() && word.data()[-1] == ':' &&
        !slot.hours.empty()) {
      slot.hours.back() += parse_double(word, 0) / (place *= 60);
    } else if (is_digit(word[0]) && word.size() <= 4) {
      slot.hours.push_back(parse_double(word, 0));
      place = 1;
    } else if (is_one_of(word, "am pm") && !slot.hours.empty()) {
      slot.hours.back() = std::fmod(slot.hours.back(), 12) + (lower(word[0]) == 'p' ? 12 : 0);
    } else if (const int day = position_among(word, weekday_names); day != 0 && slot.weekday == 0) {
      slot.weekday = day;

    } else if (!is_one_of(word, "h hr hour to")) {
      return std::nullopt;
    }
  }
  slot.is_bare = words.size() == 1 && slot.weekday == 0;
  return slot.hours.size() > 2 || (slot.hours.empty() && slot.weekday == 0) ? std::nullopt
                                                                            : std::optional(slot);
}

GWPLACE_LAZY std::optional<PeriodStarts> slot_starts(const std::vector<std::string>& periods) {
  PeriodStarts starts;
  std::vector<double> lengths;
  bool bare = false;
  double offset = 0; // Of the first period.
  for (const std::string& name : periods) {
    const ZonedText parts = split_zone(name);
    const auto slot = parse_slot(parts.time);
    if (!slot || (!starts.seconds.empty() && starts.needs_week != (slot->weekday != 0))) {
      return std::nullopt;
    }
    starts.needs_week = starts.from_monday = slot->weekday != 0;
    const TimeZone zone = zone_named(parts.zone);
    const bool placed = is_placed(zone, Moment{});
    offset = starts.seconds.empty() && placed ? 3600 * zone.hours : offset;
    starts.is_utc = starts.is_utc || placed;
    starts.unplaced_zone =
        placed || parts.zone.empty() ? starts.unplaced_zone : std::string(parts.zone);
    bare = bare || (slot->is_bare && parts.zone.empty());
    const double hour = slot->hours.empty() ? 0 : slot->hours[0];
    starts.seconds.push_back(std::round(86400.0 * std::max(slot->weekday - 1, 0) + 3600 * hour +
                                        (placed ? offset - 3600 * zone.hours : 0)));
    if (slot->hours.size() == 2) {
      lengths.push_back(std::round(3600 * std::fmod(slot->hours[1] - hour + 24, 24)));
    }
  }
  starts.length = usual_step(starts.seconds);
  // An end may be the period's last hour or minute, as in `00-05` and `00:00-05:59`.
  if (any_of(lengths, [&](double length) {
        return length > starts.length || length < starts.length - 3600;
      })) {
    return std::nullopt;
  }
  const double first = *std::min_element(starts.seconds.begin(), starts.seconds.end());
  const double last = *std::max_element(starts.seconds.begin(), starts.seconds.end());
  const double span = last - first + starts.length;
  const bool whole = span == 86400 || span == 7 * 86400;
  if (whole && first == 3600 && starts.length == 3600 && !starts.from_monday &&
      split_zone(periods[0]).time.find(':') == std::string::npos) { // Hours that count from 1.
    for (double& start : starts.seconds) {
      start -= 3600;
    }
  }
  for (double& start : starts.seconds) { // Two weeks more keep it above 0.
    start += starts.is_utc ? 14 * 86400 - offset : 0;
  }
  return bare && (!whole || first > 3600) ? std::nullopt : std::optional(std::move(starts));
}

/// Empty unless the periods cover nine tenths of the cycle.
GWPLACE_LAZY std::optional<Timetable> lay_out(const PeriodStarts& starts, std::size_t minutes,
                                              int first_day) {
  Timetable table{std::vector<std::vector<std::size_t>>(minutes)};
  table.is_utc = starts.is_utc;
  table.unplaced_zone = starts.unplaced_zone;
  table.uses_first_day = table.is_weekly() && !starts.from_monday;
  const double offset = table.uses_first_day ? 86400.0 * first_day : 0;
  for (std::size_t p = 0; p < starts.seconds.size(); ++p) {
    const double start = starts.seconds[p] + offset;
    const auto first = static_cast<std::size_t>(start / 60);
    for (auto m = first; static_cast<double>(m) * 60 < start + starts.length; ++m) {
      table.periods_at[m % minutes].push_back(p);
    }
    table.first_minute = p == 0 ? first % minutes : table.first_minute;
  }
  const auto [first, last] = std::minmax_element(starts.seconds.begin(), starts.seconds.end());
  table.folds = *last - *first >= 60.0 * static_cast<double>(minutes);
  const auto gaps = std::count_if(table.periods_at.begin(), table.periods_at.end(),
                                  [](const auto& periods) { return periods.empty(); });
  return 10 * static_cast<std::size_t>(gaps) <= minutes ? std::optional(std::move(table))
                                                        : std::nullopt;
}

/// Takes the zone off the names that are on the clock of `time_zone` already, so that the schedule
/// follows its summer time. That zone also settles an abbreviation such as `IST`.
GWPLACE_LAZY std::vector<std::string> on_clock_of(std::vector<std::string> periods,
                                                  const std::string& time_zone) {
  const TimeZone clock = zone_named(time_zone);
  for (std::string& name : periods) {
    const ZonedText parts = split_zone(name);
    const TimeZone own = zone_named(parts.zone);
    const Moment moment = parse_time(name).value_or(Moment{});
    const auto agrees = [&](bool again) {
      return offset_at(clock, moment.wall, again) == offset_at(own, moment.wall, parts.again);
    };
    if (time_zone != "UTC" && !parts.zone.empty() &&
        (parts.zone == time_zone ||
         (is_placed(own, moment) ? is_placed(clock, moment) && (agrees(false) || agrees(true))
                                 : parts.zone.find('/') == std::string_view::npos))) {
      name = std::string(parts.time);
    }
  }
  return periods;
}

/// A week if the periods cover one, else a day. A time names the start of its period, and all are
/// equally long, as in the model. `first_day` counts from Monday, which is 0.
GWPLACE_LAZY std::optional<Timetable> timetable_of(const std::vector<std::string>& periods,
                                                   int first_day,
                                                   std::optional<int> period_minutes) {
  std::optional<PeriodStarts> starts;
  if (period_minutes) {
    starts = {{}, 60.0 * *period_minutes};
    for (std::size_t p = 0; p < periods.size(); ++p) {
      starts->seconds.push_back(starts->length * static_cast<double>(p));
    }
  } else if (starts = slot_starts(periods); !starts) {
    starts = dated_starts(periods);
  }
  if (!starts || !(starts->length > 0 && starts->length <= 86400)) {
    return std::nullopt;
  }
  auto week = lay_out(*starts, week_minutes, first_day);
  return week || starts->needs_week ? week : lay_out(*starts, day_minutes, first_day);
}

} // namespace gwplace::detail
