// `why` for a region, in each format.
#pragma once

#include "gwplace/analysis/why_region.hpp"
#include "instance_flags.hpp"
#include "page.hpp"

namespace planner {

void add_region(Page& page, const Instance& instance, const gwplace::RegionExplanation<>& answer);

Json region_json(const Instance& instance, const gwplace::RegionExplanation<>& answer);

/// A row for each nearer cluster.
std::string region_csv(const gwplace::RegionExplanation<>& answer);

} // namespace planner
