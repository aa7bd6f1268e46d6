#pragma once

#include <cstddef>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <type_traits>
#include <vector>

#include "gwplace/model/print.hpp"
#include "gwplace/testing/to_cpp.hpp"

namespace gwplace::detail {

/// Walks the table of fields, so it names no column.
GWPLACE_LAZY class CppWriter {
public:
  explicit CppWriter(const PlainRecords& records) : records_(records) {}

  [[nodiscard]] std::string run() const {
    // A `min_replicas` above the cluster's own cap is valid only once the replica types are in.
    std::vector<Cluster<>> first = records_.clusters;
    std::string later;
    for (Cluster<>& cluster : first) {
      if (cluster.min_replicas > cluster.max_replicas) {
        later += "\n    .with_cluster(" + text(cluster) + ")";
        cluster.min_replicas = 0;
      }
    }
    std::string code = "const auto instance = gwplace::Instance<>{\n    " + lines(first) +
                       ",\n    " + lines(records_.regions) + ",\n    " + lines(records_.latency) +
                       ",\n    " + text(records_.settings) + "}" +
                       with("replica_types", records_.replica_types) + later;
    // Backends come before route costs, which only the pairs that stay eligible must have.
    if (!records_.backends.empty()) {
      code += "\n    .with_backends(" + lines(records_.backends) + ",\n    " +
              lines(records_.backend_latency) + ")";
    }
    for_each_field(records_, [&]<class Part>(const Field& field, const Part& part) {
      if constexpr (!HasFields<Part>) {
        if (field.need == Need::optional && field.name != "replica_types" &&
            !field.name.starts_with("backend")) {
          code += this->with(field.name, part);
        }
      }
    });
    return code + ";\n";
  }

private:
  static const char* type_of(Pin /*value*/) { return "gwplace::Pin"; }
  static const char* type_of(Survive /*value*/) { return "gwplace::Survive"; }
  static const char* type_of(Routing /*value*/) { return "gwplace::Routing"; }
  static const char* type_of(const std::string& /*value*/) { return "std::string"; }
  static const char* type_of(const PerReplica<>& /*value*/) { return "gwplace::PerReplica<>"; }
  static const char* type_of(const RuleTerm<>& /*value*/) { return "gwplace::RuleTerm<>"; }

  static std::string text(bool value) { return value ? "true" : "false"; }
  static std::string text(int value) { return std::to_string(value); }
  static std::string text(double value) { return exact_text(value); }

  template <class Enum>
  requires std::is_enum_v<Enum>
  static std::string text(Enum value) {
    return std::string(type_of(value))
        .append("::")
        .append(words_of(value)[static_cast<std::size_t>(value)]);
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

  /// With its type where bare braces could mean something else: in an optional, and around
  /// `"a", "b"`, which could also make one string from two pointers.
  template <class T> static std::string text(const std::vector<T>& list) {
    if constexpr (requires { type_of(T()); }) {
      return std::string("std::vector<") + type_of(T()) + ">" + braced(list, ", ");
    } else {
      return braced(list, ", ");
    }
  }

  /// By position if every field is required; else by name, without those at their default.
  template <HasFields Record> static std::string text(const Record& record) {
    bool by_name = false;
    Fields<Record>::each([&](const Field& field) { by_name |= field.need == Need::optional; });
    const Record defaults{};
    std::string code;
    Fields<Record>::each(
        [&](const Field& field, const auto& value, const auto& usual) {
          if (code.empty() || field.need == Need::required || value != usual) {
            code += code.empty() ? "" : ", ";
            code += by_name ? std::string(".").append(field.name) + " = " : "";
            code += text(value);
          }
        },
        record, defaults);
    return "{" + code + "}";
  }

  template <class T> static std::string braced(const std::vector<T>& list, const char* separator) {
    return "{" + joined(list, separator, [](const T& item) { return text(item); }) + "}";
  }

  static constexpr const char* next_line = ",\n     ";

  template <class T> static std::string lines(const std::vector<T>& list) {
    return braced(list, next_line);
  }

  /// A line a region.
  [[nodiscard]] std::string lines(const std::shared_ptr<const PairTable>& table) const {
    const bool is_latency = &table == &records_.latency;
    std::string code;
    for (std::size_t i = 0; i < table->region_count(); ++i) {
      const char* separator = code.empty() ? "" : next_line;
      for (std::size_t j = 0; j < table->cluster_count(); ++j) {
        if (const auto value = table->get(i, j)) {
          code += separator;
          code += "{" + text(records_.regions[i].id) + ", " + text(records_.clusters[j].id) + ", " +
                  text(*value) + (is_latency && table->estimated(i, j) ? ", true}" : "}");
          separator = ", ";
        }
      }
    }
    if (code.empty()) {
      return is_latency ? "std::vector<gwplace::Latency<>>{}"
                        : "std::vector<gwplace::RouteCost<>>{}";
    }
    return "{" + code + "}";
  }

  template <class Part>
  [[nodiscard]] std::string with(std::string_view name, const Part& part) const {
    return part == Part() ? "" : std::string("\n    .with_").append(name) + "(" + lines(part) + ")";
  }

  const PlainRecords& records_;
};

GWPLACE_INLINE std::string records_to_cpp(const PlainRecords& records) {
  return CppWriter<>(records).run();
}

} // namespace gwplace::detail
