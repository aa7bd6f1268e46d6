// The report's section on demand and replicas over time.
#pragma once

#include <algorithm>
#include <cstddef>
#include <string>
#include <vector>

#include "gwplace/output/detail/charts/time_chart.hpp"
#include "gwplace/output/detail/report/digest.hpp"
#include "gwplace/output/detail/report/page.hpp"

namespace gwplace::detail::output {

/// All open clusters together, by period.
GWPLACE_LAZY List<ClusterPeriod> fleet_periods(const Digest<>& digest) {
  List<ClusterPeriod> sums(digest.view.demand.size());
  for (std::size_t p = 0; p < sums.size(); ++p) {
    sums[p].load_rps = digest.view.total_demand(p);
    for (const std::size_t j : digest.open) {
      const ClusterPeriod& one = digest.clusters[j].periods[p];
      sums[p].replicas += one.replicas;
      sums[p].committed += one.committed;
      sums[p].reserved += one.reserved;
      sums[p].capacity_rps += one.capacity_rps;
    }
  }
  return sums;
}

/// What `value` gives for each step of a chart.
template <class Value>
std::vector<double> steps_of(const List<ClusterPeriod>& periods, Value value) {
  std::vector<double> load(periods.size());
  std::transform(periods.begin(), periods.end(), load.begin(),
                 [](const ClusterPeriod& now) { return now.load_rps; });
  const std::vector<std::size_t> shown = shown_periods(load);
  std::vector<double> values(shown.size());
  std::transform(shown.begin(), shown.end(), values.begin(),
                 [&](std::size_t p) { return value(periods[p]); });
  return values;
}

/// Committed replicas at the bottom, then the reserved, and then those on demand.
GWPLACE_LAZY TimeChart replica_chart(const List<ClusterPeriod>& periods) {
  using Now = const ClusterPeriod&;
  return {.areas = {{on_demand_colour, steps_of(periods, [](Now now) { return now.replicas; })},
                    {reserved_colour,
                     steps_of(periods, [](Now now) { return now.committed + now.reserved; })},
                    {committed_colour, steps_of(periods, [](Now now) { return now.committed; })}}};
}

GWPLACE_LAZY void write_replica_key(Page<>& page, const List<ClusterPeriod>& fleet,
                                    bool with_line) {
  const auto any = [&](auto has) { return any_of(fleet, has); };
  const bool committed = any([](const ClusterPeriod& now) { return now.committed > 0; });
  const bool reserved = any([](const ClusterPeriod& now) { return now.reserved > 0; });
  page.html.open("p", "key");
  if (committed) {
    page.key("area", committed_colour, "Committed");
  }
  if (reserved) {
    page.key("area", reserved_colour, "Reserved");
  }
  if (any([](const ClusterPeriod& now) { return now.replicas > now.committed + now.reserved; })) {
    page.key("area", on_demand_colour, committed || reserved ? "On demand" : "Replicas that run");
  }
  if (with_line) {
    page.key("line", ink, "What its load needs, with nothing down");
  }
  page.html.close();
}

GWPLACE_LAZY void write_cluster_days(Page<>& page, const Digest<>& digest) {
  constexpr std::size_t unfolded = 12;
  constexpr std::size_t most = 36;
  const View& view = digest.view;
  const std::size_t count = std::min(digest.open.size(), most);
  page.html.open("div", "sparks");
  for (std::size_t k = 0; k < count; ++k) {
    if (k == unfolded) {
      page.html.close().open("details").leaf("summary", counted(count - k, "more cluster"));
      page.html.open("div", "sparks");
    }
    const std::size_t j = digest.open[k];
    const ClusterDigest& cluster = digest.clusters[j];
    TimeChart chart = replica_chart(cluster.periods);
    chart.line = steps_of(cluster.periods, [&](const ClusterPeriod& now) {
      return now.capacity_rps > 0 ? now.replicas * now.utilisation() / view.headroom(false) : 0;
    });
    page.html.open("div").open("p", "id");
    page.dot(digest.colour_of(j));
    page.html.text(digest.cluster_name(j)).close();
    page.aside(replica_range(cluster.fewest_replicas, cluster.replicas, "replica"));
    page.html.raw(draw_sparkline(chart, "Replicas and load of " + digest.cluster_name(j))).close();
  }
  page.html.close(count > unfolded ? 2 : 1);
  if (count < digest.open.size()) {
    page.html.leaf(
        "p", "Not shown: " + counted(digest.open.size() - count, "smaller cluster") + ".", "aside");
  }
}

/// What the same fleet would cost more at its peak throughout, with the reservations that suit
/// that.
GWPLACE_LAZY double cost_of_holding_peaks(const Digest<>& digest) {
  const Solution held{digest.solution.counts, {}, {}};
  double extra = 0;
  for (std::size_t t = 0; t < digest.view.sizes.size(); ++t) {
    extra += replica_cost(digest.view, held, t) - replica_cost(digest.view, digest.solution, t);
  }
  return extra;
}

GWPLACE_LAZY void write_time(Page<>& page, const Digest<>& digest) {
  const View& view = digest.view;
  if (view.periods.size() < 2) {
    return;
  }
  const List<ClusterPeriod> fleet = fleet_periods(digest);
  const auto lighter = [](const auto& a, const auto& b) { return a.load_rps < b.load_rps; };
  const auto demand_in = [&](auto period) {
    return quantity(period->load_rps) + " in " +
           view.periods[static_cast<std::size_t>(period - fleet.begin())];
  };
  const auto quietest = std::min_element(fleet.begin(), fleet.end(), lighter);
  const auto busiest = std::max_element(fleet.begin(), fleet.end(), lighter);
  const bool runs = !digest.open.empty();
  const bool scales = any_of(digest.open, [&](std::size_t j) {
    return digest.clusters[j].fewest_replicas < digest.clusters[j].replicas;
  });
  std::string lead =
      "Over " + counted(fleet.size(), "period") + ", requests a second " +
      (lighter(*quietest, *busiest) ? "go from " + demand_in(quietest) + " to " + demand_in(busiest)
                                    : "stay at " + quantity(busiest->load_rps) + " in all") +
      ".";
  lead += runs && !scales ? " The same replicas run throughout." : "";
  if (const double extra = cost_of_holding_peaks(digest); scales && extra > 0) {
    lead += " Holding these clusters at their peaks would add " + page.money(extra) + " a month.";
  }
  lead += runs && !view.domains.empty() ? " Spare capacity also stands by for a failure." : "";
  if (const std::size_t stride = periods_a_step(fleet.size()); stride > 1) {
    lead += " Each step is the busiest of " + counted(stride, "period") + ".";
  }
  page.section("time", runs ? "Demand and replicas over time" : "Demand over time", lead);

  TimeChart demand{.areas = {{demand_colour, steps_of(fleet, [](const ClusterPeriod& now) {
                                return now.load_rps;
                              })}}};
  if (runs) {
    demand.line = steps_of(
        fleet, [&](const ClusterPeriod& now) { return now.capacity_rps * view.headroom(false); });
  }
  const double margin = text_width(grouped(2 * highest(demand))) + 16;
  const auto draw = [&](const TimeChart& chart, const char* unit) {
    page.responsive([&](int width) {
      return draw_time_chart(chart, unit, view.periods, {width, 250}, margin);
    });
  };
  page.html.open("figure");
  draw(demand, "Requests a second");
  if (runs) {
    page.html.open("p", "key");
    page.key("area", demand_colour, "Demand");
    page.key("line", ink, "What the replicas may carry");
    page.html.close();
  }
  page.html.close();
  if (scales) {
    page.html.open("figure");
    draw(replica_chart(fleet), "Replicas");
    write_replica_key(page, fleet, false);
    page.html.close();
  }
  if (runs) {
    page.html.leaf("h3", "Each cluster, on its own scale", "part");
    write_replica_key(page, fleet, true);
    write_cluster_days(page, digest);
  }
  page.html.close();
}

} // namespace gwplace::detail::output
