// Splits text into rows of cells. Holds one chunk of the file at a time, and copies no cell.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <istream>
#include <string>
#include <string_view>
#include <utility>

#include "gwplace/io/detail/text/text_source.hpp"

namespace gwplace::detail {

struct Cell {
  std::string_view raw; ///< Trimmed, unless it was quoted.
  bool quoted = false;

  [[nodiscard]] bool empty() const { return raw.empty() || (quoted && trimmed(raw).empty()); }

  /// Without the apostrophe, or the `="..."`, that keeps it text in a spreadsheet.
  GWPLACE_LAZY [[nodiscard]] std::string_view text() const {
    const bool formula = raw.size() > 3 && raw.starts_with("=\"") && raw.ends_with('"');
    return formula ? raw.substr(2, raw.size() - 3) : unguarded(raw);
  }
};

/// The likely separators of the file that starts with `sample`, best first: by the lines that each
/// splits. A line whose commas all stand between digits may have decimal commas, and counts half.
GWPLACE_LAZY std::array<char, 4> rank_separators(std::string_view sample) {
  constexpr std::string_view candidates = "\t;,|";
  int scores[4] = {};
  int in_line[4] = {};
  int pending[4] = {};
  bool quoted = false;
  bool comment = false;
  char before = '\n';
  for (std::size_t at = 0; at <= sample.size(); ++at) {
    const char c = at < sample.size() ? sample[at] : '\n';
    const std::size_t k = candidates.find(c);
    const bool cell_start = before == '\n' || before == '\r' || before == '"' ||
                            candidates.find(before) != std::string_view::npos;
    comment = comment || (c == '#' && !quoted && (before == '\n' || before == '\r'));
    if (c == '"' && !comment && (quoted || cell_start)) {
      quoted = !quoted;
    }
    if (!quoted && (c == '\n' || c == '\r')) {
      for (std::size_t s = 0; s < 4; ++s) {
        scores[s] += comment ? 0 : in_line[s];
        in_line[s] = pending[s] = 0;
      }
      comment = false;
    } else if (!quoted && k != std::string_view::npos) {
      const bool numeric =
          c == ',' && is_digit(before) && at + 1 < sample.size() && is_digit(sample[at + 1]);
      const bool padding = c == '\t' && (before == ',' || before == ';');
      pending[k] = std::max(pending[k], padding ? 0 : numeric || c == '|' ? 1 : 2);
    } else if (c != ' ') { // A separator counts once something follows it.
      std::copy(pending, pending + 4, in_line);
    }
    before = c == ' ' && cell_start ? before : c;
  }
  std::array<char, 4> ranked{};
  for (char& next : ranked) {
    int* const best = std::max_element(scores, scores + 4);
    next = candidates[static_cast<std::size_t>(best - scores)];
    *best = -1;
  }
  return ranked;
}

GWPLACE_LAZY class CsvRows {
public:
  CsvRows(std::istream& in, std::string name, const ReadOptions& options)
      : source_(in, std::move(name), options), limits_(options.limits) {
    source_.append_to(text_, 1);
    separators_ = rank_separators(text_);
    for (const char separator : separators_) {
      present_ += text_.find(separator) != std::string::npos ? separator : ' ';
    }
    const std::size_t hint = text_.starts_with('"') ? 1 : 0;
    if (text_.size() > hint + 4 && same_but_for_case(text_.substr(hint, 4), "sep=")) {
      if (const auto named = std::find(separators_.begin(), separators_.end(), text_[hint + 4]);
          named != separators_.end()) {
        std::iter_swap(separators_.begin(), named);
      }
    }
  }

  [[nodiscard]] const TextSource<>& source() const { return source_; }
  [[nodiscard]] const std::array<char, 4>& separators() const { return separators_; }
  /// Whether the start of the file has the separator at all.
  [[nodiscard]] bool has(char separator) const {
    return present_.find(separator) != std::string::npos;
  }
  [[nodiscard]] char separator() const { return separator_; }

  /// Goes back to the first row.
  void restart(char separator) {
    source_.rewind();
    text_.clear();
    at_ = 0;
    next_line_ = 1;
    ended_ = false;
    separator_ = separator;
  }

  /// Moves to the next row that is not empty. Its cells last until the next call.
  bool next() {
    while (at_ < text_.size() || !ended_) {
      if (!split()) {
        refill();
      } else if (width_ > 0) {
        return true;
      }
    }
    return false;
  }

  [[nodiscard]] std::size_t line() const { return line_; }
  /// Cells, with the empty ones at the end.
  [[nodiscard]] std::size_t size() const { return cells_.size(); }
  /// Cells up to the last that is not empty.
  [[nodiscard]] std::size_t width() const { return width_; }
  [[nodiscard]] Cell operator[](std::size_t k) const { return k < size() ? cells_[k] : Cell{}; }
  /// A spreadsheet quotes a comment that has a separator in it.
  [[nodiscard]] bool is_comment() const {
    return cells_[0].raw.starts_with('#') && (!cells_[0].quoted || width_ == 1);
  }

private:
  /// Doubles what is held of a long row, so that splitting it again costs a constant factor.
  void refill() {
    text_.erase(0, std::exchange(at_, 0));
    if (text_.size() > limits_.max_row_bytes) {
      refuse_long_row();
    }
    const std::size_t wanted = std::min(2 * text_.size(), limits_.max_row_bytes) + 1;
    while (!ended_ && text_.size() < wanted) {
      ended_ = !source_.append_to(text_, next_line_);
    }
  }

  [[noreturn]] void refuse_long_row() const {
    refuse_past(source_.name(), next_line_, "bytes in this row", limits_.max_row_bytes,
                "max_row_bytes");
  }

  [[nodiscard]] bool ends_cell(char c) const { return c == separator_ || c == '\n' || c == '\r'; }

  [[nodiscard]] const char* past_blanks(const char* p, const char* end) const {
    while (p < end && (*p == ' ' || *p == '\t') && *p != separator_) {
      ++p;
    }
    return p;
  }

  /// From an opening quote to the end of its cell. Null if more text is needed.
  const char* split_quoted(const char* p, const char* end, std::size_t& breaks) {
    const char* const first = ++p;
    const std::size_t opened = next_line_ + breaks;
    for (; p < end && (*p != '"' || (p + 1 < end && p[1] == '"')); p += *p == '"' ? 2 : 1) {
      breaks += *p == '\r' || (*p == '\n' && p[-1] != '\r') ? 1 : 0;
    }
    if (p == end) {
      if (ended_) {
        refuse_input(source_.name(), opened, "a quote opens here and is never closed");
      }
      return nullptr;
    }
    cells_.push_back({{first, static_cast<std::size_t>(p - first)}, true});
    p = past_blanks(p + 1, end);
    if (p < end && !ends_cell(*p)) {
      refuse_input(source_.name(), opened,
                   "in column " + std::to_string(size()) + ", text follows the closing quote of " +
                       shown(cells_.back().raw) + "; write a quote inside quotes twice");
    }
    return p;
  }

  /// Takes one row. Returns false, having taken nothing, if more text is needed.
  bool split() {
    const char* const begin = text_.data() + at_;
    const char* const end = text_.data() + text_.size();
    const char* p = past_blanks(begin, end);
    const bool comment = p < end && *p == '#';
    std::size_t breaks = 0;
    for (cells_.clear();; p = past_blanks(p + 1, end)) {
      if (p < end && *p == '"' && !comment) {
        if (p = split_quoted(p, end, breaks); p == nullptr) {
          return false;
        }
      } else {
        const char* const first = p;
        while (p < end && !ends_cell(*p)) {
          ++p;
        }
        cells_.push_back({trimmed({first, static_cast<std::size_t>(p - first)})});
      }
      if (size() > limits_.max_records + 1) {
        refuse_past(source_.name(), next_line_, "columns", limits_.max_records, "max_records");
      }
      if (p == end || *p != separator_) {
        break;
      }
    }
    if (end - p < 2 && !ended_) { // The LF of a CR LF may be in the next chunk.
      return false;
    }
    if (static_cast<std::size_t>(p - begin) > limits_.max_row_bytes) {
      refuse_long_row();
    }
    p += end - p >= 2 && p[0] == '\r' && p[1] == '\n' ? 2 : p < end ? 1 : 0;
    at_ += static_cast<std::size_t>(p - begin);
    line_ = std::exchange(next_line_, next_line_ + breaks + 1);
    finish_cells();
    return true;
  }

  void finish_cells() {
    width_ = 0;
    for (std::size_t k = 0; k < size(); ++k) {
      Cell& cell = cells_[k];
      if (cell.quoted) { // Doubled quotes become single, in place.
        char* const first = text_.data() + (cell.raw.data() - text_.data());
        std::size_t kept = 0;
        for (std::size_t from = 0; from < cell.raw.size(); ++kept) {
          first[kept] = first[from];
          from += first[kept] == '"' ? 2U : 1U;
        }
        cell.raw = {first, kept};
      }
      width_ = cell.raw.empty() ? width_ : k + 1;
    }
  }

  TextSource<> source_;
  const ReadLimits& limits_;
  std::array<char, 4> separators_{};
  std::string present_;
  char separator_ = ',';
  std::string text_;
  std::size_t at_ = 0;
  bool ended_ = false;
  List<Cell> cells_;
  std::size_t width_ = 0;
  std::size_t line_ = 0;
  std::size_t next_line_ = 1;
};

} // namespace gwplace::detail
