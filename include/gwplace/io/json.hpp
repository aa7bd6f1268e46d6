// Instances, plans and results as JSON; needs nlohmann/json (`gwplace::json`).
// docs/reference/files.md describes the formats, and docs/schema/ has their schemas.
//
// Readers throw `InputError` with the file and line of each problem.
#pragma once

#include "gwplace/detail/util/hide_macros.inc"

#include <algorithm>
#include <concepts>
#include <filesystem>
#include <istream>
#include <optional>
#include <ostream>
#include <string>
#include <vector>

#include <nlohmann/json.hpp>

#include "gwplace/analysis/difference.hpp"
#include "gwplace/io/csv.hpp"
#include "gwplace/io/detail/json/json_output.hpp"
#include "gwplace/io/detail/json/json_printer.hpp"
#include "gwplace/io/saved_result.hpp"

namespace gwplace {
namespace detail {

GWPLACE_JSON_INLINE Loaded parse_instance(const Input& input, const ReadOptions& options);
GWPLACE_JSON_INLINE Loaded read_any_instance(const std::filesystem::path& path,
                                             const ReadOptions& options);
GWPLACE_JSON_INLINE LoadedPlan parse_plan(const Input& input, const ReadLimits& limits);
GWPLACE_JSON_INLINE OrderedJson instance_json(const PlainRecords& records, const View& view);
GWPLACE_JSON_INLINE void stream_instance(std::ostream& out, const PlainRecords& records,
                                         const View& view, const SolveDefaults& defaults);

} // namespace detail

/// Reads an instance from JSON. `source` is a path or a `std::istream`. Throws `InputError` with
/// the file and line of each problem.
template <class Source = std::filesystem::path>
[[nodiscard]] Loaded read_json_instance(Source&& source, const ReadOptions& options = {}) {
  return detail::parse_instance(detail::input_of(source), options);
}

/// Reads a folder of CSV files, or a JSON file.
template <class Path = std::filesystem::path>
[[nodiscard]] Loaded read_instance(const Path& path, const ReadOptions& options = {}) {
  return detail::read_any_instance(path, options);
}

/// Reads, from a path or a `std::istream`, what `to_json` gives for a plan or a result, or only
/// `clusters` with `id` and `replicas`. Takes the plan on trust: `check` it against an instance.
template <class Source = std::filesystem::path>
[[nodiscard]] LoadedPlan read_json_plan(Source&& source, const ReadLimits& limits = {}) {
  return detail::parse_plan(detail::input_of(source), limits);
}

/// An instance, as `read_json_instance` reads it. It holds an object for each pair;
/// `write_json_instance` suits a large instance better.
template <class Real, class Id>
[[nodiscard]] nlohmann::ordered_json to_json(const Instance<Real, Id>& instance) {
  return detail::instance_json(detail::to_plain(detail::records_of(instance)),
                               detail::view_of(instance));
}

/// The fleet, the routes and the cost, as `read_json_plan` reads them.
template <class Real, class Id>
[[nodiscard]] nlohmann::ordered_json to_json(const Plan<Real, Id>& plan) {
  nlohmann::ordered_json object = {{"format", detail::file_format}};
  detail::put_plan(object, plan, detail::routes_json<Real, Id>);
  return object;
}

/// An object with the list `conflicts`.
template <class Real, class Id>
[[nodiscard]] nlohmann::ordered_json to_json(const Diagnosis<Real, Id>& diagnosis) {
  return {{"conflicts", detail::json_list(diagnosis.conflicts, detail::conflict_json<Real, Id>)}};
}

/// A `Note`, as an object with `code`, `severity` and `text`.
template <std::same_as<Note> Coded>
[[nodiscard]] nlohmann::ordered_json to_json(const Coded& note) {
  return {{"code", note.code}, {"severity", to_string(note.severity)}, {"text", note.text}};
}

namespace detail {

template <class Real, class Id, class Routes>
OrderedJson result_json(const Result<Real, Id>& result, const Routes& routes) {
  const std::optional<Real> gap = result.gap();
  OrderedJson object = {{"format", file_format},
                        {"status", to_string(result.status)},
                        {"stop_reason", to_string(result.stop_reason)},
                        {"cost", nullptr},
                        {"lower_bound", json_number(result.lower_bound)},
                        {"gap", gap ? json_number(*gap) : OrderedJson()},
                        {"solve_seconds", result.solve_seconds}};
  if (result.plan) {
    put_plan(object, *result.plan, routes);
  } else {
    put_plan(object, Plan<Real, Id>{}, routes_json<Real, Id>);
    object["cost"] = nullptr;
    object["cost_breakdown"] = nullptr;
  }
  object["violations"] = json_list(result.violations, violation_json<Real, Id>);
  object["diagnosis"] = result.diagnosis ? to_json(*result.diagnosis) : OrderedJson();
  object["notes"] = result.notes;
  object["coded_notes"] =
      json_list(notes_of(result), [](const Note& note) { return to_json(note); });
  object["statistics"] = {{"variables", result.statistics.variables},
                          {"rows", result.statistics.rows},
                          {"nodes", result.statistics.nodes}};
  if (result.free_routing) {
    object["free_routing"] = best_known_json(*result.free_routing);
  }
  if (const auto& fixed = result.without_autoscaling; fixed && result.plan) {
    OrderedJson& entry = object["without_autoscaling"] = best_known_json(*fixed);
    entry["saving"] = json_number(std::max(minus(fixed->cost, result.plan->cost()), Real{0}));
  }
  if (result.moved_share) {
    object["moved_share"] = json_number(*result.moved_share);
  }
  if (result.estimates) {
    object["estimates"] = estimates_json(*result.estimates);
  }
  return object;
}

template <class Real, class Id>
OrderedJson with_instance(OrderedJson object, const Instance<Real, Id>& instance,
                          const Result<Real, Id>& result) {
  if (result.plan) {
    put_latency(object, summarize(instance, *result.plan));
  }
  object["instance_digest"] = instance_digest(to_plain(records_of(instance)));
  return object;
}

} // namespace detail

/// A result, with its plan. Without a plan, `cost` is null and the plan's lists are empty. Holds an
/// object for each route; `write_json_result` suits a large plan better.
template <class Real, class Id>
[[nodiscard]] nlohmann::ordered_json to_json(const Result<Real, Id>& result) {
  return detail::result_json(result, detail::routes_json<Real, Id>);
}

/// Adds what takes the instance to tell: the latency of requests, and the instance's digest, by
/// which `restore_outcome` knows that the saved status and bound still hold.
template <class Real, class Id>
[[nodiscard]] nlohmann::ordered_json to_json(const Instance<Real, Id>& instance,
                                             const Result<Real, Id>& result) {
  return detail::with_instance(to_json(result), instance, result);
}

/// Streams a document of the host's own that has results in it, with no copy of their routes.
template <class Real = double, class Id = std::string> class JsonWriter {
public:
  /// As `to_json`, but each list of routes is a mark that only this writer can write. Add keys to
  /// it, or put it in a larger document. `result` must last until then, unchanged.
  [[nodiscard]] nlohmann::ordered_json outline(const Result<Real, Id>& result) {
    return detail::result_json(result, [this](const std::vector<Route<Real, Id>>& routes) {
      lists_.push_back(&routes);
      return nlohmann::ordered_json::binary({}, lists_.size() - 1);
    });
  }

  /// The same, with what `to_json(instance, result)` adds.
  [[nodiscard]] nlohmann::ordered_json outline(const Instance<Real, Id>& instance,
                                               const Result<Real, Id>& result) {
    return detail::with_instance(outline(result), instance, result);
  }

  /// A temporary result would not last until it is written.
  void outline(const Result<Real, Id>&&) = delete;
  /// Likewise.
  void outline(const Instance<Real, Id>&, const Result<Real, Id>&&) = delete;

  /// Writes as `dump(2)` would, and ends the line. Bytes that are not UTF-8 become U+FFFD. The
  /// state of `out` tells of a failure.
  void write(std::ostream& out, const nlohmann::ordered_json& document) const {
    detail::JsonPrinter<> printer(out);
    printer.print_tree(document, [&](const nlohmann::ordered_json& value) {
      if (value.is_binary()) {
        printer.print_routes(*lists_.at(value.get_binary().subtype()));
      }
      return value.is_binary();
    });
    printer.finish();
  }

private:
  std::vector<const std::vector<Route<Real, Id>>*> lists_;
};

/// Streams `to_json(instance, result)`, as `JsonWriter` does.
template <class Real, class Id>
void write_json_result(std::ostream& out, const Instance<Real, Id>& instance,
                       const Result<Real, Id>& result) {
  JsonWriter<Real, Id> writer;
  writer.write(out, writer.outline(instance, result));
}

/// Writes the file whole or not at all.
template <class Real, class Id>
void write_json_result(const std::filesystem::path& path, const Instance<Real, Id>& instance,
                       const Result<Real, Id>& result) {
  detail::write_whole(path, [&](std::ostream& out) { write_json_result(out, instance, result); });
}

/// Streams the same JSON as `to_json`, a record a line. Throws `InputError` if an id is not UTF-8.
template <class Real, class Id>
void write_json_instance(std::ostream& out, const Instance<Real, Id>& instance,
                         const SolveDefaults& defaults = {}) {
  detail::stream_instance(out, detail::to_plain(detail::records_of(instance)),
                          detail::view_of(instance), defaults);
}

/// Writes the file whole or not at all.
template <class Real, class Id>
void write_json_instance(const std::filesystem::path& path, const Instance<Real, Id>& instance,
                         const SolveDefaults& defaults = {}) {
  detail::write_whole(path,
                      [&](std::ostream& out) { write_json_instance(out, instance, defaults); });
}

} // namespace gwplace

#ifndef GWPLACE_COMPILED_JSON
#include "gwplace/io/json.ipp"
#endif

#include "gwplace/detail/util/restore_macros.inc"
