// Reading and classifying doubles in any host: whatever its locale, its standard library, and its
// floating-point flags.
#pragma once

#include <algorithm>
#include <cerrno>
#include <charconv>
#include <cstdint>
#include <cstdlib>
#include <cstring>
#include <string>
#include <string_view>
#include <system_error>

#include "gwplace/detail/util/linkage.hpp"

namespace gwplace::detail {

/// The bits without the sign. With -ffast-math, a compiler folds `std::isnan` and comparisons as if
/// there were no NaN, but it cannot see through a volatile integer.
GWPLACE_LAZY std::uint64_t magnitude_bits(const double& value) {
  std::uint64_t bits = 0;
  std::memcpy(&bits, &value, sizeof bits);
  const volatile std::uint64_t opaque = bits;
  return opaque & (~std::uint64_t{0} >> 1U);
}

inline constexpr std::uint64_t infinity_bits = std::uint64_t{0x7FF} << 52U;

GWPLACE_LAZY bool is_nan(const double& value) { return magnitude_bits(value) > infinity_bits; }
GWPLACE_LAZY bool is_finite(const double& value) { return magnitude_bits(value) < infinity_bits; }

/// What `std::from_chars` does for a double. `strtod` rounds as well, but takes its decimal mark
/// from the locale, so it is given digits and an exponent alone.
GWPLACE_LAZY std::from_chars_result read_double_with_strtod(std::string_view text, double& value) {
  const char* const first = text.data();
  const auto take = [&](std::string_view word) {
    const bool found = text.size() >= word.size() &&
                       std::equal(word.begin(), word.end(), text.begin(), [](char wanted, char c) {
                         return c == wanted || (wanted >= 'a' && c == wanted - 'a' + 'A');
                       });
    text.remove_prefix(found ? word.size() : 0);
    return found;
  };
  const auto take_digits = [&] {
    const std::string_view digits = text.substr(0, text.find_first_not_of("0123456789"));
    text.remove_prefix(digits.size());
    return digits;
  };

  std::string plain = take("-") ? "-" : "";
  for (const char* word : {"infinity", "inf", "nan"}) {
    if (take(word)) {
      value = std::strtod(plain.append(word).c_str(), nullptr);
      return {text.data(), std::errc{}};
    }
  }
  const std::string_view whole = take_digits();
  const std::string_view decimals = take(".") ? take_digits() : "";
  if (whole.empty() && decimals.empty()) {
    return {first, std::errc::invalid_argument};
  }
  const bool zero =
      plain.append(whole).append(decimals).find_first_not_of("-0") == std::string::npos;

  const char* end = text.data();
  long long exponent = 0;
  if (take("e")) {
    const int sign = !take("+") && take("-") ? -1 : 1;
    for (const char digit : take_digits()) {
      exponent = std::clamp(10 * exponent + static_cast<long long>(sign) * (digit - '0'),
                            -1'000'000'000LL, 1'000'000'000LL);
      end = text.data();
    }
  }
  plain.append("e").append(std::to_string(exponent - static_cast<long long>(decimals.size())));
  const int host_errno = errno;
  const double read = std::strtod(plain.c_str(), nullptr);
  errno = host_errno;
  if (!is_finite(read) || (magnitude_bits(read) == 0 && !zero)) {
    return {end, std::errc::result_out_of_range};
  }
  value = read;
  return {end, std::errc{}};
}

/// `std::from_chars`, which libc++ lacks for doubles before version 20.
GWPLACE_LAZY std::from_chars_result read_double(std::string_view text, double& value) {
#ifdef __cpp_lib_to_chars
  return std::from_chars(text.data(), text.data() + text.size(), value);
#else
  return read_double_with_strtod(text, value);
#endif
}

} // namespace gwplace::detail
