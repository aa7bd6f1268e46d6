// The cheapest distinct sets of open clusters. Each solve gets a rule against every set before it
// (a no-good cut), so k sets take k solves, and the placer must take rules.
#pragma once

#include "gwplace/detail/util/hide_macros.inc"

#include <algorithm>
#include <cstddef>
#include <optional>
#include <string>
#include <vector>

#include "gwplace/analysis/solves.hpp"

namespace gwplace {

/// For `alternatives`. With both `count` and `within`, the list ends at whichever comes first. With
/// neither, it has 5.
struct AlternativesOptions {
  std::optional<std::size_t> count{}; ///< The most sets to list, 1 or more.
  std::optional<double> within{};     ///< A margin over the cheapest: 0.02 is 2%.
  StopToken stop_token{};             ///< See `AnalysisOptions`.
  StepCallback on_step{};             ///< A step is a solve. With `within` alone, the total is 0.
};

/// One set of open clusters, with its best plan.
template <class Real = double, class Id = std::string> struct Alternative {
  std::vector<Id> clusters; ///< In the instance's order.
  Plan<Real, Id> plan;      ///< The best that was found with just these clusters open.
  Real extra_cost = 0;      ///< Over the first set.
  Real lower_bound = 0;     ///< No plan with just these clusters open costs less.
};

/// What `alternatives` gives.
template <class Real = double, class Id = std::string> struct Alternatives {
  /// The solve of the instance as it is. Where there is no set, it says why.
  Result<Real, Id> first;
  std::vector<Alternative<Real, Id>> sets{}; ///< Cheapest first.
  std::vector<Id> shared{};                  ///< The clusters that are in all of `sets`.
  /// No set that is not listed costs less. Empty if it is proved that there is none.
  std::optional<Real> others_lower_bound{};
  /// Each plan is the best for its set, and no set that was asked for is missing. A gap or a time
  /// limit on the placer leaves this false.
  bool proved = false;
  StopReason stop_reason = StopReason::completed; ///< Of the last solve that did not complete.
};

namespace detail {

inline constexpr std::size_t usual_alternatives = 5;

/// At least one of `open` closes, or another cluster opens.
template <class Real, class Id>
Instance<Real, Id> without_set(const Instance<Real, Id>& instance, const std::vector<Id>& open) {
  Rule<Real, Id> rule{"alternative " + std::to_string(instance.rules().size())};
  while (any_of(instance.rules(), [&](const auto& own) { return own.name == rule.name; })) {
    rule.name += "'";
  }
  rule.min = 1 - static_cast<Real>(open.size());
  auto& terms = rule.terms.emplace();
  for (const auto& cluster : instance.clusters()) {
    const bool listed = contains(open, cluster.id);
    terms.push_back({cluster.id, static_cast<Real>(listed ? -1 : 1)});
  }
  return instance.with_rule(rule);
}

template <class Real, class Id>
Alternative<Real, Id> to_alternative(const Instance<Real, Id>& instance, const Plan<Real, Id>& plan,
                                     Real lower_bound) {
  Alternative<Real, Id> set{{}, plan, 0, lower_bound};
  for (const auto& cluster : instance.clusters()) {
    if (plan.replicas(cluster.id) > 0) {
      set.clusters.push_back(cluster.id);
    }
  }
  return set;
}

/// Sorts the sets, since unproved solves can find them out of order, and drops those past the
/// margin. Returns whether it dropped any.
template <class Real, class Id>
bool rank_alternatives(Alternatives<Real, Id>& found, std::optional<double> within) {
  auto& sets = found.sets;
  sort_stably(sets, [](const auto& a, const auto& b) { return a.plan.cost() < b.plan.cost(); });
  const auto is_too_dear = [&](const Plan<Real, Id>& plan) {
    return within && widen(plan.cost()) >
                         widen(sets.front().plan.cost()) * (1 + *within) * (1 + cost_tolerance);
  };
  const std::size_t before = sets.size();
  while (!sets.empty() && is_too_dear(sets.back().plan)) {
    const Real bound = sets.back().lower_bound;
    found.others_lower_bound = std::min(found.others_lower_bound.value_or(bound), bound);
    sets.pop_back();
  }
  found.shared = sets.empty() ? std::vector<Id>() : sets.front().clusters;
  for (Alternative<Real, Id>& set : sets) {
    set.extra_cost = set.plan.cost() - sets.front().plan.cost();
    erase_where(found.shared, [&](const Id& id) { return set.plan.replicas(id) == 0; });
  }
  return sets.size() < before;
}

} // namespace detail

/// The cheapest distinct sets of open clusters, in one solve a set. The placer must take rules. A
/// set that only adds a cluster to a cheaper one counts as distinct. Of sets that cost the same,
/// the placer decides which comes first. Throws `InputError` for a `count` of 0 or a negative
/// `within`.
template <class Real, class Id, detail::CheckedPlacer<Instance<Real, Id>> P>
[[nodiscard]] Alternatives<Real, Id> alternatives(const Instance<Real, Id>& instance,
                                                  const P& placer,
                                                  const AlternativesOptions& options = {}) {
  using namespace detail;
  const std::size_t count = options.count.value_or(options.within ? none : usual_alternatives);
  Faults<> faults;
  faults.require("options", "", "count", static_cast<double>(count),
                 {1, infinity, false, "1 or more"});
  faults.require("options", "", "within", options.within, {0, infinity, false, "0 or more"});
  faults.throw_if_any();

  Steps<> steps(count == none ? 0 : count, options.on_step, options.stop_token);
  const auto solve = [&](const Instance<Real, Id>& rest, const Plan<Real, Id>* start) {
    if (steps.stopped()) {
      return never_started<Real, Id>();
    }
    Result<Real, Id> result = solve_from(placer, rest, start);
    steps.done(1, result.stop_reason);
    return result;
  };

  Alternatives<Real, Id> found{.first = solve(instance, nullptr), .proved = true};
  Instance<Real, Id> rest = instance;
  Real bound = 0; // Each solve's bound holds for all the sets that come after it.
  std::optional<Real>
      dropped; // The least bound of a set that a cheaper one pushed past the margin.
  for (Result<Real, Id> result = found.first;;) {
    const Plan<Real, Id>* const plan = valid_plan(result);
    bound = std::max(bound,
                     result.status == Status::optimal && plan ? plan->cost() : result.lower_bound);
    const bool exhausted =
        result.status == Status::infeasible || (plan && instance.clusters().empty());
    found.others_lower_bound = dropped ? dropped : exhausted ? std::nullopt : std::optional(bound);
    found.proved =
        found.proved && (result.status == Status::optimal || result.status == Status::infeasible);
    found.stop_reason =
        result.stop_reason == StopReason::completed ? found.stop_reason : result.stop_reason;
    if (plan == nullptr) {
      return found;
    }
    found.sets.push_back(to_alternative(instance, *plan, std::min(bound, plan->cost())));
    const std::vector<Id> open = found.sets.back().clusters;
    if (rank_alternatives(found, options.within)) {
      dropped = found.others_lower_bound;
    }
    const auto is_new = [&](const Alternative<Real, Id>& set) { return set.clusters == open; };
    if (!detail::any_of(found.sets, is_new) || found.sets.size() == count || exhausted) {
      return found;
    }
    rest = without_set(rest, open);
    result = solve(rest, plan);
  }
}

} // namespace gwplace

#include "gwplace/detail/util/restore_macros.inc"
