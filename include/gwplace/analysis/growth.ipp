// Under free routing, a fleet carries the scale
//     min over scenarios and sets S of clusters of  capacity(S) / demand that only S may serve,
// by Hall's theorem. Newton's method for ratios (Dinkelbach) finds it in a few max flows a
// scenario. A target, single-source routing and steady routing can only lower it; for them, routing
// at trial scales bisects between that bound and what the plan's own weights carry.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "gwplace/analysis/growth.hpp"
#include "gwplace/detail/diagnosis/phrases.hpp"
#include "gwplace/detail/flow/max_flow.hpp"
#include "gwplace/model/nearest.hpp"

namespace gwplace::detail {

using IndexGrowthLimit = GrowthLimit<double, std::size_t>;

/// Whether other routes could mend it. The rest are faults of the fleet, at any demand.
GWPLACE_LAZY bool is_routing_fault(const IndexViolation& violation) {
  using Kind = ViolationKind;
  bool found = false;
  for (const Kind kind :
       {Kind::latency, Kind::capacity, Kind::unserved, Kind::fraction, Kind::residency,
        Kind::cluster_down, Kind::single_source, Kind::steady, Kind::target, Kind::nearest}) {
    found = found || violation.kind == kind;
  }
  return found;
}

GWPLACE_LAZY class GrowthFinder {
public:
  GrowthFinder(const View& view, const Solution& solution, double tolerance,
               const StopOptions& options)
      : view_(view), solution_(solution), tolerance_(tolerance), deadline_(options.stop_token),
        capacity_(capacity_by_period(view, solution)) {}

  Growth<double, std::size_t> run(const SteadyTrial& steady) && {
    found_.violations = find_violations(view_, solution_, tolerance_);
    if (!any_of(found_.violations, [](const auto& broken) {
          return is_routing_fault(broken) && broken.kind != ViolationKind::capacity;
        })) {
      found_.same_weights = keep_weights(found_.clusters);
    }
    if (view_.is_nearest()) {
      follow_nearest();
      return std::move(found_);
    }
    IndexGrowthLimit& limit = found_.rerouted;
    limit = {infinity, infinity};
    for (const bool failure : {false, true}) {
      bound_by_flows(failure);
    }
    least_ = 1e-6 * limit.most;
    if (limit.most < infinity && view_.is_steady()) {
      bisect(steady);
    } else if (limit.most < infinity && (view_.has_target() || view_.settings.single_source)) {
      bisect_each_period();
    }
    limit.proved = limit.most <= std::max(limit.scale * (1 + 2 * precision), least_);
    finish(limit);
    return std::move(found_);
  }

private:
  static constexpr double precision = 4e-6;

  void place(IndexGrowthLimit& limit, const Scenario& scenario) const {
    limit.period = view_.period_name(scenario);
    limit.failure = view_.failure_name(scenario);
  }

  /// Without the digits that rounding in the routes disturbs.
  [[nodiscard]] double plain(double scale) const {
    return std::abs(scale - 1) <= tolerance_ ? 1 : parse_double(number_text(scale, 11), scale);
  }

  /// A failure that the plan does not list keeps the normal routing.
  [[nodiscard]] List<ScenarioRouting> spelt_out() const {
    if (view_.is_nearest()) {
      return NearestRouting<>(view_, solution_.counts).all_draws();
    }
    List<ScenarioRouting> routings = solution_.routings;
    std::vector<bool> listed(view_.domains.size());
    for (const ScenarioRouting& routing : routings) {
      if (routing.scenario.is_failure()) {
        listed[routing.scenario.failure] = true;
      }
    }
    const auto d =
        static_cast<std::size_t>(std::find(listed.begin(), listed.end(), false) - listed.begin());
    for (std::size_t p = 0; d < listed.size() && p < view_.demand.size(); ++p) {
      routings.push_back({{p, d}, solution_.routings[p].shares});
    }
    return routings;
  }

  /// Loads grow in proportion, and the share within the target stays.
  IndexGrowthLimit keep_weights(std::vector<ClusterGrowth<double, std::size_t>>& clusters) const {
    clusters.reserve(view_.clusters.size());
    for (std::size_t j = 0; j < view_.clusters.size(); ++j) {
      clusters.push_back({j, infinity});
    }
    IndexGrowthLimit limit{infinity, infinity, true};
    for (const ScenarioRouting& routing : spelt_out()) {
      const Scenario& scenario = routing.scenario;
      std::vector<double> scales = loads(view_, routing);
      for (std::size_t j = 0; j < scales.size(); ++j) {
        const double usable = capacity_[scenario.period][j] * view_.headroom(scenario.is_failure());
        scales[j] = scales[j] > 0 ? usable / scales[j] : infinity;
        if (scales[j] < clusters[j].scale * (1 - tolerance_ / 4)) {
          clusters[j] = {j, scales[j], view_.period_name(scenario), view_.failure_name(scenario)};
        }
      }
      const auto first = std::min_element(scales.begin(), scales.end());
      if (first != scales.end() && *first < limit.scale * (1 - tolerance_ / 4)) {
        limit = {*first, *first, true};
        place(limit, scenario);
        for (std::size_t j = 0; j < scales.size(); ++j) {
          if (scales[j] <= *first * (1 + tolerance_)) {
            limit.clusters.push_back(j);
          }
        }
        limit.regions = senders(routing, [&](std::size_t /*i*/, std::size_t j) {
          return std::binary_search(limit.clusters.begin(), limit.clusters.end(), j);
        });
      }
    }
    erase_where(clusters, [&](const auto& one) {
      return !solution_.open[one.cluster] && one.scale == infinity;
    });
    for (auto& one : clusters) {
      one.scale = plain(one.scale);
    }
    sort_stably(clusters, [](const auto& a, const auto& b) { return a.scale < b.scale; });
    finish(limit);
    return limit;
  }

  /// There is one routing at any demand. What it breaks beside capacity, it breaks at every scale.
  void follow_nearest() {
    const Solution routed = nearest_solution(view_, solution_);
    GrowthTrial trial{routed.routings.front().shares, find_violations(view_, routed, tolerance_)};
    erase_where(trial.violations, [](const IndexViolation& broken) {
      return !is_routing_fault(broken) || broken.kind == ViolationKind::capacity;
    });
    if (std::vector<ClusterGrowth<double, std::size_t>> clusters; trial.violations.empty()) {
      found_.rerouted = keep_weights(clusters);
      return;
    }
    blame(trial, 0);
    found_.rerouted.proved = true;
    finish(found_.rerouted);
  }

  /// The regions that send traffic over a `chosen` pair.
  template <class Chosen>
  [[nodiscard]] std::vector<std::size_t> senders(const ScenarioRouting& routing,
                                                 Chosen chosen) const {
    std::vector<std::size_t> regions;
    for (const auto& [i, j, fraction] : merged(routing.shares)) {
      if (fraction * view_.demand[routing.scenario.period][i] > 0 && chosen(i, j) &&
          (regions.empty() || regions.back() != i)) {
        regions.push_back(i);
      }
    }
    return regions;
  }

  void bound_by_flows(bool failure) {
    std::vector<std::size_t> class_of;
    const Network network = make_network(view_, failure, &class_of);
    List<Scenario> scenarios = scenarios_to_route(view_, solution_.counts);
    erase_where(scenarios, [&](const Scenario& one) { return one.is_failure() != failure; });
    List<std::optional<MaxFlow<>>> flows(view_.demand.size());
    for (const Scenario& scenario : scenarios) {
      if (view_.total_demand(scenario.period) > 0) {
        std::optional<MaxFlow<>>& flow = flows[scenario.period];
        bound_by_flow(scenario, network, class_of,
                      flow ? *flow : flow.emplace(network, scenario.period, view_.clusters.size()));
      }
    }
  }

  /// Dividing capacity by the scale, instead of multiplying demand, keeps the flow warm.
  void bound_by_flow(const Scenario& scenario, const Network& network,
                     const std::vector<std::size_t>& class_of, MaxFlow<>& flow) {
    const std::vector<bool> down = view_.down(scenario);
    std::vector<double> usable = capacity_[scenario.period];
    Bitset running(usable.size());
    for (std::size_t j = 0; j < usable.size(); ++j) {
      usable[j] *= down[j] ? 0 : network.headroom;
      running.set(j, usable[j] > 0);
    }
    // Takes the bound of the clusters that are not `spare`, if it is the best so far.
    const auto improves = [&](const Bitset& spare) {
      IndexGrowthLimit limit;
      double supply = 0;
      double demand = 0;
      for (std::size_t j = 0; j < usable.size(); ++j) {
        if (running.test(j) && !spare.test(j)) {
          supply += usable[j];
          limit.clusters.push_back(j);
        }
      }
      for (std::size_t i = 0; i < class_of.size(); ++i) {
        const double rps = view_.demand[scenario.period][i];
        if (rps > 0 && !network.eligible[class_of[i]].meets(spare)) {
          demand += rps;
          limit.regions.push_back(i);
        }
      }
      if (demand == 0 || supply / demand >= found_.rerouted.most) {
        return false;
      }
      limit.scale = limit.most = supply / demand;
      limit.kind = supply > 0 ? ViolationKind::capacity : ViolationKind::unserved;
      place(limit, scenario);
      found_.rerouted = std::move(limit);
      return true;
    };
    if (found_.rerouted.most == infinity) {
      improves(Bitset(usable.size()));
    }
    for (bool lowered = true; lowered && found_.rerouted.most > 0;) {
      for (std::size_t j = 0; j < usable.size(); ++j) {
        flow.set_capacity(j, usable[j] * (1 + 1e-12) / found_.rerouted.most);
      }
      if (flow.feasible()) {
        return;
      }
      Bitset spare = running;
      spare -= flow.reach(flow.pending().back());
      lowered = improves(spare);
    }
  }

  /// Under free routing periods are independent, so most need only one trial. The period that is
  /// tightest on capacity goes first.
  void bisect_each_period() {
    const std::size_t first = period_named(found_.rerouted.period);
    View part = view_;
    if (!view_.settings.single_source) {
      part.domains.clear(); // The target does not hold in a failure, so the flows have settled it.
    }
    for (std::size_t k = 0; k < view_.demand.size(); ++k) {
      const std::size_t p = (first + k) % view_.demand.size();
      if (!view_.periods.empty()) {
        part.periods = {view_.periods[p]};
      }
      bisect([&](double scale) -> std::optional<GrowthTrial> {
        part.demand = {view_.demand[p]};
        for (double& rps : part.demand.front()) {
          rps *= scale;
        }
        const Outcome routed =
            complete_routing(part, unrouted(part, solution_.counts_in(p)), deadline_);
        if (!routed.solution) {
          return std::nullopt;
        }
        return GrowthTrial{routed.solution->routings.front().shares,
                           find_violations(part, *routed.solution)};
      });
    }
  }

  /// Lowers the limit to a scale at which `trial` finds a routing.
  void bisect(const SteadyTrial& trial) {
    const auto fits = [&](double scale) {
      std::optional<GrowthTrial> tried = deadline_.passed() ? std::nullopt : trial(scale);
      if (!tried) {
        return false;
      }
      erase_where(tried->violations, [](const auto& broken) { return !is_routing_fault(broken); });
      if (!tried->violations.empty()) {
        blame(*tried, scale);
      }
      return tried->violations.empty();
    };
    double low = found_.same_weights ? found_.same_weights->scale : 0;
    double high = found_.rerouted.scale;
    if (high <= low * (1 + tolerance_) || fits(high)) {
      return;
    }
    while (high > std::max(low * (1 + precision), least_) && !deadline_.passed()) {
      const double middle = low > 0 ? (low + high) / 2 : high / 4;
      (fits(middle) ? low : high) = middle;
    }
    found_.rerouted.scale = low;
  }

  [[nodiscard]] std::size_t period_named(const std::optional<std::string>& name) const {
    const auto at = std::find(view_.periods.begin(), view_.periods.end(), name.value_or(""));
    return at == view_.periods.end() ? 0 : static_cast<std::size_t>(at - view_.periods.begin());
  }

  /// Just beyond the limit, what a routing breaks is what sets the limit.
  void blame(const GrowthTrial& trial, double scale) {
    const auto excess = [](const IndexViolation& broken) {
      return broken.kind == ViolationKind::capacity ? broken.actual - broken.limit : 0;
    };
    const IndexViolation& worst =
        *std::max_element(trial.violations.begin(), trial.violations.end(),
                          [&](const auto& a, const auto& b) { return excess(a) < excess(b); });
    IndexGrowthLimit& limit = found_.rerouted;
    limit = {limit.scale, scale, false, worst.kind, {}, {}, worst.period, worst.failure};
    if (worst.kind == ViolationKind::target) {
      blame_target({{period_named(worst.period)}, trial.shares}, scale);
      return;
    }
    for (const IndexViolation& broken : trial.violations) {
      if (broken.kind == worst.kind && broken.period == worst.period &&
          broken.failure == worst.failure && (broken.region || broken.cluster)) {
        std::vector<std::size_t>& items = broken.region ? limit.regions : limit.clusters;
        const std::size_t item = broken.region.value_or(broken.cluster.value_or(0));
        if (items.empty() || items.back() != item) {
          items.push_back(item);
        }
      }
    }
    if (worst.kind != ViolationKind::capacity && worst.kind != ViolationKind::single_source) {
      limit.kind = ViolationKind::unserved;
    }
  }

  /// The regions on slow routes, and the full clusters that would serve them within the target.
  void blame_target(const ScenarioRouting& routing, double scale) {
    IndexGrowthLimit& limit = found_.rerouted;
    const std::size_t p = routing.scenario.period;
    limit.regions =
        senders(routing, [&](std::size_t i, std::size_t j) { return view_.is_slow(i, j); });
    const std::vector<double> load = loads(view_, routing);
    for (std::size_t j = 0; j < load.size(); ++j) {
      const double usable = capacity_[p][j] * view_.headroom(false);
      if (usable > 0 && load[j] * scale >= usable * (1 - 10 * precision) &&
          any_of(limit.regions,
                 [&](std::size_t i) { return view_.eligible(i, j) && !view_.is_slow(i, j); })) {
        limit.clusters.push_back(j);
      }
    }
  }

  void finish(IndexGrowthLimit& limit) const {
    limit.scale = plain(limit.scale);
    limit.most = plain(limit.most);
    if (limit.most == infinity) {
      limit.message = "there is no demand";
      return;
    }
    const std::string fills = named_all("cluster", view_.clusters, limit.clusters) +
                              (limit.clusters.size() == 1 ? " fills" : " fill");
    const std::string regions = named_all("region", view_.regions, limit.regions);
    const bool one = limit.regions.size() == 1;
    if (limit.kind == ViolationKind::unserved) {
      limit.message = regions + (one ? " has" : " have") + " no cluster to go to";
    } else if (limit.kind == ViolationKind::single_source) {
      limit.message = regions + (one ? " fits" : " fit") + " only if split";
    } else if (limit.kind == ViolationKind::target) {
      limit.message = (limit.clusters.empty() ? "" : fills + ", so ") + "the target is missed";
    } else {
      limit.message = fills;
    }
    limit.message += (limit.period ? named(" in period", *limit.period) : "") +
                     (limit.failure ? named(" after the loss of", *limit.failure) : "");
  }

  const View& view_;
  const Solution& solution_;
  double tolerance_;
  Deadline deadline_;
  std::vector<std::vector<double>> capacity_;
  double least_ = 0; ///< A scale below this counts as 0.
  Growth<double, std::size_t> found_;
};

GWPLACE_INLINE Growth<double, std::size_t> find_growth(const View& view, const Solution& solution,
                                                       const SteadyTrial& steady, double tolerance,
                                                       const StopOptions& options) {
  // The finder needs to know only one kind of overload.
  Growth<double, std::size_t> growth =
      GrowthFinder<>(with_zones_as_headroom(view), solution, tolerance, options).run(steady);
  if (view.settings.zones > 1) {
    growth.violations = find_violations(view, solution, tolerance);
  }
  return growth;
}

} // namespace gwplace::detail
