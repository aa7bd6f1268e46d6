// Counts work, so that budgets repeat on every machine, and looks at the clock.
#pragma once

#include <algorithm>
#include <cstdint>
#include <functional>
#include <utility>

#include "gwplace/detail/routing/packer.hpp"
#include "gwplace/model/deadline.hpp"

namespace gwplace::detail::single {

/// A unit of work is about one step of an inner loop.
using Work = std::uint64_t;

class Meter {
public:
  /// `heartbeat` runs at intervals of work, from inside any search that asks whether to stop.
  Meter(const Deadline& deadline, std::function<void()> heartbeat)
      : deadline_(deadline), heartbeat_(std::move(heartbeat)) {}

  void add(Work work) { work_ += work; }
  [[nodiscard]] Work work() const { return work_; }
  [[nodiscard]] const Deadline& deadline() const { return deadline_; }

  /// No search goes on past this total.
  void set_limit(double limit) { limit_ = limit; }

  bool stopped() {
    if (work_ >= next_beat_) {
      next_beat_ = work_ + 20'000'000;
      heartbeat_();
    }
    return static_cast<double>(work_) >= limit_ || deadline_.passed();
  }

  /// For a search that may run until the total is `end`.
  bool reached(Work end) { return work_ >= end || stopped(); }

private:
  const Deadline& deadline_;
  std::function<void()> heartbeat_;
  Work work_ = 0;
  Work next_beat_ = 0;
  double limit_ = infinity;
};

/// A step of a `Packer` takes about this much.
inline constexpr Work packer_step = 8;

/// `Packer::repair` on a meter, in slices so that it can be stopped.
inline bool run_packer(Packer& packer, Work most_work, Meter& meter) {
  const Work end = meter.work() + most_work;
  for (Work counted = 0;;) {
    const bool fits = packer.repair(std::min<Work>(most_work / packer_step / 4, 200'000));
    meter.add(packer_step * (packer.work() - std::exchange(counted, packer.work())));
    if (fits || meter.reached(end)) {
      return fits;
    }
  }
}

} // namespace gwplace::detail::single
