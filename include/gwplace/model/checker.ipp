#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <numeric>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "gwplace/detail/util/wording.hpp"
#include "gwplace/model/checker.hpp"
#include "gwplace/model/route_checker.hpp"
#include "gwplace/model/weight_checker.hpp"

namespace gwplace::detail {

GWPLACE_LAZY class Checker {
public:
  Checker(const View& view, const Solution& solution, double tolerance)
      : view_(view), solution_(solution), tolerance_(tolerance),
        totals_(cluster_totals(view, solution.counts)) {
    for (std::size_t p = 0; p < std::max<std::size_t>(1, solution.by_period.size()); ++p) {
      capacity_.push_back(raw_capacity(view, solution.counts_in(p)));
    }
  }

  std::vector<IndexViolation> run_on_fleet() && {
    check_fleet();
    return std::move(found_);
  }

  std::vector<IndexViolation> run() && {
    check_fleet();
    if (view_.has_fixed_routes()) {
      FixedRouteChecker<>(view_, solution_, tolerance_, found_).run();
    }
    WeightChecker<>(view_, solution_, tolerance_, found_).run();
    if (view_.is_nearest()) {
      nearest_.emplace(view_, solution_.counts);
    }
    const List<Share> nothing;
    const std::size_t periods = view_.demand.size();
    const List<Scenario> scenarios = view_.scenarios();
    List<const List<Share>*> given(scenarios.size());
    for (const ScenarioRouting& r : solution_.routings) {
      const std::size_t block = r.scenario.is_failure() ? r.scenario.failure + 1 : 0;
      given[block * periods + r.scenario.period] = &r.shares;
    }
    for (std::size_t s = 0; s < scenarios.size(); ++s) {
      const auto* shares = given[s] != nullptr ? given[s] : given[scenarios[s].period];
      if (given[s] != nullptr || !repeats_normal_operation(scenarios[s])) {
        check_routing(scenarios[s], shares != nullptr ? *shares : nothing);
      }
    }
    return std::move(found_);
  }

private:
  using Kind = ViolationKind;

  /// A failure of unused clusters, under limits no tighter, can break nothing new.
  [[nodiscard]] bool repeats_normal_operation(const Scenario& scenario) const {
    if (!scenario.is_failure() || view_.tighter_in_failure()) {
      return false;
    }
    bool unused = true;
    for (const std::size_t j : view_.domains[scenario.failure].clusters) {
      unused = unused && totals_[j] == 0;
    }
    return unused;
  }

  IndexViolation& add(Kind kind, double actual, double limit, std::string message,
                      std::size_t cluster = none) {
    found_.push_back({kind, std::move(message), actual, limit});
    if (cluster != none) {
      found_.back().cluster = cluster;
    }
    return found_.back();
  }

  void add(Kind kind, double actual, double limit, const std::string& message, std::size_t cluster,
           std::size_t region, const Scenario& scenario) {
    IndexViolation& violation = add(kind, actual, limit, message + view_.when(scenario), cluster);
    if (region != none) {
      violation.region = region;
    }
    violation.period = view_.period_name(scenario);
    violation.failure = view_.failure_name(scenario);
  }

  /// `SUBJECT has 3 THINGS; RULE is 2`
  IndexViolation& add_count(Kind kind, std::string subject, long long actual, const char* things,
                            const char* rule, int limit, std::size_t cluster = none) {
    subject += " has " + std::to_string(actual) + " " + things + "; " + rule + " is " +
               std::to_string(limit);
    return add(kind, static_cast<double>(actual), limit, std::move(subject), cluster);
  }

  [[nodiscard]] std::string cluster_name(std::size_t j) const {
    return named("cluster", view_.clusters[j].id);
  }
  [[nodiscard]] std::string region_name(std::size_t i) const {
    return named("region", view_.regions[i].id);
  }

  void check_fleet() {
    for (std::size_t p = 0; p < capacity_.size(); ++p) {
      check_counts(p);
    }
    check_clusters();
  }

  /// The bounds and rules on one period's replicas, or on those of all periods alike.
  void check_counts(std::size_t period) {
    const std::size_t first = found_.size();
    const Counts& counts = solution_.counts_in(period);
    check_sizes(counts);
    const std::vector<long long> totals = cluster_totals(view_, counts);
    for (std::size_t j = 0; j < totals.size(); ++j) {
      // A cluster that runs at all runs in every period.
      const int least = std::max(view_.clusters[j].min_replicas, totals_[j] > 0 ? 1 : 0);
      if (solution_.open[j] && totals[j] < least) {
        add_count(Kind::min_replicas, cluster_name(j), totals[j], "replicas", "min_replicas", least,
                  j);
      }
    }
    for (const FleetRule& rule : view_.rules) {
      // A rule on open clusters alone is the same in every period.
      if (period == 0 || (!rule.terms.empty() && rule.terms.back().column >= totals.size()) ||
          rule.is_share) {
        check_rule(rule, counts);
      }
    }
    for (std::size_t k = first; capacity_.size() > 1 && k < found_.size(); ++k) {
      found_[k].message += view_.when({period});
      found_[k].period = view_.period_name({period});
    }
  }

  void check_sizes(const Counts& counts) {
    for (std::size_t t = 0; t < view_.sizes.size(); ++t) {
      const Size& size = view_.sizes[t];
      const auto fault = [&](Kind kind, const char* things, const char* rule, int limit) {
        add_count(kind, view_.size_name(size), counts[t], things, rule, limit, size.cluster).type =
            size.type.empty() ? std::nullopt : std::optional(size.type);
      };
      if (counts[t] > size.max_replicas) {
        fault(Kind::max_replicas, "replicas", "max_replicas", size.max_replicas);
      }
      // Each size by itself, or one zone would hold more than its part of the capacity.
      if (counts[t] % view_.settings.zones != 0) {
        fault(Kind::zone, "replicas, which do not spread evenly", "zones", view_.settings.zones);
      }
    }
  }

  void check_clusters() {
    for (std::size_t j = 0; j < view_.clusters.size(); ++j) {
      const Cluster<>& cluster = view_.clusters[j];
      if (const int reserved = reserved_replicas(view_, solution_, j);
          reserved > 0 && !cluster.reserved_cost) {
        add(Kind::reserved, reserved, 0,
            cluster_name(j) + " reserves " + std::to_string(reserved) +
                " replicas but has no reserved_cost",
            j);
      }
      if (cluster.pin == Pin::open && totals_[j] == 0) {
        add(Kind::pin, 0, 1, cluster_name(j) + " is pinned open but runs no replica", j);
      }
      if (cluster.pin == Pin::closed && solution_.open[j]) {
        add(Kind::pin, 1, 0, cluster_name(j) + " is pinned closed but is open", j);
      }
    }
    for (std::size_t t = 0;
         !view_.settings.autoscale && !solution_.by_period.empty() && t < view_.sizes.size(); ++t) {
      int fewest = solution_.counts[t];
      for (const Counts& counts : solution_.by_period) {
        fewest = std::min(fewest, counts[t]);
      }
      if (fewest < solution_.counts[t]) {
        add(Kind::autoscale, fewest, solution_.counts[t],
            view_.size_name(view_.sizes[t]) + " runs " + std::to_string(fewest) + " to " +
                std::to_string(solution_.counts[t]) + " replicas, but autoscale is off",
            view_.sizes[t].cluster);
      }
    }
  }

  // A cluster that is paid for but idle counts against a cap, and not towards a floor.
  [[nodiscard]] double amount_of(const FleetRule& rule, const Term& term,
                                 const Counts& counts) const {
    if (term.column >= totals_.size()) {
      return counts[term.column - totals_.size()];
    }
    const bool against = rule.counts_idle && rule.is_cap == (term.value > 0);
    return (against ? solution_.open[term.column] : totals_[term.column] > 0) ? 1 : 0;
  }

  void check_rule(const FleetRule& rule, const Counts& counts) {
    double sum = rule.constant;
    double magnitude = 0;
    for (const Term& term : rule.terms) {
      sum += term.value * amount_of(rule, term, counts);
      magnitude += std::abs(term.value * amount_of(rule, term, counts));
    }
    if (rule.is_share) {
      const double all = std::accumulate(counts.begin(), counts.end(), 0.0);
      sum = all > 0 ? sum / all : rule.bound;
      magnitude = 1;
    }
    const double excess = rule.is_cap ? sum - rule.bound : rule.bound - sum;
    if (excess > tolerance_ * (magnitude + std::abs(rule.bound))) {
      const RuleOrigin& origin = rule.origin;
      IndexViolation& violation =
          add(origin.violation, sum, rule.bound,
              origin.subject + " has " + number_text(sum) + " " + origin.things + "; " +
                  origin.bound + " is " + number_text(rule.bound));
      violation.provider = origin.provider;
      violation.rule = origin.rule;
    }
  }

  void check_pair(const Scenario& scenario, std::size_t i, std::size_t j, double rps, bool down) {
    const double ms = view_.latency_ms(i, j);
    const double limit = view_.limit(i, scenario.is_failure());
    if (ms > limit) {
      add(Kind::latency, ms, limit,
          region_name(i) + " goes to " + cluster_name(j) +
              (ms == infinity ? ", an unusable pair"
                              : " at " + number_text(ms) + " ms, over its limit of " +
                                    number_text(limit) + " ms"),
          j, i, scenario);
    }
    if (!view_.allowed(i, j)) {
      add(Kind::residency, rps, 0,
          region_name(i) + " goes to " + cluster_name(j) + ", which it does not allow", j, i,
          scenario);
    }
    if (down) {
      add(Kind::cluster_down, rps, 0,
          region_name(i) + " goes to " + cluster_name(j) + ", which is down", j, i, scenario);
    }
  }

  void check_region(const Scenario& scenario, std::size_t i, double served, int sources) {
    const double rps = view_.demand[scenario.period][i];
    if (rps > 0 && served < 1 - tolerance_) {
      add(Kind::unserved, rps * (1 - served), rps,
          region_name(i) + " has " + number_text(rps * (1 - served)) + " of " + number_text(rps) +
              " requests a second unserved",
          none, i, scenario);
    }
    if (served > 1 + tolerance_) {
      add(Kind::fraction, served, 1,
          region_name(i) + " has fractions that add up to " + number_text(served), none, i,
          scenario);
    }
    if (view_.settings.single_source && sources > 1) {
      add(Kind::single_source, sources, 1,
          region_name(i) + " is split over " + std::to_string(sources) + " clusters", none, i,
          scenario);
    }
  }

  void check_target(const Scenario& scenario, double slow_rps) {
    const double total = view_.total_demand(scenario.period);
    if (slow_rps > view_.slow_allowance(scenario.period) + tolerance_ * total) {
      const double share = 1 - slow_rps / total;
      const double wanted = view_.settings.target_share.value_or(0);
      add(Kind::target, share, wanted,
          "a share of " + number_text(share) + " of requests is within target_ms of " +
              number_text(view_.settings.target_ms.value_or(0)) + "; target_share is " +
              number_text(wanted),
          none, none, scenario);
    }
  }

  /// Under nearest routing, a cluster must carry each region that it contends for, whatever the
  /// plan's routes say. The pairs of those routes have been checked already.
  std::vector<double> check_contenders(const NearestRouting<>& nearest, const Scenario& scenario,
                                       const std::vector<std::size_t>& routed_to) {
    if (scenario.period == 0) {
      draws_ = nearest.draws(scenario.failure);
    }
    std::vector<double> load(view_.clusters.size());
    for (const Share& draw : draws_) {
      const double rps = view_.demand[scenario.period][draw.region];
      load[draw.cluster] += rps;
      if (rps > 0 && draw.cluster != routed_to[draw.region]) {
        check_pair(scenario, draw.region, draw.cluster, rps, false);
      }
    }
    return load;
  }

  void check_routing(const Scenario& scenario, const List<Share>& shares) {
    const std::vector<bool> down = view_.down(scenario);
    std::vector<double> served(view_.regions.size());
    std::vector<double> load(view_.clusters.size());
    std::vector<int> sources(view_.regions.size());
    std::vector<std::size_t> last(view_.regions.size(), none);
    const bool targeted = view_.has_target() && !scenario.is_failure();
    double slow_rps = 0;
    for (const auto& [i, j, fraction] : shares) {
      const double rps = fraction * view_.demand[scenario.period][i];
      if (!is_finite(fraction) || fraction < 0) {
        add(Kind::fraction, fraction, 1,
            region_name(i) + " sends a fraction of " + number_text(fraction) + " to " +
                cluster_name(j),
            j, i, scenario);
      } else if (rps > 0) {
        check_pair(scenario, i, j, rps, down[j]);
        served[i] += fraction;
        slow_rps += targeted && view_.is_slow(i, j) ? rps : 0;
        load[j] += down[j] ? 0 : rps;
        sources[i] += std::exchange(last[i], j) != j ? 1 : 0;
      }
    }
    for (std::size_t i = 0; i < served.size(); ++i) {
      check_region(scenario, i, served[i], sources[i]);
    }
    if (targeted) {
      check_target(scenario, slow_rps);
    }
    if (nearest_) {
      load = check_contenders(*nearest_, scenario, last);
    }
    const std::vector<double>& capacity = capacity_[capacity_.size() > 1 ? scenario.period : 0];
    for (std::size_t j = 0; j < load.size(); ++j) {
      check_load(scenario, j, load[j], capacity[j]);
    }
  }

  void check_load(const Scenario& scenario, std::size_t j, double load, double capacity) {
    const auto hold_to = [&](Kind kind, double usable, const char* state) {
      if (load > usable * (1 + tolerance_)) {
        const bool close = words::amount_text(load) == words::amount_text(usable);
        const auto text = [&](double rps) {
          return close ? number_text(rps) : words::amount_text(rps);
        };
        add(kind, load, usable,
            cluster_name(j) + " gets " + text(load) + " requests a second but carries " +
                text(usable) + state,
            j, none, scenario);
      }
    };
    const Settings<>& settings = view_.settings;
    const double in_failure = capacity * settings.failover_headroom.value_or(settings.headroom);
    hold_to(Kind::capacity, scenario.is_failure() ? in_failure : capacity * settings.headroom, "");
    if (settings.zones > 1 && !scenario.is_failure()) {
      hold_to(Kind::zone, in_failure * (settings.zones - 1) / settings.zones,
              " without one of its zones");
    }
  }

  const View& view_;
  const Solution& solution_;
  double tolerance_;
  std::vector<long long> totals_;             ///< Of the sizes' peaks.
  std::vector<std::vector<double>> capacity_; ///< By period, or once for all; then by cluster.
  std::optional<NearestRouting<>> nearest_;
  List<Share> draws_; ///< Under the failure whose periods are being checked.
  std::vector<IndexViolation> found_;
};

GWPLACE_INLINE std::vector<IndexViolation>
find_violations(const View& view, const Solution& solution, double tolerance) {
  return Checker<>(view, solution, tolerance).run();
}

GWPLACE_INLINE std::vector<IndexViolation> find_fleet_violations(const View& view,
                                                                 const Solution& fleet) {
  return Checker<>(view, fleet, check_tolerance).run_on_fleet();
}

} // namespace gwplace::detail
