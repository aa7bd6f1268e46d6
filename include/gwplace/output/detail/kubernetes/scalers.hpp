// Decides how each workload follows its replicas by period, and says what that assumes and costs.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <optional>
#include <set>
#include <string>
#include <utility>
#include <vector>

#include "gwplace/output/detail/export_text.hpp"
#include "gwplace/output/detail/kubernetes/cron_windows.hpp"
#include "gwplace/output/detail/kubernetes/load_target.hpp"
#include "gwplace/output/rule_use.hpp"

namespace gwplace::detail::output {

/// The replicas of one size in one cluster.
struct Scaler {
  int least = 0;
  int peak = 0; ///< The plan's.
  int most = 0;
  List<CronWindow> windows{}; ///< For a schedule.
  int cpu_percent = 0;        ///< The target of scaling on load, or of a schedule's trigger.

  [[nodiscard]] bool is_scheduled() const { return !windows.empty(); }
  [[nodiscard]] bool follows_load() const { return cpu_percent > 0 && !is_scheduled(); }
  [[nodiscard]] bool varies() const { return is_scheduled() || follows_load(); }
};

constexpr bool is_envoy(Workload workload) {
  return workload == Workload::envoy_gateway || workload == Workload::envoy_autoscaler;
}

GWPLACE_LAZY class ScalerChoice {
public:
  /// `no_schedule` says why the target can have none, if so.
  ScalerChoice(const Deployment& deployment, const ScalingOptions& options, std::string no_schedule,
               Export& result)
      : view_(deployment.view), solution_(deployment.solution), options_(options),
        no_schedule_(std::move(no_schedule)), result_(result) {
    for (std::size_t t = 0; t < view_.sizes.size(); ++t) {
      const int peak = solution_.counts[t];
      scalers_.push_back({peak, peak, view_.sizes[t].max_replicas});
      if (const std::vector<int> counts = planned(t);
          *std::min_element(counts.begin(), counts.end()) < peak) {
        varying_.push_back(t);
      }
    }
  }

  /// By size. Throws `InputError` for an option that cannot be honoured.
  List<Scaler> run() && {
    validate();
    if (varying_.empty() && options_.by != Scaling::automatic && options_.by != Scaling::peak) {
      add_note(result_, warning_note("nothing_to_scale",
                                     "the plan has the same replicas in every period, so there is "
                                     "nothing for --scaling to follow; solve with --autoscale"));
    } else if (!varying_.empty() && options_.by == Scaling::peak) {
      add_note(result_, info_note("peak_held", "each cluster runs its peak throughout"));
      tell_of_fleet({solution_.counts});
    } else if (!varying_.empty()) {
      const auto table = find_timetable();
      table ? schedule(*table) : follow_load();
    }
    if (!options_.cpu_trigger && !any_of(scalers_, [](auto& s) { return s.is_scheduled(); })) {
      add_note(result_, warning_note("nothing_to_scale",
                                     "there is no schedule, so --no-cpu-trigger changes nothing"));
    }
    return std::move(scalers_);
  }

private:
  [[nodiscard]] std::vector<int> planned(std::size_t size) const {
    std::vector<int> counts;
    counts.reserve(view_.demand.size());
    for (std::size_t p = 0; p < view_.demand.size(); ++p) {
      counts.push_back(solution_.counts_in(p)[size]);
    }
    return counts;
  }

  [[nodiscard]] int first_day() const {
    return position_among(options_.first_day, weekday_names) - 1;
  }

  void validate() const {
    Faults<> faults;
    const std::string item = "the scaling";
    faults.require(item, "", "lead_minutes", options_.lead_minutes,
                   {0, 1440, false, "from 0 to 1,440"});
    faults.require(item, "", "period_minutes", options_.period_minutes,
                   {1, 1440, false, "from 1 to 1,440"});
    faults.require(item, "", "tolerance", options_.tolerance, {0, 0.5, false, "from 0 to 0.5"});
    faults.require(item, "", "full_load_cpu", options_.full_load_cpu,
                   {10, 10'000, false, "a percentage from 10 to 10,000"});
    if (first_day() < 0) {
      faults.add(named("the first day", options_.first_day), "first_day", options_.first_day,
                 "it must be a day of the week, such as monday");
    }
    const std::string& zone = options_.time_zone;
    if (lower_cased(zone).find_first_not_of("abcdefghijklmnopqrstuvwxyz0123456789/_+-") !=
            std::string::npos ||
        (zone.find('/') == std::string::npos && zone != "UTC")) {
      faults.add(named("the time zone", zone), "time_zone", zone,
                 "it must be UTC, or an IANA name such as Europe/Berlin");
    }
    faults.throw_if_any();
  }

  std::optional<Timetable> find_timetable() {
    if (options_.by == Scaling::load) {
      return std::nullopt;
    }
    auto table = !no_schedule_.empty()
                     ? std::nullopt
                     : timetable_of(on_clock_of(view_.periods, options_.time_zone), first_day(),
                                    options_.period_minutes);
    if (table && !table->unplaced_zone.empty()) {
      throw InputError("the periods are in " + named("the time zone", table->unplaced_zone) +
                       ", whose offset is not known; give its IANA name with --time-zone");
    }
    if (table && table->is_utc && options_.time_zone != "UTC") {
      throw InputError(named("the time zone", options_.time_zone) +
                       " cannot apply: " + named("period", view_.periods[0]) +
                       " names a zone of its own; without --time-zone the schedule is in UTC");
    }
    if (table) {
      return table;
    }
    const std::string why =
        !no_schedule_.empty() ? no_schedule_
        : options_.period_minutes
            ? words::counted(view_.periods.size(), "period") + " of " +
                  duration_text(60.0 * *options_.period_minutes) + " do not fill a day"
            : "the periods, " + some_of(view_.periods) +
                  ", are not the times of a whole day or week; --period-minutes says that they are";
    if (options_.by == Scaling::schedule || options_.period_minutes) {
      throw InputError("there can be no schedule: " + why);
    }
    add_note(result_, info_note("no_schedule", "there is no schedule: " + why));
    return std::nullopt;
  }

  /// The planned load stays within the headroom, so this target adds replicas only for a surprise.
  [[nodiscard]] int trigger_percent() const {
    return std::max(1, static_cast<int>(view_.headroom(false) * options_.full_load_cpu + 1e-9));
  }

  void schedule(const Timetable& table) {
    std::vector<Counts> running(table.minutes(), solution_.counts);
    std::set<std::string> rounded;
    for (const std::size_t t : varying_) {
      std::vector<int> needed;
      needed.reserve(table.minutes());
      for (const std::vector<std::size_t>& periods : table.periods_at) {
        needed.push_back(periods.empty() ? solution_.counts[t] : 0);
        for (const std::size_t p : periods) {
          needed.back() = std::max(needed.back(), solution_.counts_in(p)[t]);
        }
      }
      needed = highest_nearby(needed, 0, static_cast<std::size_t>(options_.lead_minutes));
      const std::vector<int> asked = on_levels(needed, options_.tolerance);
      if (asked != needed) {
        rounded.insert(view_.clusters[view_.sizes[t].cluster].id);
      }
      scalers_[t].least = *std::min_element(asked.begin(), asked.end());
      scalers_[t].windows = cron_windows(asked);
      if (options_.cpu_trigger && scalers_[t].is_scheduled()) {
        scalers_[t].cpu_percent = trigger_percent();
      }
      const std::vector<int> counts = as_run(asked, options_.tolerance);
      for (std::size_t m = 0; m < counts.size(); ++m) {
        running[m][t] = counts[m];
      }
    }
    tell_of_schedule(table);
    tell_of(result_,
            info_note("counts_rounded",
                      "the autoscaler ignores a step of " +
                          words::amount_text(100 * options_.tolerance) +
                          "% or less, so some counts are rounded up (see --hpa-tolerance)"),
            {rounded.begin(), rounded.end()});
    tell_of_fleet(std::move(running));
  }

  void tell_of_schedule(const Timetable& table) {
    const std::string cycle = table.is_weekly() ? "week" : "day";
    add_note(result_,
             info_note("schedule_cycle",
                       "KEDA repeats the schedule every " + cycle + ", with " +
                           named("period", view_.periods[0]) + " from " +
                           table.time_text(table.first_minute) + " " + options_.time_zone +
                           (table.uses_first_day ? "; --time-zone and --first-day change that"
                            : table.is_utc       ? ""
                                                 : "; --time-zone changes that")));
    add_note(
        result_,
        info_note(
            "lead_time",
            "replicas are asked for " +
                words::counted(static_cast<std::size_t>(options_.lead_minutes), "minute") +
                " before their period. That assumes that KEDA's reaction of up to a minute, a new "
                "node if "
                "one is needed, and the pod's start all fit in that time; --lead-time changes it"));
    add_note(result_,
             info_note("cpu_trigger",
                       options_.cpu_trigger
                           ? "beyond the schedule, KEDA adds replicas when pods use over " +
                                 std::to_string(trigger_percent()) +
                                 "% of their CPU request (see --full-load-cpu). That needs such a "
                                 "request, and a metrics server; --no-cpu-trigger leaves it out"
                           : "without a CPU trigger, the schedule does not react to load"));
    if (table.folds) {
      add_note(result_,
               info_note("schedule_folded", "the periods span more than a " + cycle +
                                                ", so each time takes the most replicas that any " +
                                                cycle + " needs"));
    }
    const auto gaps = std::count_if(table.periods_at.begin(), table.periods_at.end(),
                                    [](const auto& periods) { return periods.empty(); });
    if (gaps > 0) {
      add_note(result_,
               info_note("schedule_gaps",
                         "no period covers " + duration_text(60.0 * static_cast<double>(gaps)) +
                             " of the " + cycle + ", in which each cluster runs its peak"));
    }
    if (!table.uses_first_day && first_day() != 0) {
      add_note(result_, warning_note("first_day_ignored",
                                     "--first-day changes nothing: the periods name their days, or "
                                     "are those of one day"));
    }
    if (options_.time_zone != "UTC" && !options_.time_zone.starts_with("Etc/")) {
      add_note(result_,
               warning_note("summer_time",
                            "if " + options_.time_zone +
                                " has summer time, KEDA can miss a window that ends in the hour "
                                "that the clocks skip; hold the peak on that day, or plan in UTC"));
    }
  }

  void follow_load() {
    // By period and cluster, in normal operation.
    std::vector<std::vector<double>> load(view_.demand.size(),
                                          std::vector<double>(view_.clusters.size()));
    for (const ScenarioRouting& routing : solution_.routings) {
      if (!routing.scenario.is_failure()) {
        load[routing.scenario.period] = loads(view_, routing);
      }
    }
    const std::vector<long long> totals = cluster_totals(view_, solution_.counts);
    const double headroom = view_.headroom(false);
    std::vector<Counts> running(view_.demand.size(), solution_.counts);
    std::set<std::string> mixed;
    for (const std::size_t t : varying_) {
      const Size& size = view_.sizes[t];
      if (totals[size.cluster] > solution_.counts[t]) {
        mixed.insert(view_.clusters[size.cluster].id);
        continue;
      }
      const std::vector<int> counts = planned(t);
      std::vector<double> replicas(counts.size());
      int least = *std::min_element(counts.begin(), counts.end());
      for (std::size_t p = 0; p < counts.size(); ++p) {
        replicas[p] = load[p][size.cluster] / size.rps;
        const int reserve = counts[p] - static_cast<int>(std::ceil(replicas[p] / headroom - 1e-6));
        least = std::max(least, reserve);
      }
      const LoadTarget target =
          load_target(counts, replicas, least, size.max_replicas, headroom, options_);
      scalers_[t].least = target.floor;
      scalers_[t].cpu_percent = target.cpu_percent;
      for (std::size_t p = 0; p < counts.size(); ++p) {
        running[p][t] = target.counts[p];
      }
    }
    add_note(result_, info_note("load_target",
                                "each autoscaler's floor and CPU target give every period at least "
                                "its planned replicas, "
                                "failover reserve included. That assumes that a replica uses " +
                                    words::amount_text(options_.full_load_cpu) +
                                    "% of its CPU request at replica_rps (see --full-load-cpu), "
                                    "and that new pods are ready "
                                    "before the load has risen further: an autoscaler has no lead "
                                    "time, and the reserve is "
                                    "short until they are"));
    tell_of(
        result_,
        info_note("sizes_held_at_peak",
                  "kept at their peak, since autoscalers of several sizes would share one load"),
        {mixed.begin(), mixed.end()});
    tell_of_fleet(std::move(running));
  }

  /// `running` has the counts of equally long times. Each is at least the plan's.
  void tell_of_fleet(std::vector<Counts> running) {
    Solution fleet = unrouted_by_period(view_, std::move(running));
    double extra = 0;
    for (std::size_t j = 0; j < view_.clusters.size(); ++j) {
      fleet.reserved.emplace_back(reserved_replicas(view_, solution_, j));
    }
    for (std::size_t t = 0; t < view_.sizes.size(); ++t) {
      extra += replica_cost(view_, fleet, t) - replica_cost(view_, solution_, t);
    }
    add_note(result_, info_note("scaling_cost", "as exported, replicas cost about " +
                                                    words::money(std::max(extra, 0.0)) +
                                                    " a month more than in the plan"));
    std::set<std::string> broken;
    for (const RuleUse& rule : rule_sums(view_, fleet)) {
      if (rule.state == RuleState::broken) {
        broken.insert(rule.name);
      }
    }
    if (!broken.empty()) {
      add_note(result_, warning_note("scaling_breaks_rules",
                                     "replicas beyond the plan's at times break " +
                                         words::and_list({broken.begin(), broken.end()})));
    }
  }

  const View& view_;
  const Solution& solution_;
  const ScalingOptions& options_;
  std::string no_schedule_;
  Export& result_;
  List<Scaler> scalers_;
  std::vector<std::size_t> varying_; ///< The sizes whose counts differ between periods.
};

} // namespace gwplace::detail::output
