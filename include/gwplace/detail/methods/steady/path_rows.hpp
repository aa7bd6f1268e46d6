// Row generation for a `PathMaster`: the rows that a solution breaks, and those that a new path
// would break at once.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <utility>
#include <vector>

#include "gwplace/detail/methods/steady/path_master.hpp"
#include "gwplace/detail/methods/steady/peak_finder.hpp"

namespace gwplace::detail {

/// `lower` holds the variables' present lower bounds: a site that is held open needs no use row.
GWPLACE_LAZY class PathRows {
public:
  PathRows(const StagedFleet<>& fleet, const PathNetwork<>& network, PathMaster<>& master)
      : fleet_(fleet), network_(network), master_(master), finder_(network),
        use_(network.sources.size() * network.sites()) {
    for (const PathNetwork<>::Source& source : network.sources) {
      mean_demand_ += source.mean / static_cast<double>(network.sources.size());
    }
    least_with_use_rows_ = network.sources.size() > 20 ? mean_demand_ : 0;
  }

  /// At first only regions of above average demand get use rows. They give nearly all of the bound,
  /// in a fifth of the time. This lets in more, and says whether there were any.
  bool admit_use_rows() {
    const double least = least_with_use_rows_;
    least_with_use_rows_ = least > mean_demand_ / 8 ? least / 4 : 0;
    return least > 0;
  }

  /// Without these rows a new path looks free, the solution jumps to it and back, and the root of a
  /// large instance takes four times as long.
  void anticipate(const List<Path>& paths, const std::vector<int>& lower) {
    for (const Path& path : paths) {
      const std::size_t busiest = network_.sources[path.source].busiest;
      for (const std::size_t j : {path.primary, path.backup}) {
        if (has_use_row(path, j, lower)) {
          master_.queue_use_row(path.source, j);
        }
      }
      if (!master_.has_capacity_row(path.primary, none)) {
        master_.queue_capacity_row(path.primary, {busiest});
      }
      for (const std::size_t d : network_.domains_of[path.primary]) {
        if (!master_.has_capacity_row(path.backup, d)) {
          master_.queue_capacity_row(path.backup, {busiest, d});
        }
      }
    }
    master_.flush(false);
  }

  void separate(const std::vector<double>& point, const Weights& weights,
                const std::vector<int>& lower) {
    for (const Peak& peak : finder_.peaks(weights)) {
      const double capacity =
          pool_capacity(fleet_, network_, point, peak.site, peak.scenario.period);
      if (peak.need > capacity * (1 + capacity_slack)) {
        master_.queue_capacity_row(peak.site, peak.scenario);
      }
    }
    for (const std::size_t period : network_.periods_off_target(weights, capacity_slack)) {
      master_.queue_target_row(period);
    }
    const List<Row>& rules = fleet_.whole().policy;
    for (std::size_t r = 0; master_.has_lazy_rules() && r < rules.size(); ++r) {
      if (rules[r].activity(point) < rules[r].least - capacity_slack) {
        master_.queue_rule(r);
      }
    }
    separate_uses(point, weights, lower);
  }

  /// `floors` are the routes and backups that must carry `min_share`.
  void separate_floors(const Weights& weights, const List<Path>& floors) {
    for (const Path& part : floors) {
      const Path* const end = weights.end();
      const SourcePaths paths{std::lower_bound(weights.begin(), end, Path{part.source, 0, 0}),
                              std::lower_bound(weights.begin(), end, Path{part.source + 1, 0, 0})};
      double carried = 0;
      double whole = 0;
      for (const Path& path : paths) {
        const bool on_route = path.primary == part.primary;
        carried +=
            on_route && (part.backup == none || path.backup == part.backup) ? path.weight : 0;
        whole += on_route || part.backup == none ? path.weight : 0;
      }
      if (carried < network_.least_share * whole - capacity_slack) {
        master_.queue_floor_row(part);
      }
    }
  }

private:
  [[nodiscard]] bool has_use_row(const Path& path, std::size_t site,
                                 const std::vector<int>& lower) const {
    return site != none && lower[site] == 0 &&
           network_.sources[path.source].mean >= least_with_use_rows_;
  }

  void separate_uses(const std::vector<double>& point, const Weights& weights,
                     const std::vector<int>& lower) {
    const auto each_use = [&](auto visit) {
      for (const Path& path : weights) {
        for (const std::size_t j : {path.primary, path.backup}) {
          if (j != none) {
            visit(path, j, use_[path.source * network_.sites() + j]);
          }
        }
      }
    };
    each_use([](const Path& path, std::size_t, double& use) { use += path.weight; });
    each_use([&](const Path& path, std::size_t j, double& sum) {
      const double use = std::exchange(sum, 0) - integrality_tolerance;
      double open = 0;
      for (const std::size_t member : network_.pools[j]) {
        open += point[member];
      }
      if (use > open && has_use_row(path, j, lower)) {
        master_.queue_use_row(path.source, j);
      }
      for (std::size_t s = 0; network_.single_source && use > 0 && s < fleet_.stages(); ++s) {
        const std::size_t period = fleet_.stages() > 1 ? s : network_.sources[path.source].busiest;
        separate_size(point, path.source, j, period, use);
      }
    });
  }

  void separate_size(const std::vector<double>& point, std::size_t source, std::size_t j,
                     std::size_t period, double use) {
    double replicas = 0;
    double largest = 0;
    for (const auto& [v, rps] : pool_sizes(fleet_, network_, j, period)) {
      replicas += point[v];
      largest = std::max(largest, rps);
    }
    const double headroom = std::max(network_.headroom, network_.failover_headroom);
    const double needed = std::ceil(network_.sources[source].demand[period] /
                                    (largest * headroom * (1 + steady_load_slack)));
    if (use * needed > replicas) {
      master_.queue_size_row(source, j, period, needed);
    }
  }

  const StagedFleet<>& fleet_;
  const PathNetwork<>& network_;
  PathMaster<>& master_;
  PeakFinder<> finder_;
  std::vector<double> use_; ///< By source, then site. All zero between calls.
  double mean_demand_ = 0;
  double least_with_use_rows_ = 0;
};

} // namespace gwplace::detail
