// Explains an instance that is proved to have no plan.
#pragma once

#include <cstddef>
#include <functional>
#include <optional>

#include "gwplace/detail/deadline.hpp"
#include "gwplace/model/translate.hpp"

namespace gwplace::detail {

/// Whether a changed instance has a plan; empty if that could not be decided in time.
using FeasibilityOracle = std::function<std::optional<bool>(const View&)>;

inline IndexDiagnosis diagnose(const View& view, const FeasibilityOracle& /*has_plan*/,
                               const Deadline& /*deadline*/) {
  IndexDiagnosis diagnosis;
  for (std::size_t i = 0; i < view.regions.size(); ++i) {
    bool covered = view.demand[0][i] == 0;
    for (std::size_t j = 0; j < view.clusters.size(); ++j) {
      covered = covered || view.eligible(i, j);
    }
    if (!covered) {
      diagnosis.conflicts.push_back(
          {ConflictKind::no_eligible_cluster,
           named("region", view.regions[i].id) + " has no eligible cluster",
           {i},
           {},
           {}});
    }
  }
  if (diagnosis.conflicts.empty()) {
    diagnosis.conflicts.push_back(
        {ConflictKind::capacity, "no fleet serves all demand", {}, {}, {}});
  }
  return diagnosis;
}

} // namespace gwplace::detail
