// A plan's fleet and normal routes by position, without its failures. Nothing here is public.
#pragma once

#include <algorithm>
#include <cstddef>
#include <limits>
#include <utility>
#include <vector>

#include "gwplace/model/translate.hpp"

namespace gwplace::detail {

/// What `check` allows a plan whose fractions are of type `Real`.
template <class Real> constexpr double share_tolerance() {
  return std::max(check_tolerance, 2 * static_cast<double>(std::numeric_limits<Real>::epsilon()));
}

/// Replicas of all sizes: by period, then by cluster.
GWPLACE_LAZY std::vector<std::vector<long long>> totals_by_period(const View& view,
                                                                  const Solution& fleet) {
  std::vector<std::vector<long long>> totals;
  totals.reserve(view.demand.size());
  for (std::size_t p = 0; p < view.demand.size(); ++p) {
    totals.push_back(cluster_totals(view, fleet.counts_in(p)));
  }
  return totals;
}

/// By period, then by cluster, before headroom.
GWPLACE_LAZY std::vector<std::vector<double>> capacity_by_period(const View& view,
                                                                 const Solution& fleet) {
  std::vector<std::vector<double>> capacity;
  capacity.reserve(view.demand.size());
  for (std::size_t p = 0; p < view.demand.size(); ++p) {
    capacity.push_back(raw_capacity(view, fleet.counts_in(p)));
  }
  return capacity;
}

/// The fewest and the most that one cluster runs.
GWPLACE_LAZY std::pair<int, int> replica_range(const std::vector<std::vector<long long>>& totals,
                                               std::size_t cluster) {
  const auto [fewest, most] =
      std::minmax_element(totals.begin(), totals.end(),
                          [&](const auto& a, const auto& b) { return a[cluster] < b[cluster]; });
  return {static_cast<int>((*fewest)[cluster]), static_cast<int>((*most)[cluster])};
}

/// A routing for each period. `to_solution` would also spell out every failure of a steady plan.
template <class Real, class Id>
Solution normal_operation(const Instance<Real, Id>& instance, const Plan<Real, Id>& plan) {
  Solution solution = to_solution(instance, plan.fleet());
  if (are_steady(view_of(instance), plan.routes())) {
    solution.steady = to_steady(instance, plan.routes());
  }
  add_routings(instance, plan.routes(), none, solution);
  return solution;
}

} // namespace gwplace::detail
