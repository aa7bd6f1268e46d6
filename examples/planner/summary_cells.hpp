// The columns that `compare` and `sweep` share.
#pragma once

#include <optional>
#include <vector>

#include "gwplace/analysis/summary.hpp"
#include "table.hpp"
#include "wording.hpp"

namespace planner {

/// The columns of a plan's summary, between `first` and `last`. The overload gives their cells.
inline std::vector<Column> with_summary(std::vector<Column> first,
                                        const std::vector<Column>& last) {
  first.insert(first.end(), {{"clusters", "Clusters", quantity},
                             {"replicas", "Replicas", quantity},
                             {"mean_latency_ms", "Mean ms", milliseconds},
                             {"max_latency_ms", "", milliseconds}});
  first.insert(first.end(), last.begin(), last.end());
  return first;
}

inline std::vector<Json> with_summary(std::vector<Json> first,
                                      const std::optional<gwplace::PlanSummary<>>& summary,
                                      const std::vector<Json>& last) {
  if (summary) {
    first.insert(first.end(), {summary->clusters, summary->replicas, summary->mean_latency_ms,
                               summary->max_latency_ms});
  } else {
    first.resize(first.size() + 4);
  }
  first.insert(first.end(), last.begin(), last.end());
  return first;
}

} // namespace planner
