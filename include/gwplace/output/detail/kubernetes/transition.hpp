// The fleet that carries every mix of two plans, while DNS goes from one to the other.
//
// Records change one by one and answers are cached, so each region is on either plan, or partly on
// both. A cluster's load is highest when each region follows the plan that sends it more:
//
//   worst load[j] = sum over i of demand[i] * max(earlier share[i,j], new share[i,j])
//
// That holds in each period, and after each loss that either plan provides for.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <set>
#include <string>
#include <utility>
#include <vector>

#include "gwplace/output/detail/earlier_plan.hpp"
#include "gwplace/output/detail/export_text.hpp"
#include "gwplace/output/rule_use.hpp"

namespace gwplace::detail::output {

/// Says which rules the `grown` fleet breaks. False if one is a cap on replicas, which may keep
/// pods from starting. The others pass, since no move could keep a bound on the open clusters.
GWPLACE_LAZY bool tell_of_grown_rules(const View& view, const Counts& grown, Export& result) {
  const std::vector<RuleUse> uses = rule_sums(view, unrouted(view, grown));
  bool fits = true;
  for (std::size_t r = 0; r < uses.size(); ++r) {
    if (uses[r].state != RuleState::broken) {
      continue;
    }
    const FleetRule& rule = view.rules[r];
    const bool caps_replicas =
        rule.is_cap && !rule.is_share &&
        any_of(rule.terms, [&](const Term& term) { return term.column >= view.clusters.size(); });
    const std::string text = "until DNS has switched, the fleet breaks " + uses[r].name +
                             ": it has " + uses[r].sum + ", and may have " + uses[r].bound;
    fits = fits && !caps_replicas;
    add_note(result, caps_replicas ? warning_note("rollout_breaks_rule", text)
                                   : info_note("rollout_breaks_rule", text));
  }
  return fits;
}

GWPLACE_LAZY class Transition {
public:
  Transition(const Deployment& deployment, const EarlierPlan& earlier, Export& result)
      : next_(deployment), earlier_(earlier), view_(deployment.view), result_(result),
        worst_(view_.clusters.size()), grown_(deployment.solution.counts) {}

  /// The replicas by size, at least those of either plan.
  Counts run() && {
    replay(nullptr);
    for (const Domain& domain : view_.domains) {
      replay(&domain);
    }
    for (const Domain& domain : earlier_.deployment.view.domains) {
      if (next_.find_domain(domain.name) == none) {
        replay(&domain);
      }
    }
    for (std::size_t t = 0; t < grown_.size(); ++t) {
      grown_[t] = std::max(grown_[t], earlier_.deployment.solution.counts[t]);
    }
    for (std::size_t j = 0; j < worst_.size(); ++j) {
      grow(j);
    }
    tell_of_growth();
    result_.holds = tell_of_grown_rules(view_, grown_, result_) && result_.holds;
    return std::move(grown_);
  }

private:
  struct Worst {
    double needed_rps = 0; ///< Of capacity: the load over the headroom.
    double headroom = 1;
    std::string when{};
  };

  /// By period. A plan that does not provide for the loss keeps its normal routing.
  static List<List<Share>> shares_of(const Deployment& plan, const Domain* lost,
                                     const std::vector<bool>& down) {
    List<List<Share>> shares(plan.view.demand.size());
    if (const auto& steady = plan.solution.steady) {
      shares.assign(shares.size(), steady_shares(*steady, down));
      return shares;
    }
    const std::size_t own = lost != nullptr ? plan.find_domain(lost->name) : none;
    for (const ScenarioRouting& routing : plan.solution.routings) { // The normal ones come first.
      if (!routing.scenario.is_failure() || routing.scenario.failure == own) {
        shares[routing.scenario.period] = merged(routing.shares);
      }
    }
    return shares;
  }

  void replay(const Domain* lost) {
    std::vector<bool> down(view_.clusters.size());
    for (std::size_t k = 0; lost != nullptr && k < lost->clusters.size(); ++k) {
      down[lost->clusters[k]] = true;
    }
    const List<List<Share>> before = shares_of(earlier_.deployment, lost, down);
    const List<List<Share>> after = shares_of(next_, lost, down);
    const double headroom = view_.headroom(lost != nullptr);
    for (std::size_t p = 0; p < view_.demand.size(); ++p) {
      const std::vector<double> load = loads(view_, {{p}, higher_of(before[p], after[p])});
      for (std::size_t j = 0; j < load.size(); ++j) {
        if (!down[j] && load[j] / headroom > worst_[j].needed_rps) {
          worst_[j] = {load[j] / headroom, headroom,
                       view_.when({p}) +
                           (lost != nullptr ? named(" after the loss of", lost->name) : "")};
        }
      }
    }
  }

  /// Both are `merged`.
  static List<Share> higher_of(const List<Share>& first, const List<Share>& second) {
    const auto pair = [](const Share* share) { return std::pair(share->region, share->cluster); };
    List<Share> shares;
    const Share* other = second.begin();
    for (Share share : first) {
      for (; other != second.end() && pair(other) < pair(&share); ++other) {
        shares.push_back(*other);
      }
      if (other != second.end() && pair(other) == pair(&share)) {
        share.fraction = std::max(share.fraction, (other++)->fraction);
      }
      shares.push_back(share);
    }
    for (; other != second.end(); ++other) {
      shares.push_back(*other);
    }
    return shares;
  }

  /// A Service spreads requests evenly over its pods, so each counts as one of the smallest.
  void grow(std::size_t cluster) {
    std::vector<std::size_t> sizes;
    for (std::size_t t = 0; t < grown_.size(); ++t) {
      if (view_.sizes[t].cluster == cluster && grown_[t] > 0) {
        sizes.push_back(t);
      }
    }
    if (sizes.empty()) {
      sizes.push_back(cluster);
    }
    double smallest = infinity;
    double pods = 0;
    for (const std::size_t t : sizes) {
      smallest = std::min(smallest, view_.sizes[t].rps);
      pods += grown_[t];
    }
    const Worst& worst = worst_[cluster];
    const double zones = view_.settings.zones;
    const double needed = std::ceil(worst.needed_rps / smallest / zones / (1 + load_noise)) * zones;
    double added = 0;
    for (const std::size_t t : sizes) {
      const double room = std::max(0, view_.most_replicas(view_.sizes[t]) - grown_[t]);
      const double more = std::clamp(needed - pods - added, 0.0, room);
      grown_[t] += static_cast<int>(more);
      added += more;
    }
    const std::string& id = view_.clusters[cluster].id;
    if (added > 0) {
      additions_.push_back(words::grouped(added) + named(" in", id));
    }
    const double capacity = smallest * (pods + added);
    const double utilisation = capacity > 0 ? worst.needed_rps * worst.headroom / capacity : 0;
    result_.top_utilisation = std::max(result_.top_utilisation, utilisation);
    if (pods + added < needed) {
      result_.holds = false;
      add_note(result_,
               warning_note("mix_overloads",
                            "while DNS switches, a mix of the two plans needs " +
                                words::counted(needed, "replica") + named(" in cluster", id) +
                                worst.when + ", and max_replicas allows " +
                                words::grouped(pods + added) +
                                "; raise that, or go by way of a plan that moves less"));
    }
  }

  void tell_of_growth() {
    add_note(
        result_,
        info_note("mix_replayed",
                  additions_.empty()
                      ? "until DNS has switched, each cluster runs the larger of its two counts"
                      : "until DNS has switched, a mix of the two plans takes replicas beyond "
                        "those of either: " +
                            words::and_list(additions_)));
    const auto tell = [&](const char* kind, const std::set<std::string>& ids) {
      tell_of(result_,
              warning_note("earlier_plan_differs",
                           "the instance lacks these " + std::string(kind) +
                               " of the earlier plan, so the replay of the mix leaves them out"),
              {ids.begin(), ids.end()});
    };
    tell("clusters", earlier_.lost_clusters);
    tell("regions", earlier_.lost_regions);
    std::vector<bool> routed(view_.regions.size());
    for (const Share& share : earlier_.deployment.solution.routings[0].shares) {
      routed[share.region] = true;
    }
    std::vector<std::string> fresh;
    for (std::size_t i = 0; i < routed.size(); ++i) {
      if (!routed[i] && view_.mean_demand(i) > 0) {
        fresh.push_back(view_.regions[i].id);
      }
    }
    tell_of(result_,
            warning_note("earlier_plan_differs",
                         "without a route in the earlier plan, so the replay "
                         "of the mix counts only their new ones"),
            fresh);
  }

  const Deployment& next_;
  const EarlierPlan& earlier_;
  const View& view_;
  Export& result_;
  List<Worst> worst_; ///< By cluster.
  Counts grown_;
  std::vector<std::string> additions_;
};

} // namespace gwplace::detail::output
