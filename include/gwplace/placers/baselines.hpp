// The paper's two naive fleets. They ignore most constraints, and list all that they break.
#pragma once

#include "gwplace/detail/util/hide_macros.inc"

#include <algorithm>
#include <concepts>
#include <cstddef>
#include <tuple>
#include <utility>
#include <vector>

#include "gwplace/detail/flow/network.hpp"
#include "gwplace/model/placer.hpp"
#include "gwplace/placers/routing.hpp"

namespace gwplace {

/// Opens every cluster, and sends each region to its nearest eligible one. A cluster that gets no
/// traffic pays its fixed cost and runs no replica, as in the paper.
struct FullReplication {};

/// Sends everything to the cluster with the cheapest replica, whatever the latency. Ties go to
/// the lower fixed cost, then to the first in the instance.
struct SingleCheapest {};

namespace detail {

/// Which clusters a rule opens, and where it sends each region.
struct BaselineChoice {
  std::vector<bool> open;
  std::vector<std::size_t> cluster_of;
};

GWPLACE_LAZY BaselineChoice assign(const View& view, FullReplication /*rule*/) {
  BaselineChoice choice{std::vector<bool>(view.clusters.size(), true), {}};
  for (std::size_t i = 0; i < view.regions.size(); ++i) {
    std::size_t best = none;
    for (std::size_t j = 0; j < view.clusters.size(); ++j) {
      if (view.most_replicas(view.sizes[j]) > 0 && view.eligible(i, j) &&
          (best == none || view.latency_ms(i, j) < view.latency_ms(i, best))) {
        best = j;
      }
    }
    choice.cluster_of.push_back(best);
  }
  return choice;
}

GWPLACE_LAZY BaselineChoice assign(const View& view, SingleCheapest /*rule*/) {
  const auto price_of = [&](std::size_t j) {
    return std::tie(view.clusters[j].replica_cost, view.clusters[j].fixed_cost);
  };
  std::size_t best = none;
  for (std::size_t j = 0; j < view.clusters.size(); ++j) {
    if (view.most_replicas(view.sizes[j]) > 0 && (best == none || price_of(j) < price_of(best))) {
      best = j;
    }
  }
  BaselineChoice choice{std::vector<bool>(view.clusters.size()),
                        std::vector<std::size_t>(view.regions.size(), best)};
  if (best != none) {
    choice.open[best] = true;
  }
  return choice;
}

/// Sizes each cluster for its busiest period and its zones, up to its cap. Failures get the best
/// routing that this fleet allows.
GWPLACE_LAZY Outcome run_baseline(const View& view, BaselineChoice choice,
                                  const Deadline& deadline) {
  Solution solution{Counts(view.sizes.size()), std::move(choice.open), {}};
  for (std::size_t p = 0; p < view.demand.size(); ++p) {
    solution.routings.push_back({{p}, {}});
    for (std::size_t i = 0; i < view.regions.size(); ++i) {
      if (view.demand[p][i] > 0 && choice.cluster_of[i] != none) {
        solution.routings.back().shares.push_back({i, choice.cluster_of[i], 1});
      }
    }
  }
  const std::vector<double> peak = peak_loads(view, solution);
  for (std::size_t j = 0; j < peak.size(); ++j) {
    const Size& size = view.sizes[j];
    const int zones = view.settings.zones;
    const double groups = replicas_for(peak[j], view.headroom(false) * size.rps * zones);
    solution.counts[j] =
        static_cast<int>(std::min<double>(view.most_replicas(size), groups * zones));
  }
  return complete_routing(view, std::move(solution), deadline);
}

} // namespace detail

/// A naive fleet, by the rule `FullReplication` or `SingleCheapest`. Each cluster is sized for its
/// load, up to its cap. It refuses no instance.
template <class Rule, class I = Instance<>> class Baseline {
  static_assert(std::same_as<Rule, FullReplication> || std::same_as<Rule, SingleCheapest>);

public:
  Baseline() = default; ///< It cannot be cancelled.
  /// With a token that cancels `solve`.
  explicit Baseline(StopOptions options) : options_(std::move(options)) {}

  /// Returns `feasible`, or `violates` with the plan and every violation.
  [[nodiscard]] ResultFor<I> solve(const I& instance) const {
    const detail::Deadline deadline(options_.stop_token);
    const detail::View& view = detail::view_of(instance);
    return detail::finish(
        instance, detail::run_baseline(view, detail::assign(view, Rule{}), deadline), deadline);
  }

private:
  StopOptions options_;
};

} // namespace gwplace

#include "gwplace/detail/util/restore_macros.inc"
