// The report's section on latency: of all requests, to each backend, and of each region.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <map>
#include <numeric>
#include <string>
#include <utility>
#include <vector>

#include "gwplace/analysis/summary.hpp"
#include "gwplace/output/detail/charts/chart_frame.hpp"
#include "gwplace/output/detail/report/digest.hpp"
#include "gwplace/output/detail/report/page.hpp"

namespace gwplace::detail::output {

/// `95% within 120 ms`
GWPLACE_LAZY std::string target_text(const Settings<>& settings) {
  return number_text(100 * settings.target_share.value_or(0)) + "% within " +
         words::amount_text(settings.target_ms.value_or(0)) + " ms";
}

/// The share of requests that is served within each latency. `traffic` is by latency.
GWPLACE_LAZY std::string draw_latency_curve(const std::map<double, double>& traffic,
                                            const PlanSummary<>& summary,
                                            const Settings<>& settings, ChartSize size) {
  double total = 0;
  double slowest = 0;
  for (const auto& [ms, rps] : traffic) {
    total += rps;
    slowest = ms < infinity ? ms : slowest;
  }
  Frame<> frame("", {.title = "Requests served, %", .ticks = {0, 25, 50, 75, 100}}, {}, {}, size,
                48);
  const Scale<> scale({.from_zero = true}, {slowest, settings.target_ms.value_or(0)},
                      (frame.right - frame.left) / 60);
  const auto x = [&](double ms) {
    return frame.left + scale.share(ms) * (frame.right - frame.left);
  };
  frame.x_ticks(scale, x);
  frame.x_title("Within this many ms");

  // Steps within one pixel are drawn as one, so that thousands of regions weigh no more.
  std::map<double, double> columns;
  double served = 0;
  for (const auto& [ms, rps] : traffic) {
    if (ms < infinity) {
      served += rps;
      columns[std::round(x(ms))] = frame.y(100 * served / total);
    }
  }
  std::string path = std::string("M") + pixels(frame.left) + " " + pixels(frame.bottom);
  for (const auto& [column, height] : columns) {
    path.append("H").append(pixels(column)).append("V").append(pixels(height));
  }
  path.append("H").append(pixels(frame.right));
  frame.svg.empty("path", {{"d", path + "V" + pixels(frame.bottom) + "Z"},
                           {"fill", colour(0)},
                           {"fill-opacity", "0.14"}});
  frame.svg.empty("path",
                  {{"d", path}, {"fill", "none"}, {"stroke", colour(0)}, {"stroke-width", 2}});
  if (settings.target_ms) {
    const double at = x(*settings.target_ms);
    const double level = frame.y(100 * settings.target_share.value_or(0));
    frame.svg.empty("path", {{"d", std::string("M") + pixels(frame.left) + " " + pixels(level) +
                                       "H" + pixels(at) + "V" + pixels(frame.bottom)},
                             {"fill", "none"},
                             {"stroke", colour(1)},
                             {"stroke-width", 1.5},
                             {"stroke-dasharray", "5 4"}});
    const std::string text = "Target: " + target_text(settings);
    const double half = text_width(text) / 2;
    frame.note(text, at + 2 * half < frame.width ? at + half : at - half, frame.bottom - 10);
  }
  for (const auto& [percentile, ms] :
       {std::pair(50, summary.p50_latency_ms), std::pair(95, summary.p95_latency_ms),
        std::pair(99, summary.p99_latency_ms)}) {
    if (ms < infinity) {
      const double y = frame.y(percentile);
      frame.svg.empty("circle",
                      {{"cx", x(ms)}, {"cy", y}, {"r", 4}, {"fill", ink}, {"stroke", paper}});
      // The two upper points are often close, so one name goes below and the other above.
      frame.note("p" + std::to_string(percentile), x(ms) + (percentile == 99 ? 0 : 18),
                 y + (percentile == 99 ? -10 : 17));
    }
  }
  return frame.svg.finish();
}

GWPLACE_LAZY void write_target_tile(Page<>& page, const Settings<>& settings,
                                    const PlanSummary<>& summary) {
  if (!summary.share_within_target) {
    return;
  }
  // A share that misses must not be rounded up to one that would do.
  const double share = *summary.share_within_target;
  page.tile("Within " + words::amount_text(settings.target_ms.value_or(0)) + " ms",
            summary.meets_target ? percent(share) : percent(std::floor(share * 1e4) / 1e4, 2),
            (summary.target_period ? "At worst, in " + *summary.target_period + ". " : "") +
                "The target is " + number_text(100 * settings.target_share.value_or(0)) + "%",
            summary.meets_target ? "good" : "bad");
}

/// Clusters with their shares, if there are several.
GWPLACE_LAZY std::string link_text(const Digest<>& digest, const List<Link>& links, double rps) {
  List<Term> shares;
  shares.reserve(links.size());
  for (const Link& link : links) {
    shares.push_back({link.cluster, link.rps / rps});
  }
  return split_text(digest.view, std::move(shares), true, digest.names);
}

GWPLACE_LAZY void write_backends(Page<>& page, const Digest<>& digest, double total_rps) {
  std::vector<std::size_t> order(digest.backends.size());
  std::iota(order.begin(), order.end(), std::size_t{0});
  sort_stably(order, [&](std::size_t a, std::size_t b) {
    return digest.backends[a].rps > digest.backends[b].rps;
  });
  page.html.leaf("h3", "By backend", "part");
  page.table(
      {{"Backend"},
       {"Reached from", "id more"},
       {"Mean leg", "n more"},
       {"Share of requests", "gauge"},
       {"", "n"}},
      order.size(),
      [&](std::size_t k) {
        const BackendDigest& backend = digest.backends[order[k]];
        page.cell(digest.view.backends[order[k]].id);
        page.cell(backend.links.empty() ? "No cluster"
                                        : link_text(digest, backend.links, backend.rps));
        page.cell(backend.links.empty() ? "" : latency(backend.mean_ms));
        page.gauge(backend.rps / total_rps, grey);
        page.cell(percent(backend.rps / total_rps));
      },
      8, "more backend");
}

GWPLACE_LAZY double share_of_limit(const Digest<>& digest, std::size_t region) {
  const double ms = digest.regions[region].worst_ms;
  return ms > 0 ? ms / digest.view.limit_ms[region] : 0;
}

/// `then db-east`, for the backends behind a region's clusters.
GWPLACE_LAZY std::string backends_of(const Digest<>& digest, std::size_t region) {
  std::vector<std::string> ids;
  for (const Link& link : digest.regions[region].links) {
    if (const Leg* const leg = digest.view.leg(region, link.cluster)) {
      const std::string& id = digest.view.backends[leg->backend].id;
      if (!contains(ids, id)) {
        ids.push_back(id);
      }
    }
  }
  return ids.empty() ? "" : "then " + words::and_list(ids, 3);
}

GWPLACE_LAZY void write_regions(Page<>& page, const Digest<>& digest,
                                std::vector<std::size_t> order, double total_rps) {
  const View& view = digest.view;
  sort_stably(order, [&](std::size_t a, std::size_t b) {
    return share_of_limit(digest, a) > share_of_limit(digest, b);
  });
  const auto estimated = std::count_if(order.begin(), order.end(),
                                       [&](std::size_t i) { return digest.regions[i].estimated; });
  page.html.leaf("h3", "By region", "part");
  page.html.leaf("p",
                 std::string("The closest to its limit comes first.") +
                     (view.settings.target_ms ? " The tick is the target." : "") +
                     (estimated > 0
                          ? " For " + counted(estimated, "region") +
                                ", marked ≈, latency is a model's estimate, not a measurement."
                          : ""),
                 "lead");
  page.table(
      {{"Region"},
       {"Served by", "id more"},
       {"Requests", "n more"},
       {"Mean", "n more"},
       {"Slowest", "n"},
       {"Of its limit", "gauge"},
       {"Limit", "n more"}},
      order.size(),
      [&](std::size_t k) {
        const std::size_t i = order[k];
        const RegionDigest& region = digest.regions[i];
        const double share = share_of_limit(digest, i);
        const double target = view.settings.target_ms.value_or(infinity);
        page.cell(digest.region_name(i));
        page.cell(link_text(digest, region.links, region.rps), backends_of(digest, i));
        page.cell(percent(region.rps / total_rps));
        page.cell(latency(region.mean_ms));
        page.cell(std::string(region.estimated ? "≈ " : "") + latency(region.worst_ms));
        page.gauge(share, share > 1 ? red : digest.colour_of(region.links[0].cluster),
                   target < view.limit_ms[i] ? target / view.limit_ms[i] : 0);
        page.cell(words::amount_text(view.limit_ms[i]) + " ms");
      },
      order.size() > 20 ? 10 : none, "more region");
  if (const std::size_t idle = view.regions.size() - order.size(); idle > 0) {
    page.html.leaf("p", "Not listed: " + counted(idle, "region") + " with no routed demand.",
                   "aside");
  }
}

GWPLACE_LAZY void write_latency(Page<>& page, const Digest<>& digest,
                                const PlanSummary<>& summary) {
  const View& view = digest.view;
  std::vector<std::size_t> routed;
  double total_rps = 0;
  for (std::size_t i = 0; i < view.regions.size(); ++i) {
    total_rps += digest.regions[i].rps;
    if (!digest.regions[i].links.empty()) {
      routed.push_back(i);
    }
  }
  if (routed.empty()) {
    return;
  }
  const double trips = view.settings.client_round_trips;
  page.section("latency", "Latency of requests",
               std::string("Weighted by traffic") +
                   (view.periods.size() > 1 ? " over all periods" : "") +
                   ", with nothing down. A request takes " +
                   (trips == 1 ? "one round trip" : number_text(trips) + " round trips") +
                   " to its cluster" +
                   (view.backends.empty() ? "." : ", and the leg from there to a backend."));
  page.html.open("dl", "tiles");
  page.tile("Mean", latency(summary.mean_latency_ms), "");
  page.tile("p50", latency(summary.p50_latency_ms), "");
  page.tile("p95", latency(summary.p95_latency_ms), "");
  page.tile("p99", latency(summary.p99_latency_ms), "");
  if (summary.share_within_target) {
    write_target_tile(page, view.settings, summary);
  } else {
    page.tile("Slowest route", latency(summary.max_latency_ms), "");
  }
  page.html.close().open("figure");
  std::map<double, double> traffic = traffic_by_latency(view, digest.solution);
  std::erase_if(traffic, [](const auto& entry) { return entry.second == infinity; });
  page.responsive([&](int width) {
    return draw_latency_curve(traffic, summary, view.settings, {width, 290});
  });
  page.html.close();
  if (!view.backends.empty()) {
    write_backends(page, digest, total_rps);
  }
  write_regions(page, digest, std::move(routed), total_rps);
  page.html.close();
}

} // namespace gwplace::detail::output
