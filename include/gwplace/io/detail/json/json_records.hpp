// An instance's records as JSON.
#pragma once

#include <cstddef>
#include <string>
#include <string_view>
#include <type_traits>
#include <utility>
#include <vector>

#include "gwplace/io/detail/assembly/stated_demand.hpp"
#include "gwplace/io/detail/json/json_output.hpp"
#include "gwplace/io/detail/meaning/fields.hpp"
#include "gwplace/io/read_options.hpp"

namespace gwplace::detail {

/// Optional fields that have their defaults are left out, so an earlier release opens a file that
/// uses nothing new. The settings that 1.0 always wrote stay, since scripts read them.
template <class Record> OrderedJson record_json(const Record& record) {
  constexpr std::string_view always =
      "headroom sla_scale survive failover_sla_scale single_source min_clusters change_cost";
  OrderedJson object = OrderedJson::object();
  const auto put = [&]<class Value>(const Field& field, const Value& value, const Value& blank) {
    const std::string key(field.name);
    if constexpr (is_nested<Value>) {
      return;
    } else if constexpr (is_optional<Value>) {
      if (value) {
        object[key] = *value;
      }
    } else if (field.need == Need::required || value != blank ||
               (std::is_same_v<Record, Settings<>> && is_one_of(field.name, always))) {
      if constexpr (std::is_enum_v<Value>) {
        object[key] = words_of(value)[static_cast<std::size_t>(value)];
      } else {
        object[key] = value;
      }
    }
  };
  const Record defaults{};
  Fields<Record>::each(put, record, defaults);
  if constexpr (std::is_same_v<Record, Cluster<>>) {
    for (const auto& measure : record.per_replica.value_or(std::vector<PerReplica<>>())) {
      object[std::string(measure_prefix) + measure.name] = measure.amount;
    }
  }
  return object;
}

/// Calls `member(key, value)` for each top-level key, and for a list, `element(value)` after it.
template <class Member, class Element>
void emit_instance(const PlainRecords& plain, const View& view, const SolveDefaults& defaults,
                   Member member, Element element) {
  const auto records = [&](const char* key, const auto& list, bool always = false) {
    if (always || !list.empty()) {
      member(key, OrderedJson::array());
    }
    for (const auto& record : list) {
      element(record_json(record));
    }
  };
  const auto pairs = [&](const char* key, const char* column, const PairTable& table) {
    member(key, OrderedJson::array());
    OrderedJson pair = {{"region", ""}, {"cluster", ""}, {column, 0}};
    for (std::size_t i = 0; i < view.regions.size(); ++i) {
      pair["region"] = view.regions[i].id;
      for (std::size_t j = 0; j < view.clusters.size(); ++j) {
        if (const auto value = table.get(i, j)) {
          pair["cluster"] = view.clusters[j].id;
          pair[column] = *value;
          if (table.estimated(i, j) && &table == plain.latency.get()) {
            pair["estimated"] = true;
          } else {
            pair.erase("estimated");
          }
          element(pair);
        }
      }
    }
  };
  member("format", file_format);
  OrderedJson settings = record_json(plain.settings);
  settings.update(record_json(defaults));
  member("settings", std::move(settings));
  records("clusters", plain.clusters, true);
  records("regions", plain.regions, true);
  records("replica_types", plain.replica_types);
  records("quotas", plain.quotas);
  records("failure_domains", plain.failure_domains);
  records("rules", plain.rules);
  records("rule_terms", term_rows(plain.rules));
  records("backends", plain.backends);
  records("backend_latency", plain.backend_latency);
  records("current_routes", plain.current_routes);
  const auto demand = stated_demand(plain);
  if (!view.periods.empty()) {
    member("demand", OrderedJson::array());
  }
  for (std::size_t p = 0; p < view.periods.size(); ++p) {
    OrderedJson::object_t rps; // Appending spares the search that each insertion would make.
    rps.reserve(view.regions.size());
    for (std::size_t i = 0; i < view.regions.size(); ++i) {
      rps.emplace_back(view.regions[i].id, demand[i][p]);
    }
    element(OrderedJson{{"period", view.periods[p]}, {"rps", std::move(rps)}});
  }
  pairs("latency", "latency_ms", *plain.latency);
  if (view.route_costs) {
    pairs("route_cost", "cost", *view.route_costs);
  }
}

} // namespace gwplace::detail
