// The ways in which a site is worth running, each of which gets a 0-1 column.
//
// What fits a site is a step function of its replicas, and no linear cut on replica counts can
// follow it: (3, 1) and (1, 3) may both hold a large region, while (2, 2) does not. On these
// columns, any function of a site's capacity is linear.
#pragma once

#include <algorithm>
#include <cstddef>
#include <vector>

#include "gwplace/detail/fleet/problem.hpp"

namespace gwplace::detail::single {

struct Level {
  std::vector<int> counts; ///< For each of the site's sizes.
  double capacity = 0;     ///< Before headroom.
  double cost = 0;
  std::size_t column = none;
};

/// By rising capacity, without those that another level beats in cost, capacity and every rule.
/// Empty if there are more than `most`.
GWPLACE_LAZY List<Level> levels_of(const Problem& problem, std::size_t j, std::size_t most) {
  const Site& site = problem.sites[j];
  const std::size_t sizes = site.last - site.first;
  double combinations = 1;
  for (std::size_t v = site.first; v < site.last; ++v) {
    combinations *= problem.variables[v].upper + 1.0;
  }
  if (combinations > static_cast<double>(sizes > 1 ? 40 * most : most + 1)) {
    return {};
  }
  std::vector<std::vector<double>> rules; // By size, the coefficients of each rule that has any.
  for (const Row& row : problem.policy) {
    std::vector<double> own(sizes);
    for (const auto& [v, value] : row.terms) {
      if (v >= site.first && v < site.last) {
        own[v - site.first] += value;
      }
    }
    if (own != std::vector<double>(sizes)) {
      rules.push_back(std::move(own));
    }
  }
  List<Level> all;
  for (std::vector<int> counts(sizes); counts.back() <= problem.variables[site.last - 1].upper;) {
    Level level{counts};
    int total = 0;
    for (std::size_t k = 0; k < sizes; ++k) {
      level.capacity += counts[k] * problem.variables[site.first + k].rps;
      level.cost += counts[k] * problem.variables[site.first + k].cost;
      total += counts[k];
    }
    if (total >= site.least) {
      all.push_back(std::move(level));
    }
    for (std::size_t k = 0;
         ++counts[k] > problem.variables[site.first + k].upper && k + 1 < sizes;) {
      counts[k++] = 0;
    }
  }
  sort_stably(all, [](const Level& a, const Level& b) {
    return a.capacity != b.capacity ? a.capacity > b.capacity : a.cost < b.cost;
  });
  const auto beats = [&](const Level& larger, const Level& level) {
    return larger.cost <= level.cost && all_of(rules, [&](const std::vector<double>& rule) {
             double gain = 0;
             for (std::size_t k = 0; k < sizes; ++k) {
               gain += rule[k] * (larger.counts[k] - level.counts[k]);
             }
             return gain >= 0;
           });
  };
  List<Level> kept;
  for (const Level& level : all) {
    if (!any_of(kept, [&](const Level& k) { return beats(k, level); })) {
      kept.push_back(level);
    }
    if (kept.size() > most) {
      return {};
    }
  }
  std::reverse(kept.begin(), kept.end());
  return kept;
}

} // namespace gwplace::detail::single
