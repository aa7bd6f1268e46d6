// Tests and prices one fleet after another, on flows that stay warm. `FleetState` is its public
// face.
#pragma once

#include <cstddef>
#include <memory>
#include <optional>

#include "gwplace/detail/util/linkage.hpp"
#include "gwplace/model/bottleneck.hpp"
#include "gwplace/model/solution.hpp"

namespace gwplace::detail {

using IndexBottleneck = Bottleneck<double, std::size_t>;

/// An interface, so that in compiled mode a host does not compile the flows.
class FleetTester {
public:
  virtual ~FleetTester() = default;

  virtual bool fits(const Counts& counts) = 0;
  /// Empty if the fleet fits.
  virtual std::optional<IndexBottleneck> bottleneck(const Counts& counts) = 0;
  /// With the cheapest routing if the fleet fits, and else without traffic.
  virtual double cost(const Counts& counts) = 0;
};

/// For free and split routing, and for nearest routing. `view` must outlive the tester.
GWPLACE_INLINE std::unique_ptr<FleetTester> make_fleet_tester(const View& view);

} // namespace gwplace::detail

#ifndef GWPLACE_COMPILED
#include "gwplace/detail/solve/fleet_tester.ipp"
#endif
