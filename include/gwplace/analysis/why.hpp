// Why a cluster is in a plan or out of it: the price of the opposite choice.
#pragma once

#include "gwplace/detail/util/hide_macros.inc"

#include <algorithm>
#include <cstddef>
#include <optional>
#include <string>
#include <type_traits>
#include <utility>
#include <vector>

#include "gwplace/analysis/difference.hpp"
#include "gwplace/analysis/losses.hpp"
#include "gwplace/analysis/migration.hpp"
#include "gwplace/analysis/solves.hpp"
#include "gwplace/detail/util/wording.hpp"
#include "gwplace/model/overdraw.hpp"
#include "gwplace/model/placer.hpp"

namespace gwplace {

/// What `why` gives.
template <class Real = double, class Id = std::string> struct Explanation {
  Id cluster;          ///< The one that was asked about.
  bool open = false;   ///< In the best plan. The alternative is the opposite.
  std::string message; ///< The answer, in plain sentences.
  /// With the cluster pinned the other way. If that cannot be done, see its `diagnosis`.
  Result<Real, Id> alternative;
  /// The alternative's cost less the best plan's. Negative where a pin was holding the cost up.
  std::optional<CostDifference<Real>> extra_cost{};
  std::vector<Change<Id>> changes{};  ///< From the best plan to the alternative.
  std::vector<Id> eligible_regions{}; ///< Those with demand that the cluster may serve.
  /// Further regions that it may serve only during a failure, under the failover limit.
  std::vector<Id> failover_regions{};
  std::optional<IdleCluster<Real, Id>> idle{}; ///< If it is open and carries no traffic.
  /// Under nearest routing, if it is closed: beside the best plan's clusters, it would draw more
  /// than its cap, or a region from beyond its limit.
  bool draws_too_much = false;
};

namespace detail {

template <class Real, class Id>
std::string standing(const Explanation<Real, Id>& found, const Plan<Real, Id>& plan, bool pinned,
                     std::size_t periods) {
  const std::string subject =
      named("Cluster", label(found.cluster)) + (pinned ? " is pinned " : " is ");
  if (found.open) {
    int fewest = plan.replicas(found.cluster);
    for (std::size_t p = 0; p < periods; ++p) {
      fewest = std::min(fewest, plan.replicas_in(found.cluster, p));
    }
    const bool scales = fewest < plan.replicas(found.cluster);
    return subject + "open, with " + (scales ? words::grouped(fewest) + " to " : "") +
           words::counted(plan.replicas(found.cluster), "replica") + ".";
  }
  if (found.eligible_regions.empty() && !found.failover_regions.empty()) {
    return subject + "closed, though " + words::counted(found.failover_regions.size(), "region") +
           " may use it during a failure.";
  }
  if (found.eligible_regions.empty()) {
    return subject + "closed, and no region with demand may use it.";
  }
  return subject + "closed, though " + words::counted(found.eligible_regions.size(), "region") +
         " may use it.";
}

template <class Real, class Id>
std::string verdict(const Explanation<Real, Id>& found, const Plan<Real, Id>& plan) {
  const Result<Real, Id>& other = found.alternative;
  const std::string done = found.open ? "closed" : "opened";
  if (other.status == Status::infeasible) {
    const bool reason = other.diagnosis && !other.diagnosis->conflicts.empty();
    return "It cannot be " + done +
           (reason ? ": " + other.diagnosis->conflicts.front().message : "") + ".";
  }
  if (!found.extra_cost) {
    return "No valid plan was found with it " + done + ", though one may exist.";
  }
  return (found.open ? "Closing it would " : "Opening it would ") +
         extra_cost_text(*found.extra_cost, *other.plan, plan);
}

} // namespace detail

/// Prices the opposite choice for one cluster, in one solve. It overrides the cluster's own pin,
/// and so prices that too. `best` is a result for `instance`. Throws `InputError` for an unknown
/// cluster, or if `best` has no valid plan.
template <class Real, class Id, detail::CheckedPlacer<Instance<Real, Id>> P>
[[nodiscard]] Explanation<Real, Id> why(const Instance<Real, Id>& instance,
                                        const Result<Real, Id>& best,
                                        const std::type_identity_t<Id>& cluster, const P& placer) {
  const std::size_t j = instance.cluster_index(cluster);
  const Plan<Real, Id>* plan = &detail::plan_to_explain(best);
  const bool open = plan->is_open(cluster);
  auto records = detail::records_of(instance);
  records.clusters[j].pin = open ? Pin::closed : Pin::open;
  const auto flipped = detail::instance_of(std::move(records), j);
  Explanation<Real, Id> found{cluster, open, "", detail::solve_from(placer, flipped, plan)};
  if (found.alternative.diagnosis) {
    // The pin that asks the question is not the host's, so it is no fix.
    for (auto& conflict : found.alternative.diagnosis->conflicts) {
      detail::erase_where(conflict.fixes, [&](const auto& fix) {
        return fix.kind == FixKind::unpin && fix.cluster == cluster;
      });
    }
  }
  const bool pinned = instance.clusters()[j].pin != Pin::none;
  found.extra_cost =
      detail::difference(detail::best_known(found.alternative), detail::best_known(best));
  if (found.extra_cost && !pinned) {
    // The alternative is a plan of the instance too, so it cannot beat the true optimum.
    found.extra_cost->least = std::max(found.extra_cost->least, Real{0});
  }
  if (const auto* other = detail::valid_plan(found.alternative)) {
    found.changes = detail::changes(instance, plan->fleet(), other->fleet());
  }
  const detail::View& view = detail::view_of(instance);
  for (std::size_t i = 0; i < view.regions.size(); ++i) {
    if (view.mean_demand(i) == 0) {
      continue;
    }
    if (view.eligible(i, j)) {
      found.eligible_regions.push_back(instance.regions()[i].id);
    } else if (!view.domains.empty() && view.eligible(i, j, true)) {
      found.failover_regions.push_back(instance.regions()[i].id);
    }
  }
  if (open && plan->load_rps(cluster) == 0) {
    for (IdleCluster<Real, Id>& idle : idle_clusters(instance, *plan)) {
      if (idle.cluster == cluster) {
        found.idle = std::move(idle);
      }
    }
  }
  found.message = detail::standing(found, *plan, pinned, view.periods.size()) + " ";
  if (view.is_nearest() && !open) {
    const detail::Overdraw overdraw =
        detail::find_overdraw(view, detail::to_solution(instance, plan->fleet()).counts, j);
    found.draws_too_much = overdraw.is_too_much();
    // Where it cannot open at all, the verdict gives the reason.
    if (found.draws_too_much && found.alternative.status != Status::infeasible) {
      found.message += "Beside this plan's clusters it " + overdraw.text(view) + ". ";
    }
  }
  found.message += detail::verdict(found, *plan);
  return found;
}

} // namespace gwplace

#include "gwplace/detail/util/restore_macros.inc"
