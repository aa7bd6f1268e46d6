// Cells and lines of CSV that a spreadsheet opens safely and the reader reads back unchanged.
#pragma once

#include "gwplace/detail/util/hide_macros.inc"

#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

#include "gwplace/detail/util/numbers.hpp"
#include "gwplace/detail/util/text.hpp"
#include "gwplace/io/detail/text/cells.hpp"

namespace gwplace {

/// Text as a cell. What would run as a formula gets a leading apostrophe.
[[nodiscard]] inline std::string csv_text(std::string_view text) {
  using namespace detail;
  const bool quote = text.find_first_of(",;|\t\r\n\"") != std::string_view::npos ||
                     trimmed(text) != text || names_a_sum(text) ||
                     (!text.empty() && says_nothing(text));
  std::string cell = quote ? "\"" : "";
  cell += needs_guard(text) ? "'" : "";
  for (const char c : text) {
    cell.append(c == '"' ? 2 : 1, c);
  }
  return quote ? cell += '"' : cell;
}

namespace detail {

using gwplace::csv_text;

/// Full precision; empty where there is no finite value.
GWPLACE_LAZY std::string csv_number(double value) {
  return is_finite(value) ? exact_text(value) : "";
}

/// Entries between bars, with a backslash before what the reader would take for more.
GWPLACE_LAZY std::string joined_list(const std::vector<std::string>& list) {
  std::string text;
  for (const std::string& entry : list) {
    text += text.empty() ? "" : "|";
    for (std::size_t k = 0; k < entry.size(); ++k) {
      const bool edge = entry[k] == ' ' && (k == 0 || k + 1 == entry.size());
      text.append(edge || entry[k] == '|' || entry[k] == '\\' ? "\\" : "") += entry[k];
    }
  }
  return text;
}

/// Joins cells that `csv_text` and `csv_number` made, and ends the line.
GWPLACE_LAZY std::string csv_line(const std::vector<std::string>& cells) {
  std::string line;
  for (std::size_t k = 0; k < cells.size(); ++k) {
    line.append(k > 0 ? "," : "").append(cells[k]);
  }
  return line += '\n';
}

} // namespace detail
} // namespace gwplace

#include "gwplace/detail/util/restore_macros.inc"
