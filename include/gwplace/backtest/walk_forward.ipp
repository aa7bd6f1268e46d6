#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "gwplace/backtest/detail/replay.hpp"
#include "gwplace/backtest/detail/windows.hpp"
#include "gwplace/backtest/walk_forward.hpp"
#include "gwplace/detail/util/parallel.hpp"

namespace gwplace::detail {

/// Rising, and each once. Throws `InputError` for any option that is out of range.
GWPLACE_LAZY std::vector<double> checked_margins(const WalkOptions& options) {
  require_threads(options.threads);
  Faults<> faults;
  const std::string item = "the walk forward";
  const Range some{1, infinity, false, "1 or more"};
  faults.require(item, "", "tolerated_share", options.tolerated_share, share_range);
  faults.require(item, "", "max_windows", static_cast<double>(options.max_windows), some);
  faults.require(item, "", "max_periods", static_cast<double>(options.max_periods), some);
  if (options.margins.empty()) {
    faults.add(item, "margins", "", "it has no margin to try");
  }
  for (const double margin : options.margins) {
    faults.require(item, "", "a margin's demand_scale", margin, scale_range);
  }
  faults.throw_if_any();
  std::vector<double> margins = options.margins;
  std::sort(margins.begin(), margins.end());
  margins.erase(std::unique(margins.begin(), margins.end()), margins.end());
  return margins;
}

GWPLACE_LAZY class Walker {
public:
  Walker(const View& view, const DemandTable& table, const WalkOptions& options, double tolerance)
      : view_(view), options_(options), tolerance_(tolerance), margins_(checked_margins(options)),
        trace_(view, table, options.trace_scale, log_), windows_(view, trace_, options, log_),
        plans_(windows_.list.size()) {}

  WalkForward<double, std::size_t> run(const WindowSolver& solve) && {
    solve_all(solve);
    WalkForward<double, std::size_t> found;
    for (const List<WindowPlan>& plans : plans_) {
      ++(is_whole(plans) ? found.windows : found.windows_stopped);
    }
    found.windows_left_out = windows_.left_out;
    found.tolerated_share = options_.tolerated_share;
    add_notes(found, log_.notes());
    for (std::size_t m = 0; m < margins_.size(); ++m) {
      const auto& margin = found.margins.emplace_back(replay_margin(m));
      if (!margin.replay) {
        continue;
      }
      const double over = margin.replay->normal.over_headroom;
      if (!found.recommended && margin.windows_without_plan == 0 &&
          (over < options_.tolerated_share || over == 0)) {
        found.recommended = m;
      }
      for (const Note& note : margin.replay->coded_notes) {
        if (!any_of(found.coded_notes, [&](const Note& said) { return said.code == note.code; })) {
          add_note(found, note);
        }
      }
    }
    return found;
  }

private:
  /// Margins compare only on the same windows, so one that was cut short counts for none.
  [[nodiscard]] bool is_whole(const List<WindowPlan>& plans) const {
    return plans.size() == margins_.size() && plans.back().stop_reason != StopReason::cancelled;
  }

  /// A thread takes a run of windows. Margins rise, since a solver with a gap might keep the plan
  /// of a larger one, whose spare capacity would then be credited to the lesser.
  void solve_all(const WindowSolver& solve) {
    const std::size_t total = plans_.size() * margins_.size();
    const std::size_t runs = std::min(plans_.size(), static_cast<std::size_t>(options_.threads));
    if (options_.on_step) {
      options_.on_step(0, total);
    }
    Steps<> steps(total, options_.on_step, options_.stop_token);
    parallel_for(runs, options_.threads, [&](std::size_t run) {
      const std::size_t first = run * plans_.size() / runs;
      for (std::size_t w = first; w < (run + 1) * plans_.size() / runs && !steps.stopped(); ++w) {
        const Training training = windows_.training(windows_.list[w]);
        List<WindowPlan>& plans = plans_[w];
        while (plans.size() < margins_.size() && !steps.stopped()) {
          const WindowPlan* const before = !plans.empty() ? &plans.back()
                                           : w > first    ? &plans_[w - 1].front()
                                                          : nullptr;
          plans.push_back(solve(training, margins_[plans.size()],
                                before != nullptr && before->plan ? &*before->plan : nullptr));
          steps.done(1, plans.back().stop_reason);
        }
      }
    });
  }

  /// A margin is spare capacity, and no traffic that anyone pays for.
  [[nodiscard]] double traffic_bill(const Window& window, const Solution& solution) const {
    double sum = 0;
    for (const SteadyRoute& route : solution.steady.value_or(List<SteadyRoute>())) {
      const double price = route.fraction * view_.traffic_cost(route.region, route.cluster);
      for (std::size_t k = window.first; k < window.next; ++k) {
        sum += price * trace_.rps(route.region, k);
      }
    }
    return sum / static_cast<double>(window.next - window.first);
  }

  [[nodiscard]] Margin<double, std::size_t> replay_margin(std::size_t m) const {
    Margin<double, std::size_t> margin{margins_[m]};
    Replay<> replay(view_, trace_, tolerance_);
    double planned = 0;
    for (std::size_t w = 0; w < plans_.size(); ++w) {
      if (!is_whole(plans_[w])) {
        continue;
      }
      const Window& window = windows_.list[w];
      if (const WindowPlan& one = plans_[w][m]; one.plan) {
        replay.add(*one.plan, windows_.rota, window.next, window.end);
        margin.bill += one.fleet_bill + traffic_bill(window, one.plan->solution);
        margin.gap = std::max(margin.gap, one.gap);
        ++planned;
      } else if (margin.windows_without_plan++ == 0) {
        margin.why_no_plan =
            "for the window from " + trace_.time(window.first) + ", " + one.why_none;
      }
    }
    if (planned > 0) {
      margin.replay = std::move(replay).finish();
      margin.bill /= planned;
    }
    return margin;
  }

  const View& view_;
  const WalkOptions& options_;
  double tolerance_;
  std::vector<double> margins_;
  ReadLog<> log_;
  Trace<> trace_;
  Windows<> windows_;
  List<List<WindowPlan>> plans_; ///< By window, then margin.
};

GWPLACE_INLINE WalkForward<double, std::size_t> walk(const View& view, const DemandTable& trace,
                                                     const WindowSolver& solve,
                                                     const WalkOptions& options, double tolerance) {
  if (!view.has_fixed_routes()) {
    refuse_free_routing();
  }
  return Walker<>(view, trace, options, tolerance).run(solve);
}

GWPLACE_LAZY std::string margin_name(const Margin<>& margin) {
  return "demand_scale " + number_text(margin.demand_scale);
}

GWPLACE_LAZY std::string advice_for(const WalkForward<>& walk, const Margin<>& margin,
                                    const Backtest<>& replay, std::string_view currency) {
  std::string text = "At " + margin_name(margin) + ", " +
                     words::percent(replay.normal.over_headroom) +
                     " of samples were over the headroom, and the peak was " +
                     words::percent(replay.normal.peak_utilisation);
  if (replay.after_loss) {
    text += ", or " + words::percent(replay.after_loss->peak_utilisation) + " after the worst loss";
  }
  if (replay.after_zone_loss) {
    text +=
        ", or " + words::percent(replay.after_zone_loss->peak_utilisation) + " with a zone down";
  }
  text += ". The bill is " + words::money(margin.bill, currency) + " a month";
  const Margin<>& least = walk.margins.front();
  if (&least == &margin) {
    return text + ". No lesser margin was tried.";
  }
  if (least.windows_without_plan == 0 && least.bill > 0) {
    const double extra = std::abs(margin.bill - least.bill);
    text += ": " + words::money(extra, currency) + ", or " + words::percent(extra / least.bill) +
            (margin.bill >= least.bill ? ", more" : ", less") + " than at " + margin_name(least);
  }
  return text + ".";
}

GWPLACE_INLINE std::string advice_on(const WalkForward<>& walk, std::string_view currency) {
  if (walk.windows == 0 || walk.margins.empty()) {
    return "The run was stopped before any window was planned at every margin. Give it more time, "
           "or fewer margins.";
  }
  if (walk.recommended) {
    if (const Margin<>& margin = walk.margins.at(*walk.recommended); margin.replay) {
      return advice_for(walk, margin, *margin.replay, currency);
    }
  }
  std::string text;
  double least_over = infinity;
  for (const Margin<>& margin : walk.margins) {
    if (margin.replay && margin.windows_without_plan == 0 &&
        margin.replay->normal.over_headroom < least_over) {
      least_over = margin.replay->normal.over_headroom;
      text = "The best, " + margin_name(margin) + ", was over the headroom in " +
             words::percent(least_over) + " of samples; the aim is under " +
             number_text(100 * walk.tolerated_share) + "%. ";
    }
  }
  return text + (walk.margins.back().windows_without_plan == 0
                     ? "Try larger margins, or a longer window that sees more of the peaks."
                     : "At " + margin_name(walk.margins.back()) +
                           " some windows have no plan: lift what stands in its way, or give the "
                           "solves more time if they ran out of it.");
}

} // namespace gwplace::detail
