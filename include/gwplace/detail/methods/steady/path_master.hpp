// The restricted master of steady routing: the paths and rows that have been generated so far.
//
//   cover     the sum of a region's paths >= 1
//   capacity  the load of the paths on site j in a scenario <= headroom * capacity of j
//   use       the sum of a region's paths that hold j in either role <= x_j
//             with a single source, also <= y_j / the replicas that the region alone needs there
//   target    the share of a period's requests on slow primaries <= 1 - target_share
//   fleet     rules, links between x and y, and cuts
//   excess    a route's weight - its current weight <= e, for a route that is kept in part
//   moved     the share of all traffic on new routes, and in the e <= max_moved
//   floor     where a branch asks for it, a route's or a backup's share >= min_share
//   whole     the sum of a region's paths <= 1, or else it could meet a floor with weight to spare
//
// Columns are the fleet's variables, the e, a slack for each cover row, one for all fleet and floor
// rows, and then the paths. The slacks keep the LP feasible whatever is missing.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <set>
#include <tuple>
#include <utility>
#include <vector>

#include "gwplace/detail/fleet/staged_fleet.hpp"
#include "gwplace/detail/lp/linear_program.hpp"
#include "gwplace/detail/methods/steady/paths.hpp"

namespace gwplace::detail {

/// The replica variables of a site's pool in one period, each with its capacity before headroom.
GWPLACE_LAZY List<Term> pool_sizes(const StagedFleet<>& fleet, const PathNetwork<>& network,
                                   std::size_t site, std::size_t period) {
  const std::size_t s = fleet.stage_of(period);
  const Problem& stage = fleet.stage(s);
  List<Term> sizes;
  for (const std::size_t j : network.pools[site]) {
    for (std::size_t v = stage.sites[j].first; v < stage.sites[j].last; ++v) {
      sizes.push_back({fleet.column(s, v), stage.variables[v].rps});
    }
  }
  return sizes;
}

GWPLACE_LAZY double pool_capacity(const StagedFleet<>& fleet, const PathNetwork<>& network,
                                  const std::vector<double>& point, std::size_t site,
                                  std::size_t period) {
  double total = 0;
  for (const std::size_t j : network.pools[site]) {
    total += fleet.capacity(point, j, fleet.stage_of(period));
  }
  return total;
}

/// A row on the fleet, from whose left side the loads of some primaries may be taken.
struct PathCut {
  Row fleet;
  std::size_t period = 0;
  Bitset exempt{};               ///< The sources whose load does not count.
  std::vector<double> per_rps{}; ///< By site. Empty if no load counts.

