// Explains an instance that is proved to have no plan. See docs/how-to/analysis.md.
#pragma once

#include "gwplace/detail/diagnosis/feasibility_oracle.hpp"
#include "gwplace/detail/util/linkage.hpp"
#include "gwplace/model/deadline.hpp"
#include "gwplace/model/translate.hpp"

namespace gwplace::detail {

/// Gives at least one conflict. `has_plan` is asked only where capacity is not the cause, about
/// views with policies or the target eased, failure domains removed or demands set to zero.
/// Under autoscale it must allow for counts by period, since rules hold in each alone.
GWPLACE_INLINE IndexDiagnosis diagnose(const View& view, const FeasibilityOracle& has_plan,
                                       const Deadline& deadline);

} // namespace gwplace::detail

#ifndef GWPLACE_COMPILED
#include "gwplace/detail/diagnosis/diagnose.ipp"
#endif
