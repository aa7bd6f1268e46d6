// The report's sections on the plan itself: its map, fleet, latencies, cost and settings.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <string>
#include <vector>

#include "gwplace/output/detail/flow_diagram.hpp"
#include "gwplace/output/detail/map.hpp"
#include "gwplace/output/detail/page.hpp"

namespace gwplace::detail::output {

/// Returns whether it drew a map.
template <class D>
bool write_picture(Page<D>& page, const Digest<D>& digest, const std::vector<bool>& troubled) {
  const View& view = digest.view;
  WorldMap<D> map(digest, troubled);
  const bool marked = std::find(troubled.begin(), troubled.end(), true) != troubled.end();
  if (map.possible()) {
    page.section("map", digest.open.empty() ? "Regions and candidates" : "Where the traffic goes",
                 std::string(digest.open.empty()
                                 ? "Dots are regions, sized by demand, and squares are clusters."
                                 : "Each disc is an open cluster, with its replicas. Dots are "
                                   "regions, sized by demand; squares are unused candidates.") +
                     (marked ? " Red marks the regions at fault." : ""));
    page.html.open("figure", digest.open.size() <= 12 ? "few" : "").raw(map.draw());
    page.html.open("p", "key narrow");
    for (std::size_t k = 0; k < digest.open.size() && digest.open.size() <= 10; ++k) {
      page.html.open("span");
      page.dot(digest.colour_of(digest.open[k]));
      page.html.text(view.clusters[digest.open[k]].id).close();
    }
    page.html.close();
    const auto omit = [&](std::size_t count, const char* why) {
      if (count > 0) {
        page.html.leaf("figcaption",
                       "Not shown: " + counted(static_cast<double>(count), "region") + why);
      }
    };
    omit(map.without_coordinates(), " without coordinates.");
    omit(map.left_out(), " with the least demand.");
    page.html.close(2);
    return true;
  }
  if (const FlowDiagram<D> flow(digest); flow.possible()) {
    page.section("flow", "Where the traffic goes",
                 std::string("From regions on the left to clusters on the right; a ribbon is as "
                             "thick as its traffic.") +
                     (flow.groups_regions() ? " Regions are grouped by their main cluster." : ""));
    page.html.open("figure");
    page.responsive([&](int width) { return flow.draw(width); });
    page.html.close(2);
  }
  return false;
}

/// `2 large, 1 standard`, where a cluster runs more than its own size.
template <class D> std::string size_mix(const Digest<D>& digest, std::size_t cluster) {
  const View& view = digest.view;
  std::string mix;
  for (std::size_t t = view.clusters.size(); t < view.sizes.size(); ++t) {
    if (view.sizes[t].cluster == cluster && digest.solution.counts[t] > 0) {
      mix += (mix.empty() ? "with " : ", ") + grouped(digest.solution.counts[t]) + " " +
             view.sizes[t].type;
    }
  }
  return mix;
}

template <class D> void write_fleet(Page<D>& page, const Digest<D>& digest) {
  const View& view = digest.view;
  const double headroom = view.headroom(false);
  page.section(
      "fleet", "Replicas and utilisation",
      std::string(view.periods.size() > 1 ? "Load in each cluster's busiest period" : "Load") +
          ", against what the replicas can carry. The tick is the headroom: a plan may "
          "fill " +
          amount(100 * headroom) + "%.");
  page.table(
      {{"Cluster"},
       {"Replicas", "n"},
       {"Regions", "n wide"},
       {"Requests/s", "n wide"},
       {"Utilisation", "gauge"},
       {"", "n"},
       {"Cost a month", "n wide"}},
      digest.open.size(),
      [&](std::size_t k) {
        const std::size_t j = digest.open[k];
        const ClusterDigest& cluster = digest.clusters[j];
        const bool runs = cluster.capacity_rps > 0;
        const double used = runs ? cluster.peak_rps / cluster.capacity_rps : 0;
        page.cell();
        page.dot(digest.colour_of(j));
        page.html.text(view.clusters[j].id);
        page.cell(grouped(static_cast<double>(cluster.replicas)), size_mix(digest, j));
        page.cell(grouped(cluster.regions));
        page.cell(amount(cluster.peak_rps));
        page.gauge(used, used > headroom * (1 + 1e-6) ? red : digest.colour_of(j), headroom);
        page.cell(runs ? percent(used, 0) : "idle");
        page.cell(page.money(cluster.cost));
      },
      25, "more cluster");
  page.html.close();
}

template <class D> double share_of_limit(const Digest<D>& digest, std::size_t region) {
  const double ms = digest.regions[region].worst_ms;
  return ms > 0 ? ms / digest.view.limit_ms[region] : 0;
}

template <class D>
void write_histogram(Page<D>& page, const Digest<D>& digest,
                     const std::vector<std::size_t>& order) {
  BarChart chart{.x_title = "Latency as a share of the limit, up to", .y = {.title = "Regions"}};
  for (int tenth = 1; tenth <= 10; ++tenth) {
    chart.bars.push_back({.label = std::to_string(10 * tenth) + "%"});
  }
  for (const std::size_t i : order) {
    const double share = share_of_limit(digest, i);
    if (share > 1 && chart.bars.size() == 10) {
      chart.bars.push_back({.label = "over", .colour = 1});
    }
    ++chart
          .bars[share > 1 ? 10 : static_cast<std::size_t>(std::max(0.0, std::ceil(share * 10) - 1))]
          .value;
  }
  for (ChartBar& bar : chart.bars) {
    bar.note = bar.value > 0 ? grouped(bar.value) : "";
  }
  page.html.open("figure");
  page.chart(chart, 250);
  page.html.close();
}

/// The clusters that serve a region, with their shares if there are several.
template <class D> std::string served_by(const Digest<D>& digest, std::size_t i) {
  const RegionDigest& region = digest.regions[i];
  std::string text;
  for (std::size_t k = 0; k < region.links.size() && k < 3; ++k) {
    text +=
        (k > 0 ? ", " : "") + digest.view.clusters[region.links[k].cluster].id +
        (region.links.size() > 1 ? std::string(" ") + percent(region.links[k].rps / region.rps, 0)
                                 : "");
  }
  return text + (region.links.size() > 3 ? ", …" : "");
}

template <class D> void write_latency(Page<D>& page, const Digest<D>& digest) {
  const View& view = digest.view;
  std::vector<std::size_t> order;
  double estimated = 0;
  double idle = 0;
  for (std::size_t i = 0; i < view.regions.size(); ++i) {
    if (!digest.regions[i].links.empty()) {
      order.push_back(i);
    }
    estimated += digest.regions[i].estimated ? 1 : 0;
    idle += digest.regions[i].links.empty() ? 1 : 0;
  }
  if (order.empty()) {
    return;
  }
  std::stable_sort(order.begin(), order.end(), [&](std::size_t a, std::size_t b) {
    return share_of_limit(digest, a) > share_of_limit(digest, b);
  });
  page.section("latency", "Latency against the limit",
               "The round trip of each region's slowest route, the closest to its limit first." +
                   (estimated > 0 ? " For " + counted(estimated, "region") +
                                        ", marked ≈, it is a model's estimate, not a measurement."
                                  : ""));
  if (order.size() > 20) {
    write_histogram(page, digest, order);
  }
  page.table(
      {{"Region"},
       {"Served by", "id wide"},
       {"Requests/s", "n wide"},
       {"Latency", "n"},
       {"Share of limit", "gauge"},
       {"Limit", "n"}},
      order.size(),
      [&](std::size_t k) {
        const std::size_t i = order[k];
        const RegionDigest& region = digest.regions[i];
        const double share = share_of_limit(digest, i);
        page.cell(view.regions[i].id);
        page.cell(served_by(digest, i));
        page.cell(amount(region.rps));
        page.cell(std::string(region.estimated ? "≈ " : "") + milliseconds(region.worst_ms));
        page.gauge(share, share > 1 ? red : digest.colour_of(region.links[0].cluster));
        page.cell(number_text(view.limit_ms[i], 6) + " ms");
      },
      order.size() > 20 ? 10 : none, "more region");
  if (idle > 0) {
    page.html.leaf("p", "Not listed: " + counted(idle, "region") + " with no routed demand.",
                   "aside");
  }
  page.html.close();
}

template <class D> void write_cost(Page<D>& page, const Digest<D>& digest) {
  struct Part {
    std::string name;
    double cost;
    const char* colour;
  };
  const CostBreakdown<> cost = price(digest.view, digest.solution);
  if (!(cost.total() > 0)) {
    return;
  }
  std::vector<Part> kinds{{"Replicas", cost.replica, "#17376b"},
                          {"Clusters' fixed cost", cost.fixed, "#5b8fe0"},
                          {"Traffic", cost.traffic, "#12917e"},
                          {"Opening and closing", cost.change, "#e07b1a"}};
  std::erase_if(kinds, [](const Part& part) { return part.cost == 0; });
  std::vector<Part> providers;
  for (const std::size_t j : digest.open) {
    const std::string name = digest.view.clusters[j].provider.value_or("Not given");
    const auto at = std::find_if(providers.begin(), providers.end(),
                                 [&](const Part& part) { return part.name == name; });
    (at == providers.end() ? providers.emplace_back(Part{name, 0, grey}) : *at).cost +=
        digest.clusters[j].cost;
  }
  std::stable_sort(providers.begin(), providers.end(),
                   [](const Part& a, const Part& b) { return a.cost > b.cost; });

  page.section("cost", "What it costs", page.money(cost.total()) + " a month in all.");
  page.html.open("div", "stack");
  for (const Part& part : kinds) {
    page.html.leaf("i", "",
                   {{"style", "flex:" + fixed(1000 * part.cost / cost.total(), 2) +
                                  ";background:" + part.colour}});
  }
  page.html.close().open("div", "columns");
  const auto list = [&](const char* title, const std::vector<Part>& parts, bool dots) {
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
          page.cell(percent(parts[k].cost / cost.total()));
        },
        8, "more provider");
    page.html.close();
  };
  list("By kind", kinds, true);
  if (providers.size() > 1) {
    list("By provider", providers, false);
  }
  page.html.close(2);
}

