// Runs independent jobs on several threads.
#pragma once

#include <atomic>
#include <cstddef>
#include <exception>
#include <system_error>
#include <thread>

#include "gwplace/detail/util/linkage.hpp"
#include "gwplace/detail/util/list.hpp"

namespace gwplace::detail {

/// One copy for every kind of job, since starting a thread takes many templates.
GWPLACE_LAZY void run_jobs(std::size_t count, int threads, void (*run)(const void*, std::size_t),
                           const void* body) {
  std::atomic<std::size_t> next{0};
  std::atomic<bool> failed{false};
  std::exception_ptr error;
  const auto work = [&] {
    try {
      for (std::size_t k = next++; k < count && !failed; k = next++) {
        run(body, k);
      }
    } catch (...) {
      if (!failed.exchange(true)) {
        error = std::current_exception();
      }
    }
  };
  List<std::thread> pool;
  pool.reserve(threads > 1 ? count : 0);
  try {
    while (static_cast<int>(pool.size()) + 1 < threads && pool.size() + 1 < count) {
      pool.emplace_back(work);
    }
  } catch (const std::system_error&) {
    // The system has no more threads to give; those that started do all the work.
  }
  work();
  for (std::thread& thread : pool) {
    thread.join();
  }
  if (error) {
    std::rethrow_exception(error);
  }
}

/// Calls `body(k)` for each k below `count`, on the caller's thread and up to `threads - 1` more.
/// After an exception no job starts, and the first one is rethrown.
template <class Body> void parallel_for(std::size_t count, int threads, const Body& body) {
  run_jobs(
      count, threads, [](const void* job, std::size_t k) { (*static_cast<const Body*>(job))(k); },
      &body);
}

} // namespace gwplace::detail
