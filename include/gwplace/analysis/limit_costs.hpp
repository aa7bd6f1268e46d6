// What each region's latency limit costs.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "gwplace/analysis/difference.hpp"
#include "gwplace/analysis/options.hpp"
#include "gwplace/model/placer.hpp"

namespace gwplace {

template <class Real = double, class Id = std::string> struct LimitCost {
  Id region;
  Real limit_ms = 0;
  /// What lifting this limit alone would save. Empty where the run was stopped, or found no plan.
  std::optional<CostDifference<Real>> saving{};
  std::optional<Real> needed_ms{}; ///< With a saving: a limit at which all of it is had.
  bool capped = false;             ///< Lifted only as far as the region's pairs have route costs.
};

/// An entry for each region, in the instance's order. `best` is a result for `instance`; without
/// a valid plan in it, no entry has a saving.
template <class Real, class Id, Placer<Instance<Real, Id>> P>
[[nodiscard]] std::vector<LimitCost<Real, Id>>
limit_costs(const Instance<Real, Id>& instance, const Result<Real, Id>& best, const P& placer,
            const AnalysisOptions& options = {});

} // namespace gwplace
