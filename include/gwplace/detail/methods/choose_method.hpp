// The one table that says which method solves what, and refuses the rest. docs/reference/placers.md
// shows it, and a test holds the two together.
#pragma once

#include <cstdint>
#include <string>

#include "gwplace/model/errors.hpp"
#include "gwplace/model/nearest.hpp"

namespace gwplace::detail {

/// What an instance has beyond the paper's model. `allowed` and closed pins are no part of it: they
/// only take pairs away.
namespace feature {
using Set = std::uint32_t;
enum : Set {
  survival = 1U << 0U,
  periods = 1U << 1U,
  route_costs = 1U << 2U,
  egress = 1U << 3U,
  single_source = 1U << 4U,
  replica_types = 1U << 5U,
  floors = 1U << 6U,
  open_pins = 1U << 7U,
  change_cost = 1U << 8U,
  steady = 1U << 9U,
  transfer = 1U << 10U,
  target = 1U << 11U,
  latency_price = 1U << 12U,
  commitments = 1U << 13U,
  autoscale = 1U << 14U,
  rules = 1U << 15U,
  nearest = 1U << 16U,
  min_share = 1U << 17U,
  max_moved = 1U << 18U,
  zones = 1U << 19U,
};

/// Those under which routing a given fleet is still a flow.
inline constexpr Set of_flows = survival | periods | route_costs | egress | replica_types | floors |
                                open_pins | change_cost | transfer | target | latency_price |
                                commitments | rules | zones;
inline constexpr Set all = of_flows | single_source | steady | autoscale;
/// Those that only steady routing has.
inline constexpr Set of_weights = min_share | max_moved;
/// Nearest routing never splits a region, so it meets `single_source` anyway.
inline constexpr Set with_nearest =
    (of_flows & ~Set{replica_types}) | single_source | autoscale | nearest;
} // namespace feature

/// Calls `visit(feature, name)` for each that the view has, in the words of a refusal.
template <class Visit> void each_feature(const View& view, Visit visit) {
  bool floors = false;
  bool pins = false;
  for (const Cluster<>& cluster : view.clusters) {
    floors = floors || cluster.min_replicas > 1;
    pins = pins || cluster.pin == Pin::open;
  }
  const auto has = [&](bool used, feature::Set which, const char* name) {
    if (used) {
      visit(which, name);
    }
  };
  has(!view.domains.empty(), feature::survival, "failure domains (survive)");
  has(!view.periods.empty(), feature::periods, "demand periods");
  has(view.route_costs != nullptr, feature::route_costs, "route costs");
  has(view.has_egress(), feature::egress, "egress costs");
  has(view.settings.single_source, feature::single_source, "single-source routing (single_source)");
  has(view.sizes.size() > view.clusters.size(), feature::replica_types, "replica types");
  has(view.settings.zones > 1, feature::zones, "zones");
  has(floors, feature::floors, "min_replicas");
  has(pins, feature::open_pins, "pin open");
  has(view.settings.change_cost > 0, feature::change_cost, "change_cost");
  has(view.is_steady(), feature::steady, "steady routing");
  has(view.is_nearest(), feature::nearest, "nearest routing");
  has(view.has_transfer, feature::transfer, "transfer_per_gb");
  has(view.has_target(), feature::target, "a latency target (target_ms)");
  has(view.settings.latency_price > 0, feature::latency_price, "latency_price");
  has(view.has_commitments(), feature::commitments, "committed_replicas or reserved_cost");
  has(view.scales(), feature::autoscale, "autoscale");
  has(view.settings.min_share > 0 && !view.settings.single_source && !view.is_nearest(),
      feature::min_share, "min_share");
  has(view.settings.max_moved && view.current_routes, feature::max_moved, "max_moved");
  for (const FleetRule& rule : view.rules) {
    visit(feature::rules, rule.origin.feature.c_str());
  }
}

/// What a host has asked for.
enum class Engine { exact, exact_on_cbc, paper, search, greedy, fleet_state };

enum class Method {
  free,
  single_source,
  steady,
  autoscale,
  cuts_on_cbc,
  complete_on_cbc,
  paper_on_cbc,
  greedy,
  flows,
  nearest,
};

struct MethodRow {
  Engine engine;
  feature::Set needs;
  feature::Set takes; ///< So a new feature is refused until a row takes it.
  Method method;
};

/// The first row of the engine whose needs are met decides. Each engine's last row has none.
inline constexpr MethodRow method_table[] = {
    {Engine::exact, feature::nearest, feature::with_nearest, Method::nearest},
    {Engine::exact, feature::steady, feature::all | feature::of_weights, Method::steady},
    {Engine::exact, feature::autoscale, feature::all, Method::autoscale},
    {Engine::exact, feature::single_source, feature::all, Method::single_source},
    {Engine::exact, 0, feature::of_flows, Method::free},
    {Engine::exact_on_cbc, feature::steady, feature::all, Method::complete_on_cbc},
    {Engine::exact_on_cbc, feature::autoscale, feature::all, Method::autoscale},
    {Engine::exact_on_cbc, 0, feature::of_flows | feature::single_source, Method::cuts_on_cbc},
    {Engine::paper, 0, 0, Method::paper_on_cbc},
    {Engine::search, feature::nearest, feature::with_nearest, Method::nearest},
    {Engine::search, feature::steady,
     (feature::all | feature::of_weights) & ~feature::Set{feature::autoscale}, Method::steady},
    {Engine::search, feature::single_source, feature::of_flows | feature::single_source,
     Method::single_source},
    {Engine::search, 0, feature::of_flows, Method::free},
    {Engine::greedy, 0, 0, Method::greedy},
    {Engine::fleet_state, feature::nearest, feature::with_nearest, Method::nearest},
    {Engine::fleet_state, 0, feature::of_flows | feature::autoscale, Method::flows},
};

GWPLACE_LAZY [[noreturn]] void refuse(Engine engine, const std::string& features) {
  const char* const usual = "the exact solver's default formulation";
  switch (engine) {
  case Engine::paper:
    throw UnsupportedError(Refusal{"the paper's formulation", "", features, usual});
  case Engine::search:
    throw UnsupportedError(
        Refusal{"SearchPlacer", "the search solver", features, "the exact solver"});
  case Engine::greedy:
    throw UnsupportedError(Refusal{"GreedyPlacer", "the greedy solver", features, usual});
  case Engine::exact_on_cbc:
    throw UnsupportedError(
        Refusal{"Backend::cbc", "the CBC backend", features, "the exact solver's own tree"});
  case Engine::fleet_state: throw UnsupportedError(Refusal{"FleetState", "", features, "route"});
  default: throw UnsupportedError(Refusal{"MilpSolver", "the exact solver", features, ""});
  }
}

/// Throws `UnsupportedError`, which names each feature that the engine does not take.
GWPLACE_LAZY Method choose_method(Engine engine, const View& view) {
  refuse_overlapping_domains(view);
  feature::Set present = 0;
  each_feature(view, [&](feature::Set which, const char*) { present |= which; });
  const MethodRow* row = method_table;
  while (row->engine != engine || (present & row->needs) != row->needs) {
    ++row;
  }
  if ((present & ~row->takes) != 0) {
    std::string names;
    each_feature(view, [&](feature::Set which, const char* name) {
      if ((which & row->takes) == 0 && names.find(name) == std::string::npos) {
        names.append(names.empty() ? "" : ", ").append(name);
      }
    });
    if (row->method == Method::nearest) { // No other engine takes them either.
      throw UnsupportedError(Refusal{"nearest routing", "", names, ""});
    }
    if (!view.is_steady() && (present & ~row->takes & ~feature::of_weights) == 0) {
      throw UnsupportedError(Refusal{"free routing", "", names, "steady routing"});
    }
    refuse(engine, names);
  }
  return row->method;
}

} // namespace gwplace::detail
