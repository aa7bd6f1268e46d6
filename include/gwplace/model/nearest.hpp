// Where nearest routing sends a given fleet's traffic, by the definition in
// docs/reference/nearest.md.
//
// `check`, `route` and the analyses read it. The solver keeps rankings of its own.
#pragma once

#include <algorithm>
#include <cstddef>
#include <utility>
#include <vector>

#include "gwplace/model/errors.hpp"
#include "gwplace/model/steady.hpp"

namespace gwplace::detail {

GWPLACE_LAZY class NearestRouting {
public:
  /// A cluster is alive while it has a replica.
  NearestRouting(const View& view, const Counts& counts)
      : view_(view), totals_(cluster_totals(view, counts)), live_(view.regions.size()) {
    for (std::size_t i = 0; i < live_.size(); ++i) {
      const bool has_demand = view.mean_demand(i) > 0;
      for (std::size_t j = 0; has_demand && j < totals_.size(); ++j) {
        if (totals_[j] > 0 && view.client_ms(i, j) < infinity && view.allowed(i, j)) {
          live_[i].push_back(j);
        }
      }
      sort_stably(live_[i], [&](std::size_t a, std::size_t b) {
        return view.client_ms(i, a) != view.client_ms(i, b)
                   ? view.client_ms(i, a) < view.client_ms(i, b)
                   : view.route_cost(i, a) > view.route_cost(i, b);
      });
    }
  }

  /// The clusters that are alive for a region with nothing down, nearest first.
  [[nodiscard]] const std::vector<std::size_t>& ranking(std::size_t region) const {
    return live_[region];
  }

  /// The nearest comes first. Empty for a region without demand, or without a live cluster.
  [[nodiscard]] std::vector<std::size_t> contenders(std::size_t region,
                                                    const std::vector<bool>& down) const {
    std::vector<std::size_t> list;
    for (const std::size_t j : live_[region]) {
      if (!list.empty() &&
          !view_.contends(view_.client_ms(region, j), view_.client_ms(region, list.front()))) {
        break;
      }
      if (!down[j]) {
        list.push_back(j);
      }
    }
    return list;
  }

  /// Each region whole on every one of its contenders: all that any cluster may be sent.
  [[nodiscard]] List<Share> draws(std::size_t failure) const {
    const std::vector<bool> down = view_.down({0, failure});
    List<Share> shares;
    for (std::size_t i = 0; i < live_.size(); ++i) {
      for (const std::size_t j : contenders(i, down)) {
        shares.push_back({i, j, 1});
      }
    }
    return shares;
  }

  /// `none` for normal operation, then the failures. Of those that take no replica, one stands for
  /// all.
  [[nodiscard]] std::vector<std::size_t> failures() const {
    std::vector<std::size_t> list{none};
    std::size_t harmless = none;
    for (std::size_t d = 0; d < view_.domains.size(); ++d) {
      if (any_of(view_.domains[d].clusters, [&](std::size_t j) { return totals_[j] > 0; })) {
        list.push_back(d);
      } else if (harmless == none) {
        harmless = d;
      }
    }
    if (harmless != none) {
      list.push_back(harmless);
    }
    return list;
  }

  /// `draws` in each period, for each of `failures`.
  [[nodiscard]] List<ScenarioRouting> all_draws() const {
    List<ScenarioRouting> routings;
    for (const std::size_t failure : failures()) {
      const List<Share> shares = draws(failure);
      for (std::size_t p = 0; p < view_.demand.size(); ++p) {
        routings.push_back({{p, failure}, shares});
      }
    }
    return routings;
  }

  /// One route a region. Its backup is the nearest after the loss of its cluster's first domain.
  [[nodiscard]] List<SteadyRoute> routes() const {
    List<SteadyRoute> list;
    for (std::size_t i = 0; i < live_.size(); ++i) {
      if (live_[i].empty()) {
        continue;
      }
      const std::size_t k = live_[i].front();
      list.push_back({i, k, 1});
      const auto domain =
          find_where(view_.domains, [&](const Domain& one) { return contains(one.clusters, k); });
      if (domain != view_.domains.end()) {
        const auto backup =
            find_where(live_[i], [&](std::size_t j) { return !contains(domain->clusters, j); });
        if (backup != live_[i].end()) {
          list.back().backups.push_back({*backup, 1});
        }
      }
    }
    return list;
  }

private:
  const View& view_;
  std::vector<long long> totals_;
  std::vector<std::vector<std::size_t>> live_; ///< By region, with nothing down: nearest first.
};

/// A cluster in two different domains has a different stand-in for each, and a route has room for
/// one backup. Throws `UnsupportedError` for that, under nearest routing.
GWPLACE_LAZY void refuse_overlapping_domains(const View& view) {
  const auto within = [](const Domain& a, const Domain& b) {
    return all_of(a.clusters, [&](std::size_t j) { return contains(b.clusters, j); });
  };
  std::vector<std::size_t> first(view.clusters.size(), none);
  for (std::size_t d = 0; view.is_nearest() && d < view.domains.size(); ++d) {
    const Domain& domain = view.domains[d];
    for (const std::size_t j : domain.clusters) {
      first[j] = std::min(first[j], d);
      const Domain& other = view.domains[first[j]];
      if (first[j] != d && !(within(domain, other) && within(other, domain))) {
        throw UnsupportedError(Refusal{"nearest routing", "",
                                       named("failure domains that overlap, as", other.name) +
                                           named(" and", domain.name) +
                                           named(" do in cluster", view.clusters[j].id),
                                       ""});
      }
    }
  }
}

/// The fleet with the routes that nearest routing gives it, whether or not they fit.
GWPLACE_LAZY Solution nearest_solution(const View& view, Solution fleet) {
  List<SteadyRoute> routes = NearestRouting<>(view, fleet.counts).routes();
  return steady_solution(view, std::move(fleet), std::move(routes));
}

} // namespace gwplace::detail
