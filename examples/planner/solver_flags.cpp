#include "solver_flags.hpp"

#include <algorithm>
#include <cmath>

#include "console.hpp"
#include "instance_flags.hpp"
#include "wording.hpp"

namespace planner {

const std::vector<std::string>& solver_names() {
  static const std::vector<std::string> names{"exact", "search", "greedy", "full-replication",
                                              "single-cheapest"};
  return names;
}

void SolverFlags::add_to(const Command& command) {
  command.group("Solver").choice("--solver", solver_names(), solver, "Default: exact");
  add_limits_to(command);
}

void SolverFlags::add_time_to(Command command) {
  command.option("--time-limit", "SECONDS", time_limit,
                 "Wall time for the whole command; in report, for each solve; default: the "
                 "instance's, or none");
  command.option("--progress", "SECONDS", progress,
                 "Between progress lines without a terminal; default 10, 0 for none");
}

void SolverFlags::add_limits_to(Command command) {
  command = command.group("Solver");
  add_time_to(command);
  command.option("--gap", "FRACTION", gap,
                 "Stop at this proved gap; default: the instance's, or 0");
  command.option("--threads", "N", threads, "For one solve, or for solves run at once; default 1");
  command.option("--seed", "N", seed, "Of the solver's random choices; default 0");
  command.choice("--formulation", {"auto", "paper"}, formulation,
                 "paper: exact solves the paper's own model; default auto");
  command.choice("--backend", {"auto", "cbc"}, backend,
                 "cbc: exact runs on CBC's tree, as a second opinion; default auto");
  command.option("--effort", "M", effort, "Multiply the work budget of search; default 1");
}

void SolverFlags::take(const gwplace::SolveDefaults& defaults) {
  std::vector<std::string> flags;
  if (!time_limit && defaults.time_limit) {
    time_limit = taken.time_limit = defaults.time_limit;
    flags.push_back("--time-limit " + number_text(*defaults.time_limit));
  }
  if (!gap && defaults.gap) {
    gap = taken.gap = defaults.gap;
    flags.push_back("--gap " + number_text(*defaults.gap));
  }
  if (!flags.empty()) {
    note("took " + listed(flags) + " from the instance's settings");
  }
}

std::optional<gwplace::Note> SolverFlags::note_on(gwplace::StopReason reason) const {
  const bool timed = reason == gwplace::StopReason::time_limit && taken.time_limit;
  if (!timed && !(reason == gwplace::StopReason::gap_limit && taken.gap)) {
    return std::nullopt;
  }
  return gwplace::Note{"limit_from_settings", gwplace::Severity::info,
                       std::string("the search ended at the ") + (timed ? "time_limit" : "gap") +
                           " in the instance's settings; " + (timed ? "--time-limit" : "--gap") +
                           " overrides it"};
}

void SolverFlags::vet(const std::vector<std::string>& solvers, bool parallel) const {
  const auto require = [](bool holds, const char* rule) {
    if (!holds) {
      throw UsageError(rule);
    }
  };
  require(time_limit.value_or(0) >= 0, "--time-limit must be 0 or more");
  require(progress.value_or(0) >= 0, "--progress must be 0 or more");
  if (progress) {
    set_progress_interval(*progress);
  }
  require(gap.value_or(0) >= 0 && gap.value_or(0) < 1,
          "--gap must be a fraction from 0 to below 1; 0.01 is 1%");
  require(threads.value_or(1) >= 1 && threads.value_or(1) <= 1024,
          "--threads must be 1 or more, and at most 1024");
  require(effort.value_or(1) > 0, "--effort must be above 0");

  const bool exact = std::find(solvers.begin(), solvers.end(), "exact") != solvers.end();
  const bool search = std::find(solvers.begin(), solvers.end(), "search") != solvers.end();
  require(exact || formulation != "paper", "--formulation paper needs the exact solver");
  const auto warn_if = [&](bool idle, const std::string& flag) {
    if (idle) {
      warn(flag + " does nothing with " + listed(solvers));
    }
  };
  warn_if(formulation && !exact, "--formulation");
  warn_if(backend && !exact, "--backend");
  warn_if(effort && !search, "--effort");
  if (!exact && !search) {
    warn_if(gap && !taken.gap, "--gap");
    warn_if(threads && !parallel, "--threads");
    warn_if(seed.has_value(), "--seed");
  }
}

Placer SolverFlags::placer() const {
  vet({solver});
  return placer(solver);
}

Placer SolverFlags::placer(const std::string& name) const {
  if (std::find(solver_names().begin(), solver_names().end(), name) == solver_names().end()) {
    throw UsageError("'" + name + "' is not a solver; there are " + listed(solver_names()));
  }
  return {*this, name};
}

double seconds_for_routes(const gwplace::Instance<>& instance, std::size_t open_clusters) {
  // A plan has about a route a region, and again for each open cluster that can fail. Only free
  // routing has other routes in each period.
  constexpr double seconds_a_route = 7e-7; // In an optimised build.
  const bool by_period = instance.settings().routing == gwplace::Routing::free;
  const std::size_t routes = instance.regions().size() *
                             std::max<std::size_t>(by_period ? instance.periods().size() : 0, 1) *
                             (1 + std::min(count_failures(instance), open_clusters));
  return seconds_a_route * static_cast<double>(routes);
}

Schedule SolverFlags::schedule(const gwplace::Instance<>& instance) const {
  // Few of many clusters open. A solver keeps back its own time to route, so this is for writing.
  const double open = 2 * std::sqrt(static_cast<double>(instance.clusters().size()));
  return {time_limit, seconds_for_routes(instance, static_cast<std::size_t>(open)),
          seconds_running};
}

gwplace::AnalysisOptions SolverFlags::analysis(const std::string& label,
                                               const Schedule& schedule) const {
  show_progress(label);
  return {threads.value_or(1), alarm_token(schedule.end()),
          [label](std::size_t done, std::size_t total) {
            show_progress(label + ": " + std::to_string(done) + " of " + std::to_string(total));
          }};
}

Placer SolverFlags::step_placer(const std::string& name) const {
  SolverFlags step = *this;
  step.threads.reset();
  step.live = threads.value_or(1) == 1;
  return step.placer(name);
}

} // namespace planner
