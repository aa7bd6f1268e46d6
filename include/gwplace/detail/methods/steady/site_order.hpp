// Which sites can stand in for which, under steady routing.
#pragma once

#include <algorithm>
#include <cstddef>
#include <vector>

#include "gwplace/detail/fleet/dominance.hpp"
#include "gwplace/detail/fleet/staged_fleet.hpp"
#include "gwplace/detail/methods/steady/paths.hpp"

namespace gwplace::detail {

/// By site, those that are better. A better one can take over its paths at no more cost, and fails
/// alike; a bound rests on that. Its prices are no higher either, which only guides the search.
GWPLACE_LAZY List<Bitset> better_sites(const View& view, const StagedFleet<>& fleet,
                                       const PathNetwork<>& network) {
  const std::size_t m = network.sites();
  const Dominance<> dominance(fleet.stage(0));
  List<Bitset> roles(m, Bitset(2 * network.sources.size()));
  for (std::size_t s = 0; s < network.sources.size(); ++s) {
    for (const std::size_t j : network.sources[s].primaries) {
      roles[j].set(2 * s);
    }
    for (const std::size_t j : network.sources[s].backups) {
      roles[j].set(2 * s + 1);
    }
  }
  const auto serves_as_well = [&](std::size_t a, std::size_t b) {
    const Cluster<>& mine = view.clusters[network.clusters[a]];
    const Cluster<>& other = view.clusters[network.clusters[b]];
    const auto fails_alike = [&](const PathNetwork<>::Loss& x, const PathNetwork<>::Loss& y) {
      return x.alone == y.alone && x.headroom == y.headroom &&
             (x.domain == y.domain || (x.alone && x.domain != none && y.domain != none));
    };
    return roles[b].within(roles[a]) &&
           (network.domains == 0 || fails_alike(network.loss_of[a], network.loss_of[b])) &&
           mine.committed_replicas >= other.committed_replicas &&
           mine.reserved_cost.value_or(infinity) <= other.reserved_cost.value_or(infinity) &&
           all_of(network.sources, [&](const PathNetwork<>::Source& source) {
             const bool slower =
                 source.ms[a] > network.target_ms && source.ms[b] <= network.target_ms;
             const bool moves =
                 network.most_moved < infinity && !source.current.empty() && source.current[b] > 0;
             return !source.serves.test(b) ||
                    (source.cost[a] <= source.cost[b] && !slower && !moves);
           });
  };
  List<Bitset> better(m, Bitset(m));
  for (std::size_t b = 0; b < m; ++b) {
    for (std::size_t a = 0; a < m; ++a) {
      better[b].set(a, dominance.better(a, b) && serves_as_well(a, b));
    }
  }
  return better;
}

} // namespace gwplace::detail
