// The one file that instantiates the placers, which are slow to compile.
#include <algorithm>
#include <cmath>

#include "console.hpp"
#include "gwplace/baseline.hpp"
#include "gwplace/greedy_placer.hpp"
#include "gwplace/milp_solver.hpp"
#include "gwplace/search_placer.hpp"
#include "solver_flags.hpp"
#include "wording.hpp"

namespace planner {
namespace {

void show(const gwplace::Progress& now) {
  std::string text = quantity(std::round(now.seconds * 10) / 10) + " s   best " +
                     (now.cost ? money(*now.cost) : "none yet") + "   bound " +
                     money(now.lower_bound);
  if (now.cost && *now.cost > 0) {
    text += "   gap " + fine_percent(std::max(0.0, 1 - now.lower_bound / *now.cost));
  }
  show_progress(text + "   Ctrl-C stops");
}

template <class Options> Options shared_options(const SolverFlags& flags) {
  Options options;
  if (flags.time_limit) {
    options.time_limit = gwplace::Seconds(*flags.time_limit);
  }
  options.gap = flags.gap.value_or(options.gap);
  options.threads = flags.threads.value_or(options.threads);
  options.seed = flags.seed.value_or(options.seed);
  options.stop_token = interrupt_token();
  if (flags.live) {
    options.on_progress = show;
  }
  return options;
}

} // namespace

Placer SolverFlags::placer(const std::string& name) const {
  if (name == "exact") {
    auto options = shared_options<gwplace::MilpOptions>(*this);
    if (formulation == "paper") {
      options.formulation = gwplace::Formulation::paper;
    }
    if (backend == "cbc") {
      options.backend = gwplace::Backend::cbc;
    }
    return gwplace::MilpSolver<>{options};
  }
  if (name == "search") {
    auto options = shared_options<gwplace::SearchOptions>(*this);
    options.effort = effort.value_or(options.effort);
    return gwplace::SearchPlacer<>{options};
  }
  const gwplace::StopOptions stop{interrupt_token()};
  if (name == "greedy") {
    return gwplace::GreedyPlacer<>{stop};
  }
  if (name == "full-replication") {
    return gwplace::Baseline<gwplace::FullReplication>{stop};
  }
  if (name == "single-cheapest") {
    return gwplace::Baseline<gwplace::SingleCheapest>{stop};
  }
  throw UsageError("'" + name + "' is not a solver; there are " + listed(solver_names()));
}

} // namespace planner
