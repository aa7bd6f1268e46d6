// A plan's routing as the configuration and zone of a gdnsd server. See docs/how-to/export.md.
#pragma once

#include "gwplace/detail/util/hide_macros.inc"

#include "gwplace/output/dns.hpp"

namespace gwplace {

/// `config` and `zones/DOMAIN`, from the clusters' `endpoint` and the regions' `cidrs`. Throws
/// `InputError` for a plan that fails `check`, and for whatever gdnsd would reject.
template <class Real, class Id>
[[nodiscard]] Export export_gdnsd(const Instance<Real, Id>& instance, const Plan<Real, Id>& plan,
                                  const GdnsdOptions& options = {}) {
  return detail::output::write_gdnsd(detail::output::deployment_of(instance, plan), options);
}

} // namespace gwplace

#include "gwplace/detail/util/restore_macros.inc"