template <class D>
void write_basis(Page<D>& page, const View& view, const std::vector<std::string>& notes) {
  const Settings<>& rules = view.settings;
  page.section("basis", "What was asked", "The settings that the answer holds for.");
  page.html.open("dl", "basis");
  const auto item = [&](bool applies, const char* name, const std::string& value) {
    if (applies) {
      page.html.open("div").leaf("dt", name).leaf("dd", value).close();
    }
  };
  const auto count = [&](const char* name, std::size_t value) {
    item(value > 0, name, grouped(static_cast<double>(value)));
  };
  item(true, "Headroom", number_text(100 * rules.headroom) + "%");
  item(true, "Latency limits",
       rules.sla_scale == 1 ? "As given" : number_text(rules.sla_scale) + " × as given");
  item(true, "Must survive",
       rules.survive == Survive::cluster    ? "Losing a cluster"
       : rules.survive == Survive::provider ? "Losing a provider"
       : view.domains.empty()               ? "No failure"
                                            : "Losing a failure domain");
  item(rules.failover_sla_scale != 1, "Limits in a failure",
       number_text(rules.failover_sla_scale) + " × normal");
  item(view.headroom(true) != rules.headroom, "Headroom in a failure",
       number_text(100 * view.headroom(true)) + "%");
  item(true, "A region's traffic", rules.single_source ? "Goes to one cluster" : "May be split");
  count("Periods", view.periods.size());
  item(rules.min_clusters > 0, "Fewest clusters", grouped(rules.min_clusters));
  item(rules.max_clusters.has_value(), "Most clusters", grouped(rules.max_clusters.value_or(0)));
  item(rules.change_cost > 0, "Cost of a change", page.money(rules.change_cost));
  item(rules.max_changes.has_value(), "Most changes", grouped(rules.max_changes.value_or(0)));
  count("Provider quotas", view.quotas.size());
  std::size_t pinned = 0;
  for (const Cluster<>& cluster : view.clusters) {
    pinned += cluster.pin != Pin::none ? 1U : 0U;
  }
  count("Pinned clusters", pinned);
  std::size_t resident = 0;
  for (const Region<>& region : view.regions) {
    resident += region.allowed ? 1U : 0U;
  }
  count("Residency rules", resident);
  page.html.close();
  for (const std::string& note : notes) {
    page.html.leaf("p", sentence(note), "aside");
  }
  page.html.close();
}

} // namespace gwplace::detail::output
