// Figures and phrases as the report and the diagnosis word them, for a host's own pages. No
// rounding claims more than the number does. The texts are for people, and may change.
#pragma once

#include "gwplace/detail/util/hide_macros.inc"

#include <algorithm>
#include <cmath>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "gwplace/analysis/difference.hpp"
#include "gwplace/detail/util/wording.hpp"
#include "gwplace/io/detail/text/names.hpp"
#include "gwplace/model/violation.hpp"

namespace gwplace {
namespace detail {

/// For a lower bound.
GWPLACE_LAZY std::string percent_down(double share, int decimals = 1) {
  const double steps = std::pow(10.0, 2 + decimals);
  return words::percent(std::floor(share * steps + 1e-9) / steps, decimals);
}

/// For an upper bound.
GWPLACE_LAZY std::string percent_up(double share, int decimals = 1) {
  const double steps = std::pow(10.0, 2 + decimals);
  return words::percent(std::ceil(share * steps - 1e-9) / steps, decimals);
}

template <class Real>
std::string percent_over(const std::optional<BestKnown<Real>>& one,
                         const std::optional<BestKnown<Real>>& base, bool tighter, int decimals) {
  const auto extra = tighter ? saving(one, base) : difference(one, base);
  if (!extra || !base || !(base->cost > 0)) {
    return "";
  }
  if (extra->proved) {
    return words::percent(widen(extra->amount / base->cost), decimals);
  }
  const std::string least = percent_down(widen(extra->least / base->cost), decimals);
  if (!(base->lower_bound > 0)) {
    return extra->least > 0 ? "at least " + least : "";
  }
  const std::string most = percent_up(widen(extra->most / base->lower_bound), decimals);
  return extra->least == 0 ? "at most " + most : least + " to " + most;
}

} // namespace detail

/// Figures and phrases as the report words them. No rounding claims more than the number does. The
/// texts are for people, and may change.
namespace wording {

using detail::words::amount_text;
using detail::words::grouped;
using detail::words::quantity;

using detail::words::money;
using detail::words::money_down;
using detail::words::money_up;

using detail::words::gap_percent;
using detail::words::percent;
using detail::words::scale_up;

using detail::words::duration;
using detail::words::milliseconds;
using detail::words::milliseconds_up;

using detail::words::and_list;
using detail::words::capitalised;
using detail::words::sentence;

/// `from 0.00 to 12.41`, rounded outward.
template <class Real>
[[nodiscard]] std::string money_range(const CostDifference<Real>& difference,
                                      std::string_view currency = {}) {
  return std::string("from ")
      .append(money_down(difference.least, currency))
      .append(" to ")
      .append(money_up(difference.most, currency));
}

/// `12.40` where it is proved, and else `at most 12.41` or `between 3.00 and 12.41`.
template <class Real>
[[nodiscard]] std::string money_bounds(const CostDifference<Real>& difference,
                                       std::string_view currency = {}) {
  if (difference.proved) {
    return money(difference.amount, currency);
  }
  const std::string most = money_up(difference.most, currency);
  return difference.least == 0
             ? "at most " + most
             : "between " + money_down(difference.least, currency) + " and " + most;
}

/// By how much the least cost of `one` passes that of `base`, as far as their bounds prove it:
/// `3.2%`, `at most 3.3%`, `at least 1.0%` or `1.0% to 3.3%`. Empty where they prove nothing.
/// `tighter` says that every plan of `one` is also a plan of `base`.
template <class Real, class Id>
[[nodiscard]] std::string percent_over(const Result<Real, Id>& one, const Result<Real, Id>& base,
                                       bool tighter = false, int decimals = 1) {
  return detail::percent_over(detail::best_known(one), detail::best_known(base), tighter, decimals);
}

/// `3 latency, 1 capacity`
template <class Real, class Id>
[[nodiscard]] std::string tally(const std::vector<Violation<Real, Id>>& violations) {
  std::map<ViolationKind, double> counts;
  for (const Violation<Real, Id>& violation : violations) {
    ++counts[violation.kind];
  }
  std::string text;
  for (const auto& [kind, count] : counts) {
    text.append(text.empty() ? "" : ", ").append(grouped(count) + " ");
    text.append(to_string(kind));
  }
  std::replace(text.begin(), text.end(), '_', ' ');
  return text;
}

/// `; the nearest known id is 'east'`, or nothing unless `text` looks like a slip for one of `ids`.
template <class Ids>
[[nodiscard]] std::string spelling_hint(std::string_view text, const Ids& ids) {
  return detail::nearest_hint(text, ids);
}

} // namespace wording
} // namespace gwplace

#include "gwplace/detail/util/restore_macros.inc"
