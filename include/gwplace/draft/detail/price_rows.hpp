// What the other cells of a price table's rows show: a kind of price to choose, or another cloud.
#pragma once

#include <algorithm>
#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

#include "gwplace/io/detail/meaning/headings.hpp"
#include "gwplace/io/detail/meaning/times.hpp"
#include "gwplace/synth/cloud_regions.hpp"

namespace gwplace::detail::draft {

using Cells = std::vector<std::string>;

/// The column by which two rows are different kinds of price, or `none`. Between two regions, only
/// a column that is known to hold kinds can be.
GWPLACE_LAZY std::size_t kind_between(const Cells& header, const Cells& one, const Cells& other,
                                      bool same_region) {
  std::size_t found = none;
  for (std::size_t k = 0; k < std::min({header.size(), one.size(), other.size()}); ++k) {
    if (same_but_for_case(one[k], other[k])) {
      continue;
    }
    const Heading<> heading(header[k]);
    if (heading.has_word("os operating platform tenancy term purchase license licence lifecycle "
                         "commitment lease offering") ||
        is_one_of(squeezed(header[k]), "pricetype pricingmodel productdescription")) {
      return k;
    }
    if (same_region && found == none && !parse_numeral(one[k], Unit::money, '.') &&
        !parse_numeral(other[k], Unit::money, '.') && !parse_time(one[k]) &&
        !heading.has_word("zone az region location id code") && !names_remarks(header[k])) {
      found = k;
    }
  }
  return found;
}

/// The word by which a file's name or a title speaks of a cloud that the catalogue lacks.
GWPLACE_LAZY std::string_view other_cloud_in(std::string_view text) {
  for (const std::string_view word : split_words(text)) {
    if (is_one_of(word,
                  "alibaba aliyun alicloud tencent huawei oracle oci ibm outscale ovh ovhcloud "
                  "scaleway digitalocean linode akamai vultr hetzner exoscale")) {
      return word;
    }
  }
  return {};
}

/// AWS writes `m6i.xlarge`. Clouds that share its regions' names write `ecs.g6.large` or `gpu_1x`.
GWPLACE_LAZY bool is_foreign_type(std::string_view type, const CloudRegion& site) {
  const auto dots = std::count(type.begin(), type.end(), '.');
  return site.provider == "aws" ? dots > 1 || type.starts_with("tina") || type.starts_with("gpu_")
                                : type.starts_with("ecs.");
}

} // namespace gwplace::detail::draft
