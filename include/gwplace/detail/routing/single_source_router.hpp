// Routes a fleet so that each region goes whole to one cluster.
//
// This is the generalised assignment problem, which is NP-hard. The search is a depth-first
// branch and bound on the min-cost flow, and says whether it finished within its work budget. A
// latency target is one more knapsack, which a second flow bounds.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <utility>
#include <vector>

#include "gwplace/detail/routing/packer.hpp"
#include "gwplace/detail/routing/split_router.hpp"
#include "gwplace/model/deadline.hpp"

namespace gwplace::detail {

struct SingleSourceRouting {
  std::optional<std::vector<Share>> shares;
  bool proved = false; ///< That `shares` is the best routing, or that there is none.
};

class SingleSourceRouter {
public:
  /// `before` is as for a `RouteGraph`.
  SingleSourceRouter(const View& view, const Counts& counts, const Scenario& scenario,
                     const std::vector<Share>* before = nullptr)
      : graph_(view, counts, scenario.period, scenario.is_failure(), before),
        ms_tie_(before != nullptr && !scenario.is_failure() ? 1e-14 : 1e-9), room_(graph_.capacity),
        choice_(graph_.sources.size(), none) {
    const std::vector<bool> down = view.down(scenario);
    for (RouteGraph::Source& source : graph_.sources) {
      std::erase_if(source.options, [&](const auto& option) {
        return down[option.cluster] || option.most_rps < infinity;
      });
      std::sort(source.options.begin(), source.options.end(), [](const auto& a, const auto& b) {
        // In a host with `using namespace std`, GCC takes `rank <` for the template std::rank.
        return (a.rank) < (b.rank) || (!((b.rank) < (a.rank)) && a.cluster < b.cluster);
      });
    }
    for (double& room : room_) {
      room *= 1 + capacity_slack;
    }
    describe_packing(view, scenario);
  }

  /// Stops at the first routing that fits.
  SingleSourceRouting any(const Deadline& deadline) && { return search(deadline, 5'000'000, 0); }

  /// `known`, if given, is a valid routing to improve on.
  SingleSourceRouting best(const Deadline& deadline, const std::vector<Share>* known = nullptr) && {
    if (known != nullptr) {
      adopt(*known);
    }
    return search(deadline, 5'000'000, 2'000'000);
  }

private:
  /// The packer knows one cost, in which money far outweighs latency.
  void describe_packing(const View& view, const Scenario& scenario) {
    RouteRank largest{least_positive, least_positive};
    for (const RouteGraph::Source& source : graph_.sources) {
      for (const RouteGraph::Option& route : source.options) {
        largest = {std::max(largest.money, route.rank.money), std::max(largest.ms, route.rank.ms)};
      }
    }
    packing_.room = room_;
    packing_.slow_room = slow_left_ = slow_room(view, scenario);
    for (const RouteGraph::Source& source : graph_.sources) {
      packing_.add_item(source.rps);
      for (const auto& [cluster, rank, most_rps] : source.options) {
        const bool slow = slow_left_ < infinity && view.is_slow(source.region, cluster);
        const double cost = rank.money / largest.money + 1e-6 * rank.ms / largest.ms;
        packing_.add_option(cluster, slow, cost * source.rps);
      }
    }
  }

  SingleSourceRouting search(const Deadline& deadline, std::uint64_t work_to_find,
                             std::uint64_t work_to_improve) {
    SingleSourceRouting routing;
    expand();
    if (best_ && !stack_.empty() && work_to_improve > 0) {
      Assignment known = *best_;
      for (std::size_t s = 0; s < known.size(); ++s) {
        known[s] += packing_.items[s].first;
      }
      pack(std::move(known));
    }
    if (!stack_.empty() && (!best_ || work_to_improve > 0)) {
      Assignment rounded;
      rounded.reserve(main_.size());
      for (const auto& [cluster, rps] : main_) {
        rounded.push_back(packing_.find(rounded.size(), cluster));
      }
      pack(std::move(rounded));
    }
    while (!stack_.empty() && work_ < (best_ ? work_to_improve : work_to_find) &&
           !deadline.passed()) {
      step();
    }
    routing.proved = stack_.empty();
    if (best_) {
      auto& shares = routing.shares.emplace();
      for (std::size_t s = 0; s < best_->size(); ++s) {
        shares.push_back({graph_.sources[s].region, option(s, (*best_)[s]).cluster, 1});
      }
      shares = merged(std::move(shares));
    }
    return routing;
  }

