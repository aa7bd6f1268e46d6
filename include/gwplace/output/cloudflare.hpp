// A plan's routing as Terraform resources for Cloudflare Load Balancing. See docs/how-to/export.md.
#pragma once

#include "gwplace/detail/util/hide_macros.inc"

#include "gwplace/output/dns.hpp"

namespace gwplace {

/// `cloudflare.tf.json`, from the clusters' `endpoint` and the regions' `geo_codes`. Throws
/// `InputError` for a plan that fails `check`, or gives a region several routes or backups.
template <class Real, class Id>
[[nodiscard]] Export export_cloudflare(const Instance<Real, Id>& instance,
                                       const Plan<Real, Id>& plan,
                                       const CloudflareOptions& options = {}) {
  return detail::output::write_cloudflare(detail::output::deployment_of(instance, plan), options);
}

} // namespace gwplace

#include "gwplace/detail/util/restore_macros.inc"
