#include "plan_tables.hpp"

#include <algorithm>
#include <map>
#include <set>

#include "wording.hpp"

namespace planner {
namespace {

using Route = gwplace::Route<>;
/// By cluster and period.
using Loads = std::map<std::pair<std::string, std::optional<std::string>>, double>;

/// The requests a second on a route.
class Traffic {
public:
  explicit Traffic(const Instance& instance) {
    if (instance.periods().empty()) {
      for (const auto& region : instance.regions()) {
        demand_[std::nullopt][region.id] = region.rps;
      }
    }
    for (const auto& period : instance.periods()) {
      for (const auto& entry : period.demand) {
        demand_[period.name][entry.region] = entry.rps;
      }
    }
  }

  [[nodiscard]] double on(const Route& route) const {
    return route.fraction * demand_.at(route.period).at(route.region);
  }

  [[nodiscard]] Loads loads(const std::vector<Route>& routes) const {
    Loads rps;
    for (const Route& route : routes) {
      rps[{route.cluster, route.period}] += on(route);
    }
    return rps;
  }

  /// Over all periods.
  [[nodiscard]] double total(const std::string& region) const {
    double rps = 0;
    for (const auto& period : demand_) {
      rps += period.second.at(region);
    }
    return rps;
  }

  [[nodiscard]] double peak(const std::string& region) const {
    double rps = 0;
    for (const auto& period : demand_) {
      rps = std::max(rps, period.second.at(region));
    }
    return rps;
  }

private:
  std::map<std::optional<std::string>, std::map<std::string, double>> demand_;
};

struct Deployment {
  double capacity_rps = 0; ///< Before headroom.
  double cost = 0;
  std::string sizes;
};

Deployment deployment(const Instance& instance, const gwplace::OpenCluster<>& open) {
  const auto& cluster = instance.cluster(open.id);
  Deployment sum{0, cluster.fixed_cost, ""};
  int own = open.replicas;
  for (const auto& part : open.types.value_or(std::vector<gwplace::TypeCount>{})) {
    for (const auto& type : instance.replica_types()) {
      if (type.cluster == open.id && type.type == part.type && part.replicas > 0) {
        own -= part.replicas;
        sum.capacity_rps += part.replicas * type.replica_rps;
        sum.cost += part.replicas * type.replica_cost;
        sum.sizes.append(sum.sizes.empty() ? "" : ", ")
            .append(std::to_string(part.replicas) + " " + part.type);
      }
    }
  }
  sum.capacity_rps += own * cluster.replica_rps;
  sum.cost += own * cluster.replica_cost;
  return sum;
}

Json ratio(double part, double whole) { return whole > 0 ? Json(part / whole) : Json(); }

Json text_or_null(const std::string& text) { return text.empty() ? Json() : Json(text); }

} // namespace

Table cluster_table(const Instance& instance, const Plan& plan) {
  const bool periods = !instance.periods().empty();
  Table table({{"id", "Cluster"},
               {"replicas", "Replicas", quantity},
               {"types", "Of which"},
               {"load_rps", periods ? "Peak rps" : "Load rps", quantity},
               {"utilisation", "Utilisation", percent},
               {"regions", "Regions", quantity},
               {"cost", "Cost a month", money}});
  std::map<std::string, std::set<std::string>> served;
  for (const Route& route : plan.routes()) {
    served[route.cluster].insert(route.region);
  }
  double load_rps = 0;
  Deployment total;
  for (const auto& open : plan.clusters()) {
    const Deployment one = deployment(instance, open);
    table.add({open.id, open.replicas, text_or_null(one.sizes), open.load_rps,
               ratio(open.load_rps, one.capacity_rps), served[open.id].size(), one.cost});
    load_rps += open.load_rps;
    total.capacity_rps += one.capacity_rps;
    total.cost += one.cost;
  }
  // The peaks of different clusters fall in different periods, so their sum is no load.
  table.set_total({"Total", plan.total_replicas(), nullptr, periods ? Json() : Json(load_rps),
                   periods ? Json() : ratio(load_rps, total.capacity_rps), nullptr, total.cost});
  return table;
}

Table route_table(const Instance& instance, const Plan& plan, bool tightest_first) {
  const Traffic traffic(instance);
  std::map<std::pair<std::size_t, std::size_t>, Route> pairs;
  for (const Route& route : plan.routes()) {
    const std::pair key{instance.region_index(route.region), instance.cluster_index(route.cluster)};
    Route& sum = pairs.try_emplace(key, Route{route.region, route.cluster, 0, route.latency_ms})
                     .first->second;
    sum.fraction += traffic.on(route); // In requests a second until the row is made.
    sum.estimated = route.estimated;
  }
  std::multimap<double, const Route*> ordered;
  for (const auto& [key, route] : pairs) {
    const double spare_ms = instance.limit_ms(route.region) - route.latency_ms;
    ordered.emplace(tightest_first ? spare_ms : 0, &route);
  }
  Table table({{"region", "Region"},
               {"rps", instance.periods().empty() ? "Demand rps" : "Peak rps", quantity},
               {"cluster", "Cluster"},
               {"fraction", "Share", percent},
               {"latency_ms", "Latency ms", milliseconds},
               {"limit_ms", "Limit ms", milliseconds},
               {"note", "Note"}});
  for (const auto& [spare_ms, route] : ordered) {
    const double limit_ms = instance.limit_ms(route->region);
    std::string remark = route->estimated ? "estimated" : "";
    if (route->latency_ms > limit_ms) {
      remark += remark.empty() ? "over the limit" : ", over the limit";
    }
    table.add({route->region, traffic.peak(route->region), route->cluster,
               ratio(route->fraction, traffic.total(route->region)), route->latency_ms, limit_ms,
               text_or_null(remark)});
  }
  return table;
}

Table failover_table(const Instance& instance, const Plan& plan) {
  const Traffic traffic(instance);
  std::map<std::string, double> capacity_rps;
  for (const auto& open : plan.clusters()) {
    capacity_rps[open.id] = deployment(instance, open).capacity_rps;
  }
  const Loads normal = traffic.loads(plan.routes());
  Table table({{"failure", "Loss of"},
               {"taker", "Most moves to"},
               {"taken_rps", "Extra rps", quantity},
               {"utilisation", "Top utilisation", percent},
               {"max_latency_ms", "Worst ms", milliseconds}});
  for (const auto& failover : plan.failovers()) {
    double worst_ms = 0;
    for (const Route& route : failover.routes) {
      worst_ms = std::max(worst_ms, route.latency_ms);
    }
    std::string taker;
    double taken_rps = 0;
    double utilisation = 0;
    for (const auto& [key, rps] : traffic.loads(failover.routes)) {
      const double extra_rps = rps - (normal.contains(key) ? normal.at(key) : 0);
      if (extra_rps > taken_rps + 1e-9 * rps) {
        taker = key.first;
        taken_rps = extra_rps;
      }
      if (const double room_rps = capacity_rps[key.first]; room_rps > 0) {
        utilisation = std::max(utilisation, rps / room_rps);
      }
    }
    table.add({failover.failure, text_or_null(taker), taken_rps, utilisation, worst_ms});
  }
  return table;
}

Table change_table(const std::vector<gwplace::Change<>>& changes) {
  Table table({{"kind", "Change"},
               {"cluster", "Cluster"},
               {"from_replicas", "From", quantity},
               {"to_replicas", "To", quantity}});
  for (const auto& change : changes) {
    table.add({to_string(change.kind), change.cluster, change.from_replicas, change.to_replicas});
  }
  return table;
}

} // namespace planner
