// What an instance demands beyond serving its regions, as one list, so that each item can be named,
// eased or lifted: the kind of routing, its limits on weights, the latency target, the rules, the
// pins and the floors on replicas.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <string>
#include <vector>

#include "gwplace/detail/diagnosis/capacity_fixes.hpp"

namespace gwplace::detail {

struct Policy {
  FixKind kind; ///< The fix that eases it.
  std::size_t cluster = none;
  std::size_t rule = none; ///< In `View::rules`.
  double value = 0;        ///< Its bound. Without one, `value` and `lifted` are both 0.
  double lifted = 0;       ///< A bound at which it binds no plan.
};

/// The highest sum that a rule can have within the caps if it is a cap itself, or else the lowest.
GWPLACE_LAZY double loosest_bound(const View& view, const FleetRule& rule) {
  if (rule.is_share) {
    return rule.is_cap ? 1 : 0;
  }
  const std::size_t m = view.clusters.size();
  double sum = rule.constant;
  for (const auto& [column, value] : rule.terms) {
    if (rule.is_cap == (value > 0)) {
      sum += value * (column < m ? 1 : view.sizes[column - m].max_replicas);
    }
  }
  return sum;
}

/// Rules that cannot bind are left out.
GWPLACE_LAZY List<Policy> policies_of(const View& view) {
  List<Policy> policies;
  if (view.settings.single_source) {
    policies.push_back({FixKind::allow_splitting});
  }
  if (view.has_fixed_routes()) {
    policies.push_back({FixKind::allow_free_routing});
  }
  if (view.is_steady() && view.settings.min_share > 0) {
    policies.push_back({FixKind::lower_min_share, none, none, view.settings.min_share});
  }
  if (view.is_steady() && view.current_routes && view.settings.max_moved.value_or(1) < 1) {
    policies.push_back(
        {FixKind::raise_max_moved, none, none, view.settings.max_moved.value_or(1), 1});
  }
  if (view.has_target()) {
    policies.push_back(
        {FixKind::lower_target_share, none, none, view.settings.target_share.value_or(0)});
  }
  for (std::size_t r = 0; r < view.rules.size(); ++r) {
    const FleetRule& rule = view.rules[r];
    const double loosest = loosest_bound(view, rule);
    if (rule.is_cap ? rule.bound < loosest : rule.bound > loosest) {
      // A fix must fit its field: a real number for a host's own rule, and else an `int`.
      const double most = rule.origin.rule ? signed_range.most : 2e9;
      policies.push_back({rule.origin.fix, none, r, rule.bound, std::clamp(loosest, -most, most)});
    }
  }
  for (std::size_t j = 0; j < view.clusters.size(); ++j) {
    if (view.clusters[j].pin != Pin::none) {
      policies.push_back({FixKind::unpin, j});
    }
    if (const double least = view.clusters[j].min_replicas; least > 1) {
      policies.push_back({FixKind::lower_min_replicas, j, none, least, 1});
    }
  }
  return policies;
}

/// Gives a policy of `view` another bound.
GWPLACE_LAZY void ease(View& view, const Policy& policy, double bound) {
  if (policy.rule != none) {
    view.rules[policy.rule].bound = bound;
  } else if (policy.kind == FixKind::lower_min_replicas) {
    view.clusters[policy.cluster].min_replicas = static_cast<int>(bound);
  } else if (policy.kind == FixKind::lower_target_share) {
    view.settings.target_share = bound;
  } else if (policy.kind == FixKind::lower_min_share) {
    view.settings.min_share = bound;
  } else if (policy.kind == FixKind::raise_max_moved) {
    view.settings.max_moved = bound;
  }
}

/// Takes a policy away. That renumbers the rules after it.
GWPLACE_LAZY void lift(View& view, const Policy& policy) {
  if (policy.rule != none) {
    view.rules.erase(view.rules.begin() + static_cast<std::ptrdiff_t>(policy.rule));
  } else if (policy.kind == FixKind::unpin) {
    view.clusters[policy.cluster].pin = Pin::none;
  } else if (policy.kind == FixKind::allow_splitting) {
    view.settings.single_source = false;
  } else if (policy.kind == FixKind::allow_free_routing) {
    view.settings = rerouted(view.settings, Routing::free);
  } else if (policy.kind == FixKind::raise_max_moved) {
    view.settings.max_moved.reset();
  } else {
    ease(view, policy, 0);
  }
}

GWPLACE_LAZY std::string policy_name(const View& view, const Policy& policy) {
  switch (policy.kind) {
  case FixKind::allow_splitting: return "single_source";
  case FixKind::allow_free_routing: return view.is_nearest() ? "nearest routing" : "steady routing";
  case FixKind::lower_target_share: return "target_share";
  case FixKind::lower_min_share: return "min_share";
  case FixKind::raise_max_moved: return "max_moved";
  case FixKind::unpin: {
    const bool open = view.clusters[policy.cluster].pin == Pin::open;
    const char* const pin = open ? "the open pin of cluster" : "the closed pin of cluster";
    const char* const trial = open ? "the need to open cluster" : "the need to close cluster";
    return named(policy.cluster == view.trial_pin ? trial : pin, view.clusters[policy.cluster].id);
  }
  case FixKind::lower_min_replicas:
    return named("min_replicas of cluster", view.clusters[policy.cluster].id);
  default: return view.rules[policy.rule].origin.name;
  }
}

/// `the max of rule 'carbon' (2.5)`
GWPLACE_LAZY std::string policy_text(const View& view, const Policy& policy) {
  return policy_name(view, policy) +
         (policy.value == policy.lifted ? "" : " (" + number_text(policy.value) + ")");
}

GWPLACE_LAZY IndexFix policy_fix(const View& view, const Policy& policy, double value) {
  switch (policy.kind) {
  case FixKind::allow_splitting: return splitting_fix();
  case FixKind::unpin: return unpin_fix(view, policy.cluster);
  case FixKind::allow_free_routing:
    return {policy.kind,
            "set routing to free, so that weights may change with each period and failure"};
  default: break;
  }
  IndexFix fix{policy.kind, change_text(policy_name(view, policy), policy.value, value), value};
  if (policy.cluster != none) {
    fix.cluster = policy.cluster;
  } else if (policy.rule != none) {
    fix.provider = view.rules[policy.rule].origin.provider;
    fix.rule = view.rules[policy.rule].origin.rule;
  }
  return fix;
}

/// Whether pins and caps alone put some rule out of reach, whatever the demand.
GWPLACE_LAZY bool counts_forbid(const View& view) {
  const std::size_t m = view.clusters.size();
  const std::vector<double> most = most_capacity(view);
  const auto must_open = [&](std::size_t j) { return view.clusters[j].pin == Pin::open; };
  const auto can_open = [&](std::size_t j) {
    return most[j] > 0 && view.clusters[j].pin != Pin::closed;
  };
  for (std::size_t j = 0; j < m; ++j) {
    if (must_open(j) && !can_open(j)) {
      return true;
    }
  }
  return any_of(view.rules, [&](const FleetRule& rule) {
    const Row row = rule.row(m, view.sizes.size());
    double best = 0;
    double magnitude = std::abs(row.least);
    for (const auto& [column, value] : row.terms) {
      const std::size_t j = column < m ? column : view.sizes[column - m].cluster;
      const int cap = column < m ? 1 : view.sizes[column - m].max_replicas;
      const int count = value > 0 ? (can_open(j) ? cap : 0) : (column < m && must_open(j) ? 1 : 0);
      best += value * count;
      magnitude += std::abs(value) * count;
    }
    return row.least - best > check_tolerance * magnitude;
  });
}

} // namespace gwplace::detail
