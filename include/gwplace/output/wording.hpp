// Figures and phrases as the report and the diagnosis word them, for a host's own pages. No
// rounding claims more than the number does. The texts are for people, and may change. See
// docs/api.md.
#pragma once

#include "gwplace/detail/util/hide_macros.inc"

#include <algorithm>
#include <map>
#include <string>
#include <string_view>
#include <vector>

#include "gwplace/analysis/difference.hpp"
#include "gwplace/detail/util/wording.hpp"
#include "gwplace/io/detail/text/names.hpp"
#include "gwplace/model/violation.hpp"

namespace gwplace {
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
