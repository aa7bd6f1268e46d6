// Instances in a form that the generator and the shrinker can edit, and the way back from it.
#pragma once

#include <cstddef>
#include <memory>
#include <optional>
#include <string>
#include <type_traits>
#include <unordered_map>
#include <vector>

#include "gwplace/model/instance.hpp"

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

/// Undoes `to_plain`, for the ids that it has been shown.
template <class I> class HostTypes {
  using Real = typename I::real_type;
  using Id = typename I::id_type;

public:
  /// Returns the id's label.
  std::string remember(const Id& id) { return ids_.emplace(label(id), id).first->first; }

  [[nodiscard]] I instance(const PlainRecords& plain) const {
    return instance_of(convert<Records<Real, Id>>(plain));
  }

private:
  template <class Host, class Plain> [[nodiscard]] Host convert(const Plain& plain) const {
    if constexpr (std::is_same_v<Host, Plain>) {
      return plain;
    } else if constexpr (std::is_same_v<Plain, std::string>) {
      return ids_.at(plain);
    } else if constexpr (std::is_same_v<Plain, double>) {
      return static_cast<Host>(plain);
    } else if constexpr (HasFields<Plain>) {
      Host host = blank<Host>();
      Fields<Plain>::each([this]<class To>(const Field&, To& to,
                                           const auto& from) { to = this->convert<To>(from); },
                          host, plain);
      return host;
    } else if constexpr (is_optional<Plain>) {
      return plain ? Host(convert<typename Host::value_type>(*plain)) : Host();
    } else {
      Host list;
      list.reserve(plain.size());
      for (const auto& item : plain) {
        list.push_back(convert<typename Host::value_type>(item));
      }
      return list;
    }
  }

  /// An id need not have a default value. A record that holds one starts with it.
  template <class Record> [[nodiscard]] Record blank() const {
    if constexpr (std::is_default_constructible_v<Record>) {
      return Record();
    } else if constexpr (requires(Record pair) { pair.region == pair.cluster; }) {
      return Record{ids_.begin()->second, ids_.begin()->second, {}};
    } else {
#pragma GCC diagnostic push
#pragma GCC diagnostic ignored "-Wmissing-field-initializers"
      return Record{ids_.begin()->second};
#pragma GCC diagnostic pop
    }
  }

  std::unordered_map<std::string, Id> ids_;
};

} // namespace gwplace::detail
