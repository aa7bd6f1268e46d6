// The report's sections on money: the bill, and the replicas that are paid for ahead.
#pragma once

#include <algorithm>
#include <cstddef>
#include <string>
#include <vector>

#include "gwplace/analysis/difference.hpp"
#include "gwplace/analysis/summary.hpp"
#include "gwplace/output/detail/report/digest.hpp"
#include "gwplace/output/detail/report/page.hpp"

namespace gwplace::detail::output {

/// What is paid: the cost without the price of latency.
GWPLACE_LAZY double bill_of(const CostBreakdown<>& cost) {
  return cost.fixed + cost.replica + cost.traffic + cost.change;
}

/// What the same replicas would cost more without any reservation.
GWPLACE_LAZY double reservation_saving(const Digest<>& digest) {
  Solution unreserved{digest.solution.counts, {}, {}, {}, digest.solution.by_period};
  unreserved.reserved.assign(digest.view.clusters.size(), 0);
  double saving = 0;
  for (std::size_t j = 0; j < digest.view.clusters.size(); ++j) {
    saving +=
        replica_cost(digest.view, unreserved, j) - replica_cost(digest.view, digest.solution, j);
  }
  return saving;
}

GWPLACE_LAZY void write_commitments(Page<>& page, const Digest<>& digest,
                                    const PlanSummary<>& summary) {
  const View& view = digest.view;
  if (!view.has_commitments()) {
    return;
  }
  std::vector<std::size_t> rows = digest.open;
  double committed = 0;
  bool offered = false;
  for (std::size_t j = 0; j < view.clusters.size(); ++j) {
    committed += view.clusters[j].committed_replicas;
    offered = offered || view.clusters[j].reserved_cost;
    if (!digest.solution.open[j] && view.clusters[j].committed_replicas > 0) {
      rows.push_back(j);
    }
  }
  std::string lead;
  if (summary.reserved_replicas > 0) {
    const double saving = reservation_saving(digest);
    lead = "Reserve " + counted(summary.reserved_replicas, "replica") + ". That " +
           (saving < 0 ? "adds " + page.money(-saving) : "saves " + page.money(saving)) +
           " a month against running them on demand.";
  } else if (offered) {
    lead = "The plan reserves no replica.";
  }
  if (committed > 0) {
    lead += std::string(lead.empty() ? "" : " ") + counted(committed, "committed replica") +
            (committed == 1 ? " is" : " are") + " paid for already.";
  }
  page.section("commitments", offered ? "What to reserve" : "Committed replicas", lead);
  page.table(
      {{"Cluster"},
       {"Replicas", "n more"},
       {"Committed", "n more"},
       {offered ? "Reserve" : "", "n"},
       {"On demand", "n more"},
       {"Replica cost", "n more"}},
      rows.size(),
      [&](std::size_t k) {
        const std::size_t j = rows[k];
        const ClusterDigest& cluster = digest.clusters[j];
        std::vector<long long> on_demand;
        on_demand.reserve(cluster.periods.size());
        double used = 0;
        for (const ClusterPeriod& now : cluster.periods) {
          on_demand.push_back(static_cast<long long>(now.replicas - now.committed - now.reserved));
          used = std::max(used, now.committed);
        }
        std::sort(on_demand.begin(), on_demand.end());
        const double paid = view.clusters[j].committed_replicas;
        const bool open = digest.solution.open[j];
        page.cell();
        page.dot(open ? digest.colour_of(j) : grey);
        page.cluster(view.clusters[j].id);
        page.cell(open ? replica_range(cluster.fewest_replicas, cluster.replicas) : "closed");
        page.cell(grouped(paid), used < paid ? grouped(paid - used) + " never used" : "");
        page.cell().leaf("b", !offered                         ? ""
                              : view.clusters[j].reserved_cost ? grouped(cluster.reserved)
                                                               : "–");
        page.cell(open ? replica_range(on_demand.front(), on_demand.back()) : "");
        page.cell(page.money(cluster.replica_cost));
      },
      25, "more cluster");
  page.html.close();
}

GWPLACE_LAZY void write_cost(Page<>& page, const Digest<>& digest, const PlanSummary<>& summary) {
  struct Part {
    std::string name;
    double cost;
    const char* colour;
  };
  const CostBreakdown<> cost = price(digest.view, digest.solution);
  if (!(cost.total() > 0)) {
    return;
  }
  const double bill = bill_of(cost);
  double reservations = 0;
  for (const std::size_t j : digest.open) {
    reservations += digest.clusters[j].reserved * digest.view.clusters[j].reserved_cost.value_or(0);
  }
  List<Part> kinds{{"Reserved replicas", reservations, reserved_colour},
                   {digest.view.has_commitments() ? "Replicas on demand" : "Replicas",
                    minus(cost.replica, reservations), on_demand_colour},
                   {"Clusters' fixed cost", cost.fixed, navy},
                   {"Traffic", cost.traffic, colour(0)},
                   {"Opening and closing", cost.change, colour(3)}};
  erase_where(kinds, [](const Part& part) { return part.cost == 0; });
  List<Part> providers;
  for (const std::size_t j : digest.open) {
    const std::string name = digest.view.clusters[j].provider.value_or("Not given");
    const auto at = find_where(providers, [&](const Part& part) { return part.name == name; });
    (at == providers.end() ? providers.emplace_back(Part{name, 0, grey}) : *at).cost +=
        digest.clusters[j].cost;
  }
  sort_stably(providers, [](const Part& a, const Part& b) { return a.cost > b.cost; });

  page.section("cost", "What it costs",
               cost.latency > 0 ? "The bill is " + page.money(bill) + " a month."
                                : page.money(bill) + " a month in all.");
  page.html.open("div", "stack");
  for (const Part& part : kinds) {
    page.html.leaf(
        "i", "",
        {{"style", "flex:" + fixed(1000 * part.cost / bill, 2) + ";background:" + part.colour}});
  }
  page.html.close().open("div", "columns");
  const auto list = [&](const char* title, const List<Part>& parts, bool dots) {
    page.html.open("div");
    page.table(
        {{title}, {"Cost a month", "n"}, {"Share", "n"}}, parts.size(),
        [&](std::size_t k) {
          page.cell();
          if (dots) {
            page.dot(parts[k].colour);
          }
          page.html.text(parts[k].name);
          page.cell(page.money(parts[k].cost));
          page.cell(percent(parts[k].cost / bill));
        },
        8, "more provider");
    page.html.close();
  };
  list("By kind", kinds, true);
  if (providers.size() > 1 && bill > 0) {
    list("By provider", providers, false);
  }
  page.html.close();
  if (cost.latency > 0) {
    page.html.leaf("p",
                   "Latency is on no bill. At " + page.money(digest.view.settings.latency_price) +
                       " for each ms of a mean of " + latency(summary.mean_latency_ms) +
                       ", it counts as " + page.money(cost.latency) + ", which makes a cost of " +
                       page.money(cost.total()) + ".",
                   "callout plain");
  }
  page.html.close();
}

} // namespace gwplace::detail::output
