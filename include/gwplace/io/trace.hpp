// Traffic over time for an instance's regions, as a backtest takes it; needs nlohmann/json
// (`gwplace::json`).
#pragma once

#include "gwplace/detail/util/hide_macros.inc"

#include <filesystem>
#include <map>
#include <string>

#include <nlohmann/json.hpp>

#include "gwplace/io/demand_series.hpp"
#include "gwplace/io/read_options.hpp"

namespace gwplace {

/// How to read a trace, whichever kind of file it is.
struct TraceOptions {
  ReadOptions table{};          ///< Its `allow_partial` and `counts_per` hold for a response too.
  PrometheusOptions response{}; ///< For a file that is a Prometheus response.
  /// Labels of the file, each with the region to which its traffic is added: `{{"Other", "US"}}`.
  std::map<std::string, std::string> aliases{};
};

namespace detail {

GWPLACE_JSON_INLINE DemandTable read_trace_file(const View& view, const std::filesystem::path& file,
                                                const TraceOptions& options);

} // namespace detail

/// Reads a saved Prometheus response, or a table in any form that `demand.csv` may have. Gives a
/// row for each of the instance's regions; other traffic is left out, with a warning. Throws
/// `InputError`, as for a region that the file lacks.
template <class Real, class Id>
[[nodiscard]] DemandTable read_trace(const Instance<Real, Id>& instance,
                                     const std::filesystem::path& file,
                                     const TraceOptions& options = {}) {
  return detail::read_trace_file(detail::view_of(instance), file, options);
}

} // namespace gwplace

#ifndef GWPLACE_COMPILED_JSON
#include "gwplace/io/trace.ipp"
#endif

#include "gwplace/detail/util/restore_macros.inc"
