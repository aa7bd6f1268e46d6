// Where a plan's traffic goes, as the rows that the report and the command show.
#pragma once

#include "gwplace/detail/util/hide_macros.inc"

#include <optional>
#include <string>
#include <vector>

#include "gwplace/analysis/losses.hpp"
#include "gwplace/detail/util/linkage.hpp"

namespace gwplace {

/// One region's traffic to one cluster in normal operation, over all periods.
struct RouteUse {
  std::string region;                   ///< Its id.
  std::string cluster;                  ///< Its id.
  double region_peak_rps = 0;           ///< All of the region's demand, in its busiest period.
  double fraction = 0;                  ///< Of the region's requests, so busy periods weigh more.
  double latency_ms = 0;                ///< Of the whole route. Infinite on an unusable pair.
  bool estimated = false;               ///< The latency comes from a model.
  std::optional<std::string> backend{}; ///< Where the instance has backends.
  double backend_ms = 0;                ///< Of the leg to `backend`.
  std::string backups{};                ///< For people: `west`, or `west 60%, central 40%`.
};

/// The routes that carry traffic: in the order of the regions, and of each the heaviest first.
[[nodiscard]] GWPLACE_API std::vector<RouteUse> route_use(const Instance<>& instance,
                                                          const Plan<>& plan);

/// A cluster that takes traffic after a loss.
struct Taker {
  std::string cluster; ///< Its id.
  double rps = 0;      ///< What it takes on, in the period of the `Loss`.
  /// For people: `boston`, `denver (40%)`, or `seattle (from west)` where it makes room for others.
  std::vector<std::string> regions{};
};

/// The clusters that take a loss's traffic, and the regions of each, in the order of their largest
/// traffic.
[[nodiscard]] GWPLACE_API std::vector<Taker> takers_of(const Loss<>& loss);

} // namespace gwplace

#ifndef GWPLACE_COMPILED
#include "gwplace/output/route_use.ipp"
#endif

#include "gwplace/detail/util/restore_macros.inc"
