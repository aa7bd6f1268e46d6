// The linear relaxation of steady routing, by column and row generation on a `PathMaster`.
//
// No proof rests on the LP solver. For any duals u >= 0 on all rows but the cover rows,
//
//   cost >= u . (right sides) + sum over fleet variables of the least of (reduced cost * value)
//                             + sum over regions of the price of their cheapest path
//
// where a path's price is its cost plus its duals, and every path counts, generated or not. The
// same sum with no costs at all is positive only if there is no solution (Farkas's lemma).
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <memory>
#include <utility>
#include <vector>

#include "gwplace/detail/lp/dense_program.hpp"
#include "gwplace/detail/methods/steady/path_master.hpp"
#include "gwplace/detail/methods/steady/path_pricer.hpp"
#include "gwplace/detail/methods/steady/path_rows.hpp"
#include "gwplace/detail/mip/branch.hpp"
#include "gwplace/detail/util/tolerances.hpp"

namespace gwplace::detail {

/// Whether an LP that is scaled for `magnitude` can tell plans of this cost apart.
GWPLACE_LAZY bool suits(double magnitude, double cost) {
  return cost == 0 || cost == infinity || (cost < 100 * magnitude && magnitude < 100 * cost);
}

struct LpSetup {
  ProgramMaker make_program; ///< Empty for gwplace's own dense simplex.
  double constant = 0;       ///< What the empty fleet costs.
  double magnitude = 1;      ///< About what a plan costs, and positive.

