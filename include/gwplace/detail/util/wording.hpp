// Numbers and phrases as a reader wants them, for the command, the report and the diagnosis. JSON
// and CSV keep full precision instead. No rounding here claims more than the number does: gaps go
// up, bounds go down, and a share is 0% or 100% only when it is.
#pragma once

#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

#include "gwplace/detail/util/linkage.hpp"

namespace gwplace::detail::words {

/// `5684.80`, and never a negative zero.
GWPLACE_API std::string fixed(double value, int decimals);
/// `5,684.80`
GWPLACE_API std::string grouped(double value, int decimals = 0);
/// `23,075`, `12.5` or `0.004`: three significant digits, or all those before the point.
GWPLACE_API std::string quantity(double value);
/// `23075.5`: six significant digits, or all those before the point. It can be typed into a file.
GWPLACE_API std::string amount_text(double amount);

/// `5,684.80`, `-$3.00` or `0.0125`
GWPLACE_API std::string money(double value, std::string_view currency = {});
/// `money`, rounded down, for a lower bound.
GWPLACE_API std::string money_down(double value, std::string_view currency = {});
/// `money`, rounded up, for an upper bound.
GWPLACE_API std::string money_up(double value, std::string_view currency = {});

/// `24.2%` for 0.242; `<0.1%` and `>99.9%` near the ends.
GWPLACE_API std::string percent(double share, int decimals = 1);
/// `0.23%` for 0.00221: rounded up, and never zero, which would pass for a proof.
GWPLACE_API std::string gap_percent(double gap);

/// `68.7` or `0.04`, without the unit; `no path` for infinity.
GWPLACE_API std::string milliseconds(double ms);
/// `milliseconds`, rounded up, for a limit that must admit `ms`.
GWPLACE_API std::string milliseconds_up(double ms);
/// `68.7 ms` or `no path`
GWPLACE_API std::string latency(double ms);
/// `0.82 ms` or `3.10 s`
GWPLACE_API std::string duration(double seconds);
/// A scale of the latency limits to five digits, rounded up so that its plan is valid as printed.
GWPLACE_API std::string scale_up(double scale);

/// `1 replica` or `1,200 replicas`
template <class Count> std::string counted(Count count, std::string_view noun) {
  return grouped(static_cast<double>(count)).append(" ").append(noun).append(count == 1 ? "" : "s");
}

/// `a, b and c`. Two or more items past the first `most` become `and 12 more`.
GWPLACE_API std::string and_list(const std::vector<std::string>& items, std::size_t most = 5);

/// With a capital, unless it starts with a column's name.
GWPLACE_API std::string capitalised(std::string text);
/// `capitalised`, and with a full stop.
GWPLACE_API std::string sentence(std::string text);

} // namespace gwplace::detail::words

#ifndef GWPLACE_COMPILED
#include "gwplace/detail/util/wording.ipp"
#endif
