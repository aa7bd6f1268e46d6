// Lists the ways to fill one bin well.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <utility>
#include <vector>

#include "gwplace/detail/mip/work_budget.hpp"
#include "gwplace/detail/routing/packing.hpp"

namespace gwplace::detail::single {

GWPLACE_LAZY class Fillings {
public:
  /// A bit for each of the bin's options.
  using Set = std::uint64_t;

  static bool has(Set set, std::size_t k) { return ((set >> k) & 1U) != 0; }

  /// `options` are all those of one bin, and are free. A set must take at least `least`.
  Fillings(const Packing& packing, const std::vector<std::size_t>& options, double least)
      : packing_(packing), options_(options),
        room_(packing.room[packing.options[options.front()].bin]), least_(least) {}

  /// Fullest first, and only sets that no further item fits, since moving it there could not hurt.
  /// Nothing if they are too many.
  std::optional<std::vector<Set>> list(WorkBudget<>& budget) && {
    if (options_.size() > most_options) {
      return std::nullopt;
    }
    double total = 0;
    for (const std::size_t o : options_) {
      total += packing_.rps(o);
    }
    const bool complete = extend(0, 0, 0, total * (1 + double_rounding), least_);
    budget.add(6 * steps_);
    if (!complete) {
      return std::nullopt;
    }
    std::sort(found_.rbegin(), found_.rend());
    std::vector<Set> sets(found_.size());
    std::transform(found_.begin(), found_.end(), sets.begin(), [](auto f) { return f.second; });
    return sets;
  }

private:
  static constexpr std::size_t most_options = 60; ///< Each is a bit of a `Set`.
  // With more sets than this, or a longer search for them, branching on one item does better.
  static constexpr std::size_t most_sets = 100;
  static constexpr std::size_t most_steps = 5'000;

  /// `rest` is the demand of the options from `k` on.
  bool extend(std::size_t k, Set set, double load, double rest, double least) {
    if (load + rest < least) {
      return true;
    }
    if (k == options_.size()) {
      found_.emplace_back(load, set);
      return found_.size() <= most_sets;
    }
    const double rps = packing_.rps(options_[k]);
    const bool slow = packing_.options[options_[k]].slow > 0;
    return ++steps_ < most_steps &&
           (load + rps > room_ ||
            extend(k + 1, set | Set{1} << k, load + rps, rest - rps, least)) &&
           extend(k + 1, set, load, rest - rps,
                  slow ? least : std::max(least, room_ * (1 - 1e-12) - rps));
  }

  const Packing& packing_;
  const std::vector<std::size_t>& options_;
  double room_;
  double least_;
  std::vector<std::pair<double, Set>> found_; ///< With their loads.
  std::size_t steps_ = 0;
};

} // namespace gwplace::detail::single
