// What a placer returns: what was achieved, apart from why the run ended.
#pragma once

#include "gwplace/detail/util/hide_macros.inc"

#include <cstddef>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "gwplace/model/diagnosis.hpp"
#include "gwplace/model/note.hpp"
#include "gwplace/model/plan.hpp"
#include "gwplace/model/violation.hpp"

namespace gwplace {

/// What a placer achieved.
enum class Status {
  /// Meets every constraint, and no plan is cheaper by more than 1e-9 of the cost. A steady plan
  /// may then pay for raising a share to a millionth.
  optimal,
  feasible,   ///< Meets every constraint; see `lower_bound`.
  infeasible, ///< Proved that no plan exists; see `diagnosis`.
  no_plan,    ///< A heuristic or a limit ended with none; one may exist.
  violates,   ///< The plan breaks constraints; see `violations`.
};

/// Why a run ended. One that is cut short is `feasible` or `no_plan`, unless it had its proof.
enum class StopReason {
  completed,  ///< It ran to its end.
  time_limit, ///< The time in the options ran out.
  gap_limit,  ///< The plan is within the `gap` of the options.
  work_limit, ///< A budget of work ran out.
  cancelled   ///< By the stop token.
};

/// The enumerator's name.
constexpr std::string_view to_string(Status status) {
  switch (status) {
  case Status::optimal: return "optimal";
  case Status::feasible: return "feasible";
  case Status::infeasible: return "infeasible";
  case Status::no_plan: return "no_plan";
  case Status::violates: return "violates";
  }
  return "unknown";
}

/// The enumerator's name.
constexpr std::string_view to_string(StopReason reason) {
  switch (reason) {
  case StopReason::completed: return "completed";
  case StopReason::time_limit: return "time_limit";
  case StopReason::gap_limit: return "gap_limit";
  case StopReason::work_limit: return "work_limit";
  case StopReason::cancelled: return "cancelled";
  }
  return "unknown";
}

/// The size of the model that was solved, and of its search tree. Zero where there is none.
struct Statistics {
  std::size_t variables = 0; ///< The model's columns.
  std::size_t rows = 0;      ///< Its constraints.
  std::size_t nodes = 0;     ///< Of branch and bound.
};

/// What is known of the same instance with one setting changed, against which its price is told.
template <class Real = double> struct BestKnown {
  Real cost = 0;        ///< Of the best plan that was found.
  Real lower_bound = 0; ///< No valid plan of that instance costs less.
};

/// A pair whose latency is an estimate, and on which a plan relies.
template <class Real = double, class Id = std::string> struct PairToMeasure {
  Id region;                  ///< Measure from here.
  Id cluster;                 ///< Measure to here.
  Real rps = 0;               ///< What the plan sends over it.
  Real chance_over_limit = 0; ///< That its true latency is over the region's limit.
};

/// How far a plan that rests on estimated latencies can be trusted.
template <class Real = double, class Id = std::string> struct EstimateRisk {
  Real share_over_limit = 0; ///< Expected, of all traffic in normal operation.
  std::vector<PairToMeasure<Real, Id>> to_measure; ///< The most useful first.
};

/// What a placer returns. Any number of threads may read one.
template <class Real = double, class Id = std::string> struct Result {
  Status status = Status::no_plan;                ///< What was achieved.
  StopReason stop_reason = StopReason::completed; ///< Why the run ended.
  std::optional<Plan<Real, Id>> plan;             ///< With `optimal`, `feasible` and `violates`.
  /// No valid plan costs less. 0 from a placer that proves nothing.
  Real lower_bound = 0;
  /// What `plan` breaks; with `no_plan`, the demand that a heuristic left over.
  std::vector<Violation<Real, Id>> violations;
  std::optional<Diagnosis<Real, Id>> diagnosis; ///< With `infeasible`.
  /// Remarks for whoever reads the plan. Those that start with `warning: ` point to a likely slip
  /// in the instance.
  std::vector<std::string> notes;
  Statistics statistics;    ///< The size of the work.
  double solve_seconds = 0; ///< Wall time, routing and checking included.
  /// With a steady plan from `MilpSolver`. Steadiness costs `plan->cost() - free_routing->cost`.
  std::optional<BestKnown<Real>> free_routing{};
  /// Placers leave it empty. A host fills it from `estimate_risk`, to have it written with the
  /// rest.
  std::optional<EstimateRisk<Real, Id>> estimates{};
  /// With an autoscaled plan from `MilpSolver`, if a fleet of fixed size was found too. Autoscaling
  /// saves `without_autoscaling->cost - plan->cost()`.
  std::optional<BestKnown<Real>> without_autoscaling{};
  std::vector<Note> coded_notes{}; ///< `notes` as data. `add_note` adds to both.
  /// With a plan, where the instance has current routes: the share of all traffic that leaves them.
  std::optional<Real> moved_share{};

  /// Whether there is a plan that meets every constraint.
  [[nodiscard]] bool ok() const { return status == Status::optimal || status == Status::feasible; }

  /// `(cost - lower_bound) / cost`, where `ok()`.
  [[nodiscard]] std::optional<Real> gap() const {
    if (!ok() || !plan) {
      return std::nullopt;
    }
    return plan->cost() > lower_bound ? (plan->cost() - lower_bound) / plan->cost() : Real{0};
  }
};

/// The `Result` for an instance type.
template <class I> using ResultFor = Result<typename I::real_type, typename I::id_type>;
/// The `Plan` for an instance type.
template <class I> using PlanFor = Plan<typename I::real_type, typename I::id_type>;

} // namespace gwplace

#include "gwplace/detail/util/restore_macros.inc"
