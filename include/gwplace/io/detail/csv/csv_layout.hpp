// Finds the header of a table of pairs, and what it says of the labels and the unit.
#pragma once

#include <algorithm>
#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

#include "gwplace/io/detail/csv/csv_columns.hpp"
#include "gwplace/io/detail/meaning/labels.hpp"
#include "gwplace/io/detail/meaning/matrix_kinds.hpp"
#include "gwplace/io/detail/meaning/times.hpp"

namespace gwplace::detail {

/// Finds the header of any table of pairs, and looks at the row below it.
GWPLACE_LAZY class MatrixHeader {
public:
  /// Null ids accept every label.
  MatrixHeader(CsvFile<>& csv, const MatrixKind& matrix, const Labels<>* of_rows,
               const Labels<>* of_columns)
      : file(csv), kind(matrix), row_ids(of_rows),
        column_ids(of_columns), roles{kind.rows, kind.columns, kind.value, {{"estimated"}}} {
    if (has_price()) {
      roles.push_back(kind.price);
    }
    file.find_header([&](const std::vector<std::string>& cells) { return score(cells); });
    if ((&kind == &demand_matrix && join_header_rows()) || !file.header_was_scored_last()) {
      found = candidates_in(file.header);
    }
    has_rows = file.peek();
    first_row.resize(file.header.size());
    for (std::size_t k = 0; has_rows && k < first_row.size(); ++k) {
      first_row[k] = trimmed(file.rows[k].text());
    }
    // Over labels, `RTT (s)` or `requests` is a corner, and no column of values.
    if (found[2].first == 0 && is_word(first_row[0]) &&
        (found[0].first == none || found[1].first == none)) {
      found[2] = {};
    }
  }

  CsvFile<>& file;
  const MatrixKind& kind;
  const Labels<>* row_ids;
  const Labels<>* column_ids;
  List<Role> roles;       ///< Of the long form: rows, columns, value, estimated, price.
  List<Candidates> found; ///< By role.
  bool has_rows = false;
  std::vector<std::string> first_row; ///< As long as the header.

  [[nodiscard]] bool has_price() const { return !kind.price.field.name.empty(); }

  /// The cells after the first that stand for an id.
  static std::size_t known(const std::vector<std::string>& cells, const Labels<>* ids) {
    std::size_t count = 0;
    for (std::size_t k = 1; ids != nullptr && k < cells.size(); ++k) {
      count += ids->match(cells[k]).at != none ? 1U : 0U;
    }
    return count;
  }

  static std::size_t filled(const std::vector<std::string>& cells) {
    return cells.size() - static_cast<std::size_t>(std::count(cells.begin(), cells.end(), ""));
  }

  /// Whether `text` is neither a value nor a gap.
  [[nodiscard]] bool is_word(std::string_view text) const {
    return !says_no_number(text) && text[0] != '~' && !says_infinite(text) &&
           !parse_numeral(text, kind.value.field.unit, '.') &&
           !(kind.value.field.unit == Unit::ms && says_probe_failed(text));
  }

  /// Whether a label stands for a row's id; without an instance, for a country.
  [[nodiscard]] bool is_place(std::string_view label) const {
    if (row_ids != nullptr) {
      return row_ids->match(label).at != none;
    }
    return find_country(label) != nullptr || any_of(series_labels(label), [](const auto& tag) {
             return find_country(tag.second) != nullptr;
           });
  }

  [[nodiscard]] std::size_t places_in(const std::vector<std::string>& cells) const {
    std::size_t count = 0;
    for (const std::string& cell : cells) {
      count += is_place(cell) ? 1U : 0U;
    }
    return count;
  }

  /// Over numbers and beside other countries, `ID` is Indonesia.
  [[nodiscard]] bool is_country_column(std::size_t k) const {
    return &kind == &demand_matrix && find_country(file.header[k]) != nullptr &&
           !is_word(first_row[k]) && places_in(file.header) > 1;
  }

  /// How well a cell names a side, whatever unit follows it.
  [[nodiscard]] static Claim names_side(std::string_view cell, const Role& side) {
    const Claim whole = Heading<>(cell).claim(side);
    const std::size_t bracket = cell.find_first_of("([");
    return whole != Claim::nothing || bracket == std::string_view::npos
               ? whole
               : std::min(Heading<>(cell.substr(0, bracket)).claim(side), Claim::by_words);
  }

  [[nodiscard]] Claim names_a_side(std::string_view cell) const {
    return std::max(names_side(cell, kind.rows), names_side(cell, kind.columns));
  }

  /// Of a wide table. The labels stand under the corner, which may be empty, or wherever a side is
  /// named. Sets `named` if one is.
  [[nodiscard]] std::size_t label_column(bool& named) const {
    const std::vector<std::string>& header = file.header;
    const std::size_t first = first_filled(header);
    for (std::size_t k = first; k < header.size(); ++k) {
      const bool id = (k > 0 && column_ids != nullptr && column_ids->find(header[k]) != none) ||
                      is_country_column(k);
      const Claim least = k == 0       ? Claim::by_words
                          : k == first ? Claim::by_synonym
                                       : Claim::by_name;
      const bool chosen = is_chosen(header[k], kind.rows, file.options);
      if (chosen || (!id && names_a_side(header[k]) >= least)) {
        named = true;
        if (chosen) {
          file.log.used(kind.rows.field.name);
        }
        return k;
      }
    }
    return first > 0 && !(has_rows && first_row[first - 1].empty()) ? first - 1 : first;
  }

  /// The unit that the corner and the titles give a wide table.
  [[nodiscard]] Scale table_scale(std::string_view corner) const {
    const Field& field = kind.value.field;
    Scale scale;
    if (corner != kind.rows.field.name) {
      require_quantity(file, corner, field.unit);
      const Heading<> heading(corner);
      scale = qualified(heading, field.unit, heading.scale_within(field.unit));
    }
    if (scale.converts()) {
      file.log.note("unit_converted", file.name,
                    "converted its numbers to " + conversion_text(scale, field.unit) + ", as " +
                        shown(corner) + " gives their unit");
    }
    return under_titles(file, field, scale, "");
  }

  /// Throws if a column holds another quantity, where advice would be to take any column.
  void require_quantities() const {
    for (const std::string& name : file.header) {
      require_quantity(file, name, kind.value.field.unit);
    }
  }

  /// In a table that has lost its first column, a number stands where a label should.
  void require_row_labels(std::size_t column) const {
    const std::string& label = first_row[column];
    const std::string& corner = file.header[column];
    const auto is_id = [&](const std::string& text) {
      return (row_ids != nullptr && row_ids->match(text).at != none) ||
             (column_ids != nullptr && column_ids->match(text).at != none);
    };
    if (says_no_number(label) || is_word(label) || corner.empty() || is_id(label)) {
      return;
    }
    if (is_id(corner) || !is_word(corner) ||
        (row_ids == nullptr && label.find_first_of(".,") != std::string::npos)) {
      refuse_input(
          file.name, file.header_line,
          "its rows have no labels: the first starts with the number " + shown(label) +
              "; add a first column that names each row, under a header that names each column",
          std::string(kind.rows.field.name));
    }
  }

  [[noreturn]] void refuse_other_table() const {
    require_quantities();
    const auto name = [&](std::size_t r) { return std::string(roles[r].field.name); };
    const std::size_t lacking = found[0].first == none ? 0 : found[1].first == none ? 1 : 2;
    refuse_input(file.name, file.header_line,
                 "columns are missing: it needs " + name(0) + ", " + name(1) + " and " + name(2) +
                     ", or else a column of numbers for each " + name(1) + "; the header has " +
                     listed(file.header, 8) + "; " + choosing_flag(name(lacking)) +
                     " takes one of another name",
                 name(2));
  }

  /// A wide table may have a cluster that is called `site`, so a header of ids has no roles.
  [[nodiscard]] List<Candidates> candidates_in(const std::vector<std::string>& cells) const {
    if (cells.size() > 64) {
      return List<Candidates>(roles.size());
    }
    // Legs are written in long form, which must read back whatever the backends are called.
    const bool as_written = has_price() && cells.size() > 2 &&
                            cells[1] == kind.columns.field.name &&
                            cells[2] == kind.value.field.name;
    const std::size_t ids = as_written ? 0 : known(cells, column_ids);
    if (ids + 1 >= cells.size()) {
      return List<Candidates>(roles.size());
    }
    List<Candidates> all = match_columns(cells, roles, file.options);
    for (Candidates& role : all) {
      role = ids > 0 && role.claim < Claim::by_synonym ? Candidates{} : role;
    }
    return all;
  }

private:
  static std::size_t first_filled(const std::vector<std::string>& cells) {
    std::size_t first = 0;
    while (first + 1 < cells.size() && cells[first].empty()) {
      ++first;
    }
    return first;
  }

  /// Monitoring systems write several rows above the first time. The one that names the regions is
  /// the header, one of units joins it, and the others are titles. Returns whether there were any.
  bool join_header_rows() {
    std::vector<std::vector<std::string>> above{file.header};
    std::size_t line = file.header_line;
    for (bool more = file.peek();
         !more || !parse_time(file.rows[0].text()).value_or(Moment{}).dated;
         more = file.rows.next()) {
      if (!more || above.size() > 10) {
        return false;
      }
      const std::vector<std::string>& cells = above.emplace_back(file.header_cells());
      const auto is_number = [&](const std::string& cell) {
        return !says_no_number(cell) && !is_word(cell);
      };
      if (any_of(cells, is_number) && !is_one_of(cells[0], "period")) {
        return false;
      }
      line = file.rows.line();
    }
    if (above.size() == 1) {
      return false;
    }
    const auto rank = [&](const std::vector<std::string>& cells) {
      return 2 * places_in(cells) + (is_one_of(cells[0], "label") ? 1 : 0);
    };
    for (const auto& cells : above) {
      file.header = rank(cells) > rank(file.header) ? cells : file.header;
    }
    const std::vector<std::string> best = file.header;
    for (const auto& cells : above) {
      const bool units =
          cells.size() > 1 &&
          (names_a_unit(cells[0]) || unit_in_cell(cells.back(), Unit::rps).value_or(Scale{}).clear);
      for (std::size_t k = 1; units && k < std::min(cells.size(), best.size()); ++k) {
        file.header[k] += says_no_number(cells[k]) ? "" : " (" + cells[k] + ")";
      }
      if (!units && cells != best) {
        file.titles.push_back(CsvFile<>::title_of(cells));
      }
    }
    file.header[0] = best == above[0] ? best[0] : "time";
    file.header_line = line;
    file.log.note("header_rows", file.name,
                  "of its " + how_many(above.size(), "header row") + ", that of " + shown(best[0]) +
                      " names the columns");
    return true;
  }

  /// A header names the long form's columns, or the instance's ids, or at least the corner. Other
  /// rows score by their words, since a title has few and a data row has one or two.
  int score(const std::vector<std::string>& cells) {
    found = candidates_in(cells);
    const bool sides = found[0].first != none && found[1].first != none;
    if ((sides && (found[2].first != none || &kind != &demand_matrix)) ||
        (found[2].claim >= Claim::by_synonym && filled(cells) == 3)) {
      return CsvFile<>::surely;
    }
    Claim corner = names_a_side(cells[first_filled(cells)]);
    for (std::size_t k = 1; corner < Claim::by_synonym && k < cells.size(); ++k) {
      corner = same_but_for_case(cells[k], kind.rows.field.name) ? Claim::by_synonym : corner;
    }
    if (cells.size() < 2) {
      return corner != Claim::nothing ? 1 : 0;
    }
    const std::size_t ids = std::max(known(cells, column_ids), known(cells, row_ids));
    // `Source, Grafana` is a title.
    if (ids > 1 || (corner >= Claim::by_synonym &&
                    filled(cells) > (corner == Claim::by_name || ids > 0 ? 1U : 2U))) {
      return CsvFile<>::surely;
    }
    const auto words = static_cast<std::size_t>(std::count_if(
        cells.begin(), cells.end(), [&](const std::string& cell) { return is_word(cell); }));
    if (found[2].first != none && words == filled(cells) &&
        (words > 2 || corner != Claim::nothing)) {
      return CsvFile<>::surely - 1;
    }
    const std::size_t points = words + (cells[0].empty() || corner != Claim::nothing ? 2 : 1);
    return ids > 0 ? CsvFile<>::surely - 2
                   : static_cast<int>(std::min<std::size_t>(points, CsvFile<>::surely - 3));
  }
};

} // namespace gwplace::detail
