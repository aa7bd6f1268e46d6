// What happens to a plan when each of its clusters fails.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "gwplace/model/options.hpp"
#include "gwplace/model/translate.hpp"

namespace gwplace {

/// The other replicas stay as they are and traffic is routed anew, under the instance's failover
/// limits and headroom. Amounts are those of the period that fares worst.
template <class Real = double, class Id = std::string> struct FailureImpact {
  Id cluster;
  bool survives = false; ///< All demand is still served, within limits and headroom.
  /// False only under `single_source`, where the traffic fits if split and no whole fit was found.
  bool proved = true;
  Real displaced_rps = 0; ///< The cluster's load before it failed.
  Real shortfall_rps = 0; ///< Demand that does not fit within the headroom.
  Real lost_rps = 0;      ///< Demand that does not fit even with every replica at full load.
  Real demand_rps = 0;    ///< All demand, for shares.
  std::vector<Id> stranded_regions{}; ///< Left with no eligible cluster in the plan.
  std::vector<Id> short_regions{};    ///< All that compete for too little, the stranded included.
  std::optional<std::string> period{};
};

/// An entry for each open cluster, in the plan's order; fewer if the run is stopped.
template <class Real, class Id>
[[nodiscard]] std::vector<FailureImpact<Real, Id>>
failure_impacts(const Instance<Real, Id>& instance, const Plan<Real, Id>& plan,
                const StopOptions& options = {});

} // namespace gwplace
