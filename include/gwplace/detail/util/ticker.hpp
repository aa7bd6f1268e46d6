// Calls a function at intervals, on a thread of its own, for as long as the ticker lives.
#pragma once

#include <chrono>
#include <condition_variable>
#include <mutex>
#include <thread>

#include "gwplace/detail/util/linkage.hpp"

namespace gwplace::detail {

GWPLACE_LAZY class Ticker {
public:
  /// `tick` must not throw. Declare the ticker after all that it uses.
  template <class Tick>
  Ticker(std::chrono::milliseconds interval, Tick tick)
      : thread_([this, interval, tick] {
          std::unique_lock lock(mutex_);
          while (!wake_.wait_for(lock, interval, [this] { return ending_; })) {
            tick();
          }
        }) {}

  Ticker(const Ticker&) = delete;
  Ticker& operator=(const Ticker&) = delete;

  ~Ticker() {
    {
      const std::lock_guard lock(mutex_);
      ending_ = true;
    }
    wake_.notify_one();
    thread_.join();
  }

private:
  std::mutex mutex_;
  std::condition_variable wake_;
  bool ending_ = false;
  std::thread thread_;
};

} // namespace gwplace::detail
