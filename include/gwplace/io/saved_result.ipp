#pragma once

#include <algorithm>
#include <bit>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <string>
#include <string_view>
#include <type_traits>
#include <utility>
#include <vector>

#include "gwplace/detail/util/wording.hpp"
#include "gwplace/io/detail/assembly/plan_labels.hpp"
#include "gwplace/io/detail/text/cells.hpp"
#include "gwplace/io/saved_result.hpp"
#include "gwplace/model/check.hpp"

namespace gwplace {
namespace detail {

/// A hash of records. Fields at their defaults add nothing, so a new field changes no old digest.
GWPLACE_LAZY class RecordHash {
public:
  [[nodiscard]] std::uint64_t value() const { return state_; }

  template <class Value> void add(const Value& value) {
    if constexpr (std::is_floating_point_v<Value>) {
      mix(std::bit_cast<std::uint64_t>(value + 0.0)); // Adding 0 turns -0 into 0.
    } else if constexpr (std::is_same_v<Value, char>) {
      mix(static_cast<unsigned char>(value));
    } else if constexpr (std::is_scalar_v<Value>) {
      mix(static_cast<std::uint64_t>(value));
    } else if constexpr (HasFields<Value>) {
      add_fields(value);
    } else if constexpr (std::is_same_v<Value, PairTable>) {
      for (std::size_t i = 0; i < value.region_count(); ++i) {
        for (std::size_t j = 0; j < value.cluster_count(); ++j) {
          add(value.get(i, j).value_or(-1));
        }
      }
    } else if constexpr (requires { *value; }) {
      if (value) {
        add(*value);
      }
    } else {
      mix(value.size());
      for (const auto& element : value) {
        add(element);
      }
    }
  }

private:
  template <class Record> void add_fields(const Record& record) {
    // These are filled in for an export, often after the solve.
    constexpr std::string_view for_exports = "endpoint health_check_id placeholder cidrs geo_codes";
    const Record defaults{};
    Fields<Record>::each(
        [&](const Field& field, const auto& value, const auto& blank) {
          if (value != blank && !is_one_of(field.name, for_exports)) {
            add(field.name);
            add(value);
          }
        },
        record, defaults);
  }

  void mix(std::uint64_t word) {
    state_ = (state_ ^ word) * 0x9E3779B97F4A7C15U + 1;
    state_ ^= state_ >> 32U;
  }

  std::uint64_t state_ = 0;
};

GWPLACE_INLINE std::string instance_digest(const PlainRecords& records) {
  RecordHash<> hash;
  hash.add(records);
  std::string text;
  for (unsigned shift = 0; shift < 64; shift += 4) {
    text += "0123456789abcdef"[hash.value() >> shift & 15U];
  }
  return text;
}

GWPLACE_LAZY std::vector<Note> relabel(const Instance<>& instance, LoadedPlan& saved,
                                       const std::string& file, bool with_routes, bool with_fleet) {
  ReadLog<> log;
  saved.plan =
      PlanLabels<>(view_of(instance), file, log).resolve(saved.plan, with_routes, with_fleet);
  return log.notes();
}

/// Whether the loads or the latencies that a plan states are not today's. A file may leave them
/// out.
GWPLACE_LAZY bool states_other_traffic(const Plan<>& stated, const Plan<>& today) {
  const auto differs = [](double given, double now) {
    return given != 0 && given != now && !(std::abs(given - now) <= printed_precision * given);
  };
  const auto total_ms = [](const Plan<>& plan) {
    double total = 0;
    for (const Route<>& route : plan.routes()) {
      total += route.latency_ms;
    }
    return total;
  };
  return differs(total_ms(stated), total_ms(today)) ||
         any_of(stated.clusters(), [&](const OpenCluster<>& open) {
           return differs(open.load_rps, today.load_rps(open.id));
         });
}

/// Whether a stated cost that is not today's may have been right when it was written. The digest
/// tells. Without one, a whole result was priced by a placer, and any other plan needs evidence.
GWPLACE_LAZY bool is_priced_for_other_data(const Instance<>& instance, const LoadedPlan& saved,
                                           const Plan<>& today) {
  const double cost = saved.plan.cost();
  const double parts = saved.plan.cost_breakdown().total();
  if (parts != 0 && !(std::abs(parts - cost) <= printed_precision * parts)) {
    return false; // No data makes that right.
  }
  if (saved.outcome && !saved.outcome->instance_digest.empty()) {
    return saved.outcome->instance_digest != instance_digest(records_of(instance));
  }
  return (saved.outcome && parts != 0) || states_other_traffic(saved.plan, today);
}

GWPLACE_LAZY Result<> saved_verdict(const Instance<>& instance, const LoadedPlan& saved) {
  const Plan<>& stated = saved.plan;
  Plan<> today = make_plan(instance, stated.fleet(), stated.routes(), stated.failovers());
  Result<> result = evaluate(instance, saved.has_cost ? stated : today);
  const auto is_cost = [](const Violation<>& broken) { return broken.kind == ViolationKind::cost; };
  if (any_of(result.violations, is_cost) && is_priced_for_other_data(instance, saved, today)) {
    erase_where(result.violations, is_cost);
    result.status = result.violations.empty() ? Status::feasible : Status::violates;
    add_note(result, info_note("cost_for_other_data",
                               "the plan states a cost of " + words::money(stated.cost()) +
                                   ", for other data or flags; here it costs " +
                                   words::money(today.cost())));
  }
  result.plan = std::move(today);
  return result;
}

GWPLACE_LAZY Result<> with_saved_outcome(const Instance<>& instance, const LoadedPlan& saved,
                                         Result<> checked) {
  if (!saved.outcome || !checked.ok() || !checked.plan) {
    return checked;
  }
  const SavedOutcome& outcome = *saved.outcome;
  const double cost = checked.plan->cost();
  const double slack = check_tolerance * cost;
  const bool named = !outcome.instance_digest.empty();
  if ((named && outcome.instance_digest != instance_digest(records_of(instance))) ||
      !(std::abs(saved.plan.cost() - cost) <= slack) || outcome.lower_bound > cost + slack) {
    add_note(checked, info_note("saved_for_other_data",
                                "the plan is valid here, but was solved for other data or flags, "
                                "so its saved status and bound are left out"));
    return checked;
  }
  checked.stop_reason = outcome.stop_reason;
  checked.solve_seconds = outcome.solve_seconds;
  checked.statistics = outcome.statistics;
  for (const Note& note : notes_of(outcome)) {
    // The check has spoken of placeholders as they are now.
    if (note.code != "placeholders" && !contains(checked.notes, to_string(note))) {
      add_note(checked, note);
    }
  }
  // A plan from tighter limits is valid here at the same cost, but its bound is not.
  if (named) {
    const bool proved = outcome.status == Status::optimal && outcome.lower_bound >= cost - slack;
    checked.status = proved ? Status::optimal : Status::feasible;
    checked.lower_bound = std::min(outcome.lower_bound, cost);
    checked.free_routing = outcome.free_routing;
    checked.without_autoscaling = outcome.without_autoscaling;
  } else if (outcome.lower_bound > 0) {
    add_note(
        checked,
        info_note(
            "saved_bound_unproved",
            "the plan's file gives a lower bound of " + words::money_down(outcome.lower_bound) +
                ", but not the data and flags that it holds for, so it is not taken as a proof"));
  }
  return checked;
}

} // namespace detail

GWPLACE_BEGIN_API(saved_result)

GWPLACE_DEFINE std::vector<Note> match_labels(const Instance<>& instance, LoadedPlan& saved,
                                              const std::string& file, bool with_routes) {
  return detail::relabel(instance, saved, file, with_routes, true);
}

GWPLACE_DEFINE Result<> evaluate_saved(const Instance<>& instance, const LoadedPlan& saved) {
  return detail::saved_verdict(instance, saved);
}

GWPLACE_DEFINE Result<> restore_outcome(const Instance<>& instance, const LoadedPlan& saved,
                                        Result<> checked) {
  return detail::with_saved_outcome(instance, saved, std::move(checked));
}

GWPLACE_DEFINE std::vector<Note> match_known_labels(const Instance<>& instance, LoadedPlan& saved,
                                                    const std::string& file) {
  return detail::relabel(instance, saved, file, false, false);
}

GWPLACE_END_API(saved_result);

} // namespace gwplace
