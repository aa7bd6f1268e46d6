// Requests a second over time, as a monitoring system reports them.
#pragma once

#include "gwplace/detail/util/hide_macros.inc"

#include <optional>
#include <string>
#include <vector>

#include "gwplace/io/read_options.hpp"
#include "gwplace/model/stop_token.hpp"

namespace gwplace {

/// For `read_prometheus`.
struct PrometheusOptions {
  std::string label = "region"; ///< The label whose values are the regions' ids.
  /// Accepts, with a warning, a response that is marked as partial, and series that have gaps.
  bool allow_partial = false;
  /// Takes `NaN` and infinite samples for gaps, with a warning.
  bool skip_non_finite = false;
  ReadLimits limits{};    ///< On the size of the input.
  StopToken stop_token{}; ///< A stop request makes the reader throw `Error`.
  /// For a query such as `increase(...)`: the time that each sample counts requests over, as in
  /// `ReadOptions`.
  std::optional<std::string> counts_per{};
};

/// A Prometheus response, as `read_prometheus` gives it.
struct DemandSeries {
  std::vector<std::string> regions; ///< The values of `PrometheusOptions::label`.
  std::vector<double> times;        ///< Seconds since 1970, ascending.
  /// By region, then time. Empty for a gap.
  std::vector<std::vector<std::optional<double>>> rps;
  std::vector<std::string> notes;  ///< What was assumed or passed over.
  std::vector<Note> coded_notes{}; ///< `notes` as data.
};

} // namespace gwplace

#include "gwplace/detail/util/restore_macros.inc"
