// Finds a country by its code or by one of its names.
#pragma once

#include <algorithm>
#include <cstddef>
#include <functional>
#include <map>
#include <span>
#include <string>
#include <string_view>

#include "gwplace/detail/util/sequences.hpp"
#include "gwplace/synth/countries.hpp"
#include "gwplace/synth/detail/country_table.hpp"
#include "gwplace/synth/detail/name_key.hpp"

namespace gwplace::detail {

GWPLACE_LAZY class CountryIndex {
public:
  CountryIndex() {
    for (const Country& country : country_table) {
      codes_.emplace(name_key(country.code), &country);
      codes_.emplace(name_key(country.alpha3), &country);
      names_.emplace(name_key(country.name), &country);
      for (std::string_view rest = country.other_names; !rest.empty();) {
        const std::string_view name = rest.substr(0, rest.find('|'));
        names_.emplace(name_key(name), &country);
        rest.remove_prefix(std::min(name.size() + 1, rest.size()));
      }
    }
  }

  [[nodiscard]] const Country* find(std::string_view text) const {
    if (const Country* const country = find_whole(text)) {
      return country;
    }
    const std::size_t at = std::min(text.find_first_of(",(["), text.find(" - "));
    if (at == std::string_view::npos) {
      return nullptr;
    }
    const std::string_view head = text.substr(0, at);
    std::string_view tail = text.substr(at + (text[at] == ' ' ? 3 : 1));
    tail = tail.substr(0, tail.find_last_not_of(" )]") + 1);
    if (const Country* const inverted = look_up(names_, name_key(tail) + name_key(head))) {
      return inverted;
    }
    // Both parts must agree: `Georgia (US)` is a state.
    const Country* const country = find_whole(head);
    return country == find_whole(tail) ? country : nullptr;
  }

private:
  using Keys = std::map<std::string, const Country*, std::less<>>;

  static const Country* look_up(const Keys& keys, const std::string& key) {
    const auto found = keys.find(key);
    return found == keys.end() ? nullptr : found->second;
  }

  [[nodiscard]] const Country* find_whole(std::string_view text) const {
    const std::string key = name_key(text);
    // A code has no punctuation, or `N/A` would be Namibia.
    const std::size_t first = std::min(text.find_first_not_of(" \t"), text.size());
    const std::string_view bare = text.substr(first, text.find_last_not_of(" \t") + 1 - first);
    const bool letters =
        all_of(bare, [](char c) { return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z'); });
    const Country* const country = letters && bare.size() <= 3 ? look_up(codes_, key) : nullptr;
    return country != nullptr ? country : look_up(names_, key);
  }

  Keys codes_;
  Keys names_;
};

GWPLACE_LAZY const Country* country_named(std::string_view text) {
  static const CountryIndex<> index;
  return index.find(text);
}

} // namespace gwplace::detail

namespace gwplace {

GWPLACE_BEGIN_API(countries)

GWPLACE_DEFINE std::span<const Country> countries() { return detail::country_table; }

GWPLACE_DEFINE const Country* find_country(std::string_view text) {
  return detail::country_named(text);
}

GWPLACE_END_API(countries);

} // namespace gwplace
