// The ways in which a region can be served: its nearest cluster, with the backup that follows.
//
// A path says which clusters are open, and also which are closed: all that it passes over. On a
// large instance, only the first ranks of each region get paths of their own. One more stands for
// all the rest, at their least cost and with no load, so leaving ranks out only weakens the bound.
#pragma once

#include <algorithm>
#include <cstddef>
#include <vector>

#include "gwplace/detail/methods/nearest/rankings.hpp"

namespace gwplace::detail {

/// Positions in a ranking. One that equals the ranking's depth stands for all from there on.
struct NearestPath {
  std::size_t ranking;
  std::size_t first;
  std::size_t backup; ///< `none` if the first cannot fail.
  double cost;
};

GWPLACE_LAZY class NearestPaths {
public:
  /// Goes as deep as `most_paths` allows. With 0, no region has any.
  NearestPaths(const NearestProblem<>& problem, std::size_t most_paths)
      : problem_(problem), rankings_(most_paths > 0 ? problem.rankings.size() : 0),
        depth_(problem.sites.size()) {
    for (build(); paths_.size() > most_paths && depth_ > 1; build()) {
      depth_ = depth_ * 7 / 8;
    }
  }

  [[nodiscard]] std::size_t size() const { return paths_.size(); }
  [[nodiscard]] std::size_t rankings() const { return rankings_; }
  [[nodiscard]] const NearestPath& operator[](std::size_t k) const { return paths_[k]; }
  [[nodiscard]] std::size_t depth(std::size_t r) const {
    return r < rankings_ ? std::min(depth_, problem_.rankings[r].ranks.size()) : 0;
  }
  /// A ranking's paths run from its `start` to the next one's.
  [[nodiscard]] std::size_t start(std::size_t r) const { return starts_[r]; }
  [[nodiscard]] const List<Rank>& ranks(const NearestPath& path) const {
    return problem_.rankings[path.ranking].ranks;
  }

  [[nodiscard]] static bool uses(const NearestPath& path, std::size_t position) {
    return path.first == position || path.backup == position;
  }

  /// Whether the cluster at a position, which is within the depth, must be closed.
  [[nodiscard]] bool excludes(const NearestPath& path, std::size_t position) const {
    if (position <= path.first) {
      return position < path.first;
    }
    const List<Rank>& list = ranks(path);
    if (position < list[path.first].window && !list[position].serves) {
      return true;
    }
    if (path.backup == none || list[position].domain == list[path.first].domain) {
      return false;
    }
    return position < path.backup ||
           (position < list[path.backup].window && !list[position].stands_in);
  }

  /// Whether no set of open clusters gives both. Their first clusters must be within the depth.
  [[nodiscard]] bool clash(const NearestPath& a, const NearestPath& b) const {
    const auto shuts_out = [&](const NearestPath& one, const NearestPath& other) {
      const std::size_t at =
          positions_[one.ranking * problem_.sites.size() + ranks(other)[other.first].cluster];
      return at != none && excludes(one, at);
    };
    return shuts_out(a, b) || shuts_out(b, a);
  }

private:
  void build() {
    positions_.assign(rankings_ * problem_.sites.size(), none);
    paths_.clear();
    starts_.assign(1, 0);
    for (std::size_t r = 0; r < rankings_; ++r) {
      add_paths(r);
      starts_.push_back(paths_.size());
    }
  }

  void add_paths(std::size_t r) {
    const List<Rank>& list = problem_.rankings[r].ranks;
    const std::size_t depth = this->depth(r);
    double beyond = infinity;
    for (std::size_t k = 0; k < list.size(); ++k) {
      if (k >= depth) {
        beyond = list[k].serves ? std::min(beyond, list[k].cost) : beyond;
        continue;
      }
      positions_[r * problem_.sites.size() + list[k].cluster] = k;
      if (list[k].serves && list[k].domain == none) {
        paths_.push_back({r, k, none, list[k].cost});
      }
      for (std::size_t b = k + 1; list[k].serves && list[k].domain != none && b < list.size();
           ++b) {
        if (list[b].stands_in && list[b].domain != list[k].domain) {
          paths_.push_back({r, k, std::min(b, depth), list[k].cost});
          if (b >= depth) {
            break;
          }
        }
      }
    }
    if (beyond < infinity) {
      paths_.push_back({r, depth, none, beyond});
    }
  }

  const NearestProblem<>& problem_;
  std::size_t rankings_;
  std::size_t depth_;
  std::vector<std::size_t> positions_; ///< By ranking, then cluster: `none` beyond the depth.
  List<NearestPath> paths_;
  std::vector<std::size_t> starts_;
};

} // namespace gwplace::detail
