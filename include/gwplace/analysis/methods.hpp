// The library's placers as lists for `compare` and `run_experiment`.
#pragma once

#include <stop_token>
#include <utility>
#include <vector>

#include "gwplace/analysis/budget.hpp"
#include "gwplace/analysis/cluster_use.hpp"
#include "gwplace/analysis/compare.hpp"
#include "gwplace/analysis/growth.hpp"
#include "gwplace/analysis/why_region.hpp"
#include "gwplace/placers/baselines.hpp"
#include "gwplace/placers/greedy.hpp"

namespace gwplace {

/// The paper's four: `exact`, `greedy`, `full-replication` and `single-cheapest`. The exact placer
/// is passed in, so that this header needs no solver. The token goes to the other three.
template <class I = Instance<>, Placer<I> Exact>
[[nodiscard]] std::vector<NamedPlacer<I>> paper_methods(Exact exact,
                                                        const std::stop_token& stop_token = {}) {
  const StopOptions options{stop_token};
  return {{"exact", std::move(exact)},
          {"greedy", GreedyPlacer<I>{options}},
          {"full-replication", Baseline<FullReplication, I>{options}},
          {"single-cheapest", Baseline<SingleCheapest, I>{options}}};
}

} // namespace gwplace
