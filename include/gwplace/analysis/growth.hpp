// How much more demand a given fleet carries, and what fills first.
#pragma once

#include "gwplace/detail/util/hide_macros.inc"

#include <cstddef>
#include <functional>
#include <optional>
#include <string>
#include <type_traits>
#include <vector>

#include "gwplace/analysis/losses.hpp"
#include "gwplace/analysis/rerouting.hpp"
#include "gwplace/detail/fleet/zone_groups.hpp"
#include "gwplace/detail/util/linkage.hpp"
#include "gwplace/model/check.hpp"

namespace gwplace {

/// How far demand can grow. A scale multiplies all of the instance's demand, on top of its
/// `demand_scale`.
///
/// Under free routing it is exact. A target, single source and steady routing are bisected to five
/// digits, and a run that is stopped gives a range. Under steady routing, `clusters` are those that
/// one routing overloads; another might overload their neighbours instead.
template <class Real = double, class Id = std::string> struct GrowthLimit {
  /// The fleet carries this much. Below 1 if it is too small today; infinite without demand.
  Real scale = 0;
  Real most = 0;       ///< It carries no more than this.
  bool proved = false; ///< The two are equal, to five digits.
  /// What breaks beyond `most`: `capacity`, `target`, `single_source`, or `unserved` for a region
  /// that has no cluster to go to.
  ViolationKind kind = ViolationKind::capacity;
  std::vector<Id> clusters{};           ///< Those that fill.
  std::vector<Id> regions{};            ///< Those that fill them.
  std::optional<std::string> period{};  ///< In which it fills, if there are periods.
  std::optional<std::string> failure{}; ///< The loss after which it fills, if any.
  std::string message = {}; ///< The same as a clause: `cluster 'east' fills in period 'noon'`.
};

/// When one cluster reaches its headroom, under the plan's own weights.
template <class Real = double, class Id = std::string> struct ClusterGrowth {
  Id cluster;                           ///< An open one.
  Real scale = 0;                       ///< Infinite if it never gets traffic.
  std::optional<std::string> period{};  ///< In which it fills, if there are periods.
  std::optional<std::string> failure{}; ///< The loss after which it fills, if any.
};

/// What `growth` gives.
template <class Real = double, class Id = std::string> struct Growth {
  /// With the plan's routes and failovers kept. Empty if they break anything but capacity.
  std::optional<GrowthLimit<Real, Id>> same_weights{};
  /// With the best routes for the grown demand; under steady routing, the best steady ones.
  /// Nearest routing has no others, and counts each region on every one of its contenders.
  GrowthLimit<Real, Id> rerouted{};
  std::vector<ClusterGrowth<Real, Id>>
      clusters{};                                ///< With `same_weights`: the first to fill first.
  std::vector<Violation<Real, Id>> violations{}; ///< What the plan breaks at today's demand.
};

namespace detail {

/// A fleet's best routing at some demand, with what it breaks.
struct GrowthTrial {
  List<Share> shares; ///< Of normal operation.
  std::vector<IndexViolation> violations;
};

/// Routes the fleet steadily at a scale. Empty if that ends without an answer.
using SteadyTrial = std::function<std::optional<GrowthTrial>(double scale)>;

GWPLACE_INLINE Growth<double, std::size_t> find_growth(const View& view, const Solution& solution,
                                                       const SteadyTrial& steady, double tolerance,
                                                       const StopOptions& options);

template <class Real, class Id, class P>
std::optional<GrowthTrial> try_growth(const Instance<Real, Id>& instance, const Fleet<Id>& fleet,
                                      double scale, const P& placer, const StopOptions& options) {
  std::optional<Instance<Real, Id>> grown;
  try {
    grown = instance.with_demand_scale(
        static_cast<Real>(view_of(instance).settings.demand_scale * scale));
  } catch (const InputError&) {
    return std::nullopt; // Beyond the range of an instance's numbers.
  }
  const Result<Real, Id> routed = route_with(placer, *grown, fleet, options);
  if (!routed.plan) {
    return std::nullopt;
  }
  const Solution solution = to_solution(*grown, *routed.plan);
  return GrowthTrial{solution.routings.front().shares,
                     routed.ok() ? std::vector<IndexViolation>()
                                 : find_violations(with_zones_as_headroom(view_of(*grown)),
                                                   solution, share_tolerance<Real>())};
}

template <class Real, class Id, class P>
Growth<Real, Id> growth_of(const Instance<Real, Id>& instance, const Plan<Real, Id>& plan,
                           const P& placer, const StopOptions& options) {
  const Fleet<Id> fleet = plan.fleet();
  const auto found = find_growth(
      view_of(instance), to_solution(instance, plan),
      [&](double scale) { return try_growth(instance, fleet, scale, placer, options); },
      share_tolerance<Real>(), options);
  const auto with_ids = [&](const GrowthLimit<double, std::size_t>& limit) {
    return GrowthLimit<Real, Id>{static_cast<Real>(limit.scale),
                                 static_cast<Real>(limit.most),
                                 limit.proved,
                                 limit.kind,
                                 ids_at(instance.clusters(), limit.clusters),
                                 ids_at(instance.regions(), limit.regions),
                                 limit.period,
                                 limit.failure,
                                 limit.message};
  };
  Growth<Real, Id> growth;
  if (found.same_weights) {
    growth.same_weights = with_ids(*found.same_weights);
  }
  growth.rerouted = with_ids(found.rerouted);
  growth.clusters.reserve(found.clusters.size());
  for (const auto& one : found.clusters) {
    growth.clusters.push_back({instance.clusters()[one.cluster].id, static_cast<Real>(one.scale),
                               one.period, one.failure});
  }
  growth.violations = to_violations(instance, found.violations);
  return growth;
}

template <class Real, class Id, class P>
Growth<Real, Id> growth_of(const Instance<Real, Id>& instance, const Fleet<Id>& fleet,
                           const P& placer, const StopOptions& options) {
  const Result<Real, Id> today = route_with(placer, instance, fleet, options);
  if (today.plan) {
    return growth_of(instance, *today.plan, placer, options);
  }
  Growth<Real, Id> growth = growth_of(instance, make_plan(instance, fleet, {}), placer, options);
  growth.violations.clear(); // They would blame the fleet for a routing that was cut short.
  return growth;
}

} // namespace detail

/// How much more demand a plan's fleet carries, and what fills first. Every region's demand grows
/// alike, and the replicas stay as they are in each period. The fleet must serve every period and
/// every failure of the instance, within headroom, limits and target.
template <class Real, class Id>
[[nodiscard]] Growth<Real, Id> growth(const Instance<Real, Id>& instance,
                                      const Plan<Real, Id>& plan, const StopOptions& options = {}) {
  return detail::growth_of(instance, plan, detail::NoPlacer(), options);
}

/// The same for a fleet, whose weights are those that `route` gives it today.
template <class Real, class Id>
[[nodiscard]] Growth<Real, Id> growth(const Instance<Real, Id>& instance,
                                      const std::type_identity_t<Fleet<Id>>& fleet,
                                      const StopOptions& options = {}) {
  return detail::growth_of(instance, fleet, detail::NoPlacer(), options);
}

/// For a plan or a fleet. Under steady routing, the placer's `route` member routes, if it has one.
template <class Real, class Id, class PlanOrFleet, detail::CheckedPlacer<Instance<Real, Id>> P>
[[nodiscard]] Growth<Real, Id> growth(const Instance<Real, Id>& instance, const PlanOrFleet& given,
                                      const P& placer, const StopOptions& options = {}) {
  return detail::growth_of(instance, given, placer, options);
}

} // namespace gwplace

#ifndef GWPLACE_COMPILED
#include "gwplace/analysis/growth.ipp"
#endif

#include "gwplace/detail/util/restore_macros.inc"
