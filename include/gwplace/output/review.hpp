// What a reader should know before acting on an instance or a result. docs/reference/notes.md has
// the codes.
#pragma once

#include "gwplace/detail/util/hide_macros.inc"

#include <string>
#include <utility>
#include <vector>

#include "gwplace/detail/util/wording.hpp"
#include "gwplace/io/detail/review/idle_settings.hpp"
#include "gwplace/model/cautions.hpp"
#include "gwplace/model/instance.hpp"
#include "gwplace/model/result.hpp"

namespace gwplace {
namespace detail {

template <class Real, class Id> std::string risk_text(const EstimateRisk<Real, Id>& risk) {
  return "latencies are estimated: expect " + words::percent(risk.share_over_limit) +
         " of the traffic to be over its limit";
}

} // namespace detail

/// Values that are valid but probably not meant, placeholders, and settings that change nothing.
template <class Real, class Id>
[[nodiscard]] std::vector<Note> review(const Instance<Real, Id>& instance) {
  std::vector<Note> notes = detail::cautions(detail::view_of(instance));
  for (Note& note : detail::idle_settings(detail::view_of(instance))) {
    notes.push_back(std::move(note));
  }
  return notes;
}

/// What stands between a result and its deployment, beyond its own notes: weights that DNS cannot
/// follow, and the risk in `result.estimates`.
template <class Real, class Id>
[[nodiscard]] std::vector<Note> review(const Instance<Real, Id>& instance,
                                       const Result<Real, Id>& result) {
  using namespace detail;
  std::vector<Note> notes;
  if (result.ok() && result.plan && !result.plan->routes().empty() && !result.plan->is_steady() &&
      (instance.periods().size() > 1 || !view_of(instance).domains.empty())) {
    notes.push_back(info_note(
        "weights_change",
        "DNS cannot carry out this plan as it is, since its weights change; use --routing steady"));
  }
  if (result.estimates) {
    notes.push_back(info_note("latency_risk", risk_text(*result.estimates)));
  }
  return notes;
}

} // namespace gwplace

#include "gwplace/detail/util/restore_macros.inc"
