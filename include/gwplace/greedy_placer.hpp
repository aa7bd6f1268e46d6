// `GreedyPlacer`, the paper's heuristic. Standard library only.
#pragma once

#include "gwplace/instance.hpp"
#include "gwplace/placers/greedy.hpp"
#include "gwplace/placers/routing.hpp"
