// `SearchPlacer`: near-optimal, with a proved bound. Standard library only.
#pragma once

#include "gwplace/detail/util/hide_macros.inc"

#include "gwplace/detail/solve/instantiations.hpp"
#include "gwplace/instance.hpp"
#include "gwplace/placers/search_placer.hpp"

#include "gwplace/detail/util/restore_macros.inc"
