#pragma once

#include <algorithm>
#include <cstddef>
#include <utility>

#include "gwplace/backtest/backtest.hpp"
#include "gwplace/backtest/detail/replay.hpp"

namespace gwplace::detail {

/// A plan fits the traffic that it was made for, so those samples flatter it.
GWPLACE_LAZY void note_seen_samples(const View& view, const Trace<>& trace, ReadLog<>& log) {
  const Timeline planned = timeline_of(view.periods);
  if (!planned.dated || !trace.is_dated()) {
    return;
  }
  const auto [first, last] = std::minmax_element(planned.seconds.begin(), planned.seconds.end());
  std::size_t seen = 0;
  for (std::size_t k = 0; k < trace.size(); ++k) {
    const double time = trace.seconds(k) - first_of_1970;
    seen += time >= *first && time < *last + std::max(planned.step, 1.0) ? 1U : 0U;
  }
  if (seen > 0) {
    log.note("trace_seen", "",
             "the instance's own periods cover " + words::grouped(static_cast<double>(seen)) +
                 " of the trace's " + words::counted(trace.size(), "sample") +
                 ", which are no test of a plan that was made for them");
  }
}

GWPLACE_INLINE Backtest<double, std::size_t> replay_plan(const View& view, const FixedPlan& plan,
                                                         const DemandTable& table,
                                                         const BacktestOptions& options,
                                                         double tolerance) {
  ReadLog<> log;
  const Trace<> trace(view, table, options.trace_scale, log);
  note_seen_samples(view, trace, log);
  Replay<> replay(view, trace, tolerance);
  replay.add(plan, rota_of(view, plan.solution, trace, options, log), 0, trace.size());
  return with_notes(std::move(replay).finish(), log.notes());
}

} // namespace gwplace::detail
