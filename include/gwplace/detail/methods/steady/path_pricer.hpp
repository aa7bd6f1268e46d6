// The pricing step of column generation: each region's cheapest path under the rows' duals.
#pragma once

#include <cstddef>
#include <vector>

#include "gwplace/detail/methods/steady/path_filter.hpp"
#include "gwplace/detail/methods/steady/path_master.hpp"

namespace gwplace::detail {

GWPLACE_LAZY class PathPricer {
public:
  explicit PathPricer(const PathNetwork<>& network)
      : network_(network), tolls_(network.sources.size()), path_tolls_(tolls_.size()),
        on_site_(network.sites()), on_failure_(network.domains * network.sites()) {}

  void clear() {
    capacity_duals_.clear();
    target_duals_.clear();
    cut_duals_.clear();
    for (std::size_t s = 0; s < tolls_.size(); ++s) {
      tolls_[s].clear();
      path_tolls_[s].clear();
    }
  }

  /// Makes paths pay a row's dual, or adds it to `costs`. The row must stay in place until `clear`.
  void charge(const PathMaster<>::RowInfo& row, double dual, PathCosts& costs) {
    using Kind = PathMaster<>::Kind;
    const std::size_t s = row.source;
    dual *= row.scale;
    switch (row.kind) {
    case Kind::capacity: capacity_duals_.push_back({row.site, row.scenario, dual}); break;
    case Kind::use: tolls_[s].push_back({row.site, dual}); break;
    case Kind::target: target_duals_.push_back({row.scenario.period, dual}); break;
    case Kind::budget: costs.money += dual; break;
    case Kind::moved: costs.moved += dual; break;
    case Kind::whole:
    case Kind::excess: path_tolls_[s].push_back({s, row.site, none, dual}); break;
    case Kind::floor:
      path_tolls_[s].push_back({s, row.site, row.backup, -dual});
      if (row.backup != none) {
        path_tolls_[s].push_back({s, row.site, none, dual * network_.least_share});
      }
      break;
    default:
      if (!row.cut.per_rps.empty()) {
        cut_duals_.push_back({&row.cut, dual});
      }
    }
  }

  /// The cheapest path, with its price as its weight. That is infinite if there is none.
  Path cheapest(std::size_t s, const PathCosts& costs, const PathFilter<>& filter) {
    using Role = PathFilter<>::Role;
    const PathNetwork<>::Source& source = network_.sources[s];
    const std::size_t m = network_.sites();
    on_site_.assign(m, 0);
    for (const Term& toll : tolls_[s]) {
      on_site_[toll.column] += toll.value;
    }
    backups_.clear();
    for (const std::size_t j : source.backups) {
      if (filter.allows(s, Role::backup, j)) {
        backups_.push_back({j, on_site_[j] + source.as_backup(j, costs)});
      }
    }
    for (const auto& [site, scenario, dual] : capacity_duals_) {
      const double price = dual * source.demand[scenario.period];
      on_site_[site] += price;
      if (scenario.is_failure()) {
        on_failure_[scenario.failure * m + site] += price;
      }
    }
    for (const auto& [cut, dual] : cut_duals_) {
      for (std::size_t k = 0; !cut->exempt.test(s) && k < source.primaries.size(); ++k) {
        const std::size_t j = source.primaries[k];
        on_site_[j] += dual * cut->per_rps[j] * source.demand[cut->period];
      }
    }
    double slowness = 0;
    for (const auto& [period, dual] : target_duals_) {
      slowness += dual * source.demand[period];
    }
    Path best{s, none, none, infinity};
    for (const std::size_t k : source.primaries) {
      const double own = on_site_[k] + source.as_primary(k, costs) + path_toll({s, k, none}) +
                         (source.ms[k] > network_.target_ms ? slowness : 0);
      if ((own >= best.weight && path_tolls_[s].empty()) || !filter.allows(s, Role::primary, k)) {
        continue;
      }
      if (!network_.can_fail(k)) {
        best = own < best.weight ? Path{s, k, none, own} : best;
        continue;
      }
      for (auto [j, price] : backups_) {
        for (const std::size_t d : network_.domains_of[k]) {
          price += on_failure_[d * m + j];
        }
        price += path_toll({s, k, j});
        if (own + price < best.weight && !network_.fails_with[k].test(j) &&
            filter.allows({s, k, j})) {
          best = {s, k, j, own + price};
        }
      }
    }
    for (const auto& [site, scenario, dual] : capacity_duals_) {
      if (scenario.is_failure()) {
        on_failure_[scenario.failure * m + site] = 0;
      }
    }
    return best;
  }

private:
  struct CapacityDual {
    std::size_t site;
    Scenario scenario;
    double dual;
  };

  struct CutDual {
    const PathCut* cut;
    double dual;
  };

  /// What a route pays; or what a backup pays beyond that.
  [[nodiscard]] double path_toll(const Path& part) const {
    double total = 0;
    for (const Path& toll : path_tolls_[part.source]) {
      const bool matches =
          toll.backup == part.backup && (toll.primary == none || toll.primary == part.primary);
      total += matches ? toll.weight : 0;
    }
    return total;
  }

  const PathNetwork<>& network_;
  List<CutDual> cut_duals_;
  List<CapacityDual> capacity_duals_;
  List<Term> target_duals_;  ///< (period, dual)
  List<List<Term>> tolls_;   ///< By source, for having a site in either role.
  List<Weights> path_tolls_; ///< By source. A primary of `none` stands for all.
  std::vector<double> on_site_;
  std::vector<double> on_failure_; ///< By failure, then site. All zero between calls.
  List<Term> backups_;
};

} // namespace gwplace::detail
