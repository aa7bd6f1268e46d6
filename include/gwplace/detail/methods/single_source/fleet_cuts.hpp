// Cuts on the fleet alone: what a scenario without a block asks of the sites' levels.
//
// Under any multipliers, the Lagrangian bound of a scenario is a sum of one knapsack for each site,
// and a knapsack's optimum is a function of the site's level. So the bound is a linear cut, on the
// route cost of a period, or on nothing if routes are free. docs/internals/single_source.md derives
// it.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <optional>
#include <utility>
#include <vector>

#include "gwplace/detail/cuts/hall_separator.hpp"
#include "gwplace/detail/methods/single_source/fenchel.hpp"
#include "gwplace/detail/methods/single_source/master.hpp"
#include "gwplace/detail/methods/single_source/subproblems.hpp"

namespace gwplace::detail::single {

/// Adds to `row` a bound on the profit of `knapsack` at site `j`, whose raw capacity counts by
/// `usable`. No coefficient needs to exceed `cap`.
GWPLACE_LAZY void add_knapsack_terms(const Master<>& master, std::size_t j, Knapsack<>& knapsack,
                                     double usable, double cap, Row& row) {
  const List<Level>& levels = master.levels(j);
  const std::vector<double>& at = master.point();
  if (levels.empty()) {
    const double capacity = at[j] > integrality_tolerance ? master.problem().capacity(at, j) / at[j]
                                                          : master.top_capacity(j);
    const Knapsack<>::Tangent line = knapsack.tangent(capacity * usable);
    const std::size_t first = row.terms.size();
    row.terms.push_back({j, line.fixed});
    master.add_capacity_terms(j, line.rate * usable, row);
    for (std::size_t k = first; k < row.terms.size(); ++k) {
      row.terms[k].value = std::min(row.terms[k].value, cap);
    }
    return;
  }
  // Most levels hold as much as the largest, so the row names only those that fall short of it.
  const auto profit = [&](const Level& level) {
    const std::size_t nodes = at[level.column] > integrality_tolerance ? Knapsack<>::exact_nodes
                                                                       : Knapsack<>::quick_nodes;
    return std::min(cap, knapsack.solve(level.capacity * usable, nodes));
  };
  const double most = profit(levels.back());
  row.terms.push_back({j, most});
  for (std::size_t l = 0; l + 1 < levels.size(); ++l) {
    const double less = most - profit(levels[l]);
    if (less <= noise_tolerance * most) {
      break;
    }
    row.terms.push_back({levels[l].column, -less});
  }
}

/// Each function says whether it found a cut that the master's point violates.
GWPLACE_LAZY class FleetCuts {
public:
  FleetCuts(Master<>& master, const RouteTable<>& table, Subproblems<>& subproblems,
            WorkBudget<>& budget)
      : master_(master), problem_(master.problem()), table_(table), subproblems_(subproblems),
        budget_(budget), hall_(problem_, budget.deadline()), knapsack_(budget), flow_(budget),
        gains_(problem_.sites.size()), peak_(table.view().regions.size()) {
    hall_.seed();
    for (const std::vector<double>& demand : table.view().demand) {
      for (std::size_t i = 0; i < peak_.size(); ++i) {
        peak_[i] = std::max(peak_[i], demand[i]);
      }
    }
  }

  /// The rounded Hall cuts of split routing.
  bool add_hall_cuts(bool thorough, double margin) {
    const auto end = static_cast<std::ptrdiff_t>(problem_.variables.size());
    const std::vector<double> at(master_.point().begin(), master_.point().begin() + end);
    List<Row> rows;
    hall_.cut(at, rows);
    if (thorough) {
      hall_.scan(at, rows);
      if (rows.size() < 20) { // Probing is dear, so only where the rest found little.
        hall_.probe(at, rows);
      }
    }
    budget_.add(hall_.take_work());
    bool found = false;
    for (Row& row : rows) {
      found = master_.add_cut(std::move(row), margin) || found;
    }
    return found;
  }

  /// Some site holds a region's peak by itself, whichever domain is lost. If each of the region's
  /// sites can fail, two do.
  bool add_region_cuts() {
    bool found = false;
    for (const bool failure : {false, true}) {
      for (std::size_t i = 0; i < peak_.size() && (!failure || table_.size() > table_.periods());
           ++i) {
        found = (peak_[i] > 0 && add_region_cut(i, failure)) || found;
      }
    }
    return found;
  }

  /// The bound on a period's route cost under these multipliers.
  bool add_traffic_cut(std::size_t period, const Multipliers& multipliers, double margin) {
    if (multipliers.item.empty()) {
      return false;
    }
    Row row = lagrangian_row(period, multipliers, true);
    row.terms.push_back(master_.traffic_term(period));
    return master_.add_cut(std::move(row), margin);
  }

  /// The same for each period, from the duals of a flow on the point and a number of steps.
  bool add_traffic_cuts(int steps) {
    const List<Bin> bins = master_.bins();
    const std::vector<double> shares = shares_of(bins);
    bool found = false;
    for (std::size_t p = 0; master_.has_traffic_columns() && p < table_.periods(); ++p) {
      if (budget_.stopped()) {
        break;
      }
      const Packing packing = subproblems_.build(p, bins, true);
      Multipliers multipliers = flow_.duals(packing, shares, overflow_price(packing));
      if (steps > 0) {
        Lagrangian<> lagrangian(packing, budget_, shares);
        const double start = lagrangian.evaluate(multipliers);
        lagrangian.ascend(multipliers, start + 0.01 * std::abs(start), steps, 4, 1);
      }
      found = add_traffic_cut(p, multipliers, least_pooled_violation) || found;
    }
    return found;
  }

  /// Looks for weights under which the scenario's regions outweigh what the point's bins hold.
  bool add_fenchel_cuts(std::size_t s, const List<Bin>& bins, double margin, Work work) {
    const std::vector<double> shares = shares_of(bins);
    Remainder rest = Remainder::whole(subproblems_.build(s, bins, false));
    if (all_of(shares, [](double share) { return share == 1; })) {
      rest = rest.contested();
    }
    bool found = false;
    for (const std::vector<std::size_t>& group : rest.groups()) {
      if (group.size() > most_fenchel_items) {
        continue;
      }
      const Remainder part = rest.part(group);
      const std::optional<Multipliers> own =
          FenchelSeparator<>(part.packing, std::vector<double>(group.size(), 1), shares, budget_)
              .run(margin, work);
      if (own) {
        Multipliers all{std::vector<double>(table_.items(s)), own->slow};
        for (std::size_t i = 0; i < group.size(); ++i) {
          all.item[part.item_ids[i]] = own->item[i] > support_tolerance ? own->item[i] : 0;
        }
        found = master_.add_cut(lagrangian_row(s, all, false), least_candidate_violation) || found;
      }
    }
    return found;
  }

  /// For a fleet that is proved not to fit a scenario: some site must be larger. Sites that would
  /// not help even at their largest are left out.
  bool add_growth_cut(std::size_t s, std::vector<double> capacity) {
    Row row{{}, 1};
    for (std::size_t j = 0; j < capacity.size(); ++j) {
      if (table_.down(s).test(j) || master_.is_out(j)) {
        continue;
      }
      const double before = std::exchange(capacity[j], master_.top_capacity(j));
      if (before == capacity[j] ||
          subproblems_.test(s, capacity, subproblems_.packing_work()) == Fit::no) {
        continue;
      }
      capacity[j] = before;
      if (before > 0 && master_.levels(j).empty()) {
        return false;
      }
      row.terms.push_back({j, 1});
      for (const Level& level : master_.levels(j)) {
        if (level.capacity <= before) {
          row.terms.push_back({level.column, -1});
        }
      }
    }
    return master_.add_cut(std::move(row), least_fresh_violation);
  }

private:
  static constexpr std::size_t most_fenchel_items =
      120; ///< The separator's LP has a dense inverse.

  /// Dearer than any route of use, but not so dear that a cut drowns the traffic column.
  [[nodiscard]] double overflow_price(const Packing& packing) const {
    double most = 0;
    for (const Packing::Option& option : packing.options) {
      most = std::max(most, option.cost);
    }
    return most > 0 ? std::min(4 * most, master_.dearest()) : master_.dearest();
  }

  /// The knapsacks of all sites are at least the sum of the multipliers.
  Row lagrangian_row(std::size_t s, const Multipliers& multipliers, bool priced) {
    Row row;
    for (List<Term>& gains : gains_) {
      gains.clear();
    }
    for (std::size_t i = 0; i < table_.items(s); ++i) {
      row.least += multipliers.item[i];
      for (const RouteTable<>::Route& route : table_.routes(s, i)) {
        const double each = (priced ? route.cost : 0) + (route.slow ? multipliers.slow : 0);
        if (const double gain = multipliers.item[i] - each * table_.rps(s, i); gain > 0) {
          gains_[route.site].push_back({i, gain});
        }
      }
    }
    budget_.add(3 * table_.pairs());
    row.least *= 1 - 10 * double_rounding;
    if (multipliers.slow > 0) {
      row.least -= multipliers.slow * slow_room(table_.view(), table_.scenario(s));
    }
    for (std::size_t j = 0; j < gains_.size() && row.least > 0; ++j) {
      if (!table_.down(s).test(j) && !master_.is_out(j) && !gains_[j].empty()) {
        knapsack_.clear();
        for (const auto& [i, gain] : gains_[j]) {
          knapsack_.add(i, table_.rps(s, i), gain);
        }
        add_knapsack_terms(master_, j, knapsack_, table_.usable(s), row.least, row);
      }
    }
    return row;
  }

  bool add_region_cut(std::size_t region, bool failure) {
    const List<RouteTable<>::Route>& routes = table_.routes_of_region(region, failure);
    const std::size_t first = failure ? table_.periods() : 0;
    const double need = peak_[region] / table_.usable(first);
    const std::vector<double>& at = master_.point();
    std::vector<double> holds(problem_.sites.size());
    double total = 0;
    for (const RouteTable<>::Route& route : routes) {
      if (at[route.site] > support_tolerance) {
        Row own;
        add_holding_terms(route.site, need, own);
        total += holds[route.site] = own.activity(at);
      }
    }
    budget_.add(10 * routes.size());
    const auto cut = [&](const Bitset& down, double least) {
      Row row{{}, least};
      for (const RouteTable<>::Route& route : routes) {
        if (!down.test(route.site)) {
          add_holding_terms(route.site, need, row);
        }
      }
      return master_.add_cut(std::move(row), least_pooled_violation);
    };
    const Bitset& nobody = table_.down(0);
    if (!failure) {
      return total < 1 && cut(nobody, 1);
    }
    bool found = false;
    Bitset can_fail(holds.size());
    for (std::size_t s = first; s < table_.size(); s += table_.periods()) {
      double left = total;
      for (const std::size_t j : table_.down(s)) {
        left -= holds[j];
      }
      can_fail |= table_.down(s);
      found = (left < 1 - least_pooled_violation && cut(table_.down(s), 1)) || found;
    }
    budget_.add(4 * table_.size() / table_.periods());
    const bool twice = all_of(routes, [&](const auto& route) { return can_fail.test(route.site); });
    return (twice && total < 2 && cut(nobody, 2)) || found;
  }

  /// Terms that add up to at least 1 if site `j` has this raw capacity, and never to less than 0.
  void add_holding_terms(std::size_t j, double need, Row& row) const {
    if (master_.top_capacity(j) < need) {
      return;
    }
    const std::vector<double>& at = master_.point();
    if (master_.levels(j).empty() && problem_.capacity(at, j) < need * at[j]) {
      master_.add_capacity_terms(j, 1 / need, row);
      return;
    }
    row.terms.push_back({j, 1});
    for (const Level& level : master_.levels(j)) {
      if (level.capacity < need) {
        row.terms.push_back({level.column, -1});
      }
    }
  }

  Master<>& master_;
  const Problem& problem_;
  const RouteTable<>& table_;
  Subproblems<>& subproblems_;
  WorkBudget<>& budget_;
  HallSeparator<> hall_;
  Knapsack<> knapsack_;
  SplitFlow<> flow_;
  List<List<Term>> gains_;   ///< By site: (item, profit).
  std::vector<double> peak_; ///< By region.
};

} // namespace gwplace::detail::single
