// Turns each form in which a host can give latencies or route costs into a `PairTable`.
#pragma once

#include <cstddef>
#include <iterator>
#include <optional>
#include <string>
#include <type_traits>
#include <utility>
#include <vector>

#include "gwplace/model/join.hpp"

namespace gwplace::detail {

template <class Real, class Id, class Pair>
PairTable table_from_list(const Records<Real, Id>& records, const std::vector<Pair>& pairs,
                          const std::string& what) {
  const Index<> regions(records.regions);
  const Index<> clusters(records.clusters);
  PairTable table(records.regions.size(), records.clusters.size());
  Faults<> faults;
  for (const Pair& pair : pairs) {
    const std::size_t i = regions.find(pair.region, "region", what, faults);
    const std::size_t j = clusters.find(pair.cluster, "cluster", what, faults);
    if (i == none || j == none) {
      continue;
    }
    if (table.get(i, j)) {
      faults.add(pair_name(label(pair.region), label(pair.cluster)), what, "",
                 "its " + what + " is repeated");
    }
    if constexpr (requires { pair.latency_ms; }) {
      table.set(i, j, widen(pair.latency_ms), pair.estimated);
    } else {
      table.set(i, j, widen(pair.cost));
    }
  }
  faults.throw_if_any();
  return table;
}

/// `cell(i, j)` gives a number or an optional one.
template <class Real, class Id, class Cell>
PairTable table_from_cells(const Records<Real, Id>& records, Cell cell) {
  PairTable table(records.regions.size(), records.clusters.size());
  for (std::size_t i = 0; i < records.regions.size(); ++i) {
    for (std::size_t j = 0; j < records.clusters.size(); ++j) {
      if (const std::optional<double> value = widen(cell(i, j))) {
        table.set(i, j, *value);
      }
    }
  }
  return table;
}

template <class Real, class Id, class Rows>
PairTable table_from_rows(const Records<Real, Id>& records, const Rows& rows,
                          const std::string& what) {
  if (std::size(rows) != records.regions.size()) {
    throw InputError("the " + what + " matrix has " + std::to_string(std::size(rows)) +
                     " rows for " + std::to_string(records.regions.size()) + " regions");
  }
  for (std::size_t i = 0; i < records.regions.size(); ++i) {
    if (std::size(rows[i]) != records.clusters.size()) {
      throw InputError(named("region", label(records.regions[i].id)) + ": its " + what +
                       " row has " + std::to_string(std::size(rows[i])) + " values for " +
                       std::to_string(records.clusters.size()) + " clusters");
    }
  }
  return table_from_cells(records, [&](std::size_t i, std::size_t j) { return rows[i][j]; });
}

template <class Value>
concept PairValue = requires(const std::remove_cvref_t<Value>& value) {
  static_cast<double>(value);
}
|| requires(const std::remove_cvref_t<Value>& value) {
  value.has_value();
  static_cast<double>(*value);
};

template <class Source, class First, class Second>
concept PairFunction = requires(Source& source, const First& region, const Second& cluster) {
  { source(region, cluster) } -> PairValue;
};

template <class Source>
concept PairList = requires(Source& source) {
  source[0].region;
};

template <class Source>
concept PairRows = requires(const Source& rows, std::size_t k) {
  std::size(rows);
  std::size(rows[k]);
  { rows[k][k] } -> PairValue;
};

template <class Real, class Id, class Source>
PairTable to_table(const Records<Real, Id>& records, Source&& source, const std::string& what) {
  const auto& regions = records.regions;
  const auto& clusters = records.clusters;
  using Given = std::remove_reference_t<Source>;
  if constexpr (std::is_same_v<std::remove_cv_t<Given>, PairTable>) {
    return std::forward<Source>(source);
  } else if constexpr (PairFunction<Given, Region<Real, Id>, Cluster<Real, Id>>) {
    return table_from_cells(
        records, [&](std::size_t i, std::size_t j) { return source(regions[i], clusters[j]); });
  } else if constexpr (PairFunction<Given, Id, Id>) {
    return table_from_cells(records, [&](std::size_t i, std::size_t j) {
      return source(regions[i].id, clusters[j].id);
    });
  } else if constexpr (PairList<Given>) {
    return table_from_list(records, source, what);
  } else if constexpr (PairRows<Given>) {
    return table_from_rows(records, source, what);
  } else {
    static_assert(sizeof(Given) == 0,
                  "gwplace: latencies and route costs are a list of pairs, a PairTable, rows "
                  "[region][cluster], "
                  "or a callable (region, cluster) that returns a number or an optional one");
    return {};
  }
}

} // namespace gwplace::detail
