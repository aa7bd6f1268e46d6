#pragma once

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>
#include <cstddef>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "gwplace/detail/util/numbers.hpp"
#include "gwplace/detail/util/text.hpp"
#include "gwplace/detail/util/wording.hpp"

namespace gwplace::detail::words {

/// Below this, two decimals say too little, and money has three significant digits instead.
inline constexpr double small_money = 0.1;

/// The least multiple of `1 / steps` that is not below `value`, but for the noise of arithmetic.
GWPLACE_LAZY double up_to_step(double value, double steps) {
  const double scaled = value * steps;
  return is_finite(scaled) ? std::ceil(scaled - 1e-9 - 1e-13 * std::abs(scaled)) / steps : value;
}

GWPLACE_LAZY double up_to_digits(double value, int digits) {
  return value == 0
             ? 0
             : up_to_step(value,
                          std::pow(10.0, digits - 1 - std::floor(std::log10(std::abs(value)))));
}

GWPLACE_LAZY double up_to_money(double value) {
  return std::abs(value) < small_money ? up_to_digits(value, 3) : up_to_step(value, 100);
}

GWPLACE_API std::string fixed(double value, int decimals) {
  std::array<char, 400> digits{};
  char* const last = digits.data() + digits.size();
  std::string text(
      digits.data(),
      std::to_chars(digits.data(), last, value, std::chars_format::fixed, decimals).ptr);
  if (text[0] == '-' && text.find_first_not_of("-0.") == std::string::npos) {
    text.erase(0, 1);
  }
  return text;
}

GWPLACE_API std::string grouped(double value, int decimals) {
  std::string text = fixed(value, decimals);
  const std::size_t first = text[0] == '-' ? 1 : 0;
  for (std::size_t at = std::min(text.find('.'), text.size()); at > first + 3; at -= 3) {
    text.insert(at - 3, 1, ',');
  }
  return text;
}

GWPLACE_API std::string quantity(double value) {
  const double size = std::abs(value);
  return size >= 100 && size < 1e15 ? grouped(value) : number_text(value, 3);
}

GWPLACE_API std::string amount_text(double amount) {
  const double size = std::abs(amount);
  return number_text(amount,
                     size >= 1e5 ? 2 + static_cast<int>(std::min(15.0, std::log10(size))) : 6);
}

GWPLACE_API std::string money(double value, std::string_view currency) {
  const double size = std::abs(value);
  return std::string(value < 0 ? "-" : "")
      .append(currency)
      .append(size > 0 && size < small_money ? number_text(size, 3) : grouped(size, 2));
}

GWPLACE_API std::string money_down(double value, std::string_view currency) {
  return money(-up_to_money(-value), currency);
}

GWPLACE_API std::string money_up(double value, std::string_view currency) {
  return money(up_to_money(value), currency);
}

GWPLACE_API std::string percent(double share, int decimals) {
  // Shares are sums of routes, so one that is whole may miss it by this much.
  constexpr double noise = 1e-9;
  const double step = std::pow(10.0, -decimals);
  std::string text = grouped(100 * share, decimals);
  if (share != 0 && text == fixed(0, decimals)) {
    text = std::string(share > 0 ? "<" : ">-").append(fixed(step, decimals));
  } else if (share < 1 - noise && text == fixed(100, decimals)) {
    text = std::string(">").append(fixed(100 - step, decimals));
  }
  return text + "%";
}

GWPLACE_API std::string gap_percent(double gap) {
  return grouped(std::max(0.01, up_to_step(100 * gap, 100)), 2) + "%";
}

GWPLACE_API std::string milliseconds(double ms) {
  if (!is_finite(ms)) {
    return "no path";
  }
  return (ms > 0 && ms < 1) || ms >= 1e4 ? quantity(ms) : grouped(ms, 1);
}

GWPLACE_API std::string milliseconds_up(double ms) {
  return milliseconds(ms < 1 ? up_to_digits(ms, 3) : up_to_step(ms, ms < 1e4 ? 10 : 1));
}

GWPLACE_API std::string latency(double ms) {
  return milliseconds(ms) + (is_finite(ms) ? " ms" : "");
}

GWPLACE_API std::string duration(double seconds) {
  return seconds < 1 ? grouped(1000 * seconds, 2) + " ms" : grouped(seconds, 2) + " s";
}

GWPLACE_API std::string scale_up(double scale) { return number_text(up_to_digits(scale, 5), 6); }

GWPLACE_API std::string and_list(const std::vector<std::string>& items, std::size_t most) {
  const std::size_t shown = items.size() > most && items.size() - most > 1 ? most : items.size();
  std::string text;
  for (std::size_t k = 0; k < shown; ++k) {
    text.append(k == 0 ? "" : k + 1 < items.size() ? ", " : " and ").append(items[k]);
  }
  if (shown < items.size()) {
    text.append(" and ").append(grouped(static_cast<double>(items.size() - shown))).append(" more");
  }
  return text;
}

GWPLACE_API std::string capitalised(std::string text) {
  const bool starts_with_column = text.find('_') < text.find(' ');
  if (!starts_with_column && !text.empty() && text[0] >= 'a' && text[0] <= 'z') {
    text[0] = static_cast<char>(text[0] - 'a' + 'A');
  }
  return text;
}

GWPLACE_API std::string sentence(std::string text) {
  text.append(text.ends_with('.') || text.ends_with('?') ? "" : ".");
  return capitalised(std::move(text));
}

} // namespace gwplace::detail::words
