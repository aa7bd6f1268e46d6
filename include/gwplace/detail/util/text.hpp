// Ids and numbers as text, free of the host's locale.
#pragma once

#include <array>
#include <charconv>
#include <cstddef>
#include <optional>
#include <string>
#include <string_view>
#include <type_traits>

#include "gwplace/detail/util/numbers.hpp"

namespace gwplace::detail {

/// Stands in for the standard one, in which GCC 12's optimiser reports an overlap that is not
/// there (-Wrestrict), and so would break a host's build with -Werror.
GWPLACE_LAZY std::string operator+(const char* head, std::string&& tail) {
  return std::string(head).append(tail);
}

/// The shortest text that reads back as `value`.
GWPLACE_LAZY std::string exact_text(double value) {
  std::array<char, 32> text{};
  return {text.data(), std::to_chars(text.data(), text.data() + text.size(), value).ptr};
}

/// `value` to `digits` significant digits, for messages.
GWPLACE_LAZY std::string number_text(double value, int digits = 12) {
  std::array<char, 32> text{};
  char* const last = text.data() + text.size();
  return {text.data(),
          std::to_chars(text.data(), last, value, std::chars_format::general, digits).ptr};
}

GWPLACE_LAZY double parse_double(std::string_view text, double fallback) {
  read_double(text, fallback);
  return fallback;
}

/// Widens a float by its decimal digits: 0.7F must mean 0.7, or a demand of exactly two replicas
/// would need three.
template <class Real> double widen(Real value) {
  if constexpr (std::is_same_v<Real, float>) {
    std::array<char, 32> text{};
    const char* const end = std::to_chars(text.data(), text.data() + text.size(), value).ptr;
    return parse_double({text.data(), static_cast<std::size_t>(end - text.data())},
                        static_cast<double>(value));
  } else {
    return static_cast<double>(value);
  }
}

template <class Real> std::optional<double> widen(const std::optional<Real>& value) {
  return value ? std::optional(widen(*value)) : std::nullopt;
}

/// How an id appears in messages and files. A host's type can supply `to_string` beside it.
template <class Id> std::string label(const Id& id) {
  if constexpr (std::is_convertible_v<const Id&, std::string_view>) {
    return std::string(std::string_view(id));
  } else if constexpr (std::is_integral_v<Id>) {
    return std::to_string(id);
  } else if constexpr (requires { std::string(to_string(id)); }) {
    return std::string(to_string(id));
  } else {
    static_assert(std::is_enum_v<Id>, "an id is text, an integer, an enum, or has to_string(id)");
    return std::to_string(static_cast<std::underlying_type_t<Id>>(id));
  }
}

/// `cluster 'east'`
GWPLACE_LAZY std::string named(std::string_view kind, std::string_view id) {
  std::string text(kind);
  text.append(" '").append(id).append("'");
  return text;
}

} // namespace gwplace::detail
