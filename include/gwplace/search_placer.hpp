// `SearchPlacer`: near-optimal, with a proved bound. Standard library only.
#pragma once

#include "gwplace/instance.hpp"
#include "gwplace/placers/search_placer.hpp"
