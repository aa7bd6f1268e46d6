// The tables and figures of the canonical instance: its data, the baselines and the sweep.
#pragma once

#include <cstddef>
#include <string>
#include <vector>

#include "gwplace/analysis/methods.hpp"
#include "gwplace/analysis/sweep.hpp"
#include "gwplace/milp_solver.hpp"
#include "study.hpp"

namespace paper {

inline void instance_tables(const gwplace::Instance<>& instance, const Output& out) {
  std::vector<Row> clusters{
      {"cluster", "fixed_cost", "replica_cost", "replica_rps", "max_replicas"}};
  for (const auto& c : instance.clusters()) {
    clusters.push_back({c.id, fixed(c.fixed_cost, 2), fixed(c.replica_cost, 2),
                        fixed(c.replica_rps, 0), std::to_string(c.max_replicas)});
  }
  out.table("table-1-clusters", clusters);

  std::vector<Row> regions{{"region", "rps", "sla_ms", "nearest_cluster", "nearest_ms"}};
  for (const auto& r : instance.regions()) {
    const auto ms = [&](const auto& c) { return instance.latency_ms(r.id, c.id).value(); };
    const auto nearest =
        std::min_element(instance.clusters().begin(), instance.clusters().end(),
                         [&](const auto& a, const auto& b) { return ms(a) < ms(b); });
    regions.push_back(
        {r.id, fixed(r.rps, 0), fixed(r.sla_ms, 0), nearest->id, fixed(ms(*nearest), 2)});
  }
  out.table("table-2-regions", regions);
}

inline void baselines(const gwplace::Instance<>& instance, const Output& out) {
  const auto comparison =
      gwplace::compare(instance, gwplace::paper_methods(gwplace::MilpSolver<>{}),
                       {.on_step = progress("baselines")});
  std::vector<Row> rows{
      {"strategy", "cost", "fixed_cost", "clusters", "replicas", "sla_violations", "status"}};
  gwplace::BarChart chart{.title = "Four strategies on the canonical instance",
                          .y = {"Cost a month ($)"},
                          .legend = {"Meets every limit", "Breaks limits"}};
  for (const auto& row : comparison.rows) {
    const gwplace::Plan<>& plan = row.result.plan.value();
    const std::string late = std::to_string(row.summary->late_regions);
    rows.push_back({row.name, fixed(plan.cost(), 2), fixed(plan.cost_breakdown().fixed, 2),
                    std::to_string(row.summary->clusters), std::to_string(row.summary->replicas),
                    late, std::string(to_string(row.result.status))});
    chart.bars.push_back({.label = row.name,
                          .value = plan.cost(),
                          .note = fixed(plan.cost(), 0) + ", " + late + " violations",
                          .colour = row.result.ok() ? 0U : 1U});
  }
  out.table("table-5-baselines", rows);
  out.figure("figure-3-baselines", chart);
}

inline void sensitivity(const gwplace::Instance<>& instance, const Output& out) {
  std::vector<Row> rows{{"sla_multiplier", "cost", "clusters", "status"}};
  gwplace::LineChart chart{"Least cost, and open clusters, as the limits are scaled",
                           {"Multiplier of every limit"},
                           {"Cost a month ($)"},
                           {{}}};
  for (const auto& point :
       gwplace::sweep(instance, gwplace::MilpSolver<>{}, {.on_step = progress("sensitivity")})) {
    const double cost = point.result.plan.value().cost();
    const std::string clusters = std::to_string(point.summary->clusters);
    rows.push_back({fixed(point.scale, 2), fixed(cost, 2), clusters,
                    std::string(to_string(point.result.status))});
    chart.x.ticks.push_back(point.scale);
    chart.series[0].points.push_back({.x = point.scale, .y = cost, .note = clusters});
  }
  out.table("table-6-sensitivity", rows);
  out.figure("figure-4-sensitivity", chart);
}

} // namespace paper
