// How much work each part of the method gets. These change the speed alone.
//
// The unit is `Subproblems::packing_work()`, one quick attempt to pack a scenario, so that every
// share grows with the instance.
#pragma once

#include <algorithm>
#include <utility>

#include "gwplace/detail/mip/work_budget.hpp"
#include "gwplace/detail/routing/packer.hpp"

namespace gwplace::detail::single {

namespace effort {
/// For a start, or a last resort. If it packs, it saves a whole search.
inline constexpr Work thorough_packing = 8;
/// For a fleet at which the LP arrives. Most are cut off, so a hard one waits for its turn.
inline constexpr Work first_evaluation = 4;
/// A waiting fleet's work grows so much on each return, so all earlier tries cost a third more.
inline constexpr Work retry_factor = 4;
/// For the descent from a new best plan, whose first moves gain most.
inline constexpr Work descent = 10;
/// Most trees end before this, and so before Fenchel cuts would pay for themselves.
inline constexpr Work before_deep_cuts = 200;
/// For a Fenchel cut on a fractional point, and on a fleet that did not pack. The fleet gets less,
/// since a growth cut or branching can still rule it out.
inline constexpr Work fenchel_at_point = 500;
inline constexpr Work fenchel_at_fleet = 200;
/// The first tree runs alone for so long, which is enough for an easy instance.
inline constexpr Work first_tree_alone = 600;
/// For the first small tree near the best plan, and how much more each later one gets.
inline constexpr Work neighbourhood = 300;
inline constexpr Work neighbourhood_growth = 60;
/// Charged for building a small tree, so that those that end at once are not free.
inline constexpr Work neighbourhood_setup = 5;
} // namespace effort

/// `Packer::repair` on a budget, in slices so that it can be stopped.
GWPLACE_LAZY bool run_packer(Packer<>& packer, Work most_work, WorkBudget<>& budget) {
  constexpr Work work_a_step = 8;
  constexpr Work longest_slice = 200'000; // About 2 ms.
  const Work end = budget.work() + most_work;
  for (Work counted = 0;;) {
    const bool fits = packer.repair(std::min(most_work / work_a_step / 4, longest_slice));
    budget.add(work_a_step * (packer.work() - std::exchange(counted, packer.work())));
    if (fits || budget.reached(end)) {
      return fits;
    }
  }
}

} // namespace gwplace::detail::single