  struct Frame {
    std::size_t source;
    std::vector<std::size_t> untried; ///< Options, the most promising last.
    double room_before = 0;
    double slow_before = 0;
  };

  [[nodiscard]] const RouteGraph::Option& option(std::size_t source, std::size_t k) const {
    return graph_.sources[source].options[k];
  }

  /// The traffic that an option puts on a slow route.
  [[nodiscard]] double slow(std::size_t source, std::size_t k) const {
    return packing_.options[packing_.items[source].first + k].slow;
  }

  [[nodiscard]] bool has_room(std::size_t source, std::size_t k) const {
    return graph_.sources[source].rps <= room_[option(source, k).cluster] &&
           slow(source, k) <= slow_left_;
  }

  [[nodiscard]] static RouteRank times(RouteRank rank, double rps) {
    return {rank.money * rps, rank.ms * rps};
  }

  [[nodiscard]] bool beats_best(RouteRank rank) const {
    const double tie = 1e-12 * best_rank_.money;
    return !best_ || rank.money < best_rank_.money - tie ||
           (rank.money <= best_rank_.money + tie && rank.ms < best_rank_.ms * (1 - ms_tie_));
  }

  void offer(const std::vector<std::size_t>& choice) {
    RouteRank rank;
    for (std::size_t s = 0; s < choice.size(); ++s) {
      rank = rank + times(option(s, choice[s]).rank, graph_.sources[s].rps);
    }
    if (beats_best(rank)) {
      best_ = choice;
      best_rank_ = rank;
    }
  }

  void adopt(const std::vector<Share>& known) {
    std::vector<std::size_t> cluster_of;
    for (const Share& share : known) {
      cluster_of.resize(std::max(cluster_of.size(), share.region + 1), none);
      cluster_of[share.region] = share.cluster;
    }
    std::vector<std::size_t> choice;
    for (const RouteGraph::Source& source : graph_.sources) {
      choice.push_back(find_option(source, cluster_of[source.region]));
    }
    offer(choice);
  }

  static std::size_t find_option(const RouteGraph::Source& source, std::size_t cluster) {
    std::size_t k = 0;
    while (source.options[k].cluster != cluster) {
      ++k;
    }
    return k;
  }

  /// Solves the flow of the undecided regions, and fills `main_` with each one's largest share.
  /// Returns the bound, or nothing if they do not fit. With `least_slow`, the slow traffic of
  /// those regions takes the place of money.
  std::optional<RouteRank> relax(bool least_slow) {
    RouteRank bound;
    free_.clear();
    flow_.reset(room_);
    for (std::size_t s = 0; s < choice_.size(); ++s) {
      const RouteGraph::Source& source = graph_.sources[s];
      if (choice_[s] != none) {
        bound = bound + times(option(s, choice_[s]).rank, least_slow ? 0 : source.rps);
        continue;
      }
      free_.push_back(s);
      flow_.add_source(source.rps);
      for (std::size_t k = 0; k < source.options.size(); ++k) {
        const RouteGraph::Option& route = source.options[k];
        if (has_room(s, k)) {
          flow_.add_arc(route.cluster,
                        least_slow ? RouteRank{slow(s, k) > 0 ? 1.0 : 0.0, 0} : route.rank);
        }
      }
    }
    const bool fits = flow_.solve();
    work_ += flow_.take_work() + flow_.arcs().size() + choice_.size() + room_.size();
    main_.assign(free_.size(), {none, 0});
    for (const auto& arc : flow_.arcs()) {
      bound = bound + times(arc.cost, arc.flow);
      if (arc.flow > main_[arc.source].second) {
        main_[arc.source] = {arc.sink, arc.flow};
      }
    }
    return fits ? std::optional(bound) : std::nullopt;
  }

