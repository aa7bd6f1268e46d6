// How an analysis runs its many solves.
#pragma once

#include <cstddef>
#include <functional>
#include <stop_token>

namespace gwplace {

/// Called with the steps done and the steps in all. Calls never overlap. An exception ends the
/// analysis and reaches its caller.
using StepCallback = std::function<void(std::size_t done, std::size_t total)>;

struct AnalysisOptions {
  int threads = 1; ///< Solves that run at once, all on the one placer.
  /// Tested between solves. Give the placer the same token, to end a solve that is under way.
  std::stop_token stop_token{};
  StepCallback on_step{};
};

} // namespace gwplace
