// The model alone: instances, plans, results and `check`. Standard library only.
#pragma once

#include "gwplace/detail/util/hide_macros.inc"

#include "gwplace/model/check.hpp"
#include "gwplace/model/errors.hpp"
#include "gwplace/model/instance.hpp"
#include "gwplace/model/options.hpp"
#include "gwplace/model/placer.hpp"
#include "gwplace/model/plan.hpp"
#include "gwplace/model/print.hpp"
#include "gwplace/model/result.hpp"

#include "gwplace/detail/util/restore_macros.inc"
