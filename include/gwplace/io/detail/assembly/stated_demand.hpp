// Demand as it was given, which is what files hold. The view's is multiplied by `demand_scale`.
#pragma once

#include <cstddef>
#include <string_view>
#include <unordered_map>
#include <vector>

#include "gwplace/model/plain_records.hpp"

namespace gwplace::detail {

/// By region, then period. The records must be those of a valid instance.
GWPLACE_LAZY std::vector<std::vector<double>> stated_demand(const PlainRecords& records) {
  const std::size_t periods = records.periods.size();
  std::vector<std::vector<double>> rps(records.regions.size(), std::vector<double>(periods));
  std::unordered_map<std::string_view, std::size_t> positions;
  for (const Region<>& region : records.regions) {
    positions.emplace(region.id, positions.size());
  }
  for (std::size_t p = 0; p < periods; ++p) {
    for (const Demand<>& demand : records.periods[p].demand) {
      rps[positions.at(demand.region)][p] = demand.rps;
    }
  }
  return rps;
}

} // namespace gwplace::detail
