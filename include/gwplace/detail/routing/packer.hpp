// An exchange search over single-source assignments: shifts, swaps and ejection chains.
//
// `repair` is a guided local search: an overloaded cluster that no move relieves gains weight,
// until its overload is worth passing to a neighbour. So overload travels until it meets spare
// room. Traffic beyond the latency target's allowance counts as one more overload. `descend` then
// lowers the cost by chains in which each region makes room by ejecting the next (Ahuja, Orlin,
// Pallottino, Scaparra and Scutella, 2004).
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <utility>
#include <vector>

#include "gwplace/detail/routing/packing.hpp"
#include "gwplace/detail/util/random.hpp"

namespace gwplace::detail {

GWPLACE_LAZY class Packer {
public:
  /// `start` may overload anything.
  Packer(const Packing& packing, Assignment start, std::uint64_t seed)
      : packing_(packing), bins_(packing.room.size()), room_(packing.room),
        chosen_(std::move(start)), members_(bins_), option_at_(chosen_.size() * bins_, absent),
        random_(seed), work_(packing.options.size() + option_at_.size() / 16) {
    room_.push_back(packing.slow_room);
    double rps = 0;
    for (std::size_t i = 0; i < chosen_.size(); ++i) {
      members_[bin_of(i)].push_back(i);
      room_[bin_of(i)] -= demand(i);
      room_[bins_] -= packing.options[chosen_[i]].slow;
      rps += demand(i);
    }
    for (std::size_t o = 0; o < packing.options.size(); ++o) {
      const Packing::Option& option = packing.options[o];
      option_at_[option.item * bins_ + option.bin] = static_cast<std::uint32_t>(o);
    }
    // Overload starts out cheaper than traffic, so that the cheapest relief is found first.
    const double cost = packing.cost(chosen_);
    weight_.assign(bins_ + 1, cost > 0 ? cost / rps / 4 : 1);
  }

  /// Returns whether no overload is left after at most `most_work` more.
  bool repair(std::uint64_t most_work) {
    std::vector<std::size_t> overloaded;
    for (most_work += work_;;) {
      overloaded.clear();
      for (std::size_t j = 0; j <= bins_; ++j) {
        if (room_[j] < 0) {
          overloaded.push_back(j);
        }
      }
      work_ += bins_ / 4 + 4;
      if (overloaded.empty() || work_ > most_work) {
        return overloaded.empty() && packing_.fits(chosen_);
      }
      const std::size_t j = overloaded[random_.below(overloaded.size())];
      if (!relieve(j) && (weight_[j] *= 1.2 + random_.unit()) > 1e100) {
        for (double& weight : weight_) {
          weight = std::max(weight * 1e-50, 1.0);
        }
      }
    }
  }

  /// Lowers the cost of an assignment that fits, until no short chain does or the work runs out.
  void descend(std::uint64_t most_work) {
    const Assignment before = chosen_;
    least_saving_ = cost_tolerance * packing_.cost(chosen_);
    most_work += work_;
    for (std::size_t i = 0, idle = 0; idle < chosen_.size() && work_ < most_work;
         i = (i + 1) % chosen_.size()) {
      const std::size_t from = bin_of(i);
      room_[from] += demand(i);
      const bool moved = extend_chain(i, 0, room_[bins_]);
      room_[from] -= demand(i);
      for (const std::size_t o : chain_) {
        take(o);
      }
      chain_.clear();
      idle = moved ? 0 : idle + 1;
    }
    if (!packing_.fits(chosen_)) {
      chosen_ = before;
    }
  }

  [[nodiscard]] const Assignment& assignment() const { return chosen_; }
  [[nodiscard]] std::uint64_t work() const { return work_; }

private:
  static constexpr std::uint32_t absent = ~std::uint32_t{0};
  static constexpr std::size_t longest_chain = 4;

  struct Move {
    double gain = 0;
    std::size_t forth = none;
    std::size_t back = none; ///< In a swap, the option of the item that comes the other way.
  };

  [[nodiscard]] double demand(std::size_t item) const { return packing_.items[item].rps; }
  [[nodiscard]] std::size_t bin_of(std::size_t item) const {
    return packing_.options[chosen_[item]].bin;
  }

  /// Keeps the move if it lowers cost plus weighted overload more than `best` does.
  void consider(std::size_t forth, std::size_t back, Move& best) const {
    const Packing::Option& to = packing_.options[forth];
    const Packing::Option& from = packing_.options[chosen_[to.item]];
    double rps = demand(to.item);
    double slow = to.slow - from.slow;
    double cost = to.cost - from.cost;
    if (back != none) {
      const Packing::Option& in = packing_.options[back];
      const Packing::Option& out = packing_.options[chosen_[in.item]];
      rps -= demand(in.item);
      slow += in.slow - out.slow;
      cost += in.cost - out.cost;
    }
    double relief = std::max(0.0, -cost);
    double harm = std::max(0.0, cost);
    const auto load = [&](std::size_t j, double more) {
      if (more > 0) {
        harm += weight_[j] * std::max(0.0, more - std::max(0.0, room_[j]));
      } else if (room_[j] < 0) {
        relief += weight_[j] * std::min(-more, -room_[j]);
      }
    };
    load(from.bin, -rps);
    load(to.bin, rps);
    load(bins_, slow);
    if (relief - harm > best.gain && relief > harm * (1 + 1e-9)) {
      best = {relief - harm, forth, back};
    }
  }

  bool relieve(std::size_t overloaded) {
    constexpr std::size_t most_tried = 24; // Of a cluster's regions, at one step.
    const auto sample = [&](const std::vector<std::size_t>& list, auto visit) {
      for (std::size_t k = 0; k < std::min(list.size(), most_tried); ++k, ++work_) {
        visit(list[list.size() > most_tried ? random_.below(list.size()) : k]);
      }
    };
    const bool slow = overloaded == bins_;
    slow_items_.clear();
    for (std::size_t i = 0; slow && i < chosen_.size(); ++i, ++work_) {
      if (packing_.options[chosen_[i]].slow > 0) {
        slow_items_.push_back(i);
      }
    }
    Move best;
    sample(slow ? slow_items_ : members_[overloaded], [&](std::size_t i) {
      const std::size_t from = bin_of(i);
      for (std::size_t o = packing_.items[i].first; o < packing_.items[i].last; ++o, ++work_) {
        const Packing::Option& option = packing_.options[o];
        if (option.bin == from || (slow && option.slow > 0)) {
          continue;
        }
        consider(o, none, best);
        sample(members_[option.bin], [&](std::size_t other) {
          const std::uint32_t back = option_at_[other * bins_ + from];
          if (back != absent && (slow || demand(other) < demand(i))) {
            consider(o, back, best);
          }
        });
      }
    });
    for (const std::size_t o : {best.forth, best.back}) {
      if (o != none) {
        take(o);
      }
    }
    return best.forth != none;
  }

  /// Finds a place for `item`, which `chain_` has ejected at a gain of `saved`. Only chains that
  /// gain at every step are tried: an improving cycle can always be started so.
  bool extend_chain(std::size_t item, double saved, double slow_left) {
    const Packing::Option& old = packing_.options[chosen_[item]];
    for (std::size_t o = packing_.items[item].first; o < packing_.items[item].last; ++o, ++work_) {
      const Packing::Option& option = packing_.options[o];
      const double gain = saved + old.cost - option.cost;
      const double slow = slow_left + old.slow - option.slow;
      const auto entered = [&](std::size_t link) {
        return packing_.options[link].bin == option.bin;
      };
      if (gain <= least_saving_ || option.bin == old.bin || any_of(chain_, entered)) {
        continue;
      }
      chain_.push_back(o);
      const double missing = demand(item) - room_[option.bin];
      if (missing <= 0 && slow >= 0) {
        return true;
      }
      const bool closed = option.bin == bin_of(packing_.options[chain_[0]].item);
      if (chain_.size() < longest_chain && !closed) {
        for (const std::size_t next : members_[option.bin]) {
          ++work_;
          if (demand(next) >= missing && extend_chain(next, gain, slow)) {
            return true;
          }
        }
      }
      chain_.pop_back();
    }
    return false;
  }

  void take(std::size_t o) {
    const Packing::Option& to = packing_.options[o];
    const Packing::Option& from = packing_.options[std::exchange(chosen_[to.item], o)];
    std::erase(members_[from.bin], to.item);
    members_[to.bin].push_back(to.item);
    room_[from.bin] += demand(to.item);
    room_[to.bin] -= demand(to.item);
    room_[bins_] += from.slow - to.slow;
  }

  const Packing& packing_;
  std::size_t bins_;
  std::vector<double> room_; ///< What is left: by bin, and then of the target's allowance.
  Assignment chosen_;
  std::vector<std::vector<std::size_t>> members_;
  std::vector<std::uint32_t> option_at_; ///< By item, then bin.
  std::vector<double> weight_;
  std::vector<std::size_t> slow_items_;
  std::vector<std::size_t> chain_; ///< Options.
  double least_saving_ = 0;
  Random random_;
  std::uint64_t work_;
};

} // namespace gwplace::detail
