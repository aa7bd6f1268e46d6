// `GreedyPlacer`, the paper's heuristic. Standard library only.
#pragma once

#include "gwplace/detail/util/hide_macros.inc"

#include "gwplace/instance.hpp"
#include "gwplace/placers/greedy.hpp"
#include "gwplace/placers/routing.hpp"

#include "gwplace/detail/util/restore_macros.inc"
