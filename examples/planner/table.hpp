// Rows that are built once and shown as text, JSON or CSV.
#pragma once

#include <cstddef>
#include <string>
#include <utility>
#include <vector>

#include "json.hpp"

namespace planner {

struct Column {
  std::string key;     ///< In JSON and CSV. Empty to leave the column out of them.
  std::string heading; ///< In text. Empty to leave the column out of it.
  /// How text shows a number. A column that has this is aligned to the right.
  std::string (*show)(double) = nullptr;
};

class Table {
public:
  explicit Table(std::vector<Column> columns) : columns_(std::move(columns)) {}

  /// A cell a column: text, a number, a boolean or null.
  void add(std::vector<Json> row) { rows_.push_back(std::move(row)); }
  /// Shown in text alone, under a rule.
  void set_total(std::vector<Json> row) { total_ = std::move(row); }

  [[nodiscard]] std::size_t size() const { return rows_.size(); }

  /// The heading, a rule, and at most `most` rows. A column of nulls is left out.
  [[nodiscard]] std::vector<std::string> lines(std::size_t most) const;
  /// An object a row.
  [[nodiscard]] Json json() const;
  [[nodiscard]] std::string csv() const;

private:
  std::vector<Column> columns_;
  std::vector<std::vector<Json>> rows_;
  std::vector<Json> total_;
};

/// The columns that `text` takes in a terminal.
std::size_t display_width(const std::string& text);

} // namespace planner
