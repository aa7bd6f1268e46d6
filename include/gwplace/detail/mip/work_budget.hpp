// Counts work, so that budgets repeat on every machine, and looks at the clock.
#pragma once

#include <cstdint>
#include <functional>
#include <utility>

#include "gwplace/model/deadline.hpp"

namespace gwplace::detail {

/// A unit of work is one step of an inner loop, which takes about a nanosecond.
using Work = std::uint64_t;

/// It belongs to one thread.
GWPLACE_LAZY class WorkBudget {
public:
  /// `heartbeat` runs at intervals of work, from inside any search that asks whether to stop.
  explicit WorkBudget(const Deadline& deadline, std::function<void()> heartbeat = {})
      : deadline_(deadline), heartbeat_(std::move(heartbeat)) {}

  void add(Work work) { work_ += work; }
  [[nodiscard]] Work work() const { return work_; }
  [[nodiscard]] const Deadline& deadline() const { return deadline_; }

  /// No search goes on past this total.
  void set_limit(double limit) { limit_ = limit; }

  bool stopped() {
    if (heartbeat_ && work_ >= next_beat_) {
      next_beat_ = work_ + between_beats;
      heartbeat_();
    }
    return static_cast<double>(work_) >= limit_ || deadline_.passed();
  }

  /// For a search that may run until the total is `end`.
  bool reached(Work end) { return work_ >= end || stopped(); }

private:
  static constexpr Work between_beats = 20'000'000; ///< A tenth of the time between two reports.

  const Deadline& deadline_;
  std::function<void()> heartbeat_;
  Work work_ = 0;
  Work next_beat_ = 0;
  double limit_ = infinity;
};

} // namespace gwplace::detail
