// Where the regions of AWS, Azure and GCP are, as of `catalogue_date`. See docs/how-to/init.md.
#pragma once

#include "gwplace/detail/util/hide_macros.inc"

#include <span>
#include <string>
#include <string_view>

#include "gwplace/detail/util/linkage.hpp"

namespace gwplace {

/// A place to run a cluster. Not a `Region`, which is a source of traffic.
struct CloudRegion {
  std::string_view provider;     ///< `aws`, `azure` or `gcp`.
  std::string_view name;         ///< As the provider's API has it, such as `us-east-1`.
  std::string_view display_name; ///< In ASCII, such as `US East (N. Virginia)`.
  std::string_view country;      ///< ISO 3166-1 alpha-2.
  /// Of the town or metropolitan area; providers do not publish addresses.
  double lat;
  double lon;              ///< In degrees east.
  bool restricted = false; ///< The provider opens it only to some customers.

  /// A name for its cluster, such as `aws-us-east-1`.
  [[nodiscard]] std::string id() const { return std::string(provider).append("-").append(name); }
};

/// The regions of AWS, Azure and GCP, by provider. The partitions for governments and for mainland
/// China are left out.
[[nodiscard]] GWPLACE_API std::span<const CloudRegion> cloud_regions();

/// The region with this id, name or display name, in any case and punctuation; among those of
/// `provider`, if that is given. Null if there is none, or more than one.
[[nodiscard]] GWPLACE_API const CloudRegion* find_cloud_region(std::string_view text,
                                                               std::string_view provider = {});

} // namespace gwplace

#ifndef GWPLACE_COMPILED
#include "gwplace/synth/cloud_regions.ipp"
#endif

#include "gwplace/detail/util/restore_macros.inc"
