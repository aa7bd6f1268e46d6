// What both the command and the report say about a result, so that the two cannot drift apart.
#pragma once

#include <algorithm>
#include <array>
#include <cctype>
#include <cstddef>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "gwplace/analysis/difference.hpp"
#include "gwplace/detail/util/wording.hpp"
#include "gwplace/model/result.hpp"
#include "gwplace/model/view.hpp"

namespace gwplace::detail::output {

/// A message of the library, for a reader who has not written the C++.
inline std::string without_cpp_names(std::string_view message) {
  using Term = std::pair<std::string_view, std::string_view>;
  constexpr std::array terms{Term{"MilpSolver::route", "the exact solver"},
                             Term{"MilpSolver", "the exact solver"},
                             Term{"SearchPlacer", "the search solver"},
                             Term{"GreedyPlacer", "the greedy solver"},
                             Term{"the limit (max_file_bytes)", "the limit"},
                             Term{"the limit (max_records)", "the limit"},
                             Term{"the limit (max_pairs)", "the limit"},
                             Term{"the limit (max_samples)", "the limit"}};
  // A name that touches one of these is part of an id or a path, which is the user's own.
  const auto joins = [](char c) {
    return std::isalnum(static_cast<unsigned char>(c)) != 0 ||
           std::string_view("'_-/").find(c) != std::string_view::npos;
  };
  std::string text(message);
  for (const auto& [name, word] : terms) {
    for (auto at = text.find(name); at != std::string::npos; at = text.find(name, at + 1)) {
      if ((at == 0 || !joins(text[at - 1])) && !joins(text[at + name.size()])) {
        text.replace(at, name.size(), word);
      }
    }
  }
  return text;
}

/// `3 latency, 1 capacity`
inline std::string tally(const std::vector<Violation<>>& violations) {
  std::map<ViolationKind, double> counts;
  for (const Violation<>& violation : violations) {
    ++counts[violation.kind];
  }
  std::string text;
  for (const auto& [kind, count] : counts) {
    text.append(text.empty() ? "" : ", ").append(words::grouped(count) + " ");
    text.append(to_string(kind));
  }
  std::replace(text.begin(), text.end(), '_', ' ');
  return text;
}

/// `from 0.00 to 12.41`, rounded outward.
inline std::string range_text(const CostDifference<>& difference, std::string_view currency = {}) {
  return "from " + words::money_down(difference.least, currency) + " to " +
         words::money_up(difference.most, currency);
}

/// For a valid plan that is free to change its weights from period to period, or after a failure.
inline std::optional<std::string> dns_caution(const View& view, const Result<>& result) {
  if (!result.ok() || !result.plan || result.plan->routes().empty() || result.plan->is_steady() ||
      (view.periods.size() < 2 && view.domains.empty())) {
    return std::nullopt;
  }
  return "DNS cannot carry out this plan as it is, since its weights change; use --routing steady";
}

inline std::string risk_text(const EstimateRisk<>& risk) {
  return std::string("latencies are estimated: expect ")
      .append(words::percent(risk.share_over_limit))
      .append(" of the traffic to be over its limit");
}

} // namespace gwplace::detail::output
