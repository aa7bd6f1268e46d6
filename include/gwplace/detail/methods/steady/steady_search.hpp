// Finds the cheapest steady plan, or the best that the limits allow.
//
// One tree over all sites proves the bound. In turns with it, small trees on a second LP search
// around the best plan: they hold most sites as they are, so their LPs are a hundred times faster.
// Turns are measured in counted work, so a run without a time limit repeats.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <utility>
#include <vector>

#include "gwplace/detail/cuts/cut_round.hpp"
#include "gwplace/detail/heuristics/site_overlap.hpp"
#include "gwplace/detail/methods/steady/steady_tree.hpp"
#include "gwplace/detail/mip/work_budget.hpp"
#include "gwplace/detail/util/random.hpp"

namespace gwplace::detail {

GWPLACE_LAZY class SteadySearch {
public:
  struct Setup {
    ProgramMaker make_program;
    double constant;  ///< What the empty fleet costs.
    double magnitude; ///< About what a plan costs.
    std::uint64_t seed;
    std::vector<Point> fleets{};    ///< Tried first, as they are.
    std::vector<Point> site_sets{}; ///< Tried next, with any numbers of replicas.
  };

  /// `bound` holds already.
  SteadySearch(const StagedFleet<>& staged, const PathNetwork<>& network,
               SteadyIncumbent<>& incumbent, const Setup& setup, double bound,
               const Deadline& deadline)
      : staged_(staged), problem_(staged.whole()), incumbent_(incumbent), deadline_(deadline),
        overlap_(staged.stage(0)), random_(setup.seed), bound_(bound),
        proof_lp_(staged, network, setup.make_program(), setup.constant, setup.magnitude),
        search_lp_(staged, network, setup.make_program(), setup.constant, setup.magnitude),
        freed_(problem_.sites.size()) {
    hall_.reserve(staged.stages());
    for (std::size_t s = 0; s < staged.stages(); ++s) {
      hall_.emplace_back(staged.stage(s), deadline).seed();
    }
    for (const Point& fleet : setup.fleets) {
      starts_.push_back(holding(fleet, fleet.size()));
    }
    for (const Point& fleet : setup.site_sets) {
      starts_.push_back(holding(fleet, problem_.sites.size()));
    }
  }

  [[nodiscard]] double bound() const { return proof_ ? std::max(bound_, proof_->bound()) : bound_; }
  /// Whether there is nothing left to try. The bound says whether that is a proof.
  [[nodiscard]] bool exhausted() const {
    return bound_ >= incumbent_.cutoff() || (proof_ && proof_->finished());
  }
  [[nodiscard]] Statistics statistics() const {
    return {proof_lp_.columns(), proof_lp_.rows(), proof_ ? proof_->nodes() : 0};
  }

  /// One round of one LP.
  void step() {
    const bool searches = searches_ < starts_.size() ||
                          (incumbent_.best() && search_work_ < search_share() * proof_work_);
    const Work before = work();
    searches ? search() : prove();
    (searches ? search_work_ : proof_work_) += static_cast<double>(work() - before) + 1;
  }

private:
  // Measured on the countries-* family. Work is in the LP's units.
  static constexpr std::size_t cuts_a_round = 40;
  static constexpr std::size_t fewest_cuts_a_stage = 4;
  static constexpr std::size_t most_neighbourhood_nodes = 50;
  static constexpr double least_neighbourhood_work = 2e8;
  static constexpr double fewest_free_sites = 4;
  static constexpr double most_free_sites = 40;
  static constexpr double failures_that_halve_search = 30;

  [[nodiscard]] Work work() const { return cut_work_ + proof_lp_.work() + search_lp_.work(); }

  /// Searching pays less the longer it has failed.
  [[nodiscard]] double search_share() const {
    return 1 / (1 + failures_ / failures_that_halve_search);
  }

  /// Every steady plan is a free plan, so the rounded Hall cuts hold.
  List<Row> separate(const std::vector<double>& point) {
    const std::size_t most = std::max(fewest_cuts_a_stage, cuts_a_round / staged_.stages());
    List<Row> cuts;
    for (std::size_t s = 0; s < staged_.stages() && !deadline_.passed(); ++s) {
      const std::vector<double> part = staged_.in_stage(s, point);
      for (Row& cut : deepest_cuts(hall_cuts(hall_[s], part), part, most)) {
        cuts.push_back(staged_.from_stage(s, std::move(cut)));
      }
      cut_work_ += hall_[s].take_work();
    }
    return cuts;
  }

  SteadyTree<>::Tools tools(PathLp<>& lp, Pseudocosts<>& costs) {
    return {staged_,  lp, incumbent_, costs, [this](const auto& at) { return separate(at); },
            deadline_};
  }

  void prove() {
    if (!proof_) {
      if (const std::optional<SteadyPlan>& best = incumbent_.best()) {
        // The root converges sooner from the paths of a good plan.
        for (std::size_t j = 0; j < problem_.sites.size(); ++j) {
          proof_lp_.confine({j, 0, best->fleet[j]});
        }
        proof_lp_.solve(infinity, deadline_);
      }
      proof_.emplace(tools(proof_lp_, proof_costs_), List<Limit>(), bound_, true);
    }
    proof_->step();
  }

  void search() {
    if (!search_) {
      cost_before_ = incumbent_.cost();
      work_before_ = search_work_;
      search_.emplace(tools(search_lp_, search_costs_), next_neighbourhood(), bound_);
    }
    search_->step();
    // A neighbourhood may cost about what sizing one set of sites does.
    const double spent = search_work_ - work_before_;
    const bool given_up =
        search_->nodes() >= most_neighbourhood_nodes ||
        (moves_sites_ && spent > std::max(least_neighbourhood_work, sizing_work_));
    if (!search_->finished() && !given_up) {
      return;
    }
    if (moves_sites_) {
      free_sites_ = std::clamp(free_sites_ * (search_->finished() ? 1.1 : 0.85), fewest_free_sites,
                               most_free_sites);
    } else {
      sizing_work_ = spent;
    }
    failures_ = incumbent_.cost() < cost_before_ ? failures_ / 2 : failures_ + 1;
    search_.reset();
    ++searches_;
  }

  /// Holds the first `count` variables as they are in `fleet`.
  static List<Limit> holding(const Point& fleet, std::size_t count) {
    List<Limit> limits;
    for (std::size_t v = 0; v < count; ++v) {
      limits.push_back({v, fleet[v], fleet[v]});
    }
    return limits;
  }

  /// A start; or the best plan's sites with any replicas; or that plan but for a few sites.
  List<Limit> next_neighbourhood() {
    const std::optional<SteadyPlan>& best = incumbent_.best();
    moves_sites_ = false;
    if (searches_ < starts_.size() || !best) {
      return starts_[searches_];
    }
    if (cost_before_ < sized_at_ && searches_ % 5 == 0) {
      sized_at_ = cost_before_;
      return holding(best->fleet, problem_.sites.size());
    }
    moves_sites_ = true;
    const Bitset free = sites_to_free(best->fleet);
    List<Limit> limits = holding(best->fleet, best->fleet.size());
    erase_where(limits,
                [&](const Limit& held) { return free.test(problem_.variables[held.column].site); });
    return limits;
  }

  /// Around a site on which the proof's LP and the plan disagree, and which was seldom freed, the
  /// sites that either of them uses.
  Bitset sites_to_free(const Point& best) {
    const std::size_t m = problem_.sites.size();
    const std::vector<double>& relaxed = proof_lp_.point();
    std::vector<double> merit(m);
    for (std::size_t j = 0; j < m; ++j) {
      merit[j] =
          (0.1 + std::abs(best[j] - relaxed[j])) * (1 + random_.unit()) / (1 + 3 * freed_[j]);
    }
    List<Term> around;
    for (const std::size_t j : overlap_.around(largest_first(merit).front(), m, random_)) {
      const double used = std::max<double>(best[j], std::min(1.0, 5 * relaxed[j]));
      around.push_back({j, (0.1 + used) / static_cast<double>(3 + around.size())});
    }
    freed_[around.front().column] += 0.5;
    rank(around);
    Bitset free(m);
    for (std::size_t k = 0; k < m && k < static_cast<std::size_t>(free_sites_); ++k) {
      free.set(around[k].column);
      freed_[around[k].column] += 1;
    }
    return free;
  }

  const StagedFleet<>& staged_;
  const Problem& problem_;
  SteadyIncumbent<>& incumbent_;
  const Deadline& deadline_;
  List<HallSeparator<>> hall_; ///< By stage.
  Work cut_work_ = 0;
  SiteOverlap<> overlap_;
  Random random_;
  double bound_;
  PathLp<> proof_lp_;
  PathLp<> search_lp_;
  Pseudocosts<> proof_costs_;
  Pseudocosts<> search_costs_;
  std::vector<double> freed_; ///< By site, how often a neighbourhood has freed it.
  List<List<Limit>> starts_;
  std::optional<SteadyTree<>> proof_;
  std::optional<SteadyTree<>> search_;
  std::size_t searches_ = 0;
  bool moves_sites_ = false;
  double free_sites_ = 7;
  double failures_ = 0;
  double cost_before_ = infinity;
  double sized_at_ = infinity;
  double proof_work_ = 0;
  double search_work_ = 0;
  double work_before_ = 0;
  double sizing_work_ = 0;
};

} // namespace gwplace::detail
