// Chooses how to split a node: reliability branching over sites, replica counts and routes.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <limits>
#include <optional>
#include <vector>

#include "gwplace/detail/methods/single_source/master.hpp"

namespace gwplace::detail::single {

/// One side has `column <= at`, and the other `column > at`.
struct Split {
  std::size_t column;
  int at;
  std::array<double, 2> distance{1, 1}; ///< How far the point lies from each side.
  std::array<double, 2> bound{-infinity, -infinity};
  std::size_t first = 1; ///< The side to dive into.

  [[nodiscard]] Range side(std::size_t up) const {
    return up == 1 ? Range{column, at + 1, std::numeric_limits<int>::max()} : Range{column, 0, at};
  }
};

class Brancher {
public:
  explicit Brancher(Master& master) : master_(master), problem_(master.problem()) {}

  /// A split whose two sides both leave out the point, if there is one worth making.
  std::optional<Split> choose(double cutoff) {
    history_.resize(master_.columns());
    std::vector<Split> splits = fleet_splits();
    const bool routes_only = splits.empty();
    // Where replicas are too many for levels, one more or less says little until routes are
    // settled.
    if (const std::size_t before = splits.size(); routes_only || !has_all_levels()) {
      add_route_splits(splits);
      if (splits.size() > before) {
        std::erase_if(splits, [&](const Split& split) {
          return kind(split) == on_count &&
                 master_.levels(problem_.variables[split.column].site).empty();
        });
      }
    }
    std::vector<double> scores;
    scores.reserve(splits.size());
    const double bound = master_.bound();
    least_gain_ = least_gain * std::min(std::abs(bound), cutoff - bound) + least_positive;
    for (const Split& split : splits) {
      scores.push_back(score(estimate(split, 0), estimate(split, 1)));
    }
    std::optional<Split> best;
    double highest = -1;
    int idle = 0;
    for (const std::size_t k : largest_first(scores)) {
      Split& split = splits[k];
      const auto& gains = history_[split.column];
      if (std::min(gains[0].seen, gains[1].seen) < reliable && idle < lookahead) {
        for (const std::size_t up : {0U, 1U}) {
          split.bound[up] = master_.probe(split.side(up), cutoff);
          learn(split, up, std::min(split.bound[up], cutoff) - bound);
        }
        if (std::max(split.bound[0], split.bound[1]) >= cutoff) {
          split.first = split.bound[0] < split.bound[1] ? 0 : 1;
          return split;
        }
        scores[k] = score(split.bound[0] - bound, split.bound[1] - bound);
        ++idle;
      }
      scores[k] *= kind(split) == on_total ? 100 : 1; // Its gain shows only further down.
      if (scores[k] > highest) {
        highest = scores[k];
        best = split;
        idle = 0;
      }
    }
    if (best) {
      best->first = best->distance[1] < 0.7 ? 1 : 0;
    }
    // Routes that gain nothing would be tried in every combination, across all blocks.
    if (routes_only && highest <= least_gain_ * least_gain_ &&
        (has_all_levels() || master_.blocks().size() > 1)) {
      return std::nullopt;
    }
    return best;
  }

  /// A split that leads towards a node with only this fleet in it. Empty if this is that node.
  /// Lower bounds come first, since every other fleet above them is dearer.
  [[nodiscard]] std::optional<Split> isolate(const Point& fleet) const {
    for (std::size_t v = 0; v < fleet.size(); ++v) {
      if (fleet[v] > master_.lower(v)) {
        return Split{v, fleet[v] - 1, {0, 0}, {-infinity, -infinity}, 1};
      }
    }
    for (std::size_t v = 0; v < fleet.size(); ++v) {
      if (fleet[v] < master_.upper(v)) {
        return Split{v, fleet[v], {0, 0}, {-infinity, -infinity}, 0};
      }
    }
    return std::nullopt;
  }

