// The model of docs/reference/steady.md with every column listed, on gwplace's own dual simplex.
// For a small instance, a node is far quicker than with column generation, and branches can be
// probed.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <utility>
#include <vector>

#include "gwplace/detail/methods/steady/load_rounding.hpp"
#include "gwplace/detail/methods/steady/path_lp.hpp"
#include "gwplace/detail/methods/steady/peak_finder.hpp"
#include "gwplace/detail/mip/cut_lp.hpp"
#include "gwplace/detail/util/self_check.hpp"

namespace gwplace::detail {

/// Its columns are the fleet's variables, then each source's w, then each source's b.
GWPLACE_LAZY class ListedLp : public CutLp<> {
public:
  ListedLp(const StagedFleet<>& fleet, const PathNetwork<>& network, const LpSetup& setup,
           WorkBudget<>& budget)
      : CutLp(budget, setup.constant + network.least_cost), fleet_(fleet), problem_(fleet.whole()),
        network_(network), finder_(network), of_source_(network.sources.size()),
        on_site_(network.sites()) {
    unit_ = setup.magnitude / 100;
    for (const Variable& variable : problem_.variables) {
      add_column(variable.cost / unit_, variable.lower, variable.upper);
    }
    list_paths();
    build({.fixable_columns = network.single_source ? columns() : problem_.variables.size(),
           .probe_pivots = 25,
           .probes_propagate = true,
           .pool = {.parallel_cosine = 0.95, .patience = 8, .most_waiting = 200, .grace = 50}});
    add_rows();
  }

  [[nodiscard]] std::size_t first_route() const { return problem_.variables.size(); }
  [[nodiscard]] std::size_t first_backup() const { return first_backup_; }
  /// A route's has no backup.
  [[nodiscard]] const Path& path(std::size_t column) const {
    return paths_[column - first_route()];
  }

  [[nodiscard]] std::vector<double> fleet_point() const {
    return {point().begin(), point().begin() + static_cast<std::ptrdiff_t>(first_route())};
  }

  /// A route's backups may add up to more than it does, so they are scaled.
  [[nodiscard]] Weights weights() const {
    Weights weights;
    for (std::size_t c = first_route(); c < first_backup_; ++c) {
      if (point()[c] <= least_path_weight) {
        continue;
      }
      const auto [first, last] = backups_of(c);
      double total = 0;
      for (std::size_t b = first; b < last; ++b) {
        total += std::max(0.0, point()[b]);
      }
      for (std::size_t b = first; b < last; ++b) {
        if (point()[b] > least_path_weight) {
          weights.emplace_back(path(b)).weight = point()[c] * point()[b] / total;
        }
      }
      if (!network_.can_fail(path(c).primary)) {
        weights.emplace_back(path(c)).weight = point()[c];
      }
    }
    return weights;
  }

  /// Pools the capacity rows that the weights break. With `rounds`, also their rounded cuts.
  void separate_loads(const Weights& weights, bool rounds) {
    const std::vector<double>& at = point();
    for (const auto& [j, scenario, need] : finder_.peaks(weights)) {
      const double capacity = fleet_.capacity(at, j, fleet_.stage_of(scenario.period));
      if (need > capacity * (1 + capacity_slack)) {
        pool_.add(load_row(j, scenario, none).row(), true);
      } else if (rounds && need > capacity * (1 - least_gain) && need > 0) {
        pool_cut(load_row(j, scenario, none).rounded(at, network_.single_source));
      }
    }
    for (std::size_t k = 0; rounds && network_.single_source && k < weights.size(); ++k) {
      separate_whole_backup(weights[k]);
    }
    if (network_.most_moved < infinity) {
      separate_moved();
    }
    budget().add(10 * (weights.size() + network_.sites()) * (4 + network_.periods));
  }

  void add(PathCut cut) {
    for (std::size_t c = first_route(); !cut.per_rps.empty() && c < first_backup_; ++c) {
      const Path& route = path(c);
      cut.fleet.terms.push_back({c, -cut.toll(route.source, route.primary) *
                                        network_.sources[route.source].demand[cut.period]});
    }
    pool_cut(std::move(cut.fleet));
  }

  /// The point of a valid plan.
  [[nodiscard]] std::vector<double> point_of(const Point& fleet, const Weights& weights) const {
    std::vector<double> values(fleet.begin(), fleet.end());
    for (const Path& column : paths_) {
      double& value = values.emplace_back();
      for (const auto& [s, k, j, weight] : weights) {
        const bool counts = s == column.source && k == column.primary &&
                            (column.backup == none || column.backup == j);
        value += counts ? weight : 0;
      }
    }
    return values;
  }

  /// The self-check build tests each cut against this point.
  std::vector<double> debug_point;

private:
  void list_paths() {
    for (std::size_t s = 0; s < network_.sources.size(); ++s) {
      for (const std::size_t k : network_.sources[s].primaries) {
        const double cost = std::min(PathMaster<>::vast, network_.sources[s].cost[k] / unit_);
        of_source_[s].push_back(add_column(cost, 0, 1));
        on_site_[k].push_back(columns() - 1);
        paths_.push_back({s, k, none});
      }
    }
    first_backup_ = columns();
    for (std::size_t c = first_route(); c < first_backup_; ++c) {
      backups_start_.push_back(columns());
      const auto [s, k, backup, weight] = path(c);
      for (const std::size_t j : network_.sources[s].backups) {
        if (network_.can_fail(k) && !network_.fails_with[k].test(j)) {
          on_site_[j].push_back(add_column(0, 0, 1));
          paths_.push_back({s, k, j});
        }
      }
    }
    backups_start_.push_back(columns());
  }

  [[nodiscard]] std::pair<std::size_t, std::size_t> backups_of(std::size_t route) const {
    return {backups_start_[route - first_route()], backups_start_[route - first_route() + 1]};
  }

  void add_rows() {
    for (const std::vector<std::size_t>& routes : of_source_) {
      Row cover{{}, 1};
      for (const std::size_t c : routes) {
        cover.terms.push_back({c, 1});
      }
      pool_.pin(std::move(cover), lp_);
    }
    for (std::size_t c = first_route(); c < first_backup_; ++c) {
      Row backed{{{c, -1}}};
      for (std::size_t b = backups_of(c).first; b < backups_of(c).second; ++b) {
        backed.terms.push_back({b, 1});
      }
      if (network_.can_fail(path(c).primary)) {
        pool_.pin(std::move(backed), lp_);
      }
    }
    for (const Row& row : problem_.policy) {
      pool_.add(row, true);
    }
    for (std::size_t j = 0; j < network_.sites(); ++j) {
      List<Row> uses(network_.sources.size(), {{{j, 1}}});
      for (const std::size_t c : on_site_[j]) {
        uses[path(c).source].terms.push_back({c, -1});
      }
      for (Row& use : uses) {
        if (use.terms.size() > 1) {
          pool_.add(std::move(use), true);
        }
      }
    }
    for (std::size_t p = 0; network_.target_ms < infinity && p < network_.periods; ++p) {
      Row target{{}, -network_.slow_share * network_.total_demand[p]};
      for (std::size_t c = first_route(); c < first_backup_; ++c) {
        const double demand = network_.sources[path(c).source].demand[p];
        target.terms.push_back({c, network_.is_slow(path(c)) ? -demand : 0});
      }
      pool_.add(std::move(target), true);
    }
  }

  /// Of a scenario; or, with a `source`, of whichever failure sends that source to the site.
  [[nodiscard]] LoadRow<> load_row(std::size_t j, const Scenario& scenario,
                                   std::size_t source) const {
    const bool fails = scenario.is_failure() || source != none;
    LoadRow<> row(pool_sizes(fleet_, network_, j, scenario.period),
                  fails ? network_.failover_headroom : network_.headroom, network_.sources.size());
    for (const std::size_t c : on_site_[j]) {
      const Path& of = path(c);
      if (of.backup == none || of.source == source || network_.loads(of, j, scenario.failure)) {
        row.add(of.source, network_.sources[of.source].demand[scenario.period], c);
      }
    }
    budget().add(100 + 20 * on_site_[j].size());
    return row;
  }

  /// A whole region has one primary. So its backup needs room for all of it, however the LP
  /// spreads it over primaries.
  void separate_whole_backup(const Path& used) {
    if (used.backup == none || used.weight > 1 - integrality_tolerance) {
      return;
    }
    for (std::size_t s = 0; s < fleet_.stages(); ++s) {
      const std::size_t period = fleet_.stages() > 1 ? s : network_.sources[used.source].busiest;
      const LoadRow<> row = load_row(used.backup, {period}, used.source);
      if (network_.failure_elsewhere(used.backup) != none) {
        pool_cut(row.row());
        pool_cut(row.rounded(point(), true));
      }
    }
  }

  /// The excess of any set of routes over their current weights is within the cap.
  void separate_moved() {
    Row row{{}, -network_.most_moved};
    for (std::size_t c = first_route(); c < first_backup_; ++c) {
      const PathNetwork<>::Source& source = network_.sources[path(c).source];
      const std::size_t k = path(c).primary;
      if (source.is_new(k) || (!source.current.empty() && point()[c] > source.current[k])) {
        row.terms.push_back({c, -source.share});
        row.least -= source.share * source.current[k];
      }
    }
    if (row.activity(point()) < row.least - capacity_slack) {
      pool_.add(std::move(row), true);
    }
  }

  void pool_cut(Row cut) {
    if (cut.terms.empty() || cut.activity(point()) >= cut.least - least_candidate_violation) {
      return;
    }
    if constexpr (self_check) {
      check_at_most(cut.least, debug_point.empty() ? infinity : cut.activity(debug_point),
                    100 * (1 + std::abs(cut.least)), "a steady cut rules out a valid plan");
    }
    pool_.add(std::move(cut));
  }

  /// A closed site takes its paths along. A whole region that has one route or backup has no other.
  bool propagate(const Limit& narrowed) override {
    const auto [c, least, most] = narrowed;
    bool alive = true;
    const auto close = [&](std::size_t other) {
      alive = alive && (other == narrowed.column || confine({other, 0, 0}));
    };
    if (c < network_.sites()) {
      for (std::size_t v = problem_.sites[c].first; most == 0 && v < problem_.sites[c].last; ++v) {
        close(v);
      }
      for (std::size_t k = 0; most == 0 && k < on_site_[c].size(); ++k) {
        close(on_site_[c][k]);
      }
    } else if (c < first_route()) {
      alive = least == 0 || confine({problem_.variables[c].site, 1, 1});
    } else if (c < first_backup_ && most == 0) {
      for (std::size_t b = backups_of(c).first; b < backups_of(c).second; ++b) {
        close(b);
      }
    } else if (least == 1) {
      for (const std::size_t route : of_source_[path(c).source]) {
        if (path(route).primary != path(c).primary) {
          close(route);
        }
        for (std::size_t b = backups_of(route).first;
             c >= first_backup_ && b < backups_of(route).second; ++b) {
          close(b);
        }
      }
    }
    return alive;
  }

  const StagedFleet<>& fleet_;
  const Problem& problem_;
  const PathNetwork<>& network_;
  PeakFinder<> finder_;
  Weights paths_; ///< By column, from the first route on.
  std::size_t first_backup_ = 0;
  std::vector<std::size_t> backups_start_;          ///< By route, and one more.
  std::vector<std::vector<std::size_t>> of_source_; ///< The columns of its routes.
  std::vector<std::vector<std::size_t>> on_site_;   ///< The columns that may load it.
};

} // namespace gwplace::detail
