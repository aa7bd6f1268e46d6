// CSV files that hold a number for each pair of labels, in wide or in long form.
#pragma once

#include <algorithm>
#include <cstddef>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "gwplace/io/detail/assembly/pair_store.hpp"
#include "gwplace/io/detail/csv/csv_pair_layout.hpp"
#include "gwplace/io/detail/csv/csv_records.hpp"

namespace gwplace::detail {

GWPLACE_LAZY bool has_label(CsvFile<>& file, std::size_t column, std::string_view field) {
  if (file.rows[column].raw.empty()) {
    file.bad_value("", column, field, "it is required");
  }
  return !file.rows[column].raw.empty();
}

/// The rows of a wide table, each with a label that no other has, and a cell for each column.
GWPLACE_LAZY class WideRows {
public:
  /// `down`, `across` and `value` name the fields in messages. `advice` ends one about a repeat.
  WideRows(CsvFile<>& file, std::size_t label_column, std::string_view down,
           std::string_view across, std::string_view value, std::string_view advice = {})
      : file_(file), label_column_(label_column), down_(down), across_(across), value_(value),
        advice_(advice) {
    for (std::size_t k = label_column + 1; k < file.header.size(); ++k) {
      if (file.header[k].empty()) { // Before the labels, it is a data frame's index.
        unnamed_.push_back(k);
      }
    }
  }

  bool repeats_allowed = false;

  bool next() {
    while (file_.next()) {
      if (has_label(file_, label_column_, down_)) {
        return true;
      }
    }
    return false;
  }

  // These return false, with a problem, if the cells cannot be used.
  bool claim_column(std::size_t id, std::size_t column) {
    return claim(columns_, id, file_.header[column], column + 1, true);
  }
  bool claim_row(std::size_t id) {
    const std::string_view label = file_.rows[label_column_].text();
    return claim(lines_, id, label, file_.rows.line(), false) && is_aligned(label);
  }

private:
  bool claim(std::vector<std::size_t>& places, std::size_t id, std::string_view label,
             std::size_t place, bool in_header) {
    places.resize(std::max(places.size(), id + 1));
    if (places[id] != 0 && !repeats_allowed) {
      file_.log.add({"the label " + shown(label) + " is repeated, " +
                         (in_header ? "in columns " : "on lines ") + std::to_string(places[id]) +
                         " and " + std::to_string(place) + std::string(advice_),
                     "", std::string(in_header ? across_ : down_), std::string(label), file_.name,
                     in_header ? file_.header_line : place});
      return false;
    }
    places[id] = place;
    return true;
  }

  /// A cell too few or too many would give each later value to the wrong pair.
  bool is_aligned(std::string_view label) {
    if (file_.rows.size() < file_.header.size()) {
      file_.problem("the row of " + shown(label) + " has " + how_many(file_.rows.size(), "cell") +
                        ", but the header has " + std::to_string(file_.header.size()) +
                        "; keep an empty cell for each missing value",
                    file_.header[file_.rows.size()], label);
      return false;
    }
    for (const std::size_t k : unnamed_) {
      if (!file_.rows[k].empty()) {
        file_.bad_value(named(down_, label), k, value_, "its column has no label");
        return false;
      }
    }
    return true;
  }

  CsvFile<>& file_;
  std::size_t label_column_;
  std::string_view down_;
  std::string_view across_;
  std::string_view value_;
  std::string_view advice_;
  std::vector<std::size_t> unnamed_;
  std::vector<std::size_t> columns_; ///< By id: where it stands, from 1.
  std::vector<std::size_t> lines_;
};

/// The labels that a file has along one side, each with the instance's id that it stands for.
struct MatrixSide {
  struct Use {
    std::size_t id;   ///< Among this side's ids, or `none`.
    std::size_t line; ///< Of its first use.
    std::size_t count = 0;
    std::size_t partner = none; ///< In long form, the other side's id on that line.
  };

  const Labels<>* ids = nullptr; ///< Null if the file's labels are the ids.
  Labels<> labels = {};
  List<Use> uses = {};
  /// By label, from an earlier pass: a loose match holds only once all the labels are known.
  std::vector<std::size_t> settled = {};
  std::size_t last = 0;

  [[nodiscard]] const std::string& name(std::size_t id) const {
    return ids != nullptr ? (*ids)[id] : labels[id];
  }

  /// Long files are mostly sorted, so the last label and the one after it are tried first.
  GWPLACE_LAZY Use& see(std::string_view label, std::size_t line) {
    if (last >= labels.size() || labels[last] != label) {
      last = last + 1 < labels.size() && labels[last + 1] == label ? last + 1 : labels.add(label);
    }
    if (last == uses.size()) {
      uses.push_back({ids == nullptr          ? last
                      : last < settled.size() ? settled[last]
                                              : ids->match(label, Fit::spelling).at,
                      line});
    }
    ++uses[last].count;
    return uses[last];
  }

