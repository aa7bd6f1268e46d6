// What `min_share` means for one source's paths. A sliver is a route with less than that share of
// its region, or a backup with less than that share of its route.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <optional>
#include <vector>

#include "gwplace/detail/methods/steady/path.hpp"
#include "gwplace/detail/util/sequences.hpp"
#include "gwplace/detail/util/tolerances.hpp"

namespace gwplace::detail {

/// The one that is furthest from both 0 and `least`, with its share as its weight. A route comes
/// before any backup, and has none.
GWPLACE_LAZY std::optional<Path> find_sliver(const SourcePaths& paths, double least) {
  std::optional<Path> worst;
  const auto consider = [&](const Path& part) {
    if (part.weight > 0 && part.weight < least - steady_load_slack &&
        (!worst || std::abs(part.weight - least / 2) < std::abs(worst->weight - least / 2))) {
      worst = part;
    }
  };
  for (const Path& path : paths) {
    consider({path.source, path.primary, none, paths.on_route(path.primary)});
  }
  if (worst) {
    return worst;
  }
  for (const Path& path : paths) {
    if (path.weight > 0) {
      consider(
          {path.source, path.primary, path.backup, path.weight / paths.on_route(path.primary)});
    }
  }
  return worst;
}

/// Takes each share under `least` to 0 or to `least`, whichever is nearer. The others make up for
/// that in proportion, so that all add up to 1.
GWPLACE_LAZY void round_shares(std::vector<double>& shares, double least) {
  const std::vector<std::size_t> order = largest_first(shares);
  std::size_t kept = 1;
  double total = shares[order[0]];
  for (; kept < order.size() && shares[order[kept]] >= least / 2 * (total + shares[order[kept]]) &&
         static_cast<double>(kept + 1) * least <= 1 + double_rounding;
       ++kept) {
    total += shares[order[kept]];
  }
  // A hair more, so that no later quotient of weights falls short.
  const double floor = std::min(least * (1 + 1e-12), 1 / static_cast<double>(kept));
  double room = 1;
  for (std::size_t k = order.size(); k-- > 0;) {
    double& share = shares[order[k]];
    const double given = k < kept ? std::max(floor, share * room / total) : 0;
    total -= k < kept ? share : 0;
    room -= share = std::min(1.0, given);
  }
}

/// The nearest paths without slivers, in the same order. The weights must be positive.
GWPLACE_LAZY Weights without_slivers(const SourcePaths& paths, double least) {
  Weights rounded;
  std::vector<std::size_t> primaries;
  std::vector<double> routes;
  for (const Path& path : paths) {
    rounded.push_back(path);
    if (paths.starts_route(path)) {
      primaries.push_back(path.primary);
      routes.push_back(paths.on_route(path.primary));
    }
  }
  round_shares(routes, least);
  for (std::size_t r = 0; r < routes.size(); ++r) {
    std::vector<double> backups;
    for (const Path& path : paths) {
      backups.push_back(path.primary == primaries[r] ? path.weight : 0);
    }
    round_shares(backups, least);
    for (std::size_t k = 0; k < backups.size(); ++k) {
      if (rounded[k].primary == primaries[r]) {
        rounded[k].weight = routes[r] * backups[k];
      }
    }
  }
  erase_where(rounded, [](const Path& path) { return path.weight <= 0; });
  return rounded;
}

/// The weights that may go from one path to another and leave no sliver: none, those from `least`
/// to `most`, and perhaps all.
GWPLACE_LAZY struct StepRange {
  /// `to` has its present weight, or 0. No step is longer than `longest`.
  StepRange(const SourcePaths& paths, const Path& from, const Path& to, double share,
            double longest) {
    const double left = paths.on_route(from.primary);
    const double joined = paths.on_route(to.primary);
    double room = longest;
    bool may_empty = true;
    if (from.primary == to.primary) {
      least = share * left - to.weight;
      most = from.weight - share * left;
    } else {
      const double rest = std::max(least_positive, 1 - share);
      least = std::max(share - joined, (share * joined - to.weight) / rest);
      most = std::min(left - share, (from.weight - share * left) / rest);
      may_empty = left == from.weight || left - from.weight >= share - steady_load_slack;
      for (const Path& other : paths) {
        if (share > 0 && other.primary == to.primary && other.backup != to.backup) {
          room = std::min(room, other.weight / share - joined);
        }
      }
    }
    most = std::min(most, room);
    const bool fits = from.weight >= least - steady_load_slack && from.weight <= room;
    all = may_empty && fits ? from.weight : 0;
  }

  [[nodiscard]] double nearest(double step) const {
    const double within = least <= most ? std::max(0.0, std::clamp(step, least, most)) : 0;
    const double best = std::abs(within - step) < step ? within : 0;
    // It leaves no crumb behind.
    return std::abs(all - step) <= std::max(0.2 * step, std::abs(best - step)) ? all : best;
  }

  double least;
  double most;
  double all;
};

} // namespace gwplace::detail
