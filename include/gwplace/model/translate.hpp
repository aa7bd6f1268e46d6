// Between a host's ids and the positions on which algorithms run.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <limits>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "gwplace/model/instance.hpp"
#include "gwplace/model/result.hpp"
#include "gwplace/model/solution.hpp"
#include "gwplace/model/steady.hpp"

namespace gwplace::detail {

using IndexViolation = Violation<double, std::size_t>;
using IndexDiagnosis = Diagnosis<double, std::size_t>;

/// The size with this type in a cluster, or `none`.
GWPLACE_LAZY std::size_t find_size(const View& view, std::size_t cluster, const std::string& type) {
  for (std::size_t t = cluster; t < view.sizes.size(); ++t) {
    if (view.sizes[t].cluster == cluster && view.sizes[t].type == type) {
      return t;
    }
  }
  return none;
}

/// Takes an entry's counts by period, and its reservations.
template <class Id>
void add_schedule(const View& view, const Replicas<Id>& entry, std::size_t t,
                  const std::string& item, Solution& solution, Faults<>& faults) {
  if (entry.reserved && t >= view.clusters.size()) {
    faults.add(item, "reserved", "", "only a cluster's own size can be reserved");
  } else if (entry.reserved) {
    faults.require(item, "", "reserved", *entry.reserved, count_range);
    solution.reserved.resize(view.clusters.size());
    solution.reserved[t] = entry.reserved;
  }
  if (entry.by_period && entry.by_period->size() != view.demand.size()) {
    faults.add(item, "replicas_by_period", "",
               "it has replicas for " + std::to_string(entry.by_period->size()) +
                   " periods, but the instance has " + std::to_string(view.periods.size()));
    return;
  }
  int peak = 0;
  for (std::size_t p = 0; p < solution.by_period.size(); ++p) {
    const int count = entry.by_period ? (*entry.by_period)[p] : entry.count;
    if (entry.by_period && count < 0) {
      faults.require(item + view.when({p}), "", "replicas", count, count_range);
    }
    solution.by_period[p][t] = count;
    peak = std::max(peak, count);
  }
  if (entry.by_period && peak != entry.count) {
    faults.add(item, "replicas", std::to_string(entry.count),
               "replicas is " + std::to_string(entry.count) + ", but its periods peak at " +
                   std::to_string(peak));
  }
}

/// Throws `InputError` for an unknown or repeated entry, or a negative count.
template <class Real, class Id>
Solution to_solution(const Instance<Real, Id>& instance, const Fleet<Id>& fleet) {
  const View& view = view_of(instance);
  Solution solution{Counts(view.sizes.size()), std::vector<bool>(view.clusters.size()), {}};
  std::vector<bool> seen(view.sizes.size());
  if (any_of(fleet, [](const auto& entry) { return entry.by_period; })) {
    solution.by_period.assign(view.demand.size(), solution.counts);
  }
  Faults<> faults;
  for (const Replicas<Id>& entry : fleet) {
    const std::string item = named("the plan's cluster", label(entry.cluster)) +
                             (entry.type ? named(" type", *entry.type) : "");
    const auto j = instance.find_cluster(entry.cluster);
    const std::size_t t = j ? find_size(view, *j, entry.type.value_or("")) : none;
    if (t == none || seen[t]) {
      faults.add(item, "id", label(entry.cluster), t == none ? "it is unknown" : "it is repeated");
      continue;
    }
    faults.require(item, "", "replicas", entry.count, count_range);
    seen[t] = true;
    solution.counts[t] = entry.count;
    solution.open[*j] = true;
    add_schedule(view, entry, t, item, solution, faults);
  }
  faults.throw_if_any();
  return solution;
}

template <class Real, class Id> std::string route_name(const Route<Real, Id>& route) {
  return "the plan's route from " + pair_name(label(route.region), label(route.cluster));
}

/// Whether routes are meant for every period. Those that name a period never are.
template <class Real, class Id>
bool are_steady(const View& view, const std::vector<Route<Real, Id>>& routes) {
  bool backed = false;
  bool timed = false;
  for (const Route<Real, Id>& route : routes) {
    backed = backed || route.backups;
    timed = timed || route.period;
  }
  return backed || (view.has_fixed_routes() && !timed);
}

template <class Real, class Id>
List<SteadyRoute> to_steady(const Instance<Real, Id>& instance,
                            const std::vector<Route<Real, Id>>& routes) {
  List<SteadyRoute> list;
  for (const Route<Real, Id>& route : routes) {
    if (route.period) {
      throw InputError(route_name(route) + named(" has the period", *route.period) +
                       ", but a steady plan's routes have none");
    }
    list.push_back({instance.region_index(route.region), instance.cluster_index(route.cluster),
                    static_cast<double>(route.fraction)});
    for (std::size_t k = 0; route.backups && k < route.backups->size(); ++k) {
      const Backup<Real, Id>& backup = (*route.backups)[k];
      list.back().backups.push_back(
          {instance.cluster_index(backup.cluster), static_cast<double>(backup.fraction)});
    }
  }
  return list;
}

/// Adds a routing for each period.
template <class Real, class Id>
void add_routings(const Instance<Real, Id>& instance, const std::vector<Route<Real, Id>>& routes,
                  std::size_t failure, Solution& solution) {
  const View& view = view_of(instance);
  if (solution.steady) {
    List<Share> shares;
    for (const SteadyRoute& route : to_steady(instance, routes)) {
      shares.push_back({route.region, route.cluster, route.fraction});
    }
    for (std::size_t p = 0; p < view.demand.size(); ++p) {
      solution.routings.push_back({{p, failure}, shares});
    }
    return;
  }
  const std::size_t first = solution.routings.size();
  for (std::size_t p = 0; p < view.demand.size(); ++p) {
    solution.routings.push_back({{p, failure}, {}});
  }
  std::size_t p = 0;
  for (const Route<Real, Id>& route : routes) {
    for (std::size_t tried = 0; view.period_name({p}) != route.period; ++tried) {
      if (tried == view.demand.size()) {
        throw InputError(route_name(route) + (route.period
                                                  ? named(" has the unknown period", *route.period)
                                                  : " has no period"));
      }
      p = (p + 1) % view.demand.size();
    }
    solution.routings[first + p].shares.push_back({instance.region_index(route.region),
                                                   instance.cluster_index(route.cluster),
                                                   static_cast<double>(route.fraction)});
  }
}

/// Failovers for domains that the instance lacks are passed over: they constrain nothing. Those
/// that a steady plan does not list follow from its backups.
template <class Real, class Id>
Solution to_solution(const Instance<Real, Id>& instance, const Fleet<Id>& fleet,
                     const std::vector<Route<Real, Id>>& routes,
                     const std::vector<Failover<Real, Id>>& failovers) {
  const View& view = view_of(instance);
  Solution solution = to_solution(instance, fleet);
  if (are_steady(view, routes)) {
    solution.steady = to_steady(instance, routes);
  }
  add_routings(instance, routes, none, solution);
  for (std::size_t d = 0; d < view.domains.size(); ++d) {
    bool seen = false;
    for (const Failover<Real, Id>& failover : failovers) {
      if (failover.failure != view.domains[d].name) {
        continue;
      }
      if (std::exchange(seen, true)) {
        throw InputError(named("the plan's failover", failover.failure) + " is repeated");
      }
      add_routings(instance, failover.routes, d, solution);
    }
    if (!seen && solution.steady && runs_in(view.domains[d], solution)) {
      add_steady_routings(view, *solution.steady, d, solution);
    }
  }
  return solution;
}

template <class Real, class Id>
Solution to_solution(const Instance<Real, Id>& instance, const Plan<Real, Id>& plan) {
  return to_solution(instance, plan.fleet(), plan.routes(), plan.failovers());
}

template <class Real> CostBreakdown<Real> narrow(const CostBreakdown<>& cost) {
  return {static_cast<Real>(cost.fixed), static_cast<Real>(cost.replica),
          static_cast<Real>(cost.traffic), static_cast<Real>(cost.change),
          static_cast<Real>(cost.latency)};
}

template <class Real, class Id>
OpenCluster<Real, Id> to_open_cluster(const Instance<Real, Id>& instance, const Solution& solution,
                                      std::size_t j, double load) {
  const View& view = view_of(instance);
  const bool scaled = view.scales() || !solution.by_period.empty();
  OpenCluster<Real, Id> open{instance.clusters()[j].id, 0, static_cast<Real>(load)};
  std::vector<int> totals(scaled ? view.demand.size() : 1);
  for (std::size_t t = j; t < view.sizes.size(); t = std::max(t + 1, view.clusters.size())) {
    if (view.sizes[t].cluster != j) {
      continue;
    }
    std::vector<int> counts;
    for (std::size_t p = 0; p < totals.size(); ++p) {
      counts.push_back(solution.counts_in(p)[t]);
      totals[p] = static_cast<int>(static_cast<long long>(totals[p]) + counts.back());
    }
    if (t != j && solution.counts[t] > 0) {
      (open.types ? *open.types : open.types.emplace())
          .push_back({view.sizes[t].type, solution.counts[t],
                      scaled ? std::optional(std::move(counts)) : std::nullopt});
    }
  }
  open.replicas = *std::max_element(totals.begin(), totals.end());
  if (scaled) {
    open.replicas_by_period = std::move(totals);
  }
  if (const int reserved = reserved_replicas(view, solution, j);
      reserved > 0 || view.clusters[j].reserved_cost) {
    open.reserved = reserved;
  }
  return open;
}

/// The routings of one failure must be next to each other.
template <class Real, class Id>
Plan<Real, Id> to_plan(const Instance<Real, Id>& instance, const Solution& solution) {
  const View& view = view_of(instance);
  const std::vector<double> load = peak_loads(view, solution);
  std::vector<OpenCluster<Real, Id>> clusters;
  for (std::size_t j = 0; j < view.clusters.size(); ++j) {
    if (solution.open[j]) {
      clusters.push_back(to_open_cluster(instance, solution, j, load[j]));
    }
  }
  std::vector<Route<Real, Id>> routes;
  std::vector<Failover<Real, Id>> failovers;
  const auto to_route = [&](const Share& s, std::optional<std::string> period) {
    const Leg* const leg = view.leg(s.region, s.cluster);
    return Route<Real, Id>{instance.regions()[s.region].id,
                           instance.clusters()[s.cluster].id,
                           static_cast<Real>(s.fraction),
                           static_cast<Real>(view.latency_ms(s.region, s.cluster)),
                           std::move(period),
                           view.latency->estimated(s.region, s.cluster),
                           std::nullopt,
                           leg != nullptr ? std::optional(view.backends[leg->backend].id)
                                          : std::nullopt};
  };
  for (std::size_t k = 0; solution.steady && k < solution.steady->size(); ++k) {
    const SteadyRoute& route = (*solution.steady)[k];
    routes.push_back(to_route({route.region, route.cluster, route.fraction}, std::nullopt));
    auto& backups = routes.back().backups.emplace();
    for (const Term& backup : route.backups) {
      backups.push_back({instance.clusters()[backup.column].id, static_cast<Real>(backup.value)});
    }
  }
  for (const ScenarioRouting& routing : solution.routings) {
    if (solution.steady && (routing.scenario.period > 0 || !routing.scenario.is_failure())) {
      continue;
    }
    const std::optional<std::string> failure = view.failure_name(routing.scenario);
    if (failure && (failovers.empty() || failovers.back().failure != *failure)) {
      failovers.push_back({*failure, {}});
    }
    auto& list = failure ? failovers.back().routes : routes;
    list.reserve(routing.shares.size());
    for (const Share& share : routing.shares) {
      list.push_back(
          to_route(share, solution.steady ? std::nullopt : view.period_name(routing.scenario)));
    }
  }
  const CostBreakdown<> cost = price(view, solution);
  Plan<Real, Id> plan{std::move(clusters), std::move(routes), std::move(failovers),
                      narrow<Real>(cost), static_cast<Real>(cost.total())};
  KnownNames<>::of(plan) = view.names;
  return plan;
}

template <class Record>
std::optional<decltype(Record::id)> id_at(const std::vector<Record>& records,
                                          std::optional<std::size_t> at) {
  return at ? std::optional(records[*at].id) : std::nullopt;
}

template <class Record>
std::vector<decltype(Record::id)> ids_at(const std::vector<Record>& records,
                                         const std::vector<std::size_t>& positions) {
  std::vector<decltype(Record::id)> ids;
  ids.reserve(positions.size());
  for (const std::size_t at : positions) {
    ids.push_back(records[at].id);
  }
  return ids;
}

template <class Real, class Id>
std::vector<Violation<Real, Id>> to_violations(const Instance<Real, Id>& instance,
                                               const std::vector<IndexViolation>& found) {
  std::vector<Violation<Real, Id>> list;
  list.reserve(found.size());
  for (const IndexViolation& v : found) {
    list.push_back({v.kind, v.message, static_cast<Real>(v.actual), static_cast<Real>(v.limit),
                    id_at(instance.regions(), v.region), id_at(instance.clusters(), v.cluster),
                    v.provider, v.type, v.period, v.failure, v.rule});
  }
  return list;
}

/// A rule's new bound is rounded outwards, or in `float` the fix might not work.
template <class Real> Real fix_value(const Fix<double, std::size_t>& fix) {
  const auto value = static_cast<Real>(fix.value);
  constexpr Real largest = std::numeric_limits<Real>::max();
  if (fix.kind == FixKind::raise_rule_max && widen(value) < fix.value) {
    return std::nextafter(value, largest);
  }
  if (fix.kind == FixKind::lower_rule_min && widen(value) > fix.value) {
    return std::nextafter(value, -largest);
  }
  return value;
}

template <class Real, class Id>
Diagnosis<Real, Id> to_diagnosis(const Instance<Real, Id>& instance, const IndexDiagnosis& found) {
  Diagnosis<Real, Id> diagnosis;
  for (const auto& c : found.conflicts) {
    diagnosis.conflicts.push_back({c.kind,
                                   c.message,
                                   ids_at(instance.regions(), c.regions),
                                   ids_at(instance.clusters(), c.clusters),
                                   {},
                                   static_cast<Real>(c.shortfall_rps),
                                   c.period,
                                   c.failure});
    auto& conflict = diagnosis.conflicts.back();
    for (const auto& fix : c.fixes) {
      conflict.fixes.push_back(
          {fix.kind, fix.message, fix_value<Real>(fix), id_at(instance.regions(), fix.region),
           id_at(instance.clusters(), fix.cluster), fix.provider, fix.type, fix.rule});
    }
  }
  return diagnosis;
}

} // namespace gwplace::detail
