// How long, and how hard, a placer works. What it must achieve is in `Settings`.
#pragma once

#include <chrono>
#include <cstdint>
#include <functional>
#include <optional>
#include <stop_token>

namespace gwplace {

using Seconds = std::chrono::duration<double>;

struct Progress {
  std::optional<double> cost; ///< Of the best plan so far.
  double lower_bound = 0;
  double seconds = 0;
};

/// Calls never overlap. An exception ends the solve and reaches the caller of `solve`.
using ProgressCallback = std::function<void(const Progress&)>;

enum class Formulation {
  automatic, ///< The fastest for the instance.
  paper,     ///< The paper's model, row for row. It refuses what the paper lacks.
};

struct MilpOptions {
  std::optional<Seconds> time_limit{}; ///< Wall clock.
  double gap = 0;                      ///< Stop once `Result::gap()` is at most this.
  int threads = 1;
  std::uint64_t seed = 0;
  Formulation formulation = Formulation::automatic;
  std::stop_token stop_token{};
  ProgressCallback on_progress{};
};

struct SearchOptions {
  std::optional<Seconds> time_limit{}; ///< Wall clock. The work budget applies too.
  double gap = 0;
  int threads = 1;
  std::uint64_t seed = 0;
  double effort = 1; ///< Multiplies the work budget. Infinity needs a time limit or a stop token.
  std::stop_token stop_token{};
  ProgressCallback on_progress{};
};

/// For `GreedyPlacer`, `Baseline` and `route`.
struct StopOptions {
  std::stop_token stop_token{};
};

} // namespace gwplace
