// The conventions for text in a cell, which the CSV reader and writers share.
#pragma once

#include <array>
#include <cstddef>
#include <string>
#include <string_view>

#include "gwplace/detail/util/linkage.hpp"

namespace gwplace::detail {

constexpr bool is_digit(char c) { return c >= '0' && c <= '9'; }
constexpr bool is_ascii(char c) { return static_cast<unsigned char>(c) < 0x80; }
constexpr char lower(char c) { return c >= 'A' && c <= 'Z' ? static_cast<char>(c + 32) : c; }

constexpr bool same_but_for_case(std::string_view a, std::string_view b) {
  bool same = a.size() == b.size();
  for (std::size_t k = 0; same && k < a.size(); ++k) {
    same = lower(a[k]) == lower(b[k]);
  }
  return same;
}

/// `2026-03-02 09:00`, perhaps with seconds and an offset. Such text holds no word and no unit, and
/// a year of samples has too many for each to be searched for one.
constexpr bool is_timestamp(std::string_view text) {
  constexpr std::string_view form = "0000-00-00T00:00";
  bool fits = text.size() >= form.size();
  for (std::size_t k = 0; fits && k < text.size(); ++k) {
    const char c = text[k];
    fits = k >= form.size()
               ? is_digit(c) || c == ':' || c == '.' || c == '+' || c == '-' || c == 'Z'
           : form[k] == '0' ? is_digit(c)
                            : c == form[k] || (c == ' ' && form[k] == 'T');
  }
  return fits;
}

/// Takes the first of some space-separated words off them.
constexpr std::string_view next_word(std::string_view& words) {
  const char* const first = words.data();
  const char* const end = first + words.size();
  const char* stop = first;
  while (stop != end && *stop != ' ') {
    ++stop;
  }
  words = {stop == end ? end : stop + 1, end};
  return {first, stop};
}

/// Whether `text` is, in any case, one of the space-separated `words`, which are all in one case.
constexpr bool is_one_of(std::string_view text, std::string_view words) {
  const std::size_t size = text.size();
  if (size == 0 || size > words.size()) {
    return false;
  }
  const char* const first = words.data();
  const char* const last = first + (words.size() - size);
  const char small = lower(text[0]);
  const char initial = lower(*first) != *first && small >= 'a' && small <= 'z'
                           ? static_cast<char>(small - 32)
                           : small;
  for (const char* at = first; at <= last; ++at) {
    at = std::char_traits<char>::find(at, static_cast<std::size_t>(last - at) + 1, initial);
    if (at == nullptr) {
      break;
    }
    if ((at == first || at[-1] == ' ') && (at == last || at[size] == ' ') &&
        same_but_for_case(text, {at, size})) {
      return text.find(' ') == std::string_view::npos;
    }
  }
  return false;
}

/// The bytes of the valid UTF-8 character past ASCII that `text` starts with; 0 if there is none.
constexpr std::size_t utf8_size(std::string_view text) {
  const auto lead = static_cast<unsigned char>(text[0]);
  const std::size_t size = lead < 0xC2 ? 0 : lead < 0xE0 ? 2 : lead < 0xF0 ? 3 : 4;
  if (size == 0 || size > text.size() || lead > 0xF4) {
    return 0;
  }
  char32_t code = lead & (0x7FU >> size);
  for (std::size_t k = 1; k < size; ++k) {
    const auto byte = static_cast<unsigned char>(text[k]);
    if ((byte & 0xC0U) != 0x80U) {
      return 0;
    }
    code = code << 6U | (byte & 0x3FU);
  }
  const char32_t least = size == 2 ? 0x80 : size == 3 ? 0x800 : 0x10000;
  return code < least || code > 0x10FFFF || (code >= 0xD800 && code < 0xE000) ? 0 : size;
}

/// No-break, narrow, thin and zero-width spaces, and a stray byte-order mark.
inline constexpr std::array<std::string_view, 5> wide_spaces{"\u00A0", "\u202F", "\u2009", "\u200B",
                                                             "\uFEFF"};

/// The bytes of the blank that `text` starts or ends with; 0 if there is none.
constexpr std::size_t blank_size(std::string_view text, bool at_end = false) {
  if (text.empty()) {
    return 0;
  }
  const char c = at_end ? text.back() : text.front();
  if (is_ascii(c)) {
    return c <= ' ' ? 1 : 0;
  }
  for (const std::string_view space : wide_spaces) {
    if (at_end ? text.ends_with(space) : text.starts_with(space)) {
      return space.size();
    }
  }
  return 0;
}

constexpr std::string_view trimmed(std::string_view text) {
  while (const std::size_t size = blank_size(text)) {
    text.remove_prefix(size);
  }
  while (const std::size_t size = blank_size(text, true)) {
    text.remove_suffix(size);
  }
  return text;
}

/// The ASCII character whose full-width form `text` starts with, in three bytes; 0 if there is
/// none.
constexpr char narrowed(std::string_view text) {
  if (text.size() < 3 || text[0] != '\xEF' || (text[1] != '\xBC' && text[1] != '\xBD')) {
    return 0;
  }
  const int code = (text[1] == '\xBC' ? 0x20 : 0x60) + static_cast<unsigned char>(text[2]) - 0x80;
  return code > 0x20 && code < 0x7F ? static_cast<char>(code) : '\0';
}

/// Whether a cell says that it has no value. `NA` is left to numbers, because it is Namibia.
constexpr bool says_nothing(std::string_view text) {
  return text.empty() || is_one_of(text, "n/a #n/a - -- \u2013 \u2014");
}

/// The words by which spreadsheets and scripts say that there is no number.
constexpr bool says_no_number(std::string_view text) {
  return text.empty() || (!is_digit(text[0]) &&
                          (says_nothing(text) || is_one_of(text, "na n.a. nan null none \\n")));
}

constexpr bool says_infinite(std::string_view text) {
  return !text.empty() && !is_digit(text[0]) && is_one_of(text, "inf +inf infinity \u221E");
}

/// Whether a spreadsheet would take `text` for a formula, or a reader for a comment. Such text is
/// written after an apostrophe. Text that already looks guarded gets one more.
constexpr bool needs_guard(std::string_view text) {
  const std::size_t first = text.find_first_not_of("' ");
  return first != std::string_view::npos &&
         std::string_view("=+-@#\t\r\n").find(text[first]) != std::string_view::npos;
}

constexpr std::string_view unguarded(std::string_view text) {
  return text.starts_with('\'') && needs_guard(text) ? text.substr(1) : text;
}

/// Whether an id is what spreadsheets call a row or column of sums.
constexpr bool names_a_sum(std::string_view text) {
  return is_one_of(text, "total totals sum") || same_but_for_case(text, "grand total");
}

/// With control characters spelt out, so that a message is one line and safe on a terminal.
GWPLACE_LAZY std::string printable(std::string_view text) {
  constexpr std::string_view hex = "0123456789abcdef";
  std::string out;
  for (const char c : text) {
    if (const auto byte = static_cast<unsigned char>(c); byte < 0x20 || byte == 0x7F) {
      out.append("\\x").append(1, hex[byte / 16U]).append(1, hex[byte % 16U]);
    } else {
      out += c;
    }
  }
  return out;
}

/// `'text'` for a message, cut short between two characters.
GWPLACE_LAZY std::string shown(std::string_view text) {
  std::size_t size = 80;
  while (size < text.size() && (static_cast<unsigned char>(text[size]) & 0xC0U) == 0x80U) {
    ++size;
  }
  std::string out = "'";
  return out.append(printable(text.substr(0, size))).append(size < text.size() ? "...'" : "'");
}

} // namespace gwplace::detail
