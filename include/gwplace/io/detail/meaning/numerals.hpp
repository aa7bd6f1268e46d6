// Numbers as spreadsheets show them: `$1,200.50`, `1.200,5`, `12 ms`, `1.2K req/s`, `80%`.
#pragma once

#include <algorithm>
#include <cstddef>
#include <optional>
#include <string>
#include <string_view>
#include <system_error>

#include "gwplace/io/detail/meaning/units.hpp"
#include "gwplace/io/detail/text/cells.hpp"

namespace gwplace::detail {

struct Numeral {
  double value = 0;
  char mark = 0;     ///< The decimal mark that the text proves, if any.
  char doubtful = 0; ///< The separator of `1,200` or `1.200`, which may be either kind.
  Scale scale = {};  ///< What stands beside the number. `value` is as written.
};

/// Removes `affix`, in any case, from either end of `text`.
constexpr bool strip_affix(std::string_view& text, std::string_view affix, bool front_too = false) {
  if (text.size() <= affix.size()) {
    return false;
  }
  if (same_but_for_case(text.substr(text.size() - affix.size()), affix)) {
    text = trimmed(text.substr(0, text.size() - affix.size()));
    return true;
  }
  if (front_too && same_but_for_case(text.substr(0, affix.size()), affix)) {
    text = trimmed(text.substr(affix.size()));
    return true;
  }
  return false;
}

/// Removes a currency from `text`, and returns its sign.
constexpr std::string_view strip_currency(std::string_view& text) {
  for (std::size_t size = std::min<std::size_t>(text.size(), 4); size-- > 1;) {
    for (const std::string_view end : {text.substr(text.size() - size), text.substr(0, size)}) {
      if (const std::string_view currency = currency_named(end);
          !currency.empty() && strip_affix(text, end, true)) {
        return currency;
      }
    }
  }
  return {};
}

/// Removes the sign from the start of `text`. Returns whether it was a minus.
constexpr bool strip_sign(std::string_view& text) {
  const bool long_minus = text.starts_with("\u2212");
  const bool minus = long_minus || text.starts_with('-');
  text.remove_prefix(long_minus ? 3 : minus || text.starts_with('+') ? 1 : 0);
  return minus;
}

/// The bytes of the separator of thousands that `text` starts with; 0 if there is none.
constexpr std::size_t group_separator_size(std::string_view text) {
  return text[0] == '.' || text[0] == ',' || text[0] == '\'' ? 1
         : text.starts_with("\u2019")                        ? 3
                                                             : blank_size(text);
}

/// Appends the digits of a whole number. Groups are of three, or of two before the last, as in
/// India.
GWPLACE_LAZY bool append_ungrouped(std::string_view whole, std::string& digits) {
  const bool leading_zero = whole.starts_with('0');
  std::size_t groups = 0;
  std::size_t run = 0;
  char separator = 0;
  while (!whole.empty()) {
    if (is_digit(whole[0])) {
      digits += whole[0];
      whole.remove_prefix(1);
      ++run;
      continue;
    }
    const std::size_t size = group_separator_size(whole);
    const bool fits = groups == 0 ? run >= 1 : run >= 2 && whole[0] == separator;
    if (size == 0 || leading_zero || run > 3 || !fits) {
      return false;
    }
    separator = whole[0];
    whole.remove_prefix(size);
    ++groups;
    run = 0;
  }
  return groups == 0 || run == 3;
}

GWPLACE_LAZY bool parse_plain(std::string_view text, double& value) {
  const auto [stop, error] = read_double(text, value);
  return error == std::errc{} && stop == text.data() + text.size();
}

/// Finds the decimal mark of unsigned `text`, or returns `npos`, and fills in what that proves.
constexpr std::size_t find_decimal_mark(std::string_view text, Unit unit, char assumed,
                                        Numeral& numeral) {
  std::size_t last = std::string_view::npos;
  std::size_t points = 0;
  std::size_t commas = 0;
  std::size_t digits = 0;
  for (std::size_t k = 0; k < text.size(); ++k) {
    digits += is_digit(text[k]) ? 1U : 0U;
    if (text[k] == '.' || text[k] == ',') {
      ++(text[k] == '.' ? points : commas);
      last = k;
    }
  }
  if (last == std::string_view::npos) {
    return last;
  }
  if ((text[last] == '.' ? points : commas) > 1) {
    numeral.mark = text[last] == '.' ? ',' : '.';
    return std::string_view::npos;
  }
  if (digits + 1 == text.size() && last + 4 == text.size() && last >= 1 && last <= 3 &&
      text[0] != '0' && unit != Unit::degrees && unit != Unit::ratio) {
    numeral.doubtful = text[last];
    return text[last] == assumed ? last : std::string_view::npos;
  }
  numeral.mark = text[last];
  return last;
}

/// Most cells are a few digits and perhaps a point. Up to 15 digits and a power of ten are both
/// exact as doubles, so their quotient is rounded correctly. Three decimals may be doubtful.
constexpr bool parse_short(std::string_view text, Numeral& numeral) {
  if (text.empty() || text.size() > 15 || !is_digit(text[0])) {
    return false;
  }
  long long digits = 0;
  long long scale = 0;
  for (const char c : text) {
    if (is_digit(c)) {
      digits = digits * 10 + (c - '0');
      scale *= 10;
    } else if (c == '.' && scale == 0) {
      scale = 1;
    } else {
      return false;
    }
  }
  numeral.value = static_cast<double>(digits) / static_cast<double>(scale > 0 ? scale : 1);
  numeral.mark = scale > 0 && scale != 1000 ? '.' : '\0';
  return scale != 1000;
}

/// Removes the words after a number. Returns false if they are no unit of this kind.
GWPLACE_LAZY bool strip_unit(std::string_view& text, Unit unit, Scale& scale) {
  std::size_t size = 0;
  while (size < text.size()) {
    const std::string_view rest = text.substr(size);
    const bool exponent = lower(rest[0]) == 'e' && rest.size() > 1 &&
                          (is_digit(rest[1]) || rest[1] == '+' || rest[1] == '-');
    const std::size_t step = exponent ? 2 : is_digit(rest[0]) ? 1 : group_separator_size(rest);
    if (step == 0) {
      break;
    }
    size += step;
  }
  if (size == text.size()) {
    return true;
  }
  const std::string_view words = text.substr(size);
  // `12 ms (?)` and `5 ms+` are no plain values.
  const auto parsed = size > 0 && words.find_first_of("()[]<>+-*?~%=") == std::string_view::npos
                          ? parse_unit(split_words(words), unit)
                          : std::nullopt;
  scale = parsed.value_or(Scale{});
  text = trimmed(text.substr(0, size));
  return parsed.has_value();
}

/// A finite number, or nothing. `assumed` is the decimal mark for a doubtful one.
GWPLACE_LAZY std::optional<Numeral> parse_numeral(std::string_view text, Unit unit, char assumed) {
  Numeral numeral;
  if (parse_short(text, numeral)) {
    return numeral;
  }
  bool negative = false;
  bool percent = false;
  if (!text.empty() && !(is_digit(text.front()) && is_digit(text.back()))) {
    negative = strip_sign(text);
    const bool money = unit == Unit::money || unit == Unit::any;
    const std::string_view currency = money ? strip_currency(text) : "";
    negative = negative || (!currency.empty() && strip_sign(text));
    percent = (unit == Unit::ratio || unit == Unit::any) && strip_affix(text, "%");
    if (unit == Unit::degrees) {
      strip_affix(text, "\u00B0");
    }
    if (!strip_unit(text, unit, numeral.scale)) {
      return std::nullopt;
    }
    numeral.scale.currency = currency.empty() ? numeral.scale.currency : currency;
  }
  if (text.empty() || !(is_digit(text[0]) || text[0] == '.' || text[0] == ',')) {
    return std::nullopt;
  }
  const std::size_t mark = find_decimal_mark(text, unit, assumed, numeral);
  const bool grouping_point = mark == std::string_view::npos && numeral.doubtful == '.';
  if (percent || grouping_point || !parse_plain(text, numeral.value)) {
    std::string plain;
    if (!append_ungrouped(text.substr(0, mark), plain)) {
      return std::nullopt;
    }
    if (mark != std::string_view::npos) {
      plain.append(".").append(text.substr(mark + 1));
    }
    if (!parse_plain(plain.append(percent ? "e-2" : ""), numeral.value)) {
      return std::nullopt;
    }
  }
  numeral.value = negative && numeral.value != 0 ? -numeral.value : numeral.value;
  return numeral;
}

} // namespace gwplace::detail
