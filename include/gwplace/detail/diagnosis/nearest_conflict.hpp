// Why nearest routing has no plan, where caps, limits and pins are the cause.
//
// A cluster that draws too much with every other one open does so in every plan. Closing those, one
// after another, either leaves a set that serves everyone or proves that there is none.
#pragma once

#include <algorithm>
#include <cstddef>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "gwplace/detail/diagnosis/least_change.hpp"
#include "gwplace/detail/diagnosis/policies.hpp"
#include "gwplace/detail/fleet/zone_groups.hpp"
#include "gwplace/detail/methods/nearest/open_set.hpp"
#include "gwplace/model/overdraw.hpp"

namespace gwplace::detail {

GWPLACE_LAZY class NearestDiagnosis {
public:
  NearestDiagnosis(const View& view, const Deadline& deadline) : view_(view), budget_(deadline) {}

  /// Empty if the cause lies elsewhere.
  std::optional<IndexConflict> run() && {
    const View grouped = in_zone_groups(view_);
    const NearestProblem<> problem(grouped);
    OpenSet<> set(problem, budget_);
    set.assign(all_candidates(problem));
    set.peel([&](std::size_t j) { closed_.push_back({j, set.flags()}); });
    std::string effect;
    List<const Closure*> causes;
    if (const auto* pinned = find_where(
            closed_, [&](const Closure& one) { return problem.sites[one.cluster].must_open; });
        pinned != closed_.end()) {
      causes.push_back(pinned);
      effect = pinned->cluster == view_.trial_pin ? "" : "; yet it is pinned open";
    } else if (const std::size_t r = set.first_stranded(); r != none) {
      causes = ranked_by(problem.rankings[r]);
      conflict_.regions = {problem.rankings[r].region};
      effect = named("; that leaves region", view_.regions[conflict_.regions[0]].id) +
               (set.served(r).first == none ? " without a cluster" : " without a backup");
    }
    if (causes.empty()) {
      return std::nullopt;
    }
    describe(causes);
    conflict_.message += effect + demand_scale_text(view_);
    add_fixes();
    return std::move(conflict_);
  }

private:
  struct Closure {
    std::size_t cluster;
    std::vector<char> open; ///< Just before it closed.
  };

  static constexpr std::size_t most_named = 3;
  static constexpr std::size_t most_tried = 12;
  static constexpr std::size_t most_fixes = 6;

  [[nodiscard]] List<const Closure*> ranked_by(const Ranking& ranking) const {
    List<const Closure*> list;
    for (const Closure& closure : closed_) {
      if (any_of(ranking.ranks, [&](const Rank& rank) {
            return rank.cluster == closure.cluster && (rank.serves || rank.stands_in);
          })) {
        list.push_back(&closure);
      }
    }
    return list;
  }

  [[nodiscard]] Overdraw overdraw_of(const Closure& closure) const {
    return find_overdraw(view_, Counts(closure.open.begin(), closure.open.end()), closure.cluster);
  }

  void describe(const List<const Closure*>& causes) {
    conflict_.message = "under nearest routing, whichever others are open, ";
    for (const Closure* cause : causes) {
      conflict_.clusters.push_back(cause->cluster);
    }
    for (std::size_t k = 0; k < std::min(causes.size(), most_named); ++k) {
      const Overdraw overdraw = overdraw_of(*causes[k]);
      conflict_.message +=
          named(k == 0 ? "cluster" : "; then cluster", view_.clusters[causes[k]->cluster].id) +
          " " + overdraw.text(view_);
      if (k == 0) {
        conflict_.shortfall_rps = std::max(0.0, overdraw.rps - overdraw.usable_rps);
        conflict_.period = view_.period_name(overdraw.scenario);
        conflict_.failure = view_.failure_name(overdraw.scenario);
      }
    }
    if (causes.size() > most_named) {
      conflict_.message +=
          "; then " + counted(causes.size() - most_named, "more cluster") + " must close";
    }
  }

  /// Whether the instance passes this test after one change. Not once the time is over.
  template <class Change> bool passes(Change change) {
    if (budget_.deadline().passed()) {
      return false;
    }
    View changed = view_;
    change(changed);
    changed.refresh();
    changed = in_zone_groups(std::move(changed));
    const NearestProblem<> problem(changed);
    OpenSet<> set(problem, budget_);
    set.assign(all_candidates(problem));
    set.peel();
    return is_complete(problem, set);
  }

  void add_fixes() {
    std::vector<IndexFix>& fixes = conflict_.fixes;
    for (std::size_t k = 0; k < std::min(closed_.size(), most_tried) && fixes.size() < most_fixes;
         ++k) {
      const Overdraw overdraw = overdraw_of(closed_[k]);
      overdraw.far_region == none ? try_cap(closed_[k].cluster)
                                  : try_limit(closed_[k].cluster, overdraw);
    }
    for (std::size_t j = 0; j < view_.clusters.size() && fixes.size() < most_fixes; ++j) {
      if (view_.clusters[j].pin != Pin::none &&
          passes([&](View& changed) { changed.clusters[j].pin = Pin::none; })) {
        fixes.push_back(unpin_fix(view_, j));
      }
    }
    try_margin();
    fixes.push_back(policy_fix(view_, {FixKind::allow_free_routing}, 0));
  }

  void try_cap(std::size_t j) {
    const auto works = [&](double cap) {
      return std::optional(
          passes([&](View& changed) { changed.sizes[j].max_replicas = static_cast<int>(cap); }));
    };
    const Size& size = view_.sizes[j];
    if (size.max_replicas < most_useful_replicas && works(most_useful_replicas) == true) {
      conflict_.fixes.push_back(replicas_fix(
          view_, size, least_count(size.max_replicas, most_useful_replicas, works).bound));
    }
  }

  void try_limit(std::size_t j, const Overdraw& overdraw) {
    const std::size_t i = overdraw.far_region;
    const double ms = view_.latency_ms(i, j);
    if (ms == infinity) {
      return;
    }
    const bool failure = overdraw.scenario.is_failure() || needs_failover_limit(view_, {});
    const double sla_ms = sla_to_admit(view_, ms, failure);
    if (is_priced_up_to(view_, i, sla_ms) &&
        passes([&](View& changed) { changed.regions[i].sla_ms = sla_ms; })) {
      const Region<>& region = view_.regions[i];
      conflict_.fixes.push_back(
          {FixKind::raise_sla,
           change_text(named("sla_ms of region", region.id), region.sla_ms, sla_ms), sla_ms, i});
    }
  }

  /// In tenths of a millisecond.
  void try_margin() {
    const double margin = view_.settings.nearest_margin_ms;
    const auto works = [&](double tenths) {
      return std::optional(
          passes([&](View& changed) { changed.settings.nearest_margin_ms = tenths / 10; }));
    };
    if (margin > 0 && works(0) == true) {
      const double lower = least_count(10 * margin, 0, works).bound / 10;
      conflict_.fixes.push_back(
          {FixKind::lower_nearest_margin, change_text("nearest_margin_ms", margin, lower), lower});
    }
  }

  const View& view_;
  WorkBudget<> budget_;
  List<Closure> closed_; ///< In the order in which they had to.
  IndexConflict conflict_{ConflictKind::nearest, "", {}, {}, {}};
};

} // namespace gwplace::detail
