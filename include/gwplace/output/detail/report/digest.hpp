// A plan's figures by cluster and by region, as the report and the command show them.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <numeric>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "gwplace/detail/util/wording.hpp"
#include "gwplace/model/solution.hpp"
#include "gwplace/output/detail/charts/palette.hpp"
#include "gwplace/output/detail/report/names.hpp"

namespace gwplace::detail::output {

/// Traffic is the mean over the periods, unless it is called a peak.
struct Link {
  std::size_t cluster;
  double rps;
};

struct RegionDigest {
  double rps = 0;
  List<Link> links;       ///< The heaviest first.
  double mean_ms = 0;     ///< Of its routed requests.
  double worst_ms = 0;    ///< On any route, in any period.
  bool estimated = false; ///< Some route's latency comes from a model.
};

/// An open cluster during one period of normal operation.
struct ClusterPeriod {
  double replicas = 0;
  double committed = 0; ///< Of `replicas`. Commitments are used first, and then reservations.
  double reserved = 0;
  double load_rps = 0;
  double capacity_rps = 0; ///< Before headroom.

  /// Infinite for load without a replica.
  GWPLACE_LAZY [[nodiscard]] double utilisation() const {
    return capacity_rps > 0 ? load_rps / capacity_rps : load_rps > 0 ? infinity : 0;
  }
};

struct ClusterDigest {
  long long replicas = 0; ///< At their peak.
  long long fewest_replicas = 0;
  int reserved = 0;
  double rps = 0;
  double peak_rps = 0;
  double utilisation = 0; ///< The highest of any period, against that period's own capacity.
  double cost = 0;        ///< On the bill: fixed, replicas and traffic.
  double replica_cost = 0;
  double traffic_cost = 0;
  std::string types; ///< `2 large, 1 small`: the replicas that are not of its own size.
  int regions = 0;
  std::size_t colour = 0;
  List<ClusterPeriod> periods; ///< Empty unless it is open.
};

struct BackendDigest {
  double rps = 0;
  double mean_ms = 0; ///< Of the legs to it, by requests.
  List<Link> links;   ///< The heaviest first.
};

/// `3 to 7`, or `7`; with a noun, `3 to 7 replicas`.
GWPLACE_LAZY std::string replica_range(long long fewest, long long most,
                                       std::string_view noun = {}) {
  return (fewest < most ? words::grouped(static_cast<double>(fewest)) + " to " : "") +
         (noun.empty() ? words::grouped(static_cast<double>(most)) : words::counted(most, noun));
}

/// `west`, or `west 60%, central 40%`, for shares by cluster. The largest come first.
GWPLACE_LAZY std::string split_text(const View& view, List<Term> shares, bool brackets = false,
                                    const Names<>& names = {}) {
  constexpr std::size_t most = 3;
  sort_stably(shares, [](const Term& a, const Term& b) { return a.value > b.value; });
  std::string text;
  for (std::size_t k = 0; k < shares.size() && k < most; ++k) {
    text.append(k > 0 ? ", " : "").append(names.cluster(view.clusters[shares[k].column].id));
    if (shares.size() > 1) {
      text.append(brackets ? " (" : " ").append(words::percent(shares[k].value, 0));
      text.append(brackets ? ")" : "");
    }
  }
  return shares.size() > most ? text + " and " + std::to_string(shares.size() - most) + " more"
                              : text;
}

GWPLACE_LAZY struct Digest {
  Digest(const View& of, Solution plan, Names<> called = {})
      : view(of), solution(std::move(plan)), names(std::move(called)), regions(of.regions.size()),
        clusters(of.clusters.size()), backends(of.backends.size()) {
    for (const std::vector<double>& period : view.demand) {
      for (std::size_t i = 0; i < regions.size(); ++i) {
        regions[i].rps += period[i] / static_cast<double>(view.demand.size());
      }
      peak_rps = std::max(peak_rps, std::accumulate(period.begin(), period.end(), 0.0));
    }
    add_routes();
    add_periods();
    add_fleet();
    choose_colours();
  }

  [[nodiscard]] const char* colour_of(std::size_t cluster) const {
    return colour(clusters[cluster].colour);
  }

  [[nodiscard]] std::string cluster_name(std::size_t j) const {
    return names.cluster(view.clusters[j].id);
  }
  [[nodiscard]] std::string region_name(std::size_t i) const {
    return names.region(view.regions[i].id);
  }

  [[nodiscard]] bool pays_for_traffic() const {
    return any_of(clusters, [](const ClusterDigest& cluster) { return cluster.traffic_cost > 0; });
  }

  const View& view;
  Solution solution;
  Names<> names;
  List<RegionDigest> regions;
  List<ClusterDigest> clusters;
  List<BackendDigest> backends;
  std::vector<std::size_t> open; ///< The most replicas first, and then the busiest.
  double peak_rps = 0;

private:
  /// Returns whether the link is new.
  static bool add_link(List<Link>& links, std::size_t cluster, double rps) {
    const auto link = find_where(links, [&](const Link& had) { return had.cluster == cluster; });
    const bool is_new = link == links.end();
    (is_new ? links.emplace_back(Link{cluster, 0}) : *link).rps += rps;
    return is_new;
  }

  static void sort_links(List<Link>& links) {
    sort_stably(links, [](const Link& a, const Link& b) { return a.rps > b.rps; });
  }

  void add_routes() {
    for (const ScenarioRouting& routing : solution.routings) {
      for (const auto& [i, j, fraction] : routing.shares) {
        const double rps = fraction * view.demand[routing.scenario.period][i] /
                           static_cast<double>(view.demand.size());
        if (!routing.scenario.is_failure() && rps > 0 && rps < infinity) {
          clusters[j].regions += add_link(regions[i].links, j, rps) ? 1 : 0;
        }
      }
    }
    for (std::size_t i = 0; i < regions.size(); ++i) {
      RegionDigest& region = regions[i];
      sort_links(region.links);
      double routed = 0;
      for (const auto& [j, rps] : region.links) {
        routed += rps;
        region.mean_ms += rps * view.latency_ms(i, j);
        region.worst_ms = std::max(region.worst_ms, view.latency_ms(i, j));
        region.estimated = region.estimated || view.latency->estimated(i, j);
        clusters[j].rps += rps;
        clusters[j].traffic_cost += rps * view.traffic_cost(i, j);
        if (const Leg* const leg = view.leg(i, j)) {
          add_link(backends[leg->backend].links, j, rps);
          backends[leg->backend].rps += rps;
          backends[leg->backend].mean_ms += rps * leg->ms;
        }
      }
      region.mean_ms /= routed > 0 ? routed : 1;
    }
    for (BackendDigest& backend : backends) {
      sort_links(backend.links);
      backend.mean_ms /= backend.rps > 0 ? backend.rps : 1;
    }
  }

  void add_periods() {
    for (std::size_t j = 0; j < clusters.size(); ++j) {
      clusters[j].reserved = reserved_replicas(view, solution, j);
      if (solution.open[j]) {
        open.push_back(j);
        clusters[j].periods.reserve(view.demand.size());
      }
    }
    for (std::size_t p = 0; p < view.demand.size(); ++p) {
      const Counts& counts = solution.counts_in(p);
      const std::vector<long long> totals = cluster_totals(view, counts);
      const std::vector<double> capacity = raw_capacity(view, counts);
      for (const std::size_t j : open) {
        const int committed = std::min(counts[j], view.clusters[j].committed_replicas);
        const int reserved = std::min(counts[j] - committed, clusters[j].reserved);
        clusters[j].periods.push_back({static_cast<double>(totals[j]),
                                       static_cast<double>(committed),
                                       static_cast<double>(reserved), 0, capacity[j]});
      }
    }
    for (const ScenarioRouting& routing : solution.routings) {
      if (!routing.scenario.is_failure()) {
        const std::vector<double> load = loads(view, routing);
        for (const std::size_t j : open) {
          const bool real = load[j] > 0 && load[j] < infinity;
          clusters[j].periods[routing.scenario.period].load_rps = real ? load[j] : 0;
        }
      }
    }
  }

  void add_fleet() {
    for (std::size_t t = 0; t < view.sizes.size(); ++t) {
      ClusterDigest& cluster = clusters[view.sizes[t].cluster];
      cluster.replica_cost += replica_cost(view, solution, t);
      if (t >= clusters.size() && solution.counts[t] > 0) {
        cluster.types.append(cluster.types.empty() ? "" : ", ")
            .append(words::grouped(solution.counts[t]) + " " + view.sizes[t].type);
      }
    }
    for (std::size_t j = 0; j < clusters.size(); ++j) {
      ClusterDigest& cluster = clusters[j];
      cluster.cost = (solution.open[j] ? view.clusters[j].fixed_cost : 0) + cluster.replica_cost +
                     cluster.traffic_cost;
      for (std::size_t p = 0; p < cluster.periods.size(); ++p) {
        const ClusterPeriod& now = cluster.periods[p];
        const auto running = static_cast<long long>(now.replicas);
        cluster.replicas = std::max(cluster.replicas, running);
        cluster.fewest_replicas = p == 0 ? running : std::min(cluster.fewest_replicas, running);
        cluster.utilisation = std::max(cluster.utilisation, now.utilisation());
        cluster.peak_rps = std::max(cluster.peak_rps, now.load_rps);
      }
    }
    sort_stably(open, [&](std::size_t a, std::size_t b) {
      return std::pair(clusters[a].replicas, clusters[a].rps) >
             std::pair(clusters[b].replicas, clusters[b].rps);
    });
  }

  /// Once the palette is used up, a cluster takes the colour whose nearest wearer is farthest.
  void choose_colours() {
    constexpr std::size_t palette = series_shades.size();
    for (std::size_t k = 0; k < open.size(); ++k) {
      const Cluster<>& here = view.clusters[open[k]];
      std::vector<double> nearest(palette, infinity);
      for (std::size_t before = 0; before < k && here.lat; ++before) {
        const Cluster<>& there = view.clusters[open[before]];
        double& least = nearest[clusters[open[before]].colour];
        least = std::min(least, std::hypot(here.lat.value_or(0) - there.lat.value_or(0),
                                           here.lon.value_or(0) - there.lon.value_or(0)));
      }
      const auto farthest = std::max_element(nearest.begin(), nearest.end()) - nearest.begin();
      clusters[open[k]].colour = here.lat ? static_cast<std::size_t>(farthest) : k % palette;
    }
  }
};

} // namespace gwplace::detail::output
