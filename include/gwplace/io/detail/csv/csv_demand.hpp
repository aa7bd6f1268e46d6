// Reads a table of demand in any shape, and turns its numbers into requests a second.
#pragma once

#include <algorithm>
#include <cstddef>
#include <map>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "gwplace/io/detail/csv/csv_demand_counts.hpp"
#include "gwplace/io/detail/csv/csv_matrix.hpp"

namespace gwplace::detail {

GWPLACE_LAZY class DemandReader {
public:
  /// `ids` are the instance's regions, which help to tell the shape; null without an instance.
  DemandReader(CsvFile<>& file, const Labels<>* ids)
      : file_(file), ids_(ids), top_(file, demand_matrix, ids, nullptr), layout_(top_),
        table_(file.name, file.options, file.log) {}

  DemandGrid read() {
    file_.read([&] {
      grid_ = {};
      table_.samples.clear();
      table_.parts = {};
      labels_ = {};
      rows_.clear();
      tags_.clear();
      row_of_id_.clear();
      layout_.is_long ? read_long() : read_wide();
      return true;
    });
    if (grid_.periods.size() == 0) {
      if (file_.log.has_problem(file_.name)) {
        return {};
      }
      refuse_input(file_.name, file_.header_line, "it has no period; add a column for each");
    }
    const bool counts =
        table_.has(Amount::count) || (file_.options.counts_per && table_.has(Amount::bare));
    const std::vector<std::string>& periods = grid_.periods.names();
    const bool tidy =
        counts || ids_ == nullptr ||
        (layout_.region_column == none && names_a_sum(periods.back()) && parse_time(periods[0]));
    table_.drop_summaries(tidy, !(layout_.is_long && layout_.as_written()),
                          layout_.as_written() && ids_ != nullptr);
    table_.complete_times(layout_.zone);
    table_.settle_repeats(!layout_.ignores_columns);
    if (!file_.log.has_problem(file_.name)) {
      table_.join_instants(tidy, layout_.as_written());
      DemandCounts<> numbers(file_, layout_, table_, ids_ != nullptr);
      counts ? numbers.convert_counts() : numbers.review_rates();
    }
    return std::move(grid_);
  }

private:
  struct Label {
    std::size_t at;
    Scale scale;
  };

  /// The region of a series such as `{region="lyon", device="phone"}`. The rest describes a part.
  [[nodiscard]] static std::string_view region_named(std::string_view label, std::string& part) {
    const auto labels = series_labels(label);
    std::vector<std::string_view> values;
    for (const auto& [key, value] : labels) {
      if (labels.size() == 1 || Heading<>(key).claim(demand_matrix.rows) != Claim::nothing) {
        values.push_back(value);
      } else {
        Parts<>::describe(part, key, value);
      }
    }
    if (const std::size_t brace = label.find('{');
        !labels.empty() && brace != std::string_view::npos) {
      Parts<>::describe(part, "metric", label.substr(0, brace));
    }
    return values.size() == 1 ? values[0] : label;
  }

  void require_in_limits() const {
    const ReadLimits& limits = file_.options.limits;
    if (std::max(grid_.regions.size(), grid_.periods.size()) > limits.max_records) {
      refuse_past(file_.name, file_.rows.line(), "labels", limits.max_records, "max_records");
    }
    grid_.require_in_limit(grid_.regions.size(), file_.name, file_.rows.line(), limits);
  }

  /// Two spellings of one region share a row, or each would seem to lack the other's periods.
  /// Returns the label's place in `rows_` and `tags_`.
  std::size_t add_region(std::string_view label, std::size_t line) {
    if (const std::size_t seen = labels_.add(label); seen < rows_.size()) {
      return seen;
    }
    const bool is_id = ids_ != nullptr && ids_->find(label) != none;
    const std::string_view name = is_id ? label : region_named(label, tags_.emplace_back());
    tags_.resize(labels_.size());
    if (name != label && label.find('{') != std::string_view::npos &&
        !Heading<>(label).has_word("count")) {
      require_quantity(file_, label.substr(0, label.find('{')), Unit::rps);
    }
    std::size_t i = none;
    if (ids_ == nullptr) {
      i = grid_.regions.match(label = name, Fit::spelling).at;
    } else if (const std::size_t id = ids_->match(name, Fit::meaning).at; id != none) {
      i = row_of_id_.try_emplace(id, grid_.regions.size()).first->second;
    }
    rows_.push_back(i < grid_.regions.size() ? i : grid_.add_region(label, line));
    return rows_.size() - 1;
  }

  /// A label of a wide table, which may have a unit. A period keeps that in its name.
  Label add_label(std::string_view text, bool is_region, std::size_t line) {
    if (!is_region && is_timestamp(text)) {
      return {grid_.periods.add(text), {}};
    }
    const bool id = is_region && ids_ != nullptr && ids_->match(text, Fit::spelling).at != none;
    const auto [name, scale] =
        id ? std::pair(std::string(text), Scale{}) : Heading<>(text).label(Unit::rps);
    if (!id && !(is_region && top_.is_place(text) && text.size() <= 3) &&
        series_labels(text).empty()) {
      require_quantity_of_label(file_, text, Unit::rps);
    }
    if (scale.converts() && !std::exchange(noted_label_unit_, true)) {
      file_.log.note("unit_converted", file_.name,
                     "converted the numbers of labels such as " + shown(text) +
                         " to requests a second");
    }
    return {is_region ? add_region(name, line) : grid_.periods.add(text), scale};
  }

  /// The current row's values in the further dimensions.
  [[nodiscard]] std::string part_here() const {
    std::string part;
    for (const std::size_t k : layout_.dimensions) {
      Parts<>::describe(part, file_.header[k], trimmed(file_.rows[k].text()));
    }
    return part;
  }

  /// A column such as `metric` says what each row measures.
  void require_requests() const {
    for (const std::size_t k : layout_.dimensions) {
      const Heading<> value(file_.rows[k].text());
      const std::string_view word = other_quantity(value, Unit::rps);
      if (!word.empty() &&
          Heading<>(file_.header[k]).has_word("metric measure measurement variable field query")) {
        refuse_input(file_.name, file_.rows.line(),
                     shown(word) +
                         " is no request rate; choose the rows of requests with --where " +
                         shown(file_.header[k] + "=NAME"),
                     file_.header[k]);
      }
    }
  }

  void take(std::size_t label, std::size_t p, std::size_t column, Scale scale,
            const std::string& part) {
    require_in_limits();
    const std::size_t i = rows_[label];
    const std::string_view text = trimmed(file_.rows[column].raw);
    if (says_no_number(text)) {
      return;
    }
    const std::size_t parts = table_.parts.size();
    const std::size_t at =
        part.empty() && tags_[label].empty() ? 0 : table_.parts.add(part + tags_[label]);
    if (table_.parts.size() > parts) {
      require_requests();
    }
    double value = 0;
    std::string fault = row_unit(file_, demand_matrix.value.field, scale);
    fault =
        fault.empty() ? file_.number(text, column, demand_matrix.value.field, value, scale) : fault;
    if (!fault.empty()) {
      file_.bad_value(named("region", grid_.regions[i]) + named(", period", grid_.periods[p]),
                      column, "rps", fault);
    } else if (const std::size_t most = file_.options.limits.max_samples;
               table_.samples.size() >= most) {
      refuse_past(file_.name, file_.rows.line(), "demands", most, "max_samples");
    } else {
      table_.samples.push_back({i, at, p, value, file_.rows.line(), static_cast<unsigned>(column),
                                scale.stated   ? Amount::rate
                                : scale.counts ? Amount::count
                                               : Amount::bare});
    }
  }

  void read_long() {
    const std::size_t value = layout_.value_columns[0];
    const bool timed = layout_.period_column != none;
    while (file_.next()) {
      // An export leaves the region empty for traffic that it could not place.
      const bool placeless = ids_ == nullptr && file_.rows[layout_.region_column].raw.empty();
      if ((placeless || has_label(file_, layout_.region_column, "region")) &&
          (!timed || has_label(file_, layout_.period_column, "period"))) {
        const std::size_t i = add_region(
            placeless ? "(empty)" : file_.rows[layout_.region_column].text(), file_.rows.line());
        take(i, grid_.periods.add(timed ? layout_.period_here() : file_.header[value]), value,
             layout_.scale, part_here());
      }
    }
  }

  void read_wide() {
    const bool turned = layout_.region_column == none;
    const std::size_t label_column = turned ? layout_.period_column : layout_.region_column;
    noted_label_unit_ = false;
    WideRows<> rows(file_, label_column, turned ? "period" : "region", turned ? "region" : "period",
                    "rps");
    List<std::pair<std::size_t, Label>> columns;
    for (const std::size_t k : layout_.value_columns) {
      const Label label = add_label(file_.header[k], turned, file_.header_line);
      rows.repeats_allowed = turned ? !tags_[label.at].empty() : may_come_twice(file_.header[k]);
      if (rows.claim_column(turned ? rows_[label.at] : label.at, k)) {
        columns.emplace_back(k, label);
      }
    }
    while (rows.next()) {
      const std::string text =
          turned ? layout_.period_here() : std::string(file_.rows[label_column].text());
      const Label row = add_label(text, !turned, file_.rows.line());
      const std::string part = part_here();
      rows.repeats_allowed =
          !part.empty() || (turned ? may_come_twice(text) : !tags_[row.at].empty());
      if (rows.claim_row(turned ? row.at : rows_[row.at])) {
        const Scale scale = row.scale.within(layout_.scale);
        for (const auto& [k, column] : columns) {
          take(turned ? column.at : row.at, turned ? row.at : column.at, k,
               column.scale.within(scale), part);
        }
      }
    }
  }

  CsvFile<>& file_;
  const Labels<>* ids_;
  MatrixHeader<> top_;
  DemandLayout<> layout_;
  DemandSamples<> table_;
  DemandGrid& grid_ = table_.grid;
  Labels<> labels_;               ///< Of regions, as the file spells them.
  std::vector<std::size_t> rows_; ///< By label: its row of the grid.
  std::vector<std::string> tags_; ///< By label: the part that its other tags describe.
  std::map<std::size_t, std::size_t> row_of_id_;
  bool noted_label_unit_ = false;
};

} // namespace gwplace::detail
