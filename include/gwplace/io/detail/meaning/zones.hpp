// Time zones as files name them. The standard library has no database of zones, so this knows the
// common ones, and leaves the others unknown.
#pragma once

#include <algorithm>
#include <chrono>
#include <cmath>
#include <cstddef>
#include <string_view>
#include <vector>

#include "gwplace/detail/util/sequences.hpp"
#include "gwplace/io/detail/meaning/numerals.hpp"

namespace gwplace::detail {

enum class Summer : char { never, europe, america, australia, new_zealand };

struct TimeZone {
  double hours = 0; ///< East of UTC, in winter.
  std::string_view abbreviations = {};
  std::string_view cities = {}; ///< The last parts of IANA names.
  Summer summer = Summer::never;
  short since = 2012; ///< The first year in which the cities kept this time.
  bool known = true;
};

inline constexpr TimeZone time_zones[] = {
    {0, "utc gmt ut z wet", "utc gmt reykjavik accra abidjan dakar"},
    {0, "", "london dublin lisbon", Summer::europe},
    {1, "cet mez west wat", "lagos algiers tunis"},
    {1, "",
     "paris berlin madrid rome amsterdam brussels vienna zurich stockholm oslo copenhagen warsaw "
     "prague budapest belgrade zagreb luxembourg bratislava ljubljana malta",
     Summer::europe},
    {2, "cest mesz eet sast cat", "johannesburg"},
    {2, "", "helsinki athens bucharest sofia kyiv kiev riga tallinn vilnius", Summer::europe},
    {3, "eest msk eat trt", "moscow istanbul nairobi riyadh qatar bahrain", Summer::never, 2017},
    {4, "", "dubai muscat"},
    {5, "pkt", "karachi tashkent"},
    {5.5, "", "kolkata calcutta colombo"},
    {5.75, "npt", "kathmandu"},
    {6, "", "dhaka"},
    {7, "ict wib", "bangkok jakarta ho_chi_minh saigon"},
    {8, "hkt sgt myt pht awst", "shanghai hong_kong singapore taipei manila kuala_lumpur perth"},
    {9, "jst kst", "tokyo seoul"},
    {9.5, "acst", "darwin"},
    {9.5, "", "adelaide", Summer::australia},
    {10, "aest", "brisbane"},
    {10, "aet", "sydney melbourne canberra hobart", Summer::australia},
    {10.5, "acdt"},
    {11, "aedt"},
    {12, "nzst"},
    {12, "", "auckland", Summer::new_zealand},
    {13, "nzdt"},
    {-3, "brt art", "sao_paulo buenos_aires montevideo", Summer::never, 2020},
    {-4, "edt", "puerto_rico"},
    {-4, "", "halifax", Summer::america},
    {-5, "est cdt", "bogota lima panama"},
    {-5, "et", "new_york toronto montreal detroit eastern", Summer::america},
    {-6, "mdt", "mexico_city costa_rica", Summer::never, 2023},
    {-6, "ct", "chicago central", Summer::america},
    {-7, "mst pdt", "phoenix"},
    {-7, "mt", "denver", Summer::america},
    {-8, "pst akdt"},
    {-8, "pt", "los_angeles pacific", Summer::america},
    {-9, "akst"},
    {-9, "", "anchorage", Summer::america},
    {-10, "hst", "honolulu"}};

inline constexpr TimeZone unknown_zone{.known = false};

/// `+09:00`, `-0500`, `UTC+9`, `JST` or `Asia/Tokyo`. `IST` and `CST` each name several zones.
GWPLACE_LAZY TimeZone zone_named(std::string_view text) {
  const bool reversed = text.starts_with("Etc/GMT"); // These count westwards.
  text.remove_prefix(reversed ? 4 : 0);
  text.remove_prefix(text.size() > 3 && is_one_of(text.substr(0, 3), "utc gmt") ? 3 : 0);
  if (text = trimmed(text); text.find_first_of("+-") == 0 || text.starts_with("\u2212")) {
    const double sign = strip_sign(text) != reversed ? -1 : 1;
    const std::string_view digits = text.substr(0, text.find_first_not_of("0123456789:."));
    const std::size_t colon = digits.find(':');
    const bool whole = colon == std::string_view::npos &&
                       (digits.size() < 3 || digits.find('.') != std::string_view::npos);
    const double hours =
        whole ? parse_double(digits, 99)
              : parse_double(digits.substr(0, std::min(colon, digits.size() - 2)), 99) +
                    parse_double(digits.substr(std::max<std::size_t>(digits.size(), 2) - 2), 6000) /
                        60;
    return hours <= 14 ? TimeZone{sign * hours} : unknown_zone;
  }
  const std::size_t slash = text.starts_with("Z/") ? std::string_view::npos : text.rfind('/');
  for (const TimeZone& zone : time_zones) {
    if (slash == std::string_view::npos
            ? is_one_of(text.substr(0, text.find_first_of("/[")), zone.abbreviations)
            : is_one_of(text.substr(slash + 1), zone.cities) && !text.starts_with("Canada/")) {
      return slash != std::string_view::npos || zone.summer != Summer::never ? zone
                                                                             : TimeZone{zone.hours};
    }
  }
  return unknown_zone;
}

/// Whether a word is written as zones are, be it known or not.
GWPLACE_LAZY bool looks_like_a_zone(std::string_view word) {
  if (const std::size_t slash = word.find('/'); slash != std::string_view::npos) {
    return is_one_of(word.substr(0, slash), "africa america antarctica asia atlantic australia "
                                            "europe indian pacific etc us canada");
  }
  const bool capitals = all_of(word, [](char c) { return c >= 'A' && c <= 'Z'; });
  const bool offset = word.find_first_of("+-") == 0 || is_one_of(word.substr(0, 3), "utc gmt");
  return ((capitals || offset) && zone_named(word).known) ||
         (capitals && word.size() >= 3 && word.size() <= 4 && word.ends_with('T') &&
          !is_one_of(word, "sat oct sept east test host cost last unit get put post"));
}

/// Of seconds since 1970.
GWPLACE_LAZY int year_of(double time) {
  using namespace std::chrono;
  return static_cast<int>(year_month_day{sys_days{days{static_cast<int>(time / 86400)}}}.year());
}

/// The midnight that starts the first Sunday from this day on.
GWPLACE_LAZY double sunday_from(int year, unsigned month, unsigned day) {
  const std::chrono::sys_days date{std::chrono::year(year) / std::chrono::month(month) /
                                   std::chrono::day(day)};
  return 86400.0 * static_cast<double>((date + (std::chrono::Sunday - std::chrono::weekday(date)))
                                           .time_since_epoch()
                                           .count());
}

/// The seconds by which a clock that shows `wall` is ahead of UTC. `again` is for the second pass
/// through the hour that comes twice.
GWPLACE_LAZY double offset_at(const TimeZone& zone, double wall, bool again) {
  const double winter = std::round(3600 * zone.hours);
  if (zone.summer == Summer::never) {
    return winter;
  }
  const int year = year_of(wall);
  double start = sunday_from(year, 10, 1) + 7200;
  double end = sunday_from(year, 4, 1) + 7200;
  if (zone.summer == Summer::europe) {
    start = sunday_from(year, 3, 25) + 3600 + winter;
    end = sunday_from(year, 10, 25) + 3600 + winter;
  } else if (zone.summer == Summer::america) {
    start = sunday_from(year, 3, 8) + 7200;
    end = sunday_from(year, 11, 1) + 3600;
  } else if (zone.summer == Summer::new_zealand) {
    start = sunday_from(year, 9, 24) + 7200;
  }
  end += again ? 0 : 3600;
  const bool summer = start < end ? wall >= start && wall < end : wall >= start || wall < end;
  return winter + (summer ? 3600 : 0);
}

/// Whether clocks in `zone` show `wall` twice; for an unknown zone, whether any known ones do.
GWPLACE_LAZY bool comes_twice(const TimeZone& zone, double wall) {
  const auto twice = [&](const TimeZone& in) {
    return offset_at(in, wall, false) != offset_at(in, wall, true);
  };
  return zone.known ? twice(zone) : any_of(time_zones, twice);
}

/// Ends the name of a period in the second pass through that hour.
inline constexpr std::string_view second_pass = " (again)";

struct ZonedText {
  std::string_view time;
  std::string_view zone = {};
  bool again = false;
};

/// Past the digits after a colon, and past `PM`.
GWPLACE_LAZY std::size_t clock_end(std::string_view text, std::size_t colon) {
  const std::size_t end = std::min(text.find_first_not_of("0123456789:.,", colon), text.size());
  const std::string_view rest = trimmed(text.substr(end));
  const std::string_view word = rest.substr(0, rest.find_first_of(" +-(["));
  return is_one_of(word, "am pm a.m. p.m. h hrs uhr")
             ? static_cast<std::size_t>(word.data() - text.data()) + word.size()
             : end;
}

/// Whatever follows a date and a time of day is taken for its zone, so that no word is dropped.
GWPLACE_LAZY ZonedText split_zone(std::string_view text) {
  const bool again = strip_affix(text, second_pass);
  const std::size_t colon = text.substr(0, std::min(text.find("UTC"), text.find("GMT"))).find(':');
  std::size_t at = text.rfind(' ');
  bool dated = false;
  if (colon != std::string_view::npos) {
    dated = any_of(text.substr(0, std::max<std::size_t>(colon, 2) - 2), is_digit);
    at = clock_end(text, colon);
    // Without a date, `08:00-09:00` is a range and not a time in a zone.
    const std::string_view rest = trimmed(text.substr(at));
    if (rest.find(':') != std::string_view::npos &&
        (rest.starts_with(dated ? "- " : "-") || rest.starts_with("\u2013") ||
         rest.starts_with("to "))) {
      at = clock_end(text, text.find(':', at));
    }
  } else if (text.size() > 1 && text.ends_with('Z') && is_digit(text[text.size() - 2])) {
    at = text.size() - 1;
  } else if (text.size() > 11 && text[8] == 'T') {
    at = std::min(at, text.find_first_of("+-", 9));
  }
  std::string_view zone = trimmed(text.substr(std::min(at, text.size())));
  if (zone.size() > 2 && zone.find_first_of("([") == 0) {
    zone = zone.substr(1, zone.find_first_of(")]") - 1);
  }
  return dated || looks_like_a_zone(zone) ? ZonedText{trimmed(text.substr(0, at)), zone, again}
                                          : ZonedText{text, {}, again};
}

/// Whether text speaks of a zone in other words: `Pacific Time`, `Local time (Paris)`.
GWPLACE_LAZY bool hints_at_a_zone(std::string_view text) {
  const std::vector<std::string_view> words = split_words(text);
  return any_of(words,
                [](std::string_view word) { return is_one_of(word, "time times timezone tz"); }) &&
         any_of(words, [](std::string_view word) {
           return is_one_of(word, "zone timezone tz standard daylight mountain") ||
                  any_of(time_zones,
                         [&](const TimeZone& zone) { return is_one_of(word, zone.cities); });
         });
}

/// The zone that a title or a header gives its times: `Time (JST)`, `Times are in Europe/Paris`.
/// One after a time of day belongs to that, as in `Exported at 10:00 JST`.
GWPLACE_LAZY std::string_view zone_within(std::string_view text) {
  const bool of_times = any_of(split_words(text), [](std::string_view word) {
    return is_one_of(word, "time times timestamp timestamps datetime date hour hours timezone tz");
  });
  std::string_view before;
  for (std::size_t at = 0; at < text.size();) {
    const std::size_t end = std::min(text.find_first_of(" ,;=()[]", at), text.size());
    std::string_view word = text.substr(at, end - at);
    word.remove_suffix(word.ends_with('.') ? 1 : 0);
    const bool named = word.find('/') != std::string_view::npos;
    const std::size_t bar = named ? std::string_view::npos : word.rfind('_');
    word.remove_prefix(bar + 1);
    const bool suffix = bar != std::string_view::npos && word.size() > 2 &&
                        (zone_named(word).known || is_one_of(word, "ist cst bst"));
    const bool marked = of_times || named || before == "in" || (at > 0 && text[at - 1] == '(');
    const bool of_a_clock = before.find(':') != std::string_view::npos && is_digit(before.back());
    if (marked && !of_a_clock && (suffix || looks_like_a_zone(word))) {
      const bool spaced = word.size() == 3 && text.substr(end).find_first_of("+-") == 1 &&
                          end + 2 < text.size() && is_digit(text[end + 2]); // `GMT +9`
      return spaced ? text.substr(at, text.find_first_of(" ,;)]", end + 1) - at) : word;
    }
    before = word.empty() ? before : word;
    at = end + 1;
  }
  return {};
}

} // namespace gwplace::detail
