// Units as headers and cells write them, and how each turns into the model's own: milliseconds,
// requests a second, money a month and kilobytes.
#pragma once

#include <algorithm>
#include <array>
#include <charconv>
#include <cstddef>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "gwplace/detail/util/text.hpp"
#include "gwplace/io/detail/meaning/words.hpp"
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
  int minor = 0;         ///< The decimals of a minor unit: 2 for cents.
  bool multiple = false; ///< The exponent is from a word of scale.
  bool one_way = false;  ///< Half of a round trip.

  [[nodiscard]] bool converts() const { return exponent != minor || times != over || one_way; }
  [[nodiscard]] bool says_anything() const { return stated || counts || converts(); }

  [[nodiscard]] double operator()(double value) const {
    const double number = exponent != minor ? shifted(value, exponent - minor) : value;
    return (times != over ? number * times / over : number) * (one_way ? 2 : 1);
  }

  /// What a cell says wins over its header.
  GWPLACE_LAZY [[nodiscard]] Scale under(const Scale& outer) const {
    Scale both = stated ? *this : outer;
    if (!stated && exponent != 0) {
      both.exponent = exponent;
      both.multiple = multiple;
    }
    both.counts = !both.stated && (outer.counts || counts);
    both.one_way = one_way || outer.one_way;
    both.minor = minor != 0 || !currency.empty() ? minor : outer.minor;
    // Many currencies share the sign of the dollar.
    const bool vague = currency.empty() || (currency == "$" && outer.currency.ends_with('D'));
    both.currency = vague ? outer.currency : currency;
    return both;
  }

  /// The same of a header under a title, where a word of scale adds to a unit that has none.
  GWPLACE_LAZY [[nodiscard]] Scale within(const Scale& outer) const {
    Scale both = under(outer);
    if (both.exponent == 0 && outer.multiple) {
      both.exponent = outer.exponent;
      both.multiple = true;
    }
    both.minor = minor != 0 ? minor : outer.minor;
    return both;
  }
};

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
    case Unit::ms: take_latency(); break;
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

  void take_magnitude() {
    const Words before = rest_;
    take("in");
    if (scale_.exponent == 0 && !done() && magnitude_of(rest_[0]) != 0) {
      scale_.exponent = magnitude_of(rest_[0]);
      rest_ = rest_.subspan(1);
      take("of");
      scale_.multiple = true;
      return;
    }
    rest_ = before;
  }

  void take_direction() {
    const Words before = rest_;
    const bool one_way = take("oneway") || (take("one") && take("way"));
    scale_.one_way = scale_.one_way || one_way;
    rest_ = one_way ? rest_ : before;
  }

  void take_latency() {
    take_direction();
    if (!done()) {
      take_time();
      take_direction();
    }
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
    if (seconds == 0) {
      seconds = take_value({{"krps kqps", 1}, {"krpm", 60}});
      scale_.exponent = seconds > 0 ? 3 : scale_.exponent;
    }
    const bool thousands = seconds == 0 && take("kreq kreqs");
    const bool noun =
        thousands ||
        (seconds == 0 &&
         take("requests request reqs req queries hits calls ops count counts visits views "
              "pageviews"));
    scale_.exponent = thousands ? 3 : scale_.exponent;
    scale_.multiple = scale_.exponent != 0;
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
    const Words before = rest_;
    take("in");
    take("us");
    const std::string_view word = done() ? " " : rest_[0];
    const bool scaled = word.size() == 4 && is_one_of(word.substr(0, 1), "k t m") &&
                        word[0] != 'm' && lower(word[1]) != word[1]; // `kEUR`, `TEUR`, `MUSD`
    const std::string_view currency = currency_named(word.substr(scaled ? 1 : 0));
    if (scale_.currency.empty() && !currency.empty()) {
      scale_.currency = currency;
      scale_.exponent += !scaled ? 0 : word[0] == 'M' ? 6 : 3;
      scale_.multiple = scale_.multiple || scaled;
      rest_ = rest_.subspan(1);
    }
    const double minor = take_value(
        {{"cent cents ct \u00A2 pence gbx paise centimes centavos rappen \u00F6re \u00F8re sen fen",
          2},
         {"mills", 3},
         {"millicents", 5},
         {"micros microdollars", 6}});
    scale_.minor += static_cast<int>(minor);
    rest_ = minor > 0 || !currency.empty() ? rest_ : before;
  }

  /// `per node` says nothing new, and `per node-hour` only its time.
  double take_per_machine() {
    const Words before = rest_;
    take("per /");
    if (!take("replica instance node pod vm machine server cluster each")) {
      rest_ = before;
      return 0;
    }
    return take_duration();
  }

  void take_amount() {
    take_currency();
    take_magnitude();
    take_currency();
  }

  void take_price() {
    const double adverb = take_adverb();
    take_amount();
    double seconds = take_per_machine();
    seconds = seconds > 0 ? seconds : take_per(false);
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
