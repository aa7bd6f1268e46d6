// A deadline as a stop token, for the calls that take no time limit.
#pragma once

#include <algorithm>
#include <chrono>
#include <optional>
#include <utility>

#include "gwplace/detail/util/ticker.hpp"
#include "gwplace/model/deadline.hpp"

namespace gwplace::detail {

/// Stops after a time, once `outer` has stopped, or when it is rung. It is a template only so that
/// a host that starts no alarm compiles no thread.
GWPLACE_LAZY class Alarm {
public:
  Alarm(std::optional<Seconds> after, StopToken outer)
      : deadline_(std::move(outer), after),
        ticker_(std::chrono::milliseconds(2), [this] { ring_if_due(); }) {}

  [[nodiscard]] StopToken token() const {
    ring_if_due();
    return source_.get_token();
  }

  /// Never quite 0, which placers refuse as a time limit.
  [[nodiscard]] Seconds left() const {
    return Seconds{std::clamp(deadline_.remaining(), 1e-3, 1e7)};
  }

  void ring() const { source_.request_stop(); }

private:
  void ring_if_due() const {
    if (deadline_.passed()) {
      ring();
    }
  }

  Deadline deadline_;
  mutable StopSource source_;
  Ticker<> ticker_;
};

} // namespace gwplace::detail
