#include "support/solvers.hpp"

#include "gwplace/milp_solver.hpp"
#include "gwplace/search_placer.hpp"

namespace support {

using gwplace::Instance;
using gwplace::Plan;
using gwplace::Result;

Result<> ExactPlacer::solve(const Instance<>& instance) const {
  return gwplace::MilpSolver<>{options}.solve(instance);
}

Result<> ExactPlacer::solve(const Instance<>& instance, const Plan<>& earlier) const {
  return gwplace::MilpSolver<>{options}.solve(instance, earlier);
}

Result<> SearchPlacer::solve(const Instance<>& instance) const {
  return gwplace::SearchPlacer<>{options}.solve(instance);
}

Result<> SearchPlacer::solve(const Instance<>& instance, const Plan<>& earlier) const {
  return gwplace::SearchPlacer<>{options}.solve(instance, earlier);
}

} // namespace support
