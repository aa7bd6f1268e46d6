// How the cost responds when every latency limit is scaled, or one setting is varied.
#pragma once

#include "gwplace/detail/util/hide_macros.inc"

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <numeric> // Released with this header, so hosts may lean on it.
#include <optional>
#include <string>
#include <string_view>
#include <type_traits>
#include <vector>

#include "gwplace/analysis/options.hpp"
#include "gwplace/analysis/solves.hpp"
#include "gwplace/analysis/summary.hpp"
#include "gwplace/detail/util/parallel.hpp"
#include "gwplace/detail/util/row.hpp"
#include "gwplace/detail/util/wording.hpp"
#include "gwplace/model/placer.hpp"
#include "gwplace/model/stop_token.hpp"

namespace gwplace {

/// For `sweep`.
struct SweepOptions {
  /// Each multiplies the instance's limits, its `sla_scale` included.
  std::vector<double> scales = {0.5, 0.75, 1, 1.5, 2, 3};
  int threads = 1;        ///< Solves that run at once, all on the one placer.
  StopToken stop_token{}; ///< See `AnalysisOptions`.
  StepCallback on_step{}; ///< A step is a solve.
};

/// One solve of a sweep.
template <class Real = double, class Id = std::string> struct SweepPoint {
  double scale = 1; ///< From `sweep_setting`, the setting's value.
  /// `no_plan` after a refusal; `no_plan` and `cancelled` for a solve that was never started.
  Result<Real, Id> result;
  std::optional<std::string> refusal{};       ///< This point admits a pair that has no route cost.
  std::optional<PlanSummary<Real>> summary{}; ///< With a plan, valid or not.
};

namespace detail {

/// `make` gives the instance for a value.
template <class Real, class Id, class P, class Make>
void solve_point(const P& placer, const Make& make, const Plan<Real, Id>* start,
                 SweepPoint<Real, Id>& point) {
  std::optional<Instance<Real, Id>> changed;
  try {
    changed = make(point.scale);
  } catch (const InputError& error) {
    point.result = {};
    point.refusal = error.problems().front().message;
    return;
  }
  point.result = solve_from(placer, *changed, start);
  if (point.result.plan) {
    point.summary = summarize(*changed, *point.result.plan);
  }
}

template <class Real, class Id, class P, class Make>
std::vector<SweepPoint<Real, Id>> solve_points(const P& placer, const Make& make,
                                               const std::vector<double>& values,
                                               const AnalysisOptions& options) {
  require_threads(options.threads);
  std::vector<SweepPoint<Real, Id>> points;
  std::vector<double> negated;
  for (const double value : values) {
    points.push_back({value, never_started<Real, Id>()});
    negated.push_back(-value);
  }
  const std::vector<std::size_t> order = largest_first(negated);
  // A thread takes a run of rising values, so that each plan is a good start for the next solve.
  const std::size_t runs = std::min(points.size(), static_cast<std::size_t>(options.threads));
  Steps<> steps(points.size(), options.on_step, options.stop_token);
  parallel_for(runs, options.threads, [&](std::size_t run) {
    const Plan<Real, Id>* start = nullptr;
    const std::size_t end = (run + 1) * order.size() / runs;
    for (std::size_t k = run * order.size() / runs; k < end && !steps.stopped(); ++k) {
      SweepPoint<Real, Id>& point = points[order[k]];
      solve_point(placer, make, start, point);
      start = point.result.ok() ? valid_plan(point.result) : start;
      steps.done(1, point.result.stop_reason);
    }
  });
  return points;
}

/// Throws `InputError` unless the setting is a number or a switch that can take the value.
template <class Real>
Settings<Real> with_setting(Settings<Real> settings, std::string_view name, double value) {
  Faults<> faults;
  std::vector<std::string> names;
  for_each_field(settings, [&]<class Value>(const Field& field, Value& member) {
    if constexpr (!std::is_enum_v<Value>) {
      names.emplace_back(field.name);
      if (field.name != name) {
        return;
      }
      using Number = typename decltype(std::optional(member))::value_type;
      const bool is_switch = std::is_same_v<Number, bool>;
      const bool whole = value == std::floor(value) && value >= 0 && value <= (is_switch ? 1 : 1e9);
      if (std::is_integral_v<Number> && !whole) {
        faults.add("sweep", names.back(), exact_text(value),
                   names.back() + " is " + exact_text(value) + "; it must be " +
                       (is_switch ? "0 or 1" : "a whole number from 0 to 1e9"));
      } else if (field.range != nullptr && !field.range->holds(value)) {
        faults.require("sweep", "", names.back(), value, *field.range);
      } else {
        member = static_cast<Number>(value);
      }
    }
  });
  if (!contains(names, name)) {
    faults.add("sweep", "setting", std::string(name),
               named("the setting", name) + " cannot be varied; there are " +
                   words::and_list(names, names.size()));
  } else if (faults.empty() &&
             settings.target_ms.has_value() != settings.target_share.has_value()) {
    faults.add("sweep", "setting", std::string(name),
               "to vary target_ms or target_share, the instance needs a target");
  }
  faults.throw_if_any();
  return settings;
}

} // namespace detail

/// Solves at each scale of the latency limits, and leaves `target_ms` alone. The points are in the
/// order given. A `WarmPlacer` starts from a tighter scale's plan. Throws `InputError` for a scale
/// that is not from 1e-9 to 1e9.
template <class Real, class Id, detail::CheckedPlacer<Instance<Real, Id>> P>
[[nodiscard]] std::vector<SweepPoint<Real, Id>>
sweep(const Instance<Real, Id>& instance, const P& placer, const SweepOptions& options = {}) {
  detail::Faults<> faults;
  for (const double scale : options.scales) {
    faults.require("sweep", "", "scale", scale, detail::scale_range);
  }
  faults.throw_if_any();
  return detail::solve_points<Real, Id>(
      placer, [&](double scale) { return detail::scaled(instance, scale); }, options.scales,
      {options.threads, options.stop_token, options.on_step});
}

/// A point for each value of one member of `Settings`, in the order given: any number, such as
/// `target_ms`, or a switch, such as `autoscale`, at 0 and 1. Throws `InputError` for another name
/// or a value out of range.
template <class Real, class Id, detail::CheckedPlacer<Instance<Real, Id>> P>
[[nodiscard]] std::vector<SweepPoint<Real, Id>>
sweep_setting(const Instance<Real, Id>& instance, std::string_view setting,
              const std::vector<double>& values, const P& placer,
              const AnalysisOptions& options = {}) {
  const auto settings_at = [&](double value) {
    return detail::with_setting(instance.settings(), setting, value);
  };
  for (const double value : values) {
    settings_at(value); // A bad value is refused before any solve.
  }
  return detail::solve_points<Real, Id>(
      placer, [&](double value) { return instance.with_settings(settings_at(value)); }, values,
      options);
}

} // namespace gwplace

#include "gwplace/detail/util/restore_macros.inc"
