// The model alone: instances, plans, results and `check`. Standard library only.
#pragma once

#include "gwplace/model/check.hpp"
#include "gwplace/model/errors.hpp"
#include "gwplace/model/instance.hpp"
#include "gwplace/model/options.hpp"
#include "gwplace/model/placer.hpp"
#include "gwplace/model/plan.hpp"
#include "gwplace/model/result.hpp"
