// Tells which columns of a table of demand hold the regions, the periods and the traffic.
#pragma once

#include <algorithm>
#include <cstddef>
#include <string>
#include <vector>

#include "gwplace/io/detail/csv/csv_demand_columns.hpp"

namespace gwplace::detail {

GWPLACE_LAZY class DemandLayout : public DemandColumns<> {
public:
  explicit DemandLayout(MatrixHeader<>& top) : DemandColumns<>(top) {
    if (!find_long_columns()) {
      find_wide_columns();
    }
    zone = zone_of_times();
  }

  /// Whether gwplace could have written the header, so that the periods' names are meant.
  [[nodiscard]] bool as_written() const {
    return header_[0] == "region" &&
           (is_long ? header_.size() == 3 && header_[1] == "period" && header_[2] == "rps"
                    : region_column == 0);
  }

  std::string zone;                    ///< From a header or a title.
  std::vector<std::size_t> dimensions; ///< Further columns that tell rows apart.
  std::vector<std::size_t> value_columns;
  bool is_long = false;
  bool ignores_columns = false;
  Scale scale;

private:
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

  [[nodiscard]] std::string zone_of_times() const {
    std::vector<std::string> texts;
    for (const std::size_t k : {times.clock, period_column, is_long ? none : region_column}) {
      texts.push_back(k != none ? header_[k] : "");
    }
    append(texts, file_.titles);
    for (const std::string& text : texts) {
      if (const std::string_view found = zone_within(text); !found.empty()) {
        return std::string(found);
      }
    }
    if (const auto hint = find_where(texts, hints_at_a_zone<>);
        hint != texts.end() && !file_.options.time_zone) {
      file_.log.warn("zone_unknown", file_.name,
                     shown(*hint) + " names no known zone; for a schedule, give --times-in");
    }
    return "";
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
    } else if (others.size() == 1 && names_a_dimension(header_[others[0]]) &&
               repeats_a_label(region_column)) {
      return true;
    } else if (others.size() == 1 &&
               (repeats_a_label(region_column) || (sure && is_one_value(others[0])))) {
      period_column = others[0];
      if (text && adds_up(header_[others[0]], top_.first_row[others[0]]) &&
          !is_one_value(others[0])) {
        file_.log.warn("doubtful_period", file_.name,
                       "the values of " + shown(header_[others[0]]) +
                           " were read as periods; call the column 'period' if they are, or "
                           "'segment' to have them summed");
      }
    }
    return period_column != none || value.claim == Claim::chosen || unit.counts || text ||
           (unit.converts() && !others.empty());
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
      const bool code = names_a_dimension(header_[k]) && !top_.is_place(top_.first_row[k]);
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
    if (!turned &&
        all_of(value_columns, [&](std::size_t k) { return holds_[k] == Holds::other; })) {
      top_.require_quantities();
      if (!value_columns.empty()) {
        refuse_input(file_.name, file_.header_line,
                     about_other_quantity(header_[value_columns[0]], Unit::rps), "rps");
      }
    }
    note_ignored(file_, ignored);
    scale = top_.table_scale(header_[label]);
    if (turned) {
      file_.log.note("table_turned", file_.name,
                     "its rows were read as periods, its columns as regions");
    }
  }
};

} // namespace gwplace::detail
