// Tells whether a table of pairs is wide or long, and which way it is turned.
#pragma once

#include <algorithm>
#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

#include "gwplace/io/detail/csv/csv_layout.hpp"

namespace gwplace::detail {

/// Of latencies, route costs or legs to backends.
GWPLACE_LAZY class PairLayout {
public:
  explicit PairLayout(const MatrixHeader<>& top) {
    const List<Candidates>& found = top.found;
    const bool sides = found[0].first != none && found[1].first != none;
    if (sides || (found[2].first != none &&
                  (MatrixHeader<>::filled(top.file.header) == 3 || text_columns(top).size() > 1))) {
      find_long_columns(top);
    } else {
      find_wide_columns(top);
    }
  }

  std::size_t label_column = 0;
  std::size_t second_column = none; ///< This and the next three: in long form only.
  std::size_t value_column = none;
  std::size_t estimated_column = none;
  std::size_t status_column = none; ///< Says whether a probe failed.
  std::size_t price_column = none;  ///< In wide form, its price holds for the whole row.
  Scale scale;
  bool named = false;  ///< The header says which side is which.
  bool turned = false; ///< The label column holds the kind's `columns`.

private:
  static std::vector<std::size_t> text_columns(const MatrixHeader<>& top) {
    std::vector<std::size_t> columns;
    for (std::size_t k = 0; k < top.first_row.size(); ++k) {
      if (top.is_word(top.first_row[k]) && !names_remarks(top.file.header[k]) &&
          !names_a_unit(top.file.header[k]) && !parse_time(top.first_row[k])) {
        columns.push_back(k);
      }
    }
    return columns;
  }

  void find_long_columns(const MatrixHeader<>& top) {
    CsvFile<>& file = top.file;
    std::vector<std::size_t> columns = settle_columns(file, top.roles, top.found);
    named = columns[0] != none || columns[1] != none;
    if (const std::string_view value = top.kind.value.field.name; columns[2] == none) {
      top.require_quantities();
      refuse_input(file.name, file.header_line,
                   "the column " + shown(value) + " is missing; the header has " +
                       listed(file.header, 16) + "; " + choosing_flag(value) +
                       " takes one of another name",
                   std::string(value));
    }
    // Sides without a known name are the columns that are left, or else those of text.
    const bool few = MatrixHeader<>::filled(file.header) == 3;
    const std::vector<std::size_t> texts = text_columns(top);
    std::vector<std::size_t> left;
    for (std::size_t k = 0; k < file.header.size(); ++k) {
      if (!file.header[k].empty() && std::count(columns.begin(), columns.end(), k) == 0 &&
          (few || std::count(texts.begin(), texts.end(), k) > 0)) {
        left.push_back(k);
      }
    }
    if (const auto wanted =
            static_cast<std::size_t>(std::count(columns.begin(), columns.begin() + 2, none));
        wanted > 0 && left.size() > wanted) {
      refuse_rivals(file, top.roles[columns[0] == none ? 0 : 1].field.name, left);
    } else if (left.size() < wanted) {
      top.refuse_other_table();
    }
    label_column = columns[0] = columns[0] != none ? columns[0] : left.front();
    second_column = columns[1] = columns[1] != none ? columns[1] : left.back();
    value_column = columns[2];
    estimated_column = columns[3];
    price_column = top.has_price() ? columns[4] : none;
    adopt_columns(file, top.roles, columns);
    scale = file.scales[value_column];
    for (std::size_t k = 0; k < file.header.size(); ++k) {
      if (is_one_of(file.header[k], "status result outcome state")) {
        columns.push_back(status_column = k);
      }
    }
    adopt_unit_columns(file, {top.kind.value.field, top.kind.price.field}, columns);
    remark_on_spare_columns(file, top.roles, columns, Spare::measurements);
  }

  void find_wide_columns(const MatrixHeader<>& top) {
    const std::vector<std::string>& header = top.file.header;
    label_column = top.label_column(named);
    const std::size_t ids = MatrixHeader<>::known(header, top.column_ids);
    const bool crossed = ids == 0 && MatrixHeader<>::known(header, top.row_ids) > 0;
    const std::string& corner = header[label_column];
    turned = crossed || MatrixHeader<>::names_side(corner, top.kind.columns) >
                            MatrixHeader<>::names_side(corner, top.kind.rows);
    if (ids == 0 && !crossed) {
      std::vector<std::size_t> texts = text_columns(top);
      std::erase(texts, label_column);
      if (texts.size() > (top.column_ids != nullptr ? 0U : 1U)) {
        top.refuse_other_table();
      }
    }
    if (!named) {
      top.require_row_labels(label_column);
    }
    scale = top.table_scale(corner);
    for (std::size_t k = 0; k < header.size(); ++k) {
      if (k != label_column && top.is_word(top.first_row[k]) && names_a_unit(header[k]) &&
          (top.column_ids == nullptr || top.column_ids->find(header[k]) == none)) {
        adopt_unit_column(top.file, k, {top.kind.value.field}, header[k]);
      }
    }
    if (top.has_price() && top.found[4].first != none) {
      price_column = settle_columns(top.file, {top.kind.price}, {top.found[4]})[0];
      adopt_columns(top.file, {top.kind.price}, {price_column});
    }
  }
};

} // namespace gwplace::detail
