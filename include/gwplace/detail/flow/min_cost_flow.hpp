// The transportation problem, by successive shortest paths with node potentials.
//
// Ahuja, Magnanti and Orlin, "Network Flows", chapter 9. Sinks are few and sources many, so
// Dijkstra's search runs on the m sinks alone, in O(m^2) and some heap operations: a heap for each
// pair of sinks holds the sources that could move between them, cheapest first. On 5,000 regions
// that is over ten times faster than visiting the sources.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <utility>
#include <vector>

#include "gwplace/detail/flow/network.hpp"

namespace gwplace::detail {

/// Money first, then latency.
struct RouteRank {
  double money = 0;
  double ms = 0;

  RouteRank operator+(RouteRank other) const { return {money + other.money, ms + other.ms}; }
  RouteRank operator-(RouteRank other) const { return {money - other.money, ms - other.ms}; }
  bool operator<(RouteRank other) const {
    return money < other.money || (money == other.money && ms < other.ms);
  }
};

GWPLACE_LAZY double money_of(double cost) { return cost; }
GWPLACE_LAZY double money_of(RouteRank rank) { return rank.money; }

/// Outside the template, so that both kinds of flow share one kind of vector.
struct FlowSource {
  double supply;
  double left;
  std::size_t first; ///< Its arcs are [first, last).
  std::size_t last;
};

template <class Cost> class MinCostFlow {
public:
  struct Arc {
    std::uint32_t source;
    std::uint32_t sink;
    Cost cost;
    double capacity;
    double flow;
  };

  /// Forgets all sources, and keeps the memory.
  void reset(const std::vector<double>& capacity) {
    arcs_.clear();
    sources_.clear();
    if (sinks_.size() != capacity.size()) { // Links are kept for reuse, and name other sinks.
      sinks_.assign(capacity.size(), Sink());
    }
    for (std::size_t j = 0; j < capacity.size(); ++j) {
      Sink& sink = sinks_[j];
      sink.capacity = sink.room = capacity[j];
      sink.dual = {};
      sink.used.clear();
      for (Link& link : sink.links) {
        link.moves.clear();
      }
      sink.stretched = sink.dead = sink.linked = false;
    }
  }

  /// Sources are served in the order added; largest first is fastest.
  void add_source(double supply) {
    sources_.push_back({supply, supply, arcs_.size(), arcs_.size()});
  }

  /// An arc from the last source.
  void add_arc(std::size_t sink, Cost cost, double capacity = infinity) {
    arcs_.push_back({static_cast<std::uint32_t>(sources_.size() - 1),
                     static_cast<std::uint32_t>(sink), cost, capacity, 0});
    sources_.back().last = arcs_.size();
  }

  /// Takes a sink away. The duals stay valid, so `solve` only reroutes what it served.
  void close(std::size_t sink) {
    for (Arc& arc : arcs_) {
      if (arc.sink == sink) {
        sources_[arc.source].left += std::exchange(arc.flow, 0);
      }
    }
    sinks_[sink].dead = true;
    sinks_[sink].capacity = 0;
  }

  /// Serves as much as it can, and says whether that is everything. Capacities are exact, and
  /// `capacity_slack` is used only where a sliver would be left unserved or would cost money.
  bool solve() {
    const bool complete = solve_as_given();
    if (const std::vector<std::size_t> slivers = priced_slivers(); complete && !slivers.empty()) {
      MinCostFlow roomy = with_slack();
      const bool fits = roomy.solve_as_given();
      double saved = 0;
      for (const std::size_t a : slivers) {
        saved += (arcs_[a].flow - roomy.arcs_[a].flow) * money_of(arcs_[a].cost);
      }
      roomy.work_ = work_ += roomy.work_;
      if (fits && std::min(saved, money() - roomy.money()) > routing_tolerance * money()) {
        *this = std::move(roomy);
      }
    }
    return complete;
  }

  /// As `solve`, for capacities that include their slack already.
  bool solve_as_given() {
    bool complete = true;
    for (std::size_t s = 0; s < sources_.size(); ++s) {
      while (sources_[s].left > 0) {
        if (const std::size_t end = search(s); end != none) {
          augment(s, end);
        } else if (!stretch(sources_[s].left)) {
          complete = false;
          break;
        }
      }
    }
    return complete;
  }

  [[nodiscard]] double money() const {
    double total = 0;
    for (const Arc& arc : arcs_) {
      total += arc.flow * money_of(arc.cost);
    }
    return total;
  }

  [[nodiscard]] const List<Arc>& arcs() const { return arcs_; }
  /// What one more unit of a sink's capacity would save.
  [[nodiscard]] Cost sink_dual(std::size_t sink) const { return sinks_[sink].dual; }

  /// What one unit less of a source would save.
  [[nodiscard]] Cost source_dual(std::size_t source) const {
    Cost dual{};
    for (std::size_t a = sources_[source].first; a < sources_[source].last; ++a) {
      if (arcs_[a].flow > 0) {
        dual = std::max(dual, arcs_[a].cost + sinks_[arcs_[a].sink].dual);
      }
    }
    return dual;
  }

  std::uint64_t take_work() { return std::exchange(work_, 0); }

private:
  static constexpr std::uint32_t no_arc = ~std::uint32_t{0};

  /// Shifts a source from one of its arcs to another. Heaps keep moves that are no longer possible.
  struct Move {
    Cost cost;
    std::uint32_t from;
    std::uint32_t to;

    bool operator<(const Move& other) const { return other.cost < cost; }
  };

  struct Link {
    std::size_t sink;
    List<Move> moves;
  };

  struct Sink {
    double capacity = 0;
    double room = 0;
    Cost dual{};
    Move label{}; ///< The search's distance, and the move by which it came.
    std::uint64_t seen = 0;
    std::uint64_t settled = 0;
    bool stretched = false;
    bool dead = false;
    bool linked = false;             ///< Links are built when a search first passes through.
    std::vector<std::uint32_t> used; ///< Until then, the arcs with flow.
    List<Link> links;
    std::vector<std::uint32_t> link_to; ///< By sink.
  };

  /// The arcs that cost money and whose flow is small beside the slack of the full sinks.
  [[nodiscard]] std::vector<std::size_t> priced_slivers() const {
    double slack = 0;
    for (const Sink& sink : sinks_) {
      slack += money_of(sink.dual) > 0 ? capacity_slack * sink.capacity : 0;
    }
    std::vector<std::size_t> slivers;
    for (std::size_t a = 0; slack > 0 && a < arcs_.size(); ++a) {
      const Arc& arc = arcs_[a];
      if (arc.flow > dust_share * sources_[arc.source].supply && sliver_share * arc.flow <= slack &&
          money_of(arc.cost) > 0) {
        slivers.push_back(a);
      }
    }
    return slivers;
  }

  /// The same problem, unsolved, with `capacity_slack` on every sink.
  [[nodiscard]] MinCostFlow with_slack() const {
    std::vector<double> capacity;
    capacity.reserve(sinks_.size());
    for (const Sink& sink : sinks_) {
      capacity.push_back(sink.capacity * (1 + capacity_slack));
    }
    MinCostFlow roomy;
    roomy.reset(capacity);
    for (const FlowSource& source : sources_) {
      roomy.add_source(source.supply);
      for (std::size_t a = source.first; a < source.last; ++a) {
        roomy.add_arc(arcs_[a].sink, arcs_[a].cost, arcs_[a].capacity);
      }
    }
    return roomy;
  }

  void add_move(std::size_t from, std::size_t to) {
    Sink& sink = sinks_[arcs_[from].sink];
    std::uint32_t& link = sink.link_to[arcs_[to].sink];
    if (link == no_arc) {
      link = static_cast<std::uint32_t>(sink.links.size());
      sink.links.push_back({arcs_[to].sink, {}});
    }
    List<Move>& moves = sink.links[link].moves;
    moves.push_back({arcs_[to].cost - arcs_[from].cost, static_cast<std::uint32_t>(from),
                     static_cast<std::uint32_t>(to)});
    std::push_heap(moves.begin(), moves.end());
    work_ += 3;
  }

  void add_moves_from(std::size_t from) {
    const FlowSource& source = sources_[arcs_[from].source];
    for (std::size_t to = source.first; to < source.last; ++to) {
      if (to != from && arcs_[to].flow < arcs_[to].capacity) {
        add_move(from, to);
      }
    }
  }

  void add_moves_to(std::size_t to) {
    const FlowSource& source = sources_[arcs_[to].source];
    for (std::size_t from = source.first; from < source.last; ++from) {
      if (from != to && arcs_[from].flow > 0 && sinks_[arcs_[from].sink].linked) {
        add_move(from, to);
      }
    }
  }

  void relax(std::size_t j, const Move& label) {
    Sink& sink = sinks_[j];
    if (sink.seen != round_) {
      sink.seen = round_;
      sink.label = label;
      frontier_.push_back(j);
    } else if (label.cost < sink.label.cost) {
      sink.label = label;
    }
  }

  void settle(std::size_t j) {
    Sink& sink = sinks_[j];
    sink.settled = round_;
    settled_.push_back(j);
    if (!std::exchange(sink.linked, true)) {
      sink.link_to.resize(sinks_.size(), no_arc);
      for (const std::uint32_t a : sink.used) {
        add_moves_from(a);
      }
    }
    work_ += sink.links.size();
    for (Link& link : sink.links) {
      const Sink& next = sinks_[link.sink];
      List<Move>& moves = link.moves;
      while (next.settled != round_ && !next.dead && !moves.empty()) {
        const Move& move = moves.front();
        const Cost distance = sink.label.cost + std::max(Cost{}, move.cost + next.dual - sink.dual);
        if (next.seen == round_ && !(distance < next.label.cost)) {
          break;
        }
        if (arcs_[move.from].flow > 0 && arcs_[move.to].flow < arcs_[move.to].capacity) {
          relax(link.sink, {distance, move.from, move.to});
          break;
        }
        std::pop_heap(moves.begin(), moves.end());
        moves.pop_back();
      }
    }
  }

  /// Dijkstra from a source to the nearest sink with room; then updates the duals of what it
  /// settled.
  std::size_t search(std::size_t start) {
    ++round_;
    frontier_.clear();
    settled_.clear();
    for (std::size_t a = sources_[start].first; a < sources_[start].last; ++a) {
      if (const Arc& arc = arcs_[a]; arc.flow < arc.capacity && !sinks_[arc.sink].dead) {
        relax(arc.sink, {arc.cost + sinks_[arc.sink].dual, no_arc, static_cast<std::uint32_t>(a)});
      }
    }
    while (!frontier_.empty()) {
      work_ += frontier_.size() / 2 + 1;
      std::size_t best = 0;
      for (std::size_t k = 1; k < frontier_.size(); ++k) {
        const Sink& rival = sinks_[frontier_[k]];
        const Cost least = sinks_[frontier_[best]].label.cost;
        if (rival.label.cost < least || (rival.room > 0 && !(least < rival.label.cost))) {
          best = k;
        }
      }
      const std::size_t j = std::exchange(frontier_[best], frontier_.back());
      frontier_.pop_back();
      if (sinks_[j].room > 0) {
        for (const std::size_t k : settled_) {
          sinks_[k].dual = sinks_[k].dual + (sinks_[j].label.cost - sinks_[k].label.cost);
        }
        return j;
      }
      settle(j);
    }
    return none;
  }

  void augment(std::size_t start, std::size_t end) {
    path_.clear();
    for (Move step = sinks_[end].label;; step = sinks_[arcs_[step.from].sink].label) {
      // Rounding can send a source through a sink that it need not touch.
      if (!path_.empty() && path_.back().from == step.to) {
        path_.back().from = step.from;
      } else {
        path_.push_back(step);
      }
      if (step.from == no_arc) {
        break;
      }
    }
    double amount = std::min(sources_[start].left, sinks_[end].room);
    for (const Move& step : path_) {
      amount = std::min({amount, arcs_[step.to].capacity - arcs_[step.to].flow,
                         step.from == no_arc ? infinity : arcs_[step.from].flow});
    }
    sources_[start].left -= amount;
    sinks_[end].room -= amount;
    for (const Move& step : path_) {
      if (step.from != no_arc) {
        Arc& from = arcs_[step.from];
        if (std::exchange(from.flow, from.flow - amount) >= from.capacity) {
          add_moves_to(step.from);
        }
      }
      Arc& to = arcs_[step.to];
      const double flow = amount == to.capacity - to.flow ? to.capacity : to.flow + amount;
      if (std::exchange(to.flow, flow) == 0) {
        sinks_[to.sink].linked ? add_moves_from(step.to) : sinks_[to.sink].used.push_back(step.to);
      }
    }
  }

  /// After a failed search: grants `capacity_slack` if that explains what is left. It grants twice
  /// as much, so that whatever a max flow has accepted fits here too, however the two round.
  bool stretch(double left) {
    double slack = 0;
    for (const std::size_t j : settled_) {
      slack += sinks_[j].stretched ? 0 : 2 * capacity_slack * sinks_[j].capacity;
    }
    for (const std::size_t j : settled_) {
      Sink& sink = sinks_[j];
      sink.dead = left > slack;
      if (!sink.dead && !std::exchange(sink.stretched, true)) {
        sink.room += 2 * capacity_slack * sink.capacity;
      }
    }
    return left <= slack;
  }

  List<Arc> arcs_;
  List<FlowSource> sources_;
  List<Sink> sinks_;
  std::vector<std::size_t> frontier_;
  std::vector<std::size_t> settled_;
  List<Move> path_;
  std::uint64_t round_ = 0;
  std::uint64_t work_ = 0;
};

} // namespace gwplace::detail
