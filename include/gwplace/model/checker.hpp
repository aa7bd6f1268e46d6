// Tests each constraint of docs/reference/model.md directly. It shares no logic with any placer.
#pragma once

#include <vector>

#include "gwplace/detail/util/linkage.hpp"
#include "gwplace/model/solution.hpp"
#include "gwplace/model/translate.hpp"

namespace gwplace::detail {

GWPLACE_INLINE std::vector<IndexViolation>
find_violations(const View& view, const Solution& solution, double tolerance = check_tolerance);

/// Those that no routing could mend: of caps, floors, pins and rules.
GWPLACE_INLINE std::vector<IndexViolation> find_fleet_violations(const View& view,
                                                                 const Solution& fleet);

} // namespace gwplace::detail

#ifndef GWPLACE_COMPILED
#include "gwplace/model/checker.ipp"
#endif
