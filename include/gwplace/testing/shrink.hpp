// Makes a failing instance as small and as plain as it can be while it still fails.
#pragma once

#include "gwplace/detail/util/hide_macros.inc"

#include <functional>
#include <optional>
#include <utility>

#include "gwplace/model/stop_token.hpp"
#include "gwplace/testing/editable_instance.hpp"

namespace gwplace::detail {

/// Offers ever plainer records to `accepts`, each one edit away from the last that it took.
GWPLACE_INLINE void shrink_records(PlainRecords records,
                                   const std::function<bool(const PlainRecords&)>& accepts,
                                   const StopToken& stop_token);

template <class I, class Fails>
I shrunk(const I& instance, Fails& fails, const StopToken& stop_token) {
  HostTypes<I> types;
  for (const auto& cluster : instance.clusters()) {
    types.remember(cluster.id);
  }
  for (const auto& region : instance.regions()) {
    types.remember(region.id);
  }
  I best = instance;
  const auto accepts = [&](const PlainRecords& records) {
    std::optional<I> candidate;
    try {
      candidate = types.instance(records);
    } catch (const InputError&) {
      return false;
    }
    if (!fails(std::as_const(*candidate))) {
      return false;
    }
    best = *candidate;
    return true;
  };
  shrink_records(to_plain(records_of(instance)), accepts, stop_token);
  return best;
}

} // namespace gwplace::detail

namespace gwplace::testing {

/// Drops regions, clusters and features, and rounds numbers, for as long as `fails(instance)` stays
/// true. Throws `InputError` if it is false to begin with.
template <class I, class Fails>
[[nodiscard]] I shrink(const I& instance, Fails fails, const StopToken& stop_token = {}) {
  if (!fails(instance)) {
    throw InputError("the instance that shrink was given does not fail");
  }
  return detail::shrunk(instance, fails, stop_token);
}

} // namespace gwplace::testing

#ifndef GWPLACE_COMPILED
#include "gwplace/testing/shrink.ipp"
#endif

#include "gwplace/detail/util/restore_macros.inc"
