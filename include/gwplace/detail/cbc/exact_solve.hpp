// The work of `MilpSolver`, by position: it hands CBC and Clp to the methods.
#pragma once

#include "gwplace/detail/solve/fleet_placer.hpp"
#include "gwplace/detail/util/linkage.hpp"
#include "gwplace/model/outcome.hpp"

namespace gwplace::detail {

/// An infeasible instance comes with its diagnosis.
GWPLACE_MILP_INLINE Outcome solve_exactly(const View& view, const MilpOptions& options,
                                          const Deadline& deadline, const Starts& starts);

/// As `complete_routing`, with Clp for a steady instance.
GWPLACE_MILP_INLINE Outcome route_on_clp(const View& view, Solution fleet,
                                         const Deadline& deadline);

} // namespace gwplace::detail

#ifndef GWPLACE_COMPILED_MILP
#if !__has_include(<CbcModel.hpp>)
#error gwplace: MilpSolver needs COIN-OR CBC. Install it (Debian: coinor-libcbc-dev) and link gwplace::milp, or add the flags of `pkg-config --cflags --libs cbc`. SearchPlacer needs no CBC.
#else
#include "gwplace/detail/cbc/exact_solve.ipp"
#endif
#endif
