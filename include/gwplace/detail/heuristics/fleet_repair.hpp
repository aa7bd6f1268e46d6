// A fleet under construction, and the greedy repair that makes it valid.
//
// While demand is short, the flow's minimum cut names the only sites at which a replica would help.
// While the latency target is missed, the cut of `SlowTraffic` does. The cheapest for each request
// is added.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <utility>
#include <vector>

#include "gwplace/detail/cuts/slow_traffic.hpp"
#include "gwplace/detail/fleet/scenario_flows.hpp"
#include "gwplace/detail/heuristics/rule_breach.hpp"
#include "gwplace/detail/util/random.hpp"
#include "gwplace/model/deadline.hpp"

namespace gwplace::detail {

/// The base of `LocalSearch`.
GWPLACE_LAZY class FleetRepair {
protected:
  FleetRepair(const Problem& problem, const Deadline& deadline, std::uint64_t seed)
      : problem_(problem), deadline_(deadline), flows_(problem), slow_(problem), rules_(problem),
        random_(seed) {}

  /// Sets a count of replicas, and opens or closes its site to match.
  void set(std::size_t v, int count) {
    const std::size_t j = problem_.variables[v].site;
    point_[v] = count;
    capacity_[j] = problem_.capacity(point_, j);
    point_[j] = capacity_[j] > 0 ? 1 : 0;
  }

  void close(std::size_t j) {
    for (std::size_t v = problem_.sites[j].first; v < problem_.sites[j].last; ++v) {
      set(v, 0);
    }
  }

  /// Brings a site up to its least count, with its cheapest replicas.
  void open(std::size_t j) {
    const Site& site = problem_.sites[j];
    for (long long missing = site.least - problem_.replicas(point_, j); missing > 0;) {
      std::size_t best = none;
      for (std::size_t v = site.first; v < site.last; ++v) {
        if (room(v) > 0 &&
            (best == none || problem_.variables[v].cost < problem_.variables[best].cost)) {
          best = v;
        }
      }
      const int added = static_cast<int>(std::min<long long>(missing, room(best)));
      set(best, point_[best] + added);
      missing -= added;
    }
  }

  [[nodiscard]] int room(std::size_t v) const { return problem_.variables[v].upper - point_[v]; }

  void load(const Point& point) {
    point_ = point;
    capacity_.resize(problem_.sites.size());
    for (std::size_t j = 0; j < problem_.sites.size(); ++j) {
      set(problem_.sites[j].first, point_[problem_.sites[j].first]);
      if (point_[j] == 1 || point[j] == 1 || problem_.variables[j].lower == 1) {
        open(j);
      }
    }
    work_ += 4 * point_.size();
  }

  /// Makes `point_` valid within `scope`. Where more replicas cannot meet the rules, it removes
  /// some of those that break them and serves their demand anew.
  bool make_valid(const std::vector<std::size_t>& banned, double noise, Scope scope) {
    for (int round = 0; round < 3 && serve_demand(banned, noise, scope); ++round) {
      if (meet_rules(1)) {
        return true;
      }
      meet_rules(-1);
    }
    return false;
  }

  /// By site, the most slow traffic that filling it could make fast, up to what the target needs.
  /// The fleet must just have missed the target.
  std::vector<double> reliefs(double& excess) {
    const Row cut = slow_.last_cut();
    excess = std::max(least_positive, cut.least - cut.activity(point_));
    std::vector<double> relief(problem_.sites.size());
    for (const auto& [v, value] : cut.terms) {
      double& sum = relief[problem_.variables[v].site];
      sum = std::min(excess, sum + value * room(v));
    }
    return relief;
  }

  const Problem& problem_;
  const Deadline& deadline_;
  ScenarioFlows<> flows_;
  SlowTraffic<> slow_;
  RuleBreach<> rules_;
  Random random_;
  Point point_;
  std::vector<double> capacity_;
  std::uint64_t work_ = 0;

private:
  /// Halves an addition until it breaks no cap, or is one replica.
  ReplicaMove within_caps(ReplicaMove addition) {
    while (addition.count > 1 && rules_.change(point_, addition.variable, addition.count).lasting) {
      addition.count /= 2;
    }
    return addition;
  }

  /// The best addition so far, and the best that breaks a rule, which replicas elsewhere may mend.
  struct Additions {
    const std::vector<std::size_t>& banned;
    double noise;
    double headroom;
    ReplicaMove best{};
    ReplicaMove breaking{};

    [[nodiscard]] ReplicaMove choice() const { return best.variable != none ? best : breaking; }
  };

  /// Weighs each size of a site at which `wanted` more requests a second would help.
  void consider(std::size_t j, double wanted, Additions& found) {
    const double shunned = std::count(found.banned.begin(), found.banned.end(), j) > 0 ? 1e6 : 1;
    for (std::size_t v = problem_.sites[j].first; v < problem_.sites[j].last; ++v) {
      const Variable& size = problem_.variables[v];
      const double usable = size.rps * found.headroom;
      const int count =
          static_cast<int>(std::min<double>(room(v), std::max(1.0, std::floor(wanted / usable))));
      if (count == 0) {
        continue;
      }
      const double fixed = point_[j] == 1 ? 0 : problem_.variables[j].cost;
      const double score = (std::max(0.0, fixed + size.cost * count) + least_positive) * shunned /
                           std::min(wanted, count * usable) * (1 + found.noise * random_.unit());
      if (score < found.best.score) {
        const ReplicaMove move = within_caps({score, v, count});
        const RuleBreach<>::Change change = rules_.change(point_, v, move.count);
        ReplicaMove& kept = change.total > 0 ? found.breaking : found.best;
        kept = !change.lasting && score < kept.score ? move : kept;
      }
    }
  }

  /// The replicas that relieve the short flow at the least cost for each request.
  ReplicaMove best_addition(const Scenario& scenario, const std::vector<std::size_t>& banned,
                            double noise) {
    MaxFlow<>& flow = flows_.last();
    flow.maximise();
    const Network& network = flows_.network(scenario);
    // The class with the fewest choices goes first: what it needs may serve the others too.
    std::size_t source = none;
    std::size_t fewest = none;
    for (const std::size_t c : flow.pending()) {
      if (const std::size_t choices = network.eligible[c].count(); choices < fewest) {
        source = c;
        fewest = choices;
      }
    }
    Bitset helpful = flow.reach(source);
    helpful -= flows_.down(scenario);
    work_ += flow.pending().size() * (8 + helpful.count());
    rules_.measure(point_);
    Additions found{banned, noise, network.headroom};
    for (const std::size_t j : helpful) {
      double wanted = network.eligible[source].test(j) ? 0 : flow.unserved(source);
      for (const std::size_t c : flow.pending()) {
        wanted += network.eligible[c].test(j) ? flow.unserved(c) : 0;
      }
      consider(j, wanted, found);
    }
    return found.choice();
  }

  /// The replicas that take traffic off slow routes at the least cost for each request.
  ReplicaMove best_relief(const std::vector<std::size_t>& banned, double noise) {
    double excess = 0;
    const std::vector<double> relief = reliefs(excess);
    const bool known = any_of(relief, [](double r) { return r > 0; });
    rules_.measure(point_);
    Additions found{banned, noise, problem_.networks[0].headroom};
    for (std::size_t j = 0; j < relief.size(); ++j) {
      // A miss within rounding leaves no cut, and then any site is tried.
      if (relief[j] > 0 || !known) {
        consider(j, known ? relief[j] : excess, found);
      }
    }
    return found.choice();
  }

  void apply(const ReplicaMove& addition) {
    set(addition.variable, point_[addition.variable] + addition.count);
    if (const std::size_t j = problem_.variables[addition.variable].site; point_[j] == 1) {
      open(j);
    }
  }

  /// Adds replicas, or with a `direction` of -1 removes them, until every rule is met or no step
  /// helps. Returns whether they are met.
  bool meet_rules(int direction) {
    for (std::size_t steps = 0; rules_.measure(point_) > 0; ++steps) {
      const ReplicaMove best = rules_.best_mend(point_, direction);
      if (best.variable == none || steps > 2 * point_.size() + 50) {
        return false;
      }
      apply(best);
    }
    return true;
  }

  /// Adds replicas until every scenario is served and the target is met. Past the deadline, it
  /// fills each site that it picks.
  bool serve_demand(const std::vector<std::size_t>& banned, double noise, Scope scope) {
    int streak = 0;
    bool served = false;
    for (std::size_t last = none;;) {
      const auto scenario = served ? std::nullopt : flows_.find_short(capacity_, scope);
      served = !scenario;
      if (served && !slow_.misses(point_, scope)) {
        return true;
      }
      const ReplicaMove best =
          scenario ? best_addition(*scenario, banned, noise) : best_relief(banned, noise);
      const std::size_t v = best.variable;
      if (v == none) {
        return false;
      }
      // Steps grow while the same size is picked, so a vast demand takes few.
      streak = v == std::exchange(last, v) ? streak + 1 : 0;
      const int count = deadline_.passed() ? room(v) : std::max(best.count, streak / 8);
      apply(within_caps({0, v, std::min(count, room(v))}));
    }
  }
};

} // namespace gwplace::detail
