#pragma once

#include <utility>

#include "gwplace/detail/diagnosis/capacity_conflicts.hpp"
#include "gwplace/detail/diagnosis/diagnose.hpp"
#include "gwplace/detail/diagnosis/nearest_conflict.hpp"
#include "gwplace/detail/diagnosis/policy_conflicts.hpp"

namespace gwplace::detail {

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
  return diagnosis;
}

} // namespace gwplace::detail
