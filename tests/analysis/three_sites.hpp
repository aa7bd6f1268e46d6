// An instance whose routes can be replayed by hand.
#pragma once

#include <algorithm>
#include <string>
#include <vector>

#include "gwplace/instance.hpp"

namespace analysis_tests {

/// A replica carries 1,000, all of it usable, and costs 100; a cluster costs 10. These many run.
inline gwplace::Instance<> three_sites(int a, int b, int c, double x_rps = 600,
                                       double y_rps = 400) {
  const auto site = [](const char* id, int running) {
    gwplace::Cluster<> cluster{id, 10, 100, 1000, 9};
    cluster.current_replicas = running;
    return cluster;
  };
  return {{site("a", a), site("b", b), site("c", c)},
          {{"x", x_rps, 100}, {"y", y_rps, 100}},
          {{"x", "a", 10},
           {"x", "b", 20},
           {"x", "c", 30},
           {"y", "a", 50},
           {"y", "b", 15},
           {"y", "c", 25}},
          {.headroom = 1}};
}

inline bool has_note(const std::vector<gwplace::Note>& notes, const std::string& code) {
  return std::any_of(notes.begin(), notes.end(), [&](const auto& one) { return one.code == code; });
}

} // namespace analysis_tests
