// The regions and sites of a steady problem, and what a routing on paths comes to.
#pragma once

#include <algorithm>
#include <cstddef>
#include <utility>
#include <vector>

#include "gwplace/detail/fleet/problem.hpp"
#include "gwplace/detail/methods/steady/path.hpp"

namespace gwplace::detail {

/// The regions that have demand, and what each may use of a problem's sites.
GWPLACE_LAZY struct PathNetwork {
  struct Source {
    std::size_t region;
    std::vector<double> demand; ///< By period.
    double mean;
    std::size_t busiest = 0; ///< A period.
    std::vector<std::size_t> primaries{};
    std::vector<std::size_t> backups{};
    Bitset serves{};            ///< The primaries again,
    Bitset backs{};             ///< and the backups.
    std::vector<double> cost{}; ///< By site: a month of all its traffic, over its cheapest primary.
    std::vector<double> ms{};   ///< By site.
    std::vector<double> current{}; ///< By site, today's weights. Empty if it has none.
    double share = 0;              ///< Of all traffic.

    /// Whether all weight on this primary counts as moved.
    [[nodiscard]] bool is_new(std::size_t site) const {
      return !current.empty() && current[site] == 0;
    }
    [[nodiscard]] bool reaches(std::size_t site) const {
      return serves.test(site) || backs.test(site);
    }
    [[nodiscard]] double as_primary(std::size_t site, const PathCosts& costs) const {
      return costs.money * cost[site] + costs.primary_ms * mean * ms[site] +
             (costs.moved > 0 && is_new(site) ? costs.moved * share : 0);
    }
    [[nodiscard]] double as_backup(std::size_t site, const PathCosts& costs) const {
      return site == none ? 0 : costs.backup_ms * mean * ms[site];
    }
  };

  PathNetwork(const View& view, const List<Site>& sites, std::size_t stage_count)
      : periods(view.demand.size()), stages(stage_count), domains(view.domains.size()),
        domains_of(sites.size()), fails_with(sites.size(), Bitset(sites.size())),
        headroom(view.headroom(false)), failover_headroom(view.headroom(true)),
        single_source(view.settings.single_source),
        target_ms(view.has_target() ? view.settings.target_ms.value_or(infinity) : infinity),
        slow_share(1 - view.settings.target_share.value_or(0)),
        least_share(single_source ? 0 : view.settings.min_share),
        most_moved(view.current_routes ? view.settings.max_moved.value_or(infinity) : infinity) {
    for (std::size_t p = 0; p < periods; ++p) {
      total_demand.push_back(view.total_demand(p));
    }
    site_of.assign(view.clusters.size(), none);
    for (std::size_t j = 0; j < sites.size(); ++j) {
      clusters.push_back(sites[j].cluster);
      site_of[sites[j].cluster] = j;
      pools.push_back({j});
    }
    for (std::size_t d = 0; d < domains; ++d) {
      Bitset members(sites.size());
      for (const std::size_t cluster : view.domains[d].clusters) {
        if (site_of[cluster] != none) {
          members.set(site_of[cluster]);
        }
      }
      for (const std::size_t j : members) {
        domains_of[j].push_back(d);
        fails_with[j] |= members;
      }
    }
    for (std::size_t j = 0; domains > 0 && j < sites.size(); ++j) {
      loss_of.push_back(largest_loss(view, j));
    }
    for (std::size_t i = 0; i < view.regions.size(); ++i) {
      if (view.mean_demand(i) > 0) {
        add_source(view, i);
      }
    }
    take_current_routes(view);
  }

  [[nodiscard]] std::size_t sites() const { return clusters.size(); }
  [[nodiscard]] bool can_fail(std::size_t site) const { return !domains_of[site].empty(); }

  [[nodiscard]] bool is_in(std::size_t site, std::size_t domain) const {
    return std::binary_search(domains_of[site].begin(), domains_of[site].end(), domain);
  }

  /// A failure that the site outlives, or `none`.
  [[nodiscard]] std::size_t failure_elsewhere(std::size_t site) const {
    std::size_t d = 0;
    while (d < domains && is_in(site, d)) {
      ++d;
    }
    return d < domains ? d : none;
  }

  /// Whether the path's traffic is on `site` while `failure`, which may be `none`, is down.
  [[nodiscard]] bool loads(const Path& path, std::size_t site, std::size_t failure) const {
    return path.primary == site ||
           (path.backup == site && failure != none && is_in(path.primary, failure));
  }

  [[nodiscard]] bool is_slow(const Path& path) const {
    return target_ms < infinity && sources[path.source].ms[path.primary] > target_ms;
  }

  /// By period, the requests a second on slow routes. Empty without a target.
  [[nodiscard]] std::vector<double> slow_demand(const Weights& weights) const {
    std::vector<double> slow(target_ms < infinity ? periods : 0);
    for (const Path& path : weights) {
      for (std::size_t p = 0; p < slow.size() && is_slow(path); ++p) {
        slow[p] += path.weight * sources[path.source].demand[p];
      }
    }
    return slow;
  }

  /// The periods in which slow routes take more than their share of requests, by over `slack`.
  [[nodiscard]] std::vector<std::size_t> periods_off_target(const Weights& weights,
                                                            double slack) const {
    const std::vector<double> slow = slow_demand(weights);
    std::vector<std::size_t> missed;
    for (std::size_t p = 0; p < slow.size(); ++p) {
      if (slow[p] > (slow_share + slack) * total_demand[p]) {
        missed.push_back(p);
      }
    }
    return missed;
  }

  /// Whether routings differ in cost.
  [[nodiscard]] bool has_costs() const {
    return any_of(sources, [](const Source& source) {
      return any_of(source.primaries, [&](std::size_t j) { return source.cost[j] > 0; });
    });
  }

  /// Whether the routes are of sources, and keep to the sites.
  [[nodiscard]] bool has_sites_of(const List<SteadyRoute>& routes) const {
    std::size_t s = 0;
    return all_of(routes, [&](const SteadyRoute& route) {
      while (s < sources.size() && sources[s].region != route.region) {
        ++s;
      }
      const auto is_site = [&](const Term& backup) { return site_of[backup.column] != none; };
      return s < sources.size() && is_site({route.cluster, 0}) && all_of(route.backups, is_site) &&
             route.backups.empty() != can_fail(site_of[route.cluster]);
    });
  }

  [[nodiscard]] Weights weights(const List<SteadyRoute>& routes) const {
    Weights paths;
    std::size_t s = 0;
    for (const SteadyRoute& route : routes) {
      while (sources[s].region != route.region) {
        ++s;
      }
      if (route.backups.empty()) {
        paths.push_back({s, site_of[route.cluster], none, route.fraction});
      }
      for (const auto& [cluster, part] : route.backups) {
        paths.push_back({s, site_of[route.cluster], site_of[cluster], route.fraction * part});
      }
    }
    erase_where(paths, [](const Path& path) { return path.weight <= 0; });
    std::sort(paths.begin(), paths.end());
    return paths;
  }

  /// The share of all traffic that is off its current routes.
  [[nodiscard]] double moved(const SourcePaths& paths) const {
    double total = 0;
    for (const Path& path : paths) {
      const Source& source = sources[path.source];
      if (!source.current.empty() && paths.starts_route(path)) {
        const double beyond = paths.on_route(path.primary) - source.current[path.primary];
        total += beyond > least_path_weight ? source.share * beyond : 0;
      }
    }
    return total;
  }

  [[nodiscard]] double moved(const Weights& weights) const {
    double total = 0;
    for (const SourcePaths& paths : by_source(weights)) {
      total += moved(paths);
    }
    return total;
  }

  /// At a weight of 1. Of what it moves, only a new route counts here.
  [[nodiscard]] double cost(const Path& path, const PathCosts& costs) const {
    const Source& source = sources[path.source];
    return source.as_primary(path.primary, costs) + source.as_backup(path.backup, costs);
  }

  [[nodiscard]] double cost(const Weights& weights, PathCosts costs = {}) const {
    double total = costs.moved > 0 ? std::exchange(costs.moved, 0) * moved(weights) : 0;
    for (const Path& path : weights) {
      total += path.weight * cost(path, costs);
    }
    return total;
  }

  [[nodiscard]] List<SteadyRoute> routes(const Weights& weights) const {
    List<SteadyRoute> list;
    for (const Path& path : weights) {
      const std::size_t region = sources[path.source].region;
      if (list.empty() || list.back().region != region ||
          list.back().cluster != clusters[path.primary]) {
        list.push_back({region, clusters[path.primary], 0});
      }
      list.back().fraction += path.weight;
      if (path.backup != none) {
        list.back().backups.push_back({clusters[path.backup], path.weight});
      }
    }
    for (SteadyRoute& route : list) {
      for (Term& backup : route.backups) {
        backup.value /= route.fraction;
      }
      route.fraction = std::min(route.fraction, 1.0);
    }
    return list;
  }

  /// About how many paths there are.
  [[nodiscard]] double path_count() const { return paths_; }

  /// A relaxation, in which no failure has rows of its own. `loss_of` stays, for cuts.
  void drop_backups() {
    bool all_outlive = domains > 0;
    for (std::size_t j = 0; j < sites(); ++j) {
      all_outlive = all_outlive && failure_elsewhere(j) != none;
      domains_of[j].clear();
    }
    failover_headroom = headroom = all_outlive ? std::min(headroom, failover_headroom) : headroom;
    domains = 0;
    single_source = false;
  }

  /// A relaxation, in which each stage has the mean demand of some periods. That is by region.
  void merge_periods(const std::vector<std::vector<double>>& means) {
    periods = stages = means.size();
    total_demand.assign(periods, 0);
    for (Source& source : sources) {
      source.demand.clear();
      for (std::size_t p = 0; p < periods; ++p) {
        total_demand[p] += source.demand.emplace_back(means[p][source.region]);
      }
      source.busiest = largest_first(source.demand).front();
    }
  }

  /// How failures look to one site.
  struct Loss {
    std::size_t domain; ///< Its largest, or `none`.
    bool alone;         ///< Whether that holds no other cluster.
    double headroom;    ///< Its own load never passes this, and no load does after a failure.
  };

  std::size_t periods;
  std::size_t stages; ///< Of the fleet: 1, or one a period.
  std::size_t domains;
  std::vector<std::size_t> clusters;                ///< By site.
  std::vector<std::size_t> site_of;                 ///< By cluster.
  std::vector<std::vector<std::size_t>> domains_of; ///< By site, in order.
  /// By site, those whose replicas carry its paths: itself, unless a relaxation pools them.
  std::vector<std::vector<std::size_t>> pools;
  List<Bitset> fails_with; ///< By site.
  List<Loss> loss_of;      ///< By site. Empty if nothing can fail.
  double headroom;
  double failover_headroom;
  bool single_source;
  double target_ms; ///< Infinite without a target.
  double slow_share;
  double least_share;               ///< `min_share`, or 0 where it holds anyway.
  double most_moved;                ///< Infinite without a cap.
  Weights kept_in_part;             ///< The current routes whose weights are between 0 and 1.
  std::vector<double> total_demand; ///< By period.
  List<Source> sources;
  double least_cost = 0; ///< Of every source on its cheapest primary.

private:
  [[nodiscard]] Loss largest_loss(const View& view, std::size_t j) const {
    Loss loss{none, true,
              failure_elsewhere(j) != none ? failover_headroom
                                           : std::max(headroom, failover_headroom)};
    std::size_t largest = 0;
    for (const std::size_t d : domains_of[j]) {
      if (const std::size_t size = view.domains[d].clusters.size(); size > largest) {
        loss = {d, size == 1, loss.headroom};
        largest = size;
      }
    }
    return loss;
  }

  void add_source(const View& view, std::size_t i) {
    Source source{i, {}, view.mean_demand(i)};
    for (const std::vector<double>& period : view.demand) {
      source.demand.push_back(period[i]);
    }
    source.busiest = largest_first(source.demand).front();
    source.serves = source.backs = Bitset(sites());
    double cheapest = infinity;
    for (std::size_t j = 0; j < sites(); ++j) {
      source.cost.push_back(source.mean * view.route_cost(i, clusters[j]));
      source.ms.push_back(view.latency_ms(i, clusters[j]));
      const bool in_failure = domains > 0 && view.eligible(i, clusters[j], true);
      if (in_failure) {
        source.backups.push_back(j);
        source.backs.set(j);
      }
      // A primary goes on serving while others are down, so it is held to both limits.
      if (view.eligible(i, clusters[j]) && (in_failure || failure_elsewhere(j) == none)) {
        source.primaries.push_back(j);
        source.serves.set(j);
        cheapest = std::min(cheapest, source.cost[j]);
      }
    }
    for (const std::size_t j : source.primaries) {
      source.cost[j] -= cheapest;
    }
    least_cost += source.primaries.empty() ? 0 : cheapest;
    paths_ += static_cast<double>(source.primaries.size() *
                                  std::max<std::size_t>(1, source.backups.size()));
    sources.push_back(std::move(source));
  }

  void take_current_routes(const View& view) {
    double total = 0;
    for (const Source& source : sources) {
      total += source.mean;
    }
    for (std::size_t s = 0; s < sources.size(); ++s) {
      Source& source = sources[s];
      source.share = source.mean / total;
      for (std::size_t j = 0; view.current_routes && j < sites(); ++j) {
        if (const auto weight = view.current_routes->get(source.region, clusters[j])) {
          const double share = source.current.emplace_back(*weight);
          if (share > 0 && share < 1) {
            kept_in_part.push_back({s, j, none, share});
          }
        }
      }
    }
  }

  double paths_ = 0;
};

} // namespace gwplace::detail
