// `MilpSolver`, the exact solver. Including this header needs CBC: link `gwplace::milp`.
#pragma once

#include "gwplace/detail/util/hide_macros.inc"

#include "gwplace/detail/solve/instantiations.hpp"
#include "gwplace/exact/milp_solver.hpp"
#include "gwplace/instance.hpp"

#include "gwplace/detail/util/restore_macros.inc"
