// Annealing finds the plans, and two trees prove the bound. They take turns by counted work, so a
// longer run repeats a shorter one and then goes on.
#pragma once

#include <algorithm>
#include <cstddef>
#include <optional>
#include <utility>
#include <vector>

#include "gwplace/detail/fleet/price_tiers.hpp"
#include "gwplace/detail/methods/free/fleet_solver.hpp"
#include "gwplace/detail/methods/nearest/annealer.hpp"
#include "gwplace/detail/methods/nearest/nearest_solver.hpp"
#include "gwplace/detail/methods/nearest/nearest_tree.hpp"
#include "gwplace/model/nearest.hpp"

namespace gwplace::detail {

GWPLACE_LAZY class NearestSolver {
public:
  NearestSolver(const View& view, const SolveLimits& limits, const Deadline& deadline)
      : view_(view), limits_(limits), deadline_(deadline), monitor_(limits, deadline),
        budget_(deadline, [this] { monitor_.report(standing()); }), problem_(view),
        best_(problem_, budget_) {}

  Outcome run(const std::vector<Counts>& starts) && {
    OpenSet<> largest(problem_, budget_);
    largest.assign(all_candidates(problem_));
    largest.peel();
    if (!is_complete(problem_, largest)) {
      bound_ = infinity;
      return collect();
    }
    for (const Counts& start : starts) {
      best_.try_fleet(start);
    }
    best_.try_set(largest.flags());
    search(largest.flags());
    return collect();
  }

private:
  /// One of the three that take turns.
  struct Turns {
    double work = 0;

    template <class Step> void take(const WorkBudget<>& budget, Step step) {
      const Work before = budget.work();
      step();
      work += static_cast<double>(budget.work() - before);
    }
  };

  static constexpr std::size_t quickly_proved = 16; ///< Clusters.
  /// Up to so many clusters, the tree without paths is the first to finish.
  static constexpr std::size_t few_sites = 34;
  /// The simplex keeps a dense inverse, with a dozen rows for each region.
  static constexpr std::size_t most_regions_for_paths = 150;
  static constexpr std::size_t most_paths = 30'000;

  [[nodiscard]] Standing standing() const {
    return best_.standing(
        std::max({bound_, plain_ ? plain_->bound() : 0, strong_ ? strong_->bound() : 0}));
  }

  /// About the work after which annealing seldom finds more.
  [[nodiscard]] double usual_work() const {
    const auto sites = static_cast<double>(problem_.sites.size());
    const auto regions = static_cast<double>(problem_.rankings.size());
    return std::min(1000 * sites * sites * (regions + 20), 1.5e9);
  }

  bool may_stop() {
    const Standing now = standing();
    monitor_.report(now);
    const double allowed =
        limits_.effort * (now.has_solution() ? 1 : 4) * (2e7 + 2.5 * usual_work());
    return monitor_.may_stop(now) ||
           static_cast<double>(budget_.work()) >= std::min(allowed, limits_.most_work);
  }

  void search(const std::vector<char>& largest) {
    NearestAnnealer<> annealer(problem_, best_, largest, limits_.seed, budget_);
    Turns annealing;
    double last_gain = 0;
    const auto anneal = [&] {
      const double cost = best_.cost();
      annealing.take(budget_, [&] { annealer.run_round(); });
      last_gain = best_.cost() < cost ? annealing.work : last_gain;
    };
    anneal();
    NearestTree<>& plain = plain_.emplace(problem_, best_, std::size_t{0}, budget_);
    if (!plain.finished()) {
      plain.step();
    }
    while (annealing.work < usual_work() / 8 && !may_stop()) {
      anneal();
    }
    if (problem_.sites.size() > quickly_proved && !may_stop()) {
      bound_by_free_routing();
    }
    // A tree that has finished without a proof leaves only annealing, which proves nothing.
    while (!may_stop() && !plain.finished()) {
      const double eager = 2 * std::max(usual_work(), last_gain);
      const double proving = on_plain_.work + on_strong_.work;
      annealing.work < std::min(4 * proving, eager + proving / 16) ? anneal() : prove(plain);
    }
  }

  /// The tree that is likely to be ahead gets nine tenths of the work.
  void prove(NearestTree<>& plain) {
    const bool favoured = problem_.sites.size() > few_sites &&
                          (!strong_ || strong_->nodes() == 0 || strong_->bound() > plain.bound());
    if (problem_.rankings.size() > most_regions_for_paths || (strong_ && strong_->finished()) ||
        on_strong_.work + 1e6 > on_plain_.work * (favoured ? 9 : 1.0 / 9)) {
      on_plain_.take(budget_, [&] {
        for (int nodes = 0; nodes < 16 && !plain.finished(); ++nodes) {
          plain.step();
        }
      });
    } else if (strong_) {
      on_strong_.take(budget_, [&] { strong_->step(); });
    } else {
      strong_.emplace(problem_, best_, most_paths, budget_);
    }
  }

  /// Every nearest plan is a free plan. That bound is weak, but comes long before the tree's on a
  /// large instance.
  void bound_by_free_routing() {
    if (view_.scales()) {
      return;
    }
    View free = view_;
    free.settings = rerouted(free.settings, Routing::free);
    free.settings.single_source = false;
    const SolveLimits quick{.gap = 0.005, .seed = limits_.seed, .most_work = usual_work() / 8};
    const Outcome outcome = solve_with_commitments(free, {}, [&](const View& linear, const auto&) {
      const FleetOutcome fleet = solve_fleet(linear, quick, deadline_);
      Outcome bounded;
      bounded.lower_bound = fleet.status == Status::infeasible ? infinity : fleet.lower_bound;
      return bounded;
    });
    bound_ = std::max(bound_, outcome.lower_bound);
  }

  [[nodiscard]] Outcome collect() const {
    Outcome outcome;
    monitor_.conclude(standing(), outcome);
    for (const std::optional<NearestTree<>>* tree : {&plain_, &strong_}) {
      if (*tree) {
        (*tree)->count_into(outcome.statistics);
      }
    }
    if (const std::optional<Schedule>& best = best_.best()) {
      std::vector<Counts> by_block(problem_.blocks, Counts(best->size()));
      for (std::size_t j = 0; j < best->size(); ++j) {
        for (std::size_t b = 0; b < (*best)[j].size(); ++b) {
          by_block[b][j] = (*best)[j][b];
        }
      }
      outcome.solution =
          nearest_solution(view_, view_.scales() ? unrouted_by_period(view_, std::move(by_block))
                                                 : unrouted(view_, by_block.front()));
    }
    return outcome;
  }

  const View& view_;
  const SolveLimits& limits_;
  const Deadline& deadline_;
  Monitor<> monitor_;
  WorkBudget<> budget_;
  NearestProblem<> problem_;
  NearestIncumbent<> best_;
  std::optional<NearestTree<>> plain_;
  std::optional<NearestTree<>> strong_; ///< With paths.
  Turns on_plain_;
  Turns on_strong_;
  double bound_ = 0; ///< Beside the trees'.
};

/// Keeps back about twice the time that it takes to spell a plan out and check it, and at most
/// half.
GWPLACE_LAZY Deadline leaving_time_to_check(const View& view, const Deadline& deadline) {
  const double failures = std::min<double>(static_cast<double>(view.domains.size()), 40);
  const double seconds =
      2e-7 * static_cast<double>(view.regions.size() * view.demand.size()) * (1 + failures);
  return deadline.within(
      Seconds{std::max(deadline.remaining() / 2, deadline.remaining() - seconds)});
}

GWPLACE_INLINE Outcome solve_nearest(const View& view, const SolveLimits& limits,
                                     const Deadline& deadline, const std::vector<Counts>& starts,
                                     const Solution* fixed) {
  std::vector<Counts> fleets = starts;
  if (fixed != nullptr) {
    fleets.push_back(fixed->counts);
  }
  const Deadline early = leaving_time_to_check(view, deadline);
  return NearestSolver<>(view, limits, early).run(fleets);
}

} // namespace gwplace::detail
