// The report's sections on the plan itself: its map, fleet and estimates.
#pragma once

#include <cstddef>
#include <string>
#include <utility>
#include <vector>

#include "gwplace/analysis/losses.hpp"
#include "gwplace/model/instance.hpp"
#include "gwplace/output/detail/charts/flow_diagram.hpp"
#include "gwplace/output/detail/charts/map.hpp"
#include "gwplace/output/detail/report/page.hpp"
#include "gwplace/output/review.hpp"

namespace gwplace::detail::output {

/// Returns whether it drew a map.
GWPLACE_LAZY bool write_picture(Page<>& page, const Digest<>& digest,
                                const std::vector<bool>& troubled) {
  if (const WorldMap<> map(digest, troubled); map.possible()) {
    const View& view = digest.view;
    std::string lead = "Dots are regions, sized by demand, and squares are clusters.";
    if (!digest.open.empty()) {
      lead = std::string("Each disc is an open cluster, with its replicas") +
             (view.scales() ? " at their peak" : "") +
             ". Dots are regions, sized by demand; squares are unused candidates.";
    }
    if (any_of(view.backends,
               [](const BackendSite<>& backend) { return backend.lat.has_value(); })) {
      lead += digest.open.empty() ? " Diamonds are backends."
                                  : " Dashes lead on to the backends, which are diamonds.";
    }
    if (contains(troubled, true)) {
      lead += " Red marks the regions at fault.";
    }
    page.section("map", digest.open.empty() ? "Regions and candidates" : "Where the traffic goes",
                 lead);
    page.html.open("figure");
    page.responsive([&](int width) { return map.draw(width < desk_map.width / 2); });
    page.html.close(2);
    return true;
  }
  if (const FlowDiagram<> flow(digest); flow.possible()) {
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

GWPLACE_LAZY void write_fleet(Page<>& page, const Digest<>& digest,
                              const std::vector<IdleCluster<>>& idle) {
  const View& view = digest.view;
  const double headroom = view.headroom(false);
  const bool timed = view.periods.size() > 1;
  page.section(
      "fleet", "Replicas and utilisation",
      std::string(timed ? "Each cluster's fullest period: its load, against what the "
                          "replicas that run then can carry."
                        : "Load, against what the replicas can carry.") +
          " The tick is the headroom: a plan may fill " + quantity(100 * headroom) + "%" +
          (headroom < view.settings.headroom ? ", to leave room for the loss of a zone." : "."));
  List<Column> columns{{"Cluster"},
                       {"Replicas", "n more"},
                       {"Regions", "n more"},
                       {timed ? "Peak requests/s" : "Requests/s", "n more"},
                       {"Utilisation", "gauge"},
                       {"", "n"},
                       {"Cost a month", "n more"}};
  const bool pays_for_traffic = digest.pays_for_traffic();
  if (pays_for_traffic) {
    columns.push_back({"Of it traffic", "n more"});
  }
  page.table(
      std::move(columns), digest.open.size(),
      [&](std::size_t k) {
        const std::size_t j = digest.open[k];
        const ClusterDigest& cluster = digest.clusters[j];
        const double used = cluster.utilisation;
        page.cell();
        page.dot(digest.colour_of(j));
        page.cluster(view.clusters[j].id);
        page.cell(replica_range(cluster.fewest_replicas, cluster.replicas),
                  cluster.types.empty() ? "" : "with " + cluster.types);
        page.cell(grouped(cluster.regions));
        page.cell(quantity(cluster.peak_rps));
        page.gauge(used, used > headroom * (1 + 1e-6) ? red : digest.colour_of(j), headroom);
        page.cell(cluster.replicas > 0 && used < infinity ? percent(used, 0) : "no replica");
        page.cell(page.money(cluster.cost));
        if (pays_for_traffic) {
          page.cell(page.money(cluster.traffic_cost));
        }
      },
      25, "more cluster");
  page.table(
      {{"Carries no traffic"}, {"Why it is there", "id more"}}, idle.size(),
      [&](std::size_t k) {
        page.cell(page.names.cluster(idle[k].cluster));
        page.cell(sentence(idle[k].message));
      },
      12, "more idle cluster");
  page.html.close();
}

GWPLACE_LAZY void write_risk(Page<>& page, const Instance<>& instance, const EstimateRisk<>& risk) {
  page.section("estimates", "What to measure first",
               sentence(risk_text(risk)) +
                   (risk.to_measure.empty() ? "" : " These routes and backups matter most."));
  page.table({{"Region"},
              {"Cluster", "id more"},
              {"Requests/s", "n more"},
              {"Estimate", "n more"},
              {"Limit", "n more"},
              {"Chance over the limit", "gauge"},
              {"", "n"}},
             risk.to_measure.size(), [&](std::size_t k) {
               const PairToMeasure<>& pair = risk.to_measure[k];
               page.cell(page.names.region(pair.region));
               page.cell();
               page.cluster(pair.cluster);
               page.cell(quantity(pair.rps));
               page.cell(latency(instance.route_ms(pair.region, pair.cluster).value_or(infinity)));
               page.cell(words::amount_text(instance.limit_ms(pair.region)) + " ms");
               page.gauge(pair.chance_over_limit, colour(1));
               page.cell(percent(pair.chance_over_limit, 0));
             });
  page.html.close();
}

} // namespace gwplace::detail::output
