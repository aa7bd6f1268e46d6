// Small instances and traces whose figures can be worked out by hand.
#pragma once

#include <ctime>
#include <string>
#include <vector>

#include "gwplace/backtest/walk_forward.hpp"
#include "gwplace/milp_solver.hpp"
#include "support/catch.hpp"

namespace backtest_tests {

using namespace gwplace;
using support::contains;
using support::message_of;

/// 2026-03-02 00:00 UTC, a Monday.
inline constexpr long long monday = 1772409600;
inline constexpr long long hour = 3600;
inline constexpr long long day = 24 * hour;

inline std::string time_text(long long seconds, const char* form = "%Y-%m-%dT%H:%M:%SZ") {
  const auto time = static_cast<std::time_t>(seconds);
  char text[40];
  return {text, std::strftime(text, sizeof text, form, std::gmtime(&time))};
}

/// One region, and one cluster whose replicas cost 10 and carry 100 requests a second, all usable.
inline Instance<> lone_site(int max_replicas = 100) {
  return {{{"east", 0, 10, 100, max_replicas}},
          {{"boston", 100, 50}},
          {{"boston", "east", 10.0}},
          {.headroom = 1, .routing = Routing::steady}};
}

/// Sends all of `lone_site`'s traffic to its cluster.
inline Plan<> lone_plan(const OpenCluster<>& east) {
  Route<> route{"boston", "east", 1};
  route.backups.emplace();
  return {{east}, {route}, {}, {}};
}

/// For `lone_site`.
inline DemandTable boston(const std::vector<double>& rps, long long step = hour,
                          long long start = monday) {
  DemandTable trace{{"boston"}, {}, {rps}};
  for (long long time = start; trace.periods.size() < rps.size(); time += step) {
    trace.periods.push_back(time_text(time));
  }
  return trace;
}

/// The text of the note with this code; empty if there is none.
template <class Holder> std::string said(const Holder& holder, const std::string& code) {
  for (const Note& note : holder.coded_notes) {
    if (note.code == code) {
      return note.text;
    }
  }
  return "";
}

} // namespace backtest_tests
