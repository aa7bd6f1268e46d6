// Decides whether a packing has any assignment, by a depth-first search with a work budget.
//
// At each node, forced items are placed, parts that share no bin are searched apart, each bin's
// room falls to the largest sum of demands that fits it, and a flow must exist in what is left.
// Where there is less room to spare than one item takes, few sets fill a bin well enough, and the
// search branches on those (Korf's bin completion, 2002). Elsewhere it branches on an item's bin.
#pragma once

#include <algorithm>
#include <cstddef>
#include <numeric>
#include <optional>
#include <utility>
#include <vector>

#include "gwplace/detail/methods/single_source/effort.hpp"
#include "gwplace/detail/methods/single_source/fillings.hpp"
#include "gwplace/detail/methods/single_source/lagrangian.hpp"
#include "gwplace/detail/methods/single_source/remainder.hpp"

namespace gwplace::detail::single {

enum class Fit { yes, no, unknown };

GWPLACE_LAZY class FitSearch {
public:
  explicit FitSearch(WorkBudget<>& budget) : budget_(budget), flow_(budget), knapsack_(budget) {}

  /// The options must be free. On `yes`, `assignment()` fits.
  Fit run(const Packing& packing, Work most_work) {
    end_ = budget_.work() + most_work;
    packer_work_ = most_work / 6; // The rest is for the search, which alone can prove a no.
    found_.assign(packing.items.size(), none);
    const Remainder whole = Remainder::whole(packing);
    return explore(whole, whole.all_alive(), 0);
  }

  [[nodiscard]] const Assignment& assignment() const { return found_; }

private:
  /// Each node solves one for every bin, and any upper bound on it is safe.
  static constexpr std::size_t subset_sum_nodes = 150;

  /// `held` counts the options of the nodes above.
  Fit explore(const Remainder& parent, const Alive& alive, std::size_t held) {
    const std::optional<Remainder> node = parent.reduced(alive, found_, budget_);
    if (!node) {
      return Fit::no;
    }
    const std::vector<std::vector<std::size_t>> groups = node->groups();
    if (groups.size() == 1) {
      return branch(*node, held);
    }
    Fit all = Fit::yes;
    for (const std::vector<std::size_t>& group : groups) {
      const Fit fit = branch(node->part(group), held);
      if (fit == Fit::no) {
        return fit;
      }
      all = fit == Fit::yes ? all : fit;
    }
    return all;
  }

  Fit branch(const Remainder& node, std::size_t held) {
    const Packing& packing = node.packing;
    const std::vector<double> room = fillable(packing);
    if (!flow_.solve(packing, room, 0, 1) ||
        flow_.total(packing, &Packing::Option::slow) > packing.slow_room * (1 + 1e-12)) {
      return Fit::no;
    }
    const Assignment rounded = flow_.rounded(packing);
    if (packing.fits(rounded)) {
      node.write(rounded, found_);
      return Fit::yes;
    }
    if (held == 0 && pack(node, rounded)) {
      return Fit::yes;
    }
    held += packing.options.size();
    for (const Alive& child : children(node, room)) {
      if (budget_.reached(end_) || held > most_options_held) {
        return Fit::unknown;
      }
      if (const Fit fit = explore(node, child, held); fit != Fit::no) {
        return fit;
      }
    }
    return Fit::no;
  }

  bool pack(const Remainder& node, const Assignment& start) {
    // The search itself soon settles a few items, so the packer's work doubles with every two.
    const std::size_t n = std::min<std::size_t>(start.size(), 40);
    const Work most = std::min<Work>(packer_work_, Work{200} << (n / 2));
    Packer<> packer(node.packing, start, budget_.work());
    const bool fits = run_packer(packer, most, budget_);
    if (fits) {
      node.write(packer.assignment(), found_);
    }
    return fits;
  }

  /// By bin, the most demand that fits it.
  std::vector<double> fillable(const Packing& packing) {
    by_bin_.resize(packing.room.size());
    for (std::vector<std::size_t>& options : by_bin_) {
      options.clear();
    }
    for (std::size_t o = 0; o < packing.options.size(); ++o) {
      by_bin_[packing.options[o].bin].push_back(o);
    }
    std::vector<double> room(packing.room.size());
    for (std::size_t b = 0; b < room.size(); ++b) {
      knapsack_.clear();
      for (const std::size_t o : by_bin_[b]) {
        knapsack_.add(o, packing.rps(o), packing.rps(o));
      }
      room[b] = knapsack_.solve(packing.room[b], subset_sum_nodes) * (1 + 1e-12);
    }
    return room;
  }

  std::vector<Alive> children(const Remainder& node, const std::vector<double>& room) {
    const Packing& packing = node.packing;
    double demand = 0;
    for (const Packing::Item& item : packing.items) {
      demand += item.rps;
    }
    const double spare = std::accumulate(room.begin(), room.end(), 0.0) - demand;
    if (spare * static_cast<double>(packing.items.size()) >= demand) {
      const auto urgency = [](const Packing::Item& item) {
        return item.rps / static_cast<double>(item.last - item.first);
      };
      return by_item(node, *std::max_element(packing.items.begin(), packing.items.end(),
                                             [&](const auto& a, const auto& b) {
                                               return urgency(a) < urgency(b);
                                             }));
    }
    std::size_t bin = none;
    for (std::size_t b = 0; b < room.size(); ++b) {
      if (!by_bin_[b].empty() && (bin == none || by_bin_[b].size() < by_bin_[bin].size())) {
        bin = b;
      }
    }
    const std::vector<std::size_t>& options = by_bin_[bin];
    const auto fillings =
        Fillings<>(packing, options, room[bin] - spare - 1e-12 * demand).list(budget_);
    if (!fillings) {
      return by_item(node, packing.items[packing.options[options.front()].item]);
    }
    std::vector<Alive> list;
    list.reserve(fillings->size());
    for (const Fillings<>::Set set : *fillings) {
      Alive alive = node.all_alive();
      for (std::size_t k = 0; k < options.size(); ++k) {
        alive[options[k]] = 0;
        if (Fillings<>::has(set, k)) {
          alive = node.taking(options[k], std::move(alive));
        }
      }
      list.push_back(std::move(alive));
    }
    return list;
  }

  /// A child for each of the item's options, the flow's first.
  [[nodiscard]] std::vector<Alive> by_item(const Remainder& node, const Packing::Item& item) const {
    std::vector<double> parts;
    parts.reserve(item.last - item.first);
    for (std::size_t o = item.first; o < item.last; ++o) {
      parts.push_back(flow_.part(node.packing, o));
    }
    std::vector<Alive> list;
    list.reserve(parts.size());
    for (const std::size_t k : largest_first(parts)) {
      list.push_back(node.taking(item.first + k, node.all_alive()));
    }
    return list;
  }

  WorkBudget<>& budget_;
  SplitFlow<> flow_;
  Knapsack<> knapsack_;
  std::vector<std::vector<std::size_t>> by_bin_; ///< The options of the latest node.
  Assignment found_;
  Work end_ = 0;
  Work packer_work_ = 0;
};

} // namespace gwplace::detail::single