  GWPLACE_LAZY [[nodiscard]] bool is_dense() const { return !make_program; }
  GWPLACE_LAZY [[nodiscard]] std::unique_ptr<LinearProgram> program() const {
    return is_dense() ? std::unique_ptr<LinearProgram>(new DenseProgram<>) : make_program();
  }
};

/// Costs go in and out in money, and include all that every plan pays.
GWPLACE_LAZY class PathLp {
public:
  enum class State {
    running,
    optimal,
    cut_off, ///< Proved that nothing costs less than the cutoff, infeasibility included.
    failed,  ///< The LP solver gave up, or its answers disagree. The bound still holds.
  };

  /// Gives cuts that a solution breaks.
  using Separator = std::function<List<PathCut>(const std::vector<double>&, const Weights&)>;

  PathLp(const StagedFleet<>& fleet, const PathNetwork<>& network, const LpSetup& setup)
      : problem_(fleet.whole()), network_(network), master_(fleet, network, setup.program()),
        rows_(fleet, network, master_), constant_(setup.constant + network.least_cost),
        unit_(setup.magnitude / 1000), n_(problem_.variables.size()), filter_(network, n_),
        pricer_(network), point_(n_), reduced_(n_) {
    reset();
    if (network.most_moved < infinity) {
      cap_moved(network.most_moved);
    }
  }

  /// Back to the problem's own bounds, with every path allowed.
  void reset() {
    lower_.clear();
    upper_.clear();
    for (const Variable& variable : problem_.variables) {
      lower_.push_back(variable.lower);
      upper_.push_back(variable.upper);
    }
    filter_.clear();
  }

  /// Past the variables, a tree sees the filter's columns.
  [[nodiscard]] PathFilter<>& filter() { return filter_; }

  /// Narrows a column until `reset`. False if nothing is left.
  bool confine(const Limit& limit) {
    const auto [v, least, most] = limit;
    if (v >= n_) {
      filter_.decide(v, least == 1);
      return true;
    }
    lower_[v] = std::max(lower_[v], least);
    upper_[v] = std::min(upper_[v], most);
    bool alive = lower_[v] <= upper_[v];
    if (v < problem_.sites.size() && upper_[v] == 0) {
      if (network_.pools[v].size() == 1) {
        filter_.close(v);
      }
      for (std::size_t w = problem_.sites[v].first; w < problem_.sites[v].last; ++w) {
        alive = alive && confine({w, 0, 0});
      }
    } else if (v >= problem_.sites.size() && lower_[v] > 0) {
      alive = alive && confine({problem_.variables[v].site, 1, 1});
    }
    return alive;
  }

  bool confine(const List<Limit>& limits) {
    bool alive = true;
    for (const Limit& limit : limits) {
      alive = alive && confine(limit);
    }
    return alive;
  }

  [[nodiscard]] const PathNetwork<>& network() const { return network_; }
  [[nodiscard]] int lower(std::size_t v) const { return lower_[v]; }
  [[nodiscard]] int upper(std::size_t v) const { return upper_[v]; }

  /// From now on, minimises `costs` among the routings whose paths' money is at most `budget`.
  void change_costs(const PathCosts& costs, double budget) {
    costs_ = costs;
    constant_ = 0;
    if (network_.has_costs()) {
      master_.queue_budget_row(budget, unit_);
    }
  }

  /// From now on, at most this share of all traffic moves.
  void cap_moved(double share) {
    master_.queue_moved_row();
    most_moved_ = share;
  }

  /// Adds these paths, as far as their sites are `open`, so that a solve starts near them.
  void suggest(Weights paths, const Point& open) {
    erase_where(paths, [&](const Path& path) {
      return master_.has(path) || open[path.primary] == 0 ||
             (path.backup != none && open[path.backup] == 0);
    });
    for (Path& path : paths) {
      path.weight = lp_cost(path);
    }
    master_.flush(true);
    master_.add_paths(paths);
    rows_.anticipate(paths, open);
  }

  bool admit_use_rows() { return rows_.admit_use_rows(); }

  /// Begins a solve within the present bounds. It asks `separator` for cuts in so many rounds.
  void start(Separator separator = {}, int cut_rounds = 0) {
    separator_ = std::move(separator);
    cut_rounds_ = cut_rounds;
    rounds_ = 0;
    bound_ = -infinity;
    master_.flush(true);
    enter(Phase::penalised);
  }

  /// One round of a solve: an LP, then new paths, then new rows.
  State step(double cutoff, const Deadline& deadline) {
    if (!optimise(deadline)) {
      return State::failed;
    }
    const List<Path> fresh = price();
    if (bound_ >= cutoff) {
      return State::cut_off;
    }
    if (!fresh.empty()) {
      master_.add_paths(fresh);
      rows_.anticipate(fresh, lower_);
      if (!optimise(deadline)) {
        return State::failed;
      }
    }
    const bool served = is_served();
    master_.age();
    if (++rounds_ < 300) { // A solve that forgot for ever might not end.
      master_.forget();
    }
    separate();
    if (master_.flush(true) || !fresh.empty()) {
      return State::running;
    }
    if (phase_ == Phase::penalised && !served) {
      enter(Phase::feasibility);
    } else if (phase_ == Phase::feasibility && served) {
      enter(Phase::strict);
    } else {
      return served ? State::optimal : State::failed;
    }
    return State::running;
  }

  /// Solves for the routing that serves the most demand, whatever it costs.
  void serve_most(const Deadline& deadline) {
    start();
    enter(Phase::most_served);
    while (!deadline.passed() && step(infinity, deadline) == State::running) {
    }
  }

  [[nodiscard]] double magnitude() const { return 1000 * unit_; }
  [[nodiscard]] double bound() const { return bound_; }
  [[nodiscard]] const std::vector<double>& point() const { return point_; }
  /// Those that `bound()` rests on.
  [[nodiscard]] double reduced_cost(std::size_t v) const { return reduced_[v]; }
  /// A region's may add up to more than 1; and to less, unless the solve was optimal.
  [[nodiscard]] const Weights& weights() const { return weights_; }
  std::uint64_t take_work() {
    return std::exchange(work_, 0) + master_.work() - std::exchange(counted_, master_.work());
  }
  [[nodiscard]] std::size_t rows() const { return master_.rows().size(); }
  [[nodiscard]] std::size_t columns() const {
    return master_.first_path() + master_.paths().size();
  }

private:
  using Kind = PathMaster<>::Kind;

  /// What the slack columns cost, and whether anything else does. A penalty nearly always drives
  /// them out. Where it does not, they alone are minimised, and then held at 0.
  enum class Phase { penalised, feasibility, strict, most_served };

  /// Of a column before the slacks.
  [[nodiscard]] double money_of(std::size_t v) const {
    return v < n_ ? problem_.variables[v].cost
                  : costs_.moved * network_.sources[network_.kept_in_part[v - n_].source].share;
  }

  [[nodiscard]] double cost_weight() const {
    return phase_ == Phase::penalised || phase_ == Phase::strict ? 1 / unit_ : 0;
  }

  [[nodiscard]] double lp_cost(double money) const {
    return std::clamp(money * cost_weight(), -PathMaster<>::vast, PathMaster<>::vast);
  }

  [[nodiscard]] double lp_cost(const Path& path) const {
    return lp_cost(network_.cost(path, costs_));
  }

  void enter(Phase phase) {
    phase_ = phase;
    LinearProgram& lp = master_.lp();
    const std::size_t slacks = master_.first_slack();
    for (std::size_t v = 0; v < slacks; ++v) {
      lp.set_bounds(v, v < n_ ? lower_[v] : 0, v < n_ ? upper_[v] : PathMaster<>::most_weight);
      lp.set_cost(v, lp_cost(money_of(v)));
    }
    for (std::size_t s = 0; s <= network_.sources.size(); ++s) {
      const bool of_region = s < network_.sources.size();
      const double share = of_region ? network_.sources[s].share : 1;
      const double most = of_region ? PathMaster<>::most_weight : PathMaster<>::vast;
      lp.set_bounds(slacks + s, 0, phase == Phase::strict ? 0 : most);
      lp.set_cost(slacks + s, phase == Phase::feasibility   ? 1
                              : phase == Phase::most_served ? 1000 * share
                                                            : 200 + 5000 * share);
    }
    std::size_t column = master_.first_path();
    for (const PathMaster<>::PathInfo& known : master_.paths()) {
      lp.set_bounds(column, 0, filter_.allows(known.path) ? PathMaster<>::most_weight : 0);
      lp.set_cost(column++, lp_cost(known.path));
    }
    for (std::size_t r = 0; r < master_.rows().size(); ++r) {
      const PathMaster<>::RowInfo& row = master_.rows()[r];
      if (const Path part{row.source, row.site, row.backup}; row.kind == Kind::floor) {
        master_.set_least(r, filter_.has_floor(part) ? master_.least_of_floor(part)
                                                     : PathMaster<>::no_least);
      } else if (row.kind == Kind::moved) {
        master_.set_least(r, -most_moved_);
      }
    }
  }

  bool optimise(const Deadline& deadline) {
    const bool solved = master_.lp().solve(deadline);
    const double* values = master_.lp().values();
    for (std::size_t v = 0; v < n_; ++v) {
      point_[v] = std::clamp<double>(values[v], lower_[v], upper_[v]);
    }
    values += master_.first_path();
    weights_.clear();
    for (const PathMaster<>::PathInfo& known : master_.paths()) {
      if (const double weight = *values++;
          weight > least_path_weight && filter_.allows(known.path)) {
        weights_.push_back(known.path);
        weights_.back().weight = weight;
      }
    }
    std::sort(weights_.begin(), weights_.end());
    return solved;
  }

  [[nodiscard]] bool is_served() {
    const double* const values = master_.lp().values();
    return std::all_of(values + master_.first_slack(), values + master_.first_path(),
                       [](double slack) { return slack <= capacity_slack; });
  }

  /// Raises the bound to the duals' Lagrangian value, and returns the paths that would pay.
  List<Path> price() {
    const double* const duals = master_.lp().duals();
    const double weight = cost_weight();
    PathCosts costs{costs_.money * weight, costs_.primary_ms * weight, costs_.backup_ms * weight,
                    costs_.moved * weight};
    std::vector<double> reduced(master_.first_slack());
    for (std::size_t v = 0; v < reduced.size(); ++v) {
      reduced[v] = money_of(v) * weight;
    }
    double fleet = 0;
    double on_shares = 0; // The duals of the rows from `excess` on.
    pricer_.clear();
    for (std::size_t r = network_.sources.size(); r < master_.rows().size(); ++r) {
      const PathMaster<>::RowInfo& row = master_.rows()[r];
      if (!(duals[r] > 0)) {
        continue;
      }
      fleet += duals[r] * row.cut.fleet.least;
      for (const Term& term : row.cut.fleet.terms) {
        reduced[term.column] -= duals[r] * term.value;
      }
      pricer_.charge(row, duals[r], costs);
      on_shares += row.kind >= Kind::excess ? duals[r] : 0;
    }
    for (std::size_t v = 0; v < reduced.size(); ++v) {
      fleet += v < n_ ? reduced[v] * (reduced[v] < 0 ? upper_[v] : lower_[v])
                      : std::min(0.0, reduced[v]);
    }
    List<Path> fresh;
    double paths = 0;
    for (std::size_t s = 0; s < network_.sources.size(); ++s) {
      Path path = pricer_.cheapest(s, costs, filter_);
      paths += path.weight;
      if (path.weight < duals[s] - steady_dual_tolerance && !master_.has(path)) {
        path.weight = lp_cost(path);
        fresh.push_back(path);
      }
    }
    work_ += network_.sources.size() * (master_.rows().size() + 10 * network_.sites());
    if (phase_ == Phase::feasibility) {
      // The margin covers rounding, and the slack that capacities are granted.
      const double margin = (0.1 + std::abs(paths) + 2 * on_shares) * capacity_slack;
      bound_ = fleet + paths > margin ? infinity : bound_;
    } else if (const double value = constant_ + (fleet + paths) * unit_;
               weight > 0 && value > bound_) {
      bound_ = value;
      for (std::size_t v = 0; v < n_; ++v) {
        reduced_[v] = reduced[v] * unit_;
      }
    }
    return fresh;
  }

  /// Queues the rows and cuts that the solution breaks.
  void separate() {
    rows_.separate(point_, weights_, lower_);
    rows_.separate_floors(weights_, filter_.floors());
    work_ += 4 * weights_.size() * network_.periods;
    if (rounds_ <= cut_rounds_ && phase_ == Phase::penalised) {
      for (PathCut& cut : separator_(point_, weights_)) {
        master_.queue_cut(std::move(cut));
      }
    }
  }

  const Problem& problem_;
  const PathNetwork<>& network_;
  PathMaster<> master_;
  PathRows<> rows_;
  double constant_;
  double unit_; ///< The money that costs 1 in the LP.
  std::size_t n_;
  PathFilter<> filter_;
  PathPricer<> pricer_;
  std::vector<double> point_;
  std::vector<double> reduced_;
  std::vector<int> lower_;
  std::vector<int> upper_;
  Weights weights_;
  PathCosts costs_;
  double most_moved_ = 1;
  Separator separator_;
  Phase phase_ = Phase::penalised;
  int cut_rounds_ = 0;
  int rounds_ = 0;
  double bound_ = -infinity;
  std::uint64_t work_ = 0;
  std::uint64_t counted_ = 0; ///< Of the master's work.
};

} // namespace gwplace::detail
