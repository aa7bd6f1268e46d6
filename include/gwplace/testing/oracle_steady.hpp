// The oracle's own steady routing of one fleet, shared with no placer.
//
// A path is a region, a cluster and, if that cluster can fail, a backup. Each region spreads its
// traffic over its paths: by a linear program, or with single source by trying each path in turn.
#pragma once

#include <algorithm>
#include <cstddef>
#include <functional>
#include <numeric>
#include <optional>
#include <utility>
#include <vector>

#include "gwplace/testing/oracle_lp.hpp"
#include "gwplace/testing/oracle_routing.hpp"

namespace gwplace::detail {

GWPLACE_LAZY class OracleSteadyRouter {
public:
  struct Routed {
    double cost = 0;
    List<SteadyRoute> routes;
  };

  /// `capacity` is before headroom: by period, or once for all, and then by cluster.
  OracleSteadyRouter(const View& view, List<Scenario> scenarios,
                     const std::vector<std::vector<double>>& capacity, OracleBudget<>& budget)
      : view_(view), m_(view.clusters.size()), capacity_(capacity),
        scenarios_(std::move(scenarios)), budget_(budget), limits_(scenarios_.size() * m_, 1) {
    std::vector<double> mean(view.regions.size());
    for (const Scenario& scenario : scenarios_) {
      down_.push_back(view.down(scenario));
      if (!scenario.is_failure()) {
        const std::vector<double>& demand = view.demand[scenario.period];
        std::transform(mean.begin(), mean.end(), demand.begin(), mean.begin(), std::plus<>());
        totals_.push_back(std::accumulate(demand.begin(), demand.end(), 0.0));
        limits_.push_back(1 - view.settings.target_share.value_or(0));
      }
    }
    for (std::size_t i = 0; i < mean.size(); ++i) {
      if (mean[i] > 0) {
        for (std::size_t k = 0; k < m_; ++k) {
          add_paths(i, k, mean[i] / static_cast<double>(totals_.size()));
        }
        starts_.push_back(paths_.size());
      }
    }
  }

  bool exists() {
    for (Path& path : paths_) {
      path.cost = 0;
    }
    return spread(oracle_slack).has_value();
  }

  std::optional<Routed> cheapest() {
    const auto loose = spread(oracle_slack);
    if (!loose) {
      return std::nullopt;
    }
    // The slack is a last resort, or it would show up as slivers of traffic.
    return routed(view_.settings.single_source ? *loose : spread(0).value_or(*loose));
  }

private:
  using Numbers = OracleLp<>::Numbers;

  struct Path {
    std::size_t region;
    std::size_t cluster;
    std::size_t backup;
    double cost;
    List<Term> loads; ///< (a position in `limits_`, how much of it the whole region takes)
  };

  void add_paths(std::size_t i, std::size_t k, double mean_rps) {
    if (capacity_[0][k] == 0 || !view_.eligible(i, k)) {
      return;
    }
    const double cost = mean_rps * view_.route_cost(i, k);
    if (!any_of(down_, [&](const auto& down) { return down[k]; })) {
      add_path({i, k, none, cost, {}});
      return;
    }
    for (std::size_t j = 0; j < m_; ++j) {
      add_path({i, k, j, cost, {}});
    }
  }

  /// Follows the path through every scenario, and keeps it if it is never down or ineligible.
  void add_path(Path path) {
    budget_.spend(scenarios_.size());
    const bool slow = view_.has_target() && view_.latency_ms(path.region, path.cluster) >
                                                view_.settings.target_ms.value_or(infinity);
    for (std::size_t s = 0; s < scenarios_.size(); ++s) {
      const auto [period, failure] = std::pair(scenarios_[s].period, scenarios_[s].is_failure());
      const std::size_t j = down_[s][path.cluster] ? path.backup : path.cluster;
      const double capacity = capacity_[capacity_.size() > 1 ? period : 0][j];
      if (down_[s][j] || capacity == 0 || !view_.eligible(path.region, j, failure)) {
        return;
      }
      const double rps = view_.demand[period][path.region];
      path.loads.push_back({s * m_ + j, rps / (capacity * view_.headroom(failure))});
      if (slow && !failure && rps > 0) {
        path.loads.push_back({scenarios_.size() * m_ + s, rps / totals_[s]});
      }
    }
    paths_.push_back(std::move(path));
  }

  /// Each path's share of its region.
  std::optional<Numbers> spread(double slack) {
    if (std::adjacent_find(starts_.begin(), starts_.end()) != starts_.end()) {
      return std::nullopt; // A region has no path.
    }
    std::vector<double> limits = limits_;
    for (double& limit : limits) {
      limit += slack;
    }
    if (view_.settings.single_source) {
      Assignment search{std::move(limits), Numbers(paths_.size())};
      assign(0, 0, search);
      return search.best;
    }
    Numbers costs(paths_.size());
    std::vector<Numbers> rows(limits.size());
    for (std::size_t c = 0; c < paths_.size(); ++c) {
      costs[c] = paths_[c].cost;
      for (const auto& [limit, share] : paths_[c].loads) {
        rows[limit].resize(paths_.size());
        rows[limit][c] = -share;
      }
    }
    OracleLp<> lp(costs, budget_);
    for (std::size_t r = 0; r + 1 < starts_.size(); ++r) {
      Numbers cover(paths_.size());
      for (std::size_t c = starts_[r]; c < starts_[r + 1]; ++c) {
        cover[c] = 1;
      }
      lp.require(std::move(cover), -1);
    }
    for (std::size_t r = 0; r < rows.size(); ++r) {
      if (!rows[r].empty()) {
        lp.require(std::move(rows[r]), limits[r]);
      }
    }
    return lp.solve();
  }

  struct Assignment {
    std::vector<double> spare;
    Numbers chosen;
    std::optional<Numbers> best{};
    double best_cost = infinity;
  };

  /// Tries every path for the `r`th region that has demand, and for all after it.
  void assign(std::size_t r, double cost, Assignment& search) {
    if (r + 1 == starts_.size()) {
      search.best = search.chosen;
      search.best_cost = cost;
      return;
    }
    const std::vector<double> spare = search.spare;
    for (std::size_t c = starts_[r]; c < starts_[r + 1]; ++c) {
      budget_.spend();
      const Path& path = paths_[c];
      if (cost + path.cost >= search.best_cost ||
          any_of(path.loads, [&](const Term& load) { return load.value > spare[load.column]; })) {
        continue;
      }
      for (const Term& load : path.loads) {
        search.spare[load.column] -= load.value;
      }
      search.chosen[c] = 1;
      assign(r + 1, cost + path.cost, search);
      search.chosen[c] = 0;
      search.spare = spare;
    }
  }

  /// The program lets a region's shares add up to more than 1; scaling them down breaks nothing.
  [[nodiscard]] Routed routed(const Numbers& shares) const {
    constexpr long double sliver = 1e-13L;
    Routed result;
    std::vector<long double> total(view_.regions.size());
    for (std::size_t c = 0; c < paths_.size(); ++c) {
      total[paths_[c].region] += shares[c] > sliver ? shares[c] : 0;
    }
    auto& routes = result.routes;
    for (std::size_t c = 0; c < paths_.size(); ++c) {
      const Path& path = paths_[c];
      if (shares[c] <= sliver) {
        continue;
      }
      if (routes.empty() || routes.back().region != path.region ||
          routes.back().cluster != path.cluster) {
        routes.push_back({path.region, path.cluster, 0});
      }
      const auto share = static_cast<double>(shares[c] / total[path.region]);
      result.cost += share * path.cost;
      routes.back().fraction += share;
      if (path.backup != none) {
        routes.back().backups.push_back({path.backup, share});
      }
    }
    for (SteadyRoute& route : routes) {
      for (Term& backup : route.backups) {
        backup.value /= route.fraction;
      }
    }
    return result;
  }

  const View& view_;
  std::size_t m_;
  const std::vector<std::vector<double>>& capacity_;
  List<Scenario> scenarios_; ///< Those of normal operation come first.
  OracleBudget<>& budget_;
  /// 1 for each scenario and cluster; then the share of each period's requests that may be slow.
  std::vector<double> limits_;
  std::vector<double> totals_;          ///< The demand of each scenario of normal operation.
  std::vector<std::vector<bool>> down_; ///< By scenario, then cluster.
  List<Path> paths_;
  std::vector<std::size_t> starts_{0}; ///< Where each region's paths start, and where the last end.
};

} // namespace gwplace::detail
