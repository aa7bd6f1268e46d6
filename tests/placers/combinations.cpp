// The table of docs/reference/placers.md, against the one that chooses a method and against the
// placers.
#include <cstddef>
#include <fstream>
#include <map>
#include <sstream>
#include <string>
#include <vector>

#include "gwplace/detail/methods/choose_method.hpp"
#include "gwplace/greedy_placer.hpp"
#include "gwplace/placers/fleet_state.hpp"
#include "support/catch.hpp"
#include "support/solvers.hpp"

namespace combinations {

using namespace gwplace;
using detail::Engine;
using detail::Method;

/// The rows of the table whose first cell is `corner`, with its header first.
std::vector<std::vector<std::string>> documented(const std::string& corner) {
  std::ifstream in(GWPLACE_SOURCE_DIR "/docs/reference/placers.md");
  std::vector<std::vector<std::string>> rows;
  for (std::string line; std::getline(in, line) && (rows.empty() || !line.empty());) {
    if (rows.empty() ? line.starts_with("| " + corner + " |") : !line.starts_with("|---")) {
      std::istringstream cells(line.substr(1));
      rows.emplace_back();
      for (std::string cell; std::getline(cells, cell, '|');) {
        rows.back().push_back(cell.substr(1, cell.size() - 2));
      }
    }
  }
  return rows;
}

Instance<> plain() {
  return {{{"east", 72, 248, 1200, 20}, {"west", 60, 210, 1200, 20}},
          {{"boston", 2500, 100}},
          {{"boston", "east", 9.0}, {"boston", "west", 70.0}}};
}

Instance<> with_two_periods(const Instance<>& instance) {
  return instance.with_periods({{"day", {{"boston", 2500}}}, {"night", {{"boston", 500}}}});
}

/// The instances that a row's first cell describes.
std::vector<Instance<>> described_by(const std::string& text) {
  const auto says = [&](const char* word) { return text.find(word) != std::string::npos; };
  Instance<> instance = plain();
  if (says("other feature")) {
    Cluster<> committed = instance.cluster("east");
    committed.committed_replicas = 1;
    return {with_two_periods(instance),
            instance.with_survival(Survive::cluster),
            instance.with_pin("east", Pin::open),
            instance.with_target(50, 0.5),
            instance.with_latency_price(1),
            instance.with_cluster(committed),
            instance.with_setting(&Settings<>::max_clusters, 1),
            instance.with_setting(&Settings<>::zones, 3),
            instance.with_route_costs([](const auto&, const auto&) { return 0.01; })};
  }
  instance = says("`autoscale`") ? with_two_periods(instance).with_autoscale() : instance;
  instance = says("Steady") ? instance.with_routing(Routing::steady) : instance;
  instance = says("Nearest") ? instance.with_routing(Routing::nearest) : instance;
  instance =
      says("types") ? instance.with_replica_types({{"east", "big", 400, 2400, 5}}) : instance;
  return {instance.with_setting(&Settings<>::single_source, says("`single_source`"))};
}

bool runs(Engine engine, const Instance<>& instance) {
  switch (engine) {
  case Engine::exact: return support::solve_exact(instance).ok();
  case Engine::exact_on_cbc: return support::solve_exact(instance, {.backend = Backend::cbc}).ok();
  case Engine::paper:
    return support::solve_exact(instance, {.formulation = Formulation::paper}).ok();
  case Engine::search: return support::solve_search(instance).ok();
  case Engine::greedy: return GreedyPlacer<>{}.solve(instance).ok();
  default: return !FleetState(instance).fits();
  }
}

TEST_CASE("Each documented combination gets its method, or is refused") {
  const std::map<std::string, Engine> engines{
      {"`MilpSolver`", Engine::exact},         {"`Backend::cbc`", Engine::exact_on_cbc},
      {"`Formulation::paper`", Engine::paper}, {"`SearchPlacer`", Engine::search},
      {"`GreedyPlacer`", Engine::greedy},      {"`FleetState`", Engine::fleet_state}};
  const std::map<std::string, Method> methods{{"Free", Method::free},
                                              {"Single source", Method::single_source},
                                              {"Steady", Method::steady},
                                              {"Autoscale", Method::autoscale},
                                              {"Cuts", Method::cuts_on_cbc},
                                              {"Complete model", Method::complete_on_cbc},
                                              {"Paper's model", Method::paper_on_cbc},
                                              {"Greedy", Method::greedy},
                                              {"Flows", Method::flows},
                                              {"Nearest", Method::nearest}};
  const auto rows = documented("The instance has");
  // The header, the other features, every set of the three, and nearest routing.
  REQUIRE(rows.size() == 13);
  REQUIRE(rows[0].size() == 1 + engines.size());
  for (std::size_t r = 1; r < rows.size(); ++r) {
    for (const Instance<>& instance : described_by(rows[r][0])) {
      for (std::size_t c = 1; c < rows[0].size(); ++c) {
        CAPTURE(rows[r][0], rows[0][c]);
        const Engine engine = engines.at(rows[0][c]);
        if (rows[r].at(c) == "Refused") {
          CHECK_THROWS_AS(runs(engine, instance), UnsupportedError);
        } else {
          CHECK(choose_method(engine, detail::view_of(instance)) == methods.at(rows[r][c]));
          CHECK(runs(engine, instance));
        }
      }
    }
  }
}

TEST_CASE("A refusal names every feature that stands in the way, and no other") {
  const Instance<> instance = described_by("Steady, `autoscale`, `single_source`").front();
  CHECK(support::message_of<UnsupportedError>([&] { runs(Engine::search, instance); }) ==
        "SearchPlacer does not support autoscale; the exact solver does");
  CHECK_THAT(support::message_of<UnsupportedError>([&] { runs(Engine::fleet_state, instance); }),
             support::contains("(single_source), steady routing;"));
}

TEST_CASE("A second opinion says where CBC did not give it") {
  const auto codes = [](const Instance<>& instance, Backend backend = Backend::cbc) {
    std::string all;
    for (const Note& note : support::solve_exact(instance, {.backend = backend}).coded_notes) {
      all += note.code;
    }
    return all;
  };
  const Instance<> out_of_reach = plain().with_sla_scale(0.01);
  CHECK(codes(out_of_reach) == "cbc_not_run");
  CHECK(codes(with_two_periods(out_of_reach).with_routing(Routing::steady)) == "cbc_not_run");
  CHECK(codes(with_two_periods(plain()).with_autoscale()) == "cbc_periods_only");
  CHECK(codes(plain()).empty());
  CHECK(codes(out_of_reach, Backend::automatic).empty());
}

} // namespace combinations
