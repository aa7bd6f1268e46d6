// What tells apart the series of one region, and whether they add up to its traffic.
#pragma once

#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

#include "gwplace/io/detail/meaning/labels.hpp"
#include "gwplace/io/detail/meaning/qualifiers.hpp"
#include "gwplace/io/detail/meaning/times.hpp"

namespace gwplace::detail {

/// `avg`, `max rps` or `p95`. `peak` is as likely the name of a period, and so is `p1`.
GWPLACE_LAZY bool names_a_statistic(std::string_view name) {
  if (name.empty() || (is_digit(name[0]) && name.find("th") == std::string_view::npos)) {
    return false;
  }
  const Heading<> heading(name);
  constexpr std::string_view statistics = "min minimum max maximum avg average mean median std "
                                          "stddev stdev percentile quantile";
  return (heading.has_word(statistics) ||
          (heading.has_word("p th") && heading.has_word("50 75 90 95 99 999"))) &&
         !heading.has_word("per /") == !heading.has_word("s sec second") &&
         all_of(heading.words(), [&](std::string_view word) {
           return is_digit(word[0]) || is_one_of(word, statistics) ||
                  is_one_of(word, request_words) ||
                  is_one_of(word, "p th of dev per / s sec second traffic demand load rate value");
         });
}

/// Whether a header names a usual way to break traffic down.
GWPLACE_LAZY bool names_a_dimension(std::string_view header) {
  return Heading<>(header).has_word(
      "device platform os browser protocol scheme method status code port shard version asn isp "
      "tier "
      "class channel node pod instance host hostname domain path route endpoint service app "
      "application api product tenant customer segment env environment namespace cache user");
}

/// Whether traffic adds up over such values. Times, statistics, metrics and scenarios do not, and
/// nor does a total with its own parts.
GWPLACE_LAZY bool adds_up(std::string_view dimension, std::string_view value) {
  const Heading<> said(value);
  if (value == "*" || (said.has_word("total totals sum all overall") && !value.starts_with('/')) ||
      dimension == "__name__" ||
      Heading<>(dimension).has_word("year quarter month week weekday dow day date hour minute time "
                                    "timestamp period season shift dst fold "
                                    "offset stat statistic statistics aggregation agg aggregate "
                                    "quantile percentile le metric measure "
                                    "measurement variable field unit scenario forecast case "
                                    "estimate run sample snapshot prometheus")) {
    return false;
  }
  // Under an unknown header, the values must show what they are. `2/3` and `W10` may be times.
  const bool dated =
      any_of(said.words(),
             [](std::string_view word) {
               return position_among(word, weekday_names) > 0 ||
                      position_among(word, month_names) > 0;
             }) ||
      (any_of(value, is_digit) &&
       ((is_digit(value[0]) && value.find_first_of("/.-:") != std::string_view::npos) ||
        said.has_word("day d week wk w cw q")));
  return names_a_dimension(dimension) ||
         !(dated || names_a_statistic(value) || !other_quantity(said, Unit::rps).empty() ||
           said.has_word("peak offpeak actual forecast planned baseline weekday weekend day "
                         "morning evening night "
                         "today yesterday previous requests errors latency"));
}

/// A part is one value of each further dimension, such as `device=phone`.
GWPLACE_LAZY class Parts {
public:
  /// Adds to the description of a part.
  static void describe(std::string& part, std::string_view dimension, std::string_view value) {
    part.append(printable(dimension)).append("\t").append(printable(value)).append("\n");
  }

  /// The part without any dimension is the first.
  Parts() { parts_.add(""); }

  std::size_t add(std::string_view part) { return parts_.add(part); }
  [[nodiscard]] std::size_t size() const { return parts_.size(); }

  struct Choice {
    std::string dimension; ///< Empty if there is none to make.
    std::string one;
    std::string other;
  };

  /// The dimension in which two parts are alternatives, and so may not be added up.
  Choice choice_between(std::size_t a, std::size_t b) {
    if (const std::size_t before = compared_.size();
        compared_.add(std::to_string(a) + " " + std::to_string(b)) < before) {
      return {};
    }
    for (const auto& [from, to] : {std::pair{a, b}, {b, a}}) {
      for (std::string_view rest = parts_[from]; !rest.empty();) {
        const std::string_view line = rest.substr(0, rest.find('\n'));
        const std::string_view dimension = line.substr(0, line.find('\t'));
        const std::string_view one = line.substr(dimension.size() + 1);
        const std::string other = value_in(to, dimension);
        rest.remove_prefix(line.size() + 1);
        if (one != other && !adds_up(dimension, one)) {
          return {std::string(dimension), std::string(one), other};
        }
        if (one != other) {
          summed_.add(dimension);
        }
      }
    }
    return {};
  }

  void note_sums(const std::string& file, ReadLog<>& log) const {
    if (summed_.size() > 0) {
      log.note("dimension_summed", file,
               "summed each region's traffic over " + listed(summed_.names()));
    }
  }

  [[nodiscard]] std::string value_in(std::size_t part, std::string_view dimension) const {
    const std::string text = "\n" + parts_[part];
    const std::size_t at = text.find(std::string("\n").append(dimension).append("\t"));
    const std::size_t start = at + dimension.size() + 2;
    return at == std::string::npos ? "" : text.substr(start, text.find('\n', start) - start);
  }

private:
  Labels<> parts_;
  Labels<> compared_;
  Labels<> summed_;
};

} // namespace gwplace::detail
