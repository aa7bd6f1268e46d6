// Cuts on the routes of a block: the regions that a site takes must fit it together.
//
// Fenchel cuts give each site's knapsack its convex hull, and so the LP the strength of the
// Lagrangian bound (Yang, Chu and Chen, 2012; Gadegaard, Klose and Nielsen, 2018).
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <optional>
#include <utility>
#include <vector>

#include "gwplace/detail/cuts/rounding.hpp"
#include "gwplace/detail/methods/single_source/fleet_cuts.hpp"

namespace gwplace::detail::single {

/// Each function says whether it found a cut that the master's point violates.
GWPLACE_LAZY class BlockCuts {
public:
  BlockCuts(Master<>& master, const RouteTable<>& table, WorkBudget<>& budget)
      : master_(master), table_(table), budget_(budget), knapsack_(budget) {}

  /// A route needs its site at a level that holds the region.
  bool add_link_cuts() {
    const std::vector<double>& at = master_.point();
    bool found = false;
    for (const Block& block : master_.blocks()) {
      const double usable = table_.usable(block.scenario);
      for (std::size_t o = 0; o < block.packing.options.size(); ++o) {
        const std::size_t column = block.first + o;
        if (at[column] < least_pooled_violation) {
          continue;
        }
        const Packing::Option& option = block.packing.options[o];
        Row row{{{column, -1}, {option.bin, 1}}};
        for (const Level& level : master_.levels(option.bin)) {
          if (level.capacity * usable < block.packing.items[option.item].rps) {
            row.terms.push_back({level.column, -1});
          }
        }
        found = master_.add_cut(std::move(row), least_pooled_violation) || found;
      }
      budget_.add(block.packing.options.size() + 50 * block.packing.items.size());
    }
    return found;
  }

  bool add_knapsack_cuts() {
    bool found = false;
    for (const Block& block : master_.blocks()) {
      for (std::size_t j = 0; j < block.by_site.size() && !budget_.stopped(); ++j) {
        found = add_fenchel_cut(block, j) || found;
        found = (master_.levels(j).empty() && add_residual_cuts(block, j)) || found;
      }
    }
    return found;
  }

private:
  // A round separates every site of every block, so each gets little work, and a cut that gains
  // less than a thousandth is not worth its dense row.
  static constexpr Work work_a_site = 300'000;
  static constexpr double least_excess = 1e-3;

  /// A site without levels counts at its largest.
  bool add_fenchel_cut(const Block& block, std::size_t j) {
    const std::vector<double>& at = master_.point();
    const double usable = table_.usable(block.scenario);
    List<Bin> bins;
    master_.add_bins(j, bins);
    if (master_.levels(j).empty() && !bins.empty()) {
      bins.front().capacity = master_.top_capacity(j);
    }
    std::vector<std::size_t> used;
    std::vector<double> amounts;
    double total = 0;
    bool split = bins.size() > 1;
    for (const std::size_t o : block.by_site[j]) {
      if (const double amount = at[block.first + o]; amount > integrality_tolerance) {
        used.push_back(o);
        amounts.push_back(amount);
        total += block.packing.rps(o);
        split = split || amount < at[j] - integrality_tolerance;
      }
    }
    budget_.add(block.by_site[j].size() + 100);
    if (bins.empty() || !split || total <= bins.front().capacity * usable) {
      return false;
    }
    Packing own;
    for (const Bin& bin : bins) {
      own.room.push_back(bin.capacity * usable);
    }
    for (const std::size_t o : used) {
      own.add_item(block.packing.rps(o));
      for (std::size_t b = 0; b < bins.size(); ++b) {
        if (block.packing.rps(o) <= own.room[b]) {
          own.add_option(b, false, 0);
        }
      }
    }
    const std::optional<Multipliers> weights =
        FenchelSeparator<>(own, amounts, shares_of(bins), budget_).run(least_excess, work_a_site);
    if (!weights) {
      return false;
    }
    Row row;
    knapsack_.clear();
    for (std::size_t k = 0; k < used.size(); ++k) {
      if (weights->item[k] > integrality_tolerance) {
        knapsack_.add(used[k], block.packing.rps(used[k]), weights->item[k]);
        row.terms.push_back({block.first + used[k], -weights->item[k]});
      }
    }
    lift(block, j, own.room, row);
    if (master_.levels(j).empty()) {
      row.terms.push_back({j, knapsack_.solve(own.room.front(), Knapsack<>::exact_nodes)});
    } else {
      add_knapsack_terms(master_, j, knapsack_, usable, infinity, row);
    }
    row.least = -1e-12;
    return master_.add_cut(std::move(row), least_pooled_violation);
  }

  /// Gives each unused route the most weight that leaves the knapsacks of `rooms` as they are.
  void lift(const Block& block, std::size_t j, const std::vector<double>& rooms, Row& row) {
    constexpr std::size_t most_nodes = 200; // It solves a knapsack for each route and level.
    std::vector<double> held;
    held.reserve(rooms.size());
    for (const double room : rooms) {
      held.push_back(knapsack_.solve(room, most_nodes));
    }
    for (const std::size_t o : block.by_site[j]) {
      const std::size_t column = block.first + o;
      if (master_.point()[column] > integrality_tolerance || master_.upper(column) == 0) {
        continue;
      }
      double weight = held.back();
      for (std::size_t b = rooms.size();
           b-- > 0 && block.packing.rps(o) <= rooms[b] && weight > 0;) {
        weight = std::min(weight,
                          held[b] - knapsack_.solve(rooms[b] - block.packing.rps(o), most_nodes));
      }
      if (weight > 1e-4 * held.back()) {
        knapsack_.add(o, block.packing.rps(o), weight);
        row.terms.push_back({column, -weight});
      }
    }
  }

  /// For a site without levels. A set of regions takes D replicas of some size, and so ceil(D) if
  /// all of it is here: sum of d_i (x - z_i) >= frac(D) (ceil(D) x - y). This is the residual
  /// capacity inequality (Magnanti, Mirchandani and Vachani, 1993). Other sizes enter y by their
  /// rounding.
  bool add_residual_cuts(const Block& block, std::size_t j) {
    const Problem& problem = master_.problem();
    const Site& site = problem.sites[j];
    const std::vector<double>& at = master_.point();
    const double usable = table_.usable(block.scenario);
    bool found = false;
    for (std::size_t v = site.first; v < site.last && at[j] > integrality_tolerance; ++v) {
      const double replicas = at[v] / at[j];
      const double part = replicas - std::floor(replicas + integrality_tolerance);
      const double unit = problem.variables[v].rps * usable;
      if (part < integrality_tolerance) {
        continue;
      }
      Row row;
      double total = 0;
      for (const std::size_t o : block.by_site[j]) {
        if (at[block.first + o] / at[j] > part + integrality_tolerance) {
          total += block.packing.rps(o) / unit;
          row.terms.push_back({block.first + o, -block.packing.rps(o) / unit});
        }
      }
      budget_.add(block.by_site[j].size() + 100);
      const double rest = total - std::floor(total);
      if (rest < integrality_tolerance) {
        continue;
      }
      const Rounding<> rounding(total, 1);
      for (std::size_t w = site.first; w < site.last; ++w) {
        const double size = problem.variables[w].rps / problem.variables[v].rps;
        row.terms.push_back({w, rest * rounding(size)});
      }
      row.terms.push_back({j, total - rest * rounding.least() + 1e-12 * total});
      found = master_.add_cut(std::move(row), least_candidate_violation) || found;
    }
    return found;
  }

  Master<>& master_;
  const RouteTable<>& table_;
  WorkBudget<>& budget_;
  Knapsack<> knapsack_;
};

} // namespace gwplace::detail::single
