// How a host cancels a call: the standard types where the library has them, or else stand-ins.
#pragma once

#include "gwplace/detail/util/hide_macros.inc"

#include <version>

#ifdef __cpp_lib_jthread
#include <stop_token>

namespace gwplace {

using StopToken = std::stop_token;
using StopSource = std::stop_source;

} // namespace gwplace

#else
#include <atomic>
#include <memory>
#include <utility>

namespace gwplace {

/// Lets a call see a request to stop. It is `std::stop_token` wherever the standard library has
/// that. libc++ before version 20 does not, and gets this stand-in.
class StopToken {
public:
  StopToken() = default; ///< A token that never stops.

  /// Whether it came from a `StopSource`.
  [[nodiscard]] bool stop_possible() const noexcept { return stopped_ != nullptr; }
  /// Any thread may ask.
  [[nodiscard]] bool stop_requested() const noexcept { return stopped_ && *stopped_; }

  bool operator==(const StopToken&) const = default;

private:
  friend class StopSource;
  explicit StopToken(std::shared_ptr<std::atomic<bool>> stopped) : stopped_(std::move(stopped)) {}

  std::shared_ptr<std::atomic<bool>> stopped_;
};

/// Cancels calls, from any thread. It is `std::stop_source` wherever the standard library has that,
/// and else this stand-in.
class StopSource {
public:
  /// For the `stop_token` of any options.
  [[nodiscard]] StopToken get_token() const noexcept { return StopToken(stopped_); }
  /// Whether `request_stop` was called.
  [[nodiscard]] bool stop_requested() const noexcept { return stopped_ && *stopped_; }

  /// True for the first request alone.
  bool request_stop() noexcept { return stopped_ && !stopped_->exchange(true); }

private:
  std::shared_ptr<std::atomic<bool>> stopped_ = std::make_shared<std::atomic<bool>>(false);
};

} // namespace gwplace

#endif

#include "gwplace/detail/util/restore_macros.inc"
