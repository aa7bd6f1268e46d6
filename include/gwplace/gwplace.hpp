// Everything in gwplace that needs only the standard library.
#pragma once

#include "gwplace/baseline.hpp"
#include "gwplace/greedy_placer.hpp"
#include "gwplace/instance.hpp"
#include "gwplace/io/csv.hpp"
#include "gwplace/io/file.hpp"
#include "gwplace/io/lp.hpp"
