// The library's placers as lists for `compare` and `run_experiment`.
#pragma once

#include "gwplace/detail/util/hide_macros.inc"

#include <utility>
#include <vector>

#include "gwplace/analysis/compare.hpp"
#include "gwplace/model/stop_token.hpp"
#include "gwplace/placers/baselines.hpp"
#include "gwplace/placers/greedy.hpp"

namespace gwplace {

/// The paper's four: `exact`, `greedy`, `full-replication` and `single-cheapest`. The exact placer
/// is passed in, so that this header needs no solver. The token goes to the other three.
template <class I = Instance<>, detail::CheckedPlacer<I> Exact>
[[nodiscard]] std::vector<NamedPlacer<I>> paper_methods(Exact exact,
                                                        const StopToken& stop_token = {}) {
  const StopOptions options{stop_token};
  return {{"exact", std::move(exact)},
          {"greedy", GreedyPlacer<I>{options}},
          {"full-replication", Baseline<FullReplication, I>{options}},
          {"single-cheapest", Baseline<SingleCheapest, I>{options}}};
}

} // namespace gwplace

#include "gwplace/detail/util/restore_macros.inc"
