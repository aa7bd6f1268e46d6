// Points each label in a plan file at the id that it spells, as in any other file.
#pragma once

#include <cstddef>
#include <string>
#include <utility>
#include <vector>

#include "gwplace/io/detail/meaning/labels.hpp"
#include "gwplace/io/detail/review/plausibility.hpp"
#include "gwplace/io/detail/text/read_log.hpp"
#include "gwplace/model/plan.hpp"
#include "gwplace/model/view.hpp"

namespace gwplace::detail {

/// Only spelling may differ. A looser fit could take a cluster that has gone for its successor.
GWPLACE_LAZY class PlanLabels {
public:
  PlanLabels(const View& view, const std::string& file, ReadLog<>& log) : file_(file), log_(log) {
    for (const Cluster<>& cluster : view.clusters) {
      clusters_.add(cluster.id);
    }
    for (const Region<>& region : view.regions) {
      regions_.add(region.id);
    }
    for (const std::string& period : view.periods) {
      periods_.add(period);
    }
    for (const Domain& domain : view.domains) {
      domains_.add(domain.name);
    }
  }

  /// Throws `InputError`: if `with_fleet`, for an unknown cluster of the fleet; if `with_routes`,
  /// for an unknown label in the routes of normal operation or of a loss that the instance names.
  Plan<> resolve(const Plan<>& plan, bool with_routes, bool with_fleet = true) && {
    std::vector<OpenCluster<>> clusters = plan.clusters();
    for (OpenCluster<>& open : clusters) {
      match(open.id, clusters_, "cluster", with_fleet);
    }
    std::vector<Route<>> routes = plan.routes();
    match_routes(routes, with_routes);
    std::vector<Failover<>> failovers = plan.failovers();
    for (Failover<>& failover : failovers) {
      const bool known = match(failover.failure, domains_, "failure", false);
      match_routes(failover.routes, with_routes && known);
    }
    log_.throw_if_any();
    if (loose_.count() > 0) {
      log_.note("label_matched", file_, "took " + loose_.text());
    }
    return {std::move(clusters), std::move(routes), std::move(failovers), plan.cost_breakdown(),
            plan.cost()};
  }

private:
  void match_routes(std::vector<Route<>>& routes, bool required) {
    for (Route<>& route : routes) {
      match(route.region, regions_, "region", required);
      match(route.cluster, clusters_, "cluster", required);
      if (route.period) {
        match(*route.period, periods_, "period", required);
      }
      for (std::size_t k = 0; route.backups && k < route.backups->size(); ++k) {
        match((*route.backups)[k].cluster, clusters_, "cluster", required);
      }
    }
  }

  bool match(std::string& label, const Labels<>& known, const std::string& kind, bool required) {
    const Match found = known.match(label, Fit::spelling);
    if (found.fit == Fit::exact || (found.at == none && !required)) {
      return found.at != none;
    }
    const std::size_t before = told_.size();
    const bool fresh = told_.add(named(kind, label)) == before;
    if (found.at != none) {
      if (fresh) {
        loose_.add([&] { return shown(label) + " for " + shown(known[found.at]); });
      }
      label = known[found.at];
    } else if (fresh && !log_.full(file_)) {
      log_.add({kind + " " + shown(label) + " is unknown to the instance" +
                    nearest_hint(label, known.names()),
                named(kind, label), kind, label, file_});
    }
    return found.at != none;
  }

  const std::string& file_;
  ReadLog<>& log_;
  Labels<> clusters_;
  Labels<> regions_;
  Labels<> periods_;
  Labels<> domains_;
  Labels<> told_;
  Examples<> loose_;
};

} // namespace gwplace::detail
