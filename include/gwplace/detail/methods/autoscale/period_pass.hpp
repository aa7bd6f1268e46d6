// One pass over the periods: each is solved alone, at its own prices.
#pragma once

#include <algorithm>
#include <cstddef>
#include <functional>
#include <optional>
#include <utility>
#include <vector>

#include "gwplace/detail/methods/autoscale/period_prices.hpp"
#include "gwplace/detail/util/parallel.hpp"

namespace gwplace::detail {

struct PeriodAnswer {
  /// Its routings may be left out, if `complete_routing` is sure to find them again.
  std::optional<Solution> solution;
  double cost = infinity;
  double bound = 0; ///< Infinite if there is proved to be no plan.
  std::size_t nodes = 0;
  bool hurried = false; ///< More time might have given a better answer.
};

/// Solves a view of one period to a gap. Several threads may call it at once.
using PeriodSolver = std::function<PeriodAnswer(
    const View&, double gap, const std::vector<Counts>& starts, const Deadline&)>;

struct PeriodPass {
  double bound = 0;
  double traffic = 0; ///< The mean cost of the periods' routes.
  std::size_t nodes = 0;
  List<Solution> periods; ///< Empty unless every period has a plan.
  bool hurried = false;   ///< Some period was.

  /// By cluster, the share of the periods that open it.
  GWPLACE_LAZY [[nodiscard]] std::vector<double> open() const {
    std::vector<double> shares(periods[0].open.size());
    for (std::size_t j = 0; j < shares.size(); ++j) {
      const auto count = std::count_if(periods.begin(), periods.end(),
                                       [&](const Solution& period) { return period.open[j]; });
      shares[j] = static_cast<double>(count) / static_cast<double>(periods.size());
    }
    return shares;
  }

  /// The periods' counts and routings together. It is a valid plan only if they `agree`.
  GWPLACE_LAZY [[nodiscard]] Solution joined(const View& view) const {
    std::vector<Counts> counts;
    counts.reserve(periods.size());
    for (const Solution& period : periods) {
      counts.push_back(period.counts);
    }
    Solution month = unrouted_by_period(view, std::move(counts));
    for (std::size_t p = 0; p < periods.size(); ++p) {
      for (const ScenarioRouting& routing : periods[p].routings) {
        month.routings.push_back({{p, routing.scenario.failure}, routing.shares});
      }
    }
    sort_stably(month.routings, [](const auto& a, const auto& b) {
      return a.scenario.failure + 1 < b.scenario.failure + 1; // Normal operation wraps to 0.
    });
    return month;
  }

  GWPLACE_LAZY [[nodiscard]] bool agree() const {
    return !periods.empty() &&
           all_of(periods, [&](const Solution& period) { return period.open == periods[0].open; });
  }
};

GWPLACE_LAZY class PeriodPasses {
public:
  PeriodPasses(const View& view, PeriodSolver solver, int threads, const Deadline& deadline)
      : views_(view), solver_(std::move(solver)), threads_(threads), deadline_(deadline),
        last_(view.demand.size()) {}

  [[nodiscard]] const PeriodViews<>& views() const { return views_; }

  /// `prices` are settled first. Each period starts from `best`, if given, and from its last fleet.
  /// The pass takes at most `time_share` of the time that is left.
  PeriodPass run(const MonthlyChoices& choices, PeriodPrices<>& prices, double gap,
                 double time_share, const Solution* best) {
    views_.settle(choices, prices);
    const auto periods = static_cast<double>(last_.size());
    const Seconds each{deadline_.remaining() * time_share * std::min(1.0, threads_ / periods)};
    List<PeriodAnswer> answers(last_.size());
    std::vector<double> traffic(last_.size());
    parallel_for(last_.size(), threads_, [&](std::size_t p) {
      const Deadline until = deadline_.within(each);
      if (deadline_.passed()) {
        answers[p].hurried = true;
        return;
      }
      const TieredView<> tiered = views_.priced(p, choices, prices);
      std::vector<Counts> starts;
      for (const Counts* counts : {best != nullptr ? &best->counts_in(p) : nullptr,
                                   last_[p].empty() ? nullptr : &std::as_const(last_[p])}) {
        if (counts != nullptr) {
          starts.push_back(tiered.to_tiers(*counts));
        }
      }
      answers[p] = solver_(tiered.view(), gap, starts, until);
      // A solver may stop short of its deadline, to leave time for its routes.
      answers[p].hurried = until.passed() || until.remaining() < each.count() / 2;
      if (std::optional<Solution>& solution = answers[p].solution) {
        traffic[p] = answers[p].cost -
                     price(tiered.view(), unrouted(tiered.view(), solution->counts)).total();
        last_[p] = solution->counts = tiered.from_tiers(std::move(solution->counts));
      }
    });
    PeriodPass pass{views_.reservations(choices), 0, 0, {}};
    for (std::size_t p = 0; p < answers.size(); ++p) {
      pass.bound += answers[p].bound / periods;
      pass.traffic += traffic[p] / periods;
      pass.hurried = pass.hurried || answers[p].hurried;
      pass.nodes += answers[p].nodes;
      if (std::optional<Solution>& solution = answers[p].solution) {
        pass.periods.push_back(std::move(*solution));
      }
    }
    pass.periods.resize(pass.periods.size() == answers.size() ? answers.size() : 0);
    return pass;
  }

private:
  PeriodViews<> views_;
  PeriodSolver solver_;
  int threads_;
  const Deadline& deadline_;
  std::vector<Counts> last_; ///< By period.
};

} // namespace gwplace::detail
