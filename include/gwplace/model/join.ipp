#pragma once

#include <cstddef>
#include <memory>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "gwplace/model/backend_legs.hpp"
#include "gwplace/model/fleet_rules.hpp"
#include "gwplace/model/join.hpp"
#include "gwplace/model/validate.hpp"

namespace gwplace::detail {

GWPLACE_LAZY void join_places(const PlainRecords& records, View& view, Faults<>& faults) {
  // A copy that is then moved compiles to far less than an assignment.
  view.clusters = std::vector(records.clusters);
  view.regions = std::vector(records.regions);
  std::vector<std::string> ids;
  for (const Cluster<>& c : view.clusters) {
    view.sizes.push_back({ids.size(), "", c.replica_cost, c.replica_rps, c.max_replicas});
    ids.push_back(c.id);
  }
  faults.require_distinct("cluster", std::exchange(ids, {}));
  for (const Region<>& region : view.regions) {
    ids.push_back(region.id);
  }
  faults.require_distinct("region", std::move(ids));
}

GWPLACE_LAZY void join_types(const PlainRecords& records, const Index<>& clusters, View& view,
                             Faults<>& faults) {
  std::vector<std::vector<std::string>> names(view.clusters.size());
  for (const ReplicaType<>& t : records.replica_types) {
    const std::size_t j = clusters.find(t.cluster, "cluster", named("type", t.type), faults);
    if (j != none) {
      names[j].push_back(t.type);
      view.sizes.push_back({j, t.type, t.replica_cost, t.replica_rps, t.max_replicas});
    }
  }
  for (std::size_t j = 0; j < names.size(); ++j) {
    if (!names[j].empty()) {
      faults.require_distinct(named("cluster", view.clusters[j].id) + " type", names[j]);
    }
  }
}

GWPLACE_LAZY void join_demand(const PlainRecords& records, const Index<>& regions, View& view,
                              Faults<>& faults) {
  if (records.periods.empty()) {
    view.demand.emplace_back();
    for (const Region<>& region : view.regions) {
      view.demand.back().push_back(region.rps);
    }
  }
  for (const auto& period : records.periods) {
    const std::string item = named("period", period.name);
    view.periods.push_back(period.name);
    view.demand.emplace_back(view.regions.size());
    std::vector<int> seen(view.regions.size());
    for (const auto& entry : period.demand) {
      if (const std::size_t i = regions.find(entry.region, "region", item, faults); i != none) {
        view.demand.back()[i] = entry.rps;
        ++seen[i];
      }
    }
    for (std::size_t i = 0; i < seen.size(); ++i) {
      if (seen[i] != 1) {
        faults.add(item, "region", view.regions[i].id,
                   named("region", view.regions[i].id) +
                       (seen[i] == 0 ? " has no demand; give 0 if it is idle" : " is repeated"));
      }
    }
  }
  faults.require_distinct("period", view.periods);
}

/// The domains that `Settings::survive` asks for.
GWPLACE_LAZY void add_standard_domains(View& view) {
  const Survive survive = view.settings.survive;
  for (std::size_t j = 0; j < view.clusters.size() && survive != Survive::none; ++j) {
    const Cluster<>& cluster = view.clusters[j];
    const std::string name =
        survive == Survive::cluster ? cluster.id : cluster.provider.value_or("?");
    std::size_t d = survive == Survive::cluster ? j : 0;
    while (d < view.domains.size() && view.domains[d].name != name) {
      ++d;
    }
    if (d == view.domains.size()) {
      view.domains.push_back({name, {}});
    }
    view.domains[d].clusters.push_back(j);
  }
}

GWPLACE_LAZY void join_domains(const PlainRecords& records, const Index<>& clusters, View& view,
                               Faults<>& faults) {
  add_standard_domains(view);
  for (const auto& domain : records.failure_domains) {
    const std::string item = named("failure domain", domain.name);
    view.domains.push_back({domain.name, {}});
    if (domain.clusters.empty()) {
      faults.add(item, "clusters", "", "it has no cluster");
    }
    for (const std::string& id : domain.clusters) {
      if (const std::size_t j = clusters.find(id, "cluster", item, faults); j != none) {
        view.domains.back().clusters.push_back(j);
      }
    }
  }
  std::vector<std::string> names;
  for (const Domain& domain : view.domains) {
    names.push_back(domain.name);
  }
  faults.require_distinct("failure domain", names);

  std::vector<std::string> ids;
  ids.reserve(view.clusters.size());
  for (const Cluster<>& cluster : view.clusters) {
    ids.push_back(cluster.id);
  }
  view.names = {std::move(ids), std::move(names)};
}

GWPLACE_LAZY void join_rules(const PlainRecords& records, const Index<>& clusters, View& view,
                             Faults<>& faults) {
  FleetRuleBuilder<> builder(view, clusters, faults);
  builder.add(records.settings);
  for (const Quota& quota : records.quotas) {
    builder.add(quota);
  }
  for (const Rule<>& rule : records.rules) {
    builder.add(rule);
  }
  builder.require_finite_caps();
}

GWPLACE_LAZY void join_current_routes(const PlainRecords& records, const Index<>& clusters,
                                      const Index<>& regions, View& view, Faults<>& faults) {
  if (records.current_routes.empty()) {
    return;
  }
  PairTable table(view.regions.size(), view.clusters.size());
  std::vector<std::optional<double>> totals(view.regions.size());
  for (const CurrentRoute<>& route : records.current_routes) {
    const std::string item = "current route of " + pair_name(route.region, route.cluster);
    const std::size_t i = regions.find(route.region, "region", item, faults);
    const std::size_t j = clusters.find(route.cluster, "cluster", item, faults);
    faults.require(item, "", "fraction", route.fraction, share_range);
    if (i == none || j == none || !share_range.holds(route.fraction)) {
      continue;
    }
    if (table.get(i, j)) {
      faults.add(item, "cluster", route.cluster, "it is repeated");
    }
    table.set(i, j, route.fraction);
    totals[i] = totals[i].value_or(0) + route.fraction;
  }
  for (std::size_t i = 0; i < totals.size(); ++i) {
    // People round weights, as in three of 0.33.
    if (const double total = totals[i].value_or(1); total < 0.98 || total > 1.02) {
      faults.add(named("region", view.regions[i].id), "fraction", exact_text(total),
                 "its current routes add up to " + number_text(total) + "; they must add up to 1");
      continue;
    }
    for (std::size_t j = 0; totals[i] && j < view.clusters.size(); ++j) {
      table.set(i, j, table.get(i, j).value_or(0) / totals[i].value_or(1));
    }
  }
  view.current_routes = std::make_shared<PairTable>(std::move(table));
}

GWPLACE_LAZY void scale_demand(View& view, Faults<>& faults) {
  if (view.settings.demand_scale == 1) {
    return;
  }
  for (std::size_t p = 0; p < view.demand.size(); ++p) {
    for (std::size_t i = 0; i < view.regions.size(); ++i) {
      if (!demand_range.holds(view.demand[p][i] *= view.settings.demand_scale)) {
        faults.require(named("region", view.regions[i].id) + view.when({p}), "",
                       "rps times demand_scale", view.demand[p][i], demand_range);
      }
    }
  }
}

/// The mean latency is over all requests of all periods, so its price is linear in the routes.
GWPLACE_LAZY double cost_per_ms(const View& view) {
  double total = 0;
  for (std::size_t p = 0; view.settings.latency_price > 0 && p < view.demand.size(); ++p) {
    total += view.total_demand(p);
  }
  return total > 0 ? view.settings.latency_price * static_cast<double>(view.demand.size()) / total
                   : 0;
}

GWPLACE_INLINE View join(const PlainRecords& records, const Index<>& clusters,
                         const Index<>& regions) {
  View view;
  Faults<> faults;
  view.settings = records.settings;
  view.latency = view.client_latency = records.latency;
  view.route_costs = records.route_costs;
  view.quotas = std::vector(records.quotas);
  join_places(records, view, faults);
  join_types(records, clusters, view, faults);
  join_demand(records, regions, view, faults);
  join_domains(records, clusters, view, faults);
  join_rules(records, clusters, view, faults);
  join_backends(records, clusters, view, faults);
  join_current_routes(records, clusters, regions, view, faults);
  view.refresh();
  validate(records, view, faults);
  if (faults.empty()) { // Only valid values can be added up.
    scale_demand(view, faults);
    view.latency = route_latencies(view);
    view.cost_per_ms = cost_per_ms(view);
    validate_sizes(view, faults);
    validate_route_costs(view, faults);
  }
  faults.throw_if_any();
  return view;
}

} // namespace gwplace::detail
