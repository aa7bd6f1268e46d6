// The choice of placer, and how hard it works.
#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "command.hpp"
#include "gwplace/analysis/options.hpp"
#include "gwplace/io/loaded.hpp"
#include "gwplace/model/options.hpp"
#include "gwplace/model/placer.hpp"
#include "schedule.hpp"

namespace planner {

/// Routes a given fleet, on Clp where the instance is steady. It stops at Ctrl-C.
gwplace::Result<> route_fleet(const gwplace::Instance<>& instance, const gwplace::Fleet<>& fleet);

/// About what it takes to find the routes of a fleet, or to write them.
double seconds_for_routes(const gwplace::Instance<>& instance, std::size_t open_clusters);

struct Placer;

/// The words that `--solver` takes.
const std::vector<std::string>& solver_names();

struct SolverFlags {
  std::string solver = "exact";
  std::optional<double> time_limit;
  std::optional<double> gap;
  std::optional<int> threads;
  std::optional<std::uint64_t> seed;
  std::optional<std::string> formulation;
  std::optional<std::string> backend;
  std::optional<double> effort;
  std::optional<double> progress;
  /// Off where several solves run at once.
  bool live = true;
  /// Those of `time_limit` and `gap` that the instance's settings gave, and no flag.
  gwplace::SolveDefaults taken;

  /// Declares `--solver` and the flags of `add_limits_to`.
  void add_to(const Command& command);
  /// For a command that chooses its own placers.
  void add_limits_to(Command command);
  /// For a command that solves nothing, but may take long.
  void add_time_to(Command command);

  /// Fills in the flags that were not given, and says so on stderr.
  void take(const gwplace::SolveDefaults& defaults);
  /// For a solve that ended at one of the limits that were taken.
  [[nodiscard]] std::optional<gwplace::Note> note_on(gwplace::StopReason reason) const;

  /// Refuses values out of range. Refuses, or warns of, each flag that none of `solvers` uses.
  /// A `parallel` command spends `--threads` on whole solves, with any solver.
  void vet(const std::vector<std::string>& solvers, bool parallel = false) const;

  /// The chosen placer, after `vet`.
  [[nodiscard]] Placer placer() const;

  /// The placer called `name` on the command line, with the flags that apply to it. It stops at
  /// a signal and shows its progress.
  [[nodiscard]] Placer placer(const std::string& name) const;

  /// `--time-limit`, counted from the start of the process.
  [[nodiscard]] Schedule schedule(const gwplace::Instance<>& instance) const;

  /// For an analysis that spends the threads on whole solves, and shows its steps after `label`.
  /// It starts no solve once the schedule is over.
  [[nodiscard]] gwplace::AnalysisOptions analysis(const std::string& label,
                                                  const Schedule& schedule) const;
  /// The placer that goes with `analysis`: on one thread.
  [[nodiscard]] Placer step_placer(const std::string& name) const;

  bool operator==(const SolverFlags&) const = default;
};

/// A placer of the library, as the command runs it.
struct Placer {
  SolverFlags flags;
  std::string name;
  Allotment allotment{};       ///< Without one, each call has all of `flags.time_limit`.
  Allotment brief_allotment{}; ///< For `solve_against`.

  [[nodiscard]] Placer within(Allotment time, Allotment brief = {}) const {
    return {flags, name, std::move(time), std::move(brief)};
  }

  [[nodiscard]] gwplace::Result<> solve(const gwplace::Instance<>& instance) const;
  [[nodiscard]] gwplace::Result<> solve(const gwplace::Instance<>& instance,
                                        const gwplace::Plan<>& start) const;
  /// Ends once it has a plan within `sum`, or a bound above it. `within_budget` uses this.
  [[nodiscard]] gwplace::Result<> solve_against(const gwplace::Instance<>& instance,
                                                const gwplace::Plan<>* start, double sum) const;
  /// The analyses use this where they route a given fleet.
  [[nodiscard]] gwplace::Result<> route(const gwplace::Instance<>& instance,
                                        const gwplace::Fleet<>& fleet) const;
};

} // namespace planner
