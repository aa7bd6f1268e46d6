// The best share that an instance can reach, and the nearest targets that it can meet.
//
// `target_reach` bounds the share. Where other policies keep every plan below that bound, bisection
// on an oracle finds it, as it does the least `target_ms`.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "gwplace/detail/diagnosis/least_change.hpp"
#include "gwplace/detail/diagnosis/target_reach.hpp"

namespace gwplace::detail {

/// `HasPlan` is called as a `FeasibilityOracle` is.
template <class HasPlan> class TargetDiagnosis {
public:
  /// `view` has no plan, and has one without its target.
  TargetDiagnosis(View view, HasPlan has_plan, const Deadline& deadline)
      : view_(std::move(view)), has_plan_(std::move(has_plan)),
        share_(view_.settings.target_share.value_or(0)), ms_(view_.settings.target_ms.value_or(0)),
        reach_(target_reach(view_, deadline)) {}

  /// Adds the fixes to `conflict`, and the period and the regions if they are known. Returns the
  /// end of its sentence. If the period is still to be found, `cause` is where to look: the
  /// instance, with the lowest share known to fail.
  std::string run(IndexConflict& conflict, std::optional<View>& cause) && {
    const double bound = reach_.share > check_tolerance ? six_digits_down(reach_.share) : 0;
    const bool attained = reach_.misses(view_) && has_plan_(with_target(ms_, bound)) == true;
    LeastChange best{bound, true};
    if (!attained) {
      best = least_count(std::ceil(std::min(bound, share_) * steps - grid_tolerance), 0,
                         [&](double step) { return has_plan_(with_target(ms_, step / steps)); });
      best.bound /= steps;
    }
    add_fix(FixKind::lower_target_share, "target_share", share_, best, conflict);
    add_fix(FixKind::raise_target_ms, "target_ms", ms_, least_ms(), conflict);

    std::string text = std::string(": the best share ") + (best.proved ? "" : "found ") +
                       "within target_ms of " + number_text(ms_) + " is " +
                       number_text(best.bound) + demand_scale_text(view_);
    if (!attained) {
      cause = with_target(ms_, best.proved ? std::min(share_, best.bound + 1 / steps) : share_);
      return text;
    }
    cause.reset();
    conflict.period = view_.period_name({reach_.period});
    conflict.shortfall_rps = (share_ - reach_.share) * view_.total_demand(reach_.period);
    conflict.regions = reach_.distant;
    append(conflict.regions, reach_.crowded);
    return text + view_.when({reach_.period}) + slow_regions_text();
  }

private:
  /// Bisection finds a share to four decimals.
  static constexpr double steps = 1e4;

  [[nodiscard]] View with_target(double ms, double share) const {
    View changed = view_;
    changed.settings.target_ms = ms;
    changed.settings.target_share = share;
    return changed;
  }

  /// Only the latency of some route can be the least. At the highest, no route is slow.
  [[nodiscard]] LeastChange least_ms() const {
    std::vector<double> list{ms_};
    for (std::size_t i = 0; i < view_.regions.size(); ++i) {
      for (std::size_t j = 0; j < view_.clusters.size(); ++j) {
        if (view_.eligible(i, j) && view_.is_slow(i, j)) {
          list.push_back(view_.latency_ms(i, j));
        }
      }
    }
    std::sort(list.begin(), list.end());
    list.erase(std::unique(list.begin(), list.end()), list.end());
    const auto at = [&](double position) { return list[static_cast<std::size_t>(position)]; };
    const LeastChange found = least_count(0, static_cast<double>(list.size() - 1), [&](double k) {
      return has_plan_(with_target(at(k), share_));
    });
    const double ms = at(found.bound);
    return {six_digits(ms, 1, [&](double rounded) { return rounded >= ms; }), found.proved};
  }

  static void add_fix(FixKind kind, const char* name, double from, const LeastChange& change,
                      IndexConflict& conflict) {
    if (change.bound != from && latency_range.holds(change.bound)) {
      conflict.fixes.push_back(
          {kind, change_text(name, from, change.bound) + change.caveat(), change.bound});
    }
  }

  [[nodiscard]] std::string slow_regions_text() const {
    std::string text;
    if (!reach_.distant.empty()) {
      text += named_all("; region", view_.regions, reach_.distant) +
              (reach_.distant.size() == 1 ? " has" : " have") + " no usable cluster that near";
    }
    if (!reach_.crowded.empty()) {
      text += named_all("; the clusters that near to region", view_.regions, reach_.crowded) +
              " are full at their max_replicas";
    }
    return text;
  }

  View view_;
  HasPlan has_plan_;
  double share_;
  double ms_;
  TargetReach reach_;
};

} // namespace gwplace::detail
