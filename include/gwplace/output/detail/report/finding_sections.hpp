// The report's sections on `ReportFindings`: migration, methods, routings, the cost curve and
// failures.
#pragma once

#include <algorithm>
#include <cstddef>
#include <string>
#include <vector>

#include "gwplace/output/detail/report/digest.hpp"
#include "gwplace/output/detail/report/fault_sections.hpp"
#include "gwplace/output/detail/report/page.hpp"
#include "gwplace/output/findings.hpp"
#include "gwplace/output/wording.hpp"

namespace gwplace::detail::output {

/// Ends the lead of a section that compares costs.
GWPLACE_LAZY std::string about_costs(const Settings<>& settings) {
  return settings.latency_price > 0 ? " Each cost is a bill plus the price of latency." : "";
}

/// A cell for the column of `bill_column`. It is empty where the cost is all billed.
GWPLACE_LAZY void bill_cell(Page<>& page, const Settings<>& settings, const Plan<>& plan) {
  page.cell(settings.latency_price > 0 ? page.money(monthly_bill(plan)) : "");
}

GWPLACE_LAZY Column bill_column(const Settings<>& settings) {
  return {settings.latency_price > 0 ? "Bill" : "", "n more"};
}

GWPLACE_LAZY void write_migration(Page<>& page, const Migration<>& migration, bool scales) {
  const Result<>& current = migration.current;
  page.section(
      "migration", "From the current fleet",
      (current.plan ? "Its bill is " + page.money(monthly_bill(*current.plan)) + " a month" +
                          (current.ok() ? ", and it meets every constraint. "
                                        : ", but it breaks constraints (" +
                                              tally_causes(current.violations) + "). ")
                    : "") +
          (migration.changes.empty()
               ? (scales ? "The plan peaks at the same replicas." : "The plan keeps it as it is.")
               : "The plan makes " + counted(migration.changes.size(), "change") +
                     " to its replicas."));
  page.html.open("ul", "changes");
  for (const Change<>& change : migration.changes) {
    page.html.open("li");
    page.pill(change.kind == ChangeKind::open    ? Verdict{"Open", "good"}
              : change.kind == ChangeKind::close ? Verdict{"Close", "warn"}
                                                 : Verdict{"Scale", "plain"});
    page.html.open("span");
    page.cluster(change.cluster);
    page.html.close()
        .leaf(
            "span",
            replica_range(change.from_fewest.value_or(change.from_replicas), change.from_replicas) +
                " → " +
                replica_range(change.to_fewest.value_or(change.to_replicas), change.to_replicas),
            "n")
        .close();
  }
  page.html.close(2);
}

GWPLACE_LAZY void write_comparison(Page<>& page, const Instance<>& instance, const Result<>& result,
                                   const Comparison<>& comparison) {
  const ComparisonRow<> own{
      .name = "This plan",
      .result = result,
      .summary = result.plan ? std::optional(summarize(instance, *result.plan)) : std::nullopt};
  std::vector<const ComparisonRow<>*> rows;
  for (const auto& row : comparison.rows) {
    rows.push_back(&row);
  }
  const auto cost = [](const auto* row) {
    return row->result.plan ? row->result.plan->cost() : 0.0;
  };
  const auto rank = [&](const auto* row) {
    return std::pair(row->result.ok() ? 0 : row->result.plan ? 1 : 2, cost(row));
  };
  sort_stably(rows, [&](auto* a, auto* b) { return rank(a) < rank(b); });
  if (result.plan) {
    rows.insert(rows.begin(), &own);
    page.stress_row(0);
  }
  double most = 0;
  for (const auto* row : rows) {
    most = std::max(most, cost(row));
  }
  page.section("methods", "Other ways to place",
               "The same instance by each method. A plan that breaks constraints is no "
               "alternative, however cheap." +
                   about_costs(instance.settings()));
  page.table({{"Method"},
              {"Outcome"},
              {"Clusters", "n more"},
              {"Replicas", "n more"},
              {"p95 latency", "n more"},
              {"", "gauge more"},
              bill_column(instance.settings()),
              {"Cost a month", "n"}},
             rows.size(), [&](std::size_t k) {
               const auto& row = *rows[k];
               page.cell(row.name);
               page.cell();
               page.pill(row.refusal ? Verdict{"Not supported", "plain"} : verdict(row.result));
               page.aside(row.result.status == Status::violates
                              ? tally_causes(row.result.violations)
                              : "");
               if (!row.summary || !row.result.plan) {
                 return;
               }
               const double extra = cost(&row) - cost(&own);
               page.cell(grouped(row.summary->clusters));
               page.cell(replica_range(row.summary->fewest_replicas, row.summary->most_replicas));
               page.cell(latency(row.summary->p95_latency_ms));
               page.gauge(cost(&row) / most, !row.result.ok() ? pale_red
                                             : &row == &own   ? colour(0)
                                                              : grey);
               bill_cell(page, instance.settings(), *row.result.plan);
               page.cell(page.money(cost(&row)), result.ok() && row.result.ok() && cost(&own) > 0 &&
                                                         std::abs(extra) > 1e-9 * cost(&own)
                                                     ? percent(std::abs(extra) / cost(&own)) +
                                                           (extra > 0 ? " more" : " less")
                                                     : "");
             });
  for (const auto& row : comparison.rows) {
    if (row.refusal) {
      page.html.leaf("p", sentence(row.plain_refusal.empty() ? *row.refusal : row.plain_refusal),
                     "aside");
    }
  }
  page.html.close();
}

GWPLACE_LAZY void write_routings(Page<>& page, const std::vector<RoutingPrice<>>& prices,
                                 const Settings<>& settings) {
  const Routing own = settings.routing;
  const auto cost = [](const RoutingPrice<>& price) {
    return price.result.ok() && price.result.plan ? price.result.plan->cost() : 0.0;
  };
  double most = 0;
  for (std::size_t k = 0; k < prices.size(); ++k) {
    most = std::max(most, cost(prices[k]));
    if (prices[k].routing == own) {
      page.stress_row(k);
    }
  }
  page.section(
      "routings", "What weights are worth",
      "The best plan found under each routing. Free routing changes its weights at will, steady "
      "routing has one set with backups, and nearest routing has none." +
          about_costs(settings));
  page.table(
      {{"Routing"},
       {"Outcome"},
       {"Clusters", "n more"},
       {"Over free", "n more"},
       {"", "gauge more"},
       bill_column(settings),
       {"Cost a month", "n"}},
      prices.size(), [&](std::size_t k) {
        const RoutingPrice<>& price = prices[k];
        page.cell(words::capitalised(std::string(to_string(price.routing))));
        page.cell();
        page.pill(price.refusal ? Verdict{"Not supported", "plain"} : verdict(price.result));
        page.aside(price.refusal ? sentence(*price.refusal) : "");
        if (!price.result.ok() || !price.result.plan) {
          return;
        }
        const std::string extra =
            price.extra_cost ? wording::percent_over(price.result, prices.front().result, true)
                             : "";
        page.cell(grouped(static_cast<double>(price.result.plan->clusters().size())));
        page.cell(extra);
        page.gauge(most > 0 ? cost(price) / most : 0, price.routing == own ? colour(0) : grey);
        bill_cell(page, settings, *price.result.plan);
        page.cell(page.money(cost(price)));
      });
  page.html.close();
}

GWPLACE_LAZY std::string scale_text(double scale) { return words::scale_up(scale) + "×"; }

/// A plan on the curve of cost against the scale of the limits, or the lack of one.
struct CurveRow {
  double scale;
  Verdict verdict;
  std::optional<double> cost = {};
  double lower_bound = 0;
  bool proved = false;
  PlanSummary<> summary{};
};

GWPLACE_LAZY CurveRow curve_row(double scale, double cost, double bound, bool proved,
                                const PlanSummary<>& summary) {
  const Verdict outcome = valid_verdict(proved, cost, bound);
  return {scale, outcome, cost, bound, proved, summary};
}

GWPLACE_LAZY List<CurveRow> curve_rows(const ReportFindings<>& findings) {
  List<CurveRow> rows;
  if (findings.frontier) {
    for (const FrontierStep<>& step : findings.frontier->steps) {
      rows.push_back(
          curve_row(step.scale, step.plan.cost(), step.lower_bound, step.proved, step.summary));
    }
  } else if (findings.sweep) {
    for (const auto& [scale, result, refusal, summary] : *findings.sweep) {
      rows.push_back(result.ok() && result.plan && summary
                         ? curve_row(scale, result.plan->cost(), result.lower_bound,
                                     result.status == Status::optimal, *summary)
                         : CurveRow{scale, refusal ? Verdict{"Lacks a route cost", "plain"}
                                                   : verdict(result)});
    }
    sort_stably(rows, [](const CurveRow& a, const CurveRow& b) { return a.scale < b.scale; });
  }
  return rows;
}

GWPLACE_LAZY LineChart curve_chart(const List<CurveRow>& rows, const Result<>& result,
                                   const ReportFindings<>& findings, bool proved) {
  const bool steps = findings.frontier.has_value();
  ChartSeries found{.name = proved ? "Least cost" : "Best found",
                    .style = steps ? SeriesStyle::steps : SeriesStyle::line,
                    .dashed = !steps,
                    .markers = !steps};
  for (const CurveRow& row : rows) {
    if (row.cost) {
      found.points.push_back({.x = row.scale, .y = *row.cost, .hollow = !row.proved});
      if (!row.proved && row.lower_bound > 0) {
        found.points.back().low = row.lower_bound;
      }
    }
  }
  if (steps) {
    const double end = findings.frontier->max_scale;
    found.points.push_back(
        {end < infinity ? end : 1.2 * std::max(1.0, rows.back().scale), found.points.back().y});
  }
  LineChart chart{.x = {.title = "Every latency limit, multiplied by"},
                  .y = {.title = "Cost a month"},
                  .series = {found}};
  if (result.ok() && result.plan) {
    chart.series.push_back(
        {.name = "This plan",
         .points = {{.x = 1, .y = result.plan->cost(), .hollow = result.status != Status::optimal}},
         .style = SeriesStyle::points});
  }
  return chart;
}

GWPLACE_LAZY void write_curve(Page<>& page, const Result<>& result,
                              const ReportFindings<>& findings, const Settings<>& settings) {
  const List<CurveRow> rows = curve_rows(findings);
  if (rows.empty()) {
    return;
  }
  const auto plans = std::count_if(rows.begin(), rows.end(), [](auto& r) { return r.cost; });
  const bool proved = all_of(rows, [](auto& r) { return !r.cost || r.proved; });
  const bool steps = findings.frontier.has_value();
  std::string lead = !steps ? "The instance solved again with every limit scaled; the line between "
                              "the points is only a guide."
                     : proved ? "The least cost at every scale of the limits; each step is proved."
                              : "The best cost found at every scale; not every step is proved.";
  lead += !steps && !proved ? " A hollow point is a valid plan that is not proved least." : "";
  lead += proved ? "" : " A whisker reaches down to the lower bound, where there is one.";
  if (steps && findings.frontier->end == FrontierEnd::infeasible) {
    lead += " The first plan appears at " + scale_text(rows[0].scale) + ".";
  }
  const bool drawn = plans > (steps ? 0 : 1);
  page.section("curve", "What the latency limits cost",
               (drawn ? lead : "The instance solved again with every limit scaled.") +
                   about_costs(settings));
  if (drawn) {
    page.html.open("figure");
    page.chart(curve_chart(rows, result, findings, proved), 300);
    page.html.close();
  }
  page.table(
      {{steps ? "From limits of" : "Limits"},
       {"Outcome"},
       {"Clusters", "n more"},
       {"Replicas", "n more"},
       {"p95 latency", "n more"},
       {"Cost a month", "n"}},
      rows.size(),
      [&](std::size_t k) {
        page.cell(scale_text(rows[k].scale));
        page.cell();
        page.pill(rows[k].verdict);
        if (const auto cost = rows[k].cost) {
          page.cell(grouped(rows[k].summary.clusters));
          page.cell(replica_range(rows[k].summary.fewest_replicas, rows[k].summary.most_replicas));
          page.cell(latency(rows[k].summary.p95_latency_ms));
          page.cell(page.money(*cost));
        }
      },
      steps ? 0 : none, "step");
  page.html.close();
}

GWPLACE_LAZY Verdict verdict(const FailureImpact<>& impact) {
  return !impact.proved             ? Verdict{"Not settled", "plain"}
         : impact.survives          ? Verdict{"Survives", "good"}
         : impact.lost_rps > 0      ? Verdict{"Loses traffic", "bad"}
         : impact.shortfall_rps > 0 ? Verdict{"Over headroom", "warn"}
                                    : Verdict{"Must split a region", "warn"};
}

GWPLACE_LAZY void write_failures(Page<>& page, std::vector<FailureImpact<>> impacts,
                                 std::size_t open, bool steady, bool nearest) {
  sort_stably(impacts, [](const auto& a, const auto& b) {
    return std::pair(a.lost_rps, a.shortfall_rps) > std::pair(b.lost_rps, b.shortfall_rps);
  });
  const bool all_survived =
      impacts.size() == open && all_of(impacts, [](const auto& impact) { return impact.survives; });
  page.section("failures", "If a cluster fails",
               std::string("The other replicas stay as they are, and ") +
                   (nearest ? "each of its regions goes to the nearest of them"
                    : steady
                        ? "its traffic goes to its backups, or else to each region's other routes"
                        : "traffic is routed anew within the limits") +
                   ". Traffic is lost where it does not fit even at full load." +
                   (all_survived ? " The plan survives the failure of each." : ""));
  page.table(
      {{"Failed cluster"},
       {"Outcome"},
       {"Regions cut off", "id more"},
       {"Its requests/s", "n more"},
       {"Demand lost", "gauge more"},
       {"", "n"}},
      impacts.size(),
      [&](std::size_t k) {
        const FailureImpact<>& impact = impacts[k];
        const auto& stranded = impact.stranded_regions;
        const double lost = impact.demand_rps > 0 ? impact.lost_rps / impact.demand_rps : 0;
        page.cell(page.names.cluster(impact.cluster));
        page.cell();
        page.pill(verdict(impact));
        page.aside(impact.period && !impact.survives ? "Worst in " + *impact.period : "");
        page.cell(stranded.empty()       ? "None"
                  : stranded.size() == 1 ? page.names.region(stranded[0])
                                         : counted(stranded.size(), "region"));
        page.cell(quantity(impact.displaced_rps));
        page.gauge(lost, red);
        page.cell(percent(lost) + (lost > 0 ? " lost" : ""));
      },
      all_survived ? 0 : 12, all_survived ? "cluster" : "more cluster");
  if (impacts.size() < open) {
    page.html.leaf(
        "p", "Not examined in the time allowed: " + counted(open - impacts.size(), "cluster") + ".",
        "aside");
  }
  page.html.close();
}

} // namespace gwplace::detail::output
