// The columns that `compare` and `sweep` share.
#pragma once

#include <optional>
#include <vector>

#include "gwplace/analysis/difference.hpp"
#include "gwplace/analysis/summary.hpp"
#include "table.hpp"
#include "wording.hpp"

namespace planner {

/// The columns of a plan's summary, between `first` and `last`. Those that CSV gained later come at
/// its end, so that no column moves. The overload gives their cells.
inline std::vector<Column> with_summary(std::vector<Column> first,
                                        const std::vector<Column>& last) {
  first.insert(first.end(), {{"", "Bill", money},
                             {"clusters", "Clusters", quantity},
                             {"replicas", ""},
                             {"", "Replicas", quantity},
                             {"", "Reserve", quantity},
                             {"mean_latency_ms", "Mean ms", milliseconds},
                             {"max_latency_ms", ""},
                             {"", "p50", milliseconds},
                             {"", "p95", milliseconds},
                             {"", "p99", milliseconds},
                             {"", "In target", percent}});
  first.insert(first.end(), last.begin(), last.end());
  for (const char* key :
       {"bill", "p50_latency_ms", "p95_latency_ms", "p99_latency_ms", "share_within_target",
        "meets_target", "fewest_replicas", "most_replicas", "reserved_replicas"}) {
    first.push_back({key, ""});
  }
  return first;
}

inline std::vector<Json> with_summary(std::vector<Json> first,
                                      const std::optional<gwplace::PlanSummary<>>& summary,
                                      const gwplace::Plan<>* plan, const std::vector<Json>& last) {
  std::vector<Json> middle(11);
  std::vector<Json> end(9);
  if (summary && plan != nullptr) {
    const gwplace::PlanSummary<>& s = *summary;
    const double bill = gwplace::monthly_bill(*plan);
    middle = {bill < plan->cost() ? Json(bill) : Json(),
              s.clusters,
              s.replicas,
              range_text(s.fewest_replicas, s.most_replicas),
              s.reserved_replicas > 0 ? Json(s.reserved_replicas) : Json(),
              s.mean_latency_ms,
              s.max_latency_ms,
              s.p50_latency_ms,
              s.p95_latency_ms,
              s.p99_latency_ms,
              s.meets_target ? or_null(s.share_within_target)
                             : Json(percent_down(s.share_within_target.value_or(0)) + ", missed")};
    end = {bill,
           s.p50_latency_ms,
           s.p95_latency_ms,
           s.p99_latency_ms,
           or_null(s.share_within_target),
           s.share_within_target ? Json(s.meets_target) : Json(),
           s.fewest_replicas,
           s.most_replicas,
           s.reserved_replicas};
  }
  first.insert(first.end(), middle.begin(), middle.end());
  first.insert(first.end(), last.begin(), last.end());
  first.insert(first.end(), end.begin(), end.end());
  return first;
}

inline const gwplace::Plan<>* plan_of(const gwplace::Result<>& result) {
  return result.plan ? &*result.plan : nullptr;
}

} // namespace planner
