// What each region's latency limit costs.
#pragma once

#include "gwplace/detail/util/hide_macros.inc"

#include <algorithm>
#include <cstddef>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "gwplace/analysis/difference.hpp"
#include "gwplace/analysis/options.hpp"
#include "gwplace/analysis/solves.hpp"
#include "gwplace/detail/diagnosis/phrases.hpp"
#include "gwplace/detail/util/parallel.hpp"
#include "gwplace/model/placer.hpp"

namespace gwplace {

/// What one region's latency limit costs.
template <class Real = double, class Id = std::string> struct LimitCost {
  Id region;         ///< Its id.
  Real limit_ms = 0; ///< Its `sla_ms` times `sla_scale`.
  /// What lifting this limit alone would save. Empty where the run was stopped, or found no plan.
  std::optional<CostDifference<Real>> saving{};
  std::optional<Real> needed_ms{}; ///< With a saving: a limit at which all of it is had.
  bool capped = false;             ///< Lifted only as far as the region's pairs have route costs.
};

namespace detail {

/// Most limits cost nothing, and one solve shows it for a whole group: if lifting all of them saves
/// nothing, neither does lifting one. Groups that do save are halved.
template <class Real, class Id, class P> class LimitPricer {
public:
  LimitPricer(const Instance<Real, Id>& instance, const Result<Real, Id>& best, const P& placer,
              const AnalysisOptions& options)
      : instance_(instance), view_(view_of(instance)), best_(best), placer_(placer),
        threads_(options.threads),
        steps_(view_.regions.size(), options.on_step, options.stop_token),
        lifted_(instance.regions()) {}

  std::vector<LimitCost<Real, Id>> run() && {
    Group open;
    for (std::size_t i = 0; i < lifted_.size(); ++i) {
      costs_.push_back({lifted_[i].id, static_cast<Real>(view_.limit_ms[i])});
      if (valid_plan(best_) == nullptr) {
        continue;
      }
      if (lift(i)) {
        open.push_back(i);
      } else {
        costs_[i].saving = CostDifference<Real>{0, 0, 0, true};
      }
    }
    steps_.done(lifted_.size() - open.size());
    std::vector<Group> groups;
    if (!open.empty()) {
      groups.push_back(std::move(open));
    }
    while (!groups.empty() && !steps_.stopped()) {
      parallel_for(groups.size(), threads_, [&](std::size_t k) { settle(groups[k]); });
      groups = halves(groups);
    }
    return std::move(costs_);
  }

private:
  using Group = std::vector<std::size_t>;

  static std::vector<Group> halves(const std::vector<Group>& groups) {
    std::vector<Group> next;
    for (const Group& group : groups) {
      if (!group.empty()) {
        const auto middle = group.begin() + static_cast<std::ptrdiff_t>(group.size() / 2);
        next.emplace_back(group.begin(), middle);
        next.emplace_back(middle, group.end());
      }
    }
    return next;
  }

  /// Raises the region's entry in `lifted_`. False if that could change nothing.
  bool lift(std::size_t i) {
    const double unpriced = first_unpriced_ms(view_, i);
    const bool failures = !view_.domains.empty();
    double sla = view_.regions[i].sla_ms;
    for (std::size_t j = 0; j < view_.clusters.size(); ++j) {
      const double ms = view_.latency_ms(i, j);
      for (const bool failure : {false, failures}) {
        if (ms == infinity || ms <= view_.limit(i, failure) || !view_.allowed(i, j)) {
          continue;
        }
        const double needed = sla_to_admit(view_, ms, failure);
        if (unpriced == infinity || limit_for(view_.settings, needed, false) < unpriced) {
          sla = std::max(sla, std::min(needed, latency_range.most));
        } else {
          costs_[i].capped = true;
        }
      }
    }
    lifted_[i].sla_ms = static_cast<Real>(sla);
    return sla > view_.regions[i].sla_ms &&
           any_of(view_.demand, [&](const std::vector<double>& period) { return period[i] > 0; });
  }

  /// Empties the group unless it has to be halved.
  void settle(Group& group) {
    if (steps_.stopped()) {
      return;
    }
    std::vector<Region<Real, Id>> regions;
    for (const std::size_t i : group) {
      regions.push_back(lifted_[i]);
    }
    const auto result = solve_from(placer_, instance_.with_regions(regions), valid_plan(best_));
    const auto saved = saving(best_known(best_), best_known(result));
    if (result.stop_reason == StopReason::cancelled ||
        (group.size() > 1 && (!saved || saved->amount > 0))) {
      steps_.done(0, result.stop_reason);
      return;
    }
    for (const std::size_t i : group) {
      costs_[i].saving = saved;
      if (saved && saved->amount > 0) {
        costs_[i].needed_ms = needed_ms(*result.plan, lifted_[i].id);
      }
    }
    steps_.done(group.size());
    group.clear();
  }

  [[nodiscard]] Real needed_ms(const Plan<Real, Id>& plan, const Id& region) const {
    Real worst = 0;
    for_each_limit(instance_, plan, [&](const Route<Real, Id>& route, bool failure) {
      const Real allowance = failure ? instance_.settings().failover_sla_scale : 1;
      worst = route.region == region ? std::max(worst, route.latency_ms / allowance) : worst;
    });
    return worst;
  }

  const Instance<Real, Id>& instance_;
  const View& view_;
  const Result<Real, Id>& best_;
  const P& placer_;
  int threads_;
  Steps<> steps_;
  std::vector<Region<Real, Id>> lifted_;
  std::vector<LimitCost<Real, Id>> costs_;
};

} // namespace detail

/// Lifts one region's limit at a time, in up to two solves a region, and few where most limits cost
/// nothing. The savings do not add up: two limits may each hold the same cluster open.
///
/// The entries are in the instance's order. `best` is a result for `instance`; without a valid plan
/// in it, no entry has a saving.
template <class Real, class Id, detail::CheckedPlacer<Instance<Real, Id>> P>
[[nodiscard]] std::vector<LimitCost<Real, Id>>
limit_costs(const Instance<Real, Id>& instance, const Result<Real, Id>& best, const P& placer,
            const AnalysisOptions& options = {}) {
  detail::require_threads(options.threads);
  return detail::LimitPricer<Real, Id, P>(instance, best, placer, options).run();
}

} // namespace gwplace

#include "gwplace/detail/util/restore_macros.inc"
