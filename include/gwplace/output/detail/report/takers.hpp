// A loss's moves, grouped by the cluster that takes them, as the command and the report list them.
#pragma once

#include <algorithm>
#include <cstddef>
#include <map>
#include <string>
#include <utility>
#include <vector>

#include "gwplace/analysis/losses.hpp"
#include "gwplace/detail/util/wording.hpp"

namespace gwplace::detail::output {

struct Taker {
  std::string cluster;
  double rps = 0;
  /// `boston`, `denver (40%)`, or `seattle (from west)` where it moves to make room for others.
  std::vector<std::string> regions{};
};

/// Clusters, and the regions of each, in the order of their largest traffic.
inline std::vector<Taker> takers_of(const Loss<>& loss) {
  // A lost provider can send one region to one cluster from several of its own.
  std::vector<Move<>> moves;
  std::map<std::vector<std::string>, std::size_t> position;
  for (const Move<>& move : loss.moves) {
    const auto [at, is_new] =
        position.try_emplace({move.region, move.to, move.knock_on ? move.from : ""}, moves.size());
    if (is_new) {
      moves.push_back(move);
    } else {
      moves[at->second].share += move.share;
      moves[at->second].rps += move.rps;
    }
  }
  const auto heavier = [](const auto& a, const auto& b) { return a.rps > b.rps; };
  std::stable_sort(moves.begin(), moves.end(), heavier);

  std::vector<Taker> takers;
  for (const Move<>& move : moves) {
    const auto at = std::find_if(takers.begin(), takers.end(),
                                 [&](const Taker& taker) { return taker.cluster == move.to; });
    Taker& taker = at == takers.end() ? takers.emplace_back(Taker{move.to}) : *at;
    taker.rps += move.rps;
    std::string remark = move.share < 1 - 1e-6 ? words::percent(move.share, 0) : "";
    if (move.knock_on) {
      remark.append(remark.empty() ? "from " : " from ").append(move.from);
    }
    taker.regions.push_back(remark.empty() ? move.region : move.region + " (" + remark + ")");
  }
  std::stable_sort(takers.begin(), takers.end(), heavier);
  return takers;
}

} // namespace gwplace::detail::output
