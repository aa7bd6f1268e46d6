// What weights are worth, for `compare` and `check`.
#pragma once

#include <vector>

#include "gwplace/analysis/routings.hpp"
#include "json.hpp"
#include "page.hpp"

namespace planner {

/// The price of each routing, side by side.
void add_routings(Page& page, const std::vector<gwplace::RoutingPrice<>>& prices);
Json routings_json(const std::vector<gwplace::RoutingPrice<>>& prices);

/// For a fleet that came without routes: the routing that was assumed for it. Where that has
/// weights, also how full the fleet gets without them.
void add_assumed_routing(Page& page, const gwplace::Instance<>& instance,
                         const gwplace::Result<>& routed);
void add_assumed_routing(Json& json, const gwplace::Instance<>& instance,
                         const gwplace::Result<>& routed);

} // namespace planner
