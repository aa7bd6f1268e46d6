// A host's steady or nearest plan, by position.
#pragma once

#include <cstddef>

#include "gwplace/model/translate.hpp"

namespace gwplace::detail {

/// A plan whose routes hold at all times.
struct FixedPlan {
  Solution solution; ///< With `steady`, and without `routings`.
  List<Domain> losses;
};

GWPLACE_LAZY [[noreturn]] void refuse_free_routing() {
  throw UnsupportedError(
      "the backtest does not support free routing, which has no weights for traffic that it has "
      "not seen; plan with routing steady or nearest");
}

/// The clusters whose routes a failover does without.
template <class Real, class Id>
Domain lost_in(const Instance<Real, Id>& instance, const Plan<Real, Id>& plan,
               const Failover<Real, Id>& failover) {
  Domain lost{failover.failure, {}};
  for (const OpenCluster<Real, Id>& open : plan.clusters()) {
    const auto goes_there = [&](const Route<Real, Id>& route) { return route.cluster == open.id; };
    if (any_of(plan.routes(), goes_there) && !any_of(failover.routes, goes_there)) {
      lost.clusters.push_back(instance.cluster_index(open.id));
    }
  }
  return lost;
}

template <class Real, class Id>
FixedPlan to_fixed_plan(const Instance<Real, Id>& instance, const Plan<Real, Id>& plan) {
  const View& view = view_of(instance);
  if (!plan.is_steady() && !(are_steady(view, plan.routes()) && plan.failovers().empty())) {
    refuse_free_routing();
  }
  FixedPlan fixed{to_solution(instance, plan.fleet()), view.domains};
  fixed.solution.steady = to_steady(instance, plan.routes());
  for (std::size_t k = 0; view.domains.empty() && k < plan.failovers().size(); ++k) {
    fixed.losses.push_back(lost_in(instance, plan, plan.failovers()[k]));
  }
  return fixed;
}

} // namespace gwplace::detail
