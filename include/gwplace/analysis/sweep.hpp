// How the cost responds when every latency limit is scaled.
#pragma once

#include <optional>
#include <stop_token>
#include <string>
#include <vector>

#include "gwplace/analysis/options.hpp"
#include "gwplace/analysis/summary.hpp"
#include "gwplace/model/placer.hpp"

namespace gwplace {

/// The other fields are those of `AnalysisOptions`.
struct SweepOptions {
  /// Each multiplies the instance's limits, its `sla_scale` included.
  std::vector<double> scales = {0.5, 0.75, 1, 1.5, 2, 3};
  int threads = 1;
  std::stop_token stop_token{};
  StepCallback on_step{};
};

template <class Real = double, class Id = std::string> struct SweepPoint {
  double scale = 1;
  /// `no_plan` after a refusal; `no_plan` and `cancelled` for a solve that was never started.
  Result<Real, Id> result;
  std::optional<std::string> refusal{};       ///< This scale admits a pair that has no route cost.
  std::optional<PlanSummary<Real>> summary{}; ///< With a plan, valid or not.
};

/// A point for each scale, in the order given. A `WarmPlacer` starts from a tighter scale's plan.
template <class Real, class Id, Placer<Instance<Real, Id>> P>
[[nodiscard]] std::vector<SweepPoint<Real, Id>>
sweep(const Instance<Real, Id>& instance, const P& placer, const SweepOptions& options = {});

} // namespace gwplace
