#include "plan_tables.hpp"

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <map>
#include <string>
#include <utility>

#include "gwplace/analysis/summary.hpp"
#include "gwplace/output/route_use.hpp"
#include "gwplace/output/rule_use.hpp"
#include "wording.hpp"

namespace planner {
namespace {

Json ratio(double part, double whole) { return whole > 0 ? Json(part / whole) : Json(); }

Json text_or_null(const std::string& text) { return text.empty() ? Json() : Json(text); }

/// `2 large, 1 small`: the replicas that are not of the cluster's own size.
std::string types_text(const Plan& plan, const std::string& cluster) {
  std::string text;
  for (const auto& part : plan.fleet()) {
    if (part.cluster == cluster && part.type && part.count > 0) {
      text += (text.empty() ? "" : ", ") + words::grouped(part.count) + " " + *part.type;
    }
  }
  return text;
}

/// Of the whole fleet, before headroom.
double capacity_of(const Instance& instance, const Plan& plan) {
  double rps = 0;
  for (const auto& part : plan.fleet()) {
    double each = instance.cluster(part.cluster).replica_rps;
    for (const auto& size : instance.replica_types()) {
      each = size.cluster == part.cluster && size.type == part.type ? size.replica_rps : each;
    }
    rps += part.count * each;
  }
  return rps;
}

} // namespace

bool has_route_parts(const Instance& instance) {
  return !instance.backends().empty() || instance.settings().client_round_trips != 1;
}

Table cluster_table(const Instance& instance, const Plan& plan,
                    const std::vector<gwplace::ClusterUse<>>& uses) {
  std::vector<int> regions(instance.clusters().size());
  for (const gwplace::RouteUse& route : gwplace::route_use(instance, plan)) {
    ++regions[instance.cluster_index(route.cluster)];
  }
  const auto summary = gwplace::summarize(instance, plan);
  const bool periods = !instance.periods().empty();
  gwplace::ClusterUse<> total;
  bool scales = false;
  for (const auto& use : uses) {
    scales = scales || use.fewest_replicas < use.most_replicas;
    total.mean_replicas += use.mean_replicas;
    total.committed += use.open ? use.committed : 0;
    total.peak_rps += use.peak_rps;
    total.bill += use.bill;
    total.traffic_bill += use.traffic_bill;
  }
  const bool priced = plan.cost_breakdown().latency > 0;
  Table table({{"id", "Cluster"},
               {"replicas", "Replicas", quantity},
               {"mean_replicas", scales ? "Mean" : "", quantity},
               {"committed", total.committed > 0 ? "Committed" : "", quantity},
               {"reserved", summary.reserved_replicas > 0 ? "Reserve" : "", quantity},
               {"types", "Of which"},
               {"load_rps", periods ? "Peak rps" : "Load rps", quantity},
               {"utilisation", "Utilisation", percent},
               {"regions", "Regions", quantity},
               {"cost", priced ? "Bill a month" : "Cost a month", money},
               {"traffic_cost", total.traffic_bill > 0 ? "Of it traffic" : "", money}});
  for (const auto& use : uses) {
    if (use.open) {
      const bool rated = use.most_replicas > 0 && std::isfinite(use.utilisation);
      table.add({use.cluster, range_text(use.fewest_replicas, use.most_replicas), use.mean_replicas,
                 use.committed, use.reserved, text_or_null(types_text(plan, use.cluster)),
                 use.peak_rps, rated ? Json(use.utilisation) : Json(),
                 regions[instance.cluster_index(use.cluster)], use.bill, use.traffic_bill});
    }
  }
  // The peaks of different clusters fall in different periods, so their sum is no load.
  table.set_total({"Total", range_text(summary.fewest_replicas, summary.most_replicas),
                   total.mean_replicas, total.committed, summary.reserved_replicas, nullptr,
                   periods ? Json() : Json(total.peak_rps),
                   periods ? Json() : ratio(total.peak_rps, capacity_of(instance, plan)), nullptr,
                   total.bill, total.traffic_bill});
  return table;
}

Table route_table(const Instance& instance, const Plan& plan, bool tightest_first) {
  std::multimap<double, std::vector<Json>> rows;
  for (const gwplace::RouteUse& route : gwplace::route_use(instance, plan)) {
    const double limit_ms = instance.limit_ms(route.region);
    std::string remark = route.estimated ? "estimated" : "";
    if (route.latency_ms > limit_ms) {
      remark += remark.empty() ? "over the limit" : ", over the limit";
    } else if (route.latency_ms > instance.settings().target_ms.value_or(HUGE_VAL)) {
      remark += remark.empty() ? "over the target" : ", over the target";
    }
    rows.emplace(
        tightest_first ? limit_ms - route.latency_ms : 0,
        std::vector<Json>{route.region, route.region_peak_rps, route.cluster, route.fraction,
                          instance.latency_ms(route.region, route.cluster).value_or(HUGE_VAL),
                          or_null(route.backend), route.backend ? Json(route.backend_ms) : Json(),
                          route.latency_ms, limit_ms, text_or_null(remark),
                          text_or_null(route.backups)});
  }
  Table table({{"region", "Region"},
               {"rps", instance.periods().empty() ? "Demand rps" : "Peak rps", quantity},
               {"cluster", "Cluster"},
               {"fraction", "Share", percent},
               {"client_ms", has_route_parts(instance) ? "Trip ms" : "", milliseconds},
               {"backend", "Backend"},
               {"backend_ms", "Leg ms", milliseconds},
               {"latency_ms", "Latency ms", milliseconds},
               {"limit_ms", "Limit ms", milliseconds},
               {"note", "Note"},
               {"backups", "Backups"}});
  for (auto& [spare_ms, row] : rows) {
    table.add(std::move(row));
  }
  return table;
}

Table rule_table(const Instance& instance, const Plan& plan) {
  Table table({{"name", "Rule"}, {"bound", "Bound"}, {"sum", "This plan has"}, {"state", "State"}});
  for (const auto& rule : gwplace::rule_use(instance, plan.fleet())) {
    table.add({words::capitalised(rule.name), rule.bound, rule.sum,
               rule.state == gwplace::RuleState::slack   ? "Met"
               : rule.state == gwplace::RuleState::tight ? "At its bound"
                                                         : "Broken"});
  }
  return table;
}

Table change_table(const std::vector<gwplace::Change<>>& changes) {
  const bool scales = std::any_of(changes.begin(), changes.end(), [](const auto& change) {
    return change.from_fewest || change.to_fewest;
  });
  Table table({{"kind", "Change"},
               {"cluster", "Cluster"},
               {"from_replicas", ""},
               {"to_replicas", ""},
               {scales ? "from_fewest" : "", ""},
               {scales ? "to_fewest" : "", ""},
               {"", "From", quantity},
               {"", "To", quantity}});
  for (const auto& [kind, cluster, from, to, from_fewest, to_fewest] : changes) {
    table.add({to_string(kind), cluster, from, to, from_fewest.value_or(from),
               to_fewest.value_or(to), range_text(from_fewest.value_or(from), from),
               range_text(to_fewest.value_or(to), to)});
  }
  return table;
}

} // namespace planner
