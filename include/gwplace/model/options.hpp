// How long, and how hard, a placer works. What it must achieve is in `Settings`.
#pragma once

#include "gwplace/detail/util/hide_macros.inc"

#include <chrono>
#include <cstdint>
#include <functional>
#include <optional>

#include "gwplace/model/stop_token.hpp"

namespace gwplace {

using Seconds = std::chrono::duration<double>;

struct Progress {
  std::optional<double> cost; ///< Of the best plan so far.
  double lower_bound = 0;
  double seconds = 0;
};

/// Runs on the thread that called `solve`. An exception ends the solve and reaches that caller.
using ProgressCallback = std::function<void(const Progress&)>;

enum class Formulation {
  automatic, ///< The fastest for the instance.
  paper,     ///< The paper's model, row for row. It refuses what the paper lacks.
};

/// Whose branch and bound runs. The paper's formulation always runs on CBC's.
enum class Backend {
  automatic, ///< gwplace's own.
  cbc,       ///< CBC's: slower, and a second opinion. docs/reference/placers.md says which parts it
             ///< covers.
};

struct MilpOptions {
  std::optional<Seconds> time_limit{}; ///< Wall clock.
  double gap = 0;                      ///< Stop once `Result::gap()` is at most this.
  int threads = 1;
  std::uint64_t seed = 0;
  Formulation formulation = Formulation::automatic;
  Backend backend = Backend::automatic;
  StopToken stop_token{};
  ProgressCallback on_progress{};
};

struct SearchOptions {
  std::optional<Seconds> time_limit{}; ///< Wall clock. The work budget applies too.
  double gap = 0;
  int threads = 1;
  std::uint64_t seed = 0;
  double effort = 1; ///< Multiplies the work budget. At 0, only a first plan is built.
  StopToken stop_token{};
  ProgressCallback on_progress{};
};

/// For `GreedyPlacer`, `Baseline` and `route`.
struct StopOptions {
  StopToken stop_token{};
};

} // namespace gwplace

#include "gwplace/detail/util/restore_macros.inc"
