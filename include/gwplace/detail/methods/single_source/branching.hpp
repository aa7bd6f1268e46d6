// What the tree may branch on: sites, replica counts, totals and routes.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <vector>

#include "gwplace/detail/methods/single_source/master.hpp"
#include "gwplace/detail/mip/reliability_branching.hpp"

namespace gwplace::detail::single {

GWPLACE_LAZY class MasterBrancher {
public:
  explicit MasterBrancher(Master<>& master) : master_(master), problem_(master.problem()) {}

  /// A branch whose two sides both leave out the point. No column if none is worth making.
  Branch choose(Pseudocosts<>& pseudocosts, double cutoff) {
    List<BranchCandidate> list = fleet_candidates();
    const bool routes_only = list.empty();
    // Where replicas are too many for levels, one more or less says little until routes are
    // settled.
    if (const std::size_t before = list.size(); routes_only || !has_all_levels()) {
      add_route_candidates(list);
      if (list.size() > before) {
        erase_where(list, [&](const BranchCandidate& candidate) {
          return candidate.branch.group == on_count &&
                 master_.levels(problem_.variables[candidate.branch.column].site).empty();
        });
      }
    }
    auto [branch, gains] = choose_branch(list, master_, pseudocosts, cutoff, rules);
    // Routes that gain nothing would be tried in every combination, across all blocks.
    if (routes_only && !gains && (has_all_levels() || master_.blocks().size() > 1)) {
      return {};
    }
    branch.up_first = branch.distance[1] < 0.7; // More capacity packs sooner.
    return branch;
  }

  /// A branch that leads towards a node with only this fleet in it. No column if this is that node.
  /// Lower bounds come first, since every other fleet above them is dearer.
  [[nodiscard]] Branch isolate(const Point& fleet) const {
    for (std::size_t v = 0; v < fleet.size(); ++v) {
      if (fleet[v] > master_.lower(v)) {
        return {.column = v, .floor = fleet[v] - 1, .up_first = true};
      }
    }
    for (std::size_t v = 0; v < fleet.size(); ++v) {
      if (fleet[v] < master_.upper(v)) {
        return {.column = v, .floor = fleet[v], .up_first = false};
      }
    }
    return {};
  }

private:
  /// A probe costs more than under split routing, so fewer may fail.
  static constexpr BranchRules rules{.reliability = 4, .lookahead = 4};
  static constexpr std::size_t most_routes = 12; ///< A block has thousands, too many to probe.
  /// A total rounds up the room that packing wastes, which shows only further down.
  static constexpr double total_weight = 100;
  /// A count that is the mean of its levels can be split with next to nothing above it. Its gain
  /// for each unit would then be vast.
  static constexpr double least_distance = 0.01;

  /// Each kind has a mean pseudocost of its own.
  enum Kind : std::size_t { on_site, on_count, on_total, on_route };

  /// `above` is how much of the point lies above `floor`.
  [[nodiscard]] BranchCandidate candidate(Kind kind, std::size_t column, int floor,
                                          double above) const {
    return {{column,
             floor,
             {std::max(above, least_distance), std::max(1 - above, least_distance)},
             kind},
            std::abs(master_.bound()),
            kind == on_total ? total_weight : 1};
  }

  [[nodiscard]] bool has_all_levels() const {
    bool all = true;
    for (std::size_t j = 0; j < problem_.sites.size(); ++j) {
      all = all && (!master_.levels(j).empty() || master_.upper(j) == 0);
    }
    return all;
  }

  /// A count can be split where it is an integer too, if that is only the mean of its levels.
  [[nodiscard]] List<BranchCandidate> fleet_candidates() const {
    const std::vector<double>& at = master_.point();
    List<BranchCandidate> list;
    for (std::size_t v = 0; v < problem_.variables.size(); ++v) {
      const std::size_t j = problem_.variables[v].site;
      const List<Level>& levels = master_.levels(j);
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
        list.push_back(candidate(v == j ? on_site : on_count, v, below, above));
      }
    }
    for (const std::size_t c : master_.totals()) {
      const double below = std::floor(at[c] + integrality_tolerance);
      if (const double above = at[c] - below; above > integrality_tolerance) {
        list.push_back(candidate(on_total, c, static_cast<int>(below), above));
      }
    }
    return list;
  }

  /// Only the routes with the most demand in dispute.
  void add_route_candidates(List<BranchCandidate>& list) const {
    const std::vector<double>& at = master_.point();
    List<Term> disputed;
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
      list.push_back(candidate(on_route, term.column, 0, at[term.column]));
    }
  }

  Master<>& master_;
  const Problem& problem_;
};

} // namespace gwplace::detail::single
