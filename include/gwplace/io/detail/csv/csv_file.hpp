// One CSV file as a table: its header, its data rows, and the way that it writes numbers.
#pragma once

#include <cstddef>
#include <istream>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "gwplace/io/detail/csv/csv_rows.hpp"
#include "gwplace/io/detail/meaning/fields.hpp"
#include "gwplace/io/detail/meaning/qualifiers.hpp"
#include "gwplace/io/detail/text/read_log.hpp"

namespace gwplace::detail {

/// What the files of one folder have shown of how they were saved.
struct Habits {
  std::string marks;          ///< Pairs of a separator and a decimal mark that some file proved.
  bool doubt = false;         ///< A file was refused for want of such proof.
  bool assumed_point = false; ///< A file with commas between its cells was taken to have points.
  std::string_view currency;

  GWPLACE_LAZY [[nodiscard]] bool seen(char separator, char mark) const {
    for (std::size_t k = 0; k < marks.size(); k += 2) {
      if (marks[k] == separator && marks[k + 1] == mark) {
        return true;
      }
    }
    return false;
  }

  /// Whether a later file showed what an earlier one had to know.
  GWPLACE_LAZY [[nodiscard]] bool learnt_late() const {
    return (doubt && !marks.empty()) || (assumed_point && seen(',', ','));
  }
};

/// A column that gives each row's unit or currency.
struct UnitColumn {
  std::size_t at;
  List<Field> fields = {}; ///< That it is for.
};

GWPLACE_LAZY class CsvFile {
public:
  /// A title may push the header down by this many rows.
  static constexpr std::size_t most_title_rows = 50;
  /// The score of a row that is surely the header.
  static constexpr int surely = 100;

  CsvFile(std::istream& in, const std::string& file, const ReadOptions& given, ReadLog<>& found,
          Habits& habits)
      : name(file), options(given), rows(in, file, given), log(found), habits_(habits) {
    if (const char mark = options.decimal_mark.value_or('.'); mark != '.' && mark != ',') {
      throw InputError("the decimal mark is " + shown({&mark, 1}) + "; it must be '.' or ','");
    }
  }

  const std::string name;
  const ReadOptions& options;
  CsvRows<> rows;
  ReadLog<>& log;
  std::vector<std::string> header; ///< Without the empty cells at its end.
  std::size_t header_line = 0;
  std::vector<std::string> titles; ///< The rows above the header.
  List<Scale> scales;              ///< By column: the unit that its header gives.
  List<UnitColumn> unit_columns;

  /// Whether every row is a comment, as in a template.
  bool has_only_comments() {
    rows.restart(rows.separators()[0]);
    bool any = false;
    try {
      while (rows.next()) {
        if (!rows.is_comment()) {
          return false;
        }
        any = true;
      }
    } catch (const InputError&) { // It is met again when the header is looked for.
      return false;
    }
    return any;
  }

  /// Whether what the last call of `score` found is true of the header.
  [[nodiscard]] bool header_was_scored_last() const { return scored_last_; }

  /// Takes for the header the first row with the best `score(cells)`. If none scores, that is the
  /// first row of several cells, so that an error can say what it lacks.
  template <class Score> void find_header(Score score) {
    int best = -3;
    for (const char separator : rows.separators()) {
      if (separator != rows.separators()[0] && !rows.has(separator)) {
        continue;
      }
      try {
        rows.restart(separator);
        std::vector<std::string> above;
        for (std::size_t seen = 0; best < surely && seen < most_title_rows && rows.next();) {
          std::vector<std::string> cells = header_cells();
          const int points = score(cells);
          const int rank = rows.is_comment() ? (points >= surely ? surely - 1 : -3)
                           : points > 0      ? points
                                             : (cells.size() > 1 ? -1 : -2);
          std::string title = rank < surely && above.size() < 10 ? title_of(cells) : "";
          scored_last_ = rank > best;
          if (rank > best) {
            titles = above;
            best = rank;
            header = std::move(cells);
            header_line = rows.line();
            header_size_ = rows.size();
            separator_ = separator;
          }
          if (!title.empty()) {
            above.push_back(std::move(title));
          }
          seen += rows.is_comment() ? 0U : 1U;
        }
      } catch (const InputError&) {
        // Quotes make sense only with the right separator. If that is this one, the fault is met
        // again when the rows are read.
        if (best < 0 && separator == rows.separators()[0]) {
          throw;
        }
      }
      if (best >= surely - 1) {
        break;
      }
    }
    if (header_line == 0) {
      refuse_input(name, 0, "it is empty; it needs a header row at least");
    }
    for (const auto& [column, value] : options.where) {
      for (std::size_t k = 0; k < header.size(); ++k) {
        if (folded(header[k]) == folded(column)) {
          wanted_.push_back({k, folded(value)});
          log.used("where " + column);
        }
      }
    }
    if (!wanted_.empty() && !peek()) {
      refuse_input(name, header_line,
                   "no row has the value that was chosen under " +
                       shown(header[wanted_[0].column]));
    }
  }

  /// A row as the sentence that it was, before its separators split it.
  static std::string title_of(const std::vector<std::string>& cells) {
    std::string title;
    for (std::size_t k = 0; k < cells.size() && k < 8; ++k) {
      const bool thousands = cells[k].starts_with("000");
      title.append(title.empty() || cells[k].empty() ? ""
                   : thousands                       ? ","
                                                     : ", ")
          .append(cells[k]);
    }
    return title.substr(0, 400);
  }

  /// The cells of the current row, up to the last that is not empty.
  [[nodiscard]] std::vector<std::string> header_cells() const {
    std::vector<std::string> cells;
    cells.reserve(rows.width());
    for (std::size_t k = 0; k < rows.width(); ++k) {
      cells.emplace_back(rows[k].text());
    }
    return cells;
  }

  /// Calls `pass()`, which reads the rows with `next` and returns whether it is content. It is
  /// called again if not, or if a late number shows that early ones were misread.
  template <class Pass> void read(Pass pass) {
    const ReadLog<>::Mark before = log.mark();
    reconsidered_ = false;
    assumed_ = options.decimal_mark.value_or(separator_ == ';' ? ',' : '.');
    for (;; log.return_to(before)) {
      return_to_header();
      tally_ = {};
      if (pass() && settle_decimal_mark()) {
        break;
      }
    }
    remark();
  }

  /// Moves to the first data row, to look at it before `read`.
  bool peek() {
    for (return_to_header(); rows.next();) {
      if (!rows.is_comment() && is_wanted()) {
        return true;
      }
    }
    return false;
  }

  /// Moves to the next data row.
  bool next() {
    while (!log.full(name) && rows.next()) {
      if (rows.is_comment()) {
        pass_comment();
      } else if (rows.width() > header.size() && !rows[rows.width() - 1].empty()) {
        refuse_surplus();
      } else if (is_wanted()) {
        ++tally_.rows;
        if (rows.size() > header_size_) {
          tally_.long_rows.add(rows.line());
        }
        return true;
      }
    }
    return false;
  }

  /// Whether a row was too malformed to be given to the caller.
  [[nodiscard]] bool dropped_rows() const { return tally_.dropped; }

  void problem(std::string message, std::string column = {}, std::string_view value = {},
               std::string item = {}) {
    log.add({std::move(message), std::move(item), std::move(column), std::string(value), name,
             rows.line()});
  }

  /// `cluster 'east': fixed_cost (column 2) is 'abc'; it is not a number`
  void bad_value(const std::string& item, std::size_t column, std::string_view field,
                 const std::string& fault) {
    const std::string_view text = rows[column].raw;
    problem((item.empty() ? "" : item + ": ") + std::string(field) + " (column " +
                std::to_string(column + 1) + ") is " + (text.empty() ? "empty" : shown(text)) +
                "; " + fault,
            std::string(field), text, item);
  }

  /// Sets `value`, or returns what is wrong with `text`. `scale` comes as the unit around the cell,
  /// and leaves as the one that applied.
  template <class Number>
  std::string number(std::string_view text, std::size_t column, const Field& field, Number& value,
                     Scale& scale) {
    const std::optional<Numeral> numeral = parse_numeral(text, field.unit, assumed_);
    if (!numeral) {
      return field.unit == Unit::ms ? "it is not a number of milliseconds, or a time such as 0.2 s"
             : field.unit == Unit::rps ? "it is not a number, or a rate such as 1.2K req/min"
                                       : "it is not a number";
    }
    if (scale.minor != 0 && numeral->scale.minor == 0 && !numeral->scale.currency.empty()) {
      return "it names a whole currency, but stands under a minor unit such as cents; remove the "
             "one that is wrong";
    }
    if (!is_digit(text.front()) || !is_digit(text.back())) { // Most cells have no unit.
      scale = numeral->scale.under(scale);
    }
    ++tally_.numbers;
    if (numeral->doubtful != 0) {
      Sighting& doubtful = numeral->doubtful == '.' ? tally_.doubtful_point : tally_.doubtful_comma;
      doubtful.add(rows.line(), column, text);
      tally_.doubtful_latencies += field.unit == Unit::ms && scale.exponent >= 0 ? 1 : 0;
    }
    if (numeral->mark != 0) {
      const bool point = numeral->mark == '.';
      if (options.decimal_mark && numeral->mark != *options.decimal_mark) {
        return "the decimal mark was given as " + shown({&*options.decimal_mark, 1});
      }
      if (const Sighting& other = point ? tally_.comma : tally_.point; other.count > 0) {
        return std::string("it has a decimal ") + (point ? "point" : "comma") + ", but " +
               shown(other.text) + " on line " + std::to_string(other.line) + " has a decimal " +
               (point ? "comma" : "point");
      }
      (point ? tally_.point : tally_.comma).add(rows.line(), column, text);
    }
    if (habits_.currency.empty()) {
      habits_.currency = scale.currency;
    } else if (!scale.currency.empty() && scale.currency != habits_.currency) {
      return "other prices are in " + std::string(habits_.currency) + "; use one currency";
    }
    return assign_number(scale(numeral->value), field, value);
  }

private:
  /// How often something was seen, and where first.
  struct Sighting {
    std::size_t count = 0;
    std::size_t line = 0;
    std::size_t column = 0;
    std::string text;

    void add(std::size_t at_line, std::size_t at_column = 0, std::string_view seen = {}) {
      if (count++ == 0) {
        line = at_line;
        column = at_column;
        text = seen;
      }
    }
  };

  struct Tally {
    bool dropped = false;
    std::size_t rows = 0;
    std::size_t numbers = 0;
    std::size_t doubtful_latencies = 0;
    Sighting point;
    Sighting comma;
    Sighting doubtful_point;
    Sighting doubtful_comma;
    Sighting disabled_rows;
    Sighting long_rows;
    Sighting footnotes; ///< Comments below the header that look like a unit.
  };

  void return_to_header() {
    rows.restart(separator_);
    while (rows.next() && rows.line() < header_line) {
    }
  }

  struct Wanted {
    std::size_t column;
    std::string value;
  };

  [[nodiscard]] bool is_wanted() const {
    return all_of(wanted_,
                  [&](const Wanted& one) { return folded(rows[one.column].text()) == one.value; });
  }

  void pass_comment() {
    const std::string_view first = rows[0].raw;
    if (rows.width() < 2 || rows.size() != header_size_) {
      const Heading<> comment(first);
      if (qualified(comment, Unit::money, {}).converts() ||
          qualified(comment, Unit::rps, {}).converts() || says_one_way(comment.words())) {
        tally_.footnotes.add(rows.line(), 0, first);
      }
      return;
    }
    if (first.size() > 1 && is_digit(first[1])) {
      problem("the row of " + shown(first) +
                  " may be a comment or data; put the id in quotes, or a space after the #",
              header[0], first);
    } else {
      tally_.disabled_rows.add(rows.line(), 0, first);
    }
  }

  void refuse_surplus() {
    tally_.dropped = true;
    const std::string_view value = rows[rows.width() - 1].raw;
    problem("the row of " + shown(rows[0].raw) + " has " + shown(value) + " in column " +
                std::to_string(rows.width()) + ", but the header ends at column " +
                std::to_string(header.size()) +
                (separator_ == ',' ? "; a value with a comma in it needs quotes" : ""),
            "", value);
  }

  /// The mark for `1,200` and `1.200` where the file's other numbers prove none; 0 if unknown.
  [[nodiscard]] char inferred_mark() const {
    // No table has only round trips of a second or more.
    if (tally_.doubtful_latencies == tally_.numbers && tally_.numbers > 1 &&
        (tally_.doubtful_point.count == 0 || tally_.doubtful_comma.count == 0)) {
      return tally_.doubtful_point.count > 0 ? '.' : ',';
    }
    const bool point = habits_.seen(separator_, '.');
    const bool comma = habits_.seen(separator_, ',');
    return point != comma ? (point ? '.' : ',') : separator_ == ',' && !comma ? '.' : '\0';
  }

  /// Returns false if the rows must be read again.
  bool settle_decimal_mark() {
    const char proved = tally_.point.count > 0 ? '.' : tally_.comma.count > 0 ? ',' : '\0';
    if (proved != 0 && !habits_.seen(separator_, proved)) {
      habits_.marks.append({separator_, proved});
    }
    const Sighting& first =
        tally_.doubtful_comma.count > 0 ? tally_.doubtful_comma : tally_.doubtful_point;
    if (first.count == 0 || options.decimal_mark) {
      return true;
    }
    const char mark = proved != 0 ? proved : inferred_mark();
    if (mark == 0) {
      habits_.doubt = true;
      log.add({header[first.column] + " (column " + std::to_string(first.column + 1) + ") is " +
                   shown(first.text) +
                   ", which is ambiguous: no other number shows whether its separator marks "
                   "thousands or decimals; remove a separator of thousands, or add a 0 to "
                   "the decimals",
               "", header[first.column], first.text, name, first.line});
      return true;
    }
    habits_.assumed_point = habits_.assumed_point || (proved == 0 && separator_ == ',');
    if (mark != assumed_ && !std::exchange(reconsidered_, true)) {
      assumed_ = mark;
      return false;
    }
    if (proved == 0 && (mark == ',' || separator_ != ',' || tally_.doubtful_comma.count > 0)) {
      log.note("decimal_mark_assumed", name,
               "numbers such as " + shown(first.text) + " were read with " + shown({&mark, 1}) +
                   " as the decimal mark");
    }
    return true;
  }

  void remark() {
    if (rows.source().guessed_windows_1252()) {
      log.note("encoding_assumed", name, "it is not UTF-8, and was read as Windows-1252");
    }
    if (const Sighting& off = tally_.disabled_rows; off.count > 0) {
      log.note("rows_skipped", name,
               "skipped " + how_many(off.count, "row") + " marked with #, from " + shown(off.text) +
                   " on line " + std::to_string(off.line));
    }
    if (const Sighting& late = tally_.footnotes; late.count > 0) {
      log.warn("unit_ignored", name + ":" + std::to_string(late.line),
               shown(late.text) + " is ignored; put it above the header if it gives the unit");
    }
    if (const Sighting& odd = tally_.long_rows;
        odd.count > 0 && odd.count < tally_.rows && separator_ == ',') {
      log.warn("long_row", name + ":" + std::to_string(odd.line),
               "this row has more cells than the header; if a number has a comma in it, the "
               "cells after it have moved");
    }
  }

  Habits& habits_;
  char separator_ = ',';
  char assumed_ = '.';
  bool reconsidered_ = false;
  bool scored_last_ = false;
  std::size_t header_size_ = 0;
  Tally tally_;
  List<Wanted> wanted_;
};

} // namespace gwplace::detail
