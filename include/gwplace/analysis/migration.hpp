// From the fleet that runs now, as `current_replicas` gives it, to a plan.
#pragma once

#include "gwplace/detail/util/hide_macros.inc"

#include <cstddef>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "gwplace/analysis/current.hpp"
#include "gwplace/analysis/difference.hpp"
#include "gwplace/analysis/normal_operation.hpp"
#include "gwplace/analysis/rerouting.hpp"
#include "gwplace/analysis/solves.hpp"
#include "gwplace/model/check.hpp"
#include "gwplace/model/options.hpp"

namespace gwplace {

/// What happens to a cluster, in the order in which changes are listed.
enum class ChangeKind {
  open,  ///< It ran no replica before.
  scale, ///< It runs before and after.
  close  ///< It runs no replica after.
};

/// The enumerator's name.
constexpr std::string_view to_string(ChangeKind kind) {
  switch (kind) {
  case ChangeKind::open: return "open";
  case ChangeKind::scale: return "scale";
  case ChangeKind::close: return "close";
  }
  return "unknown";
}

/// What happens to one cluster between two fleets. Counts are over all sizes and at their peak, so
/// they are equal where only the mix of sizes changes, or only the replicas of quieter periods.
template <class Id = std::string> struct Change {
  ChangeKind kind;                  ///< Only opening and closing count towards `max_changes`.
  Id cluster;                       ///< Its id.
  int from_replicas = 0;            ///< 0 for one that opens.
  int to_replicas = 0;              ///< 0 for one that closes.
  std::optional<int> from_fewest{}; ///< Where some period runs fewer than `from_replicas`.
  std::optional<int> to_fewest{};   ///< Where some period runs fewer than `to_replicas`.

  bool operator==(const Change&) const = default;
};

/// What `migration` gives.
template <class Real = double, class Id = std::string> struct Migration {
  std::vector<Change<Id>> changes; ///< Openings, then scalings, then closings.
  /// The running fleet, routed on today's demand: `feasible`, or `violates` with the list.
  Result<Real, Id> current;
  /// The running fleet's monthly cost less the plan's, which includes the cost of change. It can be
  /// negative where the running fleet is too small. Empty if the routing was stopped.
  std::optional<Real> saving{};
};

/// What `audit` gives.
template <class Real = double, class Id = std::string> struct Audit {
  /// The running fleet, routed on today's demand; `current.ok()` says that it meets it.
  Result<Real, Id> current;
  std::vector<Change<Id>> changes{}; ///< To reach the best plan.
  /// The running fleet's cost above the optimum. Empty unless both meet every constraint.
  std::optional<CostDifference<Real>> excess{};
};

namespace detail {

template <class Real, class Id>
std::vector<Change<Id>> changes_between(const Instance<Real, Id>& instance, const Solution& before,
                                        const Solution& after) {
  const View& view = view_of(instance);
  std::vector<bool> differs(view.clusters.size());
  for (std::size_t p = 0; p < view.demand.size(); ++p) {
    for (std::size_t t = 0; t < view.sizes.size(); ++t) {
      const std::size_t j = view.sizes[t].cluster;
      differs[j] = differs[j] || before.counts_in(p)[t] != after.counts_in(p)[t];
    }
  }
  const auto totals_before = totals_by_period(view, before);
  const auto totals_after = totals_by_period(view, after);
  const auto fewest = [](std::pair<int, int> range) {
    return range.first < range.second ? std::optional(range.first) : std::nullopt;
  };
  std::vector<Change<Id>> list;
  for (std::size_t j = 0; j < differs.size(); ++j) {
    if (differs[j]) {
      const std::pair<int, int> had = replica_range(totals_before, j);
      const std::pair<int, int> has = replica_range(totals_after, j);
      const ChangeKind running = has.second == 0 ? ChangeKind::close : ChangeKind::scale;
      list.push_back({had.second == 0 ? ChangeKind::open : running, instance.clusters()[j].id,
                      had.second, has.second, fewest(had), fewest(has)});
    }
  }
  sort_stably(list, [](const Change<Id>& a, const Change<Id>& b) { return a.kind < b.kind; });
  return list;
}

template <class Real, class Id>
std::vector<Change<Id>> changes(const Instance<Real, Id>& instance, const Fleet<Id>& from,
                                const Fleet<Id>& to) {
  return changes_between(instance, to_solution(instance, from), to_solution(instance, to));
}

/// The fleet of `current` may have sizes and a schedule, which `current_replicas` cannot give.
template <class Real, class Id>
std::vector<Change<Id>> changes_from(const Instance<Real, Id>& instance,
                                     const Result<Real, Id>& current, const Plan<Real, Id>& plan) {
  return changes(instance, current.plan ? current.plan->fleet() : current_fleet(instance),
                 plan.fleet());
}

/// `known` is a valid plan of the instance, or null.
template <class Real, class Id, class P>
Result<Real, Id> route_current(const Instance<Real, Id>& instance, const Plan<Real, Id>* known,
                               const P& placer, const StopOptions& options) {
  require_current_fleet(view_of(instance));
  if (!instance.current_routes().empty()) {
    return evaluate_current(instance, options);
  }
  const Fleet<Id> fleet = current_fleet(instance);
  if (known != nullptr && view_of(instance).is_steady() &&
      changes(instance, fleet, known->fleet()).empty()) {
    return evaluate(instance, *known);
  }
  return route_with(placer, instance, fleet, options);
}

/// `current` is the running fleet, routed.
template <class Real, class Id>
Migration<Real, Id> migration_of(const Instance<Real, Id>& instance, const Plan<Real, Id>& plan,
                                 Result<Real, Id> current) {
  Migration<Real, Id> found{changes_from(instance, current, plan), std::move(current)};
  if (found.current.plan) {
    // Priced anew, since the plan may come from an instance with other prices.
    const CostBreakdown<> cost = price(view_of(instance), normal_operation(instance, plan));
    found.saving = minus(found.current.plan->cost(), static_cast<Real>(cost.total()));
  }
  return found;
}

/// `current` is the running fleet, routed.
template <class Real, class Id>
Audit<Real, Id> audit_of(const Instance<Real, Id>& instance, const Result<Real, Id>& best,
                         Result<Real, Id> current) {
  const Plan<Real, Id>* plan = valid_plan(best);
  Audit<Real, Id> found{std::move(current)};
  if (plan != nullptr) {
    found.changes = changes_from(instance, found.current, *plan);
    if (!found.current.plan && found.changes.empty() && instance.current_routes().empty()) {
      found.current = evaluate(instance, *plan); // The placer has routed it.
    }
  }
  // The running fleet's cost is a fact and not an estimate of an optimum.
  std::optional<BestKnown<Real>> running = best_known(found.current);
  if (running) {
    running->lower_bound = running->cost;
  }
  found.excess = saving(running, best_known(best));
  return found;
}

} // namespace detail

/// What changes from the running fleet to a plan. That fleet keeps its size in every period, and is
/// priced with the cheapest number reserved. Current routes are held, as by `evaluate_current`.
/// Throws `InputError` if no cluster has `current_replicas`.
template <class Real, class Id>
[[nodiscard]] Migration<Real, Id> migration(const Instance<Real, Id>& instance,
                                            const Plan<Real, Id>& plan,
                                            const StopOptions& options = {}) {
  return detail::migration_of(
      instance, plan,
      detail::route_current<Real, Id>(instance, nullptr, detail::NoPlacer(), options));
}

/// Under steady routing, the placer's `route` member routes the running fleet, if it has one.
template <class Real, class Id, detail::CheckedPlacer<Instance<Real, Id>> P>
[[nodiscard]] Migration<Real, Id> migration(const Instance<Real, Id>& instance,
                                            const Plan<Real, Id>& plan, const P& placer,
                                            const StopOptions& options = {}) {
  return detail::migration_of(instance, plan,
                              detail::route_current<Real, Id>(instance, nullptr, placer, options));
}

/// For a host that has routed the running fleet itself, as `current`.
template <class Real, class Id>
[[nodiscard]] Migration<Real, Id> migration_routed(const Instance<Real, Id>& instance,
                                                   const Plan<Real, Id>& plan,
                                                   Result<Real, Id> current) {
  return detail::migration_of(instance, plan, std::move(current));
}

/// Judges the running fleet against `best`, a result for `instance`. Throws as `migration` does.
template <class Real, class Id>
[[nodiscard]] Audit<Real, Id> audit(const Instance<Real, Id>& instance,
                                    const Result<Real, Id>& best, const StopOptions& options = {}) {
  return detail::audit_of(
      instance, best,
      detail::route_current(instance, detail::valid_plan(best), detail::NoPlacer(), options));
}

/// With a placer, as for `migration`.
template <class Real, class Id, detail::CheckedPlacer<Instance<Real, Id>> P>
[[nodiscard]] Audit<Real, Id> audit(const Instance<Real, Id>& instance,
                                    const Result<Real, Id>& best, const P& placer,
                                    const StopOptions& options = {}) {
  return detail::audit_of(
      instance, best, detail::route_current(instance, detail::valid_plan(best), placer, options));
}

/// For a host that has routed the running fleet itself, as `current`.
template <class Real, class Id>
[[nodiscard]] Audit<Real, Id> audit_routed(const Instance<Real, Id>& instance,
                                           const Result<Real, Id>& best, Result<Real, Id> current) {
  return detail::audit_of(instance, best, std::move(current));
}

} // namespace gwplace

#include "gwplace/detail/util/restore_macros.inc"
