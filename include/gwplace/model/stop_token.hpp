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

/// As much of `std::stop_token` as polling needs. libc++ lacks that before version 20.
class StopToken {
public:
  StopToken() = default;

  [[nodiscard]] bool stop_possible() const noexcept { return stopped_ != nullptr; }
  [[nodiscard]] bool stop_requested() const noexcept { return stopped_ && *stopped_; }

  bool operator==(const StopToken&) const = default;

private:
  friend class StopSource;
  explicit StopToken(std::shared_ptr<std::atomic<bool>> stopped) : stopped_(std::move(stopped)) {}

  std::shared_ptr<std::atomic<bool>> stopped_;
};

class StopSource {
public:
  [[nodiscard]] StopToken get_token() const noexcept { return StopToken(stopped_); }
  [[nodiscard]] bool stop_requested() const noexcept { return stopped_ && *stopped_; }

  /// True for the first request alone.
  bool request_stop() noexcept { return stopped_ && !stopped_->exchange(true); }

private:
  std::shared_ptr<std::atomic<bool>> stopped_ = std::make_shared<std::atomic<bool>>(false);
};

} // namespace gwplace

#endif

#include "gwplace/detail/util/restore_macros.inc"
