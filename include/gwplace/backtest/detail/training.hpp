// The demand that one window of a trace is planned for.
#pragma once

#include <cstddef>
#include <string>
#include <utility>
#include <vector>

#include "gwplace/model/instance.hpp"

namespace gwplace::detail {

struct Training {
  std::vector<std::string> periods;
  std::vector<std::vector<double>> rps; ///< By period, then region.
};

template <class Real, class Id>
Instance<Real, Id> trained_on(const Instance<Real, Id>& instance, const Training& training,
                              double demand_scale) {
  Records<Real, Id> records = records_of(instance);
  records.settings.demand_scale = static_cast<Real>(demand_scale);
  records.periods.assign(training.periods.size(), {});
  for (std::size_t p = 0; p < training.periods.size(); ++p) {
    records.periods[p].name = training.periods[p];
    for (std::size_t i = 0; i < records.regions.size(); ++i) {
      records.periods[p].demand.push_back(
          {records.regions[i].id, static_cast<Real>(training.rps[p][i])});
    }
  }
  return instance_of(std::move(records));
}

} // namespace gwplace::detail
