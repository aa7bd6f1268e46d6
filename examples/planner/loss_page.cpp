#include "loss_page.hpp"

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <string>
#include <vector>

#include "gwplace/output/route_use.hpp"
#include "wording.hpp"

namespace planner {
namespace {

using gwplace::Taker;
using gwplace::takers_of;

Table pressure_table(const std::vector<gwplace::Loss<>>& losses) {
  Table table({{"failure", "Loss of"},
               {"taker", "Most moves to"},
               {"taken_rps", "Extra rps", quantity},
               {"utilisation", "Top utilisation", percent},
               {"max_latency_ms", "Worst ms", milliseconds},
               {"unserved_rps", "Unserved rps", quantity}});
  for (const auto& loss : losses) {
    const std::vector<Taker> takers = takers_of(loss);
    double worst_ms = 0;
    for (const auto& move : loss.moves) {
      worst_ms = std::max(worst_ms, move.latency_ms);
    }
    const bool has_top = !loss.survivors.empty() && std::isfinite(loss.survivors[0].utilisation);
    table.add({loss.failure, takers.empty() ? Json() : Json(takers[0].cluster),
               takers.empty() ? 0 : takers[0].rps,
               has_top ? Json(loss.survivors[0].utilisation) : Json(),
               takers.empty() ? Json() : Json(worst_ms),
               loss.unserved_rps > 0 ? Json(loss.unserved_rps) : Json()});
  }
  return table;
}

/// Every loss is listed; without `--all`, only the largest takers and regions of each.
void add_moves(Page& page, const std::vector<gwplace::Loss<>>& losses) {
  const std::size_t most_takers = page.shows_all() ? SIZE_MAX : 3;
  const std::size_t most_regions = page.shows_all() ? SIZE_MAX : 2;
  Table table({{"failure", "Loss of"},
               {"taker", "Goes to"},
               {"rps", "Rps", quantity},
               {"regions", "Whose"}});
  bool cut = false;
  for (const auto& loss : losses) {
    const std::vector<Taker> takers = takers_of(loss);
    const std::size_t shown = takers.size() > most_takers && takers.size() - most_takers > 1
                                  ? most_takers
                                  : takers.size();
    double other_rps = 0;
    for (std::size_t k = 0; k < takers.size(); ++k) {
      if (k < shown) {
        table.add({k == 0 ? loss.failure : "", takers[k].cluster, takers[k].rps,
                   listed(takers[k].regions, most_regions)});
        cut = cut || takers[k].regions.size() - 1 > most_regions;
      } else {
        other_rps += takers[k].rps;
      }
    }
    if (shown < takers.size()) {
      table.add({"", counted(takers.size() - shown, "other"), other_rps, nullptr});
      cut = true;
    }
  }
  if (table.size() > 0) {
    page.heading("Whose traffic goes where");
    page.table(table, true);
  }
  if (cut) {
    page.line("--all lists every move.");
  }
}

} // namespace

void add_losses(Page& page, const Instance& instance, const Plan& plan) {
  const std::vector<gwplace::Loss<>> losses = gwplace::losses(instance, plan);
  if (losses.empty()) {
    return;
  }
  page.heading("After a failure");
  if (instance.periods().size() > 1) {
    page.line(
        "Moves are those of the lost clusters' busiest period; utilisation is the top of all.");
  }
  page.table(pressure_table(losses), true);
  add_moves(page, losses);
}

void add_idle_clusters(Page& page, const Instance& instance, const Plan& plan) {
  for (const auto& idle : gwplace::idle_clusters(instance, plan)) {
    page.line("Cluster '" + idle.cluster + "' carries no traffic: " + idle.message + ".");
  }
  page.gap();
}

Json idle_json(const gwplace::IdleCluster<>& idle) {
  Json reasons = Json::array();
  for (const auto& reason : idle.reasons) {
    reasons.push_back(
        {{"kind", to_string(reason.kind)}, {"name", reason.name}, {"rps", reason.rps}});
  }
  return {{"cluster", idle.cluster},
          {"cost", idle.cost},
          {"message", idle.message},
          {"reasons", reasons}};
}

} // namespace planner
