// Any set of placers over sizes and seeds. io/experiment_csv.hpp writes the results.
#pragma once

#include "gwplace/detail/util/hide_macros.inc"

#include <cstddef>
#include <cstdint>
#include <functional>
#include <map>
#include <optional>
#include <stdexcept>
#include <string>
#include <type_traits>
#include <utility>
#include <vector>

#include "gwplace/analysis/compare.hpp"
#include "gwplace/analysis/distribution.hpp"
#include "gwplace/model/stop_token.hpp"

namespace gwplace {

/// What the maker of an experiment is asked for.
struct InstanceSize {
  std::size_t clusters = 0; ///< Candidate sites.
  std::size_t regions = 0;  ///< Sources of traffic.

  bool operator==(const InstanceSize&) const = default;
};

/// A figure of the host's own, for each trial that has a plan.
template <class I = Instance<>> struct Metric {
  std::string name; ///< Of its column.
  /// Empty where there is no such figure. It is not timed.
  std::function<std::optional<double>(const I&, const ResultFor<I>&)> measure;
};

/// For `run_experiment`.
struct ExperimentOptions {
  std::vector<InstanceSize> sizes; ///< Each is run with every seed.
  /// Keep them far apart for `generate`, where neighbours can give the same instance.
  std::vector<std::uint64_t> seeds;
  int threads = 1;        ///< Instances that run at once. Use 1 for timings that you will publish.
  StopToken stop_token{}; ///< See `AnalysisOptions`.
  StepCallback on_step{}; ///< A step is one instance.
  /// Is told where an exception came from, as in `placer 'mine' at 5 x 6, seed 1000`, just before
  /// it reaches the caller. The message of a `std::runtime_error` or `std::logic_error` says so
  /// too.
  std::function<void(const std::string&)> on_throw{};
};

/// One placer on one instance. A plan that fails `check` counts as `violates`, whatever its placer
/// says.
struct Trial {
  InstanceSize size;                              ///< As the maker was asked.
  std::uint64_t seed = 0;                         ///< As the maker was given it.
  std::string placer;                             ///< As in its `NamedPlacer`.
  Status status = Status::no_plan;                ///< The placer's, unless `check` overrules it.
  StopReason stop_reason = StopReason::completed; ///< As the placer says.
  double lower_bound = 0;                         ///< Likewise.
  double seconds = 0;                     ///< Wall time of the solve, by the runner's clock.
  std::size_t violations = 0;             ///< How many constraints the plan breaks.
  std::optional<double> cost{};           ///< With a plan, valid or not.
  std::optional<PlanSummary<>> summary{}; ///< Likewise.
  /// With a valid plan: `(cost - best) / best`, against the best plan of any placer.
  std::optional<double> gap{};
  bool best_proved = false;             ///< That best plan is proved optimal.
  std::optional<std::string> refusal{}; ///< What the placer does not support.
  /// Another placer's valid plan shows that its `optimal`, `infeasible` or lower bound is false.
  bool refuted = false;
  std::map<std::string, double> metrics{}; ///< By the name of each `Metric` that gave a figure.
};

/// One placer at one size. Cost and gap count valid plans only, so read them beside `share_valid`.
struct TrialSummary {
  InstanceSize size;                     ///< As the maker was asked.
  std::string placer;                    ///< As in its `NamedPlacer`.
  std::size_t trials = 0;                ///< One for each seed that was finished.
  double share_valid = 0;                ///< Of the trials, those with a valid plan.
  double share_proved = 0;               ///< Those that ended `optimal` or `infeasible`, unrefuted.
  std::optional<Distribution> cost{};    ///< Of valid plans.
  std::optional<Distribution> gap{};     ///< Likewise.
  std::optional<Distribution> seconds{}; ///< Of trials that were not refused.
  std::size_t refuted = 0;               ///< Trials.
  std::map<std::string, Distribution> metrics{}; ///< Of valid plans.
};

/// What `run_experiment` gives.
struct Experiment {
  std::vector<Trial> trials;           ///< By size, then seed, then placer.
  std::vector<TrialSummary> summaries; ///< By size, then placer.
  /// False after a stop. An instance that some placer did not finish is left out whole.
  bool complete = true;
  std::vector<std::string> metrics{}; ///< Their names, in the order in which they were given.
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
  trial.refuted = row.refuted;
  return trial;
}

/// `trials` points at those of one size and one placer, and is not empty.
template <class Trials> TrialSummary summarize_trials(const Trials& trials) {
  std::vector<double> costs;
  std::vector<double> gaps;
  std::vector<double> seconds;
  std::map<std::string, std::vector<double>> figures;
  double proved = 0;
  std::size_t refuted = 0;
  for (const Trial* trial : trials) {
    if (trial->cost && trial->status != Status::violates && trial->status != Status::no_plan) {
      costs.push_back(*trial->cost);
      for (const auto& [name, figure] : trial->metrics) {
        figures[name].push_back(figure);
      }
    }
    if (trial->gap) {
      gaps.push_back(*trial->gap);
    }
    if (!trial->refusal) {
      seconds.push_back(trial->seconds);
    }
    const bool claims = trial->status == Status::optimal || trial->status == Status::infeasible;
    proved += claims && !trial->refuted ? 1 : 0;
    refuted += trial->refuted ? 1 : 0;
  }
  const auto count = static_cast<double>(trials.size());
  TrialSummary summary{trials.front()->size,
                       trials.front()->placer,
                       trials.size(),
                       static_cast<double>(costs.size()) / count,
                       proved / count,
                       describe(costs),
                       describe(gaps),
                       describe(seconds),
                       refuted};
  for (const auto& [name, values] : figures) {
    summary.metrics[name] = describe(values).value_or(Distribution{});
  }
  return summary;
}

/// Says where an exception from `call` came from, and lets it go on as what it is.
template <class Call>
auto telling(const std::string& where, const ExperimentOptions& options, const Call& call) {
  try {
    try {
      return call();
    } catch (const UnsupportedError&) { // A refusal is a result.
      throw;
    } catch (std::runtime_error& error) { // To assign to the base changes only the message.
      error = std::runtime_error(where + ": " + error.std::runtime_error::what());
      throw;
    } catch (std::logic_error& error) {
      error = std::logic_error(where + ": " + error.std::logic_error::what());
      throw;
    }
  } catch (const UnsupportedError&) {
    throw;
  } catch (...) {
    if (options.on_throw) {
      options.on_throw(where);
    }
    throw;
  }
}

/// The trials of one instance; or none, if a placer was cancelled.
template <class I, class Make>
std::vector<Trial> run_trials(const Make& make, InstanceSize size, std::uint64_t seed,
                              const std::vector<NamedPlacer<I>>& placers,
                              const std::vector<Metric<I>>& metrics,
                              const ExperimentOptions& options) {
  const std::string at = " at " + std::to_string(size.clusters) + " x " +
                         std::to_string(size.regions) + ", seed " + std::to_string(seed);
  const I instance = telling("the maker" + at, options, [&] { return make(size, seed); });
  std::vector<NamedPlacer<I>> told;
  told.reserve(placers.size());
  for (const NamedPlacer<I>& one : placers) {
    told.push_back({one.name, [&, where = named("placer", one.name) + at](const I& given) {
                      return telling(where, options, [&] { return one.placer.solve(given); });
                    }});
  }
  const auto comparison = compare(instance, told, {1, options.stop_token});
  std::vector<Trial> trials;
  for (const auto& row : comparison.rows) {
    if (row.result.stop_reason == StopReason::cancelled) {
      return {};
    }
    trials.push_back(to_trial(size, seed, row, comparison.proved));
    for (std::size_t k = 0; row.result.plan && k < metrics.size(); ++k) {
      const std::string where =
          named("metric", metrics[k].name) + named(" of placer", row.name) + at;
      const auto measure = [&] { return metrics[k].measure(instance, row.result); };
      if (const std::optional<double> figure = telling(where, options, measure)) {
        trials.back().metrics[metrics[k].name] = *figure;
      }
    }
  }
  return trials;
}

template <class Named> std::vector<std::string> names_in(const std::vector<Named>& list) {
  std::vector<std::string> names;
  names.reserve(list.size());
  for (const Named& item : list) {
    names.push_back(item.name);
  }
  return names;
}

template <class Make>
using MadeBy = std::remove_cvref_t<std::invoke_result_t<const Make&, InstanceSize, std::uint64_t>>;

} // namespace detail

