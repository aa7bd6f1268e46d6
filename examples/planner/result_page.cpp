#include "result_page.hpp"

#include <cmath>
#include <set>
#include <string_view>
#include <utility>

#include "console.hpp"
#include "gwplace/analysis/summary.hpp"
#include "gwplace/analysis/violation_groups.hpp"
#include "gwplace/output/review.hpp"
#include "loss_page.hpp"
#include "plan_tables.hpp"
#include "wording.hpp"

namespace planner {
namespace {

void add_diagnosis(Page& page, const gwplace::Diagnosis<>& diagnosis) {
  for (std::size_t k = 0; k < page.shown(diagnosis.conflicts.size()); ++k) {
    const gwplace::Conflict<>& conflict = diagnosis.conflicts[k];
    page.gap();
    page.line(sentence(conflict.message));
    for (std::size_t f = 0; f < conflict.fixes.size(); ++f) {
      page.line(sentence(conflict.fixes[f].message), f == 0 ? "  Fix: " : "  Or:  ");
    }
  }
  page.omitted(diagnosis.conflicts.size());
}

void add_breakdown(Page& page, const Instance& instance, const Plan& plan) {
  const gwplace::CostBreakdown<>& cost = plan.cost_breakdown();
  const double bill = cost.total() - cost.latency;
  page.line((cost.latency > 0 ? "Bill: " : "Cost: ") + money(cost.fixed) + " fixed + " +
            money(cost.replica) + " replicas" +
            (cost.traffic > 0 ? " + " + money(cost.traffic) + " traffic" : "") +
            (cost.change > 0 ? " + " + money(cost.change) + " change" : "") + " = " + money(bill) +
            " a month.");
  if (cost.latency > 0) {
    page.line("Cost: " + money(bill) + " billed + " + money(cost.latency) + " for latency, at " +
              money(instance.settings().latency_price) +
              " a ms of the mean = " + money(cost.total()) + " a month.");
  }
}

void add_commitments(Page& page, const Instance& instance,
                     const std::vector<gwplace::ClusterUse<>>& uses) {
  gwplace::ClusterUse<> total;
  double reserved_cost = 0;
  bool offered = false;
  std::vector<std::string> idle;
  for (const auto& use : uses) {
    const auto price = instance.cluster(use.cluster).reserved_cost;
    offered = offered || (use.open && price);
    reserved_cost += use.reserved * price.value_or(0);
    total.reserved += use.reserved;
    total.committed += use.committed;
    total.idle_committed += use.idle_committed;
    total.mean_idle_committed += use.mean_idle_committed;
    if (use.idle_committed > 0) {
      idle.push_back(quantity(use.idle_committed) + " in " + use.cluster +
                     (use.open ? "" : " (closed)"));
    }
  }
  if (total.reserved > 0) {
    page.line("Reserve " + counted(total.reserved, "replica") + ", for " + money(reserved_cost) +
              " a month; that is part of the replica cost.");
  } else if (offered) {
    page.line("Reserve no replica.");
  }
  if (total.committed > 0) {
    page.line("Committed: " + counted(total.committed, "replica") + ", paid for already. " +
              (idle.empty() ? "None is left idle throughout."
                            : "Left idle throughout: " + listed(idle) + ".") +
              (total.mean_idle_committed > total.idle_committed + 1e-9
                   ? " Idle on average: " + quantity(total.mean_idle_committed) + "."
                   : ""));
  }
}

void add_latency(Page& page, const Instance& instance, const Plan& plan) {
  const auto summary = gwplace::summarize(instance, plan);
  page.line(std::isfinite(summary.max_latency_ms)
                ? "Latency: " + milliseconds(summary.mean_latency_ms) + " ms on average, " +
                      milliseconds(summary.max_latency_ms) + " ms at worst."
                : "Latency: some traffic takes a pair that has no path.");
  page.line("Requests: p50 " + latency(summary.p50_latency_ms) + ", p95 " +
            latency(summary.p95_latency_ms) + ", p99 " + latency(summary.p99_latency_ms) + ".");
  const gwplace::Settings<>& settings = instance.settings();
  if (has_route_parts(instance)) {
    page.line("A route is " + quantity(settings.client_round_trips) + " round trip" +
              (settings.client_round_trips == 1 ? "" : "s") + " to its cluster" +
              (instance.backends().empty() ? "." : ", plus the leg to its backend."));
  }
  if (const auto share = summary.share_within_target) {
    page.line((summary.meets_target ? "Target met: " + fine_percent(*share)
                                    : "Target missed: " + percent_down(*share)) +
              " of requests are within " + words::amount_text(settings.target_ms.value_or(0)) +
              " ms" +
              (summary.target_period ? " in the worst period, " + *summary.target_period : "") +
              "; " + words::amount_text(100 * settings.target_share.value_or(0)) + "% must be.");
  }
}

} // namespace

Tone tone_of(const Result& result) { return result.ok() ? Tone::good : Tone::bad; }

void add_standing(Page& page, const Result& result, const std::string& scope) {
  page.line(standing(result, scope));
  for (const std::string& price : {steadiness(result), autoscaling(result)}) {
    if (!price.empty()) {
      page.line(price);
    }
  }
}

void add_dns_caution(Page& page, const Instance& instance, const Result& result) {
  if (const auto caution = find_note(gwplace::review(instance, result), "weights_change")) {
    page.line(sentence(caution->text));
  }
}

void add_violations(Page& page, const std::string& heading,
                    const std::vector<gwplace::Violation<>>& violations) {
  if (violations.empty()) {
    return;
  }
  page.heading(heading);
  if (page.shows_all()) {
    for (const auto& violation : violations) {
      page.line(sentence(violation.message), "  - ");
    }
    return;
  }
  const auto groups = gwplace::group_violations(violations);
  // Each kind has its share of the page, so that a common one cannot hide the rest.
  const std::size_t most = groups.size() <= 20 ? groups.size() : 8;
  std::size_t shown = 0;
  for (std::size_t first = 0, last = 0; first < groups.size(); first = last) {
    for (; last < groups.size() && groups[last].kind == groups[first].kind; ++last) {
      if (last - first < most) {
        page.line(sentence(groups[last].message), "  - ");
        ++shown;
      }
    }
    if (last - first > most) {
      page.line("... and " + counted(last - first - most, "more cause") + " of the kind " +
                    std::string(to_string(groups[first].kind)) + ".",
                "    ");
    }
  }
  if (shown < violations.size()) {
    page.line(counted(groups.size(), "cause") + " in all; --all lists each of the " +
              counted(violations.size(), "violation") + ".");
  }
}

Json violation_groups_json(const std::vector<gwplace::Violation<>>& violations) {
  Json list = Json::array();
  for (const auto& group : gwplace::group_violations(violations)) {
    const gwplace::Violation<>& worst = group.worst;
    list.push_back({{"kind", to_string(group.kind)},
                    {"item", group.item},
                    {"count", group.count},
                    {"message", group.message},
                    {"worst",
                     {{"actual", worst.actual},
                      {"limit", worst.limit},
                      {"region", or_null(worst.region)},
                      {"cluster", or_null(worst.cluster)},
                      {"period", or_null(worst.period)},
                      {"failure", or_null(worst.failure)}}},
                    {"regions", group.regions},
                    {"clusters", group.clusters},
                    {"periods", group.periods},
                    {"failures", group.failures},
                    {"in_normal_operation", group.in_normal_operation}});
  }
  return list;
}

Json answer_json(const Instance& instance, const Result& result) {
  Json json = result_json(instance, result);
  if (!result.violations.empty()) {
    json["violation_groups"] = violation_groups_json(result.violations);
  }
  if (!result.plan) {
    return json;
  }
  json["bill"] = gwplace::monthly_bill(*result.plan);
  const auto summary = gwplace::summarize(instance, *result.plan);
  json["fewest_replicas"] = summary.fewest_replicas;
  json["most_replicas"] = summary.most_replicas;
  json["reserved_replicas"] = summary.reserved_replicas;
  if (summary.share_within_target) {
    json["meets_target"] = summary.meets_target;
    json["target_period"] = or_null(summary.target_period);
  }
  for (const auto& use : gwplace::cluster_use(instance, *result.plan)) {
    if (use.committed > 0 || use.reserved > 0) {
      json["commitments"].push_back({{"cluster", use.cluster},
                                     {"open", use.open},
                                     {"reserved", use.reserved},
                                     {"committed", use.committed},
                                     {"idle_committed", use.idle_committed},
                                     {"mean_idle_committed", use.mean_idle_committed}});
    }
  }
  if (const auto saving = gwplace::autoscaling_saving(result)) {
    json["autoscaling_saving"] = difference_json(saving);
  }
  return json;
}

void add_faults(Page& page, const Result& result) {
  if (result.diagnosis) {
    add_diagnosis(page, *result.diagnosis);
  }
  add_violations(page, result.plan ? "Violations" : "Left over", result.violations);
}

void add_fleet(Page& page, const Instance& instance, const Plan& plan) {
  page.gap();
  if (plan.clusters().empty()) {
    page.line("No cluster is open.");
  }
  const auto uses = gwplace::cluster_use(instance, plan);
  page.table(cluster_table(instance, plan, uses), true);
  page.gap();
  add_idle_clusters(page, instance, plan);
  add_breakdown(page, instance, plan);
  add_commitments(page, instance, uses);
  if (plan.routes().empty()) {
    return;
  }
  add_latency(page, instance, plan);
  // With periods, a pair has a route in each.
  std::set<std::pair<std::string_view, std::string_view>> pairs;
  double estimated = 0;
  for (const auto& route : plan.routes()) {
    estimated += pairs.emplace(route.region, route.cluster).second && route.estimated ? 1 : 0;
  }
  if (estimated > 0) {
    page.line("Estimates: the latency of " + quantity(estimated) + " of " +
              counted(pairs.size(), "route") + " comes from a model, not a measurement.");
  }
}

std::string moved_text(double share) {
  return share < least_moved_share
             ? "no traffic"
             : (share < 1e-4 ? "under 0.01%" : fine_percent(share)) + " of all traffic";
}

void add_moved_share(Page& page, const Instance& instance, const Result& result) {
  if (result.moved_share) {
    const std::optional<double> most = instance.settings().max_moved;
    page.line("Moved: " + moved_text(*result.moved_share) + " leaves its current routes" +
              (most ? "; at most " + words::amount_text(100 * *most) + "% may." : "."));
  }
}

void add_rules(Page& page, const Instance& instance, const Plan& plan) {
  if (const Table rules = rule_table(instance, plan); rules.size() > 0) {
    page.heading("Rules");
    page.table(rules);
  }
}

void add_routing(Page& page, const Instance& instance, const Plan& plan) {
  if (!plan.routes().empty()) {
    Table routes = route_table(instance, plan, false);
    std::string title = "Routes";
    if (!instance.periods().empty()) {
      title += (plan.is_steady() ? ", the same in " : " over ") +
               counted(instance.periods().size(), "period");
    }
    if (page.shown(routes.size()) < routes.size()) {
      routes = route_table(instance, plan, true);
      title += ", nearest to their limit first";
    }
    page.heading(title);
    page.table(routes);
  }
}

void tell_outcome(const Result& result, const std::string& scope) {
  Page page(false, false);
  page.line(headline(result));
  add_standing(page, result, scope);
  add_faults(page, result);
  tell(page.text());
}

void tell_cautions(const Instance& instance, const Result& result) {
  relay(gwplace::review(instance, result));
}

} // namespace planner
