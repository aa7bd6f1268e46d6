// Tidies a valid steady routing: fewer splits, and no share too small to deploy.
#pragma once

#include <algorithm>
#include <cstddef>
#include <vector>

#include "gwplace/detail/fleet/staged_fleet.hpp"
#include "gwplace/detail/methods/steady/peak_finder.hpp"
#include "gwplace/detail/methods/steady/slivers.hpp"

namespace gwplace::detail {

GWPLACE_LAZY class SplitMerger {
public:
  SplitMerger(const StagedFleet<>& fleet, const PathNetwork<>& network,
              const std::vector<double>& point)
      : network_(network), finder_(network) {
    for (std::size_t j = 0; j < network.sites(); ++j) {
      for (std::size_t p = 0; p < network.periods; ++p) {
        capacity_.push_back(fleet.capacity(point, j, fleet.stage_of(p)) * (1 + steady_load_slack));
      }
    }
  }

  /// Moves each path's traffic onto another of its region, wherever that fits, loses neither
  /// money nor latency, and moves no more. Dust goes wherever it fits, or else grows to
  /// `least_route_share` if that fits.
  Weights merged(Weights weights) {
    finder_.peaks(weights);
    slow_ = network_.slow_demand(weights);
    for (Path *first = weights.begin(), *last = first; first != weights.end(); first = last) {
      last = std::find_if(first, weights.end(),
                          [&](const Path& path) { return path.source != first->source; });
      paths_ = {first, last};
      for (Path* from = last; from-- != first;) {
        for (Path* to = first; to != last && from->weight > 0; ++to) {
          if (to != from && to->weight > 0 && loses_nothing(*from, *to)) {
            try_move(*from, *to, from->weight);
          }
        }
      }
      for (Path* dust = first; dust != last; ++dust) {
        sweep_up(*dust, first, last);
      }
    }
    erase_where(weights, [](const Path& path) { return path.weight <= 0; });
    return weights;
  }

private:
  [[nodiscard]] bool loses_nothing(const Path& from, const Path& to) const {
    const PathNetwork<>::Source& source = network_.sources[from.source];
    return source.cost[to.primary] <= source.cost[from.primary] &&
           source.ms[to.primary] <= source.ms[from.primary];
  }

  void sweep_up(Path& dust, Path* first, Path* last) {
    const double enough =
        least_route_share * (1 + 1e-3); // So that a quotient of weights is no less.
    for (const bool grows : {false, true}) {
      for (Path* other = first; other != last && dust.weight > 0 && dust.weight < enough; ++other) {
        if (other->weight >= 2 * enough) {
          grows ? try_move(*other, dust, enough - dust.weight * (1 - 1e-9))
                : try_move(dust, *other, dust.weight);
        }
      }
    }
  }

  void carry(const Path& path, double weight) {
    finder_.carry(path, weight);
    for (std::size_t p = 0; p < slow_.size() && network_.is_slow(path); ++p) {
      slow_[p] += weight * network_.sources[path.source].demand[p];
    }
  }

  [[nodiscard]] bool has_room(const Path& path) const {
    for (std::size_t p = 0; p < slow_.size() && network_.is_slow(path); ++p) {
      if (slow_[p] > (network_.slow_share + steady_load_slack) * network_.total_demand[p]) {
        return false;
      }
    }
    const auto fits = [&](std::size_t j) {
      return j == none ||
             finder_.fits(j, [&](std::size_t p) { return capacity_[j * network_.periods + p]; });
    };
    return fits(path.backup) && fits(path.primary);
  }

  void try_move(Path& from, Path& to, double weight) {
    const double moved = network_.moved(paths_);
    const Path before[] = {from, to};
    from.weight -= weight;
    to.weight += weight;
    carry(from, -weight);
    carry(to, weight);
    const bool is_dust = weight < 2 * least_route_share && network_.most_moved == infinity;
    if (!has_room(to) || find_sliver(paths_, network_.least_share) ||
        (!is_dust && network_.moved(paths_) > moved * (1 + double_rounding))) {
      carry(to = before[1], -weight);
      carry(from = before[0], weight);
    }
  }

  const PathNetwork<>& network_;
  PeakFinder<> finder_;
  SourcePaths paths_{};          ///< Of the region at hand.
  std::vector<double> capacity_; ///< By site, then period.
  std::vector<double> slow_;     ///< By period.
};

} // namespace gwplace::detail
