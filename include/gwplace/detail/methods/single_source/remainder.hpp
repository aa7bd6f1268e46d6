// What is left of a packing once the choices that are forced, or that cannot hurt, are made.
#pragma once

#include <cstddef>
#include <numeric>
#include <optional>
#include <utility>
#include <vector>

#include "gwplace/detail/mip/work_budget.hpp"
#include "gwplace/detail/routing/packing.hpp"

namespace gwplace::detail::single {

/// By option: whether it may still be taken.
using Alive = std::vector<char>;

/// A depth-first search gives up where the remainders on its path have more options than this.
inline constexpr std::size_t most_options_held = 2'000'000;

struct Remainder {
  Packing packing;
  std::vector<std::size_t> item_ids;   ///< In the whole packing.
  std::vector<std::size_t> option_ids; ///< The same.
  double paid = 0;                     ///< For the items that are placed.

  GWPLACE_LAZY static Remainder whole(const Packing& packing) {
    Remainder all{packing, std::vector<std::size_t>(packing.items.size()),
                  std::vector<std::size_t>(packing.options.size())};
    std::iota(all.item_ids.begin(), all.item_ids.end(), std::size_t{0});
    std::iota(all.option_ids.begin(), all.option_ids.end(), std::size_t{0});
    return all;
  }

  GWPLACE_LAZY [[nodiscard]] Alive all_alive() const {
    Alive alive(packing.options.size(), 1);
    return alive;
  }

  /// `alive` with no other option for the item of option `o`.
  GWPLACE_LAZY [[nodiscard]] Alive taking(std::size_t o, Alive alive) const {
    const Packing::Item& item = packing.items[packing.options[o].item];
    for (std::size_t other = item.first; other < item.last; ++other) {
      alive[other] = other == o ? 1 : 0;
    }
    return alive;
  }

  /// Copies an assignment of these items into one of the whole packing.
  GWPLACE_LAZY void write(const Assignment& own, Assignment& whole) const {
    for (std::size_t i = 0; i < own.size(); ++i) {
      whole[item_ids[i]] = option_ids[own[i]];
    }
  }

  /// Places each item that has one option left, and notes it in `whole`. A bin with room for all
  /// that may use it rules out the dearer options of those items. Empty if an item has no place.
  GWPLACE_LAZY [[nodiscard]] std::optional<Remainder> reduced(Alive alive, Assignment& whole,
                                                              WorkBudget<>& budget) const {
    Remainder rest{{{}, {}, packing.room, packing.slow_room}, {}, {}, paid};
    std::vector<std::size_t> open(packing.items.size());
    std::iota(open.begin(), open.end(), std::size_t{0});
    std::vector<double> wanted;
    for (std::size_t before = none; before != open.size();) {
      before = open.size();
      wanted.assign(packing.room.size(), 0);
      for (std::size_t o = 0; o < alive.size(); ++o) {
        const Packing::Option& option = packing.options[o];
        wanted[option.bin] += alive[o] != 0 ? packing.items[option.item].rps : 0;
      }
      budget.add(8 * alive.size() + 200);
      std::size_t kept = 0;
      for (const std::size_t i : open) {
        const auto [count, o] = sift(i, rest.packing, wanted, alive);
        if (count == 0) {
          return std::nullopt;
        }
        if (count > 1) {
          open[kept++] = i;
          continue;
        }
        const Packing::Option& option = packing.options[o];
        rest.packing.room[option.bin] -= packing.items[i].rps;
        wanted[option.bin] -= packing.items[i].rps;
        rest.packing.slow_room -= option.slow;
        rest.paid += option.cost;
        whole[item_ids[i]] = option_ids[o];
        alive[o] = 0;
      }
      open.resize(kept);
    }
    copy_items(open, alive, rest);
    return rest;
  }

