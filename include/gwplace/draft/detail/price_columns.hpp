// Which columns of a price table hold the region, the machine's price and the price of egress.
#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "gwplace/draft/detail/price_rows.hpp"
#include "gwplace/io/detail/csv/csv_columns.hpp"

namespace gwplace::detail::draft {

/// The column that has the earliest of the space-separated `names`, or `none`.
GWPLACE_LAZY std::size_t column_named(const Cells& header, std::string_view names) {
  while (!names.empty()) {
    const std::string_view name = next_word(names);
    for (std::size_t k = 0; k < header.size(); ++k) {
      if (squeezed(header[k]) == name) {
        return k;
      }
    }
  }
  return none;
}

GWPLACE_LAZY std::size_t region_column(const Cells& header) {
  return column_named(
      header,
      "regioncode armregionname regionid region regionname cloudregion location cluster id name");
}

GWPLACE_LAZY bool mentions(const std::string& header, std::string_view parts) {
  const std::string text = squeezed(header);
  bool found = false;
  while (!found && !parts.empty()) {
    found = text.find(next_word(parts)) != std::string::npos;
  }
  return found;
}

GWPLACE_LAZY bool speaks_of_egress(const std::string& header) {
  return mentions(header, "egress transferout outbound");
}

/// The GB that a column's price of egress is for. Empty unless all its words are known, since it
/// could then be a bandwidth, a month's total or the price between two regions.
GWPLACE_LAZY std::optional<double> egress_unit_gb(const std::string& header) {
  const Heading<> heading(header);
  const bool known = all_of(heading.words(), [](std::string_view word) {
    return !currency_named(word).empty() ||
           is_one_of(word, "egress outbound internet network data transfer out to the price cost "
                           "rate list in cent cents per a / gb gib tb tib");
  });
  if (!speaks_of_egress(header) || !known) {
    return std::nullopt;
  }
  return heading.has_word("gib")   ? 1.073741824
         : heading.has_word("tib") ? 1099.511627776
         : heading.has_word("tb")  ? 1000
                                   : 1;
}

/// `$0.09/GB` and `0.09 per GB` without their unit.
GWPLACE_LAZY std::string_view without_per_gb(std::string_view cell) {
  for (const std::string_view unit : {"/GB", "/ GB", "per GB"}) {
    if (cell.size() > unit.size() &&
        same_but_for_case(cell.substr(cell.size() - unit.size()), unit)) {
      return trimmed(cell.substr(0, cell.size() - unit.size()));
    }
  }
  return cell;
}

/// Those that could be the machine's price. `chosen` is the user's name for it.
GWPLACE_LAZY std::vector<std::size_t> price_columns(const Cells& header,
                                                    const std::optional<std::string>& chosen) {
  std::vector<std::size_t> found;
  for (std::size_t k = 0; k < header.size(); ++k) {
    if (chosen ? squeezed(header[k]) == squeezed(*chosen)
               : mentions(header[k], "price cost usd hourly monthly ondemand") &&
                     !mentions(header[k], "spot fixed") && !speaks_of_egress(header[k]) &&
                     !names_a_unit(header[k]) &&
                     !is_one_of(squeezed(header[k]), "pricetype pricedescription")) {
      found.push_back(k);
    }
  }
  return found;
}

GWPLACE_LAZY std::vector<std::size_t> egress_columns(const Cells& header) {
  std::vector<std::size_t> found;
  for (std::size_t k = 0; k < header.size(); ++k) {
    if (egress_unit_gb(header[k])) {
      found.push_back(k);
    }
  }
  return found;
}

} // namespace gwplace::detail::draft
