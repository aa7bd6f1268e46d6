// The least cost as a step function of the scale of the latency limits.
#pragma once

#include "gwplace/detail/util/hide_macros.inc"

#include <algorithm>
#include <cstddef>
#include <limits>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "gwplace/analysis/breakpoints.hpp"
#include "gwplace/analysis/difference.hpp"
#include "gwplace/analysis/options.hpp"
#include "gwplace/analysis/rerouting.hpp"
#include "gwplace/analysis/solves.hpp"
#include "gwplace/analysis/summary.hpp"
#include "gwplace/model/check.hpp"
#include "gwplace/model/placer.hpp"
#include "gwplace/model/stop_token.hpp"

namespace gwplace {

/// For `frontier`. Scales multiply the instance's limits, its `sla_scale` included.
struct FrontierOptions {
  double min_scale = 0; ///< The tightest to look at.
  /// The loosest.
  double max_scale = std::numeric_limits<double>::infinity();
  /// With route costs, nearly every pair can make a step, so bound the work. Default: no bound.
  std::optional<std::size_t> max_solves{};
  StopToken stop_token{}; ///< See `AnalysisOptions`.
  StepCallback on_step{}; ///< After each solve, with the breakpoints passed and in all.
};

/// One cost, which holds from `scale` up to the next step's.
template <class Real = double, class Id = std::string> struct FrontierStep {
  double scale = 0;    ///< The breakpoint, or `min_scale` where the step goes on below that.
  Plan<Real, Id> plan; ///< Valid at `scale` and at every looser one.
  PlanSummary<Real> summary{}; ///< Of `plan`.
  Real lower_bound = 0;        ///< Holds all along the step.
  bool proved = false;         ///< The plan is optimal all along the step.
  /// The plan's route that sets the breakpoint.
  std::optional<Route<Real, Id>> binding{};
};

/// What lies below the first step.
enum class FrontierEnd {
  infeasible, ///< Proved that no plan exists.
  min_scale,  ///< The range that was asked for ends.
  no_plan,    ///< The placer found no valid plan; one may exist.
  max_solves, ///< The solves of the options ran out.
  cancelled,  ///< By the stop token.
};

/// The enumerator's name.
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

/// What `frontier` gives.
template <class Real = double, class Id = std::string> struct Frontier {
  std::vector<FrontierStep<Real, Id>> steps; ///< Scales rise and costs fall.
  /// Where the last step ends: the option, or less where a pair lacks a route cost. May be
  /// infinite.
  double max_scale = 0;
  FrontierEnd end = FrontierEnd::infeasible; ///< What lies below the first step.
  bool exact = false;     ///< Every step is proved, and `end` is `infeasible` or `min_scale`.
  std::size_t solves = 0; ///< Calls of the placer.
  std::vector<std::string> notes{}; ///< Such as why it ends below the `max_scale` of the options.
  std::vector<Note> coded_notes{};  ///< `notes` as data.
};

namespace detail {

template <class Real, class Id, class P> class FrontierWalk {
public:
  FrontierWalk(const Instance<Real, Id>& instance, const P& placer, const FrontierOptions& options)
      : instance_(instance), placer_(placer), options_(options),
        points_(view_of(instance), options.min_scale, options.max_scale) {}

  Frontier<Real, Id> run() && {
    found_.max_scale = points_.max_scale();
    if (found_.max_scale < options_.max_scale) {
      add_note(found_,
               info_note("frontier_cut_short", "the frontier ends at a scale of " +
                                                   number_text(found_.max_scale, 6) +
                                                   ", which admits a pair that has no route cost"));
    }
    found_.end = points_.size() == 0 ? FrontierEnd::no_plan : walk();
    std::reverse(found_.steps.begin(), found_.steps.end());
    found_.exact = found_.end == FrontierEnd::infeasible || found_.end == FrontierEnd::min_scale;
    for (FrontierStep<Real, Id>& step : found_.steps) {
      step.proved = minus(step.plan.cost(), step.lower_bound) <= 0;
      found_.exact = found_.exact && step.proved;
    }
    return std::move(found_);
  }

private:
  using Routed = std::optional<Plan<Real, Id>>;

  FrontierEnd walk() {
    for (std::size_t left = points_.size(); left > 0;) {
      if (options_.stop_token.stop_requested()) {
        return FrontierEnd::cancelled;
      }
      if (found_.solves == options_.max_solves) {
        return FrontierEnd::max_solves;
      }
      const auto* start = found_.steps.empty() ? nullptr : &found_.steps.back().plan;
      const Result<Real, Id> result = solve_from(placer_, at(left - 1), start);
      ++found_.solves;
      const bool infeasible = result.status == Status::infeasible;
      if (valid_plan(result) != nullptr) {
        left = record(result, left - 1);
      }
      if (options_.on_step) {
        options_.on_step(points_.size() - (infeasible ? 0 : left), points_.size());
      }
      if (infeasible) {
        return FrontierEnd::infeasible;
      }
      if (result.stop_reason == StopReason::cancelled) {
        return FrontierEnd::cancelled;
      }
      if (valid_plan(result) == nullptr) {
        return FrontierEnd::no_plan;
      }
    }
    return FrontierEnd::min_scale;
  }

  [[nodiscard]] Instance<Real, Id> at(std::size_t point) const {
    return scaled(instance_, points_.scale(point));
  }

  /// The cheapest routing of the plan's fleet at a tighter point, if it costs no more.
  [[nodiscard]] Routed reroute(const Plan<Real, Id>& plan, std::size_t point) const {
    Result<Real, Id> routed = route_with(placer_, at(point), plan.fleet(), {options_.stop_token});
    const bool same = valid_plan(routed) != nullptr && minus(routed.plan->cost(), plan.cost()) <= 0;
    return same ? std::move(routed.plan) : std::nullopt;
  }

  /// Adds the plan found at `point`, and returns the tightest point at which its fleet holds.
  std::size_t record(const Result<Real, Id>& result, std::size_t point) {
    Plan<Real, Id> plan = *result.plan;
    const std::vector<std::size_t> tighter =
        points_.of_fleet(to_solution(instance_, plan.fleet()).counts, point);
    // The fleet holds from `tighter[holds]` on. It seldom goes much below its own routes' worst,
    // so the search steps down from there in doubling strides before it halves.
    const auto place = [&] {
      const std::size_t needed = points_.point_of(worst_route(instance_, plan).first);
      const auto after = std::lower_bound(tighter.begin(), tighter.end(), needed);
      return std::min(static_cast<std::size_t>(after - tighter.begin()), tighter.size() - 1);
    };
    std::size_t holds = place();
    // Without that search the frontier is the same, but takes more solves.
    std::size_t least = routes_quickly(placer_, instance_) ? 0 : holds;
    for (std::size_t stride = 1; least < holds; stride = std::min(2 * stride, holds)) {
      const std::size_t probe = holds - std::min(stride, (holds - least + 1) / 2);
      if (Routed routed = reroute(plan, tighter[probe])) {
        plan = std::move(*routed);
        holds = std::min(probe, place());
      } else if (options_.stop_token.stop_requested()) {
        break;
      } else {
        least = probe + 1;
      }
    }
    add_step(std::move(plan), tighter[holds], bound_of(result));
    return tighter[holds];
  }

  void add_step(Plan<Real, Id> plan, std::size_t point, Real bound) {
    // A bound found under looser limits holds here; a plan found here holds there.
    auto& steps = found_.steps;
    bound = steps.empty() ? bound : std::max(bound, steps.back().lower_bound);
    while (!steps.empty() && minus(plan.cost(), steps.back().plan.cost()) <= 0) {
      bound = steps.back().lower_bound;
      steps.pop_back();
    }
    const PlanSummary<Real> summary = summarize(at(point), plan);
    const double scale =
        point > 0 ? round_scale(instance_, plan, points_.scale(point)) : options_.min_scale;
    auto binding = point > 0 ? worst_route(instance_, plan).second : std::nullopt;
    steps.push_back({scale, std::move(plan), summary, bound, false, std::move(binding)});
  }

  const Instance<Real, Id>& instance_;
  const P& placer_;
  const FrontierOptions& options_;
  Breakpoints<Real> points_;
  Frontier<Real, Id> found_;
};

} // namespace detail

/// Every scale of the limits at which the least cost changes, in about one solve a step. It solves
/// at the loosest limits, finds by routing the tightest at which that fleet still serves at the
/// same cost, and solves again just below. `target_ms` stays as it is.
///
/// Under steady routing beyond 200 regions, it takes more solves unless the placer is a
/// `RoutingPlacer`. Throws `InputError` unless the scales rise from 0 or more to above 0.
template <class Real, class Id, detail::CheckedPlacer<Instance<Real, Id>> P>
[[nodiscard]] Frontier<Real, Id> frontier(const Instance<Real, Id>& instance, const P& placer,
                                          const FrontierOptions& options = {}) {
  if (!(options.min_scale >= 0 && options.min_scale <= options.max_scale &&
        options.min_scale < detail::infinity && options.max_scale > 0)) {
    throw InputError("frontier: the scales run from " + detail::exact_text(options.min_scale) +
                     " to " + detail::exact_text(options.max_scale) +
                     "; they must rise from 0 or more to above 0");
  }
  return detail::FrontierWalk<Real, Id, P>(instance, placer, options).run();
}

} // namespace gwplace

#include "gwplace/detail/util/restore_macros.inc"
