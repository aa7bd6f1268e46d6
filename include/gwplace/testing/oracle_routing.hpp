// The oracle's own routing of one scenario: plain and slow, and shared with no placer.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <numeric>
#include <optional>
#include <utility>
#include <vector>

#include "gwplace/model/solution.hpp"
#include "gwplace/model/stop_token.hpp"

namespace gwplace::detail {

/// The relative overload that still fits, so that a demand of exactly two replicas needs two.
inline constexpr double oracle_slack = 1e-10;

/// Counts steps, and throws to end a search that is cancelled or has run too long.
GWPLACE_LAZY class OracleBudget {
public:
  struct Cancelled {};

  explicit OracleBudget(StopToken stop_token) : stop_token_(std::move(stop_token)) {}

  void spend(std::uint64_t steps = 1) {
    if (stop_token_.stop_requested()) {
      throw Cancelled{};
    }
    if ((steps_ += steps) > most_steps) {
      throw UnsupportedError("the instance has too many fleets for the oracle to try");
    }
  }

private:
  static constexpr std::uint64_t most_steps = 200'000'000;

  StopToken stop_token_;
  std::uint64_t steps_ = 0;
};

GWPLACE_LAZY class OracleRouter {
public:
  struct Routed {
    double cost = 0;
    List<Share> shares;
  };

  OracleRouter(const View& view, const Scenario& scenario, OracleBudget<>& budget)
      : demand_(view.demand[scenario.period]), headroom_(view.headroom(scenario.is_failure())),
        single_source_(view.settings.single_source), regions_(demand_.size()),
        clusters_(view.clusters.size()), budget_(budget), fast_(regions_) {
    const double share = scenario.is_failure() ? 0 : view.settings.target_share.value_or(0);
    const double target_ms = share > 0 ? view.settings.target_ms.value_or(infinity) : infinity;
    total_ = std::accumulate(demand_.begin(), demand_.end(), 0.0);
    may_be_slow_ = (1 - share) * total_;
    const std::vector<bool> down = view.down(scenario);
    for (std::size_t i = 0; i < regions_; ++i) {
      for (std::size_t j = 0; j < clusters_; ++j) {
        if (demand_[i] > 0 && !down[j] && view.eligible(i, j, scenario.is_failure())) {
          pairs_.push_back({i, j, scenario.is_failure() ? 0 : view.route_cost(i, j)});
          noise_ = std::max(noise_, 1e-13 * pairs_.back().cost);
          fast_[i] |= view.latency_ms(i, j) <= target_ms ? std::size_t{1} << j : 0;
        }
      }
    }
  }

  /// By set of clusters, as a bit mask: the capacity before headroom that the regions with no
  /// other choice need of it, or those with no other fast one, for all that may not be slow.
  [[nodiscard]] std::vector<double> captive_demand() const {
    std::vector<std::size_t> reach(regions_);
    for (const Pair& pair : pairs_) {
      reach[pair.region] |= std::size_t{1} << pair.cluster;
    }
    std::vector<double> need(std::size_t{1} << clusters_);
    for (std::size_t set = 0; set < need.size(); ++set) {
      double fast = -may_be_slow_ - 2 * oracle_slack * total_;
      for (std::size_t i = 0; i < regions_; ++i) {
        need[set] += (reach[i] & ~set) == 0 ? demand_[i] / headroom_ : 0;
        fast += (fast_[i] & ~set) == 0 ? demand_[i] : 0;
      }
      need[set] = std::max(need[set], fast / headroom_);
    }
    return need;
  }

  [[nodiscard]] bool meets_target(const List<Share>& shares) const {
    double slow = 0;
    for (const auto& [i, j, fraction] : shares) {
      slow += (fast_[i] >> j & 1U) != 0 ? 0 : fraction * demand_[i];
    }
    return slow <= may_be_slow_ + oracle_slack * total_;
  }

  /// The cheapest routing, if there is one, whatever the target. `capacity` is before headroom.
  std::optional<Routed> route(const std::vector<double>& capacity) {
    if (single_source_) {
      reset(capacity, oracle_slack);
      assign(0, 0, 0);
      return best_;
    }
    // The slack is taken only where it is needed or removes a priced sliver. Else it would make
    // one.
    std::optional<Routed> best;
    for (const double slack : {0.0, oracle_slack}) {
      reset(capacity, slack);
      if (!fill()) {
        continue;
      }
      Routed found = routed();
      if (!best || (found.shares.size() < best->shares.size() &&
                    found.cost < best->cost * (1 - routing_tolerance))) {
        best = std::move(found);
      }
      if (best->cost == 0) {
        break;
      }
    }
    return best;
  }

private:
  struct Pair {
    std::size_t region;
    std::size_t cluster;
    double cost;
    double flow = 0;
  };

  void reset(const std::vector<double>& capacity, double slack) {
    best_.reset();
    spare_ = capacity;
    for (double& room : spare_) {
      room *= headroom_ * (1 + slack);
    }
    for (Pair& pair : pairs_) {
      pair.flow = 0;
    }
  }

  [[nodiscard]] Routed routed() const {
    Routed result;
    for (const Pair& pair : pairs_) {
      if (pair.flow > 0) {
        result.cost += pair.flow * pair.cost;
        result.shares.push_back({pair.region, pair.cluster, pair.flow / demand_[pair.region]});
      }
    }
    return result;
  }

  /// Tries every cluster for region `i`, whose pairs start at `first`, and for all after it.
  void assign(std::size_t i, std::size_t first, double cost) {
    budget_.spend();
    if (best_ && cost >= best_->cost) {
      return;
    }
    if (i == regions_) {
      best_ = routed();
      return;
    }
    std::size_t last = first;
    while (last < pairs_.size() && pairs_[last].region == i) {
      ++last;
    }
    if (demand_[i] == 0) {
      assign(i + 1, last, cost);
    }
    for (std::size_t k = first; k < last; ++k) {
      Pair& pair = pairs_[k];
      if (const double room = spare_[pair.cluster]; room >= demand_[i]) {
        pair.flow = demand_[i];
        spare_[pair.cluster] = room - demand_[i];
        assign(i + 1, last, cost + demand_[i] * pair.cost);
        spare_[pair.cluster] = room;
        pair.flow = 0;
      }
    }
  }

  /// Successive shortest paths, a region at a time.
  bool fill() {
    for (std::size_t i = 0; i < regions_; ++i) {
      for (double left = demand_[i]; left > 1e-14 * demand_[i];) {
        budget_.spend();
        const std::size_t target = nearest_spare_cluster(i);
        if (target == none) {
          return false;
        }
        left -= push(i, target, left);
      }
    }
    return true;
  }

  /// Bellman-Ford over regions, then clusters. Leaves in `via_` the pair that reaches each.
  std::size_t nearest_spare_cluster(std::size_t source) {
    std::vector<double> distance(regions_ + clusters_, infinity);
    via_.assign(distance.size(), none);
    distance[source] = 0;
    for (bool changed = true; changed;) {
      budget_.spend();
      changed = false;
      const auto relax = [&](std::size_t from, std::size_t to, double cost, std::size_t k) {
        if (distance[from] + cost < distance[to] - noise_ && to != source) {
          distance[to] = distance[from] + cost;
          via_[to] = k;
          changed = true;
        }
      };
      for (std::size_t k = 0; k < pairs_.size(); ++k) {
        const Pair& pair = pairs_[k];
        relax(pair.region, regions_ + pair.cluster, pair.cost, k);
        if (pair.flow > 0) {
          relax(regions_ + pair.cluster, pair.region, -pair.cost, k);
        }
      }
    }
    std::size_t target = none;
    double nearest = infinity;
    for (std::size_t j = 0; j < clusters_; ++j) {
      if (spare_[j] > 0 && distance[regions_ + j] < nearest) {
        nearest = distance[regions_ + j];
        target = j;
      }
    }
    return target;
  }

  double push(std::size_t source, std::size_t target, double most) {
    double amount = std::min(most, spare_[target]);
    List<Pair*> gain{&pairs_[via_[regions_ + target]]};
    List<Pair*> lose;
    while (gain.back()->region != source) {
      budget_.spend();
      lose.push_back(&pairs_[via_[gain.back()->region]]);
      gain.push_back(&pairs_[via_[regions_ + lose.back()->cluster]]);
      amount = std::min(amount, lose.back()->flow);
    }
    for (Pair* pair : gain) {
      pair->flow += amount;
    }
    for (Pair* pair : lose) {
      pair->flow -= amount;
    }
    spare_[target] -= amount;
    return amount;
  }

  std::vector<double> demand_;
  double headroom_;
  bool single_source_;
  std::size_t regions_;
  std::size_t clusters_;
  OracleBudget<>& budget_;
  std::vector<std::size_t> fast_; ///< By region: its usable clusters within the target, as a mask.
  double total_ = 0;
  double may_be_slow_ = 0;
  List<Pair> pairs_; ///< The usable ones, by region.
  double noise_ = 0; ///< Keeps rounding from looking like a cheaper path.
  std::vector<double> spare_;
  std::vector<std::size_t> via_;
  std::optional<Routed> best_;
};

} // namespace gwplace::detail
