// The best steady plan so far. It accepts a plan only on loads that it has added up itself.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <utility>
#include <vector>

#include "gwplace/detail/fleet/staged_fleet.hpp"
#include "gwplace/detail/methods/steady/peak_finder.hpp"
#include "gwplace/detail/methods/steady/slivers.hpp"
#include "gwplace/detail/mip/incumbent.hpp"

namespace gwplace::detail {

/// Scales one region's weights to add up to 1, or puts all on its heaviest path.
GWPLACE_LAZY void append_normalised(const SourcePaths& paths, bool single_source, Weights& out) {
  const Path* heaviest = paths.first;
  double total = 0;
  for (const Path& path : paths) {
    total += path.weight;
    heaviest = path.weight > heaviest->weight ? &path : heaviest;
  }
  for (const Path& path : paths) {
    if (!single_source || &path == heaviest) {
      out.emplace_back(path).weight = single_source ? 1 : path.weight / total;
    }
  }
}

struct SteadyPlan {
  Point fleet;
  Weights weights;
};

GWPLACE_LAZY class SteadyIncumbent : public Incumbent<SteadyPlan> {
public:
  /// `constant` is what the empty fleet costs.
  SteadyIncumbent(const StagedFleet<>& fleet, const PathNetwork<>& network, double constant)
      : Incumbent(network.has_costs() ? 0 : cost_step(fleet.whole()), steady_cost_tolerance),
        staged_(fleet), problem_(fleet.whole()), network_(network), finder_(network),
        constant_(constant + network.least_cost) {}

  /// Takes the routing, with its slivers rounded, and the fleet near `point` that carries it, if
  /// that is valid and cheaper.
  bool offer(const std::vector<double>& point, const Weights& weights) {
    const List<SourcePaths> sources = by_source(weights);
    if (sources.size() < network_.sources.size()) {
      return false;
    }
    Weights routing;
    for (const SourcePaths& paths : sources) {
      if (network_.least_share > 0) {
        append(routing, without_slivers(paths, network_.least_share));
      } else {
        append_normalised(paths, network_.single_source, routing);
      }
    }
    if (network_.cost(routing) > budget_ ||
        (most_moved_ < infinity && network_.moved(routing) > most_moved_ + steady_load_slack) ||
        !network_.periods_off_target(routing, steady_load_slack).empty()) {
      return false;
    }
    Point fleet = fleet_for(finder_.needs(routing), point);
    if (fleet.size() != point.size()) {
      return false;
    }
    double cost = cost_without_fleet(routing);
    for (std::size_t v = 0; v < fleet.size(); ++v) {
      cost += problem_.variables[v].cost * fleet[v];
    }
    return would_take(cost) && problem_.obeys(fleet) &&
           Incumbent::offer({std::move(fleet), std::move(routing)}, cost);
  }

  [[nodiscard]] double cost_without_fleet(const Weights& weights) const {
    return constant_ + network_.cost(weights, costs_);
  }

  /// Of an offer.
  [[nodiscard]] std::size_t work_of(const Weights& weights) const {
    return 3 * weights.size() * network_.periods + 30 * problem_.variables.size();
  }

  /// Takes the other's plan even in a tie.
  void prefer(const SteadyIncumbent& other) {
    if (other.best() && (!best() || !other.would_take(cost()))) {
      replace(*other.best(), std::min(cost(), other.cost()));
    }
  }

  /// As `PathLp::change_costs`, for a fleet that costs nothing. There must be a plan.
  void change_costs(const PathCosts& costs, double budget) {
    costs_ = costs;
    budget_ = budget + cost_tolerance * (budget + network_.least_cost);
    constant_ = 0;
    reprice(network_.cost(best()->weights, costs));
  }

  /// As `PathLp::cap_moved`.
  void cap_moved(double share) { most_moved_ = share; }

private:
  /// Empty if a site cannot carry what it needs. `need` is by stage, then site.
  [[nodiscard]] Point fleet_for(const std::vector<std::vector<double>>& need,
                                const std::vector<double>& point) const {
    const std::size_t m = network_.sites();
    std::vector<Point> parts;
    std::vector<bool> open(m);
    for (std::size_t s = 0; s < need.size(); ++s) {
      Point& part = parts.emplace_back(staged_.stage(s).variables.size());
      for (std::size_t v = m; v < part.size(); ++v) {
        part[v] = static_cast<int>(std::floor(point[staged_.column(s, v)] + integrality_tolerance));
      }
      for (std::size_t j = 0; j < m; ++j) {
        open[j] =
            open[j] || need[s][j] > 0 || point[j] > 0.5 || staged_.stage(s).replicas(part, j) > 0;
      }
    }
    for (std::size_t s = 0; s < need.size(); ++s) {
      for (std::size_t j = 0; j < m; ++j) {
        if (open[j] &&
            !open_site(staged_.stage(s), j, need[s][j] / (1 + steady_load_slack), parts[s])) {
          return {};
        }
      }
    }
    return staged_.joined(parts);
  }

  /// Adds the cheapest replicas that the site still needs.
  static bool open_site(const Problem& stage, std::size_t j, double need, Point& fleet) {
    const Site& site = stage.sites[j];
    fleet[j] = 1;
    while (true) {
      const double short_rps = need - stage.capacity(fleet, j);
      const auto missing = static_cast<double>(site.least - stage.replicas(fleet, j));
      if (short_rps <= 0 && missing <= 0) {
        return true;
      }
      std::size_t best = none;
      double best_count = 0;
      double best_rate = infinity;
      for (std::size_t v = site.first; v < site.last; ++v) {
        const Variable& size = stage.variables[v];
        const double wanted = std::max(missing, std::ceil(short_rps / size.rps));
        if (fleet[v] < size.upper && wanted * size.cost < best_rate) {
          best = v;
          best_count = std::min<double>(wanted, size.upper - fleet[v]);
          best_rate = wanted * size.cost;
        }
      }
      if (best == none) {
        return false;
      }
      fleet[best] += static_cast<int>(best_count);
    }
  }

  const StagedFleet<>& staged_;
  const Problem& problem_;
  const PathNetwork<>& network_;
  PeakFinder<> finder_;
  double constant_;
  PathCosts costs_;
  double budget_ = infinity;
  double most_moved_ = network_.most_moved;
};

} // namespace gwplace::detail
