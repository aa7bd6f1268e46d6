// Instances, plans and results as JSON; needs nlohmann/json (`gwplace::json`). docs/files.md
// describes the formats, and docs/schema/ has their schemas.
//
// Readers throw `InputError` with the file and line of each problem.
#pragma once

#include <filesystem>
#include <istream>
#include <ostream>
#include <string>
#include <system_error>
#include <utility>

#include <nlohmann/json.hpp>

#include "gwplace/io/csv.hpp"
#include "gwplace/io/detail/json_instance.hpp"
#include "gwplace/io/detail/json_output.hpp"
#include "gwplace/io/detail/json_plan.hpp"

namespace gwplace {

// A reader's `source` is a path or a `std::istream`.

template <class Source = std::filesystem::path>
[[nodiscard]] Loaded read_json_instance(Source&& source, const ReadOptions& options = {}) {
  return detail::with_input(source, options.limits, [&](auto& in, const std::string& name) {
    return detail::JsonInstanceReader<>(name, options).read(in);
  });
}

/// A folder of CSV files, or a JSON file.
template <class Path = std::filesystem::path>
[[nodiscard]] Loaded read_instance(const Path& path, const ReadOptions& options = {}) {
  const detail::PathFor<Path>& where = path;
  std::error_code error;
  const bool sheet = detail::is_one_of(where.extension().string(), ".csv .tsv");
  return sheet || std::filesystem::is_directory(where, error) ? read_csv_instance(where, options)
                                                              : read_json_instance(where, options);
}

/// Reads what `to_json` gives for a plan or a result, or only `clusters` with `id` and `replicas`.
/// Takes the plan on trust: `check` it against an instance.
template <class Source = std::filesystem::path>
[[nodiscard]] LoadedPlan read_json_plan(Source&& source, const ReadLimits& limits = {}) {
  const ReadOptions options{.limits = limits};
  return detail::with_input(source, limits, [&](auto& in, const std::string& name) {
    return detail::JsonPlanReader<>(name, options).read(in);
  });
}

/// Holds an object for each pair; `write_json_instance` suits a large instance better.
template <class Real, class Id>
[[nodiscard]] nlohmann::ordered_json to_json(const Instance<Real, Id>& instance) {
  nlohmann::ordered_json object;
  nlohmann::ordered_json* list = nullptr;
  detail::emit_instance(
      instance,
      [&](const char* key, nlohmann::ordered_json value) {
        list = &(object[key] = std::move(value));
      },
      [&](const nlohmann::ordered_json& value) { list->push_back(value); });
  return object;
}

template <class Real, class Id>
[[nodiscard]] nlohmann::ordered_json to_json(const Plan<Real, Id>& plan) {
  nlohmann::ordered_json object = {{"format", detail::file_format}};
  detail::put_plan(object, plan);
  return object;
}

template <class Real, class Id>
[[nodiscard]] nlohmann::ordered_json to_json(const Diagnosis<Real, Id>& diagnosis) {
  return {{"conflicts", detail::json_list(diagnosis.conflicts, detail::conflict_json<Real, Id>)}};
}

/// Without a plan, `cost` is null and the plan's lists are empty.
template <class Real, class Id>
[[nodiscard]] nlohmann::ordered_json to_json(const Result<Real, Id>& result) {
  using namespace detail;
  const std::optional<Real> gap = result.gap();
  OrderedJson object = {{"format", file_format},
                        {"status", to_string(result.status)},
                        {"stop_reason", to_string(result.stop_reason)},
                        {"cost", nullptr},
                        {"lower_bound", json_number(result.lower_bound)},
                        {"gap", gap ? json_number(*gap) : OrderedJson()},
                        {"solve_seconds", result.solve_seconds}};
  if (result.plan) {
    put_plan(object, *result.plan);
  } else {
    put_plan(object, Plan<Real, Id>{});
    object["cost"] = nullptr;
    object["cost_breakdown"] = nullptr;
  }
  object["violations"] = json_list(result.violations, violation_json<Real, Id>);
  object["diagnosis"] = result.diagnosis ? to_json(*result.diagnosis) : OrderedJson();
  object["notes"] = result.notes;
  object["statistics"] = {{"variables", result.statistics.variables},
                          {"rows", result.statistics.rows},
                          {"nodes", result.statistics.nodes}};
  return object;
}

/// Streams the same JSON as `to_json`, a record a line. Throws `InputError` if an id is not UTF-8.
template <class Real, class Id>
void write_json_instance(std::ostream& out, const Instance<Real, Id>& instance) {
  const auto text = [](const nlohmann::ordered_json& value) {
    try {
      return value.dump();
    } catch (const nlohmann::ordered_json::type_error&) {
      throw InputError(
          "JSON needs UTF-8 text, which this is not: " +
          value.dump(-1, ' ', false, nlohmann::ordered_json::error_handler_t::replace));
    }
  };
  const char* before_member = "{\n  \"";
  const char* before_element = "";
  const char* closing = "";
  detail::emit_instance(
      instance,
      [&](const char* key, const nlohmann::ordered_json& value) {
        out << closing << std::exchange(before_member, ",\n  \"") << key
            << "\": " << (value.is_array() ? "[" : text(value));
        closing = value.is_array() ? "\n  ]" : "";
        before_element = "\n    ";
      },
      [&](const nlohmann::ordered_json& value) {
        out << std::exchange(before_element, ",\n    ") << text(value);
      });
  out << closing << "\n}\n";
}

/// Writes the file whole or not at all.
template <class Real, class Id>
void write_json_instance(const std::filesystem::path& path, const Instance<Real, Id>& instance) {
  detail::write_whole(path, [&](std::ostream& out) { write_json_instance(out, instance); });
}

} // namespace gwplace
