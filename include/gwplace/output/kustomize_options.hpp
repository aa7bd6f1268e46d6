// The options of the Kustomize export. See docs/how-to/rollout.md.
#pragma once

#include "gwplace/detail/util/hide_macros.inc"

#include <optional>
#include <string>
#include <vector>

#include "gwplace/io/file.hpp"

namespace gwplace {

/// What sets the number of gateway replicas.
enum class Workload {
  deployment,       ///< A Deployment's `replicas`.
  autoscaler,       ///< A HorizontalPodAutoscaler that has the name of its Deployment.
  envoy_gateway,    ///< An EnvoyProxy's `envoyDeployment.replicas`.
  envoy_autoscaler, ///< An EnvoyProxy's `envoyHpa`.
};

/// How the overlays follow replica counts that differ between periods.
enum class Scaling {
  automatic, ///< `schedule` where it is possible, and otherwise `load`.
  schedule,  ///< A KEDA ScaledObject with cron triggers. Periods must be times of a day or a week.
  load,      ///< A HorizontalPodAutoscaler whose floor and target keep the failover reserve.
  peak,      ///< They do not: each cluster runs its peak throughout.
};

/// Only for a plan with `replicas_by_period`. docs/how-to/rollout.md says what each assumes.
struct ScalingOptions {
  Scaling by = Scaling::automatic; ///< What drives the counts.
  /// How long before its period a replica is asked for. It must be ready by then.
  int lead_minutes = 5;
  std::string time_zone = "UTC";    ///< The IANA zone of periods that name none.
  std::string first_day = "monday"; ///< Of periods that name no day.
  /// Whatever their names, the periods follow each other from midnight, each for this long.
  std::optional<int> period_minutes{};
  /// The HorizontalPodAutoscaler ignores a change of at most this share. KEDA scales through one.
  double tolerance = 0.1;
  /// The CPU that a replica uses at `replica_rps`, in percent of its request.
  double full_load_cpu = 100;
  /// A schedule also adds replicas when the CPU passes the headroom. Pods need a CPU request then.
  bool cpu_trigger = true;
};

/// For `export_kustomize`.
struct KustomizeOptions {
  Workload workload = Workload::deployment; ///< The kind of resource that is patched.
  std::string name = "gateway"; ///< Of the resource in the base; `NAME-TYPE` for a replica type.
  std::string name_space{};     ///< Of that resource, if the base gives it one.
  std::string base = "../base"; ///< Relative to the folder that the overlays are written to.
  /// Further clusters to drain, beside those that have `current_replicas`.
  std::vector<std::string> drain{};
  /// The files of the last export. What they run and the plan does not is set to 0, even where the
  /// instance no longer has the cluster or the replica type.
  std::vector<OutputFile> previous{};
  ScalingOptions scaling{}; ///< For an autoscaled plan.
};

namespace detail::output {
inline constexpr const char* autoscaling_file = "autoscaling.yaml";
} // namespace detail::output

} // namespace gwplace

#include "gwplace/detail/util/restore_macros.inc"
