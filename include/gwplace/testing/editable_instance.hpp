// Instances in a form that the generator and the shrinker can edit, and the way back from it.
#pragma once

#include <cstddef>
#include <memory>
#include <optional>
#include <vector>

#include "gwplace/model/host_types.hpp"

namespace gwplace::detail {

/// An instance's records, with rows `[region][cluster]` in place of its two tables.
template <class I> struct EditableInstance : Records<typename I::real_type, typename I::id_type> {
  using Base = Records<typename I::real_type, typename I::id_type>;
  using Rows = std::vector<std::vector<std::optional<double>>>;

  Rows latency;
  Rows route_costs; ///< Empty without a table.

  EditableInstance() = default;
  explicit EditableInstance(const I& instance)
      : Base(records_of(instance)), latency(rows_of(&instance.latency())),
        route_costs(rows_of(instance.route_costs())) {}

  [[nodiscard]] Base records() const {
    Base result = *this;
    const auto table = [&](const Rows& rows, const char* what) {
      return std::make_shared<PairTable>(table_from_rows(result, rows, what));
    };
    result.latency = table(latency, "latency");
    result.route_costs = route_costs.empty() ? nullptr : table(route_costs, "route cost");
    return result;
  }

  [[nodiscard]] I build() const { return instance_of(records()); }

private:
  static Rows rows_of(const PairTable* table) {
    Rows rows(table != nullptr ? table->region_count() : 0);
    for (std::size_t i = 0; i < rows.size(); ++i) {
      for (std::size_t j = 0; j < table->cluster_count(); ++j) {
        rows[i].push_back(table->get(i, j));
      }
    }
    return rows;
  }
};

} // namespace gwplace::detail
