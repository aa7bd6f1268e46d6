// The tightest latency that a monthly sum buys.
#pragma once

#include "gwplace/detail/util/hide_macros.inc"

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <limits>
#include <map>
#include <optional>
#include <type_traits>
#include <utility>
#include <vector>

#include "gwplace/analysis/breakpoints.hpp"
#include "gwplace/analysis/budget_answer.hpp"
#include "gwplace/analysis/difference.hpp"
#include "gwplace/analysis/options.hpp"
#include "gwplace/analysis/solves.hpp"
#include "gwplace/analysis/summary.hpp"
#include "gwplace/model/check.hpp"
#include "gwplace/model/deadline.hpp"
#include "gwplace/model/placer.hpp"
#include "gwplace/model/stop_token.hpp"

namespace gwplace {

/// For `within_budget`.
struct BudgetOptions {
  Tighten tighten = Tighten::automatic; ///< What the sum is spent on.
  StopToken stop_token{};               ///< See `AnalysisOptions`.
  StepCallback on_step{}; ///< After each solve, with the solves so far and an estimate of all.
};

namespace detail {

/// The values of the scale, or of `target_ms`, at which some pair changes sides; rising, and with
/// the instance's own among them.
template <class Real, class Id> class LatencySteps {
public:
  LatencySteps(const Instance<Real, Id>& instance, bool of_target)
      : instance_(instance), of_target_(of_target) {
    const View& view = view_of(instance);
    const double own = of_target ? view.settings.target_ms.value_or(0) : 1;
    values_.push_back(own);
    if (of_target) {
      add_route_latencies(view);
    } else {
      const Breakpoints<Real> points(view, 0, infinity);
      for (std::size_t k = 0; k < points.size(); ++k) {
        values_.push_back(points.scale(k));
      }
    }
    std::sort(values_.begin(), values_.end());
    values_.erase(std::unique(values_.begin(), values_.end()), values_.end());
    own_ = first_from(own);
  }

  [[nodiscard]] std::size_t own() const { return own_; }
  [[nodiscard]] std::size_t last() const { return values_.size() - 1; }

  [[nodiscard]] BudgetPoint<Real> point(std::size_t step) const {
    return of_target_ ? BudgetPoint<Real>{1, static_cast<Real>(values_[step])}
                      : BudgetPoint<Real>{values_[step], instance_.settings().target_ms};
  }

  [[nodiscard]] Instance<Real, Id> at(const BudgetPoint<Real>& point) const {
    Settings<Real> settings = instance_.settings();
    settings.target_ms = point.target_ms;
    settings.sla_scale = static_cast<Real>(view_of(instance_).settings.sla_scale * point.scale);
    return instance_.with_settings(settings);
  }

  /// The tightest step at which a plan that is valid at `step` still is, with its own routes.
  [[nodiscard]] std::size_t needed_by(const Plan<Real, Id>& plan, std::size_t step) const {
    const double needed = of_target_ ? needed_target_ms(plan) : worst_route(instance_, plan).first;
    const std::size_t tightest = first_from(needed);
    return tightest < step && check(at(point(tightest)), plan).ok() ? tightest : step;
  }

private:
  void add_route_latencies(const View& view) {
    values_.push_back(0); // Without demand, any target is met.
    for (std::size_t i = 0; i < view.regions.size(); ++i) {
      for (std::size_t j = 0; j < view.clusters.size(); ++j) {
        const double ms = view.latency_ms(i, j);
        if (view.eligible(i, j) && ms < latency_range.most) {
          // In `float`, the nearest value may be below the sum of a route's parts.
          const auto nearest = static_cast<Real>(ms);
          values_.push_back(widen(widen(nearest) >= ms
                                      ? nearest
                                      : std::nextafter(nearest, std::numeric_limits<Real>::max())));
        }
      }
    }
  }

  [[nodiscard]] double needed_target_ms(const Plan<Real, Id>& plan) const {
    const View& view = view_of(instance_);
    double worst = 0;
    for (const ScenarioRouting& routing : normal_operation(instance_, plan).routings) {
      worst = std::max(worst, latency_quantile(traffic_by_latency(view, {{}, {}, {routing}}),
                                               view.settings.target_share.value_or(0),
                                               share_tolerance<Real>()));
    }
    return worst;
  }

  [[nodiscard]] std::size_t first_from(double value) const {
    return static_cast<std::size_t>(std::lower_bound(values_.begin(), values_.end(), value) -
                                    values_.begin());
  }

  const Instance<Real, Id>& instance_;
  bool of_target_;
  std::vector<double> values_;
  std::size_t own_ = 0;
};

/// The least bill never rises as latency is loosened, so the steps can be bisected.
template <class Real, class Id, class P> class BudgetSearch {
public:
  BudgetSearch(const Instance<Real, Id>& instance, Real sum, const P& placer, Tighten tighten,
               const BudgetOptions& options)
      : latency_price_(instance.settings().latency_price), billed_(instance.with_latency_price(0)),
        steps_(billed_, tighten == Tighten::target), sum_(sum), placer_(placer), options_(options) {
    found_.tightened = tighten;
    found_.settings = instance.settings();
  }

  Budget<Real, Id> run() && {
    const Deadline clock;
    settle(steps_.own());
    if (!best_ && !impossible_ && steps_.last() > steps_.own() && !stopped()) {
      settle(steps_.last());
    }
    for (std::size_t low = first_open_; best_ && low < high_ && !stopped();) {
      const std::size_t middle = low + (high_ - low) / 2;
      const bool bought = probe(middle, true);
      // A plan may reach below a step that an earlier solve left undecided.
      low = !bought ? middle + 1 : high_ < low ? first_open_ : low;
    }
    found_.proved = best_ && first_open_ >= high_;
    if (best_ && high_ <= steps_.own()) {
      buy(std::move(*best_));
    } else {
      decline();
    }
    found_.result.solve_seconds = clock.elapsed();
    found_.message = BudgetWording(found_, sum_).text();
    return std::move(found_);
  }

private:
  [[nodiscard]] bool stopped() {
    if (options_.stop_token.stop_requested()) {
      cut_short_ = StopReason::cancelled;
    }
    return cut_short_ == StopReason::cancelled;
  }

  [[nodiscard]] const Plan<Real, Id>* start() const { return best_ ? valid_plan(*best_) : nullptr; }

  [[nodiscard]] bool affords(const Result<Real, Id>& result) const {
    const Plan<Real, Id>* plan = valid_plan(result);
    return plan != nullptr && minus(monthly_bill(*plan), sum_) <= 0;
  }

  /// With `quickly`, it is enough to know on which side of the sum the least bill lies.
  Result<Real, Id> solve(const Instance<Real, Id>& instance, const Plan<Real, Id>* from,
                         [[maybe_unused]] bool quickly) {
    Result<Real, Id> result = [&] {
      if constexpr (requires { placer_.solve_against(instance, from, sum_); }) {
        if (quickly) {
          return placer_.solve_against(instance, from, sum_);
        }
      }
      return solve_from(placer_, instance, from);
    }();
    ++found_.solves;
    if (options_.on_step) {
      const std::size_t open = std::max(high_, first_open_) - first_open_;
      options_.on_step(found_.solves,
                       found_.solves + 1 +
                           static_cast<std::size_t>(std::log2(static_cast<double>(open + 1))));
    }
    return result;
  }

  /// Whether the sum buys the step.
  bool probe(std::size_t step, bool quickly) {
    BudgetPoint<Real> point = steps_.point(step);
    Result<Real, Id> result =
        stopped() ? never_started<Real, Id>() : solve(steps_.at(point), start(), quickly);
    const Plan<Real, Id>* plan = valid_plan(result);
    point.status = result.status;
    point.bill = plan != nullptr ? std::optional(plan->cost()) : std::nullopt;
    point.lower_bound = plan != nullptr ? bound_of(result) : result.lower_bound;
    const auto known = points_.find(step);
    if (known != points_.end()) {
      point.lower_bound = std::max(point.lower_bound, known->second.lower_bound);
    }
    points_[step] = point;
    const bool too_dear = result.status == Status::infeasible || minus(point.lower_bound, sum_) > 0;
    if (result.stop_reason == StopReason::cancelled || (!too_dear && !affords(result))) {
      cut_short_ = stopped() ? StopReason::cancelled : result.stop_reason;
    }
    ended_early_ = quickly && result.stop_reason == StopReason::gap_limit;
    if (affords(result)) {
      high_ = steps_.needed_by(*plan, step);
      best_step_ = ended_early_ ? none : step;
      best_ = std::move(result);
      return true;
    }
    first_open_ = too_dear ? std::max(first_open_, step + 1) : first_open_;
    if (result.status == Status::infeasible && step == steps_.own()) {
      impossible_ = std::move(result);
    }
    return false;
  }

  /// Where the sum does not buy the step, its least bill is part of the answer.
  void settle(std::size_t step) {
    if (!probe(step, true) && ended_early_ && !stopped()) {
      probe(step, false);
    }
  }

  [[nodiscard]] BudgetPoint<Real> point_for(const Result<Real, Id>& result) const {
    BudgetPoint<Real> point = steps_.point(high_);
    if (const Plan<Real, Id>* plan = valid_plan(result)) {
      point.scale = round_scale(billed_, *plan, point.scale);
      point.status = result.status;
      point.bill = plan->cost();
      point.lower_bound = bound_of(result);
    }
    return point;
  }

  /// The plan of the search may come from a looser step, and knows nothing of the latency price.
  void buy(Result<Real, Id> result) {
    BudgetPoint<Real> point = point_for(result);
    const Instance<Real, Id> bought = steps_.at(point).with_latency_price(latency_price_);
    if (const Plan<Real, Id>* plan = valid_plan(result);
        plan != nullptr && (best_step_ != high_ || latency_price_ > 0)) {
      Plan<Real, Id> kept = make_plan(bought, plan->fleet(), plan->routes(), plan->failovers());
      Result<Real, Id> again = stopped() ? never_started<Real, Id>() : solve(bought, &kept, false);
      const Plan<Real, Id>* other = valid_plan(again);
      const Real bound =
          std::max(point.lower_bound, other != nullptr ? bound_of(again) : again.lower_bound);
      if (affords(again) && minus(other->cost(), kept.cost()) <= 0) {
        kept = *other;
        result = std::move(again);
      } else {
        result.stop_reason = again.stop_reason;
        result.free_routing.reset();
        result.without_autoscaling.reset();
      }
      result.status = minus(kept.cost(), bound) <= 0 ? Status::optimal : Status::feasible;
      result.lower_bound = result.status == Status::optimal ? kept.cost() : bound;
      point.bill = monthly_bill(kept);
      point.lower_bound = latency_price_ > 0 ? point.lower_bound : result.lower_bound;
      point.status =
          minus(monthly_bill(kept), point.lower_bound) <= 0 ? Status::optimal : Status::feasible;
      result.plan = std::move(kept);
    }
    if (!found_.proved) {
      result.status = Status::feasible;
      result.stop_reason = cut_short_;
    }
    found_.result = std::move(result);
    found_.settings = bought.settings();
    found_.bought = point;
    if (const auto next = points_.find(high_ - 1); high_ > 0 && next != points_.end()) {
      found_.tighter = next->second;
    }
  }

  /// A limit is never loosened for the host: what the sum would buy is only told.
  void decline() {
    found_.stated = points_[steps_.own()];
    if (impossible_) {
      found_.result = std::move(*impossible_);
      return;
    }
    if (best_) {
      found_.looser = point_for(*best_);
    } else if (const auto last = points_.find(steps_.last()); last != points_.end()) {
      found_.loosest = last->second;
    }
    found_.result.lower_bound = found_.stated->lower_bound;
    found_.result.stop_reason = cut_short_;
    if (first_open_ > steps_.own()) {
      found_.result.status = Status::infeasible;
      found_.result.diagnosis.emplace().conflicts.push_back(
          {ConflictKind::policy, BudgetWording(found_, sum_).shortfall(), {}, {}, {}});
    }
  }

  Real latency_price_;
  Instance<Real, Id> billed_; ///< Without the latency price.
  LatencySteps<Real, Id> steps_;
  Real sum_;
  const P& placer_;
  const BudgetOptions& options_;
  std::map<std::size_t, BudgetPoint<Real>> points_;
  std::optional<Result<Real, Id>> best_;       ///< Within the sum, and valid at `high_`.
  std::optional<Result<Real, Id>> impossible_; ///< The proof that the instance has no plan.
  std::size_t best_step_ = none;               ///< Where `best_` was solved to the end.
  std::size_t high_ = steps_.own();
  std::size_t first_open_ = 0; ///< Every step below is proved too dear.
  bool ended_early_ = false;
  StopReason cut_short_ = StopReason::completed; ///< Why some step is undecided.
  Budget<Real, Id> found_;
};

} // namespace detail

/// The tightest latency that a monthly sum buys, in about one solve for each halving of the pairs.
/// `sum` bounds the bill, so the search runs without the latency price. A last solve counts that
/// price, and its plan is kept if it is within the sum.
///
/// Most trials only need to know on which side of the sum the least bill lies. A placer with a
/// member `solve_against(instance, const Plan* start, sum)` is called by that, and may stop with
/// `gap_limit` once it knows.
///
/// Throws `InputError` for a bad sum, or to tighten a target that the instance lacks.
template <class Real, class Id, detail::CheckedPlacer<Instance<Real, Id>> P>
[[nodiscard]] Budget<Real, Id> within_budget(const Instance<Real, Id>& instance,
                                             std::type_identity_t<Real> sum, const P& placer,
                                             const BudgetOptions& options = {}) {
  const bool has_target = detail::view_of(instance).has_target();
  detail::Faults<> faults;
  faults.require("budget", "", "the sum", detail::widen(sum),
                 {0, std::numeric_limits<double>::max(), false, "0 or more"});
  if (options.tighten == Tighten::target && !has_target) {
    faults.add("budget", "tighten", "target", "the instance has no target to tighten");
  }
  faults.throw_if_any();
  const Tighten tighten =
      has_target && options.tighten != Tighten::limits ? Tighten::target : Tighten::limits;
  return detail::BudgetSearch<Real, Id, P>(instance, sum, placer, tighten, options).run();
}

} // namespace gwplace

#include "gwplace/detail/util/restore_macros.inc"
