// Splits a title or a header into words, and knows those for currencies and powers of ten.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <span>
#include <string_view>
#include <vector>

#include "gwplace/io/detail/text/cells.hpp"

namespace gwplace::detail {

/// The ways to write a currency, and the one by which it is compared.
inline constexpr std::array<std::array<std::string_view, 2>, 8> currencies{
    {{"us$ usd $ dollar dollars", "$"},
     {"\u20AC eur euro euros", "\u20AC"},
     {"\u00A3 gbp pounds", "\u00A3"},
     {"\u00A5 jpy yen", "\u00A5"},
     {"\u20B9 inr rupees", "\u20B9"},
     {"\u20A9 krw", "KRW"},
     {"cny rmb yuan", "CNY"},
     {"chf francs", "CHF"}}};

/// Empty for another word.
constexpr std::string_view currency_named(std::string_view word) {
  for (const auto& currency : currencies) {
    if (is_one_of(word, currency[0])) {
      return currency[1];
    }
  }
  std::string_view codes =
      "AED ARS AUD BDT BGN BRL CAD CLP COP CZK DKK EGP GHS HKD HUF IDR ILS ISK KES KWD KZT LKR MAD "
      "MXN MYR NGN NOK NZD PEN PHP PKR PLN QAR RON RSD RUB SAR SEK SGD THB TRY TWD UAH UYU VND ZAR";
  while (word.size() == 3 && !codes.empty()) {
    if (const std::string_view code = next_word(codes); same_but_for_case(word, code)) {
      return code;
    }
  }
  return {};
}

/// The bytes of the power of ten in figures that `text` starts with: `x1000`, `1,000s`, `'000`,
/// `10^3`. A plain `1,000` is one only where `before` leads to a unit.
GWPLACE_LAZY std::size_t magnitude_size(std::string_view text, std::string_view before) {
  if (!before.empty() &&
      (is_digit(before.back()) || before.back() == ':' || before.back() == '.')) {
    return 0;
  }
  std::size_t at = 0;
  const auto take = [&](std::string_view part) {
    const bool found = text.substr(at).starts_with(part);
    at += found ? part.size() : 0;
    return found;
  };
  const bool times = take("x") || take("X") || take("*") || take("\u00D7");
  bool marked = (times && (take(" ") || at > 0)) || take("'") || take("\u2019");
  std::size_t zeros = 0;
  if (take("10^") || take("1e")) {
    marked = at < text.size() && is_digit(text[at]);
    zeros = marked ? static_cast<std::size_t>(text[at++] - '0') : 0;
  } else {
    const bool one = take("1");
    for (; one && times && take("0"); ++zeros) {
    }
    for (; take("000") || take(",000") || take(".000") || take(" 000") || take("'000");
         zeros += 3) {
    }
    marked = take("s") || take("'s") || marked;
  }
  if (!marked && !before.empty() && lower(before.back()) == 'n') { // `in1000` is a name.
    return 0;
  }
  before = trimmed(before);
  const auto after = [&](std::string_view lead) {
    return before.size() >= lead.size() &&
           same_but_for_case(before.substr(before.size() - lead.size()), lead);
  };
  for (std::string_view leads = "( [ ($ scale: unit: units:"; zeros > 0 && !leads.empty();) {
    marked = after(next_word(leads)) || marked;
  }
  marked = marked || same_but_for_case(before, "in") || after(" in") || after("(in") ||
           after("in $") || after("unit =") || (after("$") && text.starts_with('0'));
  const bool ends = at == text.size() ||
                    !(is_digit(text[at]) || (lower(text[at]) >= 'a' && lower(text[at]) <= 'z'));
  return marked && ends && zeros > 0 && zeros <= 9 ? at : 0;
}

/// The power of ten of `K`, `millions`, `'000` or `10^3`; 0 for another word. A small `m` is a
/// thousandth to Kubernetes and a million to others, so it is neither.
GWPLACE_LAZY int magnitude_of(std::string_view word) {
  if (word.find_first_of("01") !=
      std::string_view::npos) { // `split_words` leaves a plain number bare.
    return std::all_of(word.begin(), word.end(), is_digit) ? 0
           : word.find_first_of("^e") != std::string_view::npos
               ? word.back() - '0'
               : static_cast<int>(std::count(word.begin(), word.end(), '0'));
  }
  return is_one_of(word, "hundreds")                                                        ? 2
         : is_one_of(word, "k thousand thousands thous tsd tausend milliers")               ? 3
         : is_one_of(word, "lakh lakhs")                                                    ? 5
         : word != "m" && is_one_of(word, "m mm mn mil mln mio million millions millionen") ? 6
         : is_one_of(word, "crore crores")                                                  ? 7
         : is_one_of(word, "bil bn billion billions")                                       ? 9
                                                                                            : 0;
}

using Words = std::span<const std::string_view>;

/// Runs of letters, runs of digits, powers of ten, `/` and the signs of currencies. A capital
/// starts a word in `requestsPerMinute`, though not in `KiB` or `rttmS`.
GWPLACE_LAZY std::vector<std::string_view> split_words(std::string_view text) {
  const auto sign_size = [](std::string_view rest) -> std::size_t {
    const std::string_view sign = rest.substr(0, is_ascii(rest[0]) ? 0 : utf8_size(rest));
    return is_one_of(sign, "\u20AC \u00A3 \u00A5 \u00A2 \u20B9 \u20A9") ? sign.size() : 0;
  };
  const auto is_letter = [&](std::string_view rest) {
    return is_ascii(rest[0]) ? lower(rest[0]) >= 'a' && lower(rest[0]) <= 'z'
                             : blank_size(rest) == 0 && sign_size(rest) == 0;
  };

  const char* const start = text.data();
  std::vector<std::string_view> words;
  words.reserve(4);
  while (!text.empty()) {
    std::size_t size = lower(text[0]) >= 'a' && lower(text[0]) < 'x'
                           ? 0
                           : magnitude_size(text, {start, text.data()});
    if (size > 0 && std::all_of(text.begin(), text.begin() + size, is_digit)) {
      // It keeps the character that made it a power of ten, to differ from a plain number.
      words.resize(words.size() - (text.data()[-1] == '$' ? 1 : 0));
      text = {text.data() - 1, text.size() + 1};
      ++size;
    }
    size = size > 0 ? size : sign_size(text);
    if (size > 0) {
      words.push_back(text.substr(0, size));
      text.remove_prefix(size);
      continue;
    }
    if (is_digit(text[0])) {
      while (size < text.size() && is_digit(text[size])) {
        ++size;
      }
    } else if (text[0] == '/' || text[0] == '$') {
      size = 1;
    } else {
      while (size < text.size() && is_letter(text.substr(size)) &&
             !(size > 2 && lower(text[size]) != text[size] &&
               lower(text[size - 1]) == text[size - 1] && text.substr(size - 1, 2) != "mS")) {
        ++size;
      }
    }
    if (size > 0) {
      words.push_back(text.substr(0, size));
    }
    text.remove_prefix(size > 0 ? size : std::max<std::size_t>(blank_size(text), 1));
  }
  return words;
}

} // namespace gwplace::detail
