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
  std::optional<List<Share>> shares;
  bool proved = false; ///< That `shares` is the best routing, or that there is none.
};

GWPLACE_LAZY class SingleSourceRouter {
public:
  /// `before` is as for a `RouteGraph`.
  SingleSourceRouter(const View& view, const Counts& counts, const Scenario& scenario,
                     const List<Share>* before = nullptr)
      : graph_(view, counts, scenario.period, scenario.is_failure(), before),
        ms_tie_(before != nullptr && !scenario.is_failure() ? 1e-14 : 1e-9),
        choice_(graph_.sources.size(), none) {
    const std::vector<bool> down = view.down(scenario);
    erase_where(graph_.routes, [&](const RouteGraph<>::Route& route) {
      return down[route.cluster] || route.most_rps < infinity;
    });
    sort_stably(graph_.routes, [](const auto& a, const auto& b) {
      // In a host with `using namespace std`, GCC takes `rank <` for the template std::rank.
      return a.source != b.source
                 ? a.source < b.source
                 : (a.rank) < (b.rank) || (!((b.rank) < (a.rank)) && a.cluster < b.cluster);
    });
    describe_packing(view, scenario);
    room_ = packing_.room;
    slow_left_ = packing_.slow_room;
  }

  /// Stops at the first routing that fits.
  SingleSourceRouting any(const Deadline& deadline) && { return search(deadline); }

  /// `known`, if given, is a valid routing to improve on.
  SingleSourceRouting best(const Deadline& deadline, const List<Share>* known = nullptr) && {
    if (known != nullptr) {
      adopt(*known);
    }
    work_to_improve_ = 2'000'000;
    return search(deadline);
  }

private:
  static constexpr std::uint64_t work_to_find = 5'000'000;

  /// The packer knows one cost, in which money far outweighs latency.
  void describe_packing(const View& view, const Scenario& scenario) {
    const List<RouteGraph<>::Route>& routes = graph_.routes;
    RouteRank largest{least_positive, least_positive};
    for (const RouteGraph<>::Route& route : routes) {
      largest = {std::max(largest.money, route.rank.money), std::max(largest.ms, route.rank.ms)};
    }
    for (const double capacity : graph_.capacity) {
      packing_.room.push_back(capacity * (1 + capacity_slack));
    }
    packing_.slow_room = slow_room(view, scenario);
    for (std::size_t s = 0, r = 0; s < graph_.sources.size(); ++s) {
      const auto [region, rps] = graph_.sources[s];
      packing_.add_item(rps);
      for (; r < routes.size() && routes[r].source == s; ++r) {
        const bool slow = packing_.slow_room < infinity && view.is_slow(region, routes[r].cluster);
        const RouteRank rank = routes[r].rank;
        const double cost = rank.money / largest.money + 1e-6 * rank.ms / largest.ms;
        packing_.add_option(routes[r].cluster, slow, cost * rps);
      }
    }
  }

  SingleSourceRouting search(const Deadline& deadline) {
    const std::size_t split = bound_and_round();
    if (split != none) {
      if (best_ && work_to_improve_ > 0) {
        pack(*best_);
      }
      if (!best_ || work_to_improve_ > 0) {
        pack(main_);
      }
      branch(split, deadline);
    }
    SingleSourceRouting routing{std::nullopt, split == none || !spent(deadline)};
    if (best_) {
      List<Share> shares;
      for (const std::size_t o : *best_) {
        const RouteGraph<>::Route& route = graph_.routes[o];
        shares.push_back({graph_.sources[route.source].region, route.cluster, 1});
      }
      routing.shares = merged(std::move(shares));
    }
    return routing;
  }

  [[nodiscard]] bool spent(const Deadline& deadline) const {
    return work_ >= (best_ ? work_to_improve_ : work_to_find) || deadline.passed();
  }

  [[nodiscard]] bool fits(std::size_t o, const std::vector<double>& room, double slow_left) const {
    return packing_.rps(o) <= room[packing_.options[o].bin] &&
           packing_.options[o].slow <= slow_left;
  }

  [[nodiscard]] static RouteRank times(RouteRank rank, double rps) {
    return {rank.money * rps, rank.ms * rps};
  }

  [[nodiscard]] bool beats_best(RouteRank rank) const {
    const double tie = 1e-12 * best_rank_.money;
    return !best_ || rank.money < best_rank_.money - tie ||
           (rank.money <= best_rank_.money + tie && rank.ms < best_rank_.ms * (1 - ms_tie_));
  }

  void offer(const Assignment& choice) {
    RouteRank rank;
    for (const std::size_t o : choice) {
      rank = rank + times(graph_.routes[o].rank, packing_.rps(o));
    }
    if (beats_best(rank)) {
      best_ = choice;
      best_rank_ = rank;
    }
  }

  void adopt(const List<Share>& known) {
    std::vector<std::size_t> cluster_of;
    for (const Share& share : known) {
      cluster_of.resize(std::max(cluster_of.size(), share.region + 1), none);
      cluster_of[share.region] = share.cluster;
    }
    Assignment choice;
    for (const RouteGraph<>::Source& source : graph_.sources) {
      choice.push_back(packing_.find(choice.size(), cluster_of[source.region]));
    }
    offer(choice);
  }

  /// Solves the flow of the undecided regions, and fills `main_` with each one's largest share.
  /// Returns the bound, or nothing if they do not fit. With `least_slow`, the slow traffic of
  /// those regions takes the place of money.
  std::optional<RouteRank> relax(bool least_slow) {
    RouteRank bound;
    free_.clear();
    flow_.reset(room_);
    for (std::size_t s = 0; s < choice_.size(); ++s) {
      const Packing::Item& item = packing_.items[s];
      if (choice_[s] != none) {
        bound = bound + times(graph_.routes[choice_[s]].rank, least_slow ? 0 : item.rps);
        continue;
      }
      free_.push_back(s);
      flow_.add_source(item.rps);
      for (std::size_t o = item.first; o < item.last; ++o) {
        if (const Packing::Option& option = packing_.options[o]; fits(o, room_, slow_left_)) {
          flow_.add_arc(option.bin, least_slow ? RouteRank{option.slow > 0 ? 1.0 : 0.0, 0}
                                               : graph_.routes[o].rank);
        }
      }
    }
    const bool served = flow_.solve();
    work_ += flow_.take_work() + flow_.arcs().size() + choice_.size() + room_.size();
    main_ = choice_;
    main_rps_.assign(main_.size(), 0);
    for (const auto& arc : flow_.arcs()) {
      bound = bound + times(arc.cost, arc.flow);
      if (const std::size_t s = free_[arc.source]; arc.flow > main_rps_[s]) {
        main_[s] = packing_.find(s, arc.sink);
        main_rps_[s] = arc.flow;
      }
    }
    return served ? std::optional(bound) : std::nullopt;
  }

  /// Rounds the flow, largest region first. Returns the first region that could not keep its
  /// flow whole, or `none`.
  std::size_t round_flow() {
    Assignment choice = main_;
    std::vector<double> room = room_;
    double slow_left = slow_left_;
    std::size_t split = none;
    for (const std::size_t s : free_) {
      const Packing::Item& item = packing_.items[s];
      std::size_t& o = choice[s];
      if (split == none && (!fits(o, room, slow_left) || main_rps_[s] < item.rps * (1 - 1e-12))) {
        split = s;
      }
      for (std::size_t next = item.first; !fits(o, room, slow_left); o = next++) {
        if (next == item.last) {
          return split;
        }
      }
      room[packing_.options[o].bin] -= item.rps;
      slow_left -= packing_.options[o].slow;
    }
    offer(choice);
    return split;
  }

  /// Removes an assignment's overloads, and lowers its rank.
  void pack(const Assignment& start) {
    const std::uint64_t work = 100 * packing_.options.size();
    Packer<> packer(packing_, start, start.size());
    if (packer.repair(work + (best_ ? 0 : 3'000 * std::min<std::size_t>(start.size(), 200)))) {
      packer.descend(work);
      offer(packer.assignment());
    }
    work_ += packer.work();
  }

  /// Returns the region to branch on, or `none` if no better routing keeps to `choice_`.
  std::size_t bound_and_round() {
    if (slow_left_ < infinity) {
      const std::optional<RouteRank> least = relax(true);
      if (!least || least->money > slow_left_ * (1 + rounding_slack)) {
        return none;
      }
    }
    const std::optional<RouteRank> bound = relax(false);
    return bound && beats_best(*bound) ? round_flow() : none;
  }

  /// Tries the option that has most of the region's flow, and then the others by rank. Each level
  /// costs a flow over all regions, so the budget keeps the recursion shallow.
  void branch(std::size_t s, const Deadline& deadline) {
    const std::size_t first = main_[s];
    try_option(first, deadline);
    for (std::size_t o = packing_.items[s].first; o < packing_.items[s].last; ++o) {
      if (o != first && fits(o, room_, slow_left_)) {
        try_option(o, deadline);
      }
    }
  }

  void try_option(std::size_t o, const Deadline& deadline) {
    if (spent(deadline)) {
      return;
    }
    const Packing::Option& option = packing_.options[o];
    // Restored from copies, since adding back would round.
    const double room = std::exchange(room_[option.bin], room_[option.bin] - packing_.rps(o));
    const double slow_left = std::exchange(slow_left_, slow_left_ - option.slow);
    choice_[option.item] = o;
    if (const std::size_t split = bound_and_round(); split != none) {
      branch(split, deadline);
    }
    choice_[option.item] = none;
    room_[option.bin] = room;
    slow_left_ = slow_left;
  }

  RouteGraph<> graph_;
  Packing packing_; ///< Its items are the graph's sources, and its options the routes.
  /// Latencies within this share are equal. Moves are counted in their last digits.
  double ms_tie_;
  std::vector<double> room_;
  double slow_left_ = infinity;
  Assignment choice_; ///< `none` while undecided.
  std::optional<Assignment> best_;
  RouteRank best_rank_;
  MinCostFlow<RouteRank> flow_;
  std::vector<std::size_t> free_; ///< The item behind each source of `flow_`.
  Assignment main_;
  std::vector<double> main_rps_;
  std::uint64_t work_ = 0;
  std::uint64_t work_to_improve_ = 0;
};

} // namespace gwplace::detail
