// Numbers and outcomes as a reader wants them. JSON and CSV keep full precision instead.
#pragma once

#include <cstddef>
#include <string>
#include <vector>

#include "gwplace/analysis/difference.hpp"
#include "gwplace/model/result.hpp"

namespace planner {

/// `5,684.80`
std::string money(double value);
/// `+12.40`, `-3.00` or `0.00`
std::string signed_money(double value);
/// `23,075`, or `0.25`: three significant digits, or all of the whole ones.
std::string quantity(double value);
/// `68.7`
std::string milliseconds(double value);
/// `24.2%` for 0.242.
std::string percent(double share);
/// `0.22%`, and never zero for a share that is not: a small gap must not pass for a proof.
std::string fine_percent(double share);
/// `0.82 ms` or `3.1 s`
std::string duration(double seconds);
/// `1 cluster` or `1,200 clusters`
std::string counted(std::size_t count, const std::string& noun);
/// `a, b, c and 7 more`
std::string listed(const std::vector<std::string>& items, std::size_t most = 8);

/// `12.40 a month`, with the range of the true figure where that is unproved.
std::string monthly(const gwplace::CostDifference<>& difference);

/// The outcome in a few words, such as `Optimal plan: 816.00 a month`.
std::string headline(const gwplace::Result<>& result);
/// What is proved, and why the run ended.
std::string standing(const gwplace::Result<>& result);

} // namespace planner
