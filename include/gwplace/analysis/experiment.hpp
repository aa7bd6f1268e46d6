// Any set of placers over sizes and seeds. io/experiment_csv.hpp writes the results.
#pragma once

#include "gwplace/detail/util/hide_macros.inc"

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <type_traits>
#include <utility>
#include <vector>

#include "gwplace/analysis/compare.hpp"
#include "gwplace/analysis/distribution.hpp"
#include "gwplace/model/stop_token.hpp"

namespace gwplace {

struct InstanceSize {
  std::size_t clusters = 0;
  std::size_t regions = 0;

  bool operator==(const InstanceSize&) const = default;
};

/// The last three fields are those of `AnalysisOptions`. A step is one instance.
struct ExperimentOptions {
  std::vector<InstanceSize> sizes;
  std::vector<std::uint64_t> seeds;
  int threads = 1;
  StopToken stop_token{};
  StepCallback on_step{};
};

/// One placer on one instance. Every plan has been through `check`.
struct Trial {
  InstanceSize size;
  std::uint64_t seed = 0;
  std::string placer;
  Status status = Status::no_plan;
  StopReason stop_reason = StopReason::completed;
  double lower_bound = 0;
  double seconds = 0;
  std::size_t violations = 0;
  std::optional<double> cost{};           ///< With a plan, valid or not.
  std::optional<PlanSummary<>> summary{}; ///< Likewise.
  /// With a valid plan: `(cost - best) / best`, against the best plan of any placer.
  std::optional<double> gap{};
  bool best_proved = false; ///< That best plan is proved optimal.
  std::optional<std::string> refusal{};
};

/// One placer at one size.
struct TrialSummary {
  InstanceSize size;
  std::string placer;
  std::size_t trials = 0;
  double share_valid = 0;                ///< Of the trials, those with a valid plan.
  double share_proved = 0;               ///< Those that ended `optimal` or `infeasible`.
  std::optional<Distribution> cost{};    ///< Of valid plans.
  std::optional<Distribution> gap{};     ///< Likewise.
  std::optional<Distribution> seconds{}; ///< Of trials that were not refused.
};

struct Experiment {
  std::vector<Trial> trials;           ///< By size, then seed, then placer.
  std::vector<TrialSummary> summaries; ///< By size, then placer.
  /// False after a stop. An instance that some placer did not finish is left out whole.
  bool complete = true;
};

namespace detail {

template <class Real, class Id>
Trial to_trial(InstanceSize size, std::uint64_t seed, const ComparisonRow<Real, Id>& row,
               bool best_proved) {
  const Result<Real, Id>& result = row.result;
  Trial trial{size,
              seed,
              row.name,
              result.status,
              result.stop_reason,
              widen(result.lower_bound),
              result.solve_seconds,
              result.violations.size()};
  if (result.plan && row.summary) {
    trial.cost = widen(result.plan->cost());
    trial.summary = summary_as<double>(*row.summary);
  }
  if (result.ok()) {
    trial.gap = row.extra_cost == 0 ? 0 : widen(row.extra_share);
  }
  trial.best_proved = best_proved;
  trial.refusal = row.refusal;
  return trial;
}

/// `trials` points at those of one size and one placer, and is not empty.
template <class Trials> TrialSummary summarize_trials(const Trials& trials) {
  std::vector<double> costs;
  std::vector<double> gaps;
  std::vector<double> seconds;
  double proved = 0;
  for (const Trial* trial : trials) {
    if (trial->cost && trial->status != Status::violates && trial->status != Status::no_plan) {
      costs.push_back(*trial->cost);
    }
    if (trial->gap) {
      gaps.push_back(*trial->gap);
    }
    if (!trial->refusal) {
      seconds.push_back(trial->seconds);
    }
    proved += trial->status == Status::optimal || trial->status == Status::infeasible ? 1 : 0;
  }
  const auto count = static_cast<double>(trials.size());
  return {trials.front()->size, trials.front()->placer,
          trials.size(),        static_cast<double>(costs.size()) / count,
          proved / count,       describe(costs),
          describe(gaps),       describe(seconds)};
}

template <class Make>
using MadeBy = std::remove_cvref_t<std::invoke_result_t<const Make&, InstanceSize, std::uint64_t>>;

} // namespace detail

/// `make(size, seed)` returns an instance, which all the placers then solve. Only the timings
/// depend on `threads`; with several, `make` and the placers are called from several at once.
template <class Make>
[[nodiscard]] Experiment
run_experiment(const Make& make, const std::vector<NamedPlacer<detail::MadeBy<Make>>>& placers,
               const ExperimentOptions& options) {
  detail::require_threads(options.threads);
  std::vector<std::string> names;
  names.reserve(placers.size());
  for (const auto& named : placers) {
    names.push_back(named.name);
  }
  detail::Faults<> faults;
  faults.require_distinct("placer", std::move(names));
  faults.throw_if_any();

  const std::size_t seeds = options.seeds.size();
  std::vector<std::vector<Trial>> by_instance(options.sizes.size() * seeds);
  detail::Steps<> steps(by_instance.size(), options.on_step, options.stop_token);
  detail::parallel_for(by_instance.size(), options.threads, [&](std::size_t k) {
    if (steps.stopped()) {
      return;
    }
    const InstanceSize size = options.sizes[k / seeds];
    const std::uint64_t seed = options.seeds[k % seeds];
    const auto comparison = compare(make(size, seed), placers, {1, options.stop_token});
    std::vector<Trial> trials;
    for (const auto& row : comparison.rows) {
      if (row.result.stop_reason == StopReason::cancelled) {
        steps.done(0, StopReason::cancelled);
        return;
      }
      trials.push_back(detail::to_trial(size, seed, row, comparison.proved));
    }
    by_instance[k] = std::move(trials);
    steps.done(1);
  });

  Experiment experiment;
  for (std::size_t first = 0; first < by_instance.size(); first += seeds) {
    for (std::size_t p = 0; p < placers.size(); ++p) {
      std::vector<const Trial*> trials;
      for (std::size_t k = first; k < first + seeds; ++k) {
        if (!by_instance[k].empty()) {
          trials.push_back(&by_instance[k][p]);
        }
      }
      if (!trials.empty()) {
        experiment.summaries.push_back(detail::summarize_trials(trials));
      }
    }
  }
  for (const std::vector<Trial>& trials : by_instance) {
    experiment.complete = experiment.complete && trials.size() == placers.size();
    detail::append(experiment.trials, trials);
  }
  return experiment;
}

} // namespace gwplace

#include "gwplace/detail/util/restore_macros.inc"
