// Cuts a trace into windows, and makes of each the demand that a plan is solved for.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "gwplace/backtest/detail/rota.hpp"
#include "gwplace/backtest/detail/training.hpp"

namespace gwplace::detail {

/// A plan is made on the samples from `first` to before `next`, and replayed from there to `end`.
struct Window {
  std::size_t first;
  std::size_t next;
  std::size_t end;
};

GWPLACE_LAZY class Windows {
public:
  /// Throws `InputError` unless there is a window to plan on, with one to replay after it.
  Windows(const View& view, const Trace<>& trace, const WalkOptions& options, ReadLog<>& log)
      : trace_(trace), max_periods_(options.max_periods) {
    read_length(options.train);
    cut(log);
    thin_out(options.max_windows, log);
    if (view.settings.autoscale) {
      lay_out_cycle();
    }
  }

  List<Window> list;
  std::size_t left_out = 0;
  Rota rota; ///< For the periods of `training`, under autoscale.

  /// Where samples share a period, each region has its peak, so a plan for it carries them all.
  [[nodiscard]] Training training(const Window& window) const {
    const std::size_t run = (window.next - window.first - 1) / max_periods_ + 1;
    Training demand{cycle_, {}};
    for (std::size_t k = window.first; cycle_.empty() && k < window.next; k += run) {
      demand.periods.push_back(trace_.time(k));
    }
    demand.rps.resize(demand.periods.size());
    std::vector<double> peaks(trace_.region_count());
    for (std::size_t k = window.first; k < window.next; ++k) {
      std::vector<double>& row =
          demand.rps[cycle_.empty() ? (k - window.first) / run : rota.slots[k]];
      row.resize(peaks.size());
      for (std::size_t i = 0; i < row.size(); ++i) {
        const double rps = trace_.rps(i, k);
        row[i] = std::max(row[i], rps < demand_range.least ? 0 : rps);
        peaks[i] = std::max(peaks[i], row[i]);
      }
    }
    for (std::vector<double>& row : demand.rps) {
      if (row.empty()) { // A time that the window lacks is planned for its peak.
        row = peaks;
      }
    }
    return demand;
  }

private:
  [[noreturn]] void refuse(const std::string& fault) const {
    const std::string item = "the training window " + shown(text_);
    throw InputError(std::vector<InputProblem>{{item + " " + fault, item, "train", text_}});
  }

  void read_length(const std::string& text) {
    text_ = text;
    const std::size_t digits = std::min(text.find_first_not_of("0123456789"), text.size());
    timed_ = !is_one_of(trimmed(std::string_view(text).substr(digits)), "sample samples");
    length_ = timed_ ? seconds_in(text) : parse_double(text.substr(0, digits), 0);
    if (!(length_ > 0)) {
      refuse("cannot be read; give a time such as 7days or 36h, or a count such as 168samples");
    }
    if (timed_ && !trace_.starts()) {
      refuse("is a time, but the trace's samples, such as " + shown(trace_.name(0)) +
             ", are not all times; give a count such as 168samples");
    }
    if (timed_ && length_ < trace_.step()) {
      refuse("is shorter than the trace's step of " + duration_text(trace_.step()));
    }
  }

  /// From the trace's start, in the unit of `length_`.
  [[nodiscard]] double place(std::size_t k) const {
    return timed_ ? trace_.seconds(k) - trace_.seconds(0) : static_cast<double>(k);
  }

  [[nodiscard]] double window_of(std::size_t k) const { return std::floor(place(k) / length_); }

  [[nodiscard]] std::size_t end_of_window(std::size_t first) const {
    std::size_t end = first;
    while (end < trace_.size() && window_of(end) == window_of(first)) {
      ++end;
    }
    return end;
  }

  void cut(ReadLog<>& log) {
    const double step = timed_ ? trace_.step() : 1;
    std::vector<std::string> gapped;
    for (Window at{0, end_of_window(0), 0}; at.next < trace_.size(); at = {at.next, at.end, 0}) {
      at.end = end_of_window(at.next);
      const bool half_full = 2 * (place(at.next - 1) - place(at.first) + step) >= length_;
      if (half_full && window_of(at.next) == window_of(at.first) + 1) {
        list.push_back(at);
      } else {
        gapped.push_back(trace_.time(at.first));
      }
    }
    if (list.empty()) {
      const std::size_t last = trace_.size() - 1;
      refuse("leaves nothing to replay: the trace " +
             (!gapped.empty() ? "has too many gaps"
              : timed_        ? "is no longer, at " + duration_text(place(last) + step)
                              : "is no longer, at " + words::counted(last + 1, "sample")) +
             " from " + trace_.time(0) + " to " + trace_.time(last));
    }
    if (left_out = gapped.size(); left_out > 0) {
      log.warn("windows_left_out", "",
               "left out " + words::counted(left_out, "window") +
                   " under half full, or with no samples in the next: from " +
                   words::and_list(gapped));
    }
  }

  /// Keeps the latest, and others at even steps before it, so that every season has its say.
  void thin_out(std::size_t most, ReadLog<>& log) {
    const std::size_t all = list.size();
    if (all <= most) {
      return;
    }
    List<Window> kept;
    std::vector<std::string> times;
    for (std::size_t k = 1; k <= most; ++k) {
      kept.push_back(list[k * all / most - 1]);
      times.push_back(trace_.time(kept.back().first));
    }
    list = std::move(kept);
    left_out += all - most;
    log.note("windows_left_out", "",
             "left out " + std::to_string(all - most) + " of " + words::counted(all, "window") +
                 ", and kept those from " + words::and_list(times, 8) +
                 "; --max-windows keeps more");
  }

  /// A schedule repeats each week, or each day where a window is shorter than a week.
  void lay_out_cycle() {
    const double span = timed_ ? length_ : length_ * trace_.step();
    if (!trace_.starts()) {
      refuse("cannot become an autoscaled schedule: the trace's samples are not all times");
    }
    if (span < 86400) {
      refuse("cannot become an autoscaled schedule: it is shorter than a day");
    }
    Timetable cycle;
    cycle.periods_at.resize(span >= 7 * 86400 ? week_minutes : day_minutes);
    std::size_t minutes = 1;
    while (minutes < day_minutes &&
           (day_minutes % minutes != 0 || 60 * static_cast<double>(minutes) < trace_.step() ||
            cycle.minutes() / minutes > max_periods_)) {
      ++minutes;
    }
    for (std::size_t minute = 0; minute < cycle.minutes(); minute += minutes) {
      cycle_.push_back(cycle.time_text(minute));
    }
    rota = rota_by_period(cycle_.size());
    for (std::size_t k = 0; k < trace_.size(); ++k) {
      const auto minute = static_cast<std::size_t>(trace_.seconds(k) / 60);
      rota.slots.push_back(minute % cycle.minutes() / minutes);
    }
  }

  const Trace<>& trace_;
  std::size_t max_periods_;
  std::string text_;
  bool timed_ = true;
  double length_ = 0;              ///< In seconds if `timed_`, and else in samples.
  std::vector<std::string> cycle_; ///< The names of the schedule's periods, under autoscale.
};

} // namespace gwplace::detail
