// The report's sections on what is wrong: an instance's conflicts, and a plan's violations.
#pragma once

#include <algorithm>
#include <cstddef>
#include <span>
#include <string>
#include <vector>

#include "gwplace/analysis/violation_groups.hpp"
#include "gwplace/output/detail/report/page.hpp"
#include "gwplace/output/wording.hpp"

namespace gwplace::detail::output {

GWPLACE_LAZY void write_diagnosis(Page<>& page, const Diagnosis<>& diagnosis) {
  const std::size_t count = diagnosis.conflicts.size();
  if (count == 0) {
    return;
  }
  page.section("diagnosis", "Why, and what would help",
               counted(count, "conflict") +
                   ". Each fix, alone, removes its own conflict; others may remain.");
  constexpr std::size_t shown = 8;
  for (std::size_t k = 0; k < count; ++k) {
    const Conflict<>& conflict = diagnosis.conflicts[k];
    if (k == shown) {
      page.html.open("details").leaf("summary", counted(count - k, "more conflict"));
    }
    page.html.open("div", "callout bad").leaf("h3", sentence(conflict.message));
    if (!conflict.fixes.empty()) {
      page.html.leaf("small", conflict.fixes.size() > 1 ? "Any one of these fixes it" : "The fix");
      page.messages(conflict.fixes, 8);
    }
    page.html.close();
  }
  page.html.close(count > shown ? 2 : 1);
}

/// `3 latency, 1 capacity`, counting each cause once, however many periods it shows in.
GWPLACE_LAZY std::string tally_causes(const std::vector<Violation<>>& violations) {
  const std::vector<ViolationGroup<>> groups = group_violations(violations);
  std::vector<Violation<>> worst(groups.size());
  std::transform(groups.begin(), groups.end(), worst.begin(),
                 [](const ViolationGroup<>& group) { return group.worst; });
  return wording::tally(worst);
}

GWPLACE_LAZY void write_violations(Page<>& page, const Result<>& result) {
  constexpr std::ptrdiff_t unfolded = 4;
  const std::vector<ViolationGroup<>> groups = group_violations(result.violations);
  page.section("violations", result.plan ? "What the plan breaks" : "What was left over",
               counted(result.violations.size(), "violation") +
                   (groups.size() < result.violations.size()
                        ? ", from " + counted(groups.size(), "cause") + ". The worst come first."
                        : "."));
  for (auto first = groups.begin(); first != groups.end();) {
    const auto last = std::find_if(first, groups.end(), [&](const ViolationGroup<>& group) {
      return group.kind != first->kind;
    });
    std::string kind(to_string(first->kind));
    std::replace(kind.begin(), kind.end(), '_', ' ');
    page.html.open("div", "callout bad");
    page.html.leaf("h3", words::capitalised(kind) + ": " + counted(last - first, "cause"));
    const auto fold = last - first > unfolded + 1 ? first + unfolded : last;
    page.messages(std::span(first, fold), none);
    if (fold != last) {
      page.html.open("details").leaf("summary", counted(last - fold, "more cause"));
      page.messages(std::span(fold, last), 100);
      page.html.close();
    }
    page.html.close();
    first = last;
  }
  page.html.close();
}

} // namespace gwplace::detail::output
