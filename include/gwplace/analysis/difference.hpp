// The difference between two least costs, when either may be unproved.
#pragma once

#include "gwplace/detail/util/hide_macros.inc"

#include <algorithm>
#include <cmath>
#include <limits>
#include <optional>
#include <string>

#include "gwplace/detail/util/text.hpp"
#include "gwplace/detail/util/wording.hpp"
#include "gwplace/model/result.hpp"

namespace gwplace {

/// The difference between two least costs, which is only as sure as their solves. Costs include the
/// price of latency.
template <class Real = double> struct CostDifference {
  Real amount = 0;     ///< A month, between the plans that were found.
  Real least = 0;      ///< The difference between the true optima is at least this.
  Real most = 0;       ///< It is at most this.
  bool proved = false; ///< All three are equal.
};

/// What is paid a month: the plan's cost without the price of its latency.
template <class Real, class Id> [[nodiscard]] Real monthly_bill(const Plan<Real, Id>& plan) {
  return plan.cost() - plan.cost_breakdown().latency;
}

namespace detail {

/// Whether two costs differ by rounding alone.
template <class Real> bool same_cost(Real a, Real b) {
  const Real tolerance =
      std::max(static_cast<Real>(1e-11), 4 * std::numeric_limits<Real>::epsilon());
  return std::abs(a - b) <= tolerance * std::max(a, b);
}

template <class Real> Real minus(Real a, Real b) { return same_cost(a, b) ? Real{0} : a - b; }

/// The least cost that `result` leaves possible. It must be `ok()`.
template <class Real, class Id> Real bound_of(const Result<Real, Id>& result) {
  const Real cost = result.plan->cost();
  return result.status == Status::optimal ? cost : std::min(cost, result.lower_bound);
}

/// Empty without a valid plan.
template <class Real, class Id>
std::optional<BestKnown<Real>> best_known(const Result<Real, Id>& result) {
  if (!result.ok() || !result.plan) {
    return std::nullopt;
  }
  return BestKnown<Real>{result.plan->cost(), bound_of(result)};
}

/// `a` less `b`, and no less than `floor`; empty unless both are known.
template <class Real>
std::optional<CostDifference<Real>> difference(const std::optional<BestKnown<Real>>& a,
                                               const std::optional<BestKnown<Real>>& b,
                                               Real floor = std::numeric_limits<Real>::lowest()) {
  if (!a || !b) {
    return std::nullopt;
  }
  const auto above = [&](Real x, Real y) { return std::max(minus(x, y), floor); };
  const Real least = above(a->lower_bound, b->cost);
  const Real most = above(a->cost, b->lower_bound);
  return CostDifference<Real>{above(a->cost, b->cost), least, most, least == most};
}

/// As `difference`, where every plan of `tighter` is also one of `looser`: so never below zero.
template <class Real>
std::optional<CostDifference<Real>> saving(const std::optional<BestKnown<Real>>& tighter,
                                           const std::optional<BestKnown<Real>>& looser) {
  return difference(tighter, looser, Real{0});
}

/// `cost 28.40 more a month: 5,713.20 against 5,684.80.`, and what of that is unproved or unbilled.
template <class Real, class Id>
std::string extra_cost_text(const CostDifference<Real>& extra, const Plan<Real, Id>& other,
                            const Plan<Real, Id>& plan) {
  const auto money = [](Real amount) { return words::money(std::abs(widen(amount))); };
  std::string text = "cost the same, " + money(plan.cost()) + " a month.";
  if (extra.amount != 0) {
    text = (extra.amount > 0 ? "cost " + money(extra.amount) + " more"
                             : "save " + money(extra.amount)) +
           " a month: " + money(other.cost()) + " against " + money(plan.cost()) + ".";
  }
  if (!same_cost(other.cost_breakdown().latency, plan.cost_breakdown().latency)) {
    const Real billed = minus(monthly_bill(other), monthly_bill(plan));
    text += " That counts the price of latency; the bill would " +
            (billed == 0 ? "stay." : (billed > 0 ? "rise by " : "fall by ") + money(billed) + ".");
  }
  if (!extra.proved) {
    text += " That is not proved: the true extra cost is from " +
            words::money_down(widen(extra.least)) + " to " + words::money_up(widen(extra.most)) +
            ".";
  }
  return text;
}

} // namespace detail

/// What a steady plan costs above free routing. Empty unless the result has both.
template <class Real, class Id>
[[nodiscard]] std::optional<CostDifference<Real>> steadiness_cost(const Result<Real, Id>& result) {
  return detail::saving(detail::best_known(result), result.free_routing);
}

/// What an autoscaled plan saves against a fleet of fixed size. Empty unless the result has both.
template <class Real, class Id>
[[nodiscard]] std::optional<CostDifference<Real>>
autoscaling_saving(const Result<Real, Id>& result) {
  return detail::saving(result.without_autoscaling, detail::best_known(result));
}

} // namespace gwplace

#include "gwplace/detail/util/restore_macros.inc"
