// The pricing step of column generation: each region's cheapest path under the rows' duals.
#pragma once

#include <cstddef>
#include <cstdint>
#include <utility>
#include <vector>

#include "gwplace/detail/methods/steady/path_master.hpp"

namespace gwplace::detail {

/// The paths that a node of a tree still allows.
GWPLACE_LAZY class PathFilter {
public:
  enum class Role : std::uint8_t { primary = 1, backup = 2 };

  explicit PathFilter(const PathNetwork<>& network)
      : sites_(network.sites()), closed_(sites_), banned_(network.sources.size() * sites_) {}

  void clear() {
    closed_.assign(sites_, 0);
    if (std::exchange(any_banned_, false)) {
      banned_.assign(banned_.size(), 0);
    }
  }

  void close(std::size_t site) { closed_[site] = 1; }

  /// Keeps the source off `site` in this role; or, if it is `required`, off every other.
  void decide(std::size_t source, Role role, std::size_t site, bool required) {
    any_banned_ = true;
    for (std::size_t j = 0; j < sites_; ++j) {
      if ((j == site) != required) {
        banned_[source * sites_ + j] |= static_cast<std::uint8_t>(role);
      }
    }
  }

  [[nodiscard]] bool allows(std::size_t source, Role role, std::size_t site) const {
    return closed_[site] == 0 &&
           (banned_[source * sites_ + site] & static_cast<std::uint8_t>(role)) == 0;
  }

  [[nodiscard]] bool allows(const Path& path) const {
    return allows(path.source, Role::primary, path.primary) &&
           (path.backup == none || allows(path.source, Role::backup, path.backup));
  }

private:
  std::size_t sites_;
  std::vector<std::uint8_t> closed_;
  std::vector<std::uint8_t> banned_; ///< By source, then site.
  bool any_banned_ = false;
};

GWPLACE_LAZY class PathPricer {
public:
  explicit PathPricer(const PathNetwork<>& network)
      : network_(network), tolls_(network.sources.size()), on_site_(network.sites()),
        on_failure_(network.domains * network.sites()) {}

  void clear() {
    capacity_duals_.clear();
    target_duals_.clear();
    cut_duals_.clear();
    for (List<Term>& tolls : tolls_) {
      tolls.clear();
    }
  }

  /// Each request a second on `site` in this scenario pays `dual`.
  void charge_load(std::size_t site, const Scenario& scenario, double dual) {
    capacity_duals_.push_back({site, scenario, dual});
  }

  /// Each request a second on a slow primary in this period pays `dual`.
  void charge_slowness(std::size_t period, double dual) { target_duals_.push_back({period, dual}); }

  /// Each request a second pays `dual` times its toll. The cut must stay in place until `clear`.
  void charge_cut(const PathCut& cut, double dual) { cut_duals_.push_back({&cut, dual}); }

  /// Each path of `source` pays `dual` for having `site` in either role.
  void charge_use(std::size_t source, std::size_t site, double dual) {
    tolls_[source].push_back({site, dual});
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
      const double own = on_site_[k] + source.as_primary(k, costs) +
                         (source.ms[k] > network_.target_ms ? slowness : 0);
      if (own >= best.weight || !filter.allows(s, Role::primary, k)) {
        continue;
      }
      if (!network_.can_fail(k)) {
        best = {s, k, none, own};
        continue;
      }
      for (auto [j, price] : backups_) {
        for (const std::size_t d : network_.domains_of[k]) {
          price += on_failure_[d * m + j];
        }
        if (own + price < best.weight && !network_.fails_with[k].test(j)) {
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

  const PathNetwork<>& network_;
  List<CutDual> cut_duals_;
  List<CapacityDual> capacity_duals_;
  List<Term> target_duals_; ///< (period, dual)
  List<List<Term>> tolls_;  ///< By source.
  std::vector<double> on_site_;
  std::vector<double> on_failure_; ///< By failure, then site. All zero between calls.
  List<Term> backups_;
};

} // namespace gwplace::detail
