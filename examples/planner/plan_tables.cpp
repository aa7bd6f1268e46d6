#include "plan_tables.hpp"

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <map>
#include <string>
#include <utility>

#include "gwplace/analysis/normal_operation.hpp"
#include "gwplace/analysis/summary.hpp"
#include "gwplace/output/detail/report/digest.hpp"
#include "gwplace/output/detail/report/rule_sums.hpp"
#include "wording.hpp"

namespace planner {
namespace {

namespace detail = gwplace::detail;
using detail::to_solution;
using detail::view_of;
using detail::output::Digest;

Digest digest_of(const Instance& instance, const Plan& plan) {
  return {view_of(instance), detail::normal_operation(instance, plan)};
}

Json ratio(double part, double whole) { return whole > 0 ? Json(part / whole) : Json(); }

Json text_or_null(const std::string& text) { return text.empty() ? Json() : Json(text); }

/// By region and cluster: `west`, or `west 60%, central 40%`.
std::map<std::pair<std::size_t, std::size_t>, std::string> backup_texts(const Digest& digest) {
  std::map<std::pair<std::size_t, std::size_t>, std::string> texts;
  if (digest.solution.steady) {
    for (const detail::SteadyRoute& route : *digest.solution.steady) {
      texts[{route.region, route.cluster}] = detail::output::split_text(digest.view, route.backups);
    }
  }
  return texts;
}

} // namespace

bool has_route_parts(const Instance& instance) {
  return !instance.backends().empty() || instance.settings().client_round_trips != 1;
}

Table cluster_table(const Instance& instance, const Plan& plan,
                    const std::vector<gwplace::ClusterUse<>>& uses) {
  const Digest digest = digest_of(instance, plan);
  const auto summary = gwplace::summarize(instance, plan);
  const bool periods = !instance.periods().empty();
  gwplace::ClusterUse<> total;
  double capacity_rps = 0;
  bool scales = false;
  for (const auto& use : uses) {
    scales = scales || use.fewest_replicas < use.most_replicas;
    total.mean_replicas += use.mean_replicas;
    total.committed += use.open ? use.committed : 0;
    total.peak_rps += use.peak_rps;
    total.bill += use.bill;
    total.traffic_bill += use.traffic_bill;
    capacity_rps += digest.clusters[instance.cluster_index(use.cluster)].capacity_rps;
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
    const auto& one = digest.clusters[instance.cluster_index(use.cluster)];
    if (use.open) {
      const bool rated = use.most_replicas > 0 && std::isfinite(use.utilisation);
      table.add({use.cluster, range_text(use.fewest_replicas, use.most_replicas), use.mean_replicas,
                 use.committed, use.reserved, text_or_null(one.types), use.peak_rps,
                 rated ? Json(use.utilisation) : Json(), one.regions, use.bill, use.traffic_bill});
    }
  }
  // The peaks of different clusters fall in different periods, so their sum is no load.
  table.set_total({"Total", range_text(summary.fewest_replicas, summary.most_replicas),
                   total.mean_replicas, total.committed, summary.reserved_replicas, nullptr,
                   periods ? Json() : Json(total.peak_rps),
                   periods ? Json() : ratio(total.peak_rps, capacity_rps), nullptr, total.bill,
                   total.traffic_bill});
  return table;
}

Table route_table(const Instance& instance, const Plan& plan, bool tightest_first) {
  const Digest digest = digest_of(instance, plan);
  const detail::View& view = digest.view;
  auto backups = backup_texts(digest);
  std::multimap<double, std::vector<Json>> rows;
  for (std::size_t i = 0; i < view.regions.size(); ++i) {
    double peak_rps = 0;
    for (const std::vector<double>& period : view.demand) {
      peak_rps = std::max(peak_rps, period[i]);
    }
    for (const auto& [j, rps] : digest.regions[i].links) {
      const double ms = view.latency_ms(i, j);
      std::string remark = view.latency->estimated(i, j) ? "estimated" : "";
      if (ms > view.limit_ms[i]) {
        remark += remark.empty() ? "over the limit" : ", over the limit";
      } else if (view.is_slow(i, j)) {
        remark += remark.empty() ? "over the target" : ", over the target";
      }
      const detail::Leg* const leg = view.leg(i, j);
      rows.emplace(tightest_first ? view.limit_ms[i] - ms : 0,
                   std::vector<Json>{view.regions[i].id, peak_rps, view.clusters[j].id,
                                     ratio(rps, digest.regions[i].rps),
                                     view.client_latency->get(i, j).value_or(detail::infinity),
                                     leg != nullptr ? Json(view.backends[leg->backend].id) : Json(),
                                     leg != nullptr ? Json(leg->ms) : Json(), ms, view.limit_ms[i],
                                     text_or_null(remark), text_or_null(backups[{i, j}])});
    }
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
  for (const auto& rule :
       detail::output::rule_sums(view_of(instance), to_solution(instance, plan.fleet()))) {
    table.add({words::capitalised(rule.name), rule.bound, rule.sum, words_for(rule.state)});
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
