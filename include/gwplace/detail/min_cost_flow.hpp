// The transportation problem, by successive shortest paths with node prices.
//
// Ahuja, Magnanti and Orlin, "Network Flows", section 9.7. Most sources find room at their
// cheapest sink, so most searches end after one step.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <utility>
#include <vector>

#include "gwplace/detail/network.hpp"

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
    sinks_.resize(capacity.size());
    for (std::size_t j = 0; j < capacity.size(); ++j) {
      Sink& sink = sinks_[j];
      sink.capacity = sink.room = capacity[j];
      sink.price = {};
      sink.used.clear();
      sink.stretched = sink.dead = false;
    }
  }

  /// Sources are served in the order added; largest first is fastest.
  void add_source(double supply) { sources_.push_back({supply, arcs_.size(), arcs_.size()}); }

  /// An arc from the last source.
  void add_arc(std::size_t sink, Cost cost, double capacity = infinity) {
    arcs_.push_back({static_cast<std::uint32_t>(sources_.size() - 1),
                     static_cast<std::uint32_t>(sink), cost, capacity, 0});
    Source& source = sources_.back();
    source.price = source.first == source.last ? cost : std::min(source.price, cost);
    source.last = arcs_.size();
  }

  /// Takes a sink away. The prices stay valid, so `solve` only reroutes what it served.
  void close(std::size_t sink) {
    for (const std::size_t a : sinks_[sink].used) {
      sources_[arcs_[a].source].left += std::exchange(arcs_[a].flow, 0);
    }
    sinks_[sink].used.clear();
    sinks_[sink].dead = true;
  }

  /// Serves as much as it can, and says whether that is everything.
  bool solve() {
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

  [[nodiscard]] const std::vector<Arc>& arcs() const { return arcs_; }
  [[nodiscard]] double unserved(std::size_t source) const { return sources_[source].left; }
  /// The marginal cost of serving a source.
  [[nodiscard]] Cost source_price(std::size_t source) const { return sources_[source].price; }
  /// What one more unit of a sink's capacity would save.
  [[nodiscard]] Cost sink_price(std::size_t sink) const { return sinks_[sink].price; }
  std::uint64_t take_work() { return std::exchange(work_, 0); }

private:
  struct Label {
    Cost distance{};
    std::size_t arc = none;
    std::uint64_t seen = 0;
    std::uint64_t settled = 0;
  };

  struct Source {
    double left;
    std::size_t first;
    std::size_t last;
    Cost price{};
    Label label{};
  };

  struct Sink {
    double capacity = 0;
    double room = 0;
    Cost price{};
    std::vector<std::size_t> used; ///< Arcs with flow.
    bool stretched = false;
    bool dead = false;
    Label label{};
  };

  struct Queued {
    Cost distance;
    std::size_t node; ///< Sinks, then sources.

    bool operator<(const Queued& other) const { return other.distance < distance; }
  };

  void relax(Label& label, std::size_t node, Cost distance, std::size_t arc) {
    if (label.seen != round_ || (distance < label.distance && label.settled != round_)) {
      label = {distance, arc, round_, 0};
      heap_.push_back({distance, node});
      std::push_heap(heap_.begin(), heap_.end());
    }
  }

  void settle_source(std::size_t s, Cost distance, std::size_t via) {
    Source& source = sources_[s];
    source.label = {distance, via, round_, round_};
    settled_.push_back(sinks_.size() + s);
    work_ += source.last - source.first + 1;
    for (std::size_t a = source.first; a < source.last; ++a) {
      const Arc& arc = arcs_[a];
      Sink& sink = sinks_[arc.sink];
      if (sink.label.settled != round_ && !sink.dead && arc.flow < arc.capacity) {
        const Cost reduced = std::max(Cost{}, arc.cost + sink.price - source.price);
        relax(sink.label, arc.sink, distance + reduced, a);
      }
    }
  }

  void settle_sink(std::size_t j) {
    Sink& sink = sinks_[j];
    sink.label.settled = round_;
    settled_.push_back(j);
    for (const std::size_t a : sink.used) {
      const Arc& arc = arcs_[a];
      Source& source = sources_[arc.source];
      if (source.label.settled == round_) {
        continue;
      }
      if (arc.flow < arc.capacity) { // Its reduced cost is zero: no need to queue.
        settle_source(arc.source, sink.label.distance, a);
      } else {
        const Cost reduced = std::max(Cost{}, source.price - arc.cost - sink.price);
        relax(source.label, sinks_.size() + arc.source, sink.label.distance + reduced, a);
      }
    }
  }

  /// Dijkstra from a source to the nearest sink with room; then reprices what it settled.
  std::size_t search(std::size_t start) {
    ++round_;
    heap_.clear();
    settled_.clear();
    settle_source(start, {}, none);
    while (!heap_.empty()) {
      std::pop_heap(heap_.begin(), heap_.end());
      const auto [distance, node] = heap_.back();
      heap_.pop_back();
      if (node >= sinks_.size()) {
        if (const Label& label = sources_[node - sinks_.size()].label; label.settled != round_) {
          settle_source(node - sinks_.size(), distance, label.arc);
        }
      } else if (sinks_[node].room > 0) {
        reprice(distance);
        return node;
      } else if (sinks_[node].label.settled != round_) {
        settle_sink(node);
      }
    }
    return none;
  }

  void reprice(Cost distance) {
    const auto raise = [&](auto& node) {
      node.price = node.price + (distance - node.label.distance);
    };
    for (const std::size_t node : settled_) {
      node < sinks_.size() ? raise(sinks_[node]) : raise(sources_[node - sinks_.size()]);
    }
  }

  void augment(std::size_t start, std::size_t end) {
    double amount = std::min(sources_[start].left, sinks_[end].room);
    for (std::size_t j = end; j != none;) {
      const Arc& forward = arcs_[sinks_[j].label.arc];
      const std::size_t back = sources_[forward.source].label.arc;
      amount = std::min(
          {amount, forward.capacity - forward.flow, back == none ? infinity : arcs_[back].flow});
      j = back == none ? none : arcs_[back].sink;
    }
    sources_[start].left -= amount;
    sinks_[end].room -= amount;
    for (std::size_t j = end; j != none;) {
      Arc& forward = arcs_[sinks_[j].label.arc];
      if (forward.flow == 0) {
        sinks_[j].used.push_back(sinks_[j].label.arc);
      }
      const bool fills = amount == forward.capacity - forward.flow;
      forward.flow = fills ? forward.capacity : forward.flow + amount;
      const std::size_t back = sources_[forward.source].label.arc;
      j = back == none ? none : arcs_[back].sink;
      if (back != none && (arcs_[back].flow -= amount) == 0) {
        std::erase(sinks_[j].used, back);
      }
    }
  }

  /// After a failed search: grants `capacity_slack` if rounding explains what is left. Granting it
  /// from the start would put a sliver of traffic on a second route wherever a cluster is full.
  bool stretch(double left) {
    double slack = 0;
    for (const std::size_t node : settled_) {
      if (node < sinks_.size() && !sinks_[node].stretched) {
        slack += 2 * capacity_slack * sinks_[node].capacity;
      }
    }
    for (const std::size_t node : settled_) {
      if (node >= sinks_.size()) {
        continue;
      }
      Sink& sink = sinks_[node];
      sink.dead = left > slack;
      if (!sink.dead && !std::exchange(sink.stretched, true)) {
        sink.room += 2 * capacity_slack * sink.capacity;
      }
    }
    return left <= slack;
  }

  std::vector<Arc> arcs_;
  std::vector<Source> sources_;
  std::vector<Sink> sinks_;
  std::vector<Queued> heap_;
  std::vector<std::size_t> settled_;
  std::uint64_t round_ = 0;
  std::uint64_t work_ = 0;
};

} // namespace gwplace::detail
