// A bipartite max flow from demand classes to clusters that stays warm as capacities change.
//
// Shortest augmenting paths, searched a word of clusters at a time. Each path empties its
// bottleneck exactly, so no tolerance is needed, however far apart the amounts are.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <utility>
#include <vector>

#include "gwplace/detail/bitset.hpp"
#include "gwplace/detail/network.hpp"

namespace gwplace::detail {

/// `network` must outlive the flow. Capacities start at zero.
class MaxFlow {
public:
  struct Entry {
    std::size_t source; ///< A class.
    double rps;
  };

  MaxFlow(const Network& network, std::size_t period, std::size_t clusters)
      : network_(&network), unserved_(network.demand[period]), capacity_(clusters), room_(clusters),
        served_(clusters), steps_(clusters), open_(clusters), spare_(clusters), unseen_(clusters),
        alive_(clusters) {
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
    std::vector<Entry>& entries = served_[cluster];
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
    while (!entries.empty() && entries.back().rps == 0) {
      entries.pop_back();
    }
    room_[cluster] = room;
    open_.set(cluster, rps > 0);
    spare_.set(cluster, room > 0);
  }

  /// Routes all that can be routed, and says whether that is everything.
  bool maximise() {
    alive_ = open_;
    std::size_t kept = 0;
    for (const std::size_t source : pending_) {
      if (!serve(source)) {
        pending_[kept++] = source;
        alive_ = unseen_; // A failed search saw only clusters that can never be relieved.
      }
    }
    pending_.resize(kept);
    return kept == 0;
  }

  /// As `maximise`, but stops at the first class that is left short: `pending().back()`.
  bool feasible() {
    alive_ = open_;
    while (!pending_.empty() && serve(pending_.back())) {
      pending_.pop_back();
    }
    return pending_.empty();
  }

  /// The classes with unserved demand.
  [[nodiscard]] const std::vector<std::size_t>& pending() const { return pending_; }
  [[nodiscard]] double unserved(std::size_t source) const { return unserved_[source]; }
  [[nodiscard]] double capacity(std::size_t cluster) const { return capacity_[cluster]; }
  [[nodiscard]] double room(std::size_t cluster) const { return room_[cluster]; }
  [[nodiscard]] const std::vector<Entry>& served(std::size_t cluster) const {
    return served_[cluster];
  }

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
    enqueue(source, none, 0);
    for (std::size_t head = 0; head < queue_.size(); ++head) {
      work_ += served_[queue_[head]].size();
      for (const Entry& entry : served_[queue_[head]]) {
        found |= network_->eligible[entry.source];
        enqueue(entry.source, none, 0);
      }
    }
    return found;
  }

  /// Entries scanned since the last call: a clock that repeats.
  std::uint64_t take_work() { return std::exchange(work_, 0); }

private:
  /// How a search got to a cluster: by moving entry `entry` of cluster `from`.
  struct Step {
    std::size_t from = none;
    std::size_t entry = 0;
  };

  /// Queues the unseen clusters of `source`, or returns one that has room.
  std::size_t enqueue(std::size_t source, std::size_t from, std::size_t entry,
                      bool stop_at_room = false) {
    const auto& eligible = network_->eligible[source].words();
    for (std::size_t w = 0; w < eligible.size(); ++w) {
      Bitset::Word fresh = eligible[w] & unseen_.words()[w];
      if (const Bitset::Word roomy = fresh & spare_.words()[w]; stop_at_room && roomy != 0) {
        steps_[Bitset::first_of(w, roomy)] = {from, entry};
        return Bitset::first_of(w, roomy);
      }
      for (; fresh != 0; fresh &= fresh - 1) {
        const std::size_t cluster = Bitset::first_of(w, fresh);
        unseen_.reset(cluster);
        steps_[cluster] = {from, entry};
        queue_.push_back(cluster);
      }
    }
    return none;
  }

  std::size_t find_room(std::size_t source) {
    unseen_ = alive_;
    queue_.clear();
    work_ += 4;
    std::size_t found = enqueue(source, none, 0, true);
    for (std::size_t head = 0; found == none && head < queue_.size(); ++head) {
      const std::size_t cluster = queue_[head];
      const std::vector<Entry>& entries = served_[cluster];
      for (std::size_t e = 0; found == none && e < entries.size(); ++e, ++work_) {
        found = enqueue(entries[e].source, cluster, e, true);
      }
    }
    return found;
  }

  bool serve(std::size_t source) {
    while (unserved_[source] > 0) {
      const std::size_t end = find_room(source);
      if (end == none) {
        return false;
      }
      double rps = std::min(unserved_[source], room_[end]);
      for (Step step = steps_[end]; step.from != none; step = steps_[step.from]) {
        rps = std::min(rps, served_[step.from][step.entry].rps);
      }
      room_[end] -= rps;
      spare_.set(end, room_[end] > 0);
      unserved_[source] -= rps;
      std::size_t cluster = end;
      for (; steps_[cluster].from != none; cluster = steps_[cluster].from) {
        std::vector<Entry>& entries = served_[steps_[cluster].from];
        Entry& moved = entries[steps_[cluster].entry];
        add(cluster, moved.source, rps);
        moved.rps -= rps;
        if (moved.rps == 0) {
          moved = entries.back();
          entries.pop_back();
        }
      }
      add(cluster, source, rps);
    }
    return true;
  }

  // Large entries drift to the front, where searches meet them first and get wider paths.
  void add(std::size_t cluster, std::size_t source, double rps) {
    std::vector<Entry>& entries = served_[cluster];
    std::size_t e = 0;
    while (e < entries.size() && entries[e].source != source) {
      ++e;
    }
    if (e == entries.size()) {
      entries.push_back({source, 0});
    }
    entries[e].rps += rps;
    for (; e > 0 && entries[e - 1].rps < entries[e].rps; --e) {
      std::swap(entries[e - 1], entries[e]);
    }
  }

  const Network* network_;
  std::vector<double> unserved_;
  std::vector<double> capacity_;
  std::vector<double> room_;
  std::vector<std::vector<Entry>> served_;
  std::vector<std::size_t> pending_;
  std::vector<Step> steps_;
  std::vector<std::size_t> queue_;
  Bitset open_;
  Bitset spare_;
  Bitset unseen_;
  Bitset alive_;
  std::uint64_t work_ = 0;
};

} // namespace gwplace::detail
