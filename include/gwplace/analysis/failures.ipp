#pragma once

#include <cstddef>
#include <optional>
#include <utility>
#include <vector>

#include "gwplace/analysis/failures.hpp"
#include "gwplace/detail/flow/max_flow.hpp"
#include "gwplace/detail/routing/single_source_router.hpp"
#include "gwplace/model/nearest.hpp"

namespace gwplace::detail {

using IndexImpact = FailureImpact<double, std::size_t>;

/// Without the digits that a tolerance on capacity disturbs.
GWPLACE_LAZY double plain_rps(double rps) { return parse_double(number_text(rps, 7), rps); }

/// Routes all traffic anew after each loss.
GWPLACE_LAZY class FreeFailures {
public:
  FreeFailures(const View& view, const Solution& solution, const Deadline& deadline)
      : view_(view), fleet_(solution), deadline_(deadline),
        capacity_(capacity_by_period(view, solution)),
        network_(make_network(view, true, &class_of_)) {
    for (const ScenarioRouting& routing : solution.routings) {
      flows_.emplace_back(network_, routing.scenario.period, view.clusters.size());
      flows_.emplace_back(network_, routing.scenario.period, view.clusters.size());
      loads_.push_back(loads(view, routing));
    }
  }

  /// Meaningless once the deadline has passed.
  IndexImpact impact(std::size_t lost) {
    std::size_t worst = 0;
    for (std::size_t p = 0; p < loads_.size() && !deadline_.passed(); ++p) {
      reroute(flows_[2 * p], p, network_.headroom, lost);
      if (std::pair(flows_[2 * p].shortfall(), loads_[p][lost]) >
          std::pair(flows_[2 * worst].shortfall(), loads_[worst][lost])) {
        worst = p;
      }
    }
    if (deadline_.passed()) {
      return {lost};
    }
    MaxFlow<>& flow = flows_[2 * worst];
    reroute(flows_[2 * worst + 1], worst, 1, lost);
    IndexImpact found{lost, flow.pending().empty()};
    found.displaced_rps = loads_[worst][lost];
    found.shortfall_rps = plain_rps(flow.shortfall());
    found.lost_rps = plain_rps(flows_[2 * worst + 1].shortfall());
    found.demand_rps = view_.total_demand(worst);
    found.period = view_.period_name({worst});
    name_regions(worst, flow, found);
    if (found.survives && view_.settings.single_source) {
      const std::optional<bool> fits = fits_single_source(lost);
      found.survives = fits.value_or(false);
      found.proved = fits.has_value();
    }
    return found;
  }

private:
  void reroute(MaxFlow<>& flow, std::size_t period, double headroom, std::size_t lost) const {
    for (std::size_t j = 0; j < view_.clusters.size(); ++j) {
      flow.set_capacity(j, j == lost ? 0 : capacity_[period][j] * headroom * (1 + capacity_slack));
    }
    flow.maximise();
  }

  void name_regions(std::size_t period, MaxFlow<>& flow, IndexImpact& found) const {
    Bitset running(view_.clusters.size());
    for (std::size_t j = 0; j < view_.clusters.size(); ++j) {
      running.set(j, flow.capacity(j) > 0);
    }
    Bitset spare = running;
    for (const std::size_t source : flow.pending()) {
      if (network_.eligible[source].meets(spare)) {
        spare -= flow.reach(source);
      }
    }
    for (std::size_t i = 0; i < class_of_.size(); ++i) {
      if (view_.demand[period][i] > 0 && !network_.eligible[class_of_[i]].meets(spare)) {
        found.short_regions.push_back(i);
        if (!network_.eligible[class_of_[i]].meets(running)) {
          found.stranded_regions.push_back(i);
        }
      }
    }
  }

  /// Whether unsplit regions fit the rest of the fleet in every period; empty if that stays
  /// unknown.
  [[nodiscard]] std::optional<bool> fits_single_source(std::size_t lost) const {
    View view = view_;
    view.domains = {{view.clusters[lost].id, {lost}}};
    bool known = true;
    for (std::size_t p = 0; p < view.demand.size(); ++p) {
      const SingleSourceRouting routing =
          SingleSourceRouter<>(view, fleet_.counts_in(p), {p, 0}).any(deadline_);
      if (!routing.shares && routing.proved) {
        return false;
      }
      known = known && routing.shares.has_value();
    }
    return known ? std::optional(true) : std::nullopt;
  }

  const View& view_;
  const Solution& fleet_;
  const Deadline& deadline_;
  std::vector<std::vector<double>> capacity_;
  std::vector<std::size_t> class_of_;
  Network network_;
  /// Two a period, kept warm: one within the headroom and one at full load.
  List<MaxFlow<>> flows_;
  std::vector<std::vector<double>> loads_;
};

/// Moves only the lost cluster's traffic, and only where the plan sends it.
GWPLACE_LAZY class SteadyFailures {
public:
  SteadyFailures(const View& view, const Solution& solution, double tolerance)
      : view_(view), routes_(*solution.steady), capacity_(capacity_by_period(view, solution)),
        tolerance_(tolerance), nearest_(view, view.is_nearest() ? solution.counts : Counts()) {}

  [[nodiscard]] IndexImpact impact(std::size_t lost) const {
    ScenarioRouting routing{{}, view_.is_nearest() ? draws_without(lost) : shares_without(lost)};
    IndexImpact worst{lost};
    for (std::size_t p = 0; p < view_.demand.size(); ++p) {
      routing.scenario.period = p;
      IndexImpact found = impact_in(routing, lost);
      if (p == 0 || std::pair(found.shortfall_rps, found.displaced_rps) >
                        std::pair(worst.shortfall_rps, worst.displaced_rps)) {
        worst = std::move(found);
      }
    }
    return worst;
  }

private:
  /// Each region on all of its contenders, unless one of them is beyond its limit.
  [[nodiscard]] List<Share> draws_without(std::size_t lost) const {
    std::vector<bool> down(view_.clusters.size());
    down[lost] = true;
    List<Share> shares;
    for (std::size_t i = 0; i < view_.regions.size(); ++i) {
      const std::vector<std::size_t> contenders = nearest_.contenders(i, down);
      if (all_of(contenders, [&](std::size_t j) { return view_.eligible(i, j, true); })) {
        for (const std::size_t j : contenders) {
          shares.push_back({i, j, 1});
        }
      }
    }
    return shares;
  }

  /// Those that reach an eligible cluster that is up.
  [[nodiscard]] List<Share> shares_without(std::size_t lost) const {
    std::vector<double> unbacked(view_.regions.size());
    for (const SteadyRoute& route : routes_) {
      unbacked[route.region] += route.cluster == lost && route.backups.empty() ? route.fraction : 0;
    }
    std::vector<bool> down(view_.clusters.size());
    down[lost] = true;
    List<Share> shares = steady_shares(routes_, down);
    erase_where(shares, [&](const Share& share) {
      return share.cluster == lost || !(share.fraction > 0 && unbacked[share.region] < 1) ||
             !view_.eligible(share.region, share.cluster, true);
    });
    for (Share& share : shares) {
      share.fraction /= 1 - unbacked[share.region];
    }
    return shares;
  }

  [[nodiscard]] IndexImpact impact_in(const ScenarioRouting& routing, std::size_t lost) const {
    const std::vector<double>& demand = view_.demand[routing.scenario.period];
    const std::vector<double> load = loads(view_, routing);
    const auto overload = [&](std::size_t j, double headroom) {
      const double usable = capacity_[routing.scenario.period][j] * headroom;
      return load[j] > usable * (1 + tolerance_) ? load[j] - usable : 0;
    };
    IndexImpact found{lost};
    for (std::size_t j = 0; j < load.size(); ++j) {
      found.shortfall_rps += overload(j, view_.headroom(true));
      found.lost_rps += overload(j, 1);
    }
    std::vector<double> served(demand.size());
    std::vector<bool> crowded(demand.size());
    for (const auto& [i, j, fraction] : routing.shares) {
      served[i] += fraction;
      crowded[i] = crowded[i] || overload(j, view_.headroom(true)) > 0;
    }
    for (std::size_t i = 0; i < demand.size(); ++i) {
      const double unserved = served[i] < 1 - 4 * tolerance_ ? demand[i] * (1 - served[i]) : 0;
      found.shortfall_rps += unserved;
      found.lost_rps += unserved;
      if (demand[i] > 0 && (unserved > 0 || crowded[i])) {
        found.short_regions.push_back(i);
      }
      if (demand[i] > 0 && served[i] == 0) {
        found.stranded_regions.push_back(i);
      }
    }
    for (const SteadyRoute& route : routes_) {
      found.displaced_rps += route.cluster == lost ? route.fraction * demand[route.region] : 0;
    }
    found.survives = found.shortfall_rps == 0;
    found.shortfall_rps = plain_rps(found.shortfall_rps);
    found.lost_rps = plain_rps(found.lost_rps);
    found.demand_rps = view_.total_demand(routing.scenario.period);
    found.period = view_.period_name(routing.scenario);
    return found;
  }

  const View& view_;
  const List<SteadyRoute>& routes_;
  std::vector<std::vector<double>> capacity_;
  double tolerance_;
  NearestRouting<> nearest_;
};

GWPLACE_INLINE std::vector<IndexImpact>
find_failure_impacts(const View& view, const Solution& solution,
                     const std::vector<std::size_t>& clusters, double tolerance,
                     const StopOptions& options) {
  const Deadline deadline(options.stop_token);
  const auto each = [&](auto failures) {
    std::vector<IndexImpact> impacts;
    for (const std::size_t lost : clusters) {
      IndexImpact impact = failures.impact(lost);
      if (deadline.passed()) {
        break;
      }
      impacts.push_back(std::move(impact));
    }
    return impacts;
  };
  return solution.steady ? each(SteadyFailures<>(view, solution, tolerance))
                         : each(FreeFailures<>(view, solution, deadline));
}

} // namespace gwplace::detail