  /// Without the items that some bin can take whatever else it takes.
  GWPLACE_LAZY [[nodiscard]] Remainder contested() const {
    std::vector<std::size_t> open(packing.items.size());
    std::iota(open.begin(), open.end(), std::size_t{0});
    for (std::size_t dropped = 1; dropped > 0;) {
      std::vector<double> spare = packing.room;
      for (const std::size_t i : open) {
        for (std::size_t o = packing.items[i].first; o < packing.items[i].last; ++o) {
          spare[packing.options[o].bin] -= packing.items[i].rps;
        }
      }
      dropped = std::erase_if(open, [&](std::size_t i) {
        bool safe = false;
        for (std::size_t o = packing.items[i].first; o < packing.items[i].last; ++o) {
          safe = safe || (spare[packing.options[o].bin] >= 0 && packing.options[o].slow == 0);
        }
        return safe;
      });
    }
    return part(open);
  }

  /// The groups of items that share no bin and no slow route with the others, smallest first.
  GWPLACE_LAZY [[nodiscard]] std::vector<std::vector<std::size_t>> groups() const {
    const std::size_t bins = packing.room.size();
    std::vector<std::size_t> parent(bins + 1 + packing.items.size());
    std::iota(parent.begin(), parent.end(), std::size_t{0});
    const auto root = [&](std::size_t k) {
      while (parent[k] != k) {
        k = parent[k] = parent[parent[k]];
      }
      return k;
    };
    for (const Packing::Option& option : packing.options) {
      const std::size_t joined = parent[root(bins + 1 + option.item)] = root(option.bin);
      if (option.slow > 0) {
        parent[root(bins)] = joined;
      }
    }
    std::vector<std::vector<std::size_t>> list;
    std::vector<std::size_t> group_of(parent.size(), none);
    for (std::size_t i = 0; i < packing.items.size(); ++i) {
      std::size_t& group = group_of[root(bins + 1 + i)];
      if (group == none) {
        group = list.size();
        list.emplace_back();
      }
      list[group].push_back(i);
    }
    sort_stably(list, [](const auto& a, const auto& b) { return a.size() < b.size(); });
    return list;
  }

  GWPLACE_LAZY [[nodiscard]] Remainder part(const std::vector<std::size_t>& items) const {
    Remainder rest{{{}, {}, packing.room, packing.slow_room}, {}, {}, 0};
    copy_items(items, all_alive(), rest);
    return rest;
  }

private:
  /// Drops the options of an item that do not fit `now`, or that a safe one beats. Returns how many
  /// are left, and one of them.
  GWPLACE_LAZY std::pair<std::size_t, std::size_t>
  sift(std::size_t i, const Packing& now, const std::vector<double>& wanted, Alive& alive) const {
    const Packing::Item& item = packing.items[i];
    std::size_t safe = none;
    for (std::size_t o = item.first; o < item.last; ++o) {
      const Packing::Option& option = packing.options[o];
      if (item.rps > now.room[option.bin] || option.slow > now.slow_room) {
        alive[o] = 0;
      } else if (alive[o] != 0 && option.slow == 0 && wanted[option.bin] <= now.room[option.bin] &&
                 (safe == none || option.cost < packing.options[safe].cost)) {
        safe = o;
      }
    }
    std::pair<std::size_t, std::size_t> left{0, none};
    for (std::size_t o = item.first; o < item.last; ++o) {
      if (safe != none && o != safe && packing.options[o].cost >= packing.options[safe].cost) {
        alive[o] = 0;
      }
      if (alive[o] != 0) {
        left = {left.first + 1, o};
      }
    }
    return left;
  }

  GWPLACE_LAZY void copy_items(const std::vector<std::size_t>& items, const Alive& alive,
                               Remainder& to) const {
    to.packing.items.reserve(items.size());
    to.item_ids.reserve(items.size());
    to.packing.options.reserve(alive.size());
    to.option_ids.reserve(alive.size());
    for (const std::size_t i : items) {
      to.packing.add_item(packing.items[i].rps);
      to.item_ids.push_back(item_ids[i]);
      for (std::size_t o = packing.items[i].first; o < packing.items[i].last; ++o) {
        if (const Packing::Option& option = packing.options[o]; alive[o] != 0) {
          to.packing.add_option(option.bin, option.slow > 0, option.cost);
          to.option_ids.push_back(option_ids[o]);
        }
      }
    }
  }
};

} // namespace gwplace::detail::single
