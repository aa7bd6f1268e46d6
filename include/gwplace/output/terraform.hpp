// A plan's routing as Terraform resources for Route 53, with health checks. See
// docs/how-to/export.md.
#pragma once

#include "gwplace/detail/util/hide_macros.inc"

#include "gwplace/output/dns.hpp"

namespace gwplace {

/// `gwplace.tf.json`, from the clusters' `endpoint` and the regions' `geo_codes`. Throws
/// `InputError` for a plan that fails `check`, and for names, codes and sizes beyond Route 53's
/// documented limits.
template <class Real, class Id>
[[nodiscard]] Export export_terraform(const Instance<Real, Id>& instance,
                                      const Plan<Real, Id>& plan,
                                      const TerraformOptions& options = {}) {
  return detail::output::write_terraform(detail::output::deployment_of(instance, plan), options);
}

} // namespace gwplace

#include "gwplace/detail/util/restore_macros.inc"
