// The linear relaxation on which the tree branches.
//
// Its columns are the problem's variables; the levels of each site; some totals; the blocks; and
// the route cost of each period, unless blocks carry it. A block is a scenario with a 0-1 column
// for each route. Every other scenario is known to the LP only through cuts.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <utility>
#include <vector>

#include "gwplace/detail/fleet/rule_groups.hpp"
#include "gwplace/detail/methods/single_source/levels.hpp"
#include "gwplace/detail/methods/single_source/plan_incumbent.hpp"
#include "gwplace/detail/mip/cut_lp.hpp"

namespace gwplace::detail::single {

/// Its packing has a bin for each site, at the site's largest capacity.
struct Block {
  std::size_t scenario;
  Packing packing;
  std::size_t first;                             ///< The column of option 0.
  std::vector<std::vector<std::size_t>> by_site; ///< Options.
};

/// What a master has columns for.
struct Layout {
  std::size_t most_levels = 1;     ///< Of one site.
  std::vector<std::size_t> blocks; ///< Scenarios. If routes cost money: every period, or none.
  std::vector<bool> closed = {};   ///< By site, or empty: left out, for a search near a plan.
};

GWPLACE_LAZY class Master : public CutLp<> {
public:
  Master(const Problem& problem, const RouteTable<>& table, const PlanIncumbent<>& best,
         WorkBudget<>& budget, const Layout& layout)
      : CutLp<>(budget, best.offset()), problem_(problem), table_(table),
        top_(problem.capacities(problem.fullest())) {
    choose_unit(best);
    const auto is_closed = [&](std::size_t j) {
      return !layout.closed.empty() && layout.closed[j];
    };
    for (const Variable& variable : problem.variables) {
      add_integer(variable.cost, variable.lower, is_closed(variable.site) ? 0 : variable.upper);
    }
    for (std::size_t j = 0; j < top_.size(); ++j) {
      add_levels(j, upper_[j] > 0 ? layout.most_levels : 0);
    }
    for (Row& row : problem.link_rows()) {
      if (const std::size_t j = problem.variables[row.terms.front().column].site;
          levels_[j].empty() && upper_[j] > 0) {
        fixed_rows_.push_back(std::move(row));
      }
    }
    for (std::size_t v = top_.size(); v < problem.variables.size(); ++v) {
      upper_[v] = upper_[problem.variables[v].site] > 0 ? upper_[v] : 0;
    }
    append(fixed_rows_, problem.policy);
    add_totals();
    for (const std::size_t s : layout.blocks) {
      add_block(s);
    }
    first_traffic_ = columns();
    for (std::size_t p = 0; !has_block(0) && p < table.periods() && table.is_priced(p); ++p) {
      add_column(1, 0, dearest_ / unit_);
    }
    // A probe that closes a site must close its routes too, or it would gain next to nothing.
    build({.fixable_columns = first_traffic_,
           .probe_pivots = 25,
           .probes_propagate = true,
           .pool = pool_rules});
    for (Row& row : std::exchange(fixed_rows_, {})) {
      pool_.pin(std::move(row), lp_);
    }
  }

  [[nodiscard]] const Problem& problem() const { return problem_; }
  [[nodiscard]] const List<Block>& blocks() const { return blocks_; }
  /// Empty for a site that has too many: it is known by its replica counts alone.
  [[nodiscard]] const List<Level>& levels(std::size_t j) const { return levels_[j]; }
  /// The columns that are sums of variables.
  [[nodiscard]] const std::vector<std::size_t>& totals() const { return totals_; }
  /// Whether the site is closed in the whole tree.
  [[nodiscard]] bool is_out(std::size_t j) const { return upper_[j] == 0; }
  [[nodiscard]] double top_capacity(std::size_t j) const { return top_[j]; }
  [[nodiscard]] bool has_traffic_columns() const { return columns() > first_traffic_; }
  [[nodiscard]] Term traffic_term(std::size_t period) const {
    return {first_traffic_ + period, unit_};
  }
  /// No route that costs more is of use.
  [[nodiscard]] double dearest() const { return dearest_; }

  [[nodiscard]] bool has_block(std::size_t s) const {
    return any_of(blocks_, [&](const Block& block) { return block.scenario == s; });
  }

  /// Adds `rate` times the raw capacity of site `j` to a row.
  void add_capacity_terms(std::size_t j, double rate, Row& row) const {
    for (std::size_t v = problem_.sites[j].first; v < problem_.sites[j].last; ++v) {
      row.terms.push_back({v, rate * problem_.variables[v].rps});
    }
  }

  /// The sites, level by level, of which the LP's point has a part.
  [[nodiscard]] List<Bin> bins() const {
    List<Bin> list;
    for (std::size_t j = 0; j < top_.size(); ++j) {
      add_bins(j, list);
    }
    return list;
  }

  void add_bins(std::size_t j, List<Bin>& list) const {
    const std::vector<double>& at = point();
    for (const Level& level : levels_[j]) {
      if (at[level.column] > integrality_tolerance) {
        list.push_back({j, level.capacity, at[level.column]});
      }
    }
    if (levels_[j].empty() && at[j] > integrality_tolerance) {
      list.push_back({j, problem_.capacity(at, j) / at[j], at[j]});
    }
  }

  /// Keeps a cut if the LP's point violates it by more than `margin`, once it is scaled.
  bool add_cut(Row row, double margin) {
    drop_fixed_columns(row);
    row.normalise();
    budget().add(10 * row.terms.size());
    const bool violated = row.least - row.activity(point()) > margin;
    if (violated) {
      pool_.add(std::move(row));
    }
    return violated;
  }

  /// Moves violated cuts into the LP, and says whether there were any.
  bool enforce() { return enforce_cuts(cuts_a_round, least_integer_violation); }

private:
  // A cut takes a knapsack for each site, far more than a Hall cut does. So more of them enter at
  // once and wait than under split routing. They are dense, so slack ones leave the LP soon.
  static constexpr std::size_t cuts_a_round = 60;
  static constexpr PoolRules pool_rules{
      .parallel_cosine = 0.95, .patience = 12, .most_waiting = 600};

  bool propagate(const Limit& narrowed) override {
    const auto [c, least, most] = narrowed;
    if (c >= problem_.variables.size()) {
      return true;
    }
    const std::size_t j = problem_.variables[c].site;
    if (c == j) {
      return most > 0 || close(j);
    }
    bool alive = least == 0 || confine({j, 1, 1});
    for (const Level& level : levels_[j]) {
      const int count = level.counts[c - problem_.sites[j].first];
      alive = alive && ((least <= count && count <= most) || confine({level.column, 0, 0}));
    }
    return alive;
  }

  /// The unit is the median price, which a few forbidding ones cannot shift.
  void choose_unit(const PlanIncumbent<>& best) {
    std::vector<double> prices;
    double floor = offset_;
    for (const Variable& variable : problem_.variables) {
      floor += std::min(0.0, variable.cost * variable.upper);
      if (variable.cost != 0) {
        prices.push_back(std::abs(variable.cost));
      }
    }
    double traffic = 0;
    for (std::size_t p = 0; p < table_.periods() && table_.is_priced(p); ++p) {
      for (std::size_t i = 0; i < table_.items(p); ++i) {
        double most = 0;
        for (const RouteTable<>::Route& route : table_.routes(p, i)) {
          most = std::max(most, route.cost * table_.rps(p, i));
        }
        traffic += most;
      }
    }
    spendable_ = (best.cost() - floor) * (1 + ceiling_margin) + ceiling_margin * std::abs(floor);
    dearest_ = std::min(spendable_, traffic * (1 + ceiling_margin));
    std::sort(prices.begin(), prices.end());
    const double usual = prices.empty() ? dearest_ / 100 : prices[prices.size() / 2];
    unit_ = std::max(std::min(usual, spendable_), 1e-6 * dearest_);
    unit_ = unit_ > 0 ? unit_ : 1;
    perturbation_ =
        std::min(1e-7 * unit_, best.least_saving() / static_cast<double>(2 * top_.size() + 1));
    const double highest_price = std::max(traffic, prices.empty() ? 0 : prices.back());
    scaled_for_ = std::min({best.cost(), spendable_, highest_price});
  }

  /// A column that no better plan can afford is held at 0, and its price stays out of the LP.
  std::size_t add_integer(double cost, int least, int most) {
    const double affordable = cost > 0 ? std::floor(spendable_ / cost) : infinity;
    const double upper = std::clamp<double>(affordable, least, most);
    return add_column(upper == 0 ? 0 : cost / unit_, least, upper);
  }

  void add_levels(std::size_t j, std::size_t most) {
    List<Level>& levels = levels_.emplace_back(levels_of(problem_, j, most));
    const Site& site = problem_.sites[j];
    List<Row> sums(site.last - site.first + 1); // Each size's count, and then the open flag.
    for (Level& level : levels) {
      const double filled = level.capacity / top_[j];
      level.column =
          levels.size() == 1 ? j : add_integer(-perturbation_ * (1 - filled * filled), 0, 1);
      sums.back().terms.push_back({level.column, 1});
      for (std::size_t k = 0; k < level.counts.size(); ++k) {
        if (level.counts[k] > 0) {
          sums[k].terms.push_back({level.column, static_cast<double>(level.counts[k])});
        }
      }
    }
    const std::size_t count = levels.empty() ? 0 : sums.size() - (levels.size() == 1 ? 1 : 0);
    for (std::size_t k = 0; k < count; ++k) {
      define(k + 1 < sums.size() ? site.first + k : j, std::move(sums[k]));
    }
  }

  /// Makes a column equal to a sum.
  void define(std::size_t column, Row sum) {
    sum.terms.push_back({column, -1});
    fixed_rows_.push_back(sum);
    for (Term& term : sum.terms) {
      term.value = -term.value;
    }
    fixed_rows_.push_back(std::move(sum));
  }

  /// The room that packing wastes costs the LP a part of a replica. Branching on one site only
  /// moves that part to the next, while branching on the total of equal replicas rounds it up. The
  /// groups of a rule get a total for the same reason.
  void add_totals() {
    List<Row> totals(1);
    for (std::size_t v = top_.size(); v < problem_.variables.size(); ++v) {
      totals[0].terms.push_back({v, 1});
    }
    const auto is_like_first = [&](const Term& term) {
      const Variable& size = problem_.variables[term.column];
      return size.rps == problem_.variables[top_.size()].rps &&
             (upper_[size.site] == 0 || !levels_[size.site].empty());
    };
    if (!all_of(totals[0].terms, is_like_first)) {
      totals.clear();
    }
    for (RuleGroup& group : rule_groups(problem_)) {
      totals.push_back(std::move(group.total));
    }
    for (Row& total : totals) {
      if (const double most = problem_.extreme_activity(total, 1); most < 1e9) {
        totals_.push_back(add_integer(0, 0, static_cast<int>(most)));
        define(totals_.back(), std::move(total));
      }
    }
  }

  void add_block(std::size_t s) {
    Block block{s, table_.packing(s, bins_of(top_), table_.is_priced(s)), columns(), {}};
    const Packing& packing = block.packing;
    block.by_site.resize(top_.size());
    List<Row> cover(packing.items.size(), {{}, 1});
    List<Row> room(top_.size());
    Row slow{{}, -packing.slow_room};
    for (std::size_t o = 0; o < packing.options.size(); ++o) {
      const Packing::Option& option = packing.options[o];
      const std::size_t column = add_integer(option.cost, 0, upper_[option.bin] > 0 ? 1 : 0);
      block.by_site[option.bin].push_back(o);
      cover[option.item].terms.push_back({column, 1});
      room[option.bin].terms.push_back({column, -packing.items[option.item].rps});
      if (option.slow > 0) {
        slow.terms.push_back({column, -option.slow});
      }
    }
    append(fixed_rows_, cover);
    for (std::size_t j = 0; j < room.size(); ++j) {
      if (!room[j].terms.empty()) {
        add_capacity_terms(j, table_.usable(s), room[j]);
        fixed_rows_.push_back(std::move(room[j]));
      }
    }
    if (!slow.terms.empty()) {
      fixed_rows_.push_back(std::move(slow));
    }
    blocks_.push_back(std::move(block));
  }

  bool close(std::size_t j) {
    bool alive = true;
    for (std::size_t v = problem_.sites[j].first; v < problem_.sites[j].last; ++v) {
      alive = alive && confine({v, 0, 0});
    }
    for (const Block& block : blocks_) {
      for (const std::size_t o : block.by_site[j]) {
        alive = alive && confine({block.first + o, 0, 0});
      }
    }
    return alive;
  }

  const Problem& problem_;
  const RouteTable<>& table_;
  double spendable_ = 0; ///< No better plan spends more on one column.
  double dearest_ = 0;
  /// Levels cost up to this much less than nothing, on a convex curve. That only lowers the bound,
  /// and it keeps the simplex from wandering among the many mixes of levels that give one count.
  double perturbation_ = 0;
  std::vector<double> top_;
  List<List<Level>> levels_;
  std::vector<std::size_t> totals_;
  List<Block> blocks_;
  std::size_t first_traffic_ = 0;
  List<Row> fixed_rows_; ///< Until the LP has them.
};

} // namespace gwplace::detail::single
