// A table of traffic as a replay reads it: by the instance's regions, and in the order of time.
#pragma once

#include <algorithm>
#include <cstddef>
#include <numeric>
#include <optional>
#include <string>
#include <vector>

#include "gwplace/io/detail/assembly/trace_rows.hpp"
#include "gwplace/io/detail/meaning/timetable.hpp"

namespace gwplace::detail {

GWPLACE_LAZY class Trace {
public:
  /// `table` must outlive this. Throws `InputError` unless it has each region's traffic throughout.
  Trace(const View& view, const DemandTable& table, double scale, ReadLog<>& log)
      : table_(table), scale_(scale), order_(table.periods.size()) {
    Faults<> faults;
    faults.require("the backtest", "", "trace_scale", scale, scale_range);
    faults.throw_if_any();
    for (const Note& note : notes_of(table)) {
      log.add_note(note);
    }
    rows_ = trace_rows(region_labels(view), table.regions, checked_totals(), "", log);
    std::iota(order_.begin(), order_.end(), std::size_t{0});
    starts_ = slot_starts(table.periods);
    if (!starts_) {
      starts_ = dated_starts(table.periods);
      dated_ = starts_.has_value();
    }
    if (starts_) {
      sort_stably(order_, [&](std::size_t a, std::size_t b) {
        return starts_->seconds[a] < starts_->seconds[b];
      });
      step_ = usual_step(starts_->seconds);
      warn_of_gaps(log);
    }
  }

  [[nodiscard]] std::size_t size() const { return order_.size(); }
  [[nodiscard]] std::size_t region_count() const { return rows_.size(); }

  /// Empty unless the samples' names are times.
  [[nodiscard]] const std::optional<PeriodStarts>& starts() const { return starts_; }
  [[nodiscard]] bool is_dated() const { return dated_; }
  /// As `PeriodStarts` counts them. Only with `starts`.
  [[nodiscard]] double seconds(std::size_t k) const {
    return starts_ ? starts_->seconds[order_[k]] : 0;
  }
  /// The usual time between samples; 0 if there is none.
  [[nodiscard]] double step() const { return step_; }

  /// As the table has it.
  [[nodiscard]] const std::string& name(std::size_t k) const { return table_.periods[order_[k]]; }

  /// The name, but a count of seconds since 1970 becomes a date.
  [[nodiscard]] std::string time(std::size_t k) const {
    const bool counts = dated_ && name(k).find_first_not_of("0123456789.") == std::string::npos;
    return counts && starts_ && starts_->is_utc ? utc_text(seconds(k) - first_of_1970) : name(k);
  }

  [[nodiscard]] double rps(std::size_t region, std::size_t k) const {
    return scale_ * table_.rps[rows_[region]][order_[k]];
  }

private:
  /// By row. A host may have filled the table itself.
  [[nodiscard]] std::vector<double> checked_totals() const {
    if (table_.periods.empty() || table_.rps.size() != table_.regions.size() ||
        any_of(table_.rps, [&](const auto& row) { return row.size() != size(); })) {
      throw InputError("the trace needs a sample, and a rate for each of its regions in each one");
    }
    Faults<> faults;
    std::vector<double> totals;
    for (const std::vector<double>& row : table_.rps) {
      const auto bad = find_where(
          row, [](double rps) { return !is_finite(rps) || rps < 0 || rps > demand_range.most; });
      if (bad != row.end()) {
        const std::string& when = table_.periods[static_cast<std::size_t>(bad - row.begin())];
        faults.require(named("the trace's region", table_.regions[totals.size()]) +
                           named(" at", when),
                       "", "rps", *bad, demand_range);
      }
      totals.push_back(std::accumulate(row.begin(), row.end(), 0.0));
    }
    faults.throw_if_any();
    return totals;
  }

  void warn_of_gaps(ReadLog<>& log) const {
    const auto before = [&](std::size_t k) { return seconds(k) - seconds(k - 1); };
    std::size_t gaps = 0;
    std::size_t longest = 1;
    for (std::size_t k = 1; k < size(); ++k) {
      gaps += before(k) > 1.5 * step_ ? 1U : 0U;
      longest = before(k) > before(longest) ? k : longest;
    }
    if (gaps > 0) {
      log.warn("trace_gaps", "",
               "the trace has a sample every " + duration_text(step_) + ", but for " +
                   words::counted(gaps, "gap") + ", the longest from " + time(longest - 1) +
                   " to " + time(longest) + "; shares are of the samples, and not of time");
    }
  }

  const DemandTable& table_;
  double scale_;
  std::vector<std::size_t> rows_;  ///< By region.
  std::vector<std::size_t> order_; ///< By sample: its period in the table.
  std::optional<PeriodStarts> starts_;
  bool dated_ = false;
  double step_ = 0;
};

} // namespace gwplace::detail
