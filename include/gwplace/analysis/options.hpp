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

/// How an analysis runs its solves. One that is stopped returns what it has.
struct AnalysisOptions {
  /// Solves that run at once, 1 or more. All call the one placer, which the library's placers
  /// allow.
  int threads = 1;
  /// Tested between solves. Give the placer the same token, to end a solve that is under way.
  StopToken stop_token{};
  StepCallback on_step{}; ///< Reports progress.
};

} // namespace gwplace

#include "gwplace/detail/util/restore_macros.inc"
