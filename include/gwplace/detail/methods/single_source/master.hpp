// The linear relaxation on which the tree branches.
//
// Its columns are the problem's variables; the levels of each site; some totals; the route cost of
// each period, unless blocks carry it; and then the blocks. A block is a scenario with a 0-1 column
// for each route. Every other scenario is known to the LP only through cuts.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <optional>
#include <utility>
#include <vector>

#include "gwplace/detail/fleet/rule_groups.hpp"
#include "gwplace/detail/lp/dual_simplex.hpp"
#include "gwplace/detail/methods/single_source/best_plan.hpp"
#include "gwplace/detail/methods/single_source/levels.hpp"
#include "gwplace/detail/methods/single_source/row_pool.hpp"

namespace gwplace::detail::single {

struct Range {
  std::size_t column;
  int least;
  int most;
};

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

/// Costs and bounds go in and out in money.
class Master {
public:
  Master(const Problem& problem, const RouteTable& table, const BestPlan& best, Meter& meter,
         const Layout& layout)
      : problem_(problem), table_(table), meter_(meter), offset_(best.offset()),
        scaled_for_(best.cost()), top_(problem.capacities(problem.fullest())), lp_({}),
        pool_(meter) {
    choose_unit(best);
    const auto is_closed = [&](std::size_t j) {
      return !layout.closed.empty() && layout.closed[j];
    };
    for (const Variable& variable : problem.variables) {
      add_column(variable.cost, variable.lower, is_closed(variable.site) ? 0 : variable.upper);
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
    fixed_rows_.insert(fixed_rows_.end(), problem.policy.begin(), problem.policy.end());
    add_totals();
    first_traffic_ = costs_.size();
    const bool priced_blocks = std::count(layout.blocks.begin(), layout.blocks.end(), 0) > 0;
    for (std::size_t p = 0; !priced_blocks && p < table.periods() && table.is_priced(p); ++p) {
      costs_.push_back(1);
      lower_.push_back(0);
      upper_.push_back(dearest_ / unit_);
    }
    last_traffic_ = costs_.size();
    for (const std::size_t s : layout.blocks) {
      add_block(s);
    }
    lp_ = DualSimplex(costs_);
    reset_bounds();
    pool_.set_fixed_rows(fixed_rows_.size());
    for (Row& row : std::exchange(fixed_rows_, {})) {
      row.normalise();
      lp_.add_row(std::move(row));
    }
  }

  [[nodiscard]] const Problem& problem() const { return problem_; }
  [[nodiscard]] const std::vector<Block>& blocks() const { return blocks_; }
  /// Empty for a site that has too many: it is known by its replica counts alone.
  [[nodiscard]] const std::vector<Level>& levels(std::size_t j) const { return levels_[j]; }
  /// The columns that are sums of variables.
  [[nodiscard]] const std::vector<std::size_t>& totals() const { return totals_; }
  /// Whether the site is closed in the whole tree.
  [[nodiscard]] bool is_out(std::size_t j) const { return upper_[j] == 0; }
  [[nodiscard]] double top_capacity(std::size_t j) const { return top_[j]; }
  [[nodiscard]] bool has_traffic_columns() const { return last_traffic_ > first_traffic_; }
  [[nodiscard]] Term traffic_term(std::size_t period) const {
    return {first_traffic_ + period, unit_};
  }
  /// No route that costs more is of use.
  [[nodiscard]] double dearest() const { return dearest_; }

  [[nodiscard]] bool has_block(std::size_t s) const {
    return std::any_of(blocks_.begin(), blocks_.end(),
                       [&](const Block& block) { return block.scenario == s; });
  }

  /// Whether an LP that is scaled for this best cost would be much more precise.
  [[nodiscard]] bool is_too_coarse_for(double best_cost) const {
    return best_cost < rescale_share * std::min(scaled_for_, highest_price_);
  }

  [[nodiscard]] std::size_t columns() const { return costs_.size(); }
  [[nodiscard]] std::size_t rows() const { return lp_.rows().size(); }
  [[nodiscard]] const std::vector<double>& point() const { return lp_.values(); }
  [[nodiscard]] double bound() const { return offset_ + lp_.bound() * unit_; }
  [[nodiscard]] int lower(std::size_t c) const { return static_cast<int>(lp_.lower(c)); }
  [[nodiscard]] int upper(std::size_t c) const { return static_cast<int>(lp_.upper(c)); }

  /// Adds `rate` times the raw capacity of site `j` to a row.
  void add_capacity_terms(std::size_t j, double rate, Row& row) const {
    for (std::size_t v = problem_.sites[j].first; v < problem_.sites[j].last; ++v) {
      row.terms.push_back({v, rate * problem_.variables[v].rps});
    }
  }

  /// The sites, level by level, of which the LP's point has a part.
  [[nodiscard]] std::vector<Bin> bins() const {
    std::vector<Bin> list;
    for (std::size_t j = 0; j < top_.size(); ++j) {
      add_bins(j, list);
    }
    return list;
  }

  void add_bins(std::size_t j, std::vector<Bin>& list) const {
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

  /// Back to the bounds that hold everywhere.
  void reset_bounds() {
    for (std::size_t c = 0; c < costs_.size(); ++c) {
      lp_.set_bounds(c, lower_[c], upper_[c]);
    }
    meter_.add(costs_.size());
  }

  /// Narrows a column until `reset_bounds`, and with it those that depend on it. False if nothing
  /// is left.
  bool confine(const Range& range) {
    const std::size_t c = range.column;
    const int least = std::max(range.least, lower(c));
    const int most = std::min(range.most, upper(c));
    if (least > most || (least == lower(c) && most == upper(c))) {
      return least <= most;
    }
    if (undo_) {
      undo_->push_back({c, lower(c), upper(c)});
    }
    lp_.set_bounds(c, least, most);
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

  /// Makes the present bounds hold everywhere. They must keep every plan that beats the best.
  void keep_bounds() {
    for (std::size_t c = 0; c < costs_.size(); ++c) {
      lower_[c] = lp_.lower(c);
      upper_[c] = lp_.upper(c);
    }
  }

  /// The reduced costs of the integer columns, with the bounds at which they hold.
  struct Slopes {
    double bound = 0;
    std::vector<std::pair<Range, double>> columns;

    /// The ranges outside which no plan is below `cutoff`.
    [[nodiscard]] std::vector<Range> ranges(double cutoff) const {
      std::vector<Range> list;
      for (const auto& [range, slope] : columns) {
        const double steps = std::max(0.0, cutoff - bound) / std::abs(slope) + grid_tolerance;
        if (steps < range.most - range.least) {
          const int k = static_cast<int>(steps);
          list.push_back(slope > 0 ? Range{range.column, range.least, range.least + k}
                                   : Range{range.column, range.most - k, range.most});
        }
      }
      return list;
    }
  };

  [[nodiscard]] Slopes slopes() const {
    Slopes found{bound(), {}};
    for (std::size_t c = 0; c < costs_.size(); ++c) {
      if ((c < first_traffic_ || c >= last_traffic_) && lp_.lower(c) < lp_.upper(c) &&
          std::abs(lp_.reduced_cost(c)) > dual_tolerance) {
        found.columns.emplace_back(Range{c, lower(c), upper(c)}, lp_.reduced_cost(c) * unit_);
      }
    }
    return found;
  }

  LpStatus solve(double cutoff) {
    LpStatus status = LpStatus::unfinished;
    // The pivots come in slices, so that the deadline is seen. Only cycling uses them all.
    for (std::size_t slice = 0; slice < 10 + costs_.size() / 20; ++slice) {
      status = lp_.solve(scaled(cutoff), 200);
      meter_.add(lp_.take_work() + 4 * costs_.size());
      if (status != LpStatus::unfinished || meter_.stopped()) {
        break;
      }
    }
    if (status == LpStatus::optimal) {
      pool_.age(lp_);
    }
    return status;
  }

  /// An estimate of the bound within a range, from a few pivots. It is a true bound too.
  double probe(const Range& range, double cutoff) {
    undo_.emplace();
    double bound = infinity;
    if (confine(range)) {
      const std::size_t c = range.column;
      bound = offset_ + unit_ * lp_.probe(c, lp_.lower(c), lp_.upper(c), scaled(cutoff), 25);
    }
    for (std::vector<Range> undo = std::move(*undo_); !undo.empty(); undo.pop_back()) {
      lp_.set_bounds(undo.back().column, undo.back().least, undo.back().most);
    }
    undo_.reset();
    meter_.add(lp_.take_work());
    return bound;
  }

  /// Keeps a cut if the LP's point violates it by more than `margin`, once it is scaled.
  bool add_cut(Row row, double margin) {
    std::erase_if(row.terms, [&](const Term& term) {
      const bool fixed = lower_[term.column] == upper_[term.column];
      row.least -= fixed ? term.value * lower_[term.column] : 0;
      return fixed || term.value == 0;
    });
    row.normalise();
    meter_.add(10 * row.terms.size());
    const bool violated = row.least - row.activity(point()) > margin;
    if (violated) {
      pool_.add(std::move(row));
    }
    return violated;
  }

  /// Moves violated cuts into the LP, and says whether there were any.
  bool enforce_cuts() { return pool_.enforce(lp_); }

private:
  [[nodiscard]] double scaled(double cost) const { return (cost - offset_) / unit_; }

  /// The unit is the median price, which a few forbidding ones cannot shift.
  void choose_unit(const BestPlan& best) {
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
        for (const RouteTable::Route& route : table_.routes(p, i)) {
          most = std::max(most, route.cost * table_.rps(p, i));
        }
        traffic += most;
      }
    }
    budget_ = (best.cost() - floor) * (1 + ceiling_margin) + ceiling_margin * std::abs(floor);
    dearest_ = std::min(budget_, traffic * (1 + ceiling_margin));
    std::sort(prices.begin(), prices.end());
    const double usual = prices.empty() ? dearest_ / 100 : prices[prices.size() / 2];
    unit_ = std::max(std::min(usual, budget_), 1e-6 * dearest_);
    unit_ = unit_ > 0 ? unit_ : 1;
    nudge_ = std::min(1e-7 * unit_, best.least_saving() / static_cast<double>(2 * top_.size() + 1));
    highest_price_ = std::min(budget_, std::max(traffic, prices.empty() ? 0 : prices.back()));
  }

  /// A column that no better plan can afford is held at 0, and its price stays out of the LP.
  std::size_t add_column(double cost, int least, int most) {
    const double affordable = cost > 0 ? std::floor(budget_ / cost) : infinity;
    lower_.push_back(least);
    upper_.push_back(std::clamp<double>(affordable, least, most));
    costs_.push_back(upper_.back() == 0 ? 0 : cost / unit_);
    return costs_.size() - 1;
  }

  void add_levels(std::size_t j, std::size_t most) {
    std::vector<Level>& levels = levels_.emplace_back(levels_of(problem_, j, most));
    const Site& site = problem_.sites[j];
    std::vector<Row> sums(site.last - site.first + 1); // Each size's count, and then the open flag.
    for (Level& level : levels) {
      const double filled = level.capacity / top_[j];
      level.column = levels.size() == 1 ? j : add_column(-nudge_ * (1 - filled * filled), 0, 1);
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
    std::vector<Row> totals(1);
    for (std::size_t v = top_.size(); v < problem_.variables.size(); ++v) {
      totals[0].terms.push_back({v, 1});
    }
    const auto is_like_first = [&](const Term& term) {
      const Variable& size = problem_.variables[term.column];
      return size.rps == problem_.variables[top_.size()].rps &&
             (upper_[size.site] == 0 || !levels_[size.site].empty());
    };
    if (!std::all_of(totals[0].terms.begin(), totals[0].terms.end(), is_like_first)) {
      totals.clear();
    }
    for (RuleGroup& group : rule_groups(problem_)) {
      totals.push_back(std::move(group.total));
    }
    for (Row& total : totals) {
      if (const double most = problem_.extreme_activity(total, 1); most < 1e9) {
        totals_.push_back(add_column(0, 0, static_cast<int>(most)));
        define(totals_.back(), std::move(total));
      }
    }
  }

  void add_block(std::size_t s) {
    Block block{s, table_.packing(s, bins_of(top_), table_.is_priced(s)), costs_.size(), {}};
    const Packing& packing = block.packing;
    block.by_site.resize(top_.size());
    std::vector<Row> cover(packing.items.size(), {{}, 1});
    std::vector<Row> room(top_.size());
    Row slow{{}, -packing.slow_room};
    for (std::size_t o = 0; o < packing.options.size(); ++o) {
      const Packing::Option& option = packing.options[o];
      const std::size_t column = add_column(option.cost, 0, upper_[option.bin] > 0 ? 1 : 0);
      block.by_site[option.bin].push_back(o);
      cover[option.item].terms.push_back({column, 1});
      room[option.bin].terms.push_back({column, -packing.items[option.item].rps});
      if (option.slow > 0) {
        slow.terms.push_back({column, -option.slow});
      }
    }
    fixed_rows_.insert(fixed_rows_.end(), cover.begin(), cover.end());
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
  const RouteTable& table_;
  Meter& meter_;
  double offset_;
  double scaled_for_; ///< The best cost when it was built.
  double budget_ = 0; ///< No better plan spends more on one column.
  double dearest_ = 0;
  double highest_price_ = 0; ///< That is in the LP.
  double unit_ = 1;          ///< Of money, in the LP.
  /// Levels cost up to this much less than nothing, on a convex curve. That only lowers the bound,
  /// and it keeps the simplex from wandering among the many mixes of levels that give one count.
  double nudge_ = 0;
  std::vector<double> top_;
  std::vector<std::vector<Level>> levels_;
  std::vector<std::size_t> totals_;
  std::vector<Block> blocks_;
  std::size_t first_traffic_ = 0;
  std::size_t last_traffic_ = 0;
  std::vector<double> costs_;
  std::vector<double> lower_; ///< With `upper_`, the bounds that hold in the whole tree.
  std::vector<double> upper_;
  std::vector<Row> fixed_rows_; ///< Until the LP has them.
  DualSimplex lp_;
  RowPool pool_;
  std::optional<std::vector<Range>> undo_; ///< During a probe: the bounds as they were.
};

} // namespace gwplace::detail::single
