// Conflicts among policies, where capacity alone would do. See docs/how-to/analysis.md.
//
// A deletion filter: policies are lifted, in halves, while an oracle still proves that no plan
// exists. What remains is a set from which none can be spared. For k of n policies that takes
// O(k log n) questions. Regions, periods and failures are then narrowed in the same way.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "gwplace/detail/diagnosis/capacity_fixes.hpp"
#include "gwplace/detail/diagnosis/feasibility_oracle.hpp"
#include "gwplace/detail/diagnosis/least_change.hpp"
#include "gwplace/detail/diagnosis/policies.hpp"
#include "gwplace/detail/diagnosis/target_conflict.hpp"
#include "gwplace/detail/fleet/zone_groups.hpp"
#include "gwplace/detail/methods/free/fleet_solver.hpp"
#include "gwplace/model/deadline.hpp"

namespace gwplace::detail {

GWPLACE_LAZY class PolicyDiagnosis {
public:
  PolicyDiagnosis(const View& view, const FeasibilityOracle& has_plan, const Deadline& deadline)
      : view_(view), has_plan_(has_plan), deadline_(deadline), policies_(policies_of(view)),
        questions_(std::clamp<std::size_t>(
            50'000'000 / (view.clusters.size() * view.regions.size() + 1), 40, 600)) {}

  std::vector<IndexConflict> run() && {
    std::vector<IndexConflict> conflicts;
    std::array<std::optional<View>, most_conflicts> causes;
    Flags rest(policies_.size(), true);
    do {
      Flags kept = rest;
      const bool minimal =
          narrow(kept, [&](const Flags& trial) { return ask(with(trial, view_)); });
      if (members(kept).empty()) {
        break;
      }
      for (const std::size_t r : members(kept)) {
        rest[r] = false;
      }
      conflicts.push_back(describe(kept, minimal, causes[conflicts.size()] = with(kept, view_)));
    } while (conflicts.size() < most_conflicts && !members(rest).empty() &&
             ask(with(rest, view_)) == false);
    // Last, so that the budget goes to the fixes first.
    for (std::size_t k = 0; k < conflicts.size(); ++k) {
      if (std::optional<View>& cause = causes[k]) {
        locate(std::move(*cause), conflicts[k]);
      }
    }
    return conflicts;
  }

private:
  using Flags = std::vector<bool>;

  static constexpr std::size_t most_conflicts = 3;
  static constexpr std::size_t most_fixes = 8;

  static std::vector<std::size_t> members(const Flags& flags) {
    std::vector<std::size_t> list;
    for (std::size_t k = 0; k < flags.size(); ++k) {
      if (flags[k]) {
        list.push_back(k);
      }
    }
    return list;
  }

  /// The budget is counted in questions, so that a diagnosis repeats.
  [[nodiscard]] bool spent() const { return questions_ == 0 || deadline_.passed(); }

  std::optional<bool> ask(const View& changed) {
    if (counts_forbid(changed)) {
      return false;
    }
    std::size_t unsettled = policies_of(changed).size();
    if (changed.has_target()) {
      const TargetReach reach = target_reach(changed, deadline_);
      if (reach.misses(changed)) {
        return false;
      }
      unsettled -= reach.complete ? 1 : 0;
    }
    if (unsettled == 0) {
      return true; // Capacity was looked at first.
    }
    if (!has_plan_ || spent()) {
      return std::nullopt;
    }
    const std::optional<bool> answer = has_plan_(changed);
    // An open question took all of the oracle's time, so it counts as ten.
    questions_ -= std::min<std::size_t>(questions_, answer ? 1 : 10);
    return answer;
  }

  /// Calls `drop(view, k)` for each item that is not kept: backwards, since erasing renumbers.
  template <class Drop> static View keeping(View view, const Flags& kept, const Drop& drop) {
    for (std::size_t k = kept.size(); k-- > 0;) {
      if (!kept[k]) {
        drop(view, k);
      }
    }
    return view;
  }

  /// `view` with only these of its policies.
  [[nodiscard]] View with(const Flags& kept, View view) const {
    return keeping(std::move(view), kept,
                   [&](View& changed, std::size_t k) { lift(changed, policies_[k]); });
  }

  /// Clears flags while it stays proved that no plan exists. False if a question went unanswered.
  template <class Question> bool narrow(Flags& kept, const Question& has_plan) const {
    const std::vector<std::size_t> items = members(kept);
    std::vector<std::pair<std::size_t, std::size_t>> ranges{{0, items.size()}};
    Flags last_with_plan;
    bool minimal = true;
    while (!items.empty() && !ranges.empty()) {
      const auto [first, last] = ranges.back();
      ranges.pop_back();
      Flags trial = kept;
      for (std::size_t k = first; k < last; ++k) {
        trial[items[k]] = false;
      }
      // Where one half of a range has gone, clearing the other repeats the question about both.
      const std::optional<bool> answer = trial == last_with_plan ? true : has_plan(trial);
      last_with_plan = answer == true ? trial : last_with_plan;
      if (answer == false) {
        kept = std::move(trial);
      } else if (!answer && spent()) {
        return false;
      } else if (last - first > 1) {
        ranges.emplace_back(first, (first + last) / 2);
        ranges.emplace_back((first + last) / 2, last);
      } else {
        minimal = minimal && answer.has_value();
      }
    }
    return minimal;
  }

  /// `cause` is the view in which `locate` will look. A target's conflict replaces or clears it.
  IndexConflict describe(const Flags& kept, bool minimal, std::optional<View>& cause) {
    const std::vector<std::size_t> set = members(kept);
    const Policy& first = policies_[set[0]];
    const auto only = [&](FixKind kind) { return set.size() == 1 && first.kind == kind; };
    const ConflictKind routing = view_.is_nearest() ? ConflictKind::nearest : ConflictKind::steady;
    const ConflictKind kind = only(FixKind::allow_splitting)      ? ConflictKind::single_source
                              : only(FixKind::allow_free_routing) ? routing
                                                                  : ConflictKind::policy;
    IndexConflict conflict{kind, "", {}, {}, {}};
    std::vector<std::string> names;
    std::string best_share;
    for (const std::size_t k : set) {
      const std::size_t j = policies_[k].cluster;
      names.push_back(policy_text(view_, policies_[k]));
      if (j != none && (conflict.clusters.empty() || conflict.clusters.back() != j)) {
        conflict.clusters.push_back(j);
      }
      const bool is_target = policies_[k].kind == FixKind::lower_target_share;
      conflict.kind = is_target ? ConflictKind::target : conflict.kind;
      const std::optional<Flags> context = is_target || conflict.fixes.size() < most_fixes
                                               ? context_of(k, kept, minimal)
                                               : std::nullopt;
      if (context && is_target) {
        const auto has_plan = [this](const View& changed) { return ask(changed); };
        best_share =
            TargetDiagnosis(with(*context, view_), has_plan, deadline_).run(conflict, cause);
      } else if (context) {
        conflict.fixes.push_back(least_fix(policies_[k], *context));
      }
    }
    conflict.message =
        and_list(names) + (set.size() == 1 ? " cannot be met" : " cannot be met together");
    if (only(FixKind::unpin) && most_capacity(view_)[first.cluster] == 0) {
      const Size& size = view_.sizes[first.cluster];
      conflict.message += ": its max_replicas is " + no_room_text(view_);
      conflict.fixes.push_back(replicas_fix(view_, size, raised_cap(view_, size, 1)));
    }
    if (!minimal && set.size() > 1) {
      conflict.message += " (the search for fewer rules was cut short)";
    }
    conflict.message += best_share;
    return conflict;
  }

  /// The policies beside which `k` is to be eased: all, if lifting it gives the whole instance a
  /// plan; or else those in `kept`. Empty if lifting it is not known to reconcile even those.
  std::optional<Flags> context_of(std::size_t k, const Flags& kept, bool minimal) {
    const auto has_plan_without = [&](Flags others) {
      others[k] = false;
      return ask(with(others, view_)) == true;
    };
    if (Flags all(kept.size(), true); has_plan_without(all)) {
      return all;
    }
    return minimal || has_plan_without(kept) ? std::optional(kept) : std::nullopt;
  }

  /// The least change of a policy that gives a plan, beside those of `context`.
  IndexFix least_fix(const Policy& policy, const Flags& context) {
    const auto eased = [&](double bound) {
      View changed = view_;
      ease(changed, policy, bound);
      return with(context, std::move(changed));
    };
    const auto works = [&](double bound) { return ask(eased(bound)); };
    const auto find = [&](double tight, double loose) {
      return find_sum(eased(loose), view_.rules[policy.rule], tight);
    };
    const bool is_share =
        policy.kind == FixKind::lower_min_share || policy.kind == FixKind::raise_max_moved;
    const LeastChange change =
        is_share ? least_share(policy.value, policy.lifted, works)
        : policy.rule == none || moves_by_one(view_.rules[policy.rule])
            ? least_count(policy.value, policy.lifted, works)
            : LeastAmount(view_.rules[policy.rule], policy.lifted, works).run(find);
    IndexFix fix = policy_fix(view_, policy, change.bound);
    fix.message += change.caveat();
    return fix;
  }

  /// The sum of `rule` for some fleet that is valid in `eased` with routing free and split. Where
  /// the instance asks for more, or autoscales, such a fleet is only a candidate, and must lie
  /// beyond `tight`.
  std::optional<double> find_sum(View eased, const FleetRule& rule, double tight) {
    if (!has_plan_ || spent()) {
      return std::nullopt;
    }
    if (eased.scales()) { // Each period's fleet serves at least the lowest demand of each region.
      for (const std::vector<double>& period : eased.demand) {
        std::transform(period.begin(), period.end(), eased.demand[0].begin(),
                       eased.demand[0].begin(), [](double a, double b) { return std::min(a, b); });
      }
      eased.demand.resize(1);
      eased.periods.clear();
      eased.settings.target_share = 0;
    }
    if (eased.settings.single_source || eased.has_fixed_routes() || view_.scales()) {
      FleetRule& opposite = eased.rules.emplace_back(rule);
      opposite.is_cap = !rule.is_cap;
      opposite.bound = tight;
    }
    --questions_;
    const FleetOutcome fleet =
        solve_fleet(in_zone_groups(eased), {.gap = 1, .most_work = 1e8}, deadline_);
    return fleet.counts ? rule_sum(eased, rule, to_replicas(*fleet.counts, eased.settings.zones))
                        : std::nullopt;
  }

  /// Names the failures, periods and regions that the conflict needs, as far as the budget goes.
  void locate(View base, IndexConflict& conflict) {
    const auto keep_only = [&](std::size_t count, void (*drop)(View&, std::size_t)) {
      Flags kept(count, true);
      const bool minimal =
          narrow(kept, [&](const Flags& trial) { return ask(keeping(base, trial, drop)); });
      base = keeping(std::move(base), kept, drop);
      return minimal ? members(kept) : std::vector<std::size_t>();
    };
    const auto failures = keep_only(view_.domains.size(), [](View& changed, std::size_t d) {
      changed.domains.erase(changed.domains.begin() + static_cast<std::ptrdiff_t>(d));
    });
    const auto periods = keep_only(view_.periods.size(), [](View& changed, std::size_t p) {
      changed.demand[p].assign(changed.regions.size(), 0);
    });
    // A share is of all regions together: to drop a fast one would make the target harder.
    if (conflict.kind != ConflictKind::target) {
      conflict.regions = keep_only(view_.regions.size(), [](View& changed, std::size_t i) {
        for (std::vector<double>& period : changed.demand) {
          period[i] = 0;
        }
      });
    }
    if (!conflict.regions.empty()) {
      conflict.message += named_all(" while serving region", view_.regions, conflict.regions) +
                          demand_scale_text(view_);
    }
    std::vector<std::string> names;
    for (const std::size_t p : periods) {
      names.push_back("'" + view_.periods[p] + "'");
      conflict.period = periods.size() == 1 ? std::optional(view_.periods[p]) : std::nullopt;
    }
    if (!names.empty()) {
      conflict.message += (names.size() == 1 ? " in period " : " in periods ") + and_list(names);
    }
    names.clear();
    for (const std::size_t d : failures) {
      names.push_back("'" + view_.domains[d].name + "'");
      conflict.failure = failures.size() == 1 ? std::optional(view_.domains[d].name) : std::nullopt;
    }
    if (!names.empty()) {
      conflict.message += conflict.kind == ConflictKind::target ? " while" : " and";
      conflict.message +=
          (names.size() == 1 ? " surviving the loss of " : " surviving the loss of each of ") +
          and_list(names);
    }
  }

  const View& view_;
  const FeasibilityOracle& has_plan_;
  const Deadline& deadline_;
  List<Policy> policies_;
  std::size_t questions_;
};

} // namespace gwplace::detail
