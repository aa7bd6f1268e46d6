// Routes a given fleet steadily, on whichever LP solver the caller has.
#pragma once

#include "gwplace/detail/lp/linear_program.hpp"
#include "gwplace/detail/util/linkage.hpp"
#include "gwplace/model/outcome.hpp"

namespace gwplace::detail {

/// The status is `violates`, for `finish` to settle, or `no_plan`. If `fleet` has a routing for
/// normal operation, with one cluster a region, only the backups are chosen.
GWPLACE_INLINE Outcome route_steadily(const View& view, Solution fleet, const Deadline& deadline,
                                      const ProgramMaker& make_program = {});

} // namespace gwplace::detail

#ifndef GWPLACE_COMPILED
#include "gwplace/detail/methods/steady/steady_routing.ipp"
#endif
