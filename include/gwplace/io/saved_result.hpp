// A saved result on an instance: its labels, and its status, bound and time where they still hold.
#pragma once

#include "gwplace/detail/util/hide_macros.inc"

#include <string>
#include <vector>

#include "gwplace/detail/util/linkage.hpp"
#include "gwplace/io/loaded.hpp"

namespace gwplace {
namespace detail {

/// Sixteen hexadecimal digits that follow from all that could change a plan or its cost.
GWPLACE_INLINE std::string instance_digest(const PlainRecords& records);

} // namespace detail

/// Gives `saved` the instance's own spelling of each label, and says which it changed. Throws
/// `InputError` at `file` for an unknown label, though in the routes only if `with_routes`.
GWPLACE_API std::vector<Note> match_labels(const Instance<>& instance, LoadedPlan& saved,
                                           const std::string& file = {}, bool with_routes = true);

/// The verdict on a saved plan's own routes, with today's loads and prices. A stated cost that is
/// not today's is a note if the file was made for other data or flags, and else a violation.
[[nodiscard]] GWPLACE_API Result<> evaluate_saved(const Instance<>& instance,
                                                  const LoadedPlan& saved);

/// Gives a checked plan what its file says of the run, where that still holds. `checked` is the
/// verdict on `saved.plan`, from `evaluate_saved`. If the plan is valid and costs what the file
/// says, it gets the saved status, bound, time and notes. Unless the file's digest is this
/// instance's, the status and the bound are left out, with a note.
[[nodiscard]] GWPLACE_API Result<> restore_outcome(const Instance<>& instance,
                                                   const LoadedPlan& saved, Result<> checked);

/// `match_labels` for an earlier plan, whose clusters and regions may have gone: it refuses none.
GWPLACE_API std::vector<Note> match_known_labels(const Instance<>& instance, LoadedPlan& saved,
                                                 const std::string& file = {});

} // namespace gwplace

#ifndef GWPLACE_COMPILED
#include "gwplace/io/saved_result.ipp"
#endif

#include "gwplace/detail/util/restore_macros.inc"
