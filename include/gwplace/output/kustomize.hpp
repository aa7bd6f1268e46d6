// A plan's replicas as Kustomize overlays, one a cluster. See docs/how-to/rollout.md.
#pragma once

#include "gwplace/detail/util/hide_macros.inc"

#include "gwplace/detail/util/linkage.hpp"
#include "gwplace/output/detail/earlier_plan.hpp"
#include "gwplace/output/export.hpp"
#include "gwplace/output/kustomize_options.hpp"

namespace gwplace {

namespace detail::output {
GWPLACE_INLINE Export write_kustomize(const Deployment& deployment, const KustomizeOptions& options,
                                      const EarlierPlan* earlier);
} // namespace detail::output

/// `CLUSTER/kustomization.yaml` for each cluster that the plan opens or drops, with
/// `CLUSTER/autoscaling.yaml` where it adds an autoscaler, and then `rollout.sh`. Throws
/// `InputError` for a plan that fails `check`, and for a name or path that Kubernetes would reject.
template <class Real, class Id>
[[nodiscard]] Export export_kustomize(const Instance<Real, Id>& instance,
                                      const Plan<Real, Id>& plan,
                                      const KustomizeOptions& options = {}) {
  return detail::output::write_kustomize(detail::output::deployment_of(instance, plan), options,
                                         nullptr);
}

/// The same, on the way from the plan that runs today: `rollout.sh` first grows to a fleet that
/// carries every mix of the two. `earlier` needs its routes, but need not pass `check` any more.
template <class Real, class Id>
[[nodiscard]] Export export_kustomize(const Instance<Real, Id>& instance,
                                      const Plan<Real, Id>& plan, const KustomizeOptions& options,
                                      const Plan<Real, Id>& earlier) {
  const auto restated = detail::output::earlier_plan_of(instance, earlier);
  return detail::output::write_kustomize(detail::output::deployment_of(instance, plan), options,
                                         &restated);
}

} // namespace gwplace

#ifndef GWPLACE_COMPILED
#include "gwplace/output/kustomize.ipp"
#endif

#include "gwplace/detail/util/restore_macros.inc"
