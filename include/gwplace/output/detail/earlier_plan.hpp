// The plan that runs today, restated for today's instance.
//
// It was solved for other demand, and maybe for other clusters, regions and periods. So it need not
// pass `check`, and what the instance no longer has is set aside by name.
#pragma once

#include <algorithm>
#include <cstddef>
#include <map>
#include <set>
#include <string>
#include <utility>
#include <vector>

#include "gwplace/output/export.hpp"

namespace gwplace::detail::output {

struct EarlierPlan {
  Deployment deployment;
  std::set<std::string> lost_clusters{};
  std::set<std::string> lost_regions{};
};

/// Adds a routing for each of today's periods. `given` is by the name of an earlier period. Where a
/// region has no route in a period of that name, each route counts with its highest share.
GWPLACE_LAZY void add_earlier_routings(const std::map<std::string, List<Share>>& given,
                                       std::size_t failure, Deployment& earlier) {
  const View& view = earlier.view;
  std::map<std::pair<std::size_t, std::size_t>, double> highest;
  for (const auto& period : given) {
    for (const Share& share : merged(period.second)) {
      double& fraction = highest[{share.region, share.cluster}];
      fraction = std::max(fraction, share.fraction);
    }
  }
  for (std::size_t p = 0; p < view.demand.size(); ++p) {
    const auto same = given.find(view.period_name({p}).value_or(""));
    List<Share> shares = same == given.end() ? List<Share>{} : same->second;
    std::vector<bool> routed(view.regions.size());
    for (const Share& share : shares) {
      routed[share.region] = true;
    }
    for (const auto& [pair, fraction] : highest) {
      if (!routed[pair.first]) {
        shares.push_back({pair.first, pair.second, fraction});
      }
    }
    earlier.solution.routings.push_back({{p, failure}, merged(std::move(shares))});
  }
}

/// Throws `InputError` for a plan that says nothing of where today's regions go.
template <class Real, class Id>
EarlierPlan earlier_plan_of(const Instance<Real, Id>& instance, const Plan<Real, Id>& plan) {
  const View& view = view_of(instance);
  EarlierPlan earlier{{view, unrouted(view, Counts(view.sizes.size()))}};
  Solution& solution = earlier.deployment.solution;
  Faults<> faults;
  for (const Replicas<Id>& entry : plan.fleet()) {
    faults.require("the earlier plan's cluster", label(entry.cluster), "replicas", entry.count,
                   count_range);
    if (const auto j = instance.find_cluster(entry.cluster); !j) {
      earlier.lost_clusters.insert(label(entry.cluster));
    } else {
      solution.open[*j] = true;
      if (const std::size_t t = find_size(view, *j, entry.type.value_or("")); t != none) {
        solution.counts[t] = entry.count;
      }
    }
  }
  const auto read_share = [&](const Route<Real, Id>& route, Real fraction) {
    const auto share = static_cast<double>(fraction);
    if (!(share >= -1e-6 && share <= 1 + 1e-6)) {
      faults.add("the earlier plan's route from " +
                     pair_name(label(route.region), label(route.cluster)),
                 "fraction", number_text(share), "its fractions must be from 0 to 1");
    }
    return share;
  };
  const auto add_routes = [&](const std::vector<Route<Real, Id>>& routes, std::size_t failure) {
    std::map<std::string, List<Share>> given;
    for (const Route<Real, Id>& route : routes) {
      const auto i = instance.find_region(route.region);
      if (const auto j = instance.find_cluster(route.cluster); i && j) {
        given[route.period.value_or("")].push_back({*i, *j, read_share(route, route.fraction)});
      } else if (!i) {
        earlier.lost_regions.insert(label(route.region));
      }
    }
    add_earlier_routings(given, failure, earlier.deployment);
  };
  add_routes(plan.routes(), none);
  for (const Route<Real, Id>& route : plan.routes()) {
    const auto i = instance.find_region(route.region);
    if (const auto j = instance.find_cluster(route.cluster); i && j && plan.is_steady()) {
      List<SteadyRoute>& steady = solution.steady ? *solution.steady : solution.steady.emplace();
      steady.push_back({*i, *j, static_cast<double>(route.fraction)});
      for (const auto& backup : route.backups.value_or(std::vector<Backup<Real, Id>>{})) {
        if (const auto k = instance.find_cluster(backup.cluster)) {
          steady.back().backups.push_back({*k, read_share(route, backup.fraction)});
        }
      }
    }
  }
  for (const Failover<Real, Id>& failover : plan.failovers()) {
    const std::size_t known = earlier.deployment.find_domain(failover.failure);
    add_routes(failover.routes, std::min(known, earlier.deployment.view.domains.size()));
    if (known == none) {
      earlier.deployment.imply_loss(failover.failure);
    }
  }
  earlier.deployment.imply_losses_from_backups();
  if (!any_of(plan.routes(),
              [&](const auto& route) { return instance.find_region(route.region).has_value(); })) {
    faults.add("the earlier plan", "routes", "",
               "it has no route from any region of the instance; give the whole result that was "
               "deployed");
  }
  faults.throw_if_any();
  return earlier;
}

} // namespace gwplace::detail::output
