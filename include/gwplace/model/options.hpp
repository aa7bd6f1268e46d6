// How long, and how hard, a placer works. What it must achieve is in `Settings`.
#pragma once

#include "gwplace/detail/util/hide_macros.inc"

#include <chrono>
#include <cstdint>
#include <functional>
#include <optional>

#include "gwplace/model/stop_token.hpp"

namespace gwplace {

/// Takes any `std::chrono` duration.
using Seconds = std::chrono::duration<double>;

/// How far a solve has come.
struct Progress {
  std::optional<double> cost; ///< Of the best plan so far.
  double lower_bound = 0;     ///< No valid plan costs less.
  double seconds = 0;         ///< Wall time since the solve began.
};

/// Runs on the thread that called `solve`, and may itself solve or request a stop. An exception of
/// any type ends the solve and reaches that caller unchanged, without unwinding through CBC.
using ProgressCallback = std::function<void(const Progress&)>;

/// The model that `MilpSolver` solves.
enum class Formulation {
  automatic, ///< The fastest for the instance.
  paper,     ///< The paper's model, row for row. It refuses what the paper lacks.
};

/// Whose branch and bound runs. The paper's formulation always runs on CBC's.
enum class Backend {
  automatic, ///< gwplace's own.
  /// CBC's: slower, and a second opinion. docs/reference/placers.md says which parts it covers.
  cbc,
};

/// For `MilpSolver`. With the defaults it runs until it has a proof.
///
/// After a limit or a stop, the result has the best plan so far, routed and checked, with a bound
/// that still holds. A stop takes effect between steps, so a call can end a little past its limit.
struct MilpOptions {
  /// Wall clock, with the routing of the best plan so far. Default: none.
  std::optional<Seconds> time_limit{};
  double gap = 0; ///< Stop once `Result::gap()` is at most this, from 0 to 1.
  /// From 1, which starts no thread, to 1,024. They share the tree, and have ended when the call
  /// returns. CBC's tree, and those for steady, nearest and single-source routing, use one.
  int threads = 1;
  /// Without a time limit, a seed and a number of threads always give the same result.
  std::uint64_t seed = 0;
  Formulation formulation = Formulation::automatic; ///< `Result::statistics` has the model's size.
  Backend backend = Backend::automatic;             ///< Whose tree runs.
  StopToken stop_token{};         ///< Cancels the solve, from any thread or from `on_progress`.
  ProgressCallback on_progress{}; ///< Is told the cost and the bound during the solve.
};

/// For `SearchPlacer`. Limits and stops work as in `MilpOptions`.
struct SearchOptions {
  std::optional<Seconds> time_limit{}; ///< Wall clock. The work budget applies too.
  double gap = 0;                      ///< Stop once `Result::gap()` is at most this, from 0 to 1.
  int threads = 1;                     ///< From 1, which starts no thread, to 1,024.
  std::uint64_t seed = 0;              ///< Of its random choices.
  /// Multiplies the work budget, which grows with the instance and with the gap that is left. At 0,
  /// only a first plan is built.
  double effort = 1;
  StopToken stop_token{};         ///< Cancels the solve, from any thread or from `on_progress`.
  ProgressCallback on_progress{}; ///< Is told the cost and the bound during the solve.
};

/// For `GreedyPlacer`, `Baseline` and `route`.
struct StopOptions {
  StopToken stop_token{}; ///< Ends the call early, from any thread.
};

} // namespace gwplace

#include "gwplace/detail/util/restore_macros.inc"
