// Turns the duals of a `TrafficFlow` into a linear lower bound on its cost: a Benders cut.
//
// For any dual v_i on each source's demand d_i, any dual p_j >= 0 on each site's capacity, and any
// multiplier m >= 0 on the allowance A of slow traffic,
//
//   cost >= sum d_i v_i - m A - sum p_j capacity_j
//           - sum x_j sum d_i max(0, v_i - cost_ij - m slow_ij - p_j)
//
// and optimal duals make this exact at the fleet for which they were found.
// docs/internals/method.md, "Benders cuts", derives it.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <utility>
#include <vector>

#include "gwplace/detail/fleet/traffic_flow.hpp"

namespace gwplace::detail {

GWPLACE_LAZY class BendersCuts {
public:
  explicit BendersCuts(const Problem& problem) : problem_(&problem) {}

  /// The cut of a flow that was just solved at this multiplier, with `spare` taken off its right
  /// side. It holds once a quantity of at least 0 is added to its left side.
  Row build(const TrafficFlow<>& flow, const std::vector<double>& demand, double multiplier,
            double spare) {
    const Problem& problem = *problem_;
    // The sum can be far larger than what the cut leaves of it.
    Row row{{}, collect_gains(flow, demand, multiplier) * (1 - double_rounding) - spare};
    if (row.least <= 0) {
      return {};
    }
    const Point fullest = problem.fullest();
    const double usable = flow.usable_share();
    for (std::size_t j = 0; j < problem.sites.size(); ++j) {
      const double dual = flow.is_open(j)
                              ? flow.site_dual(j)
                              : dual_when_full(gains_[j], problem.capacity(fullest, j) * usable);
      double saving = 0;
      for (const Gain& gain : gains_[j]) {
        saving += gain.rps * std::max(0.0, gain.each - dual);
      }
      work_ += 4 * gains_[j].size();
      // No integer variable needs a coefficient above the right side.
      if (saving > 0) {
        row.terms.push_back({j, std::min(saving, row.least)});
      }
      for (std::size_t v = problem.sites[j].first; dual > 0 && v < problem.sites[j].last; ++v) {
        row.terms.push_back({v, std::min(dual * usable * problem.variables[v].rps, row.least)});
      }
    }
    return row;
  }

  std::uint64_t take_work() { return std::exchange(work_, 0); }

private:
  struct Gain {
    double each;
    double rps;
  };

  /// Lists by site what each source would gain there. Returns the sum of d_i v_i.
  double collect_gains(const TrafficFlow<>& flow, const std::vector<double>& demand,
                       double multiplier) {
    const Traffic& traffic = flow.traffic();
    gains_.resize(problem_->sites.size());
    for (auto& gains : gains_) {
      gains.clear();
    }
    double total = 0;
    for (std::size_t k = 0; k < flow.order().size(); ++k) {
      const std::size_t s = flow.order()[k];
      const double rps = demand[s];
      const double dual = flow.source_dual(k);
      total += rps * dual;
      for (const auto& [j, cost] : traffic.options[s]) {
        if (cost >= dual || rps == 0) {
          break;
        }
        if (const double each = dual - cost - (traffic.is_slow(s, j) ? multiplier : 0); each > 0) {
          gains_[j].push_back({each, rps});
        }
      }
    }
    return total;
  }

  /// The dual at which a closed site, once full, would take just the sources that gain most.
  static double dual_when_full(List<Gain>& gains, double capacity) {
    double wanted = 0;
    for (const Gain& gain : gains) {
      wanted += gain.rps;
    }
    if (wanted <= capacity) {
      return 0;
    }
    std::sort(gains.begin(), gains.end(), [](Gain a, Gain b) { return a.each > b.each; });
    for (const Gain& gain : gains) {
      if ((capacity -= gain.rps) < 0) {
        return gain.each;
      }
    }
    return 0;
  }

  const Problem* problem_;
  List<List<Gain>> gains_;
  std::uint64_t work_ = 0;
};

} // namespace gwplace::detail
