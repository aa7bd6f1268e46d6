// The one file that instantiates the placers, which are slow to compile.
#include <algorithm>
#include <cstddef>

#include "console.hpp"
#include "gwplace/analysis/current.hpp"
#include "gwplace/baseline.hpp"
#include "gwplace/greedy_placer.hpp"
#include "gwplace/milp_solver.hpp"
#include "gwplace/search_placer.hpp"
#include "instance_flags.hpp"
#include "skipped.hpp"
#include "solver_flags.hpp"
#include "wording.hpp"

namespace planner {
namespace {

void show(const gwplace::Progress& now) {
  std::string text = "best " + (now.cost ? money(*now.cost) : "none yet") + "   bound " +
                     money_down(now.lower_bound);
  if (now.cost && *now.cost > now.lower_bound) {
    text += "   gap " + gap_percent(1 - now.lower_bound / *now.cost);
  }
  show_figures(text);
}

/// How one call of a placer may be ended, and who watches it.
struct Bounds {
  std::optional<double> seconds;
  gwplace::StopToken stop_token;
  gwplace::ProgressCallback on_progress;
};

Bounds bounds_of(const Placer& placer) {
  return {placer.allotment ? placer.allotment() : placer.flags.time_limit, interrupt_token(),
          placer.flags.live ? show : gwplace::ProgressCallback()};
}

template <class Options> Options shared_options(const SolverFlags& flags, const Bounds& bounds) {
  Options options;
  if (bounds.seconds) {
    options.time_limit = gwplace::Seconds(*bounds.seconds);
  }
  options.gap = flags.gap.value_or(options.gap);
  options.threads = flags.threads.value_or(options.threads);
  options.seed = flags.seed.value_or(options.seed);
  options.stop_token = bounds.stop_token;
  options.on_progress = bounds.on_progress;
  return options;
}

gwplace::AnyPlacer<> library_placer(const Placer& placer, const Bounds& bounds) {
  const SolverFlags& flags = placer.flags;
  if (placer.name == "exact") {
    auto options = shared_options<gwplace::MilpOptions>(flags, bounds);
    if (flags.formulation == "paper") {
      options.formulation = gwplace::Formulation::paper;
    }
    if (flags.backend == "cbc") {
      options.backend = gwplace::Backend::cbc;
    }
    return gwplace::MilpSolver<>{options};
  }
  if (placer.name == "search") {
    auto options = shared_options<gwplace::SearchOptions>(flags, bounds);
    options.effort = flags.effort.value_or(options.effort);
    return gwplace::SearchPlacer<>{options};
  }
  // These have no plan until they end, so even a limit of 0 leaves them a moment.
  const gwplace::StopOptions stop{alarm_token(
      bounds.seconds ? std::optional(seconds_running() + std::max(*bounds.seconds, 0.25))
                     : std::nullopt)};
  if (placer.name == "greedy") {
    return gwplace::GreedyPlacer<>{stop};
  }
  if (placer.name == "full-replication") {
    return gwplace::Baseline<gwplace::FullReplication>{stop};
  }
  return gwplace::Baseline<gwplace::SingleCheapest>{stop};
}

/// Steady instances of up to this many pairs are proved within seconds.
constexpr std::size_t quickly_proved_pairs = 200;
/// So are nearest ones of up to this many clusters.
constexpr std::size_t quickly_proved_clusters = 34;

gwplace::Result<> run_placer(const Placer& placer, const Bounds& bounds,
                             const gwplace::Instance<>& instance, const gwplace::Plan<>* start) {

  if (placer.name == "exact" && !bounds.seconds && placer.flags.gap.value_or(0) == 0 &&
      instance.settings().routing == gwplace::Routing::steady &&
      (instance.periods().size() > 1 || count_failures(instance) > 0) &&
      instance.clusters().size() * instance.regions().size() > quickly_proved_pairs) {
    note("a steady plan of this size may never be proved optimal; bound the solve with "
         "--time-limit 30 or --gap 0.05, or press Ctrl-C for the best plan so far");
  }
  if (placer.name == "exact" && !bounds.seconds && placer.flags.gap.value_or(0) == 0 &&
      instance.settings().routing == gwplace::Routing::nearest &&
      instance.clusters().size() > quickly_proved_clusters) {
    note("a nearest plan of this size may never be proved optimal; bound the solve with "
         "--time-limit 3 or --solver search, or press Ctrl-C for the best plan so far");
  }
  if (placer.flags.live) {
    show_figures("best none yet");
  }
  const gwplace::AnyPlacer<> held = library_placer(placer, bounds);
  gwplace::Result<> result = start != nullptr ? held.solve(instance, *start) : held.solve(instance);
  result.stop_reason = true_reason(result.stop_reason);
  return result;
}

} // namespace

gwplace::Result<> route_fleet(const gwplace::Instance<>& instance, const gwplace::Fleet<>& fleet) {
  return gwplace::MilpSolver<>{{.stop_token = interrupt_token()}}.route(instance, fleet);
}

Result route_running(const Instance& instance, const std::optional<Plan>& running,
                     const Placer& placer) {
  if (instance.current_routes().empty()) {
    return placer.route(instance, gwplace::current_fleet(instance));
  }
  const std::optional<double> seconds = bounds_of(placer).seconds;
  const gwplace::StopOptions stop{
      alarm_token(seconds ? std::optional(seconds_running() + *seconds) : std::nullopt)};
  Result result = running ? gwplace::evaluate_current(instance, *running, stop)
                          : gwplace::evaluate_current(instance, stop);
  result.stop_reason = true_reason(result.stop_reason);
  return result;
}

gwplace::Result<> Placer::solve(const gwplace::Instance<>& instance) const {
  return run_placer(*this, bounds_of(*this), instance, nullptr);
}

gwplace::Result<> Placer::solve(const gwplace::Instance<>& instance,
                                const gwplace::Plan<>& start) const {
  return run_placer(*this, bounds_of(*this), instance, &start);
}

gwplace::Result<> Placer::solve_against(const gwplace::Instance<>& instance,
                                        const gwplace::Plan<>* start, double sum) const {
  Bounds bounds = bounds_of(*this);
  if (brief_allotment) {
    bounds.seconds = brief_allotment();
  }
  gwplace::StopSource alarm = interruptible_source();
  bool decided = false;
  Bounds watched{bounds.seconds, alarm.get_token(), [&](const gwplace::Progress& now) {
                   show(now);
                   // A quick solve runs to its end, which tells more.
                   if (now.seconds > 0.1 &&
                       (now.lower_bound > sum || now.cost.value_or(2 * sum + 1) <= sum)) {
                     decided = true;
                     alarm.request_stop();
                   }
                 }};
  gwplace::Result<> result = run_placer(*this, watched, instance, start);
  alarm.request_stop(); // So that the watcher forgets it.
  if (!decided || interrupt_token().stop_requested() ||
      result.stop_reason == gwplace::StopReason::completed) {
    return result;
  }
  if (result.lower_bound > sum || (result.ok() && result.plan && result.plan->cost() <= sum)) {
    result.stop_reason = gwplace::StopReason::gap_limit;
    return result;
  }
  // The stop came before the solver could hand over what its progress had shown.
  if (brief_allotment) {
    bounds.seconds = brief_allotment();
  }
  return run_placer(*this, bounds, instance, start);
}

gwplace::Result<> Placer::route(const gwplace::Instance<>& instance,
                                const gwplace::Fleet<>& fleet) const {
  return gwplace::MilpSolver<>{shared_options<gwplace::MilpOptions>(flags, bounds_of(*this))}.route(
      instance, fleet);
}

} // namespace planner
