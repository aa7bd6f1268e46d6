// When a solve may stop, what it tells the host meanwhile, and the one rule for its status.
#pragma once

#include <algorithm>
#include <cstdint>
#include <optional>
#include <vector>

#include "gwplace/model/deadline.hpp"

namespace gwplace::detail {

struct SolveLimits {
  double gap = 0;
  int threads = 1;
  std::uint64_t seed = 0;
  double effort = infinity; ///< Multiplies the method's own work budget, if it has one.
  ProgressCallback on_progress = {};
  double most_work = infinity; ///< Whatever the effort.
  /// A valid solution, best an optimal one, against which the self-check build tests every cut,
  /// bound and fixing. It does not steer the search, and other builds ignore it.
  std::optional<std::vector<int>> debug_solution = {};
};

/// What a search has found and proved so far.
struct Standing {
  double cost = infinity;   ///< Of the best solution.
  double cutoff = infinity; ///< A bound of this much rules out anything better.
  double bound = 0;

  [[nodiscard]] bool has_solution() const { return cost < infinity; }
  /// That the solution is optimal, or that there is none.
  [[nodiscard]] bool proved() const { return bound >= cutoff; }
};

GWPLACE_LAZY class Monitor {
public:
  Monitor(const SolveLimits& limits, const Deadline& deadline)
      : limits_(limits), deadline_(deadline) {}

  /// Whether there is a proof, the gap that was asked for, or no time left.
  [[nodiscard]] bool may_stop(const Standing& now) const {
    return now.proved() || within_gap(now) || deadline_.passed();
  }

  /// Tells the host of each change, and now and then that the solve is still alive.
  void report(const Standing& now) {
    constexpr double seconds_between = 0.2;
    const double bound = std::min(now.bound, now.cost);
    if (!limits_.on_progress || bound == infinity) {
      return;
    }
    const double seconds = deadline_.elapsed();
    if (now.cost != told_.cost || now.bound != told_.bound ||
        seconds > told_at_ + seconds_between) {
      told_ = now;
      told_at_ = seconds;
      limits_.on_progress(
          {now.has_solution() ? std::optional(now.cost) : std::nullopt, bound, seconds});
    }
  }

  /// Sets the `status`, `stop_reason` and `lower_bound` of a search that has ended.
  template <class Outcome> void conclude(const Standing& end, Outcome& outcome) const {
    if (end.proved()) {
      outcome.status = end.has_solution() ? Status::optimal : Status::infeasible;
      outcome.stop_reason = StopReason::completed;
      outcome.lower_bound = end.has_solution() ? end.cost : 0;
      return;
    }
    outcome.status = end.has_solution() ? Status::feasible : Status::no_plan;
    outcome.stop_reason = within_gap(end)      ? StopReason::gap_limit
                          : deadline_.passed() ? deadline_.reason()
                                               : StopReason::work_limit;
    outcome.lower_bound = end.bound;
  }

private:
  [[nodiscard]] bool within_gap(const Standing& now) const {
    return limits_.gap > 0 && now.has_solution() && now.cost - now.bound <= limits_.gap * now.cost;
  }

  const SolveLimits& limits_;
  const Deadline& deadline_;
  Standing told_;
  double told_at_ = 0;
};

} // namespace gwplace::detail
