// The usable routes of every scenario, from which the packing of any fleet is built.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <vector>

#include "gwplace/detail/fleet/problem.hpp"
#include "gwplace/detail/routing/packing.hpp"

namespace gwplace::detail::single {

/// A site at one capacity. A relaxation can hold parts of several for the same site.
struct Bin {
  std::size_t site;
  double capacity; ///< Before headroom.
  double share = 1;
};

/// One scenario's routing: the site of each item.
using Sites = std::vector<std::uint32_t>;

/// Scenarios go by their position in `View::scenarios`, so a period's normal operation has the
/// period's own number. A scenario's items are its regions that have demand, largest first.
GWPLACE_LAZY class RouteTable {
public:
  struct Route {
    std::uint32_t site;
    bool slow;
    double cost; ///< Of one request a second in one period, less the region's cheapest.
  };

  RouteTable(const View& view, const Problem& problem)
      : view_(view), sites_(problem.sites.size()), scenarios_(view.scenarios()),
        down_(view.domains.size() + 1, Bitset(sites_)) {
    for (const std::vector<double>& demand : view.demand) {
      erase_where(regions_.emplace_back(largest_first(demand)),
                  [&](std::size_t i) { return demand[i] == 0; });
    }
    std::vector<std::size_t> site_of(view.clusters.size(), none);
    for (std::size_t j = 0; j < sites_; ++j) {
      site_of[problem.sites[j].cluster] = j;
    }
    for (std::size_t d = 0; d < view.domains.size(); ++d) {
      for (const std::size_t cluster : view.domains[d].clusters) {
        if (site_of[cluster] != none) {
          down_[d].set(site_of[cluster]);
        }
      }
    }
    add_routes(problem, false);
    if (!view.domains.empty()) {
      add_routes(problem, true);
    }
  }

  [[nodiscard]] const View& view() const { return view_; }
  [[nodiscard]] std::size_t size() const { return scenarios_.size(); }
  [[nodiscard]] std::size_t periods() const { return regions_.size(); }
  [[nodiscard]] const Scenario& scenario(std::size_t s) const { return scenarios_[s]; }
  [[nodiscard]] bool is_failure(std::size_t s) const { return s >= periods(); }
  [[nodiscard]] bool is_priced(std::size_t s) const { return priced_ && !is_failure(s); }
  [[nodiscard]] std::size_t items(std::size_t s) const { return regions_[s % periods()].size(); }

  [[nodiscard]] std::size_t region(std::size_t s, std::size_t item) const {
    return regions_[s % periods()][item];
  }

  [[nodiscard]] double rps(std::size_t s, std::size_t item) const {
    return view_.demand[s % periods()][region(s, item)];
  }

  /// Those to sites that are down are among them.
  [[nodiscard]] const List<Route>& routes(std::size_t s, std::size_t item) const {
    return routes_of_region(region(s, item), is_failure(s));
  }

  [[nodiscard]] const List<Route>& routes_of_region(std::size_t region, bool failure) const {
    return routes_[failure ? 1 : 0][region];
  }

  [[nodiscard]] const Bitset& down(std::size_t s) const {
    return is_failure(s) ? down_[scenarios_[s].failure] : down_.back();
  }

  /// The share of raw capacity that the scenario may use.
  [[nodiscard]] double usable(std::size_t s) const {
    return view_.headroom(is_failure(s)) * (1 + capacity_slack);
  }

  /// The route cost that every plan pays.
  [[nodiscard]] double floor_cost() const { return floor_; }
  /// Every difference between route costs is a multiple of it. 0 if there is none.
  [[nodiscard]] double step() const { return step_; }

  /// A failure of closed sites, under limits no tighter, asks no more than normal operation.
  [[nodiscard]] bool matters(std::size_t s, const std::vector<double>& capacity) const {
    bool lost = !is_failure(s) || view_.tighter_in_failure();
    for (const std::size_t j : down(s)) {
      lost = lost || capacity[j] > 0;
    }
    return lost;
  }

  /// `bins` are in the order of their sites. Unless `priced`, every option is free.
  [[nodiscard]] Packing packing(std::size_t s, const List<Bin>& bins, bool priced) const {
    Packing packing;
    packing.slow_room = slow_room(view_, scenarios_[s]);
    std::vector<std::size_t> first(sites_, bins.size());
    packing.room.resize(bins.size());
    for (std::size_t b = bins.size(); b-- > 0;) {
      first[bins[b].site] = b;
      packing.room[b] = down(s).test(bins[b].site) ? 0 : bins[b].capacity * usable(s);
      packing.room[b] *= 1 + double_rounding; // Whatever fits by `load / usable` fits here too.
    }
    packing.items.reserve(items(s));
    packing.options.reserve(4 * items(s));
    for (std::size_t i = 0; i < items(s); ++i) {
      const double demand = rps(s, i);
      packing.add_item(demand);
      for (const Route& route : routes(s, i)) {
        for (std::size_t b = first[route.site]; b < bins.size() && bins[b].site == route.site;
             ++b) {
          if (demand <= packing.room[b]) {
            packing.add_option(b, route.slow, priced ? demand * route.cost : 0);
          }
        }
      }
    }
    return packing;
  }

  /// About the work of building one packing.
  [[nodiscard]] std::size_t pairs() const { return pairs_; }

private:
  void add_routes(const Problem& problem, bool failure) {
    const bool priced = !failure && view_.has_route_costs();
    const auto periods = static_cast<double>(view_.demand.size());
    std::vector<double> costs;
    std::size_t pairs = 0;
    for (std::size_t i = 0; i < view_.regions.size(); ++i) {
      List<Route>& routes = routes_[failure ? 1 : 0].emplace_back();
      double least = infinity;
      for (std::size_t j = 0; j < sites_; ++j) {
        if (const std::size_t cluster = problem.sites[j].cluster;
            view_.eligible(i, cluster, failure)) {
          routes.push_back({static_cast<std::uint32_t>(j),
                            !failure && view_.has_target() && view_.is_slow(i, cluster),
                            priced ? view_.route_cost(i, cluster) / periods : 0});
          least = std::min(least, routes.back().cost);
        }
      }
      pairs += routes.size() + 1;
      if (!priced || routes.empty()) {
        continue;
      }
      for (const std::vector<double>& demand : view_.demand) {
        floor_ += least * demand[i];
        for (std::size_t k = 0; k < routes.size() && costs.size() <= most_for_step; ++k) {
          costs.push_back(routes[k].cost * demand[i]);
        }
      }
      for (Route& route : routes) {
        route.cost -= least;
        priced_ = priced_ || route.cost > 0;
      }
    }
    pairs_ = std::max(pairs_, pairs);
    step_ = priced && costs.size() <= most_for_step ? common_step(costs) : step_;
  }

  static constexpr std::size_t most_for_step = 200'000;

  const View& view_;
  std::size_t sites_;
  List<Scenario> scenarios_;
  List<Bitset> down_;                             ///< By domain, and then an empty one.
  std::vector<std::vector<std::size_t>> regions_; ///< By period, then item.
  std::array<List<List<Route>>, 2> routes_;       ///< Normal, then failover; by region.
  bool priced_ = false;
  double floor_ = 0;
  double step_ = 0;
  std::size_t pairs_ = 0;
};

/// The open sites of a fleet, from their raw capacities.
GWPLACE_LAZY List<Bin> bins_of(const std::vector<double>& capacity) {
  List<Bin> bins;
  for (std::size_t j = 0; j < capacity.size(); ++j) {
    if (capacity[j] > 0) {
      bins.push_back({j, capacity[j]});
    }
  }
  return bins;
}

GWPLACE_LAZY std::vector<double> shares_of(const List<Bin>& bins) {
  std::vector<double> shares(bins.size());
  std::transform(bins.begin(), bins.end(), shares.begin(), [](const Bin& b) { return b.share; });
  return shares;
}

} // namespace gwplace::detail::single
