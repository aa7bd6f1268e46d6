// Which of an autoscaled plan's periods stand for each sample of a trace.
#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "gwplace/backtest/detail/trace.hpp"
#include "gwplace/backtest/options.hpp"
#include "gwplace/model/solution.hpp"

namespace gwplace::detail {

/// Empty for a fleet of fixed size.
struct Rota {
  /// By slot. Where several periods share one, each size runs the most that any of them has.
  std::vector<std::vector<std::size_t>> periods_at;
  std::vector<std::size_t> slots; ///< By sample.
};

/// A slot for each period, and no samples yet.
GWPLACE_LAZY Rota rota_by_period(std::size_t periods) {
  Rota rota;
  for (std::size_t p = 0; p < periods; ++p) {
    rota.periods_at.push_back({p});
  }
  return rota;
}

GWPLACE_LAZY [[noreturn]] void refuse_sample(const std::string& time, const std::string& why) {
  const std::string item = "the trace's sample " + shown(time);
  throw InputError(std::vector<InputProblem>{
      {"the plan is autoscaled, and has no period for " + item + ": " + why, item, "period",
       time}});
}

/// Without times, a sample must have the name of its period. `why` says why there are none.
GWPLACE_LAZY Rota rota_by_name(const View& view, const Trace<>& trace, const std::string& why) {
  Labels<> periods;
  for (const std::string& period : view.periods) {
    periods.add(period);
  }
  Rota rota = rota_by_period(periods.size());
  for (std::size_t k = 0; k < trace.size(); ++k) {
    rota.slots.push_back(periods.find(trace.name(k)));
    if (rota.slots.back() == none) {
      refuse_sample(trace.time(k), why);
    }
  }
  return rota;
}

/// `clock` is that of the table, and `first_day` counts from Monday.
GWPLACE_LAZY Rota rota_by_time(Timetable table, const Trace<>& trace, const PeriodStarts& starts,
                               const TimeZone& clock, int first_day) {
  const double winter = 3600 * clock.hours;
  Rota rota;
  for (std::size_t k = 0; k < trace.size(); ++k) {
    double time = trace.seconds(k) + (starts.from_monday ? 0 : 86400.0 * first_day);
    if (starts.is_utc) { // A week more keeps it above 0.
      time += 7 * 86400 + offset_at(clock, time - first_of_1970 + winter, true);
    }
    const std::size_t minute = static_cast<std::size_t>(time / 60) % table.minutes();
    if (table.periods_at[minute].empty()) {
      refuse_sample(trace.time(k), "none covers " + table.time_text(minute));
    }
    rota.slots.push_back(minute);
  }
  rota.periods_at = std::move(table.periods_at);
  return rota;
}

GWPLACE_LAZY void require_sound(const BacktestOptions& options) {
  Faults<> faults;
  faults.require("the backtest", "", "period_minutes", options.period_minutes,
                 {1, 1440, false, "from 1 to 1,440"});
  if (position_among(options.first_day, weekday_names) == 0) {
    faults.add(named("the first day", options.first_day), "first_day", options.first_day,
               "it must be a day of the week, such as monday");
  }
  faults.throw_if_any();
}

/// Throws `InputError` unless the samples can be put on the schedule's clock.
GWPLACE_LAZY void require_one_clock(const Timetable& table, const Trace<>& trace,
                                    const PeriodStarts& starts, const std::string& time_zone) {
  if (!table.unplaced_zone.empty()) {
    throw InputError("the plan's periods are in " + named("the time zone", table.unplaced_zone) +
                     ", whose offset is not known; give its IANA name with --time-zone");
  }
  if (!starts.unplaced_zone.empty() && starts.unplaced_zone != time_zone) {
    throw InputError("the trace is in " + named("the time zone", starts.unplaced_zone) +
                     ", whose offset is not known; give it with --times-in");
  }
  if (table.is_utc && time_zone != "UTC") {
    throw InputError(named("the time zone", time_zone) +
                     " cannot apply: the plan's periods name a zone of their own");
  }
  if (starts.is_utc &&
      !is_placed(zone_named(time_zone), {.dated = trace.is_dated(), .wall = trace.seconds(0)})) {
    throw InputError("the trace's times cannot be put in " + named("the time zone", time_zone) +
                     ", whose offset for them is not known; give an offset such as +05:30");
  }
}

/// The schedule is the one that an export reads from the periods' names.
GWPLACE_LAZY Rota rota_of(const View& view, const Solution& fleet, const Trace<>& trace,
                          const BacktestOptions& options, ReadLog<>& log) {
  require_sound(options);
  const int first_day = position_among(options.first_day, weekday_names) - 1;
  if (all_of(fleet.by_period, [&](const Counts& counts) { return counts == fleet.counts; })) {
    if (options.time_zone != "UTC" || first_day != 0 || options.period_minutes) {
      log.warn("idle_option", "",
               "--time-zone, --first-day and --period-minutes change nothing: the plan has the "
               "same replicas in every period");
    }
    return {};
  }
  std::optional<Timetable> table =
      timetable_of(on_clock_of(view.periods, options.time_zone), first_day, options.period_minutes);
  const std::optional<PeriodStarts>& starts = trace.starts();
  const std::string periods = "its periods, " + listed(view.periods, 3);
  if (!table) {
    return rota_by_name(view, trace,
                        periods + ", are not the times of a whole day or week; --period-minutes "
                                  "says that they are");
  }
  if (!starts) {
    return rota_by_name(view, trace, periods + ", are times, and not all the trace's samples are");
  }
  if (table->is_weekly() && !table->uses_first_day && !starts->from_monday &&
      trace.seconds(trace.size() - 1) - trace.seconds(0) < 86400) {
    refuse_sample(trace.time(0), periods + ", fill a week, and the trace names no day");
  }
  require_one_clock(*table, trace, *starts, options.time_zone);
  return rota_by_time(std::move(*table), trace, *starts, zone_named(options.time_zone), first_day);
}

} // namespace gwplace::detail
