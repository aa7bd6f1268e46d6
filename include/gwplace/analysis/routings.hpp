// What weights are worth: the price of each routing, and what a fleet would carry without any.
#pragma once

#include "gwplace/detail/util/hide_macros.inc"

#include <algorithm>
#include <cstddef>
#include <optional>
#include <string>
#include <string_view>
#include <type_traits>
#include <vector>

#include "gwplace/analysis/compare.hpp"
#include "gwplace/model/nearest.hpp"

namespace gwplace {

/// The enumerator's name.
constexpr std::string_view to_string(Routing routing) {
  return detail::words_of(routing)[static_cast<std::size_t>(routing)];
}

/// What one kind of routing costs.
template <class Real = double, class Id = std::string> struct RoutingPrice {
  Routing routing = Routing::free; ///< The one that `result` is for.
  /// `no_plan` after a refusal; `no_plan` and `cancelled` for a solve that was never started.
  Result<Real, Id> result{};
  std::optional<std::string> refusal{}; ///< What is not supported, without C++ names.
  /// Its cost less that of free routing. Empty for free routing, and unless both have a plan.
  std::optional<CostDifference<Real>> extra_cost{};
};

/// The fullest cluster, where each takes every region that it contends for.
template <class Real = double, class Id = std::string> struct NearestPeak {
  Id cluster;                           ///< Its id.
  Real utilisation = 0;                 ///< Load over capacity, before headroom.
  std::optional<std::string> period{};  ///< Of the peak, if there are periods.
  std::optional<std::string> failure{}; ///< The domain that is down, if any.
};

/// What `nearest_utilisation` gives.
template <class Real = double, class Id = std::string> struct NearestUtilisation {
  std::optional<NearestPeak<Real, Id>> normal{};     ///< Empty if no cluster gets traffic.
  std::optional<NearestPeak<Real, Id>> after_loss{}; ///< Also empty without failure domains.
};

namespace detail {

template <class Real, class Id>
Instance<Real, Id> under(const Instance<Real, Id>& instance, Routing routing) {
  return instance.with_settings(rerouted(instance.settings(), routing));
}

/// Each plan is one of the looser routing too, and each bound holds for the tighter one. So a solve
/// that was cut short cannot make fewer choices look cheaper.
template <class Real, class Id>
void reconcile(const Instance<Real, Id>& instance, std::vector<RoutingPrice<Real, Id>>& prices) {
  for (std::size_t k = prices.size() - 1; k > 0; --k) {
    const Plan<Real, Id>* tighter = valid_plan(prices[k].result);
    Result<Real, Id>& looser = prices[k - 1].result;
    if (tighter != nullptr && !prices[k - 1].refusal &&
        (valid_plan(looser) == nullptr || minus(tighter->cost(), looser.plan->cost()) < 0) &&
        check(under(instance, prices[k - 1].routing), *tighter).ok()) {
      looser.plan = *tighter;
      looser.status = Status::feasible;
      looser.violations.clear();
    }
  }
  Real bound = 0;
  for (RoutingPrice<Real, Id>& price : prices) {
    if (const Plan<Real, Id>* plan = valid_plan(price.result)) {
      price.result.lower_bound = std::min(plan->cost(), std::max(bound, bound_of(price.result)));
      const bool is_capped = price.routing == Routing::steady && instance.settings().max_moved;
      bound = is_capped ? bound : price.result.lower_bound; // Nearest routing has no such cap.
    }
    if (price.routing != Routing::free) {
      price.extra_cost = saving(best_known(price.result), best_known(prices.front().result));
    }
  }
}

} // namespace detail

/// The price of free, steady and nearest routing, in that order. `best` is a result for `instance`,
/// and stands for its own routing; `placer` solves the other two. **Give it a time limit** beyond a
/// few dozen clusters, where neither steady nor nearest routing is soon proved. A tighter routing's
/// plan stands in for a looser one's that is dearer, and a looser one's bound holds for the tighter
/// ones.
template <class Real, class Id, detail::CheckedPlacer<Instance<Real, Id>> P>
[[nodiscard]] std::vector<RoutingPrice<Real, Id>>
compare_routings(const Instance<Real, Id>& instance, const Result<Real, Id>& best, const P& placer,
                 const StopOptions& options = {}) {
  std::vector<RoutingPrice<Real, Id>> prices{
      {Routing::free}, {Routing::steady}, {Routing::nearest}};
  const Plan<Real, Id>* start = nullptr;
  for (std::size_t k = prices.size(); k-- > 0;) {
    RoutingPrice<Real, Id>& price = prices[k];
    if (price.routing == instance.settings().routing) {
      price.result = best;
    } else if (options.stop_token.stop_requested()) {
      price.result = detail::never_started<Real, Id>();
    } else {
      try {
        const Instance<Real, Id> rerouted = detail::under(instance, price.routing);
        price.result = detail::solve_from(placer, rerouted, start);
        detail::verify(rerouted, price.result);
      } catch (const UnsupportedError& error) {
        price.refusal = error.plain_message();
      }
    }
    start = price.result.ok() ? detail::valid_plan(price.result) : start;
  }
  if (Result<Real, Id>& loosest = prices.front().result; best.free_routing && loosest.ok()) {
    loosest.lower_bound = std::max(loosest.lower_bound, best.free_routing->lower_bound);
  }
  detail::reconcile(instance, prices);
  return prices;
}

/// How full a fleet gets behind a service that takes no weights, whatever the instance's `routing`.
/// It uses the instance's `nearest_margin_ms`.
template <class Real, class Id>
[[nodiscard]] NearestUtilisation<Real, Id>
nearest_utilisation(const Instance<Real, Id>& instance,
                    const std::type_identity_t<Fleet<Id>>& fleet) {
  const detail::View& view = detail::view_of(instance);
  const detail::Solution solution = detail::to_solution(instance, fleet);
  NearestUtilisation<Real, Id> found;
  for (const auto& routing : detail::NearestRouting<>(view, solution.counts).all_draws()) {
    const detail::Scenario& scenario = routing.scenario;
    const auto capacity = detail::raw_capacity(view, solution.counts_in(scenario.period));
    const std::vector<double> load = detail::loads(view, routing);
    auto& peak = scenario.is_failure() ? found.after_loss : found.normal;
    for (std::size_t j = 0; j < load.size(); ++j) {
      const auto share = static_cast<Real>(load[j] > 0 ? load[j] / capacity[j] : 0);
      if (share > (peak ? peak->utilisation : 0)) {
        peak = {instance.clusters()[j].id, share, view.period_name(scenario),
                view.failure_name(scenario)};
      }
    }
  }
  return found;
}

} // namespace gwplace

#include "gwplace/detail/util/restore_macros.inc"
