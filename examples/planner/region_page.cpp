#include "region_page.hpp"

#include <algorithm>
#include <string>
#include <utility>
#include <vector>

#include "plan_tables.hpp"
#include "wording.hpp"

namespace planner {
namespace {

/// The parts of a route are shown only where they are not the whole of it.
std::vector<Column> way_columns(bool has_parts) {
  return {{"cluster", "Cluster"},
          {"share", ""},
          {"", "Share", percent},
          {"client_ms", has_parts ? "Trip ms" : "", milliseconds},
          {"backend", "Backend"},
          {"backend_ms", "Leg ms", milliseconds},
          {"latency_ms", "Latency ms", milliseconds},
          {"traffic_bill", ""}};
}

std::vector<Json> way_cells(const gwplace::RegionRoute<>& way) {
  return {way.cluster,
          way.share,
          way.share > 0 ? Json(way.share) : Json(),
          way.client_ms,
          or_null(way.backend),
          way.backend ? Json(way.backend_ms) : Json(),
          way.latency_ms,
          way.traffic_bill};
}

Table way_table(const gwplace::RegionExplanation<>& answer, bool has_parts) {
  Table table(way_columns(has_parts));
  for (const auto& way : answer.routes) {
    table.add(way_cells(way));
  }
  return table;
}

Json extra_cell(const gwplace::NearerCluster<>& nearer) {
  if (nearer.extra_cost) {
    return words::money_bounds(*nearer.extra_cost);
  }
  if (!nearer.status) {
    return nearer.forbidden ? Json() : Json("not solved");
  }
  return nearer.status == gwplace::Status::infeasible ? "impossible" : "no plan found";
}

Table nearer_table(const gwplace::RegionExplanation<>& answer, bool has_parts) {
  std::vector<Column> columns = way_columns(has_parts);
  columns.insert(columns.end(), {{"open", ""},
                                 {"forbidden", ""},
                                 {"obstacles", ""},
                                 {"", "Why not"},
                                 {"reason", ""},
                                 {"status", ""},
                                 {"extra_cost", ""},
                                 {"extra_bill", ""},
                                 {"proved", ""},
                                 {"", "All there costs more by", money},
                                 {"verdict", ""}});
  Table table(std::move(columns));
  for (const auto& nearer : answer.nearer) {
    std::string keys;
    std::string names;
    for (const gwplace::Obstacle obstacle : nearer.obstacles) {
      keys.append(keys.empty() ? "" : "|").append(to_string(obstacle));
      names.append(names.empty() ? "" : ", ").append(to_string(obstacle));
    }
    std::replace(names.begin(), names.end(), '_', ' ');
    const auto& extra = nearer.extra_cost;
    std::vector<Json> cells = way_cells(nearer.route);
    cells.insert(cells.end(),
                 {nearer.open, nearer.forbidden, keys, names, nearer.reason,
                  nearer.status ? Json(to_string(*nearer.status)) : Json(),
                  extra ? Json(extra->amount) : Json(), or_null(nearer.extra_bill),
                  extra ? Json(extra->proved) : Json(), extra_cell(nearer), nearer.verdict});
    table.add(std::move(cells));
  }
  return table;
}

/// Without `--all`, only the open clusters and the cheapest move are told in sentences.
void add_verdicts(Page& page, const gwplace::RegionExplanation<>& answer) {
  const gwplace::NearerCluster<>* cheapest = nullptr;
  double least = 0;
  for (const auto& nearer : answer.nearer) {
    const bool faster = std::find(nearer.obstacles.begin(), nearer.obstacles.end(),
                                  gwplace::Obstacle::backend_leg) == nearer.obstacles.end();
    if (faster && nearer.extra_cost && (cheapest == nullptr || nearer.extra_cost->amount < least)) {
      cheapest = &nearer;
      least = nearer.extra_cost->amount;
    }
  }
  std::vector<std::string> sentences;
  for (const auto& nearer : answer.nearer) {
    if (page.shows_all() || answer.nearer.size() <= 5 || &nearer == cheapest ||
        (nearer.open && !nearer.forbidden)) {
      sentences.push_back(nearer.route.cluster + ": " + sentence(nearer.reason) +
                          (nearer.verdict.empty() ? "" : " " + nearer.verdict));
    }
  }
  page.gap();
  page.bullets(sentences);
  if (sentences.size() < answer.nearer.size()) {
    page.line("--all explains every cluster.");
  }
  if (cheapest != nullptr && !cheapest->changes.empty()) {
    page.heading("The fleet for the cheapest move, to " + cheapest->route.cluster);
    page.table(change_table(cheapest->changes), true);
  }
}

} // namespace

void add_region(Page& page, const Instance& instance, const gwplace::RegionExplanation<>& answer) {
  const bool has_parts = has_route_parts(instance);
  page.heading("Where " + answer.region + " goes");
  page.line(answer.message);
  page.gap();
  page.table(way_table(answer, has_parts), true);
  if (!answer.nearer.empty()) {
    page.heading("Nearer clusters");
    page.table(nearer_table(answer, has_parts));
    add_verdicts(page, answer);
  }
}

Json region_json(const Instance& instance, const gwplace::RegionExplanation<>& answer) {
  Json rows = nearer_table(answer, true).json();
  for (std::size_t k = 0; k < answer.nearer.size(); ++k) {
    const gwplace::NearerCluster<>& nearer = answer.nearer[k];
    Json& obstacles = rows[k]["obstacles"] = Json::array();
    for (const gwplace::Obstacle obstacle : nearer.obstacles) {
      obstacles.push_back(to_string(obstacle));
    }
    rows[k]["extra_cost"] = difference_json(nearer.extra_cost);
    rows[k].erase("proved");
    rows[k]["changes"] = change_table(nearer.changes).json();
  }
  return {{"format", 1},
          {"region", answer.region},
          {"message", answer.message},
          {"limit_ms", answer.limit_ms},
          {"client_round_trips", instance.settings().client_round_trips},
          {"routes", way_table(answer, true).json()},
          {"nearer", rows}};
}

std::string region_csv(const gwplace::RegionExplanation<>& answer) {
  return nearer_table(answer, true).csv();
}

} // namespace planner
