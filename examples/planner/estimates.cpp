#include "estimates.hpp"

#include <filesystem>
#include <fstream>
#include <set>
#include <sstream>

#include "console.hpp"
#include "gwplace/output/review.hpp"
#include "gwplace/synth/estimate_risk.hpp"
#include "output_flags.hpp"
#include "wording.hpp"

namespace planner {
namespace {

void add_estimated_legs(Page& page, const Instance& instance, const Plan& plan) {
  constexpr std::size_t most_named = 5;
  std::set<std::pair<std::string, std::string>> used;
  for (const auto& route : plan.routes()) {
    used.emplace(route.cluster, route.backend.value_or(""));
  }
  std::string names;
  std::size_t count = 0;
  for (const auto& leg : instance.backend_latency()) {
    if (leg.estimated && used.contains({leg.cluster, leg.backend}) && ++count <= most_named) {
      names += (names.empty() ? "" : ", ") + leg.cluster + " to " + leg.backend;
    }
  }
  if (count > 0) {
    page.line("It relies on " + counted(count, "estimated leg") +
              ", to be measured and put in backend_latency.csv: " + names +
              (count > most_named ? " and others." : "."));
  }
}

} // namespace

Result with_estimates(const Instance& instance, Result result) {
  if (result.plan) {
    result.estimates = gwplace::estimate_risk(instance, *result.plan);
  }
  return result;
}

void add_estimates(Page& page, const Instance& instance, const Result& result) {
  if (!result.estimates) {
    return;
  }
  page.heading("What to measure first");
  if (const auto risk = find_note(gwplace::review(instance, result), "latency_risk")) {
    page.line(sentence(risk->text));
  }
  if (result.plan) {
    add_estimated_legs(page, instance, *result.plan);
  }
  Table table({{"region", "Region"},
               {"cluster", "Cluster"},
               {"rps", "Traffic rps", quantity},
               {"latency_ms", "Estimate ms", milliseconds},
               {"limit_ms", "Limit ms", milliseconds},
               {"chance_over_limit", "Chance over it", percent}});
  for (const auto& pair : result.estimates->to_measure) {
    table.add({pair.region, pair.cluster, pair.rps,
               or_null(instance.route_ms(pair.region, pair.cluster)),
               instance.limit_ms(pair.region), pair.chance_over_limit});
  }
  if (table.size() > 0) {
    page.line("'gwplace solve --to-measure FILE.csv' saves these pairs, to be filled in.");
    page.gap();
    page.table(table);
  }
}

void vet_pairs_file(const std::string& file) {
  require_writable(file);
  std::error_code unreadable;
  if (!std::filesystem::is_regular_file(file, unreadable)) {
    return;
  }
  std::ifstream old(file);
  std::string line;
  std::getline(old, line);
  while (std::getline(old, line)) {
    // An earlier list that nobody has filled in has an empty latency after each quoted id.
    if (!line.empty() && line.find("\",,") == std::string::npos) {
      throw UsageError("--to-measure would overwrite " + file +
                       ", which has rows that are filled in; name another file");
    }
  }
}

void write_pairs_file(const std::string& file, const Result& result) {
  if (!result.plan) {
    warn("there is no plan, so " + file + " is not written");
    return;
  }
  const auto risk = result.estimates.value_or(gwplace::EstimateRisk<>{});
  std::ostringstream text;
  gwplace::write_pairs_to_measure(text, risk);
  emit(text.str(), file);
  note(risk.to_measure.empty()
           ? "the plan has no estimate to measure, so " + file + " has no rows"
           : "wrote " + counted(risk.to_measure.size(), "pair") + " to " + file +
                 "; fill in latency_ms, and add the rows to measured.csv in the instance's folder");
}

} // namespace planner
