// What each column of a table of demand holds, and which of them give the time.
#pragma once

#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

#include "gwplace/io/detail/csv/csv_layout.hpp"
#include "gwplace/io/detail/csv/csv_times.hpp"
#include "gwplace/io/detail/meaning/dimensions.hpp"

namespace gwplace::detail {

/// Whether a header names something that exports put beside requests.
GWPLACE_LAZY bool names_another_measure(const Heading<>& heading) {
  return heading.has_word(
             "bytes bandwidth gb mb tb share percent percentage pct ratio rank errors "
             "threats cached uncached uniques visitors users population latency ms sla "
             "lat lon latitude longitude status") ||
         !other_quantity(heading, Unit::rps).empty();
}

/// Whether a header can only name a time. `day` and `hour` may also be the names of periods.
GWPLACE_LAZY bool names_a_time(const Heading<>& heading) {
  return heading.claim(demand_matrix.columns) != Claim::nothing &&
         heading.has_word("time timestamp datetime date ts epoch start since end until");
}

/// Whether a wide table can have a period of this name, without its being taken for more.
GWPLACE_LAZY bool is_plain_period(const std::string& name) {
  const Heading<> heading(name);
  return heading.claim(demand_matrix.rows) == Claim::nothing &&
         heading.claim(demand_matrix.value) == Claim::nothing &&
         heading.claim(demand_matrix.columns) < Claim::by_synonym && !names_a_time(heading) &&
         !names_another_measure(heading) && !names_remarks(name) && !names_a_statistic(name) &&
         !is_one_of(squeezed(name), year_names) && !heading.label(Unit::rps).second.says_anything();
}

GWPLACE_LAZY class DemandColumns {
public:
  /// The name of the current row's period.
  [[nodiscard]] std::string period_here() const {
    return times.period(period_column, [&](std::size_t k) { return file_.rows[k].text(); });
  }

  /// The seconds that 1 stands for in the period's column, as under `hour`; else 0.
  [[nodiscard]] double tick() const {
    if (period_column == none || period_column == times.first() || times.clock != none) {
      return 0;
    }
    const std::string name = without_zone(header_[period_column]);
    return squeezed(name) == "hourofday" ? 3600 : seconds_in(name);
  }

  TimeColumns<> times;
  std::size_t region_column = none; ///< `none` if the regions are the columns.
  std::size_t period_column = none; ///< `none` if the periods are the columns, or there is one.
  double period_seconds = 0;        ///< From a start and an end.

protected:
  explicit DemandColumns(MatrixHeader<>& top)
      : times(names_without_zone(top)), top_(top), file_(top.file), header_(top.file.header) {
    classify_columns();
    find_date_parts();
  }

  enum class Holds { nothing, time, text, number, other };

  /// `thousands` or `req/min`. `daily` alone may be a period.
  static bool is_unit(std::string_view cell) {
    const Scale said = parse_unit(split_words(cell), Unit::rps).value_or(Scale{});
    return said.multiple || (said.clear && said.converts());
  }

  static std::string without_zone(const std::string& name) {
    const std::string_view named = is_digit(name[0]) ? "" : zone_within(name);
    return named.empty() ? name
                         : std::string(name).erase(
                               static_cast<std::size_t>(named.data() - name.data()), named.size());
  }

  /// `hour (JST)` has the role of `hour`.
  static std::vector<std::string> names_without_zone(MatrixHeader<>& top) {
    std::vector<std::string> names = top.file.header;
    for (std::string& name : names) {
      name = is_chosen(name, top.kind.columns, top.file.options) ? name : without_zone(name);
    }
    if (names != top.file.header && top.found[1].first == none) {
      top.found[1] = top.candidates_in(names)[1];
    }
    if (top.found[0].first != none && top.is_country_column(top.found[0].first)) {
      top.found[0] = {};
    }
    return names;
  }

  /// Year, month and day are one column of dates, and so is a day beside its hours.
  void find_date_parts() {
    const auto first = [&](std::size_t k) -> std::string_view { return top_.first_row[k]; };
    const std::size_t lead = times.first();
    const bool dated =
        any_of(holding(Holds::time), [&](std::size_t k) { return moment_in(k).dated; });
    if (dated || lead == none || header_.size() < 4 ||
        !((times.year != none && parse_time(times.date(lead, first))) ||
          (times.day != none && times.clock != none &&
           (top_.found[2].first != none || top_.places_in(header_) > 0)))) {
      times.year = times.month = times.day = none;
      return;
    }
    top_.first_row[lead] = times.date(lead, first);
    for (const std::size_t k : {times.month, times.day, lead}) {
      if (k != none) {
        holds_[k] = k == lead ? Holds::time : Holds::nothing;
      }
    }
  }

  /// Keeps the parts of a time that complete the period's column, once that is known.
  void settle_time_parts() {
    if (period_column != times.first()) {
      times.year = times.month = times.day = none;
    }
    times.clock = clock_joins_ || times.clock == period_column ? times.clock : none;
    const bool hours = times.clock != none && top_.first_row[times.clock].size() <= 2;
    times.minute =
        hours && parse_double(times.minute != none ? top_.first_row[times.minute] : "", 60) < 60
            ? times.minute
            : none;
    times.second = times.minute != none ? times.second : none;
    times.clock = times.clock == period_column && times.minute == none ? none : times.clock;
    // Beside other countries, `TZ` is Tanzania, unless it holds an offset such as `+09:00`.
    const bool country = times.zone != none && top_.is_country_column(times.zone) &&
                         top_.first_row[times.zone].find_first_of("+-:") == std::string::npos;
    times.zone = period_column != none && !country ? times.zone : none;
    for (std::size_t k = 0; k < holds_.size(); ++k) {
      holds_[k] = times.has(k) && k != period_column ? Holds::nothing : holds_[k];
    }
  }

  /// Whether every cell of a column is text.
  bool holds_only_words(std::size_t column) {
    bool words = true;
    for (bool more = file_.peek(); more && words; more = file_.rows.next()) {
      words = file_.rows.is_comment() || top_.is_word(trimmed(file_.rows[column].text()));
    }
    return words;
  }

  [[nodiscard]] std::vector<std::size_t> holding(Holds what) const {
    std::vector<std::size_t> columns;
    for (std::size_t k = 0; k < holds_.size(); ++k) {
      if (holds_[k] == what && k != region_column) {
        columns.push_back(k);
      }
    }
    return columns;
  }

  /// By the header and the first row. A number is a time only under the name of one.
  void classify_columns() {
    holds_.resize(header_.size());
    for (std::size_t k = 0; k < header_.size(); ++k) {
      const std::string& cell = top_.first_row[k];
      const Heading<> heading(header_[k]);
      const bool word = top_.is_word(cell);
      const bool id = top_.row_ids != nullptr && top_.row_ids->find(header_[k]) != none;
      // A spreadsheet's count of days is also a likely rate in a period such as `month_end`.
      const bool rate = !word && parse_double(cell, infinity) < last_serial_day &&
                        !heading.has_word("date datetime timestamp") &&
                        heading.claim(demand_matrix.columns) < Claim::by_synonym;
      const bool timely =
          names_a_time(heading) ||
          (cell.size() >= 8 && cell.starts_with("20") && !has_subject(heading) &&
           k != top_.found[2].first && !(header_[0] == "region" && top_.found[2].first == none) &&
           (heading.has_word("date time datetime timestamp hour day period") ||
            squeezed(header_[k]).starts_with("yyyy")));
      if (!id && !rate && (word || timely) && parse_time(cell)) {
        holds_[k] = Holds::time;
      } else if (header_[k].empty() || (!id && names_remarks(header_[k]))) {
        holds_[k] = Holds::nothing;
      } else if (!id && (word || (top_.found[2].first != none && !names_a_time(heading))) &&
                 names_a_unit(header_[k])) {
        adopt_unit_column(file_, k, {top_.kind.value.field}, header_[k]);
      } else if (word && top_.names_a_side(header_[k]) == Claim::nothing &&
                 (cell.size() > 2 || heading.has_word("scale")) && is_unit(cell)) {
        adopt_unit_column(file_, k, {top_.kind.value.field}, "unit");
      } else {
        holds_[k] = !id && names_another_measure(heading) ? Holds::other
                    : word                                ? Holds::text
                                                          : Holds::number;
      }
    }
  }

  bool repeats_a_label(std::size_t column) {
    Labels<> seen;
    for (bool more = file_.peek(); more; more = file_.rows.next()) {
      if (const std::size_t before = seen.size();
          !file_.rows.is_comment() && seen.add(file_.rows[column].text()) < before) {
        return true;
      }
    }
    return false;
  }

  /// The first column of times, with the hour beside a date, or the end beside a start.
  void take_times(const std::vector<std::size_t>& columns) {
    const bool chosen = top_.found[1].claim == Claim::chosen;
    period_column = chosen                  ? top_.found[1].first
                    : times.first() != none ? times.first()
                                            : columns[0];
    if (chosen) {
      file_.log.used("period");
    }
    for (const std::size_t k : columns) { // The date may stand after the time of day.
      if (!chosen && !moment_in(period_column).dated && moment_in(k).dated) {
        period_column = k;
      }
    }
    const Moment start = moment_in(period_column);
    for (std::size_t k = 0; k < header_.size() && (start.dated || period_column == times.first());
         ++k) {
      const Moment other = holds_[k] == Holds::time ? moment_in(k) : Moment{};
      if (!start.clocked && k != period_column &&
          (other.clocked ? !other.dated : k == times.clock && !other.dated)) {
        times.clock = k;
        clock_joins_ = true;
      } else if (other.dated && other.seconds > start.seconds &&
                 Heading<>(header_[k]).has_word("end until to")) {
        period_seconds = other.seconds - start.seconds;
      }
    }
  }

  [[nodiscard]] Moment moment_in(std::size_t column) const {
    return parse_time(top_.first_row[column]).value_or(Moment{});
  }

  bool is_one_value(std::size_t column) {
    bool same = true;
    for (bool more = file_.peek(); more && same; more = file_.rows.next()) {
      same =
          file_.rows.is_comment() || trimmed(file_.rows[column].text()) == top_.first_row[column];
    }
    return same;
  }

  MatrixHeader<>& top_;
  CsvFile<>& file_;
  const std::vector<std::string>& header_;
  List<Holds> holds_;
  bool clock_joins_ = false;
};

} // namespace gwplace::detail
