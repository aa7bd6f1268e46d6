#include "table.hpp"

#include <algorithm>
#include <cmath>

#include "console.hpp"
#include "gwplace/io/csv_writer.hpp"
#include "wording.hpp"

namespace planner {
namespace {

std::string cell_text(const Json& cell, const Column& column) {
  if (cell.is_number()) {
    return column.show(cell.get<double>());
  }
  if (cell.is_boolean()) {
    return cell.get<bool>() ? "yes" : "no";
  }
  return cell.is_null() ? "" : printable(cell.get<std::string>());
}

std::string cell_csv(const Json& cell) {
  if (cell.is_string()) {
    return gwplace::csv_text(cell.get<std::string>());
  }
  if (cell.is_number_float()) {
    const double value = cell.get<double>();
    return std::isfinite(value) ? number_text(value) : "";
  }
  return cell.is_null() ? "" : cell.dump();
}

} // namespace

std::size_t display_width(const std::string& text) {
  std::size_t width = 0;
  for (const char letter : text) {
    // By the first byte of each UTF-8 character: East Asian scripts and emoji are twice as wide.
    const auto byte = static_cast<unsigned char>(letter);
    const bool wide = (byte >= 0xe3 && byte <= 0xed) || byte >= 0xf0;
    width += (byte & 0xc0U) == 0x80 ? 0 : wide ? 2 : 1;
  }
  return width;
}

std::vector<std::string> Table::lines(std::size_t most) const {
  const std::size_t shown = std::min(rows_.size(), most);
  // The heading, a rule, the rows, and with a total another rule and that.
  std::vector<std::string> text(2 + shown + (total_.empty() ? 0 : 2));
  for (std::size_t c = 0; c < columns_.size(); ++c) {
    const Column& column = columns_[c];
    std::vector<std::string> cells{column.heading, ""};
    bool used = false;
    for (std::size_t r = 0; r < shown; ++r) {
      used = used || !rows_[r][c].is_null();
      cells.push_back(column.heading.empty() ? "" : cell_text(rows_[r][c], column));
    }
    if (column.heading.empty() || !used) {
      continue;
    }
    if (!total_.empty()) {
      cells.insert(cells.end(), {"", cell_text(total_[c], column)});
    }
    std::size_t width = 0;
    for (const std::string& cell : cells) {
      width = std::max(width, display_width(cell));
    }
    cells[1].assign(width, '-');
    if (!total_.empty()) {
      cells[2 + shown] = cells[1];
    }
    for (std::size_t k = 0; k < text.size(); ++k) {
      const std::string padding(width - display_width(cells[k]), ' ');
      text[k].append(column.show != nullptr ? padding + cells[k] : cells[k] + padding).append("  ");
    }
  }
  for (std::string& line : text) {
    line.erase(line.find_last_not_of(' ') + 1);
  }
  return text;
}

Json Table::json() const {
  Json list = Json::array();
  for (const std::vector<Json>& row : rows_) {
    Json& entry = list.emplace_back();
    for (std::size_t c = 0; c < columns_.size(); ++c) {
      if (!columns_[c].key.empty()) {
        entry[columns_[c].key] = row[c];
      }
    }
  }
  return list;
}

std::string Table::csv() const {
  const auto line = [&](const auto& text_of) {
    std::string cells;
    const char* separator = "";
    for (std::size_t c = 0; c < columns_.size(); ++c) {
      if (!columns_[c].key.empty()) {
        cells.append(std::exchange(separator, ",")).append(text_of(c));
      }
    }
    return cells + "\n";
  };
  std::string text = line([&](std::size_t c) { return columns_[c].key; });
  for (const std::vector<Json>& row : rows_) {
    text += line([&](std::size_t c) { return cell_csv(row[c]); });
  }
  return text;
}

} // namespace planner
