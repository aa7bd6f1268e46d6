// What a command left undone when its time ran out or a signal came.
#pragma once

#include <string>
#include <vector>

#include "console.hpp"
#include "json.hpp"
#include "page.hpp"
#include "wording.hpp"

namespace planner {

/// The library knows a stop token, but not that the time limit was what stopped it.
inline gwplace::StopReason true_reason(gwplace::StopReason reason) {
  return reason == gwplace::StopReason::cancelled && !interrupt_token().stop_requested()
             ? gwplace::StopReason::time_limit
             : reason;
}

/// As an analysis marks a solve that it never began.
inline bool was_skipped(const gwplace::Result<>& result) {
  return result.status == gwplace::Status::no_plan &&
         result.stop_reason == gwplace::StopReason::cancelled && result.solve_seconds == 0;
}

class Skipped {
public:
  /// Says so on stderr at once.
  void add(const std::string& what) {
    items_.push_back(what);
    note("skipped " + cause() + ": " + what);
  }

  [[nodiscard]] Page added_to(Page page) const {
    if (!items_.empty()) {
      page.gap();
      page.line("Skipped " + cause() + ": " + listed(items_) + ".");
    }
    return page;
  }

  [[nodiscard]] Json added_to(Json json) const {
    if (!items_.empty()) {
      json["skipped"] = items_;
    }
    return json;
  }

private:
  static std::string cause() {
    return interrupt_token().stop_requested() ? "after the interruption" : "for lack of time";
  }

  std::vector<std::string> items_;
};

} // namespace planner
