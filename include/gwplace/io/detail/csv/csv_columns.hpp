// Gives each column of a CSV file its role, and says what was assumed or left out.
#pragma once

#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

#include "gwplace/io/detail/csv/csv_units.hpp"

namespace gwplace::detail {

/// The columns that fit one role best.
struct Candidates {
  Claim claim = Claim::nothing;
  std::size_t first = none;
  std::vector<std::size_t> rivals = {};
};

GWPLACE_LAZY List<Role> roles_of(const List<Field>& fields) {
  List<Role> roles;
  roles.reserve(fields.size());
  for (const Field& field : fields) {
    roles.push_back({field});
  }
  return roles;
}

GWPLACE_LAZY bool is_chosen(std::string_view header, const Role& role, const ReadOptions& options) {
  return any_of(options.columns, [&](const auto& choice) {
    return choice.first == role.field.name && folded(choice.second) == folded(header);
  });
}

/// Each column stands for the role that it fits best.
GWPLACE_LAZY List<Candidates> match_columns(const std::vector<std::string>& header,
                                            const List<Role>& roles, const ReadOptions& options) {
  List<Candidates> found(roles.size());
  for (std::size_t k = 0; k < header.size(); ++k) {
    const Heading<> heading(header[k]);
    Claim best = Claim::nothing;
    std::size_t role = 0;
    for (std::size_t r = 0; r < roles.size() && (best < Claim::by_name || !options.columns.empty());
         ++r) {
      const Claim claim =
          is_chosen(header[k], roles[r], options) ? Claim::chosen : heading.claim(roles[r]);
      if (claim > best) {
        best = claim;
        role = r;
      }
    }
    if (best > found[role].claim) {
      found[role] = {best, k};
    } else if (best == found[role].claim && best != Claim::nothing) {
      found[role].rivals.push_back(k);
    }
  }
  return found;
}

/// `--latency-column NAME`
GWPLACE_LAZY std::string choosing_flag(std::string_view field) {
  return field == "latency_ms" ? "--latency-column NAME"
         : field == "rps"      ? "--demand-column NAME"
                               : "--column " + std::string(field) + "=NAME";
}

GWPLACE_LAZY [[noreturn]] void refuse_rivals(const CsvFile<>& file, std::string_view field,
                                             const std::vector<std::size_t>& columns) {
  std::string list;
  for (std::size_t k = 0; k < columns.size() && k < 12; ++k) {
    list.append(k == 0 ? "" : k + 1 == columns.size() ? " and " : ", ");
    list += shown(file.header[columns[k]]) + " (column " + std::to_string(columns[k] + 1) + ")";
  }
  const auto choice = file.options.columns.find(std::string(field));
  refuse_input(file.name, file.header_line,
               "several columns could be " + std::string(field) + ": " + list +
                   "; choose one with " + choosing_flag(field) + ", or rename the others" +
                   (choice != file.options.columns.end()
                        ? " (the choice was " + shown(choice->second) + ")"
                        : ""),
               std::string(field));
}

/// The column of each role, or `none`. Throws if two fit one role equally well.
GWPLACE_LAZY std::vector<std::size_t> settle_columns(CsvFile<>& file, const List<Role>& roles,
                                                     const List<Candidates>& found) {
  std::vector<std::size_t> columns;
  columns.reserve(roles.size());
  for (std::size_t r = 0; r < roles.size(); ++r) {
    if (!found[r].rivals.empty()) {
      std::vector<std::size_t> all = found[r].rivals;
      all.insert(all.begin(), found[r].first);
      refuse_rivals(file, roles[r].field.name, all);
    }
    if (found[r].claim == Claim::chosen) {
      file.log.used(roles[r].field.name);
    }
    columns.push_back(found[r].first);
  }
  return columns;
}

/// The unit that a header gives its column. Throws if it measures something else.
GWPLACE_LAZY Scale header_scale(const CsvFile<>& file, const std::string& header,
                                const Field& field) {
  const Heading<> heading(header);
  if (!field.name.ends_with("_gb")) {
    require_quantity(file, header, field.unit);
  }
  const Scale end = heading.scale(field.unit);
  return qualified(
      heading, field.unit,
      end.stated || field.unit == Unit::plain ? end : end.within(heading.scale_within(field.unit)));
}

/// Gives the file its columns' units, and notes each column that is not named as its role is.
GWPLACE_LAZY void adopt_columns(CsvFile<>& file, const List<Role>& roles,
                                const std::vector<std::size_t>& columns) {
  std::string assumed;
  file.scales.resize(file.header.size());
  for (std::size_t r = 0; r < roles.size(); ++r) {
    const Field& field = roles[r].field;
    if (columns[r] == none || (file.header[columns[r]] == field.name && file.titles.empty())) {
      continue;
    }
    const std::string& header = file.header[columns[r]];
    const Heading<> heading(header);
    const Scale scale = file.scales[columns[r]] = header_scale(file, header, field);
    if (field.unit >= Unit::money && field.unit <= Unit::kb) {
      // A word of scale may be for prices or for rates.
      const Unit rival = field.unit == Unit::money ? Unit::rps : Unit::money;
      const bool alone = field.unit == Unit::ms ||
                         !any_of(roles, [&](const Role& role) { return role.field.unit == rival; });
      file.scales[columns[r]] = under_titles(file, field, scale, header, alone);
    }
    if (scale.converts() || heading.claim(roles[r]) != Claim::by_name) {
      assumed.append(assumed.empty() ? "" : ", ")
          .append(shown(header))
          .append(" as ")
          .append(field.name);
      assumed +=
          scale.converts() ? " (converted to " + conversion_text(scale, field.unit) + ")" : "";
    }
  }
  if (!assumed.empty()) {
    file.log.note("column_matched", file.name, "read " + assumed);
  }
}

/// The named columns that no role took.
GWPLACE_LAZY std::vector<std::string> spare_columns(const CsvFile<>& file,
                                                    const std::vector<std::size_t>& columns) {
  std::vector<std::string> spare;
  for (std::size_t k = 0; k < file.header.size(); ++k) {
    if (!file.header[k].empty() && !contains(columns, k) && !is_unit_column(file, k)) {
      spare.push_back(file.header[k]);
    }
  }
  return spare;
}

/// Finds the columns of units among those that no role took. A currency or a direction shows by its
/// cells too.
GWPLACE_LAZY void adopt_unit_columns(CsvFile<>& file, const List<Field>& fields,
                                     const std::vector<std::size_t>& columns) {
  const bool any = !spare_columns(file, columns).empty() && file.peek();
  const bool prices = any_of(fields, [](const Field& field) { return field.unit == Unit::money; });
  for (std::size_t k = 0; any && k < file.header.size(); ++k) {
    if (contains(columns, k) || names_remarks(file.header[k])) {
      continue;
    }
    const std::string_view cell = trimmed(file.rows[k].text());
    if (names_a_unit(file.header[k])) {
      adopt_unit_column(file, k, fields, file.header[k]);
    } else if (fields[0].unit == Unit::ms && is_one_of(squeezed(cell), "oneway roundtrip twoway")) {
      adopt_unit_column(file, k, fields, "latency");
    } else if (prices && !currency_named(cell).empty() &&
               (cell.size() > 3 || !is_ascii(cell[0]) || lower(cell[0]) != cell[0] ||
                cell == "$")) {
      adopt_unit_column(file, k, fields, "currency");
    } else if (const auto said = parse_unit(split_words(cell), prices ? Unit::money : Unit::rps);
               (said && (said->stated || said->minor > 0 ||
                         (said->multiple && cell.size() > 2 && !all_of(cell, is_digit)))) ||
               (prices && !other_quantity(Heading<>(cell), Unit::money).empty())) {
      file.log.warn("unit_ignored", file.name,
                    "the column " + shown(file.header[k]) + " is ignored, though " + shown(cell) +
                        " looks like a unit; call it 'unit' if it is one");
    }
  }
}

GWPLACE_LAZY void note_ignored(CsvFile<>& file, const std::vector<std::string>& columns) {
  for (const std::string& column : columns) {
    if (Heading<>(column).has_word("unit units currency multiplier sampling")) {
      file.log.warn("unit_ignored", file.name,
                    "the column " + shown(column) +
                        " is ignored, though it may qualify the numbers");
    }
  }
  if (!columns.empty()) {
    file.log.note("column_ignored", file.name,
                  "ignored " + how_many(columns.size(), "column") + ": " + listed(columns));
  }
}

/// What a file's spare columns are likely to hold.
enum class Spare { measurements, anything, constraints };

/// Warns of a spare column that resembles an absent field or a constraint, and notes the others.
GWPLACE_LAZY void remark_on_spare_columns(CsvFile<>& file, const List<Role>& roles,
                                          const std::vector<std::size_t>& columns, Spare likely) {
  const std::vector<std::string> spare = spare_columns(file, columns);
  std::vector<std::string_view> absent;
  std::vector<std::string> absent_squeezed;
  for (std::size_t r = 0; r < roles.size() && !spare.empty(); ++r) {
    if (columns[r] == none) {
      absent.push_back(roles[r].field.name);
      absent_squeezed.push_back(squeezed(absent.back()));
    }
  }
  std::vector<std::string> ignored;
  std::vector<std::string> dropped;
  for (const std::string& column : spare) {
    const std::string text = squeezed(column);
    auto meant = misspelt(text, absent_squeezed);
    for (std::size_t k = 0; !meant && k < absent.size(); ++k) {
      const std::string& name = absent_squeezed[k];
      // `egress` for `egress_per_gb`.
      if (text.size() >= 6 && name.size() >= 6 && text.substr(0, 6) == name.substr(0, 6)) {
        meant = k;
      }
    }
    if (meant) {
      file.log.warn("column_misspelt", file.name,
                    "the column " + shown(column) + " is ignored; did you mean " +
                        shown(absent[*meant]) + "?");
    } else {
      const bool binds = likely == Spare::constraints
                             ? !names_remarks(column)
                             : likely == Spare::anything && names_a_constraint(column);
      (binds ? dropped : ignored).push_back(column);
    }
  }
  if (!dropped.empty()) {
    file.log.warn(
        "constraint_ignored", file.name,
        "ignored " + how_many(dropped.size(), "column") +
            " that may hold a constraint, which the plan will not keep to: " + listed(dropped, 10) +
            "; name the field with --column FIELD=NAME, or write a rule in rules.csv");
  }
  note_ignored(file, ignored);
}

/// Finds the header of a file of records, and each role's column. Throws if a required one is
/// missing.
GWPLACE_LAZY std::vector<std::size_t> find_columns(CsvFile<>& file, const List<Role>& roles) {
  const auto required = [&](std::size_t r) { return roles[r].field.need == Need::required; };
  List<Candidates> found;
  file.find_header([&](const std::vector<std::string>& cells) {
    found = match_columns(cells, roles, file.options);
    int count = 0;
    bool whole = true;
    for (std::size_t r = 0; r < roles.size(); ++r) {
      count += found[r].first != none ? 1 : 0;
      whole = whole && (found[r].first != none || !required(r) || (r == 0 && cells[0].empty()));
    }
    return whole && count > 1 ? CsvFile<>::surely : count;
  });
  if (!file.header_was_scored_last()) {
    found = match_columns(file.header, roles, file.options);
  }
  std::vector<std::size_t> columns = settle_columns(file, roles, found);
  // A data frame saves its index, which may be the id, in a first column without a name.
  columns[0] = columns[0] == none && file.header[0].empty() ? 0 : columns[0];
  std::vector<std::string_view> missing;
  std::string hints;
  for (std::size_t r = 0; r < roles.size(); ++r) {
    if (columns[r] == none && required(r)) {
      missing.push_back(roles[r].field.name);
      const std::vector<std::string> spare = spare_columns(file, columns);
      for (const std::string& column : spare) { // Or the advice would be to take that column.
        if (speaks_of(Heading<>(column), roles[r].field) || roles[r].field.name == "rps") {
          require_quantity(file, column, roles[r].field.unit);
        }
      }
      if (const auto near = misspelt(missing.back(), spare)) {
        hints += "; is " + shown(spare[*near]) + " meant as " + shown(missing.back()) + "?";
      }
    }
  }
  if (!missing.empty()) {
    refuse_input(file.name, file.header_line,
                 (missing.size() == 1 ? "the column " : "the columns ") + listed(missing) +
                     (missing.size() == 1 ? " is" : " are") + " missing; the header has " +
                     listed(file.header, 16) +
                     (hints.empty()
                          ? "; " + choosing_flag(missing[0]) + " takes one of another name"
                          : hints),
                 std::string(missing[0]));
  }
  adopt_columns(file, roles, columns);
  return columns;
}

} // namespace gwplace::detail
