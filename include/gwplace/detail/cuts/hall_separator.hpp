// Finds the Hall sets whose rounded cuts a point violates.
//
// `cut` is exact, and takes one warm max flow a scenario. `probe` and `scan` are heuristics for the
// cuts that only rounding makes violated: two flows for each open site, and no flow at all.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <unordered_map>
#include <utility>
#include <vector>

#include "gwplace/detail/cuts/rounding.hpp"
#include "gwplace/detail/cuts/slow_traffic.hpp"
#include "gwplace/detail/cuts/survival_cuts.hpp"
#include "gwplace/detail/fleet/scenario_flows.hpp"
#include "gwplace/model/deadline.hpp"

namespace gwplace::detail {

GWPLACE_LAZY class HallSeparator {
public:
  HallSeparator(const Problem& problem, const Deadline& deadline)
      : problem_(problem), deadline_(deadline), flows_(problem), rounder_(problem),
        survival_(problem), slow_(problem) {}

  /// Starts with each class's own sites, and with all sites together.
  void seed() {
    seed(Pairs::normal);
    if (problem_.networks.size() > 1) {
      seed(Pairs::failover);
    }
    if (problem_.has_target()) {
      seed(Pairs::fast);
    }
  }

  [[nodiscard]] std::size_t set_count() const { return sets_.size(); }
  [[nodiscard]] const HallSet& set_at(std::size_t k) const { return sets_[k].set; }

  /// Rounds the sets that are known: all, or those that have lately given a cut.
  void scan(const std::vector<double>& point, List<Row>& out, Scope scope = Scope::all) {
    ++round_;
    ++scans_;
    for (std::size_t s = 0; s < sets_.size(); ++s) {
      if (scope == Scope::all || sets_[s].due <= scans_) {
        round(s, point, out);
      }
    }
    work_ += scope == Scope::all ? 0 : sets_.size();
  }

  /// Rounds the minimum cuts of the scenarios that are short. Returns whether none is short, and
  /// the latency target is met. Beside the binding scenarios, that scope tries one period in turn.
  bool cut(const std::vector<double>& point, List<Row>& out, Scope scope = Scope::all) {
    ++round_;
    const std::vector<double> capacity = problem_.capacities(point);
    bool fits = true;
    flows_.visit(
        capacity, scope == Scope::all ? none : 1,
        [&](const Scenario& scenario, MaxFlow<>& flow) {
          if (flow.maximise()) {
            return false;
          }
          fits = false;
          round_cuts(flow, pairs_of(scenario), point, out);
          return true;
        },
        [&] { return out.size() > 200 || deadline_.passed(); });
    return problem_.has_target() ? cut_for_target(capacity, point, fits, scope, out) && fits : fits;
  }

  /// A rounded cut can be violated where its set has less than a replica, or less than a site, to
  /// spare. Taking that much from each site in turn makes the tightest such set a minimum cut.
  void probe(const std::vector<double>& point, List<Row>& out) {
    ++round_;
    const std::vector<double> capacity = problem_.capacities(point);
    const std::size_t count = flows_.binding_count();
    for (std::size_t tried = 0, probed = 0; tried < count && probed < 4; ++tried) {
      const Scenario scenario = flows_.binding(turn_++ % count);
      if (flows_.matters(scenario, capacity)) {
        ++probed;
        probe(flows_.load(scenario, capacity), pairs_of(scenario), 0, point, out);
      }
    }
    if (problem_.has_target()) {
      const std::size_t p = fast_turn_++ % problem_.periods();
      probe(load_fast(p, capacity), Pairs::fast, problem_.target.allowance[p], point, out);
    }
  }

  /// Whether `cut` covers everything in any scope.
  [[nodiscard]] bool has_few_scenarios() const { return flows_.are_few() && slow_.are_few(); }

  std::uint64_t take_work() {
    for (MaxFlow<>& flow : fast_) {
      work_ += 3 * flow.take_work();
    }
    return std::exchange(work_, 0) + flows_.take_work() + rounder_.take_work() +
           survival_.take_work() + slow_.take_work();
  }

private:
  struct Known {
    HallSet set;
    std::uint64_t rounded = 0;
    std::uint64_t due = 0;  ///< The scan at which it is next worth rounding.
    std::uint64_t wait = 1; ///< Doubles while it gives no cut.
  };

  static Pairs pairs_of(const Scenario& scenario) {
    return scenario.is_failure() ? Pairs::failover : Pairs::normal;
  }

  void seed(Pairs pairs) {
    Bitset all(problem_.sites.size());
    const List<Bitset>& classes = network_of(problem_, pairs).eligible;
    std::vector<double> narrowness;
    for (const Bitset& eligible : classes) {
      all |= eligible;
      narrowness.push_back(-static_cast<double>(eligible.count()));
    }
    // Each set scans every class, so vast instances take only the narrowest.
    std::size_t budget = 20'000'000 / (classes.size() + 1);
    for (const std::size_t c : largest_first(narrowness)) {
      if (budget-- == 0 || deadline_.passed()) {
        break;
      }
      find(classes[c], pairs);
    }
    find(all, pairs);
  }

  /// The period's flow on the fast pairs, not yet augmented.
  MaxFlow<>& load_fast(std::size_t period, const std::vector<double>& capacity) {
    const Network& network = problem_.target.fast;
    while (fast_.size() <= period) {
      fast_.emplace_back(network, fast_.size(), capacity.size());
    }
    for (std::size_t j = 0; j < capacity.size(); ++j) {
      fast_[period].set_capacity(j, capacity[j] * network.usable_share());
    }
    return fast_[period];
  }

  /// Returns whether the target is met. `fits` says whether every scenario is served.
  bool cut_for_target(const std::vector<double>& capacity, const std::vector<double>& point,
                      bool fits, Scope scope, List<Row>& out) {
    for (std::size_t k = 0; k < problem_.periods() && (scope == Scope::all || k < 4); ++k) {
      const std::size_t p = fast_turn_++ % problem_.periods();
      if (MaxFlow<>& flow = load_fast(p, capacity);
          !flow.maximise() && flow.shortfall() > problem_.target.allowance[p]) {
        round_cuts(flow, Pairs::fast, point, out);
      }
    }
    return slow_.separate(point, fits, scope, out);
  }

  std::size_t find(const Bitset& within, Pairs pairs) {
    if (bytes_ > 64'000'000) { // Sets that matter are soon found again.
      sets_.clear();
      index_ = {};
      bytes_ = 0;
    }
    const auto [entry, fresh] =
        index_[static_cast<std::size_t>(pairs)].try_emplace(within, sets_.size());
    if (fresh) {
      sets_.push_back({hall_set(problem_, within, pairs)});
      bytes_ += 250 + problem_.sites.size() / 4 + sizeof(double) * sets_.back().set.reach.size();
      work_ += problem_.networks[0].eligible.size() * (4 + sets_.back().set.reach.size() / 8);
    }
    return entry->second;
  }

  void round(std::size_t s, const std::vector<double>& point, List<Row>& out) {
    Known& known = sets_[s];
    if (std::exchange(known.rounded, round_) == round_) {
      return;
    }
    const std::size_t before = out.size();
    rounder_.separate(known.set, point, out);
    if (known.set.failure) {
      survival_.separate(known.set, point, out);
    }
    known.wait = out.size() > before ? 1 : std::min<std::uint64_t>(2 * known.wait, 256);
    known.due = scans_ + known.wait;
  }

  void round_cuts(MaxFlow<>& flow, Pairs pairs, const std::vector<double>& point, List<Row>& out) {
    Bitset all(problem_.sites.size());
    std::size_t found = 0;
    for (const std::size_t source : flow.pending()) {
      if (found < 32 && !network_of(problem_, pairs).eligible[source].within(all)) {
        const Bitset sites = flow.reach(source);
        all |= sites;
        ++found;
        round(find(sites, pairs), point, out);
      }
    }
    round(find(all, pairs), point, out);
  }

  /// The flow may leave `spare` unserved.
  void probe(MaxFlow<>& flow, Pairs pairs, double spare, const std::vector<double>& point,
             List<Row>& out) {
    flow.maximise();
    const double headroom = network_of(problem_, pairs).headroom;
    for (std::size_t j = 0; j < problem_.sites.size() && !deadline_.passed(); ++j) {
      const double usable = flow.capacity(j);
      if (usable == 0) {
        continue;
      }
      const double replica = problem_.variables[problem_.sites[j].first].rps * headroom;
      for (const double kept :
           {usable - step_share * replica, point[j] < 1 - integrality_tolerance ? 0 : infinity}) {
        if (kept < flow.capacity(j)) {
          flow.set_capacity(j, std::max(0.0, kept));
          if (!flow.maximise() && flow.shortfall() > spare) {
            round_cuts(flow, pairs, point, out);
          }
        }
      }
      flow.set_capacity(j, usable);
      flow.maximise();
    }
  }

  const Problem& problem_;
  const Deadline& deadline_;
  ScenarioFlows<> flows_;
  RoundedCuts<> rounder_;
  SurvivalCuts<> survival_;
  SlowTraffic<> slow_;
  List<MaxFlow<>> fast_; ///< By period.
  List<Known> sets_;
  /// Positions in `sets_`, by `Pairs`.
  std::array<std::unordered_map<Bitset, std::size_t, Bitset::Hash>, 3> index_;
  std::uint64_t round_ = 0;
  std::uint64_t scans_ = 0;
  std::size_t turn_ = 0;
  std::size_t fast_turn_ = 0;
  std::size_t bytes_ = 0;
  std::uint64_t work_ = 0;
};

} // namespace gwplace::detail
