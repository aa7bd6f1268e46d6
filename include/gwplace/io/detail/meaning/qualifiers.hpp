// The one vocabulary of titles, corners, headers and columns of units: scale, time base, currency,
// and what is measured.
#pragma once

#include <algorithm>
#include <cstddef>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "gwplace/io/detail/meaning/headings.hpp"
#include "gwplace/io/detail/meaning/times.hpp"

namespace gwplace::detail {

inline constexpr std::string_view request_words =
    "requests request req reqs rps qps rpm queries hits calls";

/// Whether a title or a header speaks of values in this unit.
GWPLACE_LAZY bool speaks_of(const Heading<>& heading, Unit unit) {
  switch (unit) {
  case Unit::money:
    return heading.has_word("price prices pricing cost costs fee fees currency ccy billing cents "
                            "pence denomination") ||
           any_of(heading.words(), [](std::string_view w) { return !currency_named(w).empty(); });
  case Unit::rps:
    return heading.has_word(request_words) ||
           heading.has_word("traffic demand capacity load throughput");
  case Unit::ms: return heading.has_word("latency latencies rtt ping trip trips sla slo delay");
  case Unit::kb: return heading.has_word("size sizes");
  default: return false;
  }
}

GWPLACE_LAZY bool has_subject(const Heading<>& heading) {
  return speaks_of(heading, Unit::money) || speaks_of(heading, Unit::rps) ||
         speaks_of(heading, Unit::ms) || speaks_of(heading, Unit::kb);
}

/// `Prices` are all prices, but `replica prices` are not the fixed ones.
GWPLACE_LAZY bool speaks_of(const Heading<>& heading, const Field& field) {
  bool narrowed = false;
  for (std::string_view kinds = "fixed replica reserved egress transfer";
       field.unit == Unit::money && field.name != "price" && !kinds.empty();) {
    if (const std::string_view kind = next_word(kinds); heading.has_word(kind)) {
      if (field.name.starts_with(kind) || (kind == "replica" && field.name == "reserved_cost")) {
        return speaks_of(heading, field.unit);
      }
      narrowed = true;
    }
  }
  return !narrowed && speaks_of(heading, field.unit);
}

/// The word by which a heading measures something else than `unit` does; empty if there is none.
GWPLACE_LAZY std::string_view other_quantity(const Heading<>& heading, Unit unit) {
  const Words words = heading.words();
  const bool own = unit == Unit::rps ? heading.has_word(request_words) : speaks_of(heading, unit);
  for (std::size_t k = words.size(); k-- > 0;) { // A unit follows the name of its quantity.
    const std::string_view word = words[k];
    const std::string_view before = k > 0 ? words[k - 1] : " ";
    if (unit == Unit::money) {
      if ((is_one_of(before, "per /") && !heading.has_word("egress transfer") &&
           (magnitude_of(word) > 2 || is_one_of(word, "gb gib ram memory"))) ||
          (is_one_of(word, "vcpu cpu core ocpu gpu") &&
           (is_one_of(before, "per /") ||
            (k + 1 < words.size() && seconds_in(words[k + 1]) > 0)))) {
        return word;
      }
      continue;
    }
    // `GB` is a country too, and `10 Gbps` describes a link.
    const bool marked = heading.in_brackets(word) || is_one_of(before, "in unit units") ||
                        (k + 1 < words.size() && is_one_of(words[k + 1], "per /"));
    const bool other =
        is_one_of(word,
                  "bps kbps mbps gbps tbps bit bits kbit mbit gbit megabits gigabits byte "
                  "bytes kilobytes megabytes gigabytes terabytes kib mib gib tib bandwidth") ||
        (unit == Unit::ms
             ? is_one_of(word, "km kms kilometres kilometers metres meters miles distance "
                               "distances hops jitter loss")
             : is_one_of(word, "vcpu vcpus cpu cores millicores packets pps percent percentage") ||
                   (marked && is_one_of(word, "kb mb gb tb")) ||
                   ((marked || !speaks_of(heading, unit)) &&
                    is_one_of(word, "users visitors sessions connections")));
    if (other && (unit == Unit::ms || unit == Unit::rps) && !is_digit(before[0]) &&
        (!own || (marked && !heading.scale_within(unit).stated))) {
      return word;
    }
  }
  return unit == Unit::rps && heading.is_share() ? "%" : "";
}

/// What to say of numbers in `word` where `unit` is wanted.
GWPLACE_LAZY std::string about_other_quantity(std::string_view word, Unit unit) {
  return unit == Unit::money
             ? "a price per " + shown(word) +
                   " is not that of a replica, whose size is unknown; write the whole price, and "
                   "no such unit"
         : unit == Unit::ms
             ? shown(word) + " is no latency; give round trips in ms, or leave the table out and "
                             "estimate them from lat and lon with a latency model (--latency-model)"
             : shown(word) + " is no request rate; export the requests, or convert the numbers and "
                             "call them rps";
}

/// Whichever comes first decides: `one-way (half the RTT)`, but `RTT (twice one-way)`.
GWPLACE_LAZY bool says_one_way(Words words) {
  for (std::size_t k = 0; k < words.size(); ++k) {
    const std::string_view next = k + 1 < words.size() ? words[k + 1] : "";
    if (is_one_of(words[k], "oneway owd unidirectional") ||
        (is_one_of(words[k], "one 1 single each") && is_one_of(next, "way direction")) ||
        (is_one_of(words[k], "half") && is_one_of(next, "rtt round the of"))) {
      return true;
    }
    if (is_one_of(words[k], "rtt roundtrip trip trips not")) {
      return next == "/" && k + 2 < words.size() && words[k + 2] == "2";
    }
  }
  return false;
}

/// The power of ten of a word of scale among others. `5 million users`, `thousands of sites` and
/// `plan K` have none.
GWPLACE_LAZY int magnitude_at(const Heading<>& heading, std::size_t k, Unit unit) {
  const Words words = heading.words();
  const std::string_view before = k > 0 ? words[k - 1] : " ";
  const int power = magnitude_of(words[k]);
  if (power == 0 || (is_digit(before[0]) && heading.adjoin(k - 1))) {
    return 0;
  }
  const bool marked = heading.in_brackets(words[k]) || is_one_of(before, "in unit units scale") ||
                      !currency_named(before).empty();
  const std::size_t next = k + (k + 2 < words.size() && is_one_of(words[k + 1], "of") ? 2 : 1);
  const bool ends = next == words.size() || !heading.adjoin(k);
  const bool of_ours = next < words.size() && (parse_unit(words.subspan(next, 1), unit) ||
                                               is_one_of(words[next], "per / us http api"));
  return of_ours || (marked && next == k + 1) ||
                 (ends && (words[k].size() > 2 || words.size() == 1))
             ? power
             : 0;
}

/// Completes `scale` with the qualifiers that stand anywhere in a heading.
GWPLACE_LAZY Scale qualified(const Heading<>& heading, Unit unit, Scale scale) {
  const Words words = heading.words();
  scale.one_way = unit == Unit::ms && says_one_way(words);
  for (std::size_t k = 0; k < words.size() && (unit == Unit::rps || unit == Unit::money); ++k) {
    const int more = k < 2 || !is_one_of(words[k - 1], "of") ? 0
                     : is_one_of(words[k - 2], "tens")       ? 1 // `tens of thousands`
                                                             : magnitude_of(words[k - 2]);
    if (const int power = scale.exponent == 0 || more > 0 ? magnitude_at(heading, k, unit) : 0) {
      scale.exponent = power + more;
      scale.multiple = true;
    }
    const std::string_view before = k > 0 ? words[k - 1] : "";
    const auto word =
        unit == Unit::money && magnitude_of(words[k]) == 0 && !is_one_of(before, "per")
            ? parse_unit(words.subspan(k, 1), unit)
            : std::nullopt;
    // `Hourly prices` and `prices are hourly`, but not `updated hourly` or `daily cost report`.
    const std::size_t after = words.size() - k - 1;
    const bool of_prices = after == 0 ? is_one_of(before, "are is billed price prices cost costs")
                                      : is_one_of(words[k + 1], "price prices cost costs rates") &&
                                            (after == 1 || !heading.adjoin(k + 1) ||
                                             is_one_of(words[k + 2], "in per by for of"));
    if (word && (!word->stated || of_prices)) {
      const int minor = std::max(scale.minor, word->minor);
      scale = scale.within(*word);
      scale.minor = minor;
    }
  }
  return scale;
}

/// A cell of a column of units: `ms`, `USD/h`, `1 Hour`, `1/Month`, `JPY`, `x1000`.
GWPLACE_LAZY std::optional<Scale> unit_in_cell(std::string_view text, Unit unit) {
  text.remove_prefix(text.starts_with("1/") ? 1 : 0);
  const bool plain =
      text == "1" || (unit == Unit::ms && is_one_of(squeezed(text), "rtt roundtrip twoway"));
  auto scale = plain ? Scale{} : parse_unit(split_words(text), unit);
  for (std::string_view starts = "in per"; !scale && !starts.empty();) {
    const std::string longer = std::string(next_word(starts)).append(" ").append(text);
    scale = parse_unit(split_words(longer), unit);
  }
  return scale;
}

/// Whether a title of which nothing was understood seems to qualify the numbers all the same:
/// `sampled 1 in 100`, `Prices in credits`, `Traffic (kWh)`.
GWPLACE_LAZY bool seems_to_qualify(std::string_view clause, Unit unit) {
  const Heading<> heading(clause);
  const Words words = heading.words();
  if ((heading.has_word("sampled scaled multiplied divided normalised normalized cumulative dozens "
                        "tenths hundredths thousandths minor subunits") &&
       !heading.has_word("every each at")) ||
      clause.find("/100") != std::string_view::npos ||
      clause.find("/ 100") != std::string_view::npos) {
    return true;
  }
  if (words.size() < 2) {
    return false;
  }
  const std::string_view last = words.back();
  const bool after_in = words.size() > 2 && is_one_of(words[words.size() - 2], "in");
  const std::string_view subject = words[words.size() - (after_in ? 3 : 2)];
  return (is_one_of(subject, "unit units") ||
          ((after_in || heading.in_brackets(last)) && speaks_of(Heading<>(subject), unit))) &&
         !is_digit(last[0]) && !unit_in_cell(last, unit) && !speaks_of(Heading<>(last), unit) &&
         find_country(last) == nullptr && !looks_like_a_zone(last) &&
         position_among(last, month_names) == 0 &&
         !is_one_of(
             last,
             "peak max min avg mean median average total draft final estimated measured list prod "
             "production europe asia africa america emea apac aws azure gcp");
}

/// Whether a column holds the unit or the currency of others. `unit price` is a price.
GWPLACE_LAZY bool names_a_unit(std::string_view header) {
  const Heading<> heading(header);
  const Words words = heading.words();
  const bool unit = heading.has_word("unit units uom currency ccy denomination multiplier") ||
                    (!words.empty() && is_one_of(words.back(), "per")) ||
                    (heading.has_word("billing price cost pricing") &&
                     heading.has_word("period cycle interval frequency basis"));
  return unit && !(is_one_of(words[0], "unit") && heading.has_word("price cost")) &&
         all_of(words, [](std::string_view word) {
           return is_one_of(word, "unit units uom currency ccy denomination multiplier per of "
                                  "measure code billing billed price cost pricing period cycle "
                                  "interval frequency basis latency sla rtt rps traffic demand "
                                  "rate capacity value metric time fixed replica reserved egress "
                                  "response size usage local");
         });
}

/// A title's statements, each with one subject: `Prices in cents, traffic in thousands`.
GWPLACE_LAZY std::vector<std::string_view> clauses_of(std::string_view title) {
  std::vector<std::string_view> clauses;
  std::size_t start = 0;
  const auto next_break = [&](std::size_t from) {
    return std::min({title.find_first_of(";,", from), title.find(". ", from),
                     title.find(" and ", from), title.size()});
  };
  for (std::size_t at = next_break(0); at < title.size(); at = next_break(at + 1)) {
    const Heading<> so_far(title.substr(start, at - start));
    if (has_subject(so_far) && (title[at] != ' ' || so_far.has_word("in per /")) &&
        has_subject(Heading<>(title.substr(at, next_break(at + 1) - at)))) {
      clauses.push_back(title.substr(start, at - start));
      start = at + 1;
    }
  }
  clauses.push_back(title.substr(start));
  return clauses;
}

/// What a probe records where it got no answer.
GWPLACE_LAZY bool says_probe_failed(std::string_view text) {
  if (text.empty() || (is_digit(text[0]) && !text.starts_with("100%"))) {
    return false;
  }
  if (const auto number = parse_numeral(text, Unit::ms, '.')) {
    return number->value == -1 || number->value == -999 || number->value == -9999;
  }
  return text.find_first_not_of("* ") == std::string_view::npos ||
         is_one_of(squeezed(text),
                   "timeout timedout requesttimedout requesttimeout connectiontimedout unavailable "
                   "notavailable unreachable hostunreachable destinationhostunreachable failed "
                   "fail failure error err lost loss 100loss 100packetloss down offline refused "
                   "noresponse noreply noanswer noroute nodata");
}

} // namespace gwplace::detail
