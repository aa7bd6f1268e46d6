// Replica counts by minute as KEDA's cron triggers.
//
// A trigger asks for its count between its start and its end, and the highest active count wins. So
// windows nest, and one level never has to hand over to the next. KEDA passes the count to a
// HorizontalPodAutoscaler as a metric, and that ignores a change within its tolerance: asked for 21
// replicas, it stays at 20. Counts are therefore rounded up to levels that lie further apart.
#pragma once

#include <algorithm>
#include <cstddef>
#include <functional>
#include <map>
#include <set>
#include <string>
#include <tuple>
#include <utility>
#include <vector>

#include "gwplace/io/detail/meaning/timetable.hpp"

namespace gwplace::detail::output {

/// Each minute of the cycle takes the highest count from `before` minutes earlier to `after` later.
GWPLACE_LAZY std::vector<int> highest_nearby(const std::vector<int>& counts, std::size_t before,
                                             std::size_t after) {
  const std::size_t size = counts.size();
  std::vector<int> highest = counts;
  for (std::size_t m = 0; m < size; ++m) {
    const int previous = counts[(m + size - 1) % size];
    for (std::size_t k = 1; counts[m] > previous && k <= std::min(after, size); ++k) {
      int& earlier = highest[(m + size - k) % size];
      earlier = std::max(earlier, counts[m]);
    }
    for (std::size_t k = 0; counts[m] < previous && k < before; ++k) {
      int& later = highest[(m + k) % size];
      later = std::max(later, previous);
    }
  }
  return highest;
}

/// From the peak down, each count joins the level above unless the step up would be noticed.
GWPLACE_LAZY std::vector<int> on_levels(std::vector<int> counts, double tolerance) {
  const std::set<int, std::greater<>> distinct(counts.begin(), counts.end());
  std::map<int, int> levels;
  int level = 0;
  for (const int count : distinct) {
    level = levels.empty() || level > count * (1 + tolerance + 1e-9) ? count : level;
    levels[count] = level;
  }
  for (int& count : counts) {
    count = levels[count];
  }
  return counts;
}

/// What runs when `asked` is asked for: fewer replicas come only after the autoscaler's five
/// minutes of stabilisation, and not at all within its tolerance.
GWPLACE_LAZY std::vector<int> as_run(const std::vector<int>& asked, double tolerance) {
  constexpr std::size_t stabilisation_minutes = 5;
  std::vector<int> running = highest_nearby(asked, stabilisation_minutes, 0);
  const int floor = *std::min_element(asked.begin(), asked.end());
  const auto peak =
      static_cast<std::size_t>(std::max_element(running.begin(), running.end()) - running.begin());
  int now = running[peak];
  for (std::size_t k = 1; k < running.size(); ++k) {
    int& count = running[(peak + k) % running.size()];
    now = count = count > now || count == floor || count < now * (1 - tolerance) ? count : now;
  }
  return running;
}

struct CronWindow {
  std::string start;
  std::string end;
  int replicas;
};

/// `days` in a row from that of `minute`; every day if there are none. Cron's week starts on
/// Sunday.
GWPLACE_LAZY std::string cron_text(std::size_t minute, std::size_t days) {
  const std::size_t first = (minute / day_minutes + 1) % 7;
  return std::to_string(minute % 60) + " " + std::to_string(minute / 60 % 24) + " * * " +
         (days == 0   ? "*"
          : days == 1 ? std::to_string(first)
                      : std::to_string(first) + "-" + std::to_string(first + days - 1));
}

/// The windows above the lowest count. One that returns on days in a row is written once.
GWPLACE_LAZY List<CronWindow> cron_windows(const std::vector<int>& counts) {
  const std::size_t size = counts.size();
  const auto low =
      static_cast<std::size_t>(std::min_element(counts.begin(), counts.end()) - counts.begin());
  // By count, minute of the day and length: the days on which it starts, from Sunday.
  std::map<std::tuple<int, std::size_t, std::size_t>, std::set<std::size_t>> windows;
  std::vector<std::pair<int, std::size_t>> open{{counts[low], low}}; // Rising counts, and starts.
  for (std::size_t m = low + 1; m <= low + size; ++m) {
    const int count = counts[m % size];
    std::size_t start = m;
    for (; open.back().first > count; open.pop_back()) {
      start = open.back().second;
      windows[{open.back().first, start % day_minutes, m - start}].insert(
          (start / day_minutes + 1) % 7);
    }
    if (open.back().first < count) {
      open.emplace_back(count, start);
    }
  }
  List<CronWindow> list;
  for (const auto& [window, days] : windows) {
    const auto [replicas, minute, length] = window;
    if (size == day_minutes || days.size() == 7) {
      list.push_back({cron_text(minute, 0), cron_text(minute + length, 0), replicas});
      continue;
    }
    const std::size_t days_later = (minute + length) / day_minutes;
    for (std::size_t day = 0, run = 0; day < 7; day += std::max<std::size_t>(run, 1)) {
      // A range of days cannot pass from Saturday to Sunday, in the start or in the end.
      for (run = 0; days.contains(day + run) && (day + days_later) % 7 + run < 7;) {
        ++run;
      }
      if (const std::size_t start = (day + 6) % 7 * day_minutes + minute; run > 0) {
        list.push_back({cron_text(start, run), cron_text(start + length, run), replicas});
      }
    }
  }
  return list;
}

} // namespace gwplace::detail::output