  GWPLACE_LAZY [[nodiscard]] std::vector<std::size_t> positions() const {
    std::vector<std::size_t> found;
    found.reserve(uses.size());
    for (const Use& use : uses) {
      found.push_back(use.id);
    }
    return found;
  }
};

/// Streams a table's entries to a sink. Rows are always the kind's `rows` here, however the file is
/// turned.
GWPLACE_LAZY class MatrixReader {
public:
  /// Null ids accept every label.
  MatrixReader(CsvFile<>& file, const MatrixKind& kind, const Labels<>* row_ids,
               const Labels<>* column_ids)
      : rows{row_ids}, columns{column_ids}, file_(file), kind_(kind),
        layout_(MatrixHeader<>(file, kind, row_ids, column_ids)) {}

  MatrixSide rows;
  MatrixSide columns;

  [[nodiscard]] bool long_form() const { return layout_.value_column != none; }

  /// Calls `reset()` before each pass, and `sink(entry)`, which returns false if it has another
  /// value for the pair already.
  template <class Reset, class Sink> void read(Reset reset, Sink sink) {
    bool settled = rows.ids == nullptr;
    file_.read([&] {
      for (MatrixSide* side : {&rows, &columns}) {
        *side = {side->ids, {}, {}, std::move(side->settled)};
      }
      reset();
      long_form() ? read_long(sink) : read_wide(sink);
      return std::exchange(settled, true) || settle();
    });

    if (layout_.turned || (!layout_.named && fits_both_ways_)) {
      const std::string first = std::string(down_name()) + "s";
      file_.log.note("table_turned", file_.name,
                     long_form() ? "the column " + shown(file_.header[layout_.label_column]) +
                                       " was read as the " + first
                                 : "its rows were read as " + first + ", its columns as " +
                                       std::string(across_name()) + "s");
    }
  }

private:
  using Use = MatrixSide::Use;

  // "Down" is the side in the file's label column, and "across" is the other.
  MatrixSide& down() { return layout_.turned ? columns : rows; }
  MatrixSide& across() { return layout_.turned ? rows : columns; }
  [[nodiscard]] std::string_view down_name() const {
    return (layout_.turned ? kind_.columns : kind_.rows).field.name;
  }
  [[nodiscard]] std::string_view across_name() const {
    return (layout_.turned ? kind_.rows : kind_.columns).field.name;
  }
  [[nodiscard]] bool is_latency() const { return kind_.value.field.unit == Unit::ms; }

  /// Matches all the labels, both ways round. Returns false if the rows must be read again. A file
  /// that names its sides is believed unless the other way round fits far better.
  bool settle() {
    const auto pairs = [](const std::vector<std::size_t>& a, const std::vector<std::size_t>& b) {
      const auto found = [](const std::vector<std::size_t>& ids) {
        return static_cast<double>(ids.size()) -
               static_cast<double>(std::count(ids.begin(), ids.end(), none));
      };
      return found(a) * found(b);
    };
    rows.settled = rows.ids->match_all(rows.labels.names());
    columns.settled = columns.ids->match_all(columns.labels.names());
    const double fit = pairs(rows.settled, columns.settled);
    const double margin = layout_.named ? 2 : 1;
    if (layout_.named && margin * fit >= static_cast<double>(rows.uses.size()) *
                                             static_cast<double>(columns.uses.size())) {
      return rows.settled == rows.positions() && columns.settled == columns.positions();
    }
    std::vector<std::size_t> as_rows = rows.ids->match_all(columns.labels.names());
    std::vector<std::size_t> as_columns = columns.ids->match_all(rows.labels.names());
    const double crossed = pairs(as_rows, as_columns);
    fits_both_ways_ = fit > 0 && crossed == fit;
    if (crossed > margin * fit) {
      layout_.turned = !layout_.turned;
      rows.settled = std::move(as_rows);
      columns.settled = std::move(as_columns);
      return false;
    }
    return rows.settled == rows.positions() && columns.settled == columns.positions();
  }

  Use& see(MatrixSide& side, std::string_view label, std::size_t line) {
    Use& use = side.see(label, line);
    if (const std::size_t most = file_.options.limits.max_records; side.labels.size() > most) {
      refuse_past(file_.name, line, "labels", most, "max_records");
    }
    return use;
  }

  /// A label of a wide table may end in a unit, as `east (s)` does. Returns its id.
  std::size_t see_with_unit(MatrixSide& side, std::string_view label, std::size_t line,
                            Scale& scale) {
    const bool bracket = label.ends_with(')') || label.ends_with(']') || label.ends_with("\uFF09");
    if (bracket && (rows.ids == nullptr ||
                    (rows.ids->find(label) == none && columns.ids->find(label) == none))) {
      require_quantity_of_label(file_, label, kind_.value.field.unit);
      const auto [name, unit] = Heading<>(label).label(kind_.value.field.unit);
      if (unit.converts() && !std::exchange(noted_label_unit_, true)) {
        file_.log.note("unit_converted", file_.name,
                       "converted the numbers of labels such as " + shown(label) + " to " +
                           conversion_text(unit, kind_.value.field.unit));
      }
      scale = unit;
      return see(side, unit.says_anything() ? name : label, line).id;
    }
    return see(side, label, line).id;
  }

  template <class Sink>
  void take(std::size_t down_id, std::size_t across_id, std::size_t column, bool estimated,
            Scale scale, Sink& sink) {
    MatrixEntry entry{
        layout_.turned ? across_id : down_id, layout_.turned ? down_id : across_id, {}, estimated};
    const Cell cell = file_.rows[column];
    const Field& field = kind_.value.field;
    std::string_view text = cell.quoted ? trimmed(cell.raw) : cell.raw;
    if (is_latency() && text.size() > 1 && text[0] == '~') {
      entry.estimated = true;
      text = trimmed(text.substr(1));
    }
    std::string fault;
    if (is_latency() &&
        (((text.size() > 8 || (!text.empty() && !is_digit(text[0]))) && says_probe_failed(text)) ||
         (layout_.status_column != none &&
          says_probe_failed(file_.rows[layout_.status_column].text())))) {
      entry.failed = true;
    } else if (!says_no_number(text) && !(is_latency() && says_infinite(text))) {
      if (!file_.unit_columns.empty()) {
        fault = row_unit(file_, field, scale);
      }
      if (fault.empty()) {
        fault = file_.number(text, column, field, entry.value.emplace(), scale);
      }
    }
    if (!fault.empty()) {
      entry.value = 0;
    }
    const auto item = [&] {
      return named(kind_.rows.field.name, rows.name(entry.row)) + " to " +
             named(kind_.columns.field.name, columns.name(entry.column));
    };
    if (layout_.price_column != none) {
      const Field& price = kind_.price.field;
      if (const std::string bad = read_cell(file_, layout_.price_column, price, entry.price);
          !bad.empty()) {
        file_.bad_value(item(), layout_.price_column, price.name, bad);
      }
    }
    if (!sink(entry) && fault.empty()) {
      fault = std::string("the pair is repeated, with another value") +
              (is_latency() ? about_repeats : "");
    }
    if (!fault.empty()) {
      file_.bad_value(item(), column, field.name, fault);
    }
  }

  template <class Sink> void read_long(Sink& sink) {
    while (file_.next()) {
      if (!has_label(file_, layout_.label_column, down_name()) ||
          !has_label(file_, layout_.second_column, across_name())) {
        continue;
      }
      Use& first = see(down(), file_.rows[layout_.label_column].text(), file_.rows.line());
      Use& second = see(across(), file_.rows[layout_.second_column].text(), file_.rows.line());
      first.partner = second.id;
      second.partner = first.id;
      bool estimated = false;
      if (layout_.estimated_column != none) {
        if (const std::string fault =
                read_cell(file_, layout_.estimated_column, {"estimated"}, estimated);
            !fault.empty()) {
          file_.bad_value("", layout_.estimated_column, "estimated", fault);
        }
      }
      if (first.id != none && second.id != none) {
        take(first.id, second.id, layout_.value_column, estimated, layout_.scale, sink);
      }
    }
  }

  template <class Sink> void read_wide(Sink& sink) {
    struct Column {
      std::size_t at;
      std::size_t id;
      Scale scale;
      bool plain; ///< Its label has no unit.
    };
    noted_label_unit_ = false;
    WideRows<> table(file_, layout_.label_column, down_name(), across_name(),
                     kind_.value.field.name, is_latency() ? about_repeats : "");
    table.repeats_allowed = is_latency() && file_.options.repeats_percentile;
    List<Column> wanted;
    for (std::size_t k = 0; k < file_.header.size(); ++k) {
      if (k == layout_.label_column || k == layout_.price_column || file_.header[k].empty() ||
          is_unit_column(file_, k) || (rows.ids == nullptr && names_remarks(file_.header[k]))) {
        continue;
      }
      Scale scale;
      if (const std::size_t id = see_with_unit(across(), file_.header[k], file_.header_line, scale);
          id != none && table.claim_column(id, k)) {
        wanted.push_back({k, id, scale, !scale.says_anything() && scale.currency.empty()});
      }
    }
    while (table.next()) {
      Scale scale;
      const std::size_t id =
          see_with_unit(down(), file_.rows[layout_.label_column].text(), file_.rows.line(), scale);
      if (id != none && table.claim_row(id)) {
        scale = scale.within(layout_.scale);
        for (const Column& column : wanted) {
          take(id, column.id, column.at, false, column.plain ? scale : column.scale.within(scale),
               sink);
        }
      }
    }
  }

  CsvFile<>& file_;
  const MatrixKind& kind_;
  PairLayout<> layout_;
  bool fits_both_ways_ = false;
  bool noted_label_unit_ = false;
};

} // namespace gwplace::detail
