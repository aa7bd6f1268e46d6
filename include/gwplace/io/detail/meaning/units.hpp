// Units as headers and cells write them, and how each turns into the model's own: milliseconds,
// requests a second, money a month and kilobytes.
#pragma once

#include <algorithm>
#include <array>
#include <charconv>
#include <cstddef>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "gwplace/detail/util/text.hpp"
#include "gwplace/io/detail/text/cells.hpp"
#include "gwplace/model/fields.hpp"

namespace gwplace::detail {

inline constexpr double seconds_a_month = 730.0 * 3600;

/// `value` times a power of ten, by its decimal digits: 0.07 s must be exactly 70 ms.
GWPLACE_LAZY double shifted(double value, int exponent) {
  std::array<char, 32> text{};
  char* const end =
      std::to_chars(text.data(), text.data() + text.size(), value, std::chars_format::scientific)
          .ptr;
  char* const e = std::find(text.data(), end, 'e');
  int own = 0;
  if (e != end) {
    std::from_chars(e + (e[1] == '+' ? 2 : 1), end, own);
  }
  return parse_double(std::string(text.data(), e) + "e" + std::to_string(own + exponent), value);
}

struct Scale {
  int exponent = 0; ///< Of a K or an M, or of a unit of time or size.
  double times = 1;
  double over = 1;
  bool stated = false; ///< The unit is complete, as `req/min` is and `K` is not.
  bool counts = false; ///< Requests, over a time that is not given.
  bool clear = false;  ///< Its words can mean nothing else, as `seconds` can and `s` cannot.
  std::string_view currency = {};

  [[nodiscard]] bool converts() const { return exponent != 0 || times != over; }
  [[nodiscard]] bool says_anything() const { return stated || counts || exponent != 0; }

  [[nodiscard]] double operator()(double value) const {
    const double number = exponent != 0 ? shifted(value, exponent) : value;
    return times != over ? number * times / over : number;
  }

