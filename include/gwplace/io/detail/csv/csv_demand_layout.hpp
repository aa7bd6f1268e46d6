// Tells which columns of a table of demand hold the regions, the periods and the traffic.
#pragma once

#include <algorithm>
#include <cstddef>
#include <string>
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

GWPLACE_LAZY class DemandLayout {
public:
  explicit DemandLayout(MatrixHeader<>& top)
      : times(names_without_zone(top)), top_(top), file_(top.file), header_(top.file.header) {
    classify_columns();
    find_date_parts();
    if (!find_long_columns()) {
      find_wide_columns();
    }
    zone = zone_of_times();
  }

  /// The name of the current row's period.
  [[nodiscard]] std::string period_here() const {
    return times.period(period_column, [&](std::size_t k) { return file_.rows[k].text(); });
  }

  /// Whether gwplace could have written the header, so that the periods' names are meant.
  [[nodiscard]] bool as_written() const {
    return header_[0] == "region" &&
           (is_long ? header_.size() == 3 && header_[1] == "period" && header_[2] == "rps"
                    : region_column == 0);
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
  std::string zone;                    ///< From a header or a title.
  std::size_t region_column = none;    ///< `none` if the regions are the columns.
  std::size_t period_column = none;    ///< `none` if the periods are the columns, or there is one.
  std::vector<std::size_t> dimensions; ///< Further columns that tell rows apart.
  std::vector<std::size_t> value_columns;
  bool is_long = false;
  bool ignores_columns = false;
  double period_seconds = 0; ///< From a start and an end.
  Scale scale;

private:
  enum class Holds { nothing, time, text, number, other };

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

  [[nodiscard]] std::string zone_of_times() const {
    std::string_view found;
    for (const std::size_t k : {times.clock, period_column, is_long ? none : region_column}) {
      found = found.empty() && k != none ? zone_within(header_[k]) : found;
    }
    for (const std::string& title : file_.titles) {
      found = found.empty() ? zone_within(title) : found;
      const std::size_t said = title.find("zone");
      if (found.empty() && said != std::string::npos &&
          squeezed(title).find("timezone") != std::string::npos) {
        file_.log.warn("zone_unknown", file_.name,
                       shown(title) + " names no known zone; for a schedule, give --times-in");
      }
    }
    return std::string(found);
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
    times.zone = period_column != none ? times.zone : none;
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
      } else {
        holds_[k] = !id && names_another_measure(heading) ? Holds::other
                    : word                                ? Holds::text
                                                          : Holds::number;
      }
    }
  }

  /// A country's code and its name, side by side, are one column.
  void merge_twin_regions() {
    Candidates& regions = top_.found[0];
    const Country* const country =
        regions.rivals.empty() ? nullptr : find_country(top_.first_row[regions.first]);
    erase_where(regions.rivals, [&](std::size_t k) {
      const bool twin = country != nullptr && find_country(top_.first_row[k]) == country;
      holds_[k] = twin ? Holds::other : holds_[k];
      return twin;
    });
  }

  /// Where no header surely names the regions, the one column that starts with a region has them.
  void find_regions_by_cells() {
    Candidates& regions = top_.found[0];
    std::vector<std::size_t> columns = holding(Holds::text);
    erase_where(columns, [&](std::size_t k) { return !top_.is_place(top_.first_row[k]); });
    if (regions.claim <= Claim::by_words && columns.size() == 1 &&
        (regions.first == none || !regions.rivals.empty() ||
         Heading<>(header_[regions.first]).has_word("metric series"))) {
      regions = regions.first != none || top_.found[2].first != none
                    ? Candidates{Claim::by_words, columns[0]}
                    : regions;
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

  /// Without a column of times. Returns false if the other columns are periods of a wide table.
  bool find_period_column() {
    const Candidates& period = top_.found[1];
    const Candidates& value = top_.found[2];
    const Scale unit = Heading<>(header_[value.first]).scale(Unit::rps);
    std::vector<std::size_t> others = holding(Holds::text);
    const bool text = !others.empty();
    for (const std::size_t k : holding(Holds::number)) {
      if (k != value.first && !Heading<>(header_[k]).label(Unit::rps).second.stated) {
        others.push_back(k);
      }
    }
    const bool sure = value.claim >= Claim::by_synonym;
    if (period.first != none &&
        ((sure && period.claim >= Claim::by_synonym) || period.claim == Claim::chosen ||
         holds_[period.first] == Holds::text || repeats_a_label(region_column))) {
      period_column = settle_columns(file_, {top_.kind.columns}, {period})[0];
    } else if (others.size() == 1 &&
               (repeats_a_label(region_column) || (sure && is_one_value(others[0])))) {
      period_column = others[0];
    }
    return period_column != none || value.claim == Claim::chosen || unit.counts || text ||
           (unit.converts() && !others.empty());
  }

  bool is_one_value(std::size_t column) {
    bool same = true;
    for (bool more = file_.peek(); more && same; more = file_.rows.next()) {
      same =
          file_.rows.is_comment() || trimmed(file_.rows[column].text()) == top_.first_row[column];
    }
    return same;
  }

  bool find_long_columns() {
    List<Candidates>& found = top_.found;
    const bool canonical =
        std::all_of(found.begin(), found.begin() + 3,
                    [](const Candidates& role) { return role.claim >= Claim::by_synonym; });
    if (!canonical &&
        MatrixHeader<>::known(header_, top_.row_ids) > (found[2].first != none ? 1U : 0U)) {
      return false;
    }
    merge_twin_regions();
    find_regions_by_cells();
    region_column = found[0].first;
    if (const auto texts = holding(Holds::text); region_column == none) {
      std::vector<std::size_t> left = texts;
      std::erase(left, found[1].first);
      if (left.empty() && found[2].claim >= Claim::by_synonym && found[1].first != none &&
          MatrixHeader<>::filled(header_) == 3) {
        left = holding(Holds::number); // The regions' ids are numbers.
        erase_where(left,
                    [&](std::size_t k) { return k == found[1].first || k == found[2].first; });
      }
      if (left.empty() || (found[2].first == none &&
                           holding(Holds::number).size() !=
                               (times.first() != none && times.clock != none ? 2U : 1U))) {
        return false;
      }
      found[0] = {Claim::by_words, region_column = left[0], {left.begin() + 1, left.end()}};
    }
    const std::vector<std::size_t> moments = holding(Holds::time);
    if (!moments.empty() &&
        (!canonical || holds_[found[1].first] == Holds::time || found[1].claim < Claim::by_name)) {
      take_times(moments);
    } else if (found[2].first == none || !find_period_column()) {
      region_column = none;
      return false;
    }
    settle_time_parts();
    if (found[2].first == none) {
      const std::vector<std::size_t> numbers = holding(Holds::number);
      if (numbers.empty()) {
        top_.refuse_other_table();
      }
      found[2] = {Claim::by_words, numbers[0], {numbers.begin() + 1, numbers.end()}};
    }
    found[1] = {Claim::by_words, period_column};
    found[3] = {};
    adopt_long_columns(settle_columns(file_, top_.roles, found));
    return true;
  }

  void adopt_long_columns(std::vector<std::size_t> columns) {
    is_long = true;
    const std::size_t value = columns[2];
    value_columns = {value};
    adopt_columns(file_, top_.roles, columns);
    scale = file_.scales[value];
    scale = header_[value] == "rps" ? Heading<>("rps").scale(Unit::rps).within(scale) : scale;
    for (std::size_t k = 0; k < header_.size(); ++k) {
      const bool code =
          Heading<>(header_[k])
              .has_word("status code port shard version asn tier node pod instance host") &&
          !top_.is_place(top_.first_row[k]);

      if (times.has(k)) {
        columns.push_back(k);
      } else if (!contains(columns, k) && holds_[k] != Holds::time && holds_[k] != Holds::nothing &&
                 (holds_[k] == Holds::text || code ||
                  (top_.is_word(top_.first_row[k]) && !top_.is_place(top_.first_row[k])))) {
        dimensions.push_back(k);
      }
    }
    std::vector<std::string> doubtful;
    for (const std::size_t k : holding(Holds::number)) {
      if (period_column == none && k != value && !contains(dimensions, k) &&
          top_.found[2].claim != Claim::chosen) {
        doubtful.push_back(header_[k]);
        columns.push_back(k);
      }
    }
    if (!doubtful.empty()) {
      file_.log.warn("demand_column_assumed", file_.name,
                     "the demand is the column " + shown(header_[value]) + " alone, and not " +
                         listed(doubtful) + "; --demand-column NAME chooses another");
    }
    for (const std::size_t k : dimensions) {
      if (repeats_a_label(region_column) &&
          !is_one_value(k)) { // They get a note of their own if they are summed.
        columns.push_back(k);
      }
    }
    const std::vector<std::string> spare = spare_columns(file_, columns);
    ignores_columns = !spare.empty() || !dimensions.empty() || !doubtful.empty();
    note_ignored(file_, spare);
  }

  /// How many different regions the labels stand for; without an instance, how many countries.
  [[nodiscard]] std::size_t regions_among(const std::vector<std::string>& labels) const {
    Labels<> regions;
    for (const std::string& label : labels) {
      if (top_.row_ids == nullptr) {
        if (const Country* const country = find_country(label)) {
          regions.add(country->code);
        }
      } else if (const std::size_t at = top_.row_ids->match(label).at; at != none) {
        regions.add((*top_.row_ids)[at]);
      }
    }
    return regions.size();
  }

  /// A corner that names a side is believed, unless the other way round fits far better.
  bool regions_are_columns(std::size_t label, bool named) {
    const std::string& corner = header_[label];
    const bool said = MatrixHeader<>::names_side(corner, top_.kind.columns) >
                          MatrixHeader<>::names_side(corner, top_.kind.rows) ||
                      (!named && holds_[label] == Holds::time);
    std::vector<std::string> labels = header_;
    labels.erase(labels.begin() + static_cast<std::ptrdiff_t>(label));
    const std::size_t across = regions_among(labels);
    if (top_.row_ids == nullptr && (named || said)) {
      return said || holds_[label] == Holds::time;
    }
    if (across == 0 && !said) {
      return false;
    }
    labels.clear();
    for (bool more = file_.peek(); more; more = file_.rows.next()) {
      labels.emplace_back(file_.rows[label].text());
    }
    const std::size_t down = regions_among(labels);
    return said ? down <= 2 * across : across > (named ? 2 : 1) * down;
  }

  void find_wide_columns() {
    bool named = false;
    std::size_t label = top_.label_column(named);
    const std::vector<std::size_t> moments = holding(Holds::time);
    if (!moments.empty() && (!named || (times.has(label) && holds_[label] != Holds::time))) {
      label = moments[0];
    } else if (!named && holds_[label] != Holds::text) {
      top_.require_row_labels(label);
    }
    const bool turned = regions_are_columns(label, named);
    (turned ? period_column : region_column) = label;
    if (turned && holds_[label] == Holds::time) {
      take_times(moments);
    }
    settle_time_parts();
    // Beside `rps` or dates, `bytes` is another measure. Beside `day`, it could be a period.
    const bool has_measures =
        top_.found[2].first != none ||
        any_of(header_, [](const std::string& name) { return parse_time(name).has_value(); });
    std::vector<std::string> ignored;
    for (std::size_t k = 0; k < header_.size(); ++k) {
      const bool second_name = holds_[k] == Holds::text && !turned &&
                               Heading<>(header_[k]).claim(top_.kind.rows) != Claim::nothing;
      if (k == region_column || k == period_column || holds_[k] == Holds::nothing) {
        continue;
      }
      if (!second_name && holds_[k] != Holds::time && top_.is_word(top_.first_row[k]) &&
          !top_.is_place(header_[k]) && holds_only_words(k) && repeats_a_label(label)) {
        dimensions.push_back(k);
        continue;
      }
      const bool other = holds_[k] == Holds::other && !turned;
      if (holds_[k] == Holds::time || second_name ||
          (other && (has_measures || top_.is_word(top_.first_row[k])))) {
        ignored.push_back(header_[k]);
        continue;
      }
      value_columns.push_back(k);
      if (other) {
        file_.log.warn("doubtful_period", file_.name,
                       shown(header_[k]) +
                           " was read as a period; remove the column if it holds no requests");
      }
    }
    if (value_columns.empty()) {
      top_.require_quantities();
    }
    note_ignored(file_, ignored);
    scale = top_.table_scale(header_[label]);
    if (turned) {
      file_.log.note("table_turned", file_.name,
                     "its rows were read as periods, its columns as regions");
    }
  }

  MatrixHeader<>& top_;
  CsvFile<>& file_;
  const std::vector<std::string>& header_;
  List<Holds> holds_;
  bool clock_joins_ = false;
};

} // namespace gwplace::detail
