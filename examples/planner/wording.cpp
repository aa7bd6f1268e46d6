#include "wording.hpp"

#include <array>
#include <charconv>

namespace planner {
namespace {

using gwplace::Status;
using gwplace::StopReason;

std::string ending(StopReason reason) {
  switch (reason) {
  case StopReason::completed: return "Finished in ";
  case StopReason::time_limit: return "Reached the time limit after ";
  case StopReason::gap_limit: return "Reached the requested gap after ";
  case StopReason::work_limit: return "Spent its work budget in ";
  case StopReason::cancelled: return "Interrupted after ";
  }
  return "";
}

} // namespace

std::string number_text(double value, std::optional<int> digits) {
  std::array<char, 32> text{};
  char* const last = text.data() + text.size();
  return {text.data(),
          digits ? std::to_chars(text.data(), last, value, std::chars_format::general, *digits).ptr
                 : std::to_chars(text.data(), last, value).ptr};
}

std::string monthly(const gwplace::CostDifference<>& difference) {
  return words::money_bounds(difference) + " a month";
}

std::string cost_text(const gwplace::Plan<>& plan) {
  return money(plan.cost()) + " a month" +
         (plan.cost_breakdown().latency > 0
              ? ", of which " + money(gwplace::monthly_bill(plan)) + " is billed"
              : "");
}

std::string headline(const gwplace::Result<>& result) {
  const std::string cost = result.plan ? cost_text(*result.plan) : "";
  switch (result.status) {
  case Status::optimal: return "Optimal plan: " + cost;
  case Status::feasible: return "Feasible plan: " + cost;
  case Status::infeasible: return "Infeasible: no plan can meet every constraint";
  case Status::no_plan: return "No plan found, though one may exist";
  case Status::violates:
    return "The plan violates " + counted(result.violations.size(), "constraint") + ": " + cost;
  }
  return "";
}

std::string standing(const gwplace::Result<>& result, const std::string& scope) {
  std::string proof;
  if (result.status == Status::optimal || (result.lower_bound > 0 && result.gap() == 0)) {
    proof = "Proved: no plan" + scope + " costs less. ";
  } else if (result.status == Status::feasible && result.lower_bound > 0) {
    proof = "No plan" + scope + " costs less than " + money_down(result.lower_bound) +
            ", a gap of " + gap_percent(result.gap().value_or(1)) + ". ";
  } else if (result.status == Status::feasible) {
    proof = "A cheaper plan may exist. ";
  }
  return proof + ending(result.stop_reason) + duration(result.solve_seconds) + ".";
}

std::string steadiness(const gwplace::Result<>& result) {
  const auto extra = gwplace::steadiness_cost(result);
  if (!extra || !result.plan) {
    return "";
  }
  if (!extra->proved) {
    return "Steady routing costs " + monthly(*extra) + " more than free routing.";
  }
  const double free_cost = result.plan->cost() - extra->amount;
  const std::string amount =
      extra->amount > 0
          ? money(extra->amount) + " a month" +
                (free_cost > 0 ? " (" + percent(extra->amount / free_cost) + ")" : "") + " more"
          : "no more";
  return "Steady routing costs " + amount + " than free routing.";
}

std::string autoscaling(const gwplace::Result<>& result) {
  const auto saving = gwplace::autoscaling_saving(result);
  if (!saving || !result.without_autoscaling) {
    return "";
  }
  const double fixed_cost = result.without_autoscaling->cost;
  return "A fleet of fixed size costs " + money(fixed_cost) + ", so autoscaling saves " +
         (saving->proved && saving->amount > 0 ? percent(saving->amount / fixed_cost) + ", or "
                                               : "") +
         monthly(*saving) + ".";
}

} // namespace planner
