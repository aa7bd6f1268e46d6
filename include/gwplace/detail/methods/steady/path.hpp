// Steady routing as paths. A path is a region's primary site with one backup for it, and a routing
// is a weight for each path: z[i,k,j] is b[i,k,j] of docs/reference/steady.md, and w[i,k] their sum
// over j.
#pragma once

#include <cstddef>
#include <tuple>

#include "gwplace/detail/util/constants.hpp"
#include "gwplace/detail/util/list.hpp"

namespace gwplace::detail {

struct Path {
  std::size_t source;
  std::size_t primary;
  std::size_t backup; ///< `none` if the primary cannot fail, or where it stands for a whole route.
  double weight = 0;

  [[nodiscard]] auto key() const { return std::tuple(source, primary, backup); }
  bool operator<(const Path& other) const { return key() < other.key(); }
};

/// In the order of their keys.
using Weights = List<Path>;

/// The paths of one source, in any order.
struct SourcePaths {
  const Path* first;
  const Path* last;

  [[nodiscard]] const Path* begin() const { return first; }
  [[nodiscard]] const Path* end() const { return last; }

  [[nodiscard]] double on_route(std::size_t primary) const {
    double total = 0;
    for (const Path& path : *this) {
      total += path.primary == primary ? path.weight : 0;
    }
    return total;
  }

  /// Whether no earlier path has the same primary.
  [[nodiscard]] bool starts_route(const Path& path) const {
    const Path* other = first;
    while (other->primary != path.primary) {
      ++other;
    }
    return other == &path;
  }
};

GWPLACE_LAZY SourcePaths all_paths(const Weights& of_one_source) {
  return {of_one_source.begin(), of_one_source.end()};
}

/// For each source that has any paths.
GWPLACE_LAZY List<SourcePaths> by_source(const Weights& weights) {
  List<SourcePaths> groups;
  for (const Path& path : weights) {
    if (groups.empty() || groups.back().first->source != path.source) {
      groups.push_back({&path, &path});
    }
    ++groups.back().last;
  }
  return groups;
}

/// These weights on a routing's money, on its latencies times their mean demand, and on the share
/// of all traffic that it moves.
struct PathCosts {
  double money = 1;
  double primary_ms = 0;
  double backup_ms = 0;
  double moved = 0;
};

} // namespace gwplace::detail
