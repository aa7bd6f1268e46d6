// A table's numbers, one by one, and how they come to have one period for each instant.
#pragma once

#include <algorithm>
#include <cstddef>
#include <numeric>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "gwplace/io/detail/assembly/demand_grid.hpp"
#include "gwplace/io/detail/meaning/dimensions.hpp"

namespace gwplace::detail {

/// What a cell's unit makes of its number.
enum class Amount : char { rate, bare, count };

struct DemandSample {
  std::size_t region;
  std::size_t part;
  std::size_t period;
  double value;
  std::size_t line;
  unsigned column;
  Amount amount;

  [[nodiscard]] bool same_series(const DemandSample& other) const {
    return region == other.region && part == other.part;
  }
};

GWPLACE_LAZY class DemandSamples {
public:
  DemandSamples(const std::string& file, const ReadOptions& options, ReadLog<>& log)
      : file_(file), options_(options), log_(log) {}

  DemandGrid grid; ///< Its `rps` are empty until `add_up`.
  List<DemandSample> samples;
  Parts<> parts;

  [[nodiscard]] bool has(Amount amount) const {
    return any_of(samples, [&](const DemandSample& one) { return one.amount == amount; });
  }

  /// Leaves out what only sums up the other periods. Statistics alone are a choice. But a table
  /// that gwplace `may_have_saved` must open whole, so without a choice it is only warned of.
  void drop_summaries(bool sums_too, bool statistics_too, bool may_have_saved) {
    std::vector<std::string> names = grid.periods.names();
    std::vector<std::string> statistics;
    bool times = true;
    for (const std::string& name : names) {
      if (statistics_too && names_a_statistic(name)) {
        statistics.push_back(name);
      } else {
        times = times && (names_a_sum(name) || parse_time(name));
      }
    }
    const bool choice = statistics.size() > 1 && 2 * statistics.size() >= names.size() &&
                        (!times || statistics.size() == names.size());
    const std::string chosen = choice ? chosen_among(names, statistics, may_have_saved) : "";
    if (choice && chosen.empty()) {
      return;
    }
    for (std::string& name : names) {
      const bool sum = sums_too && names_a_sum(name);
      if (choice) {
        name = name == chosen ? name : "";
      } else if (names.size() > 1 && (sum || (times && contains(statistics, name)))) {
        log_.note("sum_left_out", file_,
                  "left out " + shown(name) + ", as a " + (sum ? "sum" : "statistic") +
                      " of the periods");
        name.clear();
      }
    }
    if (any_of(names, [](const std::string& name) { return !name.empty(); })) {
      rename(names);
    }
  }

  /// Writes into the periods' names what the file or the options say of their times, since a name
  /// is all that an instance keeps. `zone` is from a header or a title.
  void complete_times(std::string_view zone) {
    if (zone.empty() && !options_.time_zone && !options_.day_first) {
      return;
    }
    std::vector<std::string> names = grid.periods.names();
    for (std::string& name : names) {
      name = completed(name, zone);
    }
    if (names != grid.periods.names() && !zone.empty()) {
      log_.note("times_placed", file_, "took its times to be in " + shown(zone));
    }
    rename(names);
  }

  /// A series may have a period twice only in the hour that the clocks repeat. With `copies`, a
  /// row may also be the copy of another.
  void settle_repeats(bool copies) {
    const auto less = [](const DemandSample& a, const DemandSample& b) {
      return a.region != b.region ? a.region < b.region
             : a.part != b.part   ? a.part < b.part
                                  : a.period < b.period;
    };
    if (!std::is_sorted(samples.begin(), samples.end(), less)) {
      group_by_region();
    }
    if (!std::is_sorted(samples.begin(), samples.end(), less)) {
      sort_stably(samples, less);
    }
    const std::size_t periods = grid.periods.size();
    for (std::size_t k = 1, first = 0; k < samples.size() && !log_.full(file_); ++k) {
      DemandSample& sample = samples[k];
      if (less(samples[first], sample)) {
        first = k;
      } else if (k == first + 1 && may_come_twice(grid.periods[sample.period])) {
        sample.period = grid.periods.add(grid.periods[sample.period] + std::string(second_pass));
      } else if (copies && sample.value == samples[first].value) {
        sample.period = none;
      } else {
        refuse(sample, "the pair is repeated, and first on line " +
                           std::to_string(samples[first].line) +
                           "; give each row its full date, time and zone, or a column that names "
                           "its part of the traffic, or remove it if it is a copy");
      }
    }
    erase_where(samples, [](const DemandSample& one) { return one.period == none; });
    if (grid.periods.size() > periods) {
      disordered_ = true;
      log_.note("hour_repeated", file_,
                "the clocks went back, so " + shown(grid.periods[periods]) +
                    " is a period of its own");
    }
  }

  /// Gives one period to the times that are the same instant, or only seconds apart. A table
  /// without gaps has no such times. `in_order` asks for dates to be sorted in any case.
  void join_instants(bool in_order, bool as_written) {
    const Timeline line = timeline_of(grid.periods.names());
    if (line.seconds.empty()) {
      return;
    }
    review_times(line, as_written);
    std::vector<std::size_t> order(line.seconds.size());
    std::iota(order.begin(), order.end(), std::size_t{0});
    sort_stably(order,
                [&](std::size_t a, std::size_t b) { return line.seconds[a] < line.seconds[b]; });
    least_step = least_step_in(line.seconds);
    std::vector<std::string> names = grid.periods.names();
    std::string joined;
    for (std::size_t k = 1, first = order[0]; k < order.size(); ++k) {
      const std::size_t p = order[k];
      if (!are_aligned(line.seconds[p] - line.seconds[first], least_step) ||
          (!line.zoned && names[p].ends_with(second_pass) != names[first].ends_with(second_pass))) {
        first = p;
        continue;
      }
      joined = joined.empty() ? shown(names[p]) + " with " + shown(names[first]) : joined;
      names[p] = names[first];
    }
    if (!joined.empty()) {
      log_.note("times_aligned", file_,
                "joined the times that are the same or seconds apart, such as " + joined);
    }
    rename(names, line.dated && (in_order || disordered_ || !joined.empty())
                      ? order
                      : std::vector<std::size_t>());
  }

  /// The shortest time between two samples of a series; infinite if none has two.
  double least_step = infinity;

  /// Fills the grid, with the sum of each region's parts.
  void add_up() {
    const std::size_t periods = grid.periods.size();
    grid.require_in_limit(grid.regions.size(), file_, 0, options_.limits);
    grid.rps.assign(grid.regions.size(), std::vector<double>(periods, no_demand));
    std::vector<std::size_t> first_part(periods); // Of the region at hand: they come in order.
    for (const DemandSample& sample : samples) {
      double& sum = grid.rps[sample.region][sample.period];
      if (sum == no_demand) {
        sum = sample.value;
        first_part[sample.period] = sample.part;
        continue;
      }
      const auto choice = parts.choice_between(first_part[sample.period], sample.part);
      if (!choice.dimension.empty()) {
        const std::string heaviest = parts.value_in(heaviest_part(), choice.dimension);
        refuse_input(file_, sample.line,
                     named("region", grid.regions[sample.region]) + " has traffic for " +
                         shown(choice.one) + " and for " + shown(choice.other) + " under " +
                         shown(choice.dimension) + ", which do not add up; keep one, as with " +
                         "--where " + shown(choice.dimension + "=" + heaviest) +
                         ", or if they are times, write them into the period's column",
                     choice.dimension);
      }
      sum += sample.value;
    }
    parts.note_sums(file_, log_);
  }

private:
  /// A counting sort. It is all that a table in the order of time needs, in a tenth of the time.
  void group_by_region() {
    std::vector<std::size_t> next(grid.regions.size() + 1);
    for (const DemandSample& sample : samples) {
      ++next[sample.region + 1];
    }
    std::partial_sum(next.begin(), next.end(), next.begin());
    List<DemandSample> grouped(samples.size());
    for (const DemandSample& sample : samples) {
      grouped[next[sample.region]++] = sample;
    }
    samples = std::move(grouped);
  }

  void refuse(const DemandSample& sample, const std::string& fault) {
    const std::string item = named("region", grid.regions[sample.region]) +
                             named(", period", grid.periods[sample.period]);
    const std::string value = exact_text(sample.value);
    log_.add({item + ": rps (column " + std::to_string(sample.column + 1) + ") is " + shown(value) +
                  "; " + fault,
              item, "rps", value, file_, sample.line});
  }

  /// Empty if none is chosen, and the choice is `optional`.
  std::string chosen_among(const std::vector<std::string>& names,
                           const std::vector<std::string>& statistics, bool optional) {
    const auto choice = options_.columns.find("rps");
    std::string highest = statistics.back();
    for (const std::string& name : names) {
      if (choice != options_.columns.end() && folded(choice->second) == folded(name)) {
        log_.used("rps");
        return name;
      }
      highest = Heading<>(name).has_word("max maximum peak") ? name : highest;
    }
    if (optional) {
      return "";
    }
    refuse_input(file_, 0,
                 listed(statistics) +
                     " are statistics, and not periods; choose the one that the "
                     "fleet must serve, as in --demand-column " +
                     shown(highest),
                 "rps");
  }

  /// So that the advice to keep it leaves the fleet large enough.
  [[nodiscard]] std::size_t heaviest_part() const {
    std::vector<double> totals(parts.size());
    for (const DemandSample& sample : samples) {
      totals[sample.part] += sample.value;
    }
    return largest_first(totals).front();
  }

  /// Periods of one new name become one, and those of none go. They come in `order`, if given.
  void rename(const std::vector<std::string>& names, const std::vector<std::size_t>& order = {}) {
    if (order.empty() && names == grid.periods.names()) {
      return;
    }
    grid.periods = {};
    std::vector<std::size_t> places(names.size(), none);
    for (std::size_t k = 0; k < names.size(); ++k) {
      if (const std::size_t p = order.empty() ? k : order[k]; !names[p].empty()) {
        places[p] = grid.periods.add(names[p]);
      }
    }
    erase_where(samples,
                [&](DemandSample& one) { return (one.period = places[one.period]) == none; });
  }

  std::string completed(const std::string& name, std::string_view zone) {
    const ZonedText own = split_zone(name);
    const auto moment = parse_time(name);
    if (!moment && !is_slot(own.time)) {
      return name;
    }
    std::string time(own.time);
    if (const auto other = parse_time(name, false);
        options_.day_first && moment && other && other->wall != moment->wall) {
      log_.used("day_first");
      time = utc_text((*options_.day_first ? moment : other)->wall);
      time.pop_back();
    }
    if (moment && moment->zoned && own.zone.empty()) { // It counts from 1970.
      return name;
    }
    zone = own.zone.empty() ? zone : own.zone;
    if (options_.time_zone && !zone_named(zone).known) {
      log_.used("time_zone");
      zone = *options_.time_zone;
    } else if (time == own.time &&
               (!own.zone.empty() || zone.empty() || is_one_of(zone, "utc gmt z"))) {
      return name; // A schedule is in UTC by default, so the name can stay as plans know it.
    }
    return in_zone(time, zone) + std::string(own.again ? second_pass : "");
  }

  /// `9`, `h09`, `8pm` or `06-12`.
  static bool is_slot(std::string_view name) {
    return any_of(name, is_digit) && all_of(split_words(name), [](std::string_view word) {
             return (is_digit(word[0]) && word.size() <= 3) || is_one_of(word, "h am pm") ||
                    position_among(word, weekday_names) > 0;
           });
  }

  void review_times(const Timeline& line, bool as_written) {
    const std::string flag = "give --times-in with an offset such as +05:30, or a common IANA name";
    const std::string cause =
        line.zone.empty() ? "only some of its times name a zone; "
                          : "the time zone " + shown(line.zone) + " is ambiguous or unknown; ";
    if (line.mixed && !as_written) {
      refuse_input(file_, 0, cause + "to join the times, " + flag, "period");
    }
    if (!line.zone.empty() && line.dated) {
      log_.warn("zone_unknown", file_, cause + "for a schedule, " + flag);
    } else if (!line.zone.empty()) {
      log_.warn("zone_unknown", file_,
                "times in " + shown(line.zone) +
                    " without a date have no one offset; export a schedule with --time-zone");
    }
    if (line.either_order) {
      const auto [first, last] = std::minmax_element(line.seconds.begin(), line.seconds.end());
      const std::string text = "dates such as " + shown(grid.periods[0]) + " were read with the " +
                               (line.day_first ? "day" : "month") +
                               " first; --date-order dmy or mdy settles it";
      // Within a day, only summer time can make the order matter.
      *last - *first >= 86400 || line.zoned ? log_.warn("date_order_assumed", file_, text)
                                            : log_.note("date_order_assumed", file_, text);
    }
  }

  /// Without series of two samples, a region's parts must stand in for them.
  [[nodiscard]] double least_step_in(const std::vector<double>& seconds) const {
    double least = infinity;
    for (const bool by_part : {true, false}) {
      std::vector<std::size_t> periods;
      for (std::size_t k = 0; k < samples.size(); ++k) {
        periods.push_back(samples[k].period);
        if (k + 1 < samples.size() && (by_part ? samples[k].same_series(samples[k + 1])
                                               : samples[k].region == samples[k + 1].region)) {
          continue;
        }
        const auto earlier = [&](std::size_t a, std::size_t b) { return seconds[a] < seconds[b]; };
        if (!std::is_sorted(periods.begin(), periods.end(), earlier)) {
          sort_stably(periods, earlier);
        }
        for (std::size_t t = 1; t < periods.size(); ++t) {
          const double step = seconds[periods[t]] - seconds[periods[t - 1]];
          const bool repeat = step == 0 && disordered_;
          least = periods[t] == periods[t - 1] || repeat ? least : std::min(least, step);
        }
        periods.clear();
      }
      if (least != infinity) {
        break;
      }
    }
    return least;
  }

  const std::string& file_;
  const ReadOptions& options_;
  ReadLog<>& log_;
  bool disordered_ = false; ///< The second pass through an hour stands at the end.
};

} // namespace gwplace::detail
