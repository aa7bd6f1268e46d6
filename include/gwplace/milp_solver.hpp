// `MilpSolver`, the exact solver. Including this header needs CBC: link `gwplace::milp`.
//
// CBC is under the Eclipse Public License, and its headers declare macros and global names. The
// compiled mode keeps those out. Without it, include this header in one source file, and hand the
// rest of the program an `AnyPlacer`.
#pragma once

#include "gwplace/detail/util/hide_macros.inc"

#include "gwplace/detail/solve/instantiations.hpp"
#include "gwplace/exact/milp_solver.hpp"
#include "gwplace/instance.hpp"

#include "gwplace/detail/util/restore_macros.inc"
