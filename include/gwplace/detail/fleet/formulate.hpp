// Turns an instance into a `Problem`, with a site for each cluster. It is linear in the number of
// pairs times periods. A latency target adds one min-cost flow a period.
#pragma once

#include <algorithm>
#include <cstddef>
#include <utility>
#include <vector>

#include "gwplace/detail/fleet/problem.hpp"
#include "gwplace/detail/fleet/rule_rows.hpp"
#include "gwplace/detail/fleet/traffic.hpp"

namespace gwplace::detail {

/// By site, the most raw capacity that any scenario could use there.
GWPLACE_LAZY std::vector<double> reachable_demand(const Problem& problem) {
  std::vector<double> most(problem.sites.size());
  for (const Network& network : problem.networks) {
    for (const std::vector<double>& demand : network.demand) {
      std::vector<double> sum(most.size());
      for (std::size_t c = 0; c < demand.size(); ++c) {
        for (const std::size_t j : network.eligible[c]) {
          sum[j] += demand[c];
        }
      }
      for (std::size_t j = 0; j < most.size(); ++j) {
        most[j] = std::max(most[j], sum[j] / network.headroom);
      }
    }
  }
  return most;
}

GWPLACE_LAZY void add_variables(const View& view, Problem& problem) {
  const std::size_t m = view.clusters.size();
  problem.sites.resize(m);
  std::vector<std::vector<std::size_t>> sizes(m);
  for (std::size_t t = 0; t < view.sizes.size(); ++t) {
    sizes[view.sizes[t].cluster].push_back(t);
  }
  problem.variables.resize(m, {0, 0, 0, 0});
  for (std::size_t j = 0; j < m; ++j) {
    const Cluster<>& cluster = view.clusters[j];
    const double change = view.runs_now(j) ? -view.settings.change_cost : view.settings.change_cost;
    Site& site = problem.sites[j];
    site = {j,
            std::max(1, cluster.min_replicas),
            view.runs_now(j),
            std::max(0.0, -change),
            problem.variables.size(),
            0};
    for (const std::size_t t : sizes[j]) {
      const Size& size = view.sizes[t];
      if (cluster.pin != Pin::closed && size.max_replicas > 0) {
        problem.variables.push_back({size.cost, 0, size.max_replicas, j, t, size.rps});
      }
    }
    site.last = problem.variables.size();
    problem.variables[j] = {cluster.fixed_cost + change, cluster.pin == Pin::open ? 1 : 0,
                            site.last > site.first ? 1 : 0, j};
  }
}

/// Lowers each cap to what some optimum stays within: enough for all the demand in reach, for the
/// site's floor, and for every rule that rewards replicas.
GWPLACE_LAZY void tighten_caps(const View& view, const List<Row>& rules, Problem& problem) {
  const std::vector<double> reach = reachable_demand(problem);
  std::vector<double> useful(problem.variables.size(), 1);
  for (std::size_t v = problem.sites.size(); v < useful.size(); ++v) {
    const Variable& size = problem.variables[v];
    const std::size_t j = size.site;
    // The running count stays within reach, since the current fleet is kept in a tie.
    const int running =
        size.cost == 0 && size.size == j ? view.clusters[j].current_replicas.value_or(0) : 0;
    useful[v] = std::clamp<double>(std::max<double>(replicas_for(reach[j], size.rps), running),
                                   std::min(problem.sites[j].least, size.upper), size.upper);
  }
  raise_caps_for_rules(rules, problem, useful);
  for (std::size_t v = problem.sites.size(); v < useful.size(); ++v) {
    int& upper = problem.variables[v].upper;
    upper = static_cast<int>(std::min<double>(upper, useful[v]));
  }
}

/// Without route costs: `add_traffic` adds those.
GWPLACE_LAZY Problem formulate(const View& view) {
  Problem problem;
  problem.networks.push_back(make_network(view, false));
  if (!view.domains.empty()) {
    problem.networks.push_back(make_network(view, true));
    problem.tighter_in_failure = view.tighter_in_failure();
  }
  for (const Domain& domain : view.domains) {
    problem.domains.emplace_back(view.clusters.size());
    for (const std::size_t j : domain.clusters) {
      problem.domains.back().set(j);
    }
  }
  add_variables(view, problem);
  List<Row> rules = rule_rows(view, problem);
  tighten_caps(view, rules, problem);
  add_policy(std::move(rules), problem);
  if (view.has_target()) {
    add_target(view, problem);
  }
  return problem;
}

} // namespace gwplace::detail