  /// Rounds the flow, largest region first. Returns the first region that could not keep its
  /// flow whole, or `none`.
  std::size_t round_flow() {
    std::vector<std::size_t> choice = choice_;
    std::vector<double> room = room_;
    double slow_left = slow_left_;
    std::size_t split = none;
    bool placed = true;
    for (std::size_t f = 0; f < free_.size(); ++f) {
      const RouteGraph::Source& source = graph_.sources[free_[f]];
      std::size_t k = find_option(source, main_[f].first);
      const auto fits = [&] {
        return source.rps <= room[source.options[k].cluster] && slow(free_[f], k) <= slow_left;
      };
      if (split == none && (!fits() || main_[f].second < source.rps * (1 - 1e-12))) {
        split = f;
      }
      if (!fits()) {
        for (k = 0; k < source.options.size() && !fits();) {
          ++k;
        }
      }
      if (k == source.options.size()) {
        placed = false;
        break;
      }
      choice[free_[f]] = k;
      room[source.options[k].cluster] -= source.rps;
      slow_left -= slow(free_[f], k);
    }
    if (placed) {
      offer(choice);
    }
    return split;
  }

  /// Removes an assignment's overloads, and lowers its rank.
  void pack(Assignment choice) {
    const std::uint64_t work = 100 * packing_.options.size();
    Packer packer(packing_, choice, choice.size());
    if (packer.repair(work + (best_ ? 0 : 3'000 * std::min<std::size_t>(choice.size(), 200)))) {
      packer.descend(work);
      for (std::size_t s = 0; s < choice.size(); ++s) {
        choice[s] = packer.assignment()[s] - packing_.items[s].first;
      }
      offer(choice);
    }
    work_ += packer.work();
  }

  void expand() {
    if (slow_left_ < infinity) {
      const std::optional<RouteRank> least = relax(true);
      if (!least || least->money > slow_left_ * (1 + rounding_slack)) {
        return;
      }
    }
    const std::optional<RouteRank> bound = relax(false);
    if (!bound || !beats_best(*bound)) {
      return;
    }
    const std::size_t split = round_flow();
    if (split == none) {
      return;
    }
    const RouteGraph::Source& source = graph_.sources[free_[split]];
    const std::size_t first = find_option(source, main_[split].first);
    Frame frame{free_[split], {}};
    for (std::size_t k = source.options.size(); k-- > 0;) {
      if (k != first && has_room(free_[split], k)) {
        frame.untried.push_back(k);
      }
    }
    frame.untried.push_back(first);
    stack_.push_back(std::move(frame));
  }

  void step() {
    Frame& frame = stack_.back();
    std::size_t& chosen = choice_[frame.source];
    if (chosen != none) {
      room_[option(frame.source, chosen).cluster] = frame.room_before;
      slow_left_ = frame.slow_before;
      chosen = none;
    }
    if (frame.untried.empty()) {
      stack_.pop_back();
      return;
    }
    chosen = frame.untried.back();
    frame.untried.pop_back();
    double& room = room_[option(frame.source, chosen).cluster];
    frame.room_before = room;
    room -= graph_.sources[frame.source].rps;
    frame.slow_before = slow_left_;
    slow_left_ -= slow(frame.source, chosen);
    expand();
  }

  RouteGraph graph_;
  Packing packing_; ///< The same sources and options.
  /// Latencies within this share are equal. Moves are counted in their last digits.
  double ms_tie_;
  std::vector<double> room_;
  double slow_left_ = infinity;
  std::vector<std::size_t> choice_; ///< By source: an option, or `none` while undecided.
  std::vector<Frame> stack_;
  std::optional<std::vector<std::size_t>> best_;
  RouteRank best_rank_;
  MinCostFlow<RouteRank> flow_;
  std::vector<std::size_t> free_;
  std::vector<std::pair<std::size_t, double>> main_;
  std::uint64_t work_ = 0;
};

} // namespace gwplace::detail
