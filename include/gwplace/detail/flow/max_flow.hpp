// A bipartite max flow from demand classes to clusters that stays warm as capacities change.
//
// Shortest augmenting paths on the graph of clusters: one step moves every class that the next
// cluster may serve. With m clusters, a breadth-first search on bitsets takes O(m^2 / 64), and an
// augmentation is linear in the classes along its path. Each path empties its bottleneck exactly,
// so no tolerance is needed, however far apart the amounts are.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <numeric>
#include <utility>
#include <vector>

#include "gwplace/detail/flow/network.hpp"
#include "gwplace/detail/util/bitset.hpp"
#include "gwplace/detail/util/self_check.hpp"

namespace gwplace::detail {

/// `network` must outlive the flow. Capacities start at zero.
GWPLACE_LAZY class MaxFlow {
public:
  struct Entry {
    std::size_t source; ///< A class.
    double rps;
  };

  MaxFlow(const Network& network, std::size_t period, std::size_t clusters)
      : network_(&network), period_(period), unserved_(network.demand[period]), capacity_(clusters),
        room_(clusters), served_(clusters), from_(clusters), open_(clusters), spare_(clusters),
        unseen_(clusters), alive_(clusters), words_(open_.words().size()),
        onward_(clusters * words_), stale_(clusters) {
    for (std::size_t c = 0; c < unserved_.size(); ++c) {
      if (unserved_[c] > 0) {
        pending_.push_back(c);
      }
    }
  }

  /// `rps` is usable capacity: the caller applies headroom and `capacity_slack`.
  void set_capacity(std::size_t cluster, double rps) {
    if (rps == capacity_[cluster]) {
      return;
    }
    capacity_[cluster] = rps;
    // Summed afresh, so that rounding does not build up.
    double room = rps;
    List<Entry>& entries = served_[cluster];
    for (Entry& entry : entries) {
      const double kept = std::min(entry.rps, room);
      if (kept < entry.rps) {
        if (unserved_[entry.source] == 0) {
          pending_.push_back(entry.source);
        }
        unserved_[entry.source] += entry.rps - kept;
        entry.rps = kept;
      }
      room -= kept;
    }
    work_ += entries.size() + 4;
    while (!entries.empty() && entries.back().rps == 0) {
      entries.pop_back();
      stale_.set(cluster);
    }
    room_[cluster] = room;
    open_.set(cluster, rps > 0);
    spare_.set(cluster, room > 0);
  }

  /// Each cluster gets `share` of its `raw` capacity, or nothing if it is `down`.
  void set_capacities(const std::vector<double>& raw, double share, const Bitset& down) {
    for (std::size_t j = 0; j < raw.size(); ++j) {
      if (raw[j] * share != capacity_[j] && !down.test(j)) {
        set_capacity(j, raw[j] * share);
      }
    }
    for (const std::size_t j : down) {
      set_capacity(j, 0);
    }
  }

  /// Routes all that can be routed, and says whether that is everything.
  bool maximise() {
    serve_all();
    if constexpr (self_check) {
      check_against_cold_flow(true);
    }
    return pending_.empty();
  }

  /// As `maximise`, but stops at the first class that is left short: `pending().back()`.
  bool feasible() {
    alive_ = open_;
    while (!pending_.empty() && serve(pending_.back())) {
      pending_.pop_back();
    }
    if constexpr (self_check) {
      check_against_cold_flow(pending_.empty());
    }
    return pending_.empty();
  }

  /// The classes with unserved demand.
  [[nodiscard]] const std::vector<std::size_t>& pending() const { return pending_; }
  [[nodiscard]] double unserved(std::size_t source) const { return unserved_[source]; }
  [[nodiscard]] double capacity(std::size_t cluster) const { return capacity_[cluster]; }

  [[nodiscard]] double shortfall() const {
    double total = 0;
    for (const std::size_t source : pending_) {
      total += unserved_[source];
    }
    return total;
  }

  /// Every cluster to which `source` could shift load, directly or by displacing other classes.
  /// For a class that is left short, these are full and their own demand exceeds their capacity.
  [[nodiscard]] Bitset reach(std::size_t source) {
    Bitset found = network_->eligible[source];
    unseen_ = open_;
    queue_.clear();
    enqueue(found.words().data(), none);
    for (std::size_t head = 0; head < queue_.size();) {
      const std::size_t cluster = queue_[head++];
      refresh(cluster);
      found.merge(onward(cluster));
      enqueue(onward(cluster), cluster);
    }
    return found;
  }

  /// Steps taken since the last call. Unlike time, they are the same in every run.
  std::uint64_t take_work() { return std::exchange(work_, 0); }

private:
  void serve_all() {
    alive_ = open_;
    std::size_t kept = 0;
    for (const std::size_t source : pending_) {
      if (!serve(source)) {
        pending_[kept++] = source;
        alive_ = unseen_; // A failed search saw only clusters that cannot be relieved.
      }
    }
    pending_.resize(kept);
  }

  /// A flow that is not `maximal` has only shown that its last pending class stays short.
  void check_against_cold_flow(bool maximal) const {
    MaxFlow cold(*network_, period_, capacity_.size());
    for (std::size_t j = 0; j < capacity_.size(); ++j) {
      cold.set_capacity(j, capacity_[j]);
    }
    cold.serve_all();
    const std::vector<double>& demand = network_->demand[period_];
    const double total = std::accumulate(demand.begin(), demand.end(), 0.0);
    const char* const fault = "a warm flow and a cold one leave different demand unserved";
    check_at_most(maximal ? shortfall() : unserved_[pending_.back()], cold.shortfall(), total,
                  fault);
    check_at_most(cold.shortfall(), shortfall(), total, fault);
  }

  /// The clusters to which this one could pass load. While it is stale, this is a superset.
  Bitset::Word* onward(std::size_t cluster) { return onward_.begin() + cluster * words_; }

  void extend_onward(std::size_t cluster, std::size_t source) {
    const Bitset::Word* eligible = network_->eligible[source].words().data();
    Bitset::Word* words = onward(cluster);
    for (std::size_t w = 0, count = words_; w < count; ++w) {
      words[w] |= eligible[w];
    }
  }

  void refresh(std::size_t cluster) {
    if (stale_.test(cluster)) {
      stale_.reset(cluster);
      std::fill_n(onward(cluster), words_, 0);
      work_ += served_[cluster].size();
      for (const Entry& entry : served_[cluster]) {
        extend_onward(cluster, entry.source);
      }
    }
  }

  /// Queues the unseen ones of `clusters`, or returns one that has room.
  std::size_t enqueue(const Bitset::Word* clusters, std::size_t from, bool stop_at_room = false) {
    work_ += 2 + words_ / 2;
    for (std::size_t w = 0; w < words_; ++w) {
      Bitset::Word fresh = clusters[w] & unseen_.words()[w];
      if (const Bitset::Word roomy = fresh & spare_.words()[w]; stop_at_room && roomy != 0) {
        from_[Bitset::first_of(w, roomy)] = from;
        return Bitset::first_of(w, roomy);
      }
      for (; fresh != 0; fresh &= fresh - 1) {
        const std::size_t cluster = Bitset::first_of(w, fresh);
        unseen_.reset(cluster);
        from_[cluster] = from;
        queue_.push_back(cluster);
      }
    }
    return none;
  }

  std::size_t find_room(std::size_t source) {
    unseen_ = alive_;
    queue_.clear();
    std::size_t found = enqueue(network_->eligible[source].words().data(), none, true);
    for (std::size_t head = 0; found == none && head < queue_.size(); ++head) {
      found = enqueue(onward(queue_[head]), queue_[head], true);
    }
    return found;
  }

  /// How much of `rps` can pass between two clusters.
  double passable(std::size_t from, std::size_t to, double rps) {
    double total = 0;
    for (const Entry& entry : served_[from]) {
      ++work_;
      if (network_->eligible[entry.source].test(to) && (total += entry.rps) >= rps) {
        return rps;
      }
    }
    return total;
  }

  void pass(std::size_t from, std::size_t to, double rps) {
    List<Entry>& entries = served_[from];
    // Summed in the order of `passable`, so that a bottleneck is emptied to the last bit.
    double total = 0;
    bool emptied = false;
    for (auto entry = entries.begin(); entry != entries.end() && total < rps; ++entry) {
      if (network_->eligible[entry->source].test(to)) {
        const double moved =
            total + entry->rps <= rps ? entry->rps : std::min(entry->rps, rps - total);
        total += entry->rps;
        entry->rps -= moved;
        emptied = emptied || entry->rps == 0;
        add(to, entry->source, moved);
      }
    }
    if (emptied) {
      erase_where(entries, [](const Entry& entry) { return entry.rps == 0; });
      stale_.set(from);
    }
  }

  bool serve(std::size_t source) {
    while (unserved_[source] > 0) {
      const std::size_t end = find_room(source);
      if (end == none) {
        return false;
      }
      double rps = std::min(unserved_[source], room_[end]);
      for (std::size_t to = end; rps > 0 && from_[to] != none; to = from_[to]) {
        if ((rps = passable(from_[to], to, rps)) == 0) {
          refresh(from_[to]);
        }
      }
      if (rps > 0) {
        room_[end] -= rps;
        spare_.set(end, room_[end] > 0);
        unserved_[source] -= rps;
        std::size_t to = end;
        for (; from_[to] != none; to = from_[to]) {
          pass(from_[to], to, rps);
        }
        add(to, source, rps);
      }
    }
    return true;
  }

  // Large entries drift to the front, so that a step moves few.
  void add(std::size_t cluster, std::size_t source, double rps) {
    List<Entry>& entries = served_[cluster];
    std::size_t e = 0;
    while (e < entries.size() && entries[e].source != source) {
      ++e;
    }
    work_ += 4 + e / 2;
    if (e == entries.size()) {
      entries.push_back({source, 0});
      extend_onward(cluster, source);
    }
    entries[e].rps += rps;
    for (; e > 0 && entries[e - 1].rps < entries[e].rps; --e) {
      std::swap(entries[e - 1], entries[e]);
    }
  }

  const Network* network_;
  std::size_t period_;
  std::vector<double> unserved_;
  std::vector<double> capacity_;
  std::vector<double> room_;
  List<List<Entry>> served_;
  std::vector<std::size_t> from_; ///< How the last search got to each cluster.
  Bitset open_;
  Bitset spare_;
  Bitset unseen_;
  Bitset alive_;
  std::size_t words_;
  List<Bitset::Word> onward_;
  Bitset stale_;
  std::vector<std::size_t> pending_;
  std::vector<std::size_t> queue_;
  std::uint64_t work_ = 0;
};

} // namespace gwplace::detail
