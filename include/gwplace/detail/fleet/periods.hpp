// Fewer periods that stand for many: those that can bind, and groups of similar ones.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <functional>
#include <numeric>
#include <vector>

#include "gwplace/detail/fleet/problem.hpp"

namespace gwplace::detail {

GWPLACE_LAZY std::vector<double> period_totals(const std::vector<std::vector<double>>& demand) {
  std::vector<double> totals;
  totals.reserve(demand.size());
  for (const std::vector<double>& period : demand) {
    totals.push_back(std::accumulate(period.begin(), period.end(), 0.0));
  }
  return totals;
}

/// Busiest first, and without those in which no class asks for more than in an earlier one. A fleet
/// that serves these serves all.
GWPLACE_LAZY std::vector<std::size_t> peak_periods(const Problem& problem) {
  constexpr std::size_t most_compared = 200;
  std::vector<std::size_t> peaks;
  for (const std::size_t p : largest_first(period_totals(problem.networks[0].demand))) {
    const auto covers = [&](std::size_t q) {
      return all_of(problem.networks, [&](const Network& n) {
        return std::equal(n.demand[p].begin(), n.demand[p].end(), n.demand[q].begin(),
                          std::less_equal<>());
      });
    };
    const auto compared = static_cast<std::ptrdiff_t>(std::min(peaks.size(), most_compared));
    if (std::none_of(peaks.begin(), peaks.begin() + compared, covers)) {
      peaks.push_back(p);
    }
  }
  return peaks;
}

/// Similar periods, and their mean. The least cost of traffic is convex in the demand and the
/// allowance, so the mean period costs no more than the periods do on average.
struct PeriodGroup {
  std::vector<std::size_t> periods;
  std::vector<double> demand; ///< By source of `Problem::traffic`.
  double allowance = 0;

  [[nodiscard]] double size() const { return static_cast<double>(periods.size()); }
};

/// At most `most` groups, around periods chosen farthest first. None without route costs.
GWPLACE_LAZY List<PeriodGroup> group_periods(const Problem& problem, std::size_t most) {
  const std::vector<std::vector<double>>& demand = problem.traffic.demand;
  if (!problem.has_traffic()) {
    return {};
  }
  std::vector<std::size_t> group_of(demand.size());
  std::iota(group_of.begin(), group_of.end(), std::size_t{0});
  std::size_t count = demand.size();
  if (count > most) {
    std::vector<double> distance(demand.size(), infinity);
    std::size_t centre = largest_first(period_totals(demand)).front();
    for (count = 0; count < most && distance[centre] > 0; ++count) {
      for (std::size_t p = 0; p < demand.size(); ++p) {
        const double apart =
            std::inner_product(demand[p].begin(), demand[p].end(), demand[centre].begin(), 0.0,
                               std::plus<>(), [](double a, double b) { return std::abs(a - b); });
        if (apart < distance[p]) {
          distance[p] = apart;
          group_of[p] = count;
        }
      }
      centre = largest_first(distance).front();
    }
  }
  List<PeriodGroup> groups(count, {{}, std::vector<double>(demand[0].size())});
  for (std::size_t p = 0; p < demand.size(); ++p) {
    groups[group_of[p]].periods.push_back(p);
  }
  for (PeriodGroup& group : groups) {
    for (const std::size_t p : group.periods) {
      for (std::size_t s = 0; s < group.demand.size(); ++s) {
        group.demand[s] += demand[p][s] / group.size();
      }
      group.allowance += problem.has_target() ? problem.target.allowance[p] / group.size() : 0;
    }
  }
  return groups;
}

} // namespace gwplace::detail
