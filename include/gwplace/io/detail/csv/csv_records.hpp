// CSV files that hold a record a row, such as clusters and rules, and the settings.
#pragma once

#include <algorithm>
#include <cstddef>
#include <string>
#include <string_view>
#include <type_traits>
#include <utility>
#include <vector>

#include "gwplace/io/detail/assembly/instance_draft.hpp"
#include "gwplace/io/detail/csv/csv_columns.hpp"

namespace gwplace::detail {

/// Entries between bars. A backslash keeps the next character as it is.
template <class List> void split_list(std::string_view text, List& list) {
  while (!text.empty()) {
    std::size_t end = 0;
    std::size_t escaped_end = 0;
    for (text.remove_prefix(std::min(text.find_first_not_of(' '), text.size()));
         end < text.size() && text[end] != '|'; ++end) {
      if (text[end] == '\\' && end + 1 < text.size()) {
        escaped_end = ++end + 1;
      }
    }
    const std::size_t last = text.substr(0, end).find_last_not_of(' ') + 1;
    std::string entry;
    for (std::size_t k = 0, size = std::max(last, escaped_end); k < size; ++k) {
      entry += text[text[k] == '\\' && k + 1 < size ? ++k : k];
    }
    if (!entry.empty()) {
      list.push_back(std::move(entry));
    }
    text.remove_prefix(std::min(end + 1, text.size()));
  }
}

GWPLACE_LAZY std::string assign_flag(std::string_view text, bool& value) {
  value = is_one_of(text, "true yes y 1");
  return value || is_one_of(text, "false no n 0") ? "" : "it must be true or false";
}

/// Sets `value` from a cell of the current row, or returns what is wrong with the cell.
template <class Value>
std::string read_cell(CsvFile<>& file, std::size_t column, const Field& field, Value& value) {
  const Cell cell = file.rows[column];
  const std::string_view text = trimmed(cell.text());
  if constexpr (is_optional<Value>) {
    using Inner = typename Value::value_type;
    const bool absent = std::is_scalar_v<Inner> ? says_no_number(text)
                        : cell.quoted           ? cell.raw.empty()
                                                : says_nothing(text);
    return absent ? "" : read_cell(file, column, field, value.emplace());
  } else if constexpr (std::is_same_v<Value, std::string>) {
    value = cell.text();
    if (is_empty_word(value, field)) {
      value = value == field.empty_word ? "" : value.substr(1);
      return "";
    }
    return value.empty() ? "it is required" : "";
  } else if constexpr (std::is_same_v<Value, std::vector<std::string>>) {
    split_list(cell.text(), value);
    return value.empty() ? "it must list something, with | between the entries" : "";
  } else {
    if (says_no_number(text)) {
      return field.need == Need::optional ? ""
             : field.unit == Unit::money  ? "a price is required, so write 0 if it is free"
                                          : "a number is required";
    }
    if constexpr (std::is_enum_v<Value>) {
      return assign_word(text, value);
    } else if constexpr (std::is_same_v<Value, bool>) {
      return assign_flag(text, value);
    } else {
      Scale scale = column < file.scales.size() ? file.scales[column] : Scale{};
      const std::string fault = row_unit(file, field, scale);
      return fault.empty() ? file.number(text, column, field, value, scale) : fault;
    }
  }
}

/// The measure that a header such as `per_replica_carbon` or `Per replica carbon` names, or "".
GWPLACE_LAZY std::string measure_in(const std::string& header) {
  const std::string loose = folded(header);
  const std::string name = header.starts_with(measure_prefix) ? header.substr(measure_prefix.size())
                           : loose.starts_with("per-replica-") ? loose.substr(measure_prefix.size())
                                                               : "";
  return std::count(built_in_measures.begin(), built_in_measures.end(), name) > 0 ? "" : name;
}

/// Appends the columns of the clusters' own measures, and returns their names.
GWPLACE_LAZY std::vector<std::string> find_measures(const CsvFile<>& file,
                                                    std::vector<std::size_t>& columns) {
  Labels<> names;
  for (std::size_t k = 0; k < file.header.size(); ++k) {
    const std::string name = measure_in(file.header[k]);
    if (name.empty() || contains(columns, k)) {
      continue;
    }
    if (const std::size_t before = names.size(); names.add(name) < before) {
      refuse_input(file.name, file.header_line,
                   "the column " + shown(file.header[k]) + " is repeated", file.header[k]);
    }
    columns.push_back(k);
  }
  return names.names();
}

GWPLACE_LAZY void read_measures(CsvFile<>& file, const std::vector<std::string>& names,
                                const std::vector<std::size_t>& columns, Cluster<>& cluster) {
  for (std::size_t k = 0; k < names.size(); ++k) {
    const std::size_t column = columns[columns.size() - names.size() + k];
    std::optional<double> amount;
    if (const std::string fault = read_cell(file, column, measure_field, amount); !fault.empty()) {
      file.bad_value(item_of(cluster), column, file.header[column], fault);
    } else if (amount) {
      add_measure(cluster, names[k], *amount);
    }
  }
}

/// `60%` of a measure that is no share would be read as 0.6 of it.
GWPLACE_LAZY void refuse_stray_percent(CsvFile<>& file, const List<Field>& fields,
                                       const std::vector<std::size_t>& columns,
                                       const Rule<>& rule) {
  for (std::size_t f = 0; f < fields.size(); ++f) {
    if (fields[f].unit == Unit::any && trimmed(file.rows[columns[f]].raw).ends_with('%') &&
        squeezed(rule.measure.value_or("")) != "replicashare") {
      file.bad_value(item_of(rule), columns[f], fields[f].name,
                     "only the measure replica_share is a share");
    }
  }
}

/// `blank` holds the defaults. A region needs no `rps` if that is `rps_from_periods` there.
template <class Record>
void read_records(CsvFile<>& file, InstanceDraft<>& draft, std::vector<Record>& list,
                  const Record& blank = {}) {
  List<Field> fields = fields_of<Record>();
  if constexpr (std::is_same_v<Record, Region<>>) {
    fields[1].need = blank.rps == rps_from_periods ? Need::optional : Need::required;
  }
  const List<Role> roles = roles_of(fields);
  std::vector<std::size_t> columns = find_columns(file, roles);
  constexpr bool has_measures = std::is_same_v<Record, Cluster<>>;
  const auto measures = has_measures ? find_measures(file, columns) : std::vector<std::string>();
  constexpr bool describes = has_measures || std::is_same_v<Record, Region<>> ||
                             std::is_same_v<Record, BackendSite<>> ||
                             std::is_same_v<Record, ReplicaType<>>;
  if (describes) {
    adopt_unit_columns(file, fields, columns);
  }
  remark_on_spare_columns(file, roles, columns, describes ? Spare::anything : Spare::constraints);
  std::vector<std::pair<Record, std::size_t>> found;
  file.read([&] {
    found.clear();
    while (found.size() <= draft.options.limits.max_records && file.next()) {
      Record record = blank;
      std::size_t f = 0;
      for_each_column(record, [&](const Field&, auto& value) {
        if (columns[f] != none) {
          if (const std::string fault = read_cell(file, columns[f], fields[f], value);
              !fault.empty()) {
            file.bad_value(f == 0 ? "" : item_of(record), columns[f], fields[f].name, fault);
          }
        }
        ++f;
      });
      if constexpr (has_measures) {
        read_measures(file, measures, columns, record);
      }
      if constexpr (std::is_same_v<Record, Rule<>>) {
        refuse_stray_percent(file, fields, columns, record);
      }
      if (const Cell id = file.rows[columns[0]]; !id.quoted && names_a_sum(id.raw)) {
        file.problem("the row of " + shown(id.raw) +
                         " looks like a sum of the others; remove it, or put the id in quotes",
                     std::string(fields[0].name), id.raw);
        continue;
      }
      // A record with a bad value is kept, so that other files may still refer to it.
      if (!file.rows[columns[0]].raw.empty()) {
        found.emplace_back(std::move(record), file.rows.line());
      }
    }
    return true;
  });
  list.reserve(found.size());
  for (auto& [record, line] : found) {
    draft.add(list, std::move(record), {file.name, line});
  }
}

/// A row a setting, with the columns `setting` and `value`.
GWPLACE_LAZY void read_settings(CsvFile<>& file, InstanceDraft<>& draft) {
  const List<Role> roles{{{"setting", Need::required, "name key option parameter"}},
                         {{"value", Need::required}}};
  const std::vector<std::size_t> columns = find_columns(file, roles);
  remark_on_spare_columns(file, roles, columns, Spare::constraints);
  file.read([&] {
    draft.forget(file.name);
    while (file.next()) {
      const std::string_view name = file.rows[columns[0]].text();
      const Heading<> heading(name);
      bool known = false;
      std::vector<std::string_view> names;
      draft.for_each_setting([&](const Field& field, auto& value) {
        names.push_back(field.name);
        if (heading.claim({field}) == Claim::nothing) {
          return;
        }
        known = true;
        file.scales[columns[1]] = heading.scale(field.unit);
        if (field.unit == Unit::money) {
          file.scales[columns[1]] = under_titles(file, field, file.scales[columns[1]], name);
        }
        draft.locate(std::string(field.name), {file.name, file.rows.line()});
        if (const std::string fault = read_cell(file, columns[1], field, value); !fault.empty()) {
          file.bad_value("settings", columns[1], field.name, fault);
        }
      });
      if (!known) {
        const std::string hint = nearest_hint(name, names, "one");
        file.problem(
            "the setting " + shown(name) + " is unknown" +
                (hint.empty() ? "; the settings are " + listed(names, names.size()) : hint),
            "setting", name);
      }
    }
    return true;
  });
}

} // namespace gwplace::detail
