// A plan's routing as Route 53 change batches. See docs/how-to/export.md.
#pragma once

#include "gwplace/detail/util/hide_macros.inc"

#include "gwplace/output/dns.hpp"

namespace gwplace {

/// `batch.json`, then `batch-2.json` and so on, to be applied in order; from the clusters'
/// `endpoint` and `health_check_id` and the regions' `geo_codes`. Throws `InputError` for a plan
/// that fails `check`, and for names, codes and sizes beyond Route 53's documented limits.
template <class Real, class Id>
[[nodiscard]] Export export_route53(const Instance<Real, Id>& instance, const Plan<Real, Id>& plan,
                                    const Route53Options& options = {}) {
  return detail::output::write_route53(detail::output::deployment_of(instance, plan), options);
}

} // namespace gwplace

#include "gwplace/detail/util/restore_macros.inc"
