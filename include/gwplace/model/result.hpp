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

enum class Status {
  optimal,    ///< Meets every constraint; least cost is proved.
  feasible,   ///< Meets every constraint; see `lower_bound`.
  infeasible, ///< Proved that no plan exists; see `diagnosis`.
  no_plan,    ///< A heuristic or a limit ended with none; one may exist.
  violates,   ///< The plan breaks constraints; see `violations`.
};

enum class StopReason { completed, time_limit, gap_limit, work_limit, cancelled };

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
  std::size_t variables = 0;
  std::size_t rows = 0;
  std::size_t nodes = 0;
};

/// What is known of the same instance with one setting changed, against which its price is told.
template <class Real = double> struct BestKnown {
  Real cost = 0; ///< Of the best plan that was found.
  Real lower_bound = 0;
};

/// A pair whose latency is an estimate, and on which a plan relies.
template <class Real = double, class Id = std::string> struct PairToMeasure {
  Id region;
  Id cluster;
  Real rps = 0;               ///< What the plan sends over it.
  Real chance_over_limit = 0; ///< That its true latency is over the region's limit.
};

/// How far a plan that rests on estimated latencies can be trusted.
template <class Real = double, class Id = std::string> struct EstimateRisk {
  Real share_over_limit = 0; ///< Expected, of all traffic in normal operation.
  std::vector<PairToMeasure<Real, Id>> to_measure; ///< The most useful first.
};

template <class Real = double, class Id = std::string> struct Result {
  Status status = Status::no_plan;
  StopReason stop_reason = StopReason::completed;
  std::optional<Plan<Real, Id>> plan;
  /// No valid plan costs less. 0 from a placer that proves nothing.
  Real lower_bound = 0;
  /// What `plan` breaks; with `no_plan`, the demand that a heuristic left over.
  std::vector<Violation<Real, Id>> violations;
  std::optional<Diagnosis<Real, Id>> diagnosis; ///< With `infeasible`.
  std::vector<std::string> notes;               ///< Remarks for whoever reads the plan.
  Statistics statistics;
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

/// `Result` and `Plan` for an instance type.
template <class I> using ResultFor = Result<typename I::real_type, typename I::id_type>;
template <class I> using PlanFor = Plan<typename I::real_type, typename I::id_type>;

} // namespace gwplace

#include "gwplace/detail/util/restore_macros.inc"
