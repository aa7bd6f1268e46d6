// Reads a region's `geo_codes` as Route 53 locations.
#pragma once

#include <cstddef>
#include <string>
#include <string_view>

#include "gwplace/detail/util/text.hpp"

namespace gwplace::detail::output {

inline constexpr std::string_view continent_codes = "AF AN AS EU NA OC SA";

/// ISO 3166-1 alpha-2.
inline constexpr std::string_view country_codes =
    "AD AE AF AG AI AL AM AO AQ AR AS AT AU AW AX AZ BA BB BD BE BF BG BH BI BJ BL BM BN BO BQ BR "
    "BS BT BV BW BY BZ CA CC CD CF CG CH CI CK CL CM CN CO CR CU CV CW CX CY CZ DE DJ DK DM DO DZ "
    "EC EE EG EH ER ES ET FI FJ FK FM FO FR GA GB GD GE GF GG GH GI GL GM GN GP GQ GR GS GT GU GW "
    "GY HK HM HN HR HT HU ID IE IL IM IN IO IQ IR IS IT JE JM JO JP KE KG KH KI KM KN KP KR KW KY "
    "KZ LA LB LC LI LK LR LS LT LU LV LY MA MC MD ME MF MG MH MK ML MM MN MO MP MQ MR MS MT MU MV "
    "MW MX MY MZ NA NC NE NF NG NI NL NO NP NR NU NZ OM PA PE PF PG PH PK PL PM PN PR PS PT PW PY "
    "QA RE RO RS RU RW SA SB SC SD SE SG SH SI SJ SK SL SM SN SO SR SS ST SV SX SY SZ TC TD TF TG "
    "TH TJ TK TL TM TN TO TR TT TV TW TZ UA UG UM US UY UZ VA VC VE VG VI VN VU WF WS YE YT ZA ZM "
    "ZW";

inline constexpr std::string_view us_state_codes =
    "AK AL AR AZ CA CO CT DC DE FL GA HI IA ID IL IN KS KY LA MA MD ME MI MN MO MS MT NC ND NE NH "
    "NJ NM NV NY OH OK OR PA RI SC SD TN TX UT VA VT WA WI WV WY";

/// Countries that ISO lists and Route 53 does not.
inline constexpr std::string_view unsupported_country_codes = "BV CX EH HM";

struct Location {
  std::string key{}; ///< The same for every way to write the place.
  std::string continent{};
  std::string country{}; ///< `*` for everywhere else.
  std::string state{};
  std::string fault{}; ///< Ends a sentence about the code; empty if it is valid.
  bool supported = true;

  /// Of two places that overlap, the one with the lower rank lies within the other.
  [[nodiscard]] int rank() const { return !state.empty() ? 0 : continent.empty() ? 1 : 2; }
};

/// `DE`, `US-CA`, `EU`, `continent:NA` or `country:NA`, in any case.
GWPLACE_LAZY Location read_location(std::string code) {
  for (char& c : code) {
    c = c >= 'a' && c <= 'z' ? static_cast<char>(c - 'a' + 'A') : c;
  }
  const std::size_t cut = code.size() < 2 ? 0 : code.size() - 2;
  const std::string kind = code.substr(0, cut);
  code.erase(0, cut);
  const auto among = [&](std::string_view codes) {
    return code.size() == 2 && code.find(' ') == std::string::npos &&
           codes.find(code) != std::string_view::npos;
  };
  const bool continent = among(continent_codes) && (kind.empty() || kind == "CONTINENT:");
  const bool country = among(country_codes) && (kind.empty() || kind == "COUNTRY:");
  if (continent && country) {
    return {.fault = " is both a continent and a country; write continent:" + code +
                     " or country:" + code};
  }
  if (continent) {
    return {.key = "continent-" + code, .continent = code};
  }
  if (country) {
    return {
        .key = "country-" + code, .country = code, .supported = !among(unsupported_country_codes)};
  }
  if (kind == "US-" && among(us_state_codes)) {
    return {.key = "US-" + code, .country = "US", .state = code};
  }
  return {.fault = " is no continent (EU), country (DE) or US state (US-CA)"};
}

} // namespace gwplace::detail::output
