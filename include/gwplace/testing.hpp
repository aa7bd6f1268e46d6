// For unit tests of placement logic, with any test framework. See docs/start/unit-tests.md.
#pragma once

#include "gwplace/detail/util/hide_macros.inc"

#include "gwplace/testing/builder.hpp"
#include "gwplace/testing/conformance.hpp"
#include "gwplace/testing/faults.hpp"
#include "gwplace/testing/oracle.hpp"
#include "gwplace/testing/random_instance.hpp"
#include "gwplace/testing/shrink.hpp"
#include "gwplace/testing/to_cpp.hpp"

#include "gwplace/detail/util/restore_macros.inc"
