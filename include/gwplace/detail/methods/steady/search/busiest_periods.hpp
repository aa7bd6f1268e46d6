// The few periods on which a search starts, out of many.
#pragma once

#include <algorithm>
#include <cstddef>
#include <vector>

#include "gwplace/detail/methods/steady/paths.hpp"

namespace gwplace::detail {

/// Up to `most` periods that come nearest to every region's own peak, and to that of all the
/// regions in reach of each site. They are chosen greedily.
GWPLACE_LAZY std::vector<std::size_t> busiest_periods(const PathNetwork<>& network,
                                                      std::size_t most) {
  std::vector<std::vector<double>> curves(network.sites(), std::vector<double>(network.periods));
  for (const PathNetwork<>::Source& source : network.sources) {
    for (std::size_t k = 0; network.periods > most && k < source.primaries.size(); ++k) {
      std::vector<double>& curve = curves[source.primaries[k]];
      for (std::size_t p = 0; p < curve.size(); ++p) {
        curve[p] += source.demand[p] / static_cast<double>(source.primaries.size());
      }
    }
    curves.push_back(source.demand);
  }
  std::vector<double> reached(curves.size());
  std::vector<std::size_t> chosen;
  while (chosen.size() < std::min(most, network.periods)) {
    std::vector<double> gains(network.periods);
    for (std::size_t c = 0; c < curves.size(); ++c) {
      for (std::size_t p = 0; p < gains.size(); ++p) {
        gains[p] += std::max(0.0, curves[c][p] - reached[c]);
      }
    }
    for (std::size_t p = 0; p < gains.size(); ++p) {
      gains[p] = contains(chosen, p) ? -1 : gains[p] + least_gain * network.total_demand[p];
    }
    chosen.push_back(largest_first(gains).front());
    for (std::size_t c = 0; c < curves.size(); ++c) {
      reached[c] = std::max(reached[c], curves[c][chosen.back()]);
    }
  }
  return chosen;
}

} // namespace gwplace::detail
