// Settings that are valid, but cannot do what they were given for.
#pragma once

#include <algorithm>
#include <vector>

#include "gwplace/model/note.hpp"
#include "gwplace/model/view.hpp"

namespace gwplace::detail {

/// A warning each. With `demand_follows`, periods may be still to come.
GWPLACE_LAZY std::vector<Note> idle_settings(const View& view, bool demand_follows = false) {
  const Settings<>& settings = view.settings;
  std::vector<Note> found;
  if (settings.autoscale && !view.scales() && !demand_follows) {
    found.push_back(warning_note(
        "idle_setting", "autoscale changes nothing without two periods of demand or more; add "
                        "demand.csv, or give --prometheus with --periods"));
  }
  if (settings.target_share == 0) {
    found.push_back(warning_note("idle_setting", "a target_share of 0 asks for nothing"));
  } else if (settings.target_ms && !view.limit_ms.empty() &&
             *settings.target_ms >= *std::max_element(view.limit_ms.begin(), view.limit_ms.end())) {
    found.push_back(
        warning_note("idle_setting", "target_ms of " + exact_text(*settings.target_ms) +
                                         " changes nothing: no region's limit is above it"));
  }
  if (settings.nearest_margin_ms > 0 && !view.is_nearest()) {
    found.push_back(warning_note("idle_setting",
                                 "nearest_margin_ms changes no plan unless routing is nearest; it "
                                 "counts only where nearest routing is shown for comparison"));
  }
  if (settings.max_moved && !view.current_routes) {
    found.push_back(warning_note("idle_setting",
                                 "max_moved changes nothing without the routes that run today; add "
                                 "current_routes.csv, or give --current PLAN.json"));
  }
  if (settings.client_round_trips < 1) {
    found.push_back(warning_note(
        "idle_setting", "client_round_trips is " + exact_text(settings.client_round_trips) +
                            ", though a request takes at least one round trip"));
  }
  return found;
}

} // namespace gwplace::detail
