// Reads a table of demand in any shape, and turns its numbers into requests a second.
#pragma once

#include <algorithm>
#include <chrono>
#include <cmath>
#include <cstddef>
#include <map>
#include <numeric>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "gwplace/io/detail/assembly/demand_grid.hpp"
#include "gwplace/io/detail/csv/csv_demand_layout.hpp"
#include "gwplace/io/detail/csv/csv_matrix.hpp"

namespace gwplace::detail {

GWPLACE_LAZY class DemandReader {
public:
  /// `ids` are the instance's regions, which help to tell the shape; null without an instance.
  DemandReader(CsvFile<>& file, const Labels<>* ids)
      : file_(file), ids_(ids), top_(file, demand_matrix, ids, nullptr), layout_(top_) {}

  DemandGrid read() {
    file_.read([&] {
      grid_ = {};
      amounts_.clear();
      labels_ = {};
      rows_.clear();
      row_of_id_.clear();
      layout_.is_long ? read_long() : read_wide();
      return true;
    });
    if (grid_.periods.size() == 0 && !file_.log.has_problem(file_.name)) {
      refuse_input(file_.name, file_.header_line, "it has no period; add a column for each");
    }
    for (std::size_t i = 0; i < amounts_.size(); ++i) {
      grid_.rps[i].resize(grid_.periods.size(), no_demand);
      amounts_[i].resize(grid_.periods.size());
    }
    if (!file_.log.has_problem(file_.name)) {
      convert_counts();
    }
    return std::move(grid_);
  }

private:
  /// What a cell's unit makes of its number.
  enum class Amount : char { rate, bare, count };

  struct Label {
    std::size_t at;
    Scale scale;
  };

  /// A series such as `{region="lyon"}` is its value, where there is no id to find in it.
  [[nodiscard]] std::string_view region_named(std::string_view label) const {
    const auto labels = series_labels(ids_ != nullptr ? "" : label);
    std::vector<std::string_view> values;
    for (const auto& [key, value] : labels) {
      if (labels.size() == 1 || Heading<>(key).claim(demand_matrix.rows) != Claim::nothing) {
        values.push_back(value);
      }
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
  std::size_t add_region(std::string_view label, std::size_t line) {
    if (const std::size_t seen = labels_.add(label); seen < rows_.size()) {
      return rows_[seen];
    }
    label = region_named(label);
    std::size_t i = none;
    if (ids_ == nullptr) {
      i = grid_.regions.match(label, Fit::spelling).at;
    } else if (const std::size_t id = ids_->match(label, Fit::meaning).at; id != none) {
      i = row_of_id_.try_emplace(id, grid_.regions.size()).first->second;
    }
    rows_.push_back(i < grid_.regions.size() ? i : grid_.add_region(label, line));
    amounts_.resize(grid_.regions.size());
    return rows_.back();
  }

  /// A label of a wide table, which may have a unit. A period keeps that in its name.
  Label add_label(std::string_view text, bool is_region, std::size_t line) {
    const bool id = is_region && ids_ != nullptr && ids_->match(text, Fit::spelling).at != none;
    const auto [name, scale] =
        id ? std::pair(std::string(text), Scale{}) : Heading<>(text).label(Unit::rps);
    if (scale.converts() && !std::exchange(noted_label_unit_, true)) {
      file_.log.note("unit_converted", file_.name,
                     "converted the numbers of labels such as " + shown(text) +
                         " to requests a second");
    }
    return {is_region ? add_region(name, line) : grid_.periods.add(text), scale};
  }

  [[nodiscard]] std::string period_here() const {
    std::string period(file_.rows[layout_.period_column].text());
    if (layout_.clock_column != none) {
      const std::string_view clock = trimmed(file_.rows[layout_.clock_column].text());
      period.append(clock.size() == 1 ? " 0" : " ")
          .append(clock)
          .append(clock.size() < 3 ? ":00" : "");
    }
    return period;
  }

  void take(std::size_t i, std::size_t p, std::size_t column, Scale scale) {
    require_in_limits();
    const std::string_view text = trimmed(file_.rows[column].raw);
    double value = no_demand;
    std::string fault = row_unit(file_, layout_.unit_column, Unit::rps, scale);
    if (fault.empty() && !says_no_number(text)) {
      fault = file_.number(text, column, demand_matrix.value.field, value, scale);
    }
    grid_.rps[i].resize(std::max(grid_.rps[i].size(), p + 1), no_demand);
    amounts_[i].resize(grid_.rps[i].size());
    // Rows that differ in an ignored column are parts of the demand, even with equal numbers.
    if (const double earlier = std::exchange(grid_.rps[i][p], value);
        fault.empty() && earlier != no_demand && (earlier != value || layout_.ignores_columns)) {
      fault = "the pair is repeated; sum the rows of each region and period";
    }
    amounts_[i][p] = scale.stated ? Amount::rate : scale.counts ? Amount::count : Amount::bare;
    if (!fault.empty()) {
      file_.bad_value(named("region", grid_.regions[i]) + named(", period", grid_.periods[p]),
                      column, "rps", fault);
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
        take(i, grid_.periods.add(timed ? period_here() : file_.header[value]), value,
             layout_.scale);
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
      if (rows.claim_column(label.at, k)) {
        columns.emplace_back(k, label);
      }
    }
    while (rows.next()) {
      const std::string text =
          turned ? period_here() : std::string(file_.rows[label_column].text());
      const Label row = add_label(text, !turned, file_.rows.line());
      if (rows.claim_row(row.at)) {
        for (const auto& [k, column] : columns) {
          take(turned ? column.at : row.at, turned ? row.at : column.at, k,
               column.scale.under(row.scale.under(layout_.scale)));
        }
      }
    }
  }

  [[nodiscard]] bool has(Amount amount) const {
    for (std::size_t i = 0; i < amounts_.size(); ++i) {
      for (std::size_t p = 0; p < amounts_[i].size(); ++p) {
        if (amounts_[i][p] == amount && grid_.rps[i][p] != no_demand) {
          return true;
        }
      }
    }
    return false;
  }

  [[nodiscard]] bool all_whole() const {
    return all_of(grid_.rps, [](const std::vector<double>& row) {
      return all_of(row, [](double v) { return v == std::floor(v); });
    });
  }

  /// Keeps the periods at `order`.
  void rearrange(const std::vector<std::size_t>& order) {
    const auto pick = [&]<class Row>(Row& row) {
      Row kept;
      kept.reserve(order.size());
      for (const std::size_t p : order) {
        kept.push_back(row[p]);
      }
      row = std::move(kept);
    };
    Labels<> periods;
    for (const std::size_t p : order) {
      periods.add(grid_.periods[p]);
    }
    grid_.periods = std::move(periods);
    std::for_each(grid_.rps.begin(), grid_.rps.end(), pick);
    std::for_each(amounts_.begin(), amounts_.end(), pick);
  }

  /// Leaves out a sum of the periods, and puts dates in order.
  void tidy_periods() {
    std::vector<std::size_t> order;
    std::vector<std::string> names;
    for (std::size_t p = 0; p < grid_.periods.size(); ++p) {
      if (names_a_sum(grid_.periods[p]) && grid_.periods.size() > 1) {
        file_.log.note("sum_left_out", file_.name,
                       "left out " + shown(grid_.periods[p]) + ", as a sum of the periods");
      } else {
        order.push_back(p);
        names.push_back(grid_.periods[p]);
      }
    }
    if (order.empty()) {
      return;
    }
    rearrange(order);
    if (const Timeline line = timeline_of(names); line.dated) {
      std::iota(order.begin(), order.end(), std::size_t{0});
      sort_stably(order,
                  [&](std::size_t a, std::size_t b) { return line.seconds[a] < line.seconds[b]; });
      rearrange(order);
    }
  }

  /// Times, or whole numbers under a header such as `hour`.
  [[nodiscard]] Timeline timeline() const {
    Timeline line = timeline_of(grid_.periods.names());
    const double tick =
        layout_.period_column != none ? seconds_in(file_.header[layout_.period_column]) : 0;
    if (line.seconds.empty() && tick > 0) {
      for (const std::string& period : grid_.periods.names()) {
        if (!parse_plain(period, line.seconds.emplace_back()) ||
            !(std::abs(line.seconds.back()) < 1e9)) {
          return {};
        }
        line.seconds.back() *= tick;
      }
      line.step = std::max(tick, usual_step(line.seconds));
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
      if (std::abs(step / line.step - 1) > 0.15 && irregular.empty()) {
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

  void convert_counts() {
    const auto& option = file_.options.counts_per;
    const bool counts = has(Amount::count);
    const bool bare = has(Amount::bare);
    const bool converting = counts || (option && bare);
    const std::vector<std::string>& periods = grid_.periods.names();
    const bool total_row =
        layout_.region_column == none && names_a_sum(periods.back()) && parse_time(periods[0]);
    if (converting || total_row || ids_ == nullptr) {
      tidy_periods();
    }
    const bool documented = layout_.region_column != none && !layout_.is_long &&
                            file_.header[layout_.region_column] == "region";
    if (!converting) {
      if (const double step =
              bare && (!documented || ids_ == nullptr) && all_whole() ? timeline().step : 0;
          step > 1) {
        file_.log.warn("unit_missing", file_.name,
                       "its whole numbers have no unit, and were read as requests a "
                       "second; if each counts the requests of " +
                           duration_text(step) +
                           ", give --counts-per period, or else --counts-per second");
      }
      return;
    }
    file_.log.used("counts_per");
    Timeline line{{}, false, option ? seconds_in(*option) : 0};
    line = line.step > 0 ? line : timeline();
    if (line.step > 0) {
      divide(lengths_of(line), line.step, option.has_value());
    } else if (const std::string text = "it counts requests, but nothing in it shows over how "
                                        "long; say so with --counts-per, as in "
                                        "--counts-per day, or in the header, as in 'requests/day'";
               ids_ == nullptr || option || !line.seconds.empty()) {
      refuse_input(file_.name, file_.header_line, text, "rps");
    } else {
      file_.log.warn("count_period_missing", file_.name,
                     text + "; they were read as requests a second");
    }
  }

  void divide(const std::vector<double>& lengths, double step, bool bare_too) {
    std::size_t absent = 0;
    for (std::size_t i = 0; i < amounts_.size(); ++i) {
      for (std::size_t p = 0; p < lengths.size(); ++p) {
        if (double& value = grid_.rps[i][p]; value == no_demand && step > 1) {
          value = 0;
          ++absent;
        } else if (value != no_demand && (amounts_[i][p] == Amount::count ||
                                          (bare_too && amounts_[i][p] == Amount::bare))) {
          value /= lengths[p];
        }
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
  const Labels<>* ids_;
  MatrixHeader<> top_;
  DemandLayout<> layout_;
  DemandGrid grid_;
  List<List<Amount>> amounts_;    ///< Beside `grid_.rps`.
  Labels<> labels_;               ///< Of regions, as the file spells them.
  std::vector<std::size_t> rows_; ///< By label: its row of the grid.
  std::map<std::size_t, std::size_t> row_of_id_;
  bool noted_label_unit_ = false;
};

} // namespace gwplace::detail
