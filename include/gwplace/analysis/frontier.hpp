// The least cost as a step function of the scale of the latency limits.
#pragma once

#include <cstddef>
#include <limits>
#include <optional>
#include <stop_token>
#include <string>
#include <vector>

#include "gwplace/analysis/options.hpp"
#include "gwplace/analysis/summary.hpp"
#include "gwplace/model/placer.hpp"

namespace gwplace {

/// Scales multiply the instance's limits, its `sla_scale` included.
struct FrontierOptions {
  double min_scale = 0;
  double max_scale = std::numeric_limits<double>::infinity();
  std::optional<std::size_t> max_solves{};
  std::stop_token stop_token{}; ///< See `AnalysisOptions`.
  StepCallback on_step{};       ///< After each solve, with the breakpoints passed and in all.
};

/// One cost, which holds from `scale` up to the next step's.
template <class Real = double, class Id = std::string> struct FrontierStep {
  double scale = 0;    ///< The breakpoint, or `min_scale` where the step goes on below that.
  Plan<Real, Id> plan; ///< Valid at `scale` and at every looser one.
  PlanSummary<Real> summary{};
  Real lower_bound = 0; ///< Holds all along the step.
  bool proved = false;  ///< The plan is optimal all along the step.
  /// The plan's route that sets the breakpoint.
  std::optional<Route<Real, Id>> binding{};
};

/// What lies below the first step.
enum class FrontierEnd {
  infeasible, ///< Proved that no plan exists.
  min_scale,  ///< The range that was asked for ends.
  no_plan,    ///< The placer found no valid plan; one may exist.
  max_solves,
  cancelled,
};

constexpr std::string_view to_string(FrontierEnd end) {
  switch (end) {
  case FrontierEnd::infeasible: return "infeasible";
  case FrontierEnd::min_scale: return "min_scale";
  case FrontierEnd::no_plan: return "no_plan";
  case FrontierEnd::max_solves: return "max_solves";
  case FrontierEnd::cancelled: return "cancelled";
  }
  return "unknown";
}

template <class Real = double, class Id = std::string> struct Frontier {
  std::vector<FrontierStep<Real, Id>> steps; ///< Scales rise and costs fall.
  /// Where the last step ends: the option, or less where a pair lacks a route cost. May be
  /// infinite.
  double max_scale = 0;
  FrontierEnd end = FrontierEnd::infeasible;
  bool exact = false; ///< Every step is proved, and `end` is `infeasible` or `min_scale`.
  std::size_t solves = 0;
  std::vector<std::string> notes{};
};

/// Walks from the loosest limits to the tightest, in about one solve a step.
template <class Real, class Id, Placer<Instance<Real, Id>> P>
[[nodiscard]] Frontier<Real, Id> frontier(const Instance<Real, Id>& instance, const P& placer,
                                          const FrontierOptions& options = {});

} // namespace gwplace
