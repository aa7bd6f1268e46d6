#include "budget_page.hpp"

#include <optional>
#include <string>

#include "wording.hpp"

namespace planner {
namespace {

/// `settings` are the instance's own unless something was bought.
double sla_scale_at(const gwplace::Budget<>& budget, const gwplace::BudgetPoint<>& point) {
  return budget.settings.sla_scale *
         (budget.bought ? point.scale / budget.bought->scale : point.scale);
}

std::string flag_for(const gwplace::Budget<>& budget, const gwplace::BudgetPoint<>& point) {
  return budget.tightened == gwplace::Tighten::target
             ? "--target-ms " + number_text(point.target_ms.value_or(0))
             : "--sla-scale " + words::scale_up(sla_scale_at(budget, point));
}

Json point_json(const gwplace::Budget<>& budget,
                const std::optional<gwplace::BudgetPoint<>>& point) {
  if (!point) {
    return {};
  }
  return {{"scale", point->scale},
          {"sla_scale", sla_scale_at(budget, *point)},
          {"target_ms", or_null(point->target_ms)},
          {"status", to_string(point->status)},
          {"bill", or_null(point->bill)},
          {"lower_bound", point->lower_bound}};
}

} // namespace

std::string budget_text(const gwplace::Budget<>& budget) {
  if (budget.bought) {
    return budget.message + " To hold other commands to this latency, give " +
           flag_for(budget, *budget.bought) + ".";
  }
  return budget.message +
         (budget.looser ? " To accept that, give " + flag_for(budget, *budget.looser) + "." : "");
}

Json budget_json(const gwplace::Budget<>& budget, double sum) {
  return {{"sum", sum},
          {"tightened", to_string(budget.tightened)},
          {"proved", budget.proved},
          {"message", budget.message},
          {"bought", point_json(budget, budget.bought)},
          {"tighter", point_json(budget, budget.tighter)},
          {"stated", point_json(budget, budget.stated)},
          {"looser", point_json(budget, budget.looser)},
          {"loosest", point_json(budget, budget.loosest)},
          {"solves", budget.solves}};
}

} // namespace planner
