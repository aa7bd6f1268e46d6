// Writes the whole model for any other MILP solver. Its optimum is the cost of the best plan.
//
// Variables are named by position in the instance, and comments map positions to ids.
// docs/reference/lp.md lists the names.
#pragma once

#include "gwplace/detail/util/hide_macros.inc"

#include <ostream>

#include "gwplace/model/instance.hpp"

namespace gwplace {
namespace detail {

GWPLACE_INLINE void write_lp_file(std::ostream& out, const View& view);
GWPLACE_INLINE void write_mps_file(std::ostream& out, const View& view);

} // namespace detail

/// Writes the complete model in CPLEX LP format. Throws `InputError` for an instance without a
/// cluster, and `UnsupportedError` for `min_share` or `max_moved` under another routing than
/// steady.
template <class Real, class Id>
void write_lp(std::ostream& out, const Instance<Real, Id>& instance) {
  detail::write_lp_file(out, detail::view_of(instance));
}

/// Writes the complete model in free MPS format. Throws as `write_lp` does.
template <class Real, class Id>
void write_mps(std::ostream& out, const Instance<Real, Id>& instance) {
  detail::write_mps_file(out, detail::view_of(instance));
}

} // namespace gwplace

#ifndef GWPLACE_COMPILED
#include "gwplace/io/lp.ipp"
#endif

#include "gwplace/detail/util/restore_macros.inc"
