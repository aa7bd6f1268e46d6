// The user's price tables, taken together.
#pragma once

#include <cstddef>
#include <filesystem>
#include <fstream>
#include <optional>
#include <string>
#include <vector>

#include "gwplace/draft/detail/price_file.hpp"

namespace gwplace::detail::draft {

GWPLACE_LAZY Prices prices_of(Drafting& drafting) {
  const DraftOptions& options = drafting.options;
  const std::size_t count = cloud_regions().size();
  PriceList list{{std::vector<double>(count), List<std::optional<double>>(count)},
                 std::vector<std::string>(count),
                 std::vector<std::string>(count)};
  for (const std::filesystem::path& path : options.prices) {
    std::ifstream in = open_input(path, ReadLimits{});
    PriceFile<>(in, path.string(), drafting, list).read();
  }
  for (const auto& choice : options.price_where) {
    if (list.chosen.find(choice.first) == none) {
      Drafting::refuse("price_where",
                       drafting.name("price_where") + " names the column " + shown(choice.first) +
                           ", which no price table has",
                       choice.first);
    }
  }
  const std::vector<std::string>& types = list.types.names();
  for (const std::string& wanted : options.instance_types) {
    if (!any_of(types, [&](const std::string& type) { return same_but_for_case(type, wanted); })) {
      const auto near = misspelt(wanted, types);
      Drafting::refuse("instance_types",
                       drafting.name("instance_types") + " " + shown(wanted) +
                           " is in no price table" +
                           (near ? "; the nearest is " + shown(types[*near]) : ""),
                       wanted);
    }
  }
  const auto is_given = [](const std::string& source) { return !source.empty(); };
  if (!options.prices.empty() && !any_of(list.sources, is_given) &&
      !any_of(list.egress_sources, is_given)) {
    Drafting::refuse("prices",
                     drafting.name("prices") + " has no price for any region of AWS, Azure or GCP");
  }
  if (options.price_column && !any_of(list.sources, is_given)) {
    Drafting::refuse("price_column",
                     drafting.name("price_column") + " " + shown(*options.price_column) +
                         " gives no machine a price",
                     *options.price_column);
  }
  return list.prices;
}

} // namespace gwplace::detail::draft
