// An earlier plan by position on today's instance, whose clusters, regions and periods may be
// others. Nothing here is public.
#pragma once

#include <algorithm>
#include <cstddef>
#include <map>
#include <optional>
#include <set>
#include <string>
#include <utility>
#include <vector>

#include "gwplace/analysis/normal_operation.hpp"
#include "gwplace/detail/util/wording.hpp"

namespace gwplace::detail {

/// A position past the instance's last cluster stands for one that has gone.
struct CarriedPlan {
  Solution fleet;
  /// One set of weights. They have backups where the plan gives them.
  List<SteadyRoute> routes{};
  /// A free plan's own routes, for the periods and failures that the instance still has.
  List<ScenarioRouting> routings{};
  std::vector<Note> notes{};
};

/// The instance's own current routes, with this fleet.
GWPLACE_LAZY CarriedPlan with_current_weights(const View& view, Solution fleet) {
  CarriedPlan carried{std::move(fleet)};
  for (std::size_t i = 0; view.current_routes && i < view.regions.size(); ++i) {
    for (std::size_t j = 0; j < view.clusters.size(); ++j) {
      if (const double weight = view.current_routes->get(i, j).value_or(0); weight > 0) {
        carried.routes.push_back({i, j, weight});
      }
    }
  }
  return carried;
}

/// In the same proportions, without those of 0.
GWPLACE_LAZY List<Term> adding_up_to_one(List<Term> parts) {
  erase_where(parts, [](const Term& part) { return part.value == 0; });
  double sum = 0;
  for (const Term& part : parts) {
    sum += part.value;
  }
  for (Term& part : parts) {
    part.value /= sum;
  }
  return parts;
}

/// As DNS does when records are removed: a region's other clusters share what went to one that has
/// gone. A region that has no other is left without routes.
GWPLACE_LAZY List<SteadyRoute> without_gone_clusters(const View& view, List<SteadyRoute> routes) {
  const auto is_gone = [&](std::size_t j) { return j >= view.clusters.size(); };
  std::vector<double> all(view.regions.size());
  std::vector<double> kept(view.regions.size());
  for (const SteadyRoute& route : routes) {
    all[route.region] += route.fraction;
    kept[route.region] += is_gone(route.cluster) ? 0 : route.fraction;
  }
  erase_where(routes, [&](const SteadyRoute& route) { return is_gone(route.cluster); });
  for (SteadyRoute& route : routes) {
    route.fraction *= all[route.region] / kept[route.region];
    if (any_of(route.backups, [&](const Term& backup) { return is_gone(backup.column); })) {
      erase_where(route.backups, [&](const Term& backup) { return is_gone(backup.column); });
      route.backups = adding_up_to_one(std::move(route.backups));
    }
  }
  return routes;
}

template <class Real, class Id> class PlanCarrier {
public:
  /// Throws `InputError` for a negative count or fraction, and if no cluster of the plan is known.
  PlanCarrier(const Instance<Real, Id>& instance, const Plan<Real, Id>& plan)
      : instance_(instance), view_(view_of(instance)) {
    for (std::size_t p = 0; p < view_.periods.size(); ++p) {
      periods_.emplace(view_.periods[p], p);
    }
    take_fleet(plan);
    take_weights(plan.routes());
    if (!plan.is_steady() && gone_.empty()) {
      take_routings(plan);
    }
    faults_.throw_if_any();
    tell_of_what_has_gone();
  }

  [[nodiscard]] const CarriedPlan& carried() const { return carried_; }

  [[nodiscard]] const Id& cluster_id(std::size_t j) const {
    return j < view_.clusters.size() ? instance_.clusters()[j].id
                                     : gone_[j - view_.clusters.size()];
  }

private:
  std::size_t position_of(const Id& cluster) {
    if (const auto j = instance_.find_cluster(cluster)) {
      return *j;
    }
    const auto k =
        static_cast<std::size_t>(std::find(gone_.begin(), gone_.end(), cluster) - gone_.begin());
    if (k == gone_.size()) {
      gone_.push_back(cluster);
    }
    return view_.clusters.size() + k;
  }

  /// `none` for a route without a period, and for a period that the instance lacks.
  [[nodiscard]] std::size_t period_of(const Route<Real, Id>& route) const {
    const auto found = route.period ? periods_.find(*route.period) : periods_.end();
    return found != periods_.end() ? found->second : none;
  }

  double share_of(const Route<Real, Id>& route, Real fraction) {
    const double share = widen(fraction);
    if (!(share >= 0 && share <= 1 + share_tolerance<Real>())) {
      faults_.require(route_name(route), "", "fraction", share, share_range);
    }
    return share;
  }

  void take_fleet(const Plan<Real, Id>& plan) {
    std::vector<Counts> by_period(view_.scales() ? view_.demand.size() : 1,
                                  Counts(view_.sizes.size()));
    std::vector<std::optional<int>> reserved(view_.clusters.size());
    bool at_peak = false;
    for (const Replicas<Id>& entry : plan.fleet()) {
      faults_.require(named("the plan's cluster", label(entry.cluster)), "", "replicas",
                      entry.count, count_range);
      const std::size_t j = position_of(entry.cluster);
      if (j >= view_.clusters.size()) {
        continue;
      }
      std::size_t t = find_size(view_, j, entry.type.value_or(""));
      if (t == none) {
        gone_types_.insert(label(entry.cluster) + " " + entry.type.value_or(""));
        t = j;
      }
      const bool scheduled = entry.by_period && entry.by_period->size() == by_period.size();
      at_peak = at_peak || (entry.by_period && !scheduled);
      for (std::size_t p = 0; p < by_period.size(); ++p) {
        by_period[p][t] += scheduled ? (*entry.by_period)[p] : entry.count;
      }
      if (entry.reserved && view_.clusters[j].reserved_cost) {
        reserved[j] = entry.reserved;
      }
    }
    if (!gone_.empty() && gone_.size() == plan.clusters().size()) {
      faults_.add("the earlier plan", "clusters", "", "the instance has none of its clusters");
    }
    carried_.fleet = view_.scales() ? unrouted_by_period(view_, std::move(by_period))
                                    : unrouted(view_, by_period.front());
    carried_.fleet.reserved = std::move(reserved);
    if (at_peak) {
      carried_.notes.push_back(info_note(
          "earlier_plan_at_peak", "the earlier plan's replicas count at their peak, since the "
                                  "instance does not autoscale over as many periods"));
    }
  }

  /// A plan does not hold its demand. So periods count by today's where the instance has them all
  /// and the region has any, and else alike.
  void take_weights(const std::vector<Route<Real, Id>>& routes) {
    const bool dated = all_of(routes, [&](const auto& route) { return period_of(route) != none; });
    std::map<std::pair<std::size_t, std::size_t>, SteadyRoute> sums;
    std::vector<double> total(view_.regions.size());
    std::set<std::pair<std::size_t, std::optional<std::string>>> counted;
    std::vector<bool> busy(view_.regions.size());
    for (const Route<Real, Id>& route : routes) {
      if (const auto i = instance_.find_region(route.region); i && dated) {
        busy[*i] = busy[*i] || view_.demand[period_of(route)][*i] > 0;
      }
    }
    for (const Route<Real, Id>& route : routes) {
      const auto i = instance_.find_region(route.region);
      if (!i) {
        gone_regions_.insert(label(route.region));
        continue;
      }
      const double weight = busy[*i] ? view_.demand[period_of(route)][*i] : 1;
      total[*i] += counted.emplace(*i, route.period).second ? weight : 0;
      const std::size_t j = position_of(route.cluster);
      SteadyRoute& sum = sums.try_emplace({*i, j}, SteadyRoute{*i, j, 0}).first->second;
      sum.fraction += weight * share_of(route, route.fraction);
      for (std::size_t k = 0; route.backups && k < route.backups->size(); ++k) {
        const Backup<Real, Id>& backup = (*route.backups)[k];
        sum.backups.push_back({position_of(backup.cluster), share_of(route, backup.fraction)});
      }
    }
    for (auto& [pair, route] : sums) {
      if (route.fraction > 0) {
        route.fraction /= total[route.region];
        carried_.routes.push_back(std::move(route));
      }
    }
    if (!dated && any_of(routes, [](const auto& route) { return route.period.has_value(); })) {
      carried_.notes.push_back(
          info_note("earlier_periods_differ",
                    "the instance lacks periods of the earlier plan, so its weights are "
                    "their plain mean, and not the mean by demand"));
    }
  }

  void take_routings(const Plan<Real, Id>& plan) {
    take_routings(plan.routes(), none);
    for (const Failover<Real, Id>& failover : plan.failovers()) {
      for (std::size_t d = 0; d < view_.domains.size(); ++d) {
        if (view_.domains[d].name == failover.failure) {
          take_routings(failover.routes, d);
        }
      }
    }
  }

  /// A route without a period holds in all.
  void take_routings(const std::vector<Route<Real, Id>>& routes, std::size_t failure) {
    List<List<Share>> by_period(view_.demand.size());
    for (const Route<Real, Id>& route : routes) {
      const auto i = instance_.find_region(route.region);
      const auto j = instance_.find_cluster(route.cluster);
      const std::size_t first = route.period ? period_of(route) : 0;
      for (std::size_t p = first; i && j && p < by_period.size() && (p == first || !route.period);
           ++p) {
        by_period[p].push_back({*i, *j, share_of(route, route.fraction)});
      }
    }
    for (std::size_t p = 0; p < by_period.size(); ++p) {
      if (!by_period[p].empty()) {
        carried_.routings.push_back({{p, failure}, std::move(by_period[p])});
      }
    }
  }

  void tell_of_what_has_gone() {
    const auto tell = [&](const char* things, const std::set<std::string>& names,
                          const char* outcome) {
      if (!names.empty()) {
        carried_.notes.push_back(warning_note(
            "earlier_plan_differs",
            std::string("the instance lacks these ") + things + " of the earlier plan: " +
                words::and_list({names.begin(), names.end()}) + "; " + outcome));
      }
    };
    std::set<std::string> clusters;
    for (const Id& id : gone_) {
      clusters.insert(label(id));
    }
    tell("clusters", clusters,
         "they cost nothing here, and a region's other clusters take their weight");
    tell("regions", gone_regions_, "they are left out");
    tell("replica types", gone_types_, "those replicas count as of their cluster's own size");
  }

  const Instance<Real, Id>& instance_;
  const View& view_;
  std::map<std::string, std::size_t> periods_;
  CarriedPlan carried_;
  std::vector<Id> gone_;
  std::set<std::string> gone_regions_;
  std::set<std::string> gone_types_;
  Faults<> faults_;
};

} // namespace gwplace::detail
