// What planning period by period saves against sizing for every region's peak at once.
#pragma once

#include <optional>
#include <string>

#include "gwplace/analysis/difference.hpp"
#include "gwplace/model/options.hpp"
#include "gwplace/model/placer.hpp"

namespace gwplace {

template <class Real = double, class Id = std::string> struct PeriodSaving {
  Real busiest_period_rps = 0;
  Real sum_of_peaks_rps = 0;
  /// The fleet for all peaks at once. A valid one is then routed and priced on the real periods,
  /// so that traffic which never flows does not count as a saving.
  Result<Real, Id> peak_sized;
  std::optional<CostDifference<Real>> saving{}; ///< Empty unless both have a valid plan.
};

/// `best` is a result for `instance`. Throws `InputError` if the instance has no periods.
template <class Real, class Id, Placer<Instance<Real, Id>> P>
[[nodiscard]] PeriodSaving<Real, Id> period_saving(const Instance<Real, Id>& instance,
                                                   const Result<Real, Id>& best, const P& placer,
                                                   const StopOptions& options = {});

} // namespace gwplace
