// Holds what a result claims against `check` and the true optimum.
#pragma once

#include "gwplace/detail/util/hide_macros.inc"

#include <algorithm>
#include <cstddef>
#include <limits>
#include <string>
#include <vector>

#include "gwplace/testing/oracle.hpp"

namespace gwplace::testing {

/// What a placer owes. Each includes those before it.
enum class Promise {
  honest,   ///< The status, the bound and the plan are what they say.
  complete, ///< It finds a valid plan whenever there is one.
  exact,    ///< It proves the optimum, or that there is no plan.
};

} // namespace gwplace::testing

namespace gwplace::detail {

/// How far two costs may differ by rounding. A sliver of traffic on the dearest route counts,
/// since the optimum itself may be 0. A steady plan may raise a share to `least_route_share`.
template <class I> double cost_noise(const I& instance, double cost) {
  const View& view = view_of(instance);
  double dust = 0;
  for (std::size_t i = 0; i < view.regions.size(); ++i) {
    double dearest = 0;
    for (std::size_t j = 0; j < view.clusters.size(); ++j) {
      for (const std::vector<double>& period : view.demand) {
        dearest = std::max(dearest, view.eligible(i, j) ? period[i] * view.route_cost(i, j) : 0);
      }
    }
    cost += dearest;
    dust += view.is_steady() ? 2 * least_route_share * dearest : 0;
  }
  const auto epsilon = static_cast<double>(std::numeric_limits<typename I::real_type>::epsilon());
  return dust + cost * std::max(check_tolerance, 8 * epsilon);
}

template <class I>
void find_plan_faults(const I& instance, const ResultFor<I>& result,
                      std::vector<std::string>& faults) {
  const std::string says = "the status is " + std::string(to_string(result.status));
  if (result.plan.has_value() != (result.ok() || result.status == Status::violates)) {
    faults.push_back(says + (result.plan ? ", but there is a plan" : ", but there is no plan"));
  }
  if (!result.plan) {
    return;
  }
  const auto broken = check(instance, *result.plan).violations;
  if (result.status == Status::violates && broken.empty()) {
    faults.push_back(says + ", but the plan is valid");
  }
  if (result.ok() && !result.violations.empty()) {
    faults.push_back(says + ", but it lists violations");
  }
  for (const auto& violation : broken) {
    bool listed = false;
    for (const auto& given : result.violations) {
      listed = listed || (given.kind == violation.kind && given.region == violation.region &&
                          given.cluster == violation.cluster && given.rule == violation.rule);
    }
    if (result.ok() || !listed) {
      faults.push_back(says + (result.ok() ? ", but " : ", but it does not list that ") +
                       violation.message);
    }
  }
}

/// What a result says of its instance with one setting changed. The optimum there is `known` to lie
/// between a lower bound and a cost. `how` is `under free routing`, and `plan` is `free plan`.
template <class Real>
void find_twin_faults(const BestKnown<Real>& said, const BestKnown<Real>& known, double tolerance,
                      const std::string& how, const std::string& plan,
                      std::vector<std::string>& faults) {
  const double reached = widen(std::min(known.cost, said.cost));
  if (!(widen(said.lower_bound) <= reached + tolerance)) {
    faults.push_back("the lower bound " + how + " is " + number_text(widen(said.lower_bound)) +
                     ", but a " + plan + " costs " + number_text(reached));
  }
  if (!(widen(said.cost) >= widen(known.lower_bound) - tolerance)) {
    faults.push_back("the cost " + how + " is " + number_text(widen(said.cost)) + ", but no " +
                     plan + " costs less than " + number_text(widen(known.lower_bound)));
  }
}

} // namespace gwplace::detail

namespace gwplace::testing {

/// A sentence for each fault in the status, the bound, the plan, `free_routing` or
/// `without_autoscaling` of `result`. `truth` is a result that can be trusted, for an instance of
/// any size. Throws `InputError` unless that is `optimal` or `infeasible`.
template <class I>
[[nodiscard]] std::vector<std::string> find_faults(const I& instance, const ResultFor<I>& result,
                                                   const ResultFor<I>& truth,
                                                   Promise promise = Promise::honest) {
  if (truth.status != Status::infeasible && (truth.status != Status::optimal || !truth.plan)) {
    throw InputError(
        "the result that find_faults takes as the truth is neither optimal nor infeasible");
  }
  std::vector<std::string> faults;
  detail::find_plan_faults(instance, result, faults);
  const std::string says = "the status is " + std::string(to_string(result.status));
  const auto bound = static_cast<double>(result.lower_bound);
  if (truth.status == Status::infeasible) {
    if (result.ok() || (promise == Promise::exact && result.status != Status::infeasible)) {
      faults.push_back(says + ", but the instance is infeasible");
    }
    return faults;
  }
  const auto optimum = static_cast<double>(truth.plan->cost());
  const double tolerance = detail::cost_noise(instance, optimum);
  const std::string is_optimum = ", but the optimum is " + detail::number_text(optimum);
  if (result.status == Status::infeasible || (promise != Promise::honest && !result.ok()) ||
      (promise == Promise::exact && result.status != Status::optimal)) {
    faults.push_back(says + is_optimum);
  }
  if (!(bound <= optimum + tolerance)) {
    faults.push_back("the lower bound is " + detail::number_text(bound) + is_optimum);
  }
  // A steady plan is a free plan too, and a fleet of fixed size is an autoscaled one.
  using Real = typename I::real_type;
  if (result.free_routing) {
    BestKnown<Real> known = truth.free_routing.value_or(BestKnown<Real>{truth.plan->cost(), 0});
    known.cost = std::min(known.cost, truth.plan->cost());
    detail::find_twin_faults(*result.free_routing, known, tolerance, "under free routing",
                             "free plan", faults);
  }
  if (result.without_autoscaling) {
    const BestKnown<Real> known = truth.without_autoscaling.value_or(
        BestKnown<Real>{result.without_autoscaling->cost, truth.plan->cost()});
    detail::find_twin_faults(*result.without_autoscaling, known,
                             detail::cost_noise(instance, static_cast<double>(known.cost)),
                             "without autoscaling", "fleet of fixed size", faults);
  }
  if (result.ok() && result.plan) {
    const auto cost = static_cast<double>(result.plan->cost());
    const bool proved = result.status == Status::optimal;
    if (cost < optimum - tolerance || (proved && cost > optimum + tolerance)) {
      faults.push_back(says + " at a cost of " + detail::number_text(cost) + is_optimum);
    } else if (proved && bound < cost - tolerance) {
      faults.push_back(says + ", but the lower bound is only " + detail::number_text(bound));
    }
  }
  return faults;
}

/// As above, with the `Oracle` as the truth.
template <class I>
[[nodiscard]] std::vector<std::string> find_faults(const I& instance, const ResultFor<I>& result,
                                                   Promise promise = Promise::honest) {
  const ResultFor<I> truth = Oracle<I>{}.solve(instance);
  std::vector<std::string> faults = find_faults(instance, result, truth, promise);
  if (result.without_autoscaling && !truth.without_autoscaling &&
      detail::view_of(instance).scales()) {
    faults.emplace_back("there is a cost without autoscaling, but no fleet of fixed size is valid");
  }
  return faults;
}

} // namespace gwplace::testing

#include "gwplace/detail/util/restore_macros.inc"
