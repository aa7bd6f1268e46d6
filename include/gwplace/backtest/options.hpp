// How a backtest runs. See docs/how-to/backtest.md.
#pragma once

#include "gwplace/detail/util/hide_macros.inc"

#include <cstddef>
#include <optional>
#include <string>
#include <vector>

#include "gwplace/analysis/options.hpp"

namespace gwplace {

/// For `backtest`. The last three place an autoscaled plan's periods in time, as those of
/// `ScalingOptions` do.
struct BacktestOptions {
  double trace_scale = 1;        ///< Multiplies the trace. The instance's `demand_scale` does not.
  std::string time_zone = "UTC"; ///< The IANA zone of times that name none.
  std::string first_day = "monday"; ///< Of times that name no day.
  /// Whatever their names, the periods follow each other from midnight, each for this long.
  std::optional<int> period_minutes{};
};

/// For `walk_forward`.
struct WalkOptions {
  std::string train = "7 days"; ///< A window's length: a time, or a count such as `168 samples`.
  /// The values of `demand_scale` to try. Each replaces the instance's own.
  std::vector<double> margins = {1, 1.1, 1.2, 1.3, 1.5, 2};
  double tolerated_share = 0.01; ///< A margin will do if fewer samples are over the headroom.
  std::size_t max_windows = 8;   ///< To plan on. They are spread over the trace.
  std::size_t max_periods = 336; ///< A window's samples are merged into so many, by their peaks.
  double trace_scale = 1;        ///< Multiplies the trace.
  int threads = 1;               ///< Solves that run at once, all on the one placer.
  StopToken stop_token{};        ///< See `AnalysisOptions`.
  StepCallback on_step{};        ///< Reports progress, and is first called with 0 done.
};

} // namespace gwplace

#include "gwplace/detail/util/restore_macros.inc"
