// `Baseline`, the paper's two naive fleets. Standard library only.
#pragma once

#include "gwplace/detail/util/hide_macros.inc"

#include "gwplace/instance.hpp"
#include "gwplace/placers/baselines.hpp"

#include "gwplace/detail/util/restore_macros.inc"
