// Each cluster's load under a plan's weights, as sums over the regions' demand.
//
// A loss moves only the routes of its own clusters. So it is kept as what it adds to the others,
// and all losses together cost a sample about as much as normal operation does.
#pragma once

#include <algorithm>
#include <cstddef>
#include <string>
#include <utility>
#include <vector>

#include "gwplace/backtest/detail/fixed_plan.hpp"
#include "gwplace/model/nearest.hpp"

namespace gwplace::detail {

/// `weights` are (region, share of its demand).
GWPLACE_LAZY double weighted(const List<Term>& weights, const std::vector<double>& rps) {
  double sum = 0;
  for (const auto& [i, weight] : weights) {
    sum += weight * rps[i];
  }
  return sum;
}

/// What one loss adds.
struct Takeover {
  std::size_t loss;
  List<Term> weights;
};

struct ClusterLoad {
  std::size_t cluster;
  List<Term> weights{};
  /// For the losses that it outlives. Of those that add nothing, the first stands for all.
  List<Takeover> takeovers{};
};

GWPLACE_LAZY class LoadModel {
public:
  /// Throws `InputError` for a weight that is no share, or that goes where no replica runs.
  LoadModel(const View& view, const FixedPlan& plan)
      : view_(view), routes_(plan.solution.steady.value_or(List<SteadyRoute>())),
        places_(view.clusters.size(), none) {
    add_open_clusters(plan.solution);
    if (view.is_nearest()) {
      route_idle_regions(plan.solution);
    }
    std::vector<double> served(view.regions.size());
    for (const SteadyRoute& route : routes_) {
      if (ClusterLoad* const to = target(route.region, route.cluster, route.fraction)) {
        to->weights.push_back({route.region, route.fraction});
        served[route.region] += route.fraction;
      }
    }
    for (std::size_t i = 0; i < served.size(); ++i) {
      if (served[i] < 1 - least_route_share) {
        unserved.push_back({i, 1 - served[i]});
      }
    }
    for (std::size_t loss = 0; loss < plan.losses.size(); ++loss) {
      add_loss(loss, plan.losses[loss].clusters);
    }
  }

  List<ClusterLoad> clusters; ///< Those that run in every period.
  List<Term> unserved;        ///< Without a route.
  List<Takeover> stranded;    ///< Without a backup that is up.

private:
  void add_open_clusters(const Solution& fleet) {
    std::vector<long long> fewest = cluster_totals(view_, fleet.counts);
    for (const Counts& counts : fleet.by_period) {
      const std::vector<long long> totals = cluster_totals(view_, counts);
      for (std::size_t j = 0; j < totals.size(); ++j) {
        fewest[j] = std::min(fewest[j], totals[j]);
      }
    }
    for (std::size_t j = 0; j < fewest.size(); ++j) {
      if (fewest[j] > 0) {
        places_[j] = clusters.size();
        clusters.push_back({j});
      }
    }
  }

  /// A plan lists no route for a region that had no demand, but its clients have a nearest cluster.
  void route_idle_regions(const Solution& fleet) {
    View idle = view_;
    idle.demand.assign(1, std::vector<double>(view_.regions.size(), 1));
    for (const SteadyRoute& route : routes_) {
      idle.demand[0][route.region] = 0;
    }
    append(routes_, NearestRouting<>(idle, fleet.counts).routes());
  }

  /// Null for a weight of 0.
  ClusterLoad* target(std::size_t i, std::size_t j, double weight) {
    const bool sound = is_finite(weight) && weight >= 0;
    if (sound && (weight == 0 || places_[j] != none)) {
      return weight > 0 ? &clusters[places_[j]] : nullptr;
    }
    const std::string item =
        "the plan's route from " + pair_name(view_.regions[i].id, view_.clusters[j].id);
    throw InputError(std::vector<InputProblem>{
        {item + (sound ? " goes to a cluster that does not always run a replica"
                       : " has a fraction of " + number_text(weight)),
         item, "fraction", exact_text(weight)}});
  }

  void add_loss(std::size_t loss, const std::vector<std::size_t>& down) {
    for (ClusterLoad& cluster : clusters) {
      if (!contains(down, cluster.cluster)) {
        cluster.takeovers.push_back({loss, {}});
      }
    }
    Takeover lost{loss, {}};
    for (const SteadyRoute& route : routes_) {
      if (route.fraction == 0 || !contains(down, route.cluster)) {
        continue;
      }
      double left = 1;
      for (const auto& [j, part] : route.backups) {
        if (ClusterLoad* const to = contains(down, j) ? nullptr : target(route.region, j, part)) {
          to->takeovers.back().weights.push_back({route.region, route.fraction * part});
          left -= part;
        }
      }
      if (left > least_route_share) {
        lost.weights.push_back({route.region, route.fraction * left});
      }
    }
    if (!lost.weights.empty()) {
      stranded.push_back(std::move(lost));
    }
    for (ClusterLoad& cluster : clusters) {
      if (cluster.takeovers.size() > 1 && cluster.takeovers.back().weights.empty()) {
        cluster.takeovers.pop_back();
      }
    }
  }

  const View& view_;
  List<SteadyRoute> routes_;
  std::vector<std::size_t> places_; ///< By cluster: in `clusters`, or `none`.
};

} // namespace gwplace::detail
