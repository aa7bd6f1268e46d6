// An instance as C++ source, to paste into a regression test.
#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <vector>

#include "gwplace/model/instance.hpp"

namespace gwplace::detail {

template <class I> class CppWriter {
public:
  explicit CppWriter(const I& instance) : instance_(instance), view_(view_of(instance)) {}

  [[nodiscard]] std::string run() const {
    // A `min_replicas` above the cluster's own cap is valid only once the replica types are in.
    std::vector<Cluster<>> first = view_.clusters;
    std::string later;
    for (Cluster<>& cluster : first) {
      if (cluster.min_replicas > cluster.max_replicas) {
        later += "\n    .with_cluster(" + text(cluster) + ")";
        cluster.min_replicas = 0;
      }
    }
    std::string code = "const auto instance = gwplace::Instance<>{\n    " + lines(first) +
                       ",\n    " + lines(view_.regions) + ",\n    " +
                       pairs(*view_.latency, "gwplace::Latency<>") + ",\n    " +
                       text(view_.settings) + "}";
    code += with("replica_types", instance_.replica_types()) + later;
    if (view_.route_costs) {
      code += "\n    .with_route_costs(" + pairs(*view_.route_costs, "gwplace::RouteCost<>") + ")";
    }
    return code + with("periods", instance_.periods()) +
           with("failure_domains", instance_.failure_domains()) + with("quotas", view_.quotas) +
           ";\n";
  }

private:
  using Real = typename I::real_type;
  using Id = typename I::id_type;

  struct Code {
    std::string source;
  };

  static std::string text(const Code& code) { return code.source; }
  static std::string text(bool value) { return value ? "true" : "false"; }
  static std::string text(int value) { return std::to_string(value); }
  static std::string text(double value) { return exact_text(value); }
  static std::string text(Pin pin) {
    return pin == Pin::open ? "gwplace::Pin::open" : "gwplace::Pin::closed";
  }
  static std::string text(Survive survive) {
    return survive == Survive::cluster ? "gwplace::Survive::cluster" : "gwplace::Survive::provider";
  }

  static std::string text(const std::string& value) {
    std::string code = "\"";
    for (const char c : value) {
      if (c >= ' ' && c <= '~') {
        code.append(c == '"' || c == '\\' ? 1 : 0, '\\') += c;
      } else {
        code += '\\';
        for (const int shift : {6, 3, 0}) {
          code += static_cast<char>('0' + ((static_cast<unsigned char>(c) >> shift) & 7));
        }
      }
    }
    return code + '"';
  }

  template <class T> static std::string text(const std::optional<T>& value) {
    return value ? text(*value) : "std::nullopt";
  }

  /// With its type, because `{"a", "b"}` could also make one string from two pointers.
  static std::string text(const std::vector<std::string>& names) {
    return "std::vector<std::string>" + joined(names, ", ");
  }

  /// `, .name = value`, or nothing for a default.
  template <class T>
  static std::string field(const char* name, const T& value, const T& usual = {}) {
    return value == usual ? "" : std::string(", .") + name + " = " + text(value);
  }

  static std::string text(const Cluster<>& c) {
    return "{.id = " + text(c.id) + ", .fixed_cost = " + text(c.fixed_cost) +
           ", .replica_cost = " + text(c.replica_cost) + ", .replica_rps = " + text(c.replica_rps) +
           ", .max_replicas = " + text(c.max_replicas) + field("provider", c.provider) +
           field("country", c.country) + field("lat", c.lat) + field("lon", c.lon) +
           field("min_replicas", c.min_replicas) + field("pin", c.pin) +
           field("current_replicas", c.current_replicas) + field("egress_per_gb", c.egress_per_gb) +
           field("endpoint", c.endpoint) + "}";
  }

  static std::string text(const Region<>& r) {
    return "{.id = " + text(r.id) + ", .rps = " + text(r.rps) + ", .sla_ms = " + text(r.sla_ms) +
           field("lat", r.lat) + field("lon", r.lon) + field("response_kb", r.response_kb) +
           field("allowed", r.allowed) + field("cidrs", r.cidrs) + field("geo_codes", r.geo_codes) +
           "}";
  }

  static std::string text(const Settings<>& s) {
    return "{.headroom = " + text(s.headroom) + field("sla_scale", s.sla_scale, 1.0) +
           field("survive", s.survive) + field("failover_sla_scale", s.failover_sla_scale, 1.0) +
           field("failover_headroom", s.failover_headroom) +
           field("single_source", s.single_source) + field("min_clusters", s.min_clusters) +
           field("max_clusters", s.max_clusters) + field("change_cost", s.change_cost) +
           field("max_changes", s.max_changes) + "}";
  }

  static std::string text(const Quota& q) {
    return "{.provider = " + text(q.provider) + field("max_replicas", q.max_replicas) +
           field("max_clusters", q.max_clusters) + "}";
  }

  static std::string text(const ReplicaType<Real, Id>& t) {
    return "{" + text(label(t.cluster)) + ", " + text(t.type) + ", " + text(widen(t.replica_cost)) +
           ", " + text(widen(t.replica_rps)) + ", " + text(t.max_replicas) + "}";
  }

  static std::string text(const Demand<Real, Id>& d) {
    return "{" + text(label(d.region)) + ", " + text(widen(d.rps)) + "}";
  }

  static std::string text(const Period<Real, Id>& p) {
    return "{" + text(p.name) + ", " + joined(p.demand, ", ") + "}";
  }

  static std::string text(const FailureDomain<Id>& domain) {
    std::vector<std::string> ids;
    ids.reserve(domain.clusters.size());
    for (const Id& id : domain.clusters) {
      ids.push_back(label(id));
    }
    return "{" + text(domain.name) + ", " + text(ids) + "}";
  }

  template <class T> static std::string joined(const std::vector<T>& list, const char* separator) {
    std::string code;
    for (const T& item : list) {
      code.append(code.empty() ? "" : separator).append(text(item));
    }
    return "{" + code + "}";
  }

  template <class T> static std::string lines(const std::vector<T>& list) {
    return joined(list, ",\n     ");
  }

  template <class T> static std::string with(const char* name, const std::vector<T>& list) {
    return list.empty() ? "" : std::string("\n    .with_") + name + "(" + lines(list) + ")";
  }

  /// A line a region.
  [[nodiscard]] std::string pairs(const PairTable& table, const char* type) const {
    std::vector<Code> rows;
    for (std::size_t i = 0; i < table.region_count(); ++i) {
      std::string row;
      for (std::size_t j = 0; j < table.cluster_count(); ++j) {
        if (const auto value = table.get(i, j)) {
          row += (row.empty() ? "{" : ", {") + text(view_.regions[i].id) + ", " +
                 text(view_.clusters[j].id) + ", " + text(*value) +
                 (table.estimated(i, j) && &table == view_.latency.get() ? ", true}" : "}");
        }
      }
      if (!row.empty()) {
        rows.push_back({row});
      }
    }
    return rows.empty() ? std::string("std::vector<") + type + ">{}" : lines(rows);
  }

  const I& instance_;
  const View& view_;
};

} // namespace gwplace::detail

namespace gwplace::testing {

/// A statement that declares an `Instance<>` named `instance` with the same data, to the last
/// digit. Ids become their text.
template <class I> [[nodiscard]] std::string to_cpp(const I& instance) {
  return detail::CppWriter<I>(instance).run();
}

} // namespace gwplace::testing
