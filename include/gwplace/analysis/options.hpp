// How an analysis runs its many solves.
#pragma once

#include "gwplace/detail/util/hide_macros.inc"

#include <cstddef>
#include <functional>

#include "gwplace/model/stop_token.hpp"

namespace gwplace {

/// Called with the steps done and the steps in all. Calls never overlap. An exception ends the
/// analysis and reaches its caller.
using StepCallback = std::function<void(std::size_t done, std::size_t total)>;

struct AnalysisOptions {
  int threads = 1; ///< Solves that run at once, all on the one placer.
  /// Tested between solves. Give the placer the same token, to end a solve that is under way.
  StopToken stop_token{};
  StepCallback on_step{};
};

} // namespace gwplace

#include "gwplace/detail/util/restore_macros.inc"
