// An instance as C++ source, to paste into a regression test.
#pragma once

#include "gwplace/detail/util/hide_macros.inc"

#include <string>

#include "gwplace/model/instance.hpp"

namespace gwplace::detail {

GWPLACE_INLINE std::string records_to_cpp(const PlainRecords& records);

} // namespace gwplace::detail

namespace gwplace::testing {

/// A statement that declares an `Instance<>` named `instance` with the same data, to the last
/// digit. Ids become their text.
template <class I> [[nodiscard]] std::string to_cpp(const I& instance) {
  return detail::records_to_cpp(detail::to_plain(detail::records_of(instance)));
}

} // namespace gwplace::testing

#ifndef GWPLACE_COMPILED
#include "gwplace/testing/to_cpp.ipp"
#endif

#include "gwplace/detail/util/restore_macros.inc"
