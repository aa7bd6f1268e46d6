// The paper's Algorithm 1: cost-ordered greedy placement, in O(regions x clusters^2).
//
// Ties: regions of equal demand go in the instance's order, and of clusters with an equal ratio
// the first in the instance wins.
#pragma once

#include "gwplace/detail/util/hide_macros.inc"

#include <cstddef>
#include <utility>
#include <vector>

#include "gwplace/detail/flow/network.hpp"
#include "gwplace/detail/methods/choose_method.hpp"
#include "gwplace/detail/util/row.hpp"
#include "gwplace/model/outcome.hpp"
#include "gwplace/model/placer.hpp"

namespace gwplace {
namespace detail {

GWPLACE_LAZY class Greedy {
public:
  explicit Greedy(const View& view)
      : view_(view), load_(view.clusters.size()), counts_(view.clusters.size()) {}

  Outcome run(const Deadline& deadline) && {
    const std::vector<double>& demand = view_.demand[0];
    Outcome outcome;
    for (const std::size_t i : largest_first(demand)) {
      if (deadline.passed()) {
        outcome.stop_reason = deadline.reason();
        return outcome;
      }
      // The paper stops at the first region that is stuck; going on shows all that is left over.
      if (const double left = place(i); left > 0) {
        outcome.violations.push_back({ViolationKind::unserved,
                                      named("region", view_.regions[i].id) + " has " +
                                          number_text(left) + " of " + number_text(demand[i]) +
                                          " requests a second left over",
                                      left, demand[i], i});
      }
    }
    if (outcome.violations.empty()) {
      outcome.status = Status::feasible;
      outcome.solution = unrouted(view_, counts_);
      shares_ = merged(std::move(shares_));
      outcome.solution->routings.push_back({{}, std::move(shares_)});
    }
    return outcome;
  }

private:
  struct Offer {
    std::size_t cluster = none;
    double take = 0;
    int replicas = 0;
    double unit_cost = infinity; ///< The paper's ratio.
  };

  [[nodiscard]] Offer offer(std::size_t j, double left) const {
    const Cluster<>& cluster = view_.clusters[j];
    const double usable = view_.settings.headroom * cluster.replica_rps;
    const double spare = usable * cluster.max_replicas - load_[j];
    const bool all = replicas_for(load_[j] + left, usable) <= cluster.max_replicas;
    if (!all && spare <= capacity_slack * load_[j]) {
      return {};
    }
    const double take = all ? left : spare;
    const int replicas = static_cast<int>(replicas_for(load_[j] + take, usable));
    const double added =
        (counts_[j] == 0 ? cluster.fixed_cost : 0) + cluster.replica_cost * (replicas - counts_[j]);
    return {j, take, replicas, added / take};
  }

  /// Returns the demand that found no room.
  double place(std::size_t region) {
    double left = view_.demand[0][region];
    while (left > 0) {
      Offer best;
      for (std::size_t j = 0; j < load_.size(); ++j) {
        if (view_.eligible(region, j) && view_.clusters[j].pin != Pin::closed) {
          const Offer candidate = offer(j, left);
          best = candidate.unit_cost < best.unit_cost ? candidate : best;
        }
      }
      if (best.cluster == none) {
        break;
      }
      load_[best.cluster] += best.take;
      counts_[best.cluster] = best.replicas;
      shares_.push_back({region, best.cluster, best.take / view_.demand[0][region]});
      left -= best.take;
    }
    return left;
  }

  const View& view_;
  std::vector<double> load_;
  Counts counts_;
  List<Share> shares_;
};

} // namespace detail

/// The paper's heuristic, which proves nothing. Regions of equal demand go in the instance's order,
/// and of clusters with an equal ratio the first wins.
template <class I = Instance<>> class GreedyPlacer {
public:
  GreedyPlacer() = default; ///< It cannot be cancelled.
  /// With a token that cancels `solve`.
  explicit GreedyPlacer(StopOptions options) : options_(std::move(options)) {}

  /// Returns `feasible` with the algorithm's own routing, or `no_plan` with the demand left over in
  /// `violations`, though a plan may exist. Throws `UnsupportedError` beyond the paper's model, of
  /// which `allowed` and closed pins count as part.
  [[nodiscard]] ResultFor<I> solve(const I& instance) const {
    const detail::Deadline deadline(options_.stop_token);
    const detail::View& view = detail::view_of(instance);
    detail::choose_method(detail::Engine::greedy, view);
    return detail::finish(instance, detail::Greedy<>(view).run(deadline), deadline);
  }

private:
  StopOptions options_;
};

} // namespace gwplace

#include "gwplace/detail/util/restore_macros.inc"