  GWPLACE_LAZY [[nodiscard]] double toll(std::size_t source, std::size_t primary) const {
    return per_rps.empty() || exempt.test(source) ? 0 : per_rps[primary];
  }
};

GWPLACE_LAZY class PathMaster {
public:
  enum class Kind { cover, fleet, cut, capacity, use, target, budget, excess, moved, floor, whole };

  struct RowInfo {
    Kind kind;
    std::size_t source = none; ///< For a fleet row, its position in the fleet's `policy`.
    std::size_t site = none;
    Scenario scenario{};
    double scale = 1; ///< Multiplies the loads of a capacity or target row, or the budget's costs.
    PathCut cut{};    ///< Its terms before the slacks, its right side, and a cut's loads.
    std::size_t backup = none; ///< Of a floor row, unless that is for the route.
    std::uint64_t used = 0;
  };

  struct PathInfo {
    Path path;
    std::uint64_t used;
  };

  static constexpr double vast = 1e7; ///< No cost, slack or coefficient of a cost is larger.
  /// Above 1, so that a path's bound never takes the dual of its cover row.
  static constexpr double most_weight = 2;
  static constexpr double no_least = -10; ///< For a row of shares that is not in force.

  PathMaster(const StagedFleet<>& fleet, const PathNetwork<>& network,
             std::unique_ptr<LinearProgram> lp)
      : fleet_(fleet), problem_(fleet.whole()), network_(network), lp_(std::move(lp)),
        first_slack_(problem_.variables.size() + network.kept_in_part.size()),
        first_path_(first_slack_ + network.sources.size() + 1) {
    lp_->add_columns(List<LinearProgram::Column>(first_path_));
    for (std::size_t s = 0; s < network.sources.size(); ++s) {
      queue({Kind::cover, s}, {{{first_slack_ + s, 1}}, 1});
    }
    for (std::size_t r = 0; !has_lazy_rules() && r < problem_.policy.size(); ++r) {
      queue_rule(r);
    }
    flush(true);
  }

  [[nodiscard]] LinearProgram& lp() { return *lp_; }
  /// The cover rows come first.
  [[nodiscard]] const List<RowInfo>& rows() const { return rows_; }
  [[nodiscard]] const List<PathInfo>& paths() const { return paths_; }
  [[nodiscard]] std::size_t first_slack() const { return first_slack_; }
  [[nodiscard]] std::size_t first_path() const { return first_path_; }
  [[nodiscard]] bool has(const Path& path) const { return known_paths_.count(path) > 0; }
  [[nodiscard]] std::uint64_t work() const { return work_ + lp_->work(); }

  /// A large fleet that autoscales has thousands of rows, most of them on sites that stay closed.
  [[nodiscard]] bool has_lazy_rules() const {
    return fleet_.stages() > 1 && problem_.policy.size() > 400;
  }

  // Rows wait until `flush`. One that is there already is not added again.

  void queue_cut(PathCut cut) {
    const double scale = cut.fleet.normalise();
    Row row = elastic(std::exchange(cut.fleet, {}));
    RowInfo info{Kind::cut, none, none, {cut.period}, scale, std::move(cut)};
    add_path_terms(info, row);
    queue(std::move(info), std::move(row));
  }

  /// One of the fleet's own rows.
  void queue_rule(std::size_t r) {
    if (const RowInfo info{Kind::fleet, r}; known_rows_.insert(key_of(info)).second) {
      queue(info, elastic(problem_.policy[r]));
    }
  }

  /// In replicas, so that the LP's tolerance is a share of the capacity.
  void queue_capacity_row(std::size_t j, const Scenario& scenario) {
    Row row{pool_sizes(fleet_, network_, j, scenario.period)};
    double replica = infinity;
    for (const Term& term : row.terms) {
      replica = std::min(replica, term.value);
    }
    for (Term& term : row.terms) {
      term.value /= replica;
    }
    const double headroom = scenario.is_failure() ? network_.failover_headroom : network_.headroom;
    queue_path_row({Kind::capacity, none, j, scenario, 1 / (replica * headroom)}, std::move(row));
  }

  void queue_target_row(std::size_t period) {
    queue_path_row({Kind::target, none, none, {period}, 1 / network_.total_demand[period]},
                   {{}, -network_.slow_share});
  }

  void queue_use_row(std::size_t source, std::size_t site) {
    Row row;
    for (const std::size_t j : network_.pools[site]) {
      row.terms.push_back({j, 1});
    }
    queue_path_row({Kind::use, source, site}, std::move(row));
  }

  /// For a region that is never split. It has the key of a use row, but for a period from 1 up.
  void queue_size_row(std::size_t source, std::size_t site, std::size_t period, double replicas) {
    Row row{pool_sizes(fleet_, network_, site, period)};
    for (Term& term : row.terms) {
      term.value = 1 / replicas;
    }
    queue_path_row({Kind::use, source, site, {period + 1}}, std::move(row));
  }

  /// The paths cost at most `budget`. `unit` stands in for a budget of 0.
  void queue_budget_row(double budget, double unit) {
    const double scale = 1 / (budget > 0 ? budget : unit);
    queue_path_row({Kind::budget, none, none, {}, scale}, {{}, -budget * scale});
  }

  /// With its excess rows. It has no bound until `set_least`.
  void queue_moved_row() {
    Row row{{}, no_least};
    for (const auto& [s, k, backup, current] : network_.kept_in_part) {
      const std::size_t excess = problem_.variables.size() + row.terms.size();
      queue_path_row({Kind::excess, s, k}, {{{excess, 1}}, -current});
      row.terms.push_back({excess, -network_.sources[s].share});
    }
    queue_path_row({Kind::moved}, std::move(row));
  }

  /// For a backup, or for a route if `part` has none.
  void queue_floor_row(const Path& part) {
    queue_path_row({Kind::whole, part.source}, {{}, -1});
    queue_path_row(
        {.kind = Kind::floor, .source = part.source, .site = part.primary, .backup = part.backup},
        {{{first_path_ - 1, 1}}, least_of_floor(part)});
  }

  [[nodiscard]] double least_of_floor(const Path& part) const {
    return part.backup == none ? network_.least_share : 0;
  }

  /// No row may be waiting.
  void set_least(std::size_t row, double least) {
    if (std::exchange(rows_[row].cut.fleet.least, least) != least) {
      lp_->set_least(row, least);
    }
  }

  /// Whether the site has a capacity row under this failure, in any period.
  [[nodiscard]] bool has_capacity_row(std::size_t site, std::size_t failure) const {
    const auto next = known_rows_.lower_bound({none, site, failure, 0, Kind::cover, 0});
    return next != known_rows_.end() && std::get<1>(*next) == site && std::get<2>(*next) == failure;
  }

  /// Returns whether any row waited.
  bool flush(bool broken) {
    if (queued_.empty()) {
      return false;
    }
    lp_->add_rows(std::exchange(queued_, {}), broken);
    return true;
  }

  /// Each path's weight is its cost in the LP. No row may be waiting.
  void add_paths(const List<Path>& paths) {
    List<LinearProgram::Column> columns;
    for (const Path& path : paths) {
      paths_.push_back({path, clock_});
      known_paths_.insert(path);
      columns.push_back({path.weight, 0, most_weight});
      for (std::size_t r = 0; r < rows_.size(); ++r) {
        if (const double value = coefficient(rows_[r], path); value != 0) {
          columns.back().entries.push_back({r, value});
        }
      }
    }
    work_ += 4 * paths.size() * rows_.size();
    lp_->add_columns(columns);
  }

  /// Notes which rows and paths the last solve used.
  void age() {
    ++clock_;
    const double* const duals = lp_->duals();
    const double* const values = lp_->values();
    for (std::size_t r = 0; r < rows_.size(); ++r) {
      rows_[r].used = duals[r] > 0 ? clock_ : rows_[r].used;
    }
    for (std::size_t k = 0; k < paths_.size(); ++k) {
      paths_[k].used = values[first_path_ + k] > 0 ? clock_ : paths_[k].used;
    }
  }

  /// Now and then, drops the rows and paths that have long been idle.
  void forget() {
    constexpr std::uint64_t patience = 5;
    if (clock_ < forgotten_ + patience / 2) {
      return;
    }
    forgotten_ = clock_;
    std::vector<bool> rows;
    for (const RowInfo& row : rows_) {
      rows.push_back(clock_ - row.used > patience && row.kind != Kind::excess &&
                     (row.kind == Kind::cut || row.site != none));
    }
    std::vector<bool> columns(first_path_);
    for (const PathInfo& path : paths_) {
      columns.push_back(clock_ - path.used > patience);
    }
    lp_->remove(rows, columns);
    for (std::size_t r = 0; r < rows_.size(); ++r) {
      if (rows[r] && rows_[r].site != none) {
        known_rows_.erase(key_of(rows_[r]));
      }
    }
    for (std::size_t k = 0; k < paths_.size(); ++k) {
      if (columns[first_path_ + k]) {
        known_paths_.erase(paths_[k].path);
      }
    }
    erase_flagged(rows_, rows);
    erase_flagged(paths_, columns, first_path_);
  }

private:
  using RowKey = std::tuple<std::size_t, std::size_t, std::size_t, std::size_t, Kind, std::size_t>;

  static RowKey key_of(const RowInfo& row) {
    return {row.source, row.site, row.scenario.failure, row.scenario.period, row.kind, row.backup};
  }

  [[nodiscard]] Row elastic(Row row) const {
    row.normalise();
    row.terms.push_back({first_path_ - 1, 1});
    return row;
  }

  [[nodiscard]] double coefficient(const RowInfo& row, const Path& path) const {
    const PathNetwork<>::Source& source = network_.sources[path.source];
    switch (row.kind) {
    case Kind::cover: return row.source == path.source ? 1 : 0;
    case Kind::capacity:
      return network_.loads(path, row.site, row.scenario.failure)
                 ? -row.scale * source.demand[row.scenario.period]
                 : 0;
    case Kind::use:
      return row.source == path.source && (path.primary == row.site || path.backup == row.site) ? -1
                                                                                                : 0;
    case Kind::target:
      return network_.is_slow(path) ? -row.scale * source.demand[row.scenario.period] : 0;
    case Kind::budget: return -std::min(vast, row.scale * source.cost[path.primary]);
    case Kind::cut:
      return -row.scale * row.cut.toll(path.source, path.primary) * source.demand[row.cut.period];
    case Kind::moved: return source.is_new(path.primary) ? -source.share : 0;
    case Kind::whole: return row.source == path.source ? -1 : 0;
    case Kind::excess: return row.source == path.source && row.site == path.primary ? -1 : 0;
    case Kind::floor:
      return row.source != path.source || row.site != path.primary ? 0
             : row.backup == none                                  ? 1
                                  : (row.backup == path.backup ? 1 : 0) - network_.least_share;
    default: return 0;
    }
  }

  void queue(RowInfo info, Row row) {
    info.used = clock_;
    info.cut.fleet.least = row.least;
    for (const Term& term : row.terms) {
      if (term.column < first_slack_) {
        info.cut.fleet.terms.push_back(term);
      }
    }
    rows_.push_back(std::move(info));
    queued_.push_back(std::move(row));
  }

  void queue_path_row(RowInfo info, Row row) {
    if (known_rows_.insert(key_of(info)).second) {
      add_path_terms(info, row);
      queue(std::move(info), std::move(row));
    }
  }

  void add_path_terms(const RowInfo& info, Row& row) {
    for (std::size_t k = 0; k < paths_.size(); ++k) {
      if (const double value = coefficient(info, paths_[k].path); value != 0) {
        row.terms.push_back({first_path_ + k, value});
      }
    }
    work_ += 4 * paths_.size();
  }

  const StagedFleet<>& fleet_;
  const Problem& problem_;
  const PathNetwork<>& network_;
  std::unique_ptr<LinearProgram> lp_;
  std::size_t first_slack_;
  std::size_t first_path_;
  List<RowInfo> rows_;
  List<Row> queued_; ///< The last of `rows_`.
  List<PathInfo> paths_;
  std::set<RowKey> known_rows_;
  std::set<Path> known_paths_;
  std::uint64_t clock_ = 0;
  std::uint64_t forgotten_ = 0;
  std::uint64_t work_ = 0;
};

} // namespace gwplace::detail
