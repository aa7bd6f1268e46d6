// Everything in gwplace that needs only the standard library.
#pragma once

#include "gwplace/baseline.hpp"
#include "gwplace/greedy_placer.hpp"
#include "gwplace/instance.hpp"
#include "gwplace/io/csv.hpp"
#include "gwplace/io/file.hpp"
#include "gwplace/io/lp.hpp"
#include "gwplace/output/chart.hpp"
#include "gwplace/output/gdnsd.hpp"
#include "gwplace/output/kustomize.hpp"
#include "gwplace/output/route53.hpp"
