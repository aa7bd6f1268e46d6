// JSON for the subcommands. files.cpp compiles the library's part of it.
#pragma once

#include <iosfwd>
#include <optional>

#include <nlohmann/json.hpp>

#include "gwplace/analysis/difference.hpp"
#include "gwplace/model/result.hpp"
#include "gwplace/search_placer.hpp" // It also declares the templates that are compiled once.

namespace planner {

using Json = nlohmann::ordered_json;

/// What `solve --format json` starts from, and `check` and `export` read. The routes stay in
/// `result`, which must last until `write_json`.
Json result_json(const gwplace::Result<>& result);
/// Keeps the result for as long as that.
Json result_json(gwplace::Result<>&& result);
/// With the percentiles of latency, and the instance's digest.
Json result_json(const gwplace::Instance<>& instance, const gwplace::Result<>& result);

void write_json(std::ostream& out, const Json& json);

Json note_json(const gwplace::Note& note);

template <class T> Json or_null(const std::optional<T>& value) {
  return value ? Json(*value) : Json();
}

inline Json cost_json(const gwplace::Result<>& result) {
  return result.plan ? Json(result.plan->cost()) : Json();
}

/// A result without its plan.
inline Json outcome_json(const gwplace::Result<>& result) {
  return {{"status", to_string(result.status)},
          {"stop_reason", to_string(result.stop_reason)},
          {"cost", cost_json(result)},
          {"lower_bound", result.lower_bound}};
}

inline Json difference_json(const std::optional<gwplace::CostDifference<>>& difference) {
  if (!difference) {
    return {};
  }
  return {{"amount", difference->amount},
          {"least", difference->least},
          {"most", difference->most},
          {"proved", difference->proved}};
}

} // namespace planner
