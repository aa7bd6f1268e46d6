// Nearest routing as its solver sees it: each region ranks the clusters, and takes the first that
// is alive. Failure domains must not overlap, and each cluster must have one size.
#pragma once

#include <algorithm>
#include <cstddef>
#include <utility>
#include <vector>

#include "gwplace/model/ranges.hpp"
#include "gwplace/model/solution.hpp"

namespace gwplace::detail {

/// One cluster in a region's ranking.
struct Rank {
  std::size_t cluster;
  std::size_t domain;     ///< `none` if it cannot fail.
  std::size_t window = 0; ///< While it is the nearest, those before this position are contenders.
  double cost = 0;        ///< Of the region's traffic.
  bool serves = false;    ///< It may be a contender with nothing down.
  bool stands_in = false; ///< It may be one during a failure.
  bool is_slow = false;
};

struct Ranking {
  std::size_t region;
  double mean_rps;
  std::vector<double> demand; ///< By period.
  List<Rank> ranks;           ///< Nearest first. Those that no valid plan reaches are left out.
};

struct Place {
  std::size_t ranking;
  std::size_t position;
};

struct NearestSite {
  std::size_t domain = none;
  bool outlives_a_failure = false;
  bool may_open = false;
  bool must_open = false;
  int floor = 1;
  double if_open = 0; ///< What it costs beside its replicas.
  double if_closed = 0;
  List<Place> places{}; ///< Where regions rank it.
};

GWPLACE_LAZY struct NearestProblem {
  explicit NearestProblem(const View& given)
      : view(given), blocks(given.scales() ? given.demand.size() : 1) {
    for (std::size_t j = 0; j < view.clusters.size(); ++j) {
      add_site(j);
    }
    for (std::size_t i = 0; i < view.regions.size(); ++i) {
      if (view.mean_demand(i) > 0) {
        add_ranking(i);
      }
    }
    for (const FleetRule& rule : view.rules) {
      rules.emplace_back(rule.row(sites.size(), sites.size())).normalise();
    }
  }

  /// What one replica carries, with the placers' slack.
  [[nodiscard]] double usable_rps(std::size_t j, bool failure) const {
    return view.sizes[j].rps * view.headroom(failure) * (1 + capacity_slack);
  }

  /// The least price of a replica that runs all month.
  [[nodiscard]] double month_price(std::size_t j) const {
    return std::min(view.sizes[j].cost, view.reserved_price(j));
  }

  /// Whether a cluster's bill is more than a price times its mean count of replicas.
  [[nodiscard]] bool is_prepaid(std::size_t j) const {
    return view.clusters[j].committed_replicas > 0 ||
           (view.clusters[j].reserved_cost && blocks > 1);
  }

  /// What a cluster's replicas cost, from their count in each block.
  [[nodiscard]] double bill(std::size_t j, const std::vector<int>& counts) const {
    const Cluster<>& cluster = view.clusters[j];
    const int reserved = cluster.reserved_cost ? cheapest_reservation(view, j, counts) : 0;
    const double prepaid = static_cast<double>(cluster.committed_replicas + reserved) / view.group;
    double on_demand = 0;
    for (const double count : counts) {
      on_demand += std::max(0.0, count - prepaid);
    }
    return reserved * cluster.reserved_cost.value_or(0) +
           on_demand / static_cast<double>(blocks) * view.sizes[j].cost;
  }

  /// The most replicas that a cheapest plan needs, if the cluster's traffic takes `needed`.
  [[nodiscard]] int useful_replicas(std::size_t j, double needed) const {
    const bool rewarded = any_of(rules, [&](const Row& row) {
      return any_of(row.terms,
                    [&](const Term& t) { return t.column == sites.size() + j && t.value > 0; });
    });
    // An instance whose rules could ask for more than that is refused.
    const double most = std::max<double>(needed, rewarded ? most_useful_replicas : 0);
    return static_cast<int>(std::min<double>(most, view.sizes[j].max_replicas));
  }

  const View& view;
  std::size_t blocks; ///< Of replica counts: one a period under autoscale, and else one.
  List<NearestSite> sites;
  List<Ranking> rankings; ///< Of the regions that have demand.
  List<Row> rules;        ///< Over each site's open flag, and then each site's replicas.

private:
  void add_site(std::size_t j) {
    const Cluster<>& cluster = view.clusters[j];
    NearestSite& site = sites.emplace_back();
    for (std::size_t d = view.domains.size(); d-- > 0;) {
      const bool member = contains(view.domains[d].clusters, j);
      site.domain = member ? d : site.domain;
      site.outlives_a_failure = site.outlives_a_failure || !member;
    }
    site.floor = std::max(1, cluster.min_replicas);
    site.may_open = cluster.pin != Pin::closed && view.sizes[j].max_replicas >= site.floor;
    site.must_open = cluster.pin == Pin::open;
    site.if_open = cluster.fixed_cost + (view.runs_now(j) ? 0 : view.settings.change_cost);
    site.if_closed = view.runs_now(j) ? view.settings.change_cost : 0;
  }

  void add_ranking(std::size_t i) {
    Ranking ranking{i, view.mean_demand(i), {}, {}};
    for (const std::vector<double>& period : view.demand) {
      ranking.demand.push_back(period[i]);
    }
    List<Rank>& ranks = ranking.ranks;
    for (std::size_t j = 0; j < sites.size(); ++j) {
      if (sites[j].may_open && view.client_ms(i, j) < infinity && view.allowed(i, j)) {
        const double ms = view.latency_ms(i, j);
        const bool stands_in = sites[j].outlives_a_failure && ms <= view.limit(i, true);
        // A contender goes on being one while others are down.
        const bool serves =
            ms <= view.limit(i, false) && (stands_in || !sites[j].outlives_a_failure);
        ranks.push_back({j, sites[j].domain, 0, view.route_cost(i, j), serves, stands_in,
                         view.has_target() && view.is_slow(i, j)});
      }
    }
    const auto ms = [&](const Rank& rank) { return view.client_ms(i, rank.cluster); };
    sort_stably(ranks, [&](const Rank& a, const Rank& b) {
      return ms(a) != ms(b) ? ms(a) < ms(b) : a.cost > b.cost;
    });
    std::size_t window = 0;
    std::size_t reach = 0;
    for (Rank& rank : ranks) {
      while (window < ranks.size() && view.contends(ms(ranks[window]), ms(rank))) {
        ++window;
      }
      rank.window = window;
      reach = rank.serves || rank.stands_in ? window : reach;
    }
    ranks.resize(reach);
    for (std::size_t k = 0; k < reach; ++k) {
      ranks[k].window = std::min(ranks[k].window, reach);
      ranks[k].cost *= ranking.mean_rps;
      sites[ranks[k].cluster].places.push_back({rankings.size(), k});
    }
    rankings.push_back(std::move(ranking));
  }
};

} // namespace gwplace::detail
