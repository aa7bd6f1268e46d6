// Gives a saved plan its own status, bound and time back, where they still hold.
#pragma once

#include <string>

#include "gwplace/detail/util/linkage.hpp"
#include "gwplace/io/loaded.hpp"

namespace gwplace {
namespace detail {

/// Sixteen hexadecimal digits that follow from all that could change a plan or its cost.
GWPLACE_INLINE std::string instance_digest(const PlainRecords& records);

} // namespace detail

/// `checked` is the verdict on `saved.plan`, from `evaluate`. If the plan is valid and costs what
/// the file says, it gets the saved status, bound, time and notes. A bound that was proved for
/// another instance is left out, with a note.
[[nodiscard]] GWPLACE_INLINE Result<> restore_outcome(const Instance<>& instance,
                                                      const LoadedPlan& saved, Result<> checked);

} // namespace gwplace

#ifndef GWPLACE_COMPILED
#include "gwplace/io/saved_result.ipp"
#endif
