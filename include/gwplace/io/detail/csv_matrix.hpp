// CSV files that hold a number for each pair of labels, in wide or in long form.
#pragma once

#include <algorithm>
#include <cstddef>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "gwplace/io/detail/csv_records.hpp"
#include "gwplace/io/detail/labels.hpp"

namespace gwplace::detail {

/// The columns of the long form. The two sides also name the corner of the wide form.
struct MatrixKind {
  Field rows;
  Field columns;
  Field value;
};

inline constexpr Field region_side{
    "region", Need::required,
    "regionid regionname client clientregion demandregion city from src source origin sourceregion "
    "srcregion fromregion sendingregion"};
inline constexpr Field cluster_side{
    "cluster", Need::required,
    "clusterid clustername site gateway server to dst dest destination target destinationregion "
    "dstregion toregion receivingregion"};

inline constexpr MatrixKind latency_matrix{
    region_side,
    cluster_side,
    {"latency_ms", Need::required,
     "latency rtt ms milliseconds ping roundtrip roundtriptime delay avgrtt avglatency value",
     &latency_range, Unit::ms}};
inline constexpr MatrixKind route_cost_matrix{
    region_side,
    cluster_side,
    {"cost", Need::required, "routecost price costperrps value", &price_range, Unit::money}};
inline constexpr MatrixKind demand_matrix{
    {"region", Need::required, "regionid regionname id name client city"},
    {"period", Need::required, "hour time timestamp slot"},
    {"rps", Need::required, "demand traffic qps value", &demand_range, Unit::rps}};

/// The labels that a file has along one side, each with the instance's id that it stands for.
template <class Text = std::string> struct MatrixSide {
  struct Use {
    std::size_t id;      ///< Among this side's ids, or `none`.
    std::size_t crossed; ///< Among the other side's ids, or `none`.
    std::size_t line;    ///< Of its first use.
    std::size_t count = 0;
    std::size_t partner = none; ///< In long form, the other side's id on that line.
  };

  Labels<Text>* ids = nullptr; ///< Null if the file's labels are the ids.
  Labels<Text> labels;
  std::vector<Use> uses;
  std::size_t last = 0;

  [[nodiscard]] const Text& name(std::size_t id) const {
    return ids != nullptr ? (*ids)[id] : labels[id];
  }

  /// Long files are mostly sorted, so the last label and the one after it are tried first.
  Use& see(std::string_view label, std::size_t line, Labels<Text>* other_ids) {
    if (last >= labels.size() || labels[last] != label) {
      last = last + 1 < labels.size() && labels[last + 1] == label ? last + 1 : labels.add(label);
    }
    if (last == uses.size()) {
      uses.push_back({ids != nullptr ? ids->find_loosely(label) : last,
                      other_ids != nullptr ? other_ids->find_loosely(label) : none, line});
    }
    ++uses[last].count;
    return uses[last];
  }

  [[nodiscard]] double count(std::size_t Use::*member) const {
    return static_cast<double>(
        std::count_if(uses.begin(), uses.end(), [&](const Use& u) { return u.*member != none; }));
  }
};

/// One cell of a matrix, by the ids of its sides.
struct MatrixEntry {
  std::size_t row;
  std::size_t column;
  std::optional<double> value;
  bool estimated;
};

/// Streams a matrix to a sink. Rows are always regions here, however the file is turned.
template <class File> class MatrixReader {
public:
  using Ids = Labels<>;

  /// Null ids accept every label.
  MatrixReader(File& file, const MatrixKind& kind, Ids* row_ids, Ids* column_ids,
               const ReadLimits& limits)
      : file_(file), kind_(kind), limits_(limits), row_ids_(row_ids), column_ids_(column_ids) {
    file_.find_header([&](const std::vector<std::string>& cells) { return score(cells); });
    if (is_long(file_.header)) {
      find_long_columns();
    } else {
      find_wide_columns();
    }
  }

  MatrixSide<> rows;
  MatrixSide<> columns;

  [[nodiscard]] bool long_form() const { return value_column_ != none; }

  /// Calls `reset()` before each pass, and `sink(entry)`, which returns false if it has another
  /// value for the pair already.
  template <class Reset, class Sink> void read(Reset reset, Sink sink) {
    bool reconsidered = false;
    file_.read([&] {
      rows = {row_ids_, {}, {}};
      columns = {column_ids_, {}, {}};
      reset();
      long_form() ? read_long(sink) : read_wide(sink);
      if (!reconsidered && fits_better_turned()) {
        reconsidered = true;
        turned_ = !turned_;
        return false;
      }
      return true;
    });
    if (turned_ || (!named_ && fit(&Use::crossed) >= fit(&Use::id) && fit(&Use::id) > 0)) {
      const std::string first = std::string(down_field().name) + "s";
      file_.findings.note(file_.name, long_form()
                                          ? "the column " + shown(file_.header[label_column_]) +
                                                " was read as the " + first
                                          : "its rows were read as " + first + ", its columns as " +
                                                std::string(across_field().name) + "s");
    }
  }

private:
  using Use = typename MatrixSide<>::Use;

  // "Down" is the side in the file's label column, and "across" is the other.
  MatrixSide<>& down() { return turned_ ? columns : rows; }
  MatrixSide<>& across() { return turned_ ? rows : columns; }
  [[nodiscard]] const Field& down_field() const { return turned_ ? kind_.columns : kind_.rows; }
  [[nodiscard]] const Field& across_field() const { return turned_ ? kind_.rows : kind_.columns; }

  [[nodiscard]] std::vector<Field> long_fields() const {
    return {kind_.rows, kind_.columns, kind_.value, {"estimated"}};
  }

  static std::size_t known(const std::vector<std::string>& cells, Ids* ids) {
    std::size_t count = 0;
    for (std::size_t k = 1; ids != nullptr && k < cells.size(); ++k) {
      count += ids->find_loosely(cells[k]) != none ? 1U : 0U;
    }
    return count;
  }

  static std::size_t filled(const std::vector<std::string>& cells) {
    return cells.size() - static_cast<std::size_t>(std::count(cells.begin(), cells.end(), ""));
  }

  [[nodiscard]] bool is_long(const std::vector<std::string>& cells) const {
    if (cells.size() > 64) {
      return false;
    }
    const std::vector<std::size_t> found = match_columns(cells, long_fields());
    const bool sides = found[0] != none && found[1] != none;
    // A wide table may have a cluster that is called `site` or `value`.
    const bool ids = column_ids_ != nullptr && known(cells, column_ids_) + 1 >= cells.size();
    return !ids && (sides || (found[2] != none && filled(cells) == 3));
  }

  /// A header names the long form's columns, or the instance's ids, or at least the corner. Other
  /// rows score by their labels, since a title has few and a data row has one.
  [[nodiscard]] int score(const std::vector<std::string>& cells) const {
    if (is_long(cells)) {
      return File::surely;
    }
    const auto corner =
        std::find_if(cells.begin(), cells.end(), [](auto& c) { return !c.empty(); });
    const bool named = corner != cells.end() && (header_match(*corner, kind_.rows) > 0 ||
                                                 header_match(*corner, kind_.columns) > 0);
    const std::size_t ids = std::max(known(cells, column_ids_), known(cells, row_ids_));
    if (filled(cells) > 1 && (named || ids > 1)) {
      return File::surely;
    }
    const auto labels = std::count_if(cells.begin(), cells.end(), [&](const std::string& cell) {
      return !says_no_number(cell) && !parse_numeral(cell, kind_.value.unit, '.');
    });
    return ids > 0            ? File::surely - 2
           : cells.size() < 2 ? (named ? 1 : 0)
                              : static_cast<int>(std::min<std::ptrdiff_t>(
                                    labels + (cells[0].empty() ? 2 : 1), 90));
  }

  void find_long_columns() {
    const std::vector<Field> fields = long_fields();
    std::vector<std::size_t> found = distinct_columns(file_, fields);
    named_ = found[0] != none || found[1] != none;
    if (found[2] == none) {
      refuse_input(file_.name, file_.header_line,
                   "the column " + shown(kind_.value.name) + " is missing; the header has " +
                       listed(file_.header, 16),
                   std::string(kind_.value.name));
    }
    for (std::size_t k = 0; k < file_.header.size(); ++k) {
      if (!file_.header[k].empty() && std::find(found.begin(), found.end(), k) == found.end()) {
        if (found[0] == none || found[1] == none) {
          found[found[0] == none ? 0 : 1] = k;
        }
      }
    }
    if (found[0] == none || found[1] == none) {
      refuse_missing_columns();
    }
    label_column_ = found[0];
    second_column_ = found[1];
    value_column_ = found[2];
    estimated_column_ = found[3];
    remark_on_spare_columns(file_, fields, found);
  }

  void find_wide_columns() {
    // The labels stand under the corner, or in the first column that has anything in it.
    const std::vector<std::string>& header = file_.header;
    std::size_t first = 0;
    while (first + 1 < header.size() && header[first].empty()) {
      ++first;
    }
    const bool by_rows = header_match(header[first], kind_.rows) > 0;
    const bool by_columns = header_match(header[first], kind_.columns) > 0;
    named_ = by_rows || by_columns;
    label_column_ = named_ || first == 0 ? first : first - 1;
    if (!named_ && first > 0 && file_.peek() && file_.rows[first - 1].empty()) {
      label_column_ = first;
    }
    turned_ = by_columns || (column_ids_ != nullptr && known(header, column_ids_) == 0 &&
                             known(header, row_ids_) > 0);
  }

  [[noreturn]] void refuse_missing_columns() const {
    refuse_input(file_.name, file_.header_line,
                 "the columns " + listed(std::vector{kind_.rows.name, kind_.columns.name}) +
                     " and " + shown(kind_.value.name) +
                     " are missing, and it is not a matrix of " +
                     "numbers with a column for each " + std::string(kind_.columns.name) +
                     " either; the header has " + listed(file_.header, 8),
                 std::string(kind_.value.name));
  }

  /// The pairs of the instance that the labels cover, as they were read or crossed over.
  [[nodiscard]] double fit(std::size_t Use::*member) const {
    const bool crossed = member == &Use::crossed;
    if (row_ids_ == nullptr) {
      return crossed ? 0 : 1;
    }
    return column_ids_ != nullptr ? rows.count(member) * columns.count(member)
                                  : (crossed ? columns : rows).count(member);
  }

  /// A file that names its sides is believed unless the other way round fits far better.
  [[nodiscard]] bool fits_better_turned() const {
    return fit(&Use::crossed) > (named_ ? 2 : 1) * fit(&Use::id);
  }

  Use& see(MatrixSide<>& side, std::string_view label, std::size_t line) {
    Use& use = side.see(label, line, &side == &rows ? column_ids_ : row_ids_);
    if (side.labels.size() > limits_.max_records) {
      refuse_input(file_.name, line, past_limit("labels", limits_.max_records, "max_records"));
    }
    return use;
  }

  template <class Sink>
  void take(std::size_t down_id, std::size_t across_id, std::size_t column, bool estimated,
            Sink& sink) {
    MatrixEntry entry{turned_ ? across_id : down_id, turned_ ? down_id : across_id, {}, estimated};
    const Cell cell = file_.rows[column];
    std::string_view text = cell.quoted ? trimmed(cell.raw) : cell.raw;
    const bool latency = kind_.value.unit == Unit::ms;
    if (latency && text.size() > 1 && text[0] == '~') {
      entry.estimated = true;
      text = trimmed(text.substr(1));
    }
    std::string fault;
    if (!says_no_number(text) &&
        !(latency && !is_digit(text[0]) && is_one_of(text, "inf +inf infinity \u221E"))) {
      fault = file_.number(text, column, kind_.value, entry.value.emplace());
    }
    if (!fault.empty()) {
      entry.value = 0;
    }
    if (!sink(entry) && fault.empty()) {
      fault = "the pair is repeated, with another value";
    }
    if (!fault.empty()) {
      file_.bad_value(named(kind_.rows.name, rows.name(entry.row)) + (column_ids_ ? " to " : ", ") +
                          named(kind_.columns.name, columns.name(entry.column)),
                      column, kind_.value.name, fault);
    }
  }

  bool has_label(std::size_t column, const Field& field) {
    if (file_.rows[column].raw.empty()) {
      file_.bad_value("", column, field.name, "it is required");
    }
    return !file_.rows[column].raw.empty();
  }

  template <class Sink> void read_long(Sink& sink) {
    while (file_.next()) {
      if (!has_label(label_column_, down_field()) || !has_label(second_column_, across_field())) {
        continue;
      }
      Use& first = see(down(), file_.rows[label_column_].text(), file_.rows.line());
      Use& second = see(across(), file_.rows[second_column_].text(), file_.rows.line());
      first.partner = second.id;
      second.partner = first.id;
      bool estimated = false;
      if (estimated_column_ != none) {
        if (const std::string fault = read_cell(file_, estimated_column_, {"estimated"}, estimated);
            !fault.empty()) {
          file_.bad_value("", estimated_column_, "estimated", fault);
        }
      }
      if (first.id != none && second.id != none) {
        take(first.id, second.id, value_column_, estimated, sink);
      }
    }
  }

  /// Returns false, with a problem, if another row or column stood for `id` before.
  bool claim(std::vector<std::size_t>& places, std::size_t id, std::string_view label,
             std::size_t place, bool in_header) {
    places.resize(std::max(places.size(), id + 1));
    if (places[id] != 0) {
      file_.findings.add({"the label " + shown(label) + " is repeated, " +
                              (in_header ? "in columns " : "on lines ") +
                              std::to_string(places[id]) + " and " + std::to_string(place),
                          "", std::string((in_header ? across_field() : down_field()).name),
                          std::string(label), file_.name, in_header ? file_.header_line : place});
      return false;
    }
    places[id] = place;
    return true;
  }

  template <class Sink> void read_wide(Sink& sink) {
    std::vector<std::pair<std::size_t, std::size_t>> wanted; // A column, and its id.
    std::vector<std::size_t> unnamed;
    std::vector<std::size_t> places;
    for (std::size_t k = label_column_ + 1; k < file_.header.size(); ++k) {
      if (file_.header[k].empty()) {
        unnamed.push_back(k);
      } else if (const std::size_t id = see(across(), file_.header[k], file_.header_line).id;
                 id != none && claim(places, id, file_.header[k], k + 1, true)) {
        wanted.emplace_back(k, id);
      }
    }
    places.clear();
    for (bool first = true; file_.next(); first = false) {
      if (first && is_text_table(wanted)) {
        refuse_missing_columns();
      }
      if (!has_label(label_column_, down_field())) {
        continue;
      }
      const std::string_view label = file_.rows[label_column_].text();
      const std::size_t id = see(down(), label, file_.rows.line()).id;
      if (id == none || !claim(places, id, label, file_.rows.line(), false) ||
          !is_aligned(label, unnamed)) {
        continue;
      }
      for (const auto& [column, across_id] : wanted) {
        take(id, across_id, column, false, sink);
      }
    }
  }

  /// Whether the first row shows that this is some other table: it has words where no column is
  /// an id of the instance.
  template <class Wanted> [[nodiscard]] bool is_text_table(const Wanted& wanted) const {
    if (column_ids_ != nullptr && !wanted.empty()) {
      return false;
    }
    std::size_t words = 0;
    for (std::size_t k = label_column_ + 1; k < file_.rows.width(); ++k) {
      const std::string_view text = trimmed(file_.rows[k].raw);
      words += says_no_number(text) || text[0] == '~' || is_one_of(text, "inf +inf infinity") ||
                       parse_numeral(text, kind_.value.unit, '.')
                   ? 0U
                   : 1U;
    }
    return words > (column_ids_ != nullptr ? 0U : 1U);
  }

  /// A cell too few or too many would give each later value to the wrong pair.
  bool is_aligned(std::string_view label, const std::vector<std::size_t>& unnamed) {
    if (file_.rows.size() < file_.header.size()) {
      file_.problem("the row of " + shown(label) + " has " + how_many(file_.rows.size(), "cell") +
                        ", but the header has " + std::to_string(file_.header.size()) +
                        "; keep an empty cell for each missing value",
                    file_.header[file_.rows.size()], label);
      return false;
    }
    for (const std::size_t k : unnamed) {
      if (!file_.rows[k].empty()) {
        file_.bad_value(named(down_field().name, label), k, kind_.value.name,
                        "its column has no label");
        return false;
      }
    }
    return true;
  }

  File& file_;
  const MatrixKind& kind_;
  const ReadLimits& limits_;
  Ids* row_ids_;
  Ids* column_ids_;
  std::size_t label_column_ = 0;
  std::size_t second_column_ = none;
  std::size_t value_column_ = none;
  std::size_t estimated_column_ = none;
  bool named_ = false;  ///< The header says which side is which.
  bool turned_ = false; ///< The label column holds the second side.
};

} // namespace gwplace::detail
