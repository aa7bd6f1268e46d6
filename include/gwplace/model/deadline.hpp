// The wall clock and the stop token of one call.
#pragma once

#include <algorithm>
#include <chrono>
#include <optional>
#include <utility>

#include "gwplace/detail/util/constants.hpp"
#include "gwplace/model/options.hpp"
#include "gwplace/model/result.hpp"
#include "gwplace/model/stop_token.hpp"

namespace gwplace::detail {

class Deadline {
public:
  explicit Deadline(StopToken token = {}, std::optional<Seconds> limit = {})
      : token_(std::move(token)), limit_(limit ? limit->count() : infinity) {}

  [[nodiscard]] double elapsed() const {
    return Seconds(std::chrono::steady_clock::now() - start_).count();
  }

  [[nodiscard]] double remaining() const { return limit_ - elapsed(); }

  [[nodiscard]] bool passed() const {
    return token_.stop_requested() || (limit_ < infinity && elapsed() >= limit_);
  }

  /// Meaningful once `passed()`.
  [[nodiscard]] StopReason reason() const {
    return token_.stop_requested() ? StopReason::cancelled : StopReason::time_limit;
  }

  /// The same deadline, but with only `share` of the time that is left.
  [[nodiscard]] Deadline shortened(double share) const {
    return within(Seconds{share * remaining()});
  }

  /// The same deadline, but at most `span` from now.
  [[nodiscard]] Deadline within(Seconds span) const {
    Deadline copy = *this;
    copy.limit_ = std::min(limit_, elapsed() + span.count());
    return copy;
  }

private:
  StopToken token_;
  double limit_;
  std::chrono::steady_clock::time_point start_ = std::chrono::steady_clock::now();
};

} // namespace gwplace::detail
