// Joins a host's records by id into a `View`.
#pragma once

#include "gwplace/detail/util/linkage.hpp"
#include "gwplace/model/faults.hpp"
#include "gwplace/model/plain_records.hpp"
#include "gwplace/model/view.hpp"

namespace gwplace::detail {

/// Throws `InputError` with every fault that it finds.
GWPLACE_INLINE View join(const PlainRecords& records, const Index<>& clusters,
                         const Index<>& regions);

} // namespace gwplace::detail

#ifndef GWPLACE_COMPILED
#include "gwplace/model/join.ipp"
#endif
