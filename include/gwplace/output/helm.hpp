// A plan's replicas as Helm values, a file a cluster. See docs/how-to/rollout.md.
#pragma once

#include "gwplace/detail/util/hide_macros.inc"

#include <string>
#include <vector>

#include "gwplace/detail/util/linkage.hpp"
#include "gwplace/output/detail/earlier_plan.hpp"
#include "gwplace/output/export.hpp"
#include "gwplace/output/kustomize_options.hpp"

namespace gwplace {

/// For `export_helm`. Keys are paths with dots. The defaults are those of a chart from `helm
/// create`.
struct HelmOptions {
  std::string replicas_key = "replicaCount"; ///< Takes the replicas, at their peak.
  /// Turns the chart's autoscaler on or off. Empty for a chart that has none.
  std::string autoscaling_key = "autoscaling.enabled";
  std::string min_key = "autoscaling.minReplicas"; ///< Takes the autoscaler's floor.
  std::string max_key = "autoscaling.maxReplicas"; ///< Takes its cap.
  std::string cpu_key = "autoscaling.targetCPUUtilizationPercentage"; ///< Takes its target.
  /// A count that never changes is the floor of the chart's autoscaler too, which keeps its
  /// metrics.
  bool autoscaler = false;
  /// Further clusters to drain, beside those that have `current_replicas`.
  std::vector<std::string> drain{};
  /// The `CLUSTER.yaml` of the last export. What they run and the plan does not is set to 0.
  std::vector<OutputFile> previous{};
  ScalingOptions scaling{}; ///< There can be no schedule.
  /// With `zones`, the pods' `topologySpreadConstraints`. A chart from `helm create` must be given
  /// it.
  std::string spread_key = "topologySpreadConstraints";
  std::string pod_labels_key =
      "podLabels"; ///< With `zones`, where the pods get a label to spread by.
};

namespace detail::output {
GWPLACE_INLINE Export write_helm(const Deployment& deployment, const HelmOptions& options,
                                 const EarlierPlan* earlier);
} // namespace detail::output

/// `CLUSTER.yaml` for each cluster that the plan opens or drops, and `grow/CLUSTER.yaml` for each
/// that needs pods until DNS has switched. Throws `InputError` for a plan that fails `check` or
/// runs a replica type, and for keys that no file could hold.
template <class Real, class Id>
[[nodiscard]] Export export_helm(const Instance<Real, Id>& instance, const Plan<Real, Id>& plan,
                                 const HelmOptions& options = {}) {
  return detail::output::write_helm(detail::output::deployment_of(instance, plan), options,
                                    nullptr);
}

/// The same, on the way from the plan that runs today, as for `export_kustomize`.
template <class Real, class Id>
[[nodiscard]] Export export_helm(const Instance<Real, Id>& instance, const Plan<Real, Id>& plan,
                                 const HelmOptions& options, const Plan<Real, Id>& earlier) {
  const auto restated = detail::output::earlier_plan_of(instance, earlier);
  return detail::output::write_helm(detail::output::deployment_of(instance, plan), options,
                                    &restated);
}

} // namespace gwplace

#ifndef GWPLACE_COMPILED
#include "gwplace/output/helm.ipp"
#endif

#include "gwplace/detail/util/restore_macros.inc"
