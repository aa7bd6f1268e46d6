// Applies what a file's titles, headers and columns of units say of its numbers.
#pragma once

#include <algorithm>
#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

#include "gwplace/io/detail/csv/csv_file.hpp"
#include "gwplace/io/detail/meaning/qualifiers.hpp"

namespace gwplace::detail {

GWPLACE_LAZY std::string_view unit_name(Unit unit) {
  return unit == Unit::ms      ? "milliseconds"
         : unit == Unit::rps   ? "requests a second"
         : unit == Unit::money ? "money a month"
         : unit == Unit::kb    ? "kB"
                               : "ones";
}

/// What `scale` turns numbers into.
GWPLACE_LAZY std::string conversion_text(const Scale& scale, Unit unit) {
  return std::string(unit_name(unit)) + (scale.one_way ? ", doubled for the round trip" : "");
}

/// Throws if `text` measures something else than `unit` does.
GWPLACE_LAZY void require_quantity(const CsvFile<>& file, std::string_view text, Unit unit) {
  const Heading<> heading(text);
  if (const std::string_view word = other_quantity(heading, unit); !word.empty()) {
    refuse_input(file.name, file.header_line,
                 shown(trimmed(text)) + " cannot be read: " + about_other_quantity(word, unit));
  }
}

/// The same of a label, where `(GB)` and `(KM)` are countries.
GWPLACE_LAZY void require_quantity_of_label(const CsvFile<>& file, std::string_view label,
                                            Unit unit) {
  const std::string_view end = label.substr(std::max<std::size_t>(label.size(), 4) - 4);
  if (!(end.size() == 4 && end.starts_with('(') && lower(end[1]) != end[1] &&
        lower(end[2]) != end[2])) {
    require_quantity(file, label, unit);
  }
}

/// A price for a GB has a currency, but no time base.
GWPLACE_LAZY Scale fitted_to(const Field& field, const Scale& scale) {
  return field.name.ends_with("_gb") ? Scale{.currency = scale.currency, .minor = scale.minor}
                                     : scale;
}

/// Completes the unit of a field with what the titles say. `header` is the field's own, if it has
/// one. `alone` says that the file has no other field that an unnamed subject could be.
GWPLACE_LAZY Scale under_titles(CsvFile<>& file, const Field& field, Scale scale,
                                std::string_view header, bool alone = true) {
  const auto pass_over = [&](std::string_view clause) {
    file.log.warn("unit_ignored", file.name,
                  shown(trimmed(clause)) + " is not understood, and " + std::string(field.name) +
                      " is read as it stands");
  };
  for (const std::string& title : file.titles) {
    for (const std::string_view clause : clauses_of(title)) {
      const Heading<> heading(clause);
      const bool ours = speaks_of(heading, field);
      if (!ours && has_subject(heading)) {
        if (header.empty() && !scale.says_anything() && field.unit != Unit::money &&
            !qualified(heading, Unit::money, {}).currency.empty()) {
          pass_over(clause); // A table of one quantity, under a currency.
        }
        continue;
      }
      if (!scale.stated && !scale.counts && !field.name.ends_with("_gb") && (ours || alone)) {
        require_quantity(file, clause, field.unit);
      }
      Scale said = heading.scale_within(field.unit);
      const bool of_values = ours || (alone && field.unit == Unit::rps) ||
                             heading.has_word("unit units values figures numbers") ||
                             (said.clear && heading.words().size() <= 2);
      said = qualified(heading, field.unit, said.stated && of_values ? said : Scale{});
      // `Small nodes (1000 rps)` gives a capacity, and no scale.
      said.exponent = field.name == "replica_rps" && clause.find("(1") != std::string_view::npos
                          ? 0
                          : said.exponent;
      said.one_way = said.one_way && !Heading<>(header).has_word("rtt roundtrip trip");
      const Scale both = scale.within(fitted_to(field, said));
      const bool changes = both(1) != scale(1);
      if (changes && !ours && !alone) {
        refuse_input(file.name, file.header_line,
                     shown(trimmed(clause)) +
                         " does not say which columns it is about; name the "
                         "prices or the traffic in it, or put the unit in each header");
      }
      if (changes) {
        file.log.note("unit_converted", file.name,
                      "converted " + (header.empty() ? "its numbers" : shown(header)) + " to " +
                          conversion_text(both, field.unit) + ", as " + shown(trimmed(clause)) +
                          " gives their unit");
      } else if ((ours || alone) && !said.converts() && seems_to_qualify(clause, field.unit)) {
        pass_over(clause);
      }
      scale = both;
    }
  }
  return scale;
}

/// Makes a column give each row's unit for those of `fields` that its header speaks of.
GWPLACE_LAZY void adopt_unit_column(CsvFile<>& file, std::size_t column, const List<Field>& fields,
                                    std::string_view header) {
  const Heading<> heading(header);
  UnitColumn found{column};
  for (const Field& field : fields) {
    if (has_subject(heading) ? speaks_of(heading, field)
                             : field.unit >= Unit::money && field.unit <= Unit::kb) {
      found.fields.push_back(field);
    }
  }
  file.unit_columns.push_back(found);
  if (!found.fields.empty()) {
    file.log.note("column_matched", file.name,
                  "read " + shown(file.header[column]) + " as the unit of each row");
  }
}

GWPLACE_LAZY bool is_unit_column(const CsvFile<>& file, std::size_t column) {
  return any_of(file.unit_columns, [&](const UnitColumn& one) { return one.at == column; });
}

/// Applies the current row's own units, or returns what is wrong with them. Where a column serves
/// several kinds of field, a cell is for the first kind that it fits.
GWPLACE_LAZY std::string row_unit(const CsvFile<>& file, const Field& field, Scale& scale) {
  for (const UnitColumn& column : file.unit_columns) {
    const std::string_view text = trimmed(file.rows[column.at].text());
    if (says_no_number(text) ||
        !any_of(column.fields, [&](const Field& one) { return one.name == field.name; })) {
      continue;
    }
    const Field* const meant = find_where(
        column.fields, [&](const Field& one) { return unit_in_cell(text, one.unit).has_value(); });
    if (meant == column.fields.end()) {
      const std::string price = "per " + std::string(text);
      const Heading<> heading(field.unit == Unit::money ? price : text);
      const std::string_view word = other_quantity(heading, field.unit);
      return "its unit, " + shown(text) + ", cannot be converted to " +
             std::string(unit_name(field.unit)) +
             (word.empty() ? "; correct it, or rename the column " + shown(file.header[column.at]) +
                                 " if it holds no units"
                           : ": " + about_other_quantity(word, field.unit));
    }
    if (meant->unit == field.unit) {
      scale = fitted_to(field, unit_in_cell(text, field.unit).value_or(Scale{})).within(scale);
    }
  }
  return "";
}

} // namespace gwplace::detail
