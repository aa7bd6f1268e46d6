// The parts of plans and results as JSON. Ids are always text.
#pragma once

#include <optional>
#include <type_traits>
#include <vector>

#include <nlohmann/json.hpp>

#include "gwplace/analysis/summary.hpp"
#include "gwplace/detail/util/numbers.hpp"
#include "gwplace/detail/util/text.hpp"
#include "gwplace/model/result.hpp"

namespace gwplace::detail {

using OrderedJson = nlohmann::ordered_json;

/// JSON has no infinity or NaN.
template <class Real> OrderedJson json_number(Real value) {
  return is_finite(static_cast<double>(value)) ? OrderedJson(widen(value)) : OrderedJson();
}

template <class Id>
void put_label(OrderedJson& object, const char* key, const std::optional<Id>& id) {
  if (id) {
    object[key] = label(*id);
  }
}

template <class Items, class Convert> OrderedJson json_list(const Items& items, Convert convert) {
  OrderedJson list = OrderedJson::array();
  for (const auto& item : items) {
    list.push_back(convert(item));
  }
  return list;
}

/// Calls `put(key, value)` with text, a double or JSON.
template <class Real, class Id, class Put>
void route_members(const Route<Real, Id>& route, const Put& put) {
  put("region", label(route.region));
  put("cluster", label(route.cluster));
  put("fraction", widen(route.fraction));
  put("latency_ms", widen(route.latency_ms));
  if (route.period) {
    put("period", *route.period);
  }
  if (route.backend) {
    put("backend", *route.backend);
  }
  if (route.estimated) {
    put("estimated", OrderedJson(true));
  }
  if (route.backups) {
    put("backups", json_list(*route.backups, [](const Backup<Real, Id>& backup) {
          return OrderedJson{{"cluster", label(backup.cluster)},
                             {"fraction", json_number(backup.fraction)}};
        }));
  }
}

template <class Real, class Id>
OrderedJson routes_json(const std::vector<Route<Real, Id>>& routes) {
  return json_list(routes, [](const Route<Real, Id>& route) {
    OrderedJson object;
    route_members(route, [&]<class Value>(const char* key, const Value& value) {
      if constexpr (std::is_floating_point_v<Value>) {
        object[key] = json_number(value);
      } else {
        object[key] = value;
      }
    });
    return object;
  });
}

/// `routes(list)` gives what stands for a list of routes.
template <class Real, class Id, class Routes>
void put_plan(OrderedJson& object, const Plan<Real, Id>& plan, const Routes& routes) {
  const CostBreakdown<Real>& cost = plan.cost_breakdown();
  object["cost"] = json_number(plan.cost());
  object["cost_breakdown"] = {{"fixed", json_number(cost.fixed)},
                              {"replica", json_number(cost.replica)},
                              {"traffic", json_number(cost.traffic)},
                              {"change", json_number(cost.change)}};
  if (cost.latency != 0) {
    object["cost_breakdown"]["latency"] = json_number(cost.latency);
  }
  object["clusters"] = json_list(plan.clusters(), [](const OpenCluster<Real, Id>& open) {
    OrderedJson cluster;
    cluster["id"] = label(open.id);
    cluster["replicas"] = open.replicas;
    cluster["load_rps"] = json_number(open.load_rps);
    if (open.types) {
      cluster["types"] = json_list(*open.types, [](const TypeCount& part) {
        OrderedJson type{{"type", part.type}, {"replicas", part.replicas}};
        if (part.replicas_by_period) {
          type["replicas_by_period"] = *part.replicas_by_period;
        }
        return type;
      });
    }
    if (open.reserved) {
      cluster["reserved"] = *open.reserved;
    }
    if (open.replicas_by_period) {
      cluster["replicas_by_period"] = *open.replicas_by_period;
    }
    return cluster;
  });
  object["routes"] = routes(plan.routes());
  object["failovers"] = json_list(plan.failovers(), [&](const Failover<Real, Id>& failover) {
    return OrderedJson{{"failure", failover.failure}, {"routes", routes(failover.routes)}};
  });
}

template <class Real> void put_latency(OrderedJson& object, const PlanSummary<Real>& summary) {
  object["mean_latency_ms"] = json_number(summary.mean_latency_ms);
  object["p50_latency_ms"] = json_number(summary.p50_latency_ms);
  object["p95_latency_ms"] = json_number(summary.p95_latency_ms);
  object["p99_latency_ms"] = json_number(summary.p99_latency_ms);
  object["max_latency_ms"] = json_number(summary.max_latency_ms);
  if (summary.share_within_target) {
    object["share_within_target"] = json_number(*summary.share_within_target);
  }
}

template <class Real> OrderedJson best_known_json(const BestKnown<Real>& known) {
  return {{"cost", json_number(known.cost)}, {"lower_bound", json_number(known.lower_bound)}};
}

template <class Real, class Id> OrderedJson estimates_json(const EstimateRisk<Real, Id>& risk) {
  const auto pair_json = [](const PairToMeasure<Real, Id>& pair) {
    return OrderedJson{{"region", label(pair.region)},
                       {"cluster", label(pair.cluster)},
                       {"rps", json_number(pair.rps)},
                       {"chance_over_limit", json_number(pair.chance_over_limit)}};
  };
  return {{"share_over_limit", json_number(risk.share_over_limit)},
          {"to_measure", json_list(risk.to_measure, pair_json)}};
}

/// The ids that violations and fixes share.
template <class Item> void put_subjects(OrderedJson& object, const Item& item) {
  put_label(object, "region", item.region);
  put_label(object, "cluster", item.cluster);
  put_label(object, "provider", item.provider);
  put_label(object, "type", item.type);
  put_label(object, "rule", item.rule);
}

template <class Item> OrderedJson kind_and_message(const Item& item) {
  return {{"kind", to_string(item.kind)}, {"message", item.message}};
}

template <class Real, class Id> OrderedJson violation_json(const Violation<Real, Id>& violation) {
  OrderedJson object = kind_and_message(violation);
  put_subjects(object, violation);
  put_label(object, "period", violation.period);
  put_label(object, "failure", violation.failure);
  object["actual"] = json_number(violation.actual);
  object["limit"] = json_number(violation.limit);
  return object;
}

template <class Real, class Id> OrderedJson conflict_json(const Conflict<Real, Id>& conflict) {
  OrderedJson object = kind_and_message(conflict);
  object["regions"] = json_list(conflict.regions, label<Id>);
  object["clusters"] = json_list(conflict.clusters, label<Id>);
  object["shortfall_rps"] = json_number(conflict.shortfall_rps);
  put_label(object, "period", conflict.period);
  put_label(object, "failure", conflict.failure);
  object["fixes"] = json_list(conflict.fixes, [](const Fix<Real, Id>& fix) {
    OrderedJson entry = kind_and_message(fix);
    put_subjects(entry, fix);
    entry["value"] = json_number(fix.value);
    return entry;
  });
  return object;
}

} // namespace gwplace::detail
