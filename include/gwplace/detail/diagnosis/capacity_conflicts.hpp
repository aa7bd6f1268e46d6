// Conflicts that remain with every cluster at its cap: regions out of reach, and groups of regions
// that break Hall's condition.
//
// One warm max flow a scenario finds the groups. One more for each cluster of a group shrinks it
// until no part of it is short.
#pragma once

#include <algorithm>
#include <cstddef>
#include <numeric>
#include <string>
#include <utility>
#include <vector>

#include "gwplace/detail/diagnosis/capacity_fixes.hpp"
#include "gwplace/detail/flow/max_flow.hpp"
#include "gwplace/detail/util/row.hpp"
#include "gwplace/model/deadline.hpp"

namespace gwplace::detail {

GWPLACE_LAZY class CapacityDiagnosis {
public:
  CapacityDiagnosis(const View& view, const Deadline& deadline)
      : view_(view), deadline_(deadline), most_(most_capacity(view)), live_(most_.size()),
        reported_(most_.size()) {
    for (std::size_t j = 0; j < most_.size(); ++j) {
      live_.set(j, most_[j] > 0 && view.clusters[j].pin != Pin::closed);
    }
    normal_.network = make_network(view, false, &normal_.class_of);
    if (!view.domains.empty()) {
      failover_.network = make_network(view, true, &failover_.class_of);
    }
    for (const Domain& domain : view.domains) {
      down_.emplace_back(most_.size());
      for (const std::size_t j : domain.clusters) {
        down_.back().set(j);
      }
    }
  }

  std::vector<IndexConflict> run() && {
    find_lone_regions(GroupNeed::any);
    room_ = conflicts_.size() + most_groups;
    find_groups(false);
    if (!view_.domains.empty()) {
      find_groups(true);
    }
    if (conflicts_.empty() && view_.settings.single_source) {
      find_lone_regions(GroupNeed::single);
    }
    return std::move(conflicts_);
  }

private:
  static constexpr std::size_t most_groups = 10;

  struct Classes {
    Network network;
    std::vector<std::size_t> class_of;

    /// The eligible clusters of a region that has demand.
    [[nodiscard]] const Bitset& of(std::size_t i) const { return network.eligible[class_of[i]]; }
  };

  [[nodiscard]] const Classes& classes(bool failure) const { return failure ? failover_ : normal_; }

  [[nodiscard]] double usable(std::size_t j, bool failure) const {
    return live_.test(j) ? most_[j] * view_.headroom(failure) : 0;
  }

  [[nodiscard]] double slackened(std::size_t j, bool failure) const {
    return usable(j, failure) * (1 + capacity_slack);
  }

  [[nodiscard]] Bitset running(const Scenario& scenario) const {
    Bitset clusters = live_;
    return scenario.is_failure() ? clusters -= down_[scenario.failure] : clusters;
  }

  /// The clusters that could carry `rps` of region `i`.
  [[nodiscard]] Bitset candidates(std::size_t i, bool failure, double rps) const {
    Bitset found = classes(failure).of(i);
    found &= live_;
    for (std::size_t j = 0; rps > 0 && j < most_.size(); ++j) {
      found.set(j, found.test(j) && slackened(j, failure) >= rps);
    }
    return found;
  }

  /// A conflict for each region that no one cluster can take, in the first scenario that shows it.
  void find_lone_regions(GroupNeed need) {
    for (std::size_t i = 0; i < view_.regions.size(); ++i) {
      if (normal_.class_of[i] == none) {
        continue;
      }
      Scenario scenario;
      for (std::size_t p = 1; p < view_.demand.size(); ++p) {
        scenario.period =
            view_.demand[p][i] > view_.demand[scenario.period][i] ? p : scenario.period;
      }
      const double peak = view_.demand[scenario.period][i];
      const double rps = need == GroupNeed::single ? peak : 0;
      if (candidates(i, false, rps).any()) {
        const Bitset left = down_.empty() ? Bitset() : candidates(i, true, rps);
        for (std::size_t d = 0; d < down_.size() && !scenario.is_failure(); ++d) {
          scenario.failure = left.within(down_[d]) ? d : none;
        }
        if (!scenario.is_failure()) {
          continue;
        }
      }
      const Shortage shortage{need, scenario, {i}, classes(scenario.is_failure()).of(i), peak};
      need == GroupNeed::any ? report_stranded(shortage) : report_oversize(shortage);
    }
  }

  void find_groups(bool failure) {
    const Network& network = classes(failure).network;
    // The busiest period first: its fixes are the likeliest to serve the others too.
    std::vector<double> totals;
    for (const std::vector<double>& period : network.demand) {
      totals.push_back(std::accumulate(period.begin(), period.end(), 0.0));
    }
    for (const std::size_t p : largest_first(totals)) {
      if (finished()) {
        return;
      }
      MaxFlow<> flow(network, p, most_.size());
      for (const std::size_t j : live_) {
        flow.set_capacity(j, slackened(j, failure));
      }
      if (!failure) {
        examine(flow, {p});
      }
      for (std::size_t d = 0; failure && d < down_.size() && !finished(); ++d) {
        for (const std::size_t j : down_[d]) {
          flow.set_capacity(j, 0);
        }
        examine(flow, {p, d});
        for (const std::size_t j : down_[d]) {
          flow.set_capacity(j, slackened(j, true));
        }
      }
    }
  }

  [[nodiscard]] bool finished() const { return conflicts_.size() >= room_ || deadline_.passed(); }

  /// Reports groups that share no cluster with an earlier one, which would say the same again.
  void examine(MaxFlow<>& flow, const Scenario& scenario) {
    if (flow.maximise()) {
      return;
    }
    const Network& network = classes(scenario.is_failure()).network;
    const Bitset up = running(scenario);
    List<Bitset> parts;
    Bitset full = reported_;
    for (const std::size_t source : flow.pending()) {
      if (network.eligible[source].meets(up) && !network.eligible[source].meets(full)) {
        Bitset part = flow.reach(source);
        part &= up;
        if (!part.meets(full)) {
          parts.push_back(part);
        }
        full |= part;
      }
    }
    for (const std::size_t source : flow.pending()) {
      if (!parts.empty() && !confined(network.eligible[source], up, full) &&
          network.eligible[source].meets(up)) {
        full |= flow.reach(source);
      }
    }
    for (std::size_t k = 0; k < parts.size() && conflicts_.size() < room_; ++k) {
      reported_ |= parts[k];
      const bool minimal = shrink(parts[k], scenario);
      Shortage shortage = group_of(parts[k], scenario);
      shortage.full = full;
      report_group(shortage, minimal, flow.shortfall());
    }
  }

  /// Whether a class can use some of `clusters` and nothing else that is `up`.
  static bool confined(Bitset eligible, const Bitset& up, const Bitset& clusters) {
    eligible &= up;
    return eligible.any() && eligible.within(clusters);
  }

  /// Shrinks a set of overloaded clusters until no part of it is overloaded; false if time ran out.
  /// A cluster of infinite capacity is as good as left out, with every class that can use it.
  bool shrink(Bitset& clusters, const Scenario& scenario) const {
    const bool failure = scenario.is_failure();
    const Network& all = classes(failure).network;
    const Bitset up = running(scenario);
    Network network{{}, {{}}, all.headroom};
    for (std::size_t c = 0; c < all.eligible.size(); ++c) {
      if (confined(all.eligible[c], up, clusters)) {
        network.eligible.push_back(all.eligible[c]);
        network.demand[0].push_back(all.demand[scenario.period][c]);
      }
    }
    MaxFlow<> flow(network, 0, most_.size());
    const Bitset start = clusters;
    for (const std::size_t j : start) {
      flow.set_capacity(j, slackened(j, failure));
    }
    for (const std::size_t j : start) {
      if (deadline_.passed()) {
        return false;
      }
      flow.set_capacity(j, infinity);
      if (flow.feasible()) {
        flow.set_capacity(j, slackened(j, failure));
      } else {
        clusters.reset(j);
      }
    }
    return true;
  }

  /// The largest regions confined to `clusters`, until they overload them. Where no part of
  /// `clusters` is overloaded, any group that falls short needs them all; so this one is minimal.
  [[nodiscard]] Shortage group_of(const Bitset& clusters, const Scenario& scenario) const {
    const Classes& in = classes(scenario.is_failure());
    const std::vector<double>& demand = view_.demand[scenario.period];
    const Bitset up = running(scenario);
    Shortage shortage{GroupNeed::sum, scenario, {}, Bitset(most_.size())};
    double capacity = 0;
    for (const std::size_t j : clusters) {
      capacity += slackened(j, scenario.is_failure());
    }
    for (const std::size_t i : largest_first(demand)) {
      if (demand[i] > 0 && shortage.demand_rps <= capacity && confined(in.of(i), up, clusters)) {
        shortage.regions.push_back(i);
        shortage.demand_rps += demand[i];
        shortage.eligible |= in.of(i);
      }
    }
    for (const std::size_t j : shortage.eligible) {
      shortage.capacity_rps += up.test(j) ? usable(j, scenario.is_failure()) : 0;
    }
    return shortage;
  }

  /// `; cluster 'a' is pinned closed`, and so on, for clusters that are near enough but unusable.
  [[nodiscard]] std::string obstacles(const Shortage& shortage) const {
    std::vector<std::size_t> pinned;
    std::vector<std::size_t> empty;
    std::vector<std::size_t> barred;
    std::vector<std::size_t> cut_off;
    const bool failure = shortage.scenario.is_failure();
    for (std::size_t j = 0; j < most_.size(); ++j) {
      if (failure && down_[shortage.scenario.failure].test(j)) {
        continue;
      }
      const auto bars = [&](std::size_t i) {
        return view_.regions[i].allowed && view_.latency_ms(i, j) <= view_.limit(i, failure);
      };
      // A region that allows no backend at all is told so in other words.
      const auto lacks_leg = [&](std::size_t i) {
        return !view_.backends.empty() && view_.leg(i, j) == nullptr && view_.allowed(i, j) &&
               client_ms(view_, i, j) <= view_.limit(i, failure) && !allows_no_backend(view_, i);
      };
      if (shortage.eligible.test(j) && !live_.test(j)) {
        (most_[j] > 0 ? pinned : empty).push_back(j);
      } else if (!shortage.eligible.test(j) && live_.test(j) && any_of(shortage.regions, bars)) {
        barred.push_back(j);
      } else if (!shortage.eligible.test(j) && live_.test(j) &&
                 any_of(shortage.regions, lacks_leg)) {
        cut_off.push_back(j);
      }
    }
    const auto clause = [&](const std::vector<std::size_t>& list, const std::string& one,
                            const std::string& more) {
      return list.empty()
                 ? ""
                 : named_all("; cluster", view_.clusters, list) + (list.size() == 1 ? one : more);
    };
    const std::string cap = " a max_replicas of " + no_room_text(view_);
    const bool trial = contains(pinned, view_.trial_pin);
    return (trial ? clause(pinned, " would be closed", " would be closed")
                  : clause(pinned, " is pinned closed", " are pinned closed")) +
           clause(empty, " has" + cap, " have" + cap) +
           clause(barred, " is near enough but not allowed", " are near enough but not allowed") +
           clause(cut_off, " has no latency to an allowed backend",
                  " have no latency to an allowed backend");
  }

  [[nodiscard]] std::vector<std::size_t> clusters_of(const Shortage& shortage) const {
    Bitset usable = running(shortage.scenario);
    std::vector<std::size_t> list;
    for (const std::size_t j : usable &= shortage.eligible) {
      list.push_back(j);
    }
    return list;
  }

  void report(ConflictKind kind, const Shortage& shortage, const std::string& message,
              std::vector<std::size_t> clusters, double shortfall_rps) {
    conflicts_.push_back({kind, message + obstacles(shortage), shortage.regions,
                          std::move(clusters), ShortageFixes<>(view_, most_, shortage).run(),
                          shortfall_rps, view_.period_name(shortage.scenario),
                          view_.failure_name(shortage.scenario)});
  }

  void report_stranded(const Shortage& shortage) {
    const std::size_t i = shortage.regions.front();
    const bool failure = shortage.scenario.is_failure();
    std::vector<std::size_t> nearest;
    double ms = infinity;
    const Bitset up = running(shortage.scenario);
    for (const std::size_t j : up) {
      if (view_.latency_ms(i, j) < ms && view_.allowed(i, j)) {
        ms = view_.latency_ms(i, j);
        nearest = {j};
      }
    }
    std::string message =
        named("region", view_.regions[i].id) + " has no usable cluster within its limit of " +
        number_text(view_.limit(i, failure), 6) + " ms" + view_.when(shortage.scenario);
    if (nearest.empty()) {
      message += ", nor beyond it" + no_backend_text(view_, i);
    } else {
      message += named("; the nearest is", view_.clusters[nearest[0]].id) + ", at " +
                 number_text(ms, 6) + " ms" + route_sum_text(view_, i, nearest[0]);
      if (!is_priced_up_to(
              view_, i, sla_to_admit(view_, ms, needs_failover_limit(view_, shortage.scenario)))) {
        message += ", but a limit that high admits a pair without a route cost";
      }
    }
    report(ConflictKind::no_eligible_cluster, shortage, message, nearest, shortage.demand_rps);
  }

  void report_oversize(const Shortage& shortage) {
    std::vector<std::size_t> clusters = clusters_of(shortage);
    double largest = 0;
    for (const std::size_t j : clusters) {
      largest = std::max(largest, usable(j, shortage.scenario.is_failure()));
    }
    report(ConflictKind::single_source, shortage,
           named_all("region", view_.regions, shortage.regions) + " must send " +
               number_text(shortage.demand_rps) + " requests a second to one cluster" +
               demand_scale_text(view_) + view_.when(shortage.scenario) +
               ", but the largest that it can use carries " + number_text(largest) +
               zones_text(view_),
           std::move(clusters), shortage.demand_rps - largest);
  }

  void report_group(const Shortage& shortage, bool minimal, double total_shortfall) {
    std::vector<std::size_t> clusters = clusters_of(shortage);
    const double shortfall = shortage.demand_rps - shortage.capacity_rps;
    const bool one = shortage.regions.size() == 1;
    std::string message = named_all("region", view_.regions, shortage.regions) +
                          (one ? " needs " : " need ") + number_text(shortage.demand_rps) +
                          " requests a second" + demand_scale_text(view_) +
                          view_.when(shortage.scenario) + (one ? ", but its " : ", but their ") +
                          named_all("cluster", view_.clusters, clusters) + " can carry " +
                          number_text(shortage.capacity_rps) + zones_text(view_) + ": " +
                          amount_text(shortfall) + " short";
    if (total_shortfall > shortfall * (1 + printed_precision)) {
      // A fix for the group alone may be far from enough, and the planner should know how far.
      message += " (over all regions, " + amount_text(total_shortfall) + " short)";
    }
    if (!minimal) {
      message += "; the search for a smaller group was cut short";
    }
    report(ConflictKind::capacity, shortage, message, std::move(clusters), shortfall);
  }

  const View& view_;
  const Deadline& deadline_;
  std::vector<double> most_;
  Bitset live_; ///< Clusters that can run a replica.
  Bitset reported_;
  Classes normal_;
  Classes failover_;
  List<Bitset> down_;    ///< By domain.
  std::size_t room_ = 0; ///< For conflicts.
  std::vector<IndexConflict> conflicts_;
};

} // namespace gwplace::detail
