// `Baseline`, the paper's two naive fleets. Standard library only.
#pragma once

#include "gwplace/instance.hpp"
#include "gwplace/placers/baselines.hpp"
