// A plan as tables.
#pragma once

#include <vector>

#include "gwplace/analysis/cluster_use.hpp"
#include "gwplace/analysis/migration.hpp"
#include "instance_flags.hpp"
#include "table.hpp"

namespace planner {

/// Whether a route's latency is more than one round trip to its cluster.
bool has_route_parts(const Instance& instance);

/// The open clusters, with their load and their bill, which includes their traffic.
Table cluster_table(const Instance& instance, const Plan& plan,
                    const std::vector<gwplace::ClusterUse<>>& uses);

/// A row for each region and cluster that serves it, over all periods. In the instance's order, or
/// with the routes nearest to their limit first.
Table route_table(const Instance& instance, const Plan& plan, bool tightest_first);

Table rule_table(const Instance& instance, const Plan& plan);

Table change_table(const std::vector<gwplace::Change<>>& changes);

} // namespace planner
