#pragma once

#include <utility>

#include "gwplace/detail/diagnosis/capacity_conflicts.hpp"
#include "gwplace/detail/diagnosis/diagnose.hpp"
#include "gwplace/detail/diagnosis/nearest_conflict.hpp"
#include "gwplace/detail/diagnosis/policy_conflicts.hpp"

namespace gwplace::detail {

/// Fewer zones than now leave less of a cluster after a loss, so the one value to try is 1.
GWPLACE_LAZY void offer_no_zones(View view, const FeasibilityOracle& has_plan,
                                 IndexDiagnosis& diagnosis) {
  const int zones = std::exchange(view.settings.zones, 1);
  if (has_plan(view) == true) {
    for (IndexConflict& conflict : diagnosis.conflicts) {
      conflict.fixes.push_back(
          {FixKind::lower_zones,
           change_text("zones", zones, 1) + ", so that no cluster need survive the loss of one",
           1});
    }
  }
}

GWPLACE_INLINE IndexDiagnosis diagnose(const View& view, const FeasibilityOracle& has_plan,
                                       const Deadline& deadline) {
  IndexDiagnosis diagnosis{CapacityDiagnosis<>(view, deadline).run()};
  if (diagnosis.conflicts.empty() && view.is_nearest()) {
    if (auto conflict = NearestDiagnosis<>(view, deadline).run()) {
      diagnosis.conflicts.push_back(std::move(*conflict));
    }
  }
  if (diagnosis.conflicts.empty() && !deadline.passed()) {
    diagnosis.conflicts = PolicyDiagnosis<>(view, has_plan, deadline).run();
  }
  if (diagnosis.conflicts.empty()) {
    diagnosis.conflicts.push_back(
        {policies_of(view).empty() ? ConflictKind::capacity : ConflictKind::policy,
         deadline.passed() ? "no plan exists, but the run ended before the cause was found"
                           : "no plan exists, by a margin too small to place",
         {},
         {},
         {}});
  }
  if (view.settings.zones > 1 && has_plan && !deadline.passed()) {
    offer_no_zones(view, has_plan, diagnosis);
  }
  return diagnosis;
}

} // namespace gwplace::detail
