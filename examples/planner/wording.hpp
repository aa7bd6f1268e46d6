// Outcomes as a reader wants them. The numbers are worded as in the report and the diagnosis.
#pragma once

#include <cmath>
#include <cstddef>
#include <optional>
#include <string>
#include <vector>

#include "gwplace/model/result.hpp"
#include "gwplace/output/wording.hpp"

namespace planner {

namespace words = gwplace::wording;

using words::duration;
using words::gap_percent;
using words::milliseconds;
using words::quantity;
using words::sentence;

/// `1 replica` or `1,200 replicas`
template <class Count> std::string counted(Count count, const std::string& noun) {
  return words::grouped(static_cast<double>(count)) + " " + noun + (count == 1 ? "" : "s");
}

/// `68.7 ms` or `no path`
inline std::string latency(double ms) {
  return milliseconds(ms) + (std::isfinite(ms) ? " ms" : "");
}

/// To `digits` significant digits, or else the shortest text that reads back as `value`.
std::string number_text(double value, std::optional<int> digits = {});

// With one argument each, so that a table's column can point to them.
inline std::string money(double value) { return words::money(value); }
inline std::string money_down(double value) { return words::money_down(value); }
inline std::string money_up(double value) { return words::money_up(value); }
inline std::string percent(double share) { return words::percent(share); }
inline std::string fine_percent(double share) { return words::percent(share, 2); }

/// A share that misses its target must not be rounded up to it.
inline std::string percent_down(double share) {
  return fine_percent(std::floor(share * 1e4) / 1e4);
}

/// `3 to 17`, or `17`.
inline std::string range_text(int fewest, int most) {
  return (fewest < most ? words::grouped(fewest) + " to " : "") + words::grouped(most);
}

/// `a, b, c and 7 more`
inline std::string listed(const std::vector<std::string>& items, std::size_t most = 8) {
  return words::and_list(items, most);
}

/// `12.40 a month`, or its bounds where that is unproved.
std::string monthly(const gwplace::CostDifference<>& difference);

/// `816.00 a month`, and how much of that is billed where latency has a price.
std::string cost_text(const gwplace::Plan<>& plan);

/// The outcome in a few words, such as `Optimal plan: 816.00 a month`.
std::string headline(const gwplace::Result<>& result);
/// What is proved, and why the run ended. `scope` follows "no plan".
std::string standing(const gwplace::Result<>& result, const std::string& scope = "");
/// What steady routing costs over free routing; empty where the result does not say.
std::string steadiness(const gwplace::Result<>& result);
/// What autoscaling saves over a fleet of fixed size; empty where the result does not say.
std::string autoscaling(const gwplace::Result<>& result);

} // namespace planner
