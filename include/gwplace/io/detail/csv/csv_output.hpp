// The sheets of an instance, as text.
#pragma once

#include <cstddef>
#include <map>
#include <ostream>
#include <string>
#include <type_traits>
#include <vector>

#include "gwplace/io/csv_writer.hpp"
#include "gwplace/io/detail/assembly/stated_demand.hpp"
#include "gwplace/io/detail/csv/csv_demand_layout.hpp"
#include "gwplace/io/detail/meaning/fields.hpp"

namespace gwplace::detail {

template <class Value> std::string csv_cell(const Value& value) {
  if constexpr (is_optional<Value>) {
    return value ? csv_cell(*value) : "";
  } else if constexpr (std::is_same_v<Value, std::string>) {
    return csv_text(value);
  } else if constexpr (std::is_same_v<Value, std::vector<std::string>>) {
    return csv_text(joined_list(value));
  } else if constexpr (std::is_enum_v<Value>) {
    return value == Value{} ? "" : std::string(words_of(value)[static_cast<std::size_t>(value)]);
  } else if constexpr (std::is_same_v<Value, bool>) {
    return value ? "true" : "false";
  } else if constexpr (std::is_integral_v<Value>) {
    return std::to_string(value);
  } else {
    return csv_number(value);
  }
}

template <class Record> std::vector<std::string> csv_cells(const Record& record) {
  std::vector<std::string> cells;
  for_each_column(record, [&]<class Value>(const Field& field, const Value& value) {
    cells.push_back(csv_cell(value));
    if constexpr (std::is_same_v<Value, std::optional<std::string>>) {
      if (value && (value->empty() || is_empty_word(*value, field))) {
        cells.back() = value->empty() ? std::string(field.empty_word) : csv_text("\\" + *value);
      }
    }
  });
  return cells;
}

using CsvTable = std::vector<std::vector<std::string>>; ///< The header, then a row a record.

GWPLACE_LAZY void append_measures(const std::vector<Cluster<>>& clusters, CsvTable& table) {
  std::map<std::string, std::vector<std::string>> columns;
  for (std::size_t j = 0; j < clusters.size(); ++j) {
    for (const PerReplica<>& measure :
         clusters[j].per_replica.value_or(std::vector<PerReplica<>>())) {
      columns.try_emplace(measure.name, clusters.size()).first->second[j] =
          csv_number(measure.amount);
    }
  }
  for (const auto& [name, cells] : columns) {
    table[0].push_back(csv_text(std::string(measure_prefix) + name));
    for (std::size_t j = 0; j < clusters.size(); ++j) {
      table[j + 1].push_back(cells[j]);
    }
  }
}

/// Optional columns that no record uses are left out, but a header needs two to be recognised.
template <class Record> void write_records(std::ostream& out, const std::vector<Record>& records) {
  const List<Field> fields = fields_of<Record>();
  const std::vector<std::string> defaults = csv_cells(Record{});
  CsvTable cells;
  cells.reserve(records.size());
  for (const Record& record : records) {
    cells.push_back(csv_cells(record));
  }
  CsvTable table(records.size() + 1);
  for (std::size_t f = 0; f < fields.size(); ++f) {
    if (f < 2 || fields[f].need == Need::required ||
        any_of(cells, [&](const auto& row) { return row[f] != defaults[f]; })) {
      table[0].emplace_back(fields[f].name);
      for (std::size_t k = 0; k < records.size(); ++k) {
        table[k + 1].push_back(std::move(cells[k][f]));
      }
    }
  }
  if constexpr (std::is_same_v<Record, Cluster<>>) {
    append_measures(records, table);
  }
  for (const std::vector<std::string>& row : table) {
    out << csv_line(row);
  }
}

/// A row for each that differs from its default.
template <class Record> void write_settings(std::ostream& out, const Record& settings) {
  const List<Field> fields = fields_of<Record>();
  const std::vector<std::string> defaults = csv_cells(Record{});
  const std::vector<std::string> cells = csv_cells(settings);
  for (std::size_t f = 0; f < fields.size(); ++f) {
    if (cells[f] != defaults[f]) {
      out << fields[f].name << ',' << cells[f] << '\n';
    }
  }
}

/// A row a region. `cell(region, column)` gives a cell's text.
template <class Regions, class CellText>
void write_matrix(std::ostream& out, const Regions& regions, const std::vector<std::string>& labels,
                  CellText cell) {
  std::string line = "region";
  for (const std::string& name : labels) {
    line.append(",").append(csv_text(name));
  }
  out << line << '\n';
  for (std::size_t i = 0; i < regions.size(); ++i) {
    line = csv_text(regions[i].id);
    for (std::size_t k = 0; k < labels.size(); ++k) {
      line.append(",").append(cell(i, k));
    }
    out << line << '\n';
  }
}

/// An estimate is marked with `~`.
GWPLACE_LAZY void write_pairs(std::ostream& out, const PlainRecords& plain,
                              const PairTable& table) {
  std::vector<std::string> labels;
  labels.reserve(plain.clusters.size());
  for (const auto& cluster : plain.clusters) {
    labels.push_back(cluster.id);
  }
  const bool latency = &table == plain.latency.get();
  write_matrix(out, plain.regions, labels, [&](std::size_t i, std::size_t j) {
    return (latency && table.estimated(i, j) ? "~" : "") + csv_cell(table.get(i, j));
  });
}

/// Wide, unless a period has a name that would make the header read as something else.
GWPLACE_LAZY void write_demand(std::ostream& out, const PlainRecords& plain, const View& view) {
  const auto rps = stated_demand(plain);
  bool wide = true;
  for (const std::string& period : view.periods) {
    wide = wide && is_plain_period(period);
  }
  if (wide || view.regions.empty()) {
    write_matrix(out, view.regions, view.periods,
                 [&](std::size_t i, std::size_t p) { return csv_number(rps[i][p]); });
    return;
  }
  out << "region,period,rps\n";
  for (std::size_t p = 0; p < view.periods.size(); ++p) {
    for (std::size_t i = 0; i < view.regions.size(); ++i) {
      out << csv_line(
          {csv_text(view.regions[i].id), csv_text(view.periods[p]), csv_number(rps[i][p])});
    }
  }
}

} // namespace gwplace::detail
