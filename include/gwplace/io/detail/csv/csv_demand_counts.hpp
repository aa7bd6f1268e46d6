// Turns a table's counts into rates, by the length of its periods, and fills its grid.
#pragma once

#include <algorithm>
#include <chrono>
#include <cmath>
#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

#include "gwplace/io/detail/assembly/demand_samples.hpp"
#include "gwplace/io/detail/csv/csv_demand_layout.hpp"

namespace gwplace::detail {

GWPLACE_LAZY class DemandCounts {
public:
  DemandCounts(CsvFile<>& file, const DemandLayout<>& layout, DemandSamples<>& table,
               bool in_instance)
      : file_(file), layout_(layout), table_(table), in_instance_(in_instance) {}

  void review_rates() {
    const bool whole = all_of(
        table_.samples, [](const DemandSample& one) { return one.value == std::floor(one.value); });
    const bool documented = !layout_.is_long && layout_.as_written() && in_instance_;
    const Timeline line = table_.has(Amount::bare) && whole ? timeline() : Timeline{};
    if (const std::string days = about_many_days(line);
        line.step > 1 && !(documented && days.empty())) {
      file_.log.warn("unit_missing", file_.name,
                     "its whole numbers have no unit, and were read as requests a second; " +
                         (days.empty() ? "if each counts the requests of " +
                                             duration_text(line.step) + ", give --counts-per period"
                                       : days) +
                         ", or else --counts-per second");
    }
    table_.add_up();
  }

  void convert_counts() {
    const auto& option = file_.options.counts_per;
    file_.log.used("counts_per");
    const Timeline times = timeline();
    const double given = option ? seconds_in(*option) : 0;
    const Timeline line = given > 0 ? Timeline{{}, given} : times;
    if (const std::string days = option ? "" : about_many_days(line); !days.empty()) {
      refuse_input(file_.name, file_.header_line, days, "rps");
    }
    // Absent counts are 0, so series that never meet would each seem to have the fleet to itself.
    if (times.step > 0 && table_.least_step != infinity && table_.least_step > 1.5 * times.step) {
      refuse_input(file_.name, file_.header_line,
                   "its series have a count every " + duration_text(table_.least_step) +
                       " or more, but at times that are " + duration_text(times.step) +
                       " apart; round the times to the same steps, or write each 0",
                   "period");
    }
    if (line.step > 0) {
      divide(lengths_of(line), line.step, option.has_value());
      return;
    }
    const std::string text =
        std::string("it counts requests, but nothing in it shows over how long; say so with ") +
        (line.either_order ? "--date-order dmy or mdy, with " : "") +
        "--counts-per and the time that one number covers, such as hour or day, or in the header, "
        "as in 'requests/day'";
    if (!in_instance_ || option || !line.seconds.empty() || layout_.times.first() != none) {
      refuse_input(file_.name, file_.header_line, text, "rps");
    }
    file_.log.warn("count_period_missing", file_.name,
                   text + "; they were read as requests a second");
    table_.add_up();
  }

private:
  /// Times, or whole numbers under a header such as `hour`.
  [[nodiscard]] Timeline timeline() const {
    Timeline line = timeline_of(grid_.periods.names());
    const double tick = layout_.tick();
    if (line.seconds.empty() && tick > 0) {
      for (const std::string& period : grid_.periods.names()) {
        if (!parse_plain(split_zone(period).time, line.seconds.emplace_back()) ||
            !(std::abs(line.seconds.back()) < 1e9)) {
          return {};
        }
        line.seconds.back() *= tick;
      }
      line.step = std::max(tick, usual_step(line.seconds));
    }
    if (line.seconds.empty() && layout_.times.first() != none && layout_.times.clock != none) {
      std::vector<std::string> clocks; // Of days that have no date.
      for (const std::string& period : grid_.periods.names()) {
        const std::string_view time = split_zone(period).time;
        clocks.emplace_back(time.substr(time.rfind(' ') + 1));
      }
      line.step = timeline_of(clocks).step;
    }
    line.step = layout_.period_seconds > 0 ? layout_.period_seconds : line.step;
    return line;
  }

  /// The seconds that each period lasts. A month has its own length.
  std::vector<double> lengths_of(const Timeline& line) {
    std::vector<double> lengths(grid_.periods.size(), line.step);
    std::string irregular;
    for (std::size_t p = 0; line.dated && p + 1 < line.seconds.size(); ++p) {
      const double step = line.seconds[p + 1] - line.seconds[p];
      if (step > 0 && std::abs(step / line.step - 1) > 0.15 && irregular.empty()) {
        irregular = shown(grid_.periods[p]) + " and " + shown(grid_.periods[p + 1]);
      } else if (line.step >= 28 * 86400 && std::abs(step / line.step - 1) <= 0.15) {
        lengths[p] = step;
      }
    }
    if (line.dated && !line.seconds.empty() && line.step >= 28 * 86400 && line.step <= 31 * 86400) {
      using namespace std::chrono;
      const year_month_day start{sys_days{days{static_cast<int>(line.seconds.back() / 86400)}}};
      if (start.day() == day{1}) {
        lengths.back() =
            86400.0 * static_cast<unsigned>((start.year() / start.month() / last).day());
      }
    }
    if (!irregular.empty()) {
      file_.log.warn("uneven_periods", file_.name,
                     "the periods " + irregular + " are not " + duration_text(line.step) +
                         " apart as the others are; each count was still taken to cover that long");
    }
    return lengths;
  }

  /// Times of day under a title such as `last 30 days` may each hold the sum of all those days.
  /// Returns what to say of that, or nothing.
  [[nodiscard]] std::string about_many_days(const Timeline& line) const {
    if (line.dated || line.seconds.empty() || line.step == 0) {
      return "";
    }
    const double cycle =
        *std::max_element(line.seconds.begin(), line.seconds.end()) > 86400 ? 7 * 86400 : 86400;
    std::vector<std::string> texts = file_.titles;
    append(texts, layout_.is_long ? file_.header : std::vector<std::string>{file_.header[0]});
    if (any_of(texts, [](const std::string& text) {
          return Heading<>(text).has_word("average avg mean typical median");
        })) {
      return "";
    }
    for (const std::string& text : texts) {
      if (const double span = span_within(text); span > cycle) {
        const std::string length =
            span == infinity
                ? "LENGTH, a period's length times their number"
                : shown(exact_text(std::round(span / cycle * line.step / 60)) + " min");
        return shown(text) +
               " speaks of many days, but the times have no date; if each number sums those days, "
               "give --counts-per " +
               length + ", and if it is of one day, --counts-per period";
      }
    }
    return "";
  }

  void divide(const std::vector<double>& lengths, double step, bool bare_too) {
    for (DemandSample& sample : table_.samples) {
      if (sample.amount == Amount::count || (bare_too && sample.amount == Amount::bare)) {
        sample.value /= lengths[sample.period];
      }
    }
    table_.add_up();
    std::size_t absent = 0;
    for (std::vector<double>& row : grid_.rps) {
      for (double& value : row) {
        absent += value == no_demand && step > 1 ? 1 : 0;
        value = step > 1 ? std::max(value, 0.0) : value;
      }
    }
    if (step > 1) {
      file_.log.note("counts_converted", file_.name,
                     "its numbers were read as counts over " + duration_text(step) +
                         " each, and converted to requests a second");
    }
    if (step > 3600) {
      file_.log.warn(
          "long_periods", file_.name,
          "a mean over " + duration_text(step) +
              " hides the busiest hour, which the fleet must serve; hourly counts are safer");
    }
    if (absent > 0) {
      file_.log.warn("absent_counts", file_.name,
                     "took " + how_many(absent, "absent count") +
                         " for 0, as exports leave out what had no requests");
    }
  }

  CsvFile<>& file_;
  const DemandLayout<>& layout_;
  DemandSamples<>& table_;
  DemandGrid& grid_ = table_.grid;
  bool in_instance_;
};

} // namespace gwplace::detail
