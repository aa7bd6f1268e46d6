// Several placers on one instance, side by side.
#pragma once

#include "gwplace/detail/util/hide_macros.inc"

#include <algorithm>
#include <chrono>
#include <cstddef>
#include <optional>
#include <string>
#include <type_traits>
#include <utility>
#include <vector>

#include "gwplace/analysis/difference.hpp"
#include "gwplace/analysis/options.hpp"
#include "gwplace/analysis/solves.hpp"
#include "gwplace/analysis/summary.hpp"
#include "gwplace/analysis/violation_groups.hpp"
#include "gwplace/detail/util/parallel.hpp"
#include "gwplace/model/check.hpp"
#include "gwplace/model/options.hpp"
#include "gwplace/model/placer.hpp"

namespace gwplace {

/// An entry for `compare` and `run_experiment`: `{"search", SearchPlacer<>{}}`.
template <class I = Instance<>> struct NamedPlacer {
  std::string name;    ///< Of its rows in the results.
  AnyPlacer<I> placer; ///< Any placer, or a lambda.
};

/// One placer's part of a `Comparison`.
template <class Real = double, class Id = std::string> struct ComparisonRow {
  std::string name; ///< As in its `NamedPlacer`.
  /// `no_plan` after a refusal; `no_plan` and `cancelled` for a placer that was never started.
  Result<Real, Id> result;
  std::optional<std::string> refusal{};       ///< What the placer does not support.
  std::optional<PlanSummary<Real>> summary{}; ///< With a plan, valid or not.
  /// The plan's cost less that of the best valid plan. Negative only for a plan that violates.
  std::optional<Real> extra_cost{};
  std::optional<Real> extra_share{}; ///< `extra_cost` over the best cost, unless that is 0.
  std::string plain_refusal{};       ///< `refusal` without C++ names.
  /// The best valid plan shows that its `optimal`, its `infeasible` or its lower bound is false.
  bool refuted = false;
};

/// What `compare` gives.
template <class Real = double, class Id = std::string> struct Comparison {
  std::vector<ComparisonRow<Real, Id>> rows; ///< In the order of the placers.
  std::optional<std::size_t> best{};         ///< The row of the cheapest valid plan.
  bool proved = false;                       ///< Some row proves that `best` is optimal.
};

namespace detail {

/// A host's placer is not taken at its word: a plan that fails `check` violates.
template <class Real, class Id>
void verify(const Instance<Real, Id>& instance, Result<Real, Id>& result) {
  if (!result.ok()) {
    return;
  }
  if (!result.plan) {
    result.status = Status::no_plan;
  } else if (auto report = check(instance, *result.plan); !report.ok()) {
    result.status = Status::violates;
    result.violations = std::move(report.violations);
  }
}

template <class Real, class Id>
ComparisonRow<Real, Id> run_row(const Instance<Real, Id>& instance,
                                const NamedPlacer<Instance<Real, Id>>& named) {
  ComparisonRow<Real, Id> row{named.name, {}};
  const auto start = std::chrono::steady_clock::now();
  try {
    row.result = named.placer.solve(instance);
  } catch (const UnsupportedError& error) {
    row.refusal = error.what();
    row.plain_refusal = error.plain_message();
    return row;
  }
  // One clock for all, since a host's placer need not time itself.
  row.result.solve_seconds = Seconds(std::chrono::steady_clock::now() - start).count();
  verify(instance, row.result);
  if (row.result.plan) {
    row.summary = summarize(instance, *row.result.plan);
  }
  return row;
}

/// By a valid plan of this cost. A proof may miss what `check` cannot tell apart.
template <class Real, class Id> bool is_refuted(const Result<Real, Id>& result, Real cost) {
  const Real claimed = result.status == Status::optimal && result.plan
                           ? std::max(result.plan->cost(), result.lower_bound)
                           : result.lower_bound;
  return result.status == Status::infeasible ||
         (minus(claimed, cost) > 0 && widen(claimed) > widen(cost) * (1 + 10 * check_tolerance));
}

template <class Real, class Id> void rank(Comparison<Real, Id>& comparison) {
  Real best = 0;
  for (std::size_t k = 0; k < comparison.rows.size(); ++k) {
    const auto* plan = valid_plan(comparison.rows[k].result);
    if (plan != nullptr && (!comparison.best || minus(plan->cost(), best) < 0)) {
      comparison.best = k;
      best = plan->cost();
    }
  }
  for (ComparisonRow<Real, Id>& row : comparison.rows) {
    row.refuted = comparison.best && is_refuted(row.result, best);
    if (comparison.best && row.result.plan) {
      row.extra_cost = minus(row.result.plan->cost(), best);
      if (best > 0) {
        row.extra_share = *row.extra_cost / best;
      }
      comparison.proved =
          comparison.proved || (row.result.status == Status::optimal && !row.refuted);
    }
  }
}

} // namespace detail

/// Runs and times each placer once, and checks its plan. A placer that throws `UnsupportedError`
/// gets a row with a `refusal`. Other errors pass through.
template <class Real, class Id>
[[nodiscard]] Comparison<Real, Id>
compare(const Instance<Real, Id>& instance,
        const std::type_identity_t<std::vector<NamedPlacer<Instance<Real, Id>>>>& placers,
        const AnalysisOptions& options = {}) {
  detail::require_threads(options.threads);
  Comparison<Real, Id> comparison;
  for (const auto& named : placers) {
    comparison.rows.push_back({named.name, detail::never_started<Real, Id>()});
  }
  detail::Steps<> steps(placers.size(), options.on_step, options.stop_token);
  detail::parallel_for(placers.size(), options.threads, [&](std::size_t k) {
    if (!steps.stopped()) {
      comparison.rows[k] = detail::run_row(instance, placers[k]);
      steps.done(1, comparison.rows[k].result.stop_reason);
    }
  });
  detail::rank(comparison);
  return comparison;
}

} // namespace gwplace

#include "gwplace/detail/util/restore_macros.inc"