/// Runs any placers over sizes and seeds. `make(size, seed)` returns an instance, which all the
/// placers then solve. Only the timings depend on `threads`, unless a placer has a time limit. With
/// several, `make`, the placers and the metrics are called from several at once.
///
/// An exception from any of them ends the run and reaches the caller, but for a placer's
/// `UnsupportedError`, which is a refusal. Throws `InputError` for a name that two placers or two
/// metrics share.
template <class Make>
[[nodiscard]] Experiment
run_experiment(const Make& make, const std::vector<NamedPlacer<detail::MadeBy<Make>>>& placers,
               const ExperimentOptions& options,
               const std::vector<Metric<detail::MadeBy<Make>>>& metrics = {}) {
  detail::require_threads(options.threads);
  detail::Faults<> faults;
  faults.require_distinct("placer", detail::names_in(placers));
  faults.require_distinct("metric", detail::names_in(metrics));
  faults.throw_if_any();

  const std::size_t seeds = options.seeds.size();
  std::vector<std::vector<Trial>> by_instance(options.sizes.size() * seeds);
  detail::Steps<> steps(by_instance.size(), options.on_step, options.stop_token);
  detail::parallel_for(by_instance.size(), options.threads, [&](std::size_t k) {
    if (steps.stopped()) {
      return;
    }
    by_instance[k] = detail::run_trials(make, options.sizes[k / seeds], options.seeds[k % seeds],
                                        placers, metrics, options);
    by_instance[k].size() == placers.size() ? steps.done(1) : steps.done(0, StopReason::cancelled);
  });

  Experiment experiment;
  experiment.metrics = detail::names_in(metrics);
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