  /// Notes how much the bound rose on one side of a split.
  void learn(const Split& split, std::size_t up, double gain) {
    if (split.distance[up] > 0 && gain < infinity) {
      for (Mean* mean : {&history_[split.column][up], &overall_[kind(split)][up]}) {
        mean->sum += std::max(0.0, gain) / std::max(split.distance[up], 0.01);
        ++mean->seen;
      }
    }
  }

private:
  static constexpr int reliable = 4;  ///< Gains seen on each side, after which no probe is made.
  static constexpr int lookahead = 4; ///< Probes in a row that find no better split.
  static constexpr std::size_t most_routes = 12;

  enum Kind : std::uint8_t { on_site, on_count, on_total, on_route };

  struct Mean {
    double sum = 0;
    int seen = 0;
  };

  [[nodiscard]] Kind kind(const Split& split) const {
    if (split.column < problem_.variables.size()) {
      return split.column < problem_.sites.size() ? on_site : on_count;
    }
    return std::count(master_.totals().begin(), master_.totals().end(), split.column) > 0
               ? on_total
               : on_route;
  }

  [[nodiscard]] double estimate(const Split& split, std::size_t up) const {
    const Mean& own = history_[split.column][up];
    const Mean& mean = own.seen > 0 ? own : overall_[kind(split)][up];
    return split.distance[up] * (mean.seen > 0 ? mean.sum / mean.seen : std::abs(master_.bound()));
  }

  [[nodiscard]] double score(double down, double up) const {
    return std::max(down, least_gain_) * std::max(up, least_gain_);
  }

  [[nodiscard]] bool has_all_levels() const {
    bool all = true;
    for (std::size_t j = 0; j < problem_.sites.size(); ++j) {
      all = all && (!master_.levels(j).empty() || master_.upper(j) == 0);
    }
    return all;
  }

  /// A count can be split where it is an integer too, if that is only the mean of its levels.
  [[nodiscard]] std::vector<Split> fleet_splits() const {
    const std::vector<double>& at = master_.point();
    std::vector<Split> splits;
    for (std::size_t v = 0; v < problem_.variables.size(); ++v) {
      const std::size_t j = problem_.variables[v].site;
      const std::vector<Level>& levels = master_.levels(j);
      const int below = static_cast<int>(std::floor(at[v] + integrality_tolerance));
      double above = at[v] - below;
      if (v != j && !levels.empty()) {
        above = 0;
        for (const Level& level : levels) {
          above += level.counts[v - problem_.sites[j].first] > below ? at[level.column] : 0;
        }
      }
      const bool same_as_site = v != j && !levels.empty() && std::abs(above - at[j]) < 1e-9;
      if (above > integrality_tolerance && !same_as_site && below >= master_.lower(v) &&
          below < master_.upper(v)) {
        splits.push_back({v, below, {above, 1 - above}});
      }
    }
    for (const std::size_t c : master_.totals()) {
      const double below = std::floor(at[c] + integrality_tolerance);
      if (const double above = at[c] - below; above > integrality_tolerance) {
        splits.push_back({c, static_cast<int>(below), {above, 1 - above}});
      }
    }
    return splits;
  }

  /// Only the routes with the most demand in dispute.
  void add_route_splits(std::vector<Split>& splits) const {
    const std::vector<double>& at = master_.point();
    std::vector<Term> disputed;
    for (const Block& block : master_.blocks()) {
      for (std::size_t o = 0; o < block.packing.options.size(); ++o) {
        const std::size_t c = block.first + o;
        if (const double part = std::min(at[c], 1 - at[c]); part > integrality_tolerance) {
          disputed.push_back({c, part * block.packing.items[block.packing.options[o].item].rps});
        }
      }
    }
    rank(disputed);
    disputed.resize(std::min<std::size_t>(disputed.size(), most_routes));
    for (const Term& term : disputed) {
      splits.push_back({term.column, 0, {at[term.column], 1 - at[term.column]}});
    }
  }

  Master& master_;
  const Problem& problem_;
  std::vector<std::array<Mean, 2>>
      history_; ///< By column and side: the gain for a unit of distance.
  std::array<std::array<Mean, 2>, 4> overall_{}; ///< The same by kind.
  double least_gain_ = 0;
};

} // namespace gwplace::detail::single
