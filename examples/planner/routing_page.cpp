#include "routing_page.hpp"

#include <optional>
#include <string>

#include "skipped.hpp"
#include "table.hpp"
#include "wording.hpp"

namespace planner {
namespace {

Table routing_table(const std::vector<gwplace::RoutingPrice<>>& prices) {
  Table table({{"routing", "Routing"},
               {"status", ""},
               {"", "Status"},
               {"stop_reason", ""},
               {"cost", "Cost a month", money},
               {"lower_bound", ""},
               {"", "At least", money_down},
               {"extra_share", ""},
               {"", "Over free", fine_percent},
               {"clusters", "Clusters", quantity},
               {"refusal", ""}});
  for (const gwplace::RoutingPrice<>& price : prices) {
    const gwplace::Result<>& result = price.result;
    const gwplace::Plan<>* const plan = result.ok() && result.plan ? &*result.plan : nullptr;
    const std::string status(price.refusal ? "unsupported" : to_string(result.status));
    const double extra = price.extra_cost ? price.extra_cost->amount : 0;
    const bool has_share = plan != nullptr && price.extra_cost && plan->cost() > extra;
    const std::string over_free =
        price.extra_cost ? words::percent_over(result, prices.front().result, true, 2) : "";
    table.add({to_string(price.routing), status,
               was_skipped(result) && plan == nullptr ? "skipped" : status,
               to_string(true_reason(result.stop_reason)),
               plan != nullptr ? Json(plan->cost()) : Json(),
               plan != nullptr ? Json(result.lower_bound) : Json(),
               result.status == gwplace::Status::feasible ? Json(result.lower_bound) : Json(),
               has_share ? Json(extra / (plan->cost() - extra)) : Json(),
               over_free.empty() ? Json() : Json(over_free),
               plan != nullptr ? Json(plan->clusters().size()) : Json(), or_null(price.refusal)});
  }
  return table;
}

std::string peak_text(const gwplace::NearestPeak<>& peak) {
  return "'" + peak.cluster + "' at " + percent(peak.utilisation) + " of its capacity" +
         (peak.period ? " in period '" + *peak.period + "'" : "") +
         (peak.failure ? " after the loss of '" + *peak.failure + "'" : "");
}

Json peak_json(const std::optional<gwplace::NearestPeak<>>& peak) {
  if (!peak) {
    return {};
  }
  return {{"cluster", peak->cluster},
          {"utilisation", peak->utilisation},
          {"period", or_null(peak->period)},
          {"failure", or_null(peak->failure)}};
}

/// Empty where no weights were assumed.
std::optional<gwplace::NearestUtilisation<>> without_weights(const gwplace::Instance<>& instance,
                                                             const gwplace::Result<>& routed) {
  if (instance.settings().routing == gwplace::Routing::nearest || !routed.plan) {
    return std::nullopt;
  }
  return gwplace::nearest_utilisation(instance, routed.plan->fleet());
}

} // namespace

void add_routings(Page& page, const std::vector<gwplace::RoutingPrice<>>& prices) {
  if (prices.empty()) {
    return;
  }
  page.heading("The price of each routing");
  page.table(routing_table(prices), true);
  std::vector<std::string> remarks;
  for (const gwplace::RoutingPrice<>& price : prices) {
    const auto& diagnosis = price.result.diagnosis;
    if (price.refusal || (diagnosis && !diagnosis->conflicts.empty())) {
      remarks.push_back(std::string(to_string(price.routing)) + ": " +
                        (price.refusal ? *price.refusal : diagnosis->conflicts.front().message));
    }
  }
  if (!remarks.empty()) {
    page.gap();
    page.bullets(remarks);
  }
}

Json routings_json(const std::vector<gwplace::RoutingPrice<>>& prices) {
  Json json = routing_table(prices).json();
  for (std::size_t k = 0; k < prices.size(); ++k) {
    json[k]["extra_cost"] = difference_json(prices[k].extra_cost);
  }
  return json;
}

void add_assumed_routing(Page& page, const gwplace::Instance<>& instance,
                         const gwplace::Result<>& routed) {
  switch (instance.settings().routing) {
  case gwplace::Routing::free:
    page.line("This assumes free routing: the best weights for each period and each failure.");
    break;
  case gwplace::Routing::steady:
    page.line("This assumes steady routing: the best fixed weights and backups.");
    break;
  case gwplace::Routing::nearest:
    page.line(
        "This assumes nearest routing: each region goes to the nearest cluster that is alive.");
    break;
  }
  if (const auto found = without_weights(instance, routed); found && found->normal) {
    page.line("Without weights, nearest routing would put " + peak_text(*found->normal) +
              (found->after_loss ? ", and " + peak_text(*found->after_loss) : "") +
              ". To check that, use --routing nearest.");
  }
}

void add_assumed_routing(Json& json, const gwplace::Instance<>& instance,
                         const gwplace::Result<>& routed) {
  json["assumed_routing"] = to_string(instance.settings().routing);
  if (const auto found = without_weights(instance, routed)) {
    json["nearest_utilisation"] = {{"normal", peak_json(found->normal)},
                                   {"after_loss", peak_json(found->after_loss)}};
  }
}

} // namespace planner
