// The words by which `allowed` and rules name groups of clusters.
#pragma once

#include <cstddef>
#include <string_view>

#include "gwplace/model/records.hpp"

namespace gwplace::detail {

/// The ISO codes of a union's members, or nothing if `place` is no union.
constexpr std::string_view members_of(std::string_view place) {
  constexpr std::string_view eea = "IS LI NO AT BE BG CY CZ DE DK EE ES FI FR GR HR HU IE IT LT LU "
                                   "LV MT NL PL PT RO SE SI SK";
  return place == "EEA" ? eea : place == "EU" ? eea.substr(eea.find("AT")) : std::string_view();
}

/// Whether `place` is the site's country, its provider, or a union that holds its country.
template <class Site> bool is_in(const Site& site, std::string_view place) {
  if (site.country == place || site.provider == place) {
    return true;
  }
  const std::string_view members = members_of(place);
  for (std::size_t at = 0; site.country && at < members.size(); at += 3) {
    if (members.substr(at, 2) == *site.country) {
      return true;
    }
  }
  return false;
}

/// Data residency, for a cluster or a backend.
template <class Site> bool allows(const Region<>& region, const Site& site) {
  bool found = !region.allowed;
  for (std::size_t k = 0; !found && k < region.allowed->size(); ++k) {
    found = is_in(site, (*region.allowed)[k]);
  }
  return found;
}

} // namespace gwplace::detail