  /// What a cell says wins over its header, and a label over the corner.
  GWPLACE_LAZY [[nodiscard]] Scale under(Scale outer) const {
    if (stated) {
      return *this;
    }
    outer.exponent = exponent != 0 ? exponent : outer.exponent;
    outer.counts = !outer.stated && (outer.counts || counts);
    outer.currency = currency.empty() ? outer.currency : currency;
    return outer;
  }
};

inline constexpr std::array<std::array<std::string_view, 2>, 10> currencies{{{"us$", "$"},
                                                                             {"usd", "$"},
                                                                             {"$", "$"},
                                                                             {"\u20AC", "\u20AC"},
                                                                             {"eur", "\u20AC"},
                                                                             {"\u00A3", "\u00A3"},
                                                                             {"gbp", "\u00A3"},
                                                                             {"\u00A5", "\u00A5"},
                                                                             {"chf", "CHF"},
                                                                             {"\u20B9", "\u20B9"}}};

using Words = std::span<const std::string_view>;

/// Runs of letters, runs of digits, `/` and `$`. A capital starts a word in `requestsPerMinute`,
/// though not in `KiB` or `rttmS`.
GWPLACE_LAZY std::vector<std::string_view> split_words(std::string_view text) {
  const auto is_letter = [](std::string_view rest) {
    return is_ascii(rest[0]) ? lower(rest[0]) >= 'a' && lower(rest[0]) <= 'z'
                             : blank_size(rest) == 0;
  };
  std::vector<std::string_view> words;
  words.reserve(4);
  while (!text.empty()) {
    std::size_t size = 0;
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

/// Takes the parts of a unit off the front of some words.
GWPLACE_LAZY class UnitParser {
public:
  explicit UnitParser(Words words) : rest_(words) {}

  [[nodiscard]] bool done() const { return rest_.empty(); }

  /// Nothing unless all the words are one unit.
  std::optional<Scale> parse(Unit unit) {
    take("in");
    if (done()) {
      return std::nullopt;
    }
    switch (unit) {
    case Unit::ms: take_time(); break;
    case Unit::kb: take_size(); break;
    case Unit::rps: take_rate(); break;
    case Unit::money: take_price(); break;
    case Unit::any: take_amount(); break;
    default: break;
    }
    return done() && sound_ ? std::optional(scale_) : std::nullopt;
  }

  /// The seconds of `hour` or `5 min`; 0 if there are none.
  double take_duration() {
    double count = 1;
    if (!done() && is_digit(rest_[0][0])) {
      count = parse_double(rest_[0], 0);
      rest_ = rest_.subspan(1);
    }
    return count * take_value({{"s sec secs second seconds", 1},
                               {"m min mins minute minutes", 60},
                               {"h hr hrs hour hours", 3600},
                               {"d day days", 86400},
                               {"w wk week weeks", 7 * 86400},
                               {"mo month months", seconds_a_month},
                               {"y yr year years annum", 12 * seconds_a_month}});
  }

  /// The seconds of `hourly`; 0 if there are none.
  double take_adverb() {
    return take_value({{"hourly", 3600},
                       {"daily", 86400},
                       {"weekly", 7 * 86400},
                       {"monthly", seconds_a_month},
                       {"yearly annual annually", 12 * seconds_a_month}});
  }

private:
  struct Meaning {
    std::string_view words;
    double value;
  };

  bool take(std::string_view words) {
    const bool found = !done() && is_one_of(rest_[0], words);
    rest_ = rest_.subspan(found ? 1 : 0);
    return found;
  }

  double take_value(std::initializer_list<Meaning> meanings) {
    for (const Meaning& meaning : meanings) {
      if (take(meaning.words)) {
        return meaning.value;
      }
    }
    return 0;
  }

  /// A small `m` is a thousandth to Kubernetes and a million to others, so it is neither.
  void take_magnitude() {
    const Words before = rest_;
    take("in");
    if (scale_.exponent == 0 && !done() && rest_[0] != "m") {
      scale_.exponent = static_cast<int>(take_value({{"k thousand thousands", 3},
                                                     {"m mil mio million millions", 6},
                                                     {"bil bn billion billions", 9}}));
      if (scale_.exponent != 0) {
        take("of");
        return;
      }
    }
    rest_ = before;
  }

  void take_time() {
    scale_.stated = true;
    scale_.clear = rest_[0].size() > 2 || is_one_of(rest_[0], "ms");
    if (const double prefix = take_value({{"m milli", 10}, {"u \u00B5 micro", 7}, {"nano", 4}});
        prefix > 0) {
      sound_ = scale_.clear = take("s sec secs second seconds");
      scale_.exponent = static_cast<int>(prefix) - 10;
      return;
    }
    const double power = take_value(
        {{"ms msec msecs millis millisecond milliseconds", 10},
         {"s sec secs second seconds", 13},
         {"us \u00B5s \u03BCs \u039Cs usec usecs \u00B5sec micros microsecond microseconds", 7},
         {"ns nsec nanos nanosecond nanoseconds", 4}});
    scale_.exponent = static_cast<int>(power) - 10;
  }

  void take_size() {
    scale_.times = take_value({{"b byte bytes", 1},
                               {"kb kilobytes", 1e3},
                               {"kib", 1024},
                               {"mb megabytes", 1e6},
                               {"mib", 1024 * 1024}});
    scale_.over = 1e3;
    scale_.stated = scale_.clear = true;
  }

  /// After `per`, a duration must follow.
  double take_per(bool may_be_bare) {
    if (done() || !(take("/ per a an each") || (may_be_bare && is_digit(rest_[0][0])))) {
      return 0;
    }
    const double seconds = take_duration();
    sound_ = seconds > 0;
    scale_.clear = true;
    return seconds;
  }

  void take_rate() {
    const double adverb = take_adverb();
    take_magnitude();
    double seconds = take_value(
        {{"rps qps tps reqps", 1}, {"rpm qpm", 60}, {"rph qph", 3600}, {"rpd qpd", 86400}});
    if (seconds == 0 && take("krps kqps")) {
      seconds = 1;
      scale_.exponent = 3;
    }
    const bool thousands = seconds == 0 && take("kreq kreqs");
    const bool noun =
        thousands ||
        (seconds == 0 &&
         take("requests request reqs req queries hits calls ops count counts visits pageviews"));
    scale_.exponent = thousands ? 3 : scale_.exponent;
    scale_.clear = noun || seconds > 0;
    take_magnitude();
    seconds = seconds > 0 ? seconds : take_per(noun);
    take_magnitude();
    seconds = seconds > 0 ? seconds : adverb > 0 ? adverb : take_adverb();
    scale_.stated = seconds > 0;
    scale_.counts = noun && !scale_.stated;
    scale_.over = scale_.stated ? seconds : 1;
  }

  void take_currency() {
    for (const auto& currency : currencies) {
      if (scale_.currency.empty() && take(currency[0])) {
        scale_.currency = currency[1];
      }
    }
  }

  void take_amount() {
    take_currency();
    take_magnitude();
    take_currency();
  }

  void take_price() {
    const double adverb = take_adverb();
    take_amount();
    double seconds = take_per(false);
    seconds = seconds > 0 ? seconds : adverb > 0 ? adverb : take_adverb();
    take_amount();
    scale_.stated = seconds > 0;
    if (scale_.stated) {
      scale_.times = std::max(seconds_a_month / seconds, 1.0);
      scale_.over = std::max(seconds / seconds_a_month, 1.0);
    }
  }

  Words rest_;
  Scale scale_;
  bool sound_ = true;
};

GWPLACE_LAZY std::optional<Scale> parse_unit(Words words, Unit unit) {
  return UnitParser<>(words).parse(unit);
}

/// The seconds of `hour`, `5m` or `7 days`; 0 if `text` is no duration.
GWPLACE_LAZY double seconds_in(std::string_view text) {
  const std::vector<std::string_view> words = split_words(text);
  UnitParser<> parser(words);
  const double seconds = parser.take_duration();
  return parser.done() && text.find_first_of("-.,") == std::string_view::npos ? seconds : 0;
}

} // namespace gwplace::detail
