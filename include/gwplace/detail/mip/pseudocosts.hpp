// What branching on each column has gained so far, for each unit that it moved the column.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>

#include "gwplace/detail/mip/branch.hpp"
#include "gwplace/detail/util/list.hpp"
#include "gwplace/detail/util/tolerances.hpp"

namespace gwplace::detail {

GWPLACE_LAZY class Pseudocosts {
public:
  static constexpr std::size_t groups = 4;

  /// Records that `step` raised the bound by `gain`.
  void learn(const BranchStep& step, double gain) {
    if (step.distance > integrality_tolerance && gain < infinity) {
      const Record record{std::max(0.0, gain) / step.distance, 1};
      history_.resize(std::max(history_.size(), groups + step.column + 1));
      history_[groups + step.column][step.up ? 1 : 0].add(record, 1);
      if (step.group != none) {
        history_[step.group][step.up ? 1 : 0].add(record, 1);
      }
    }
  }

  /// The records of the side that has fewer.
  [[nodiscard]] int records(std::size_t column) const {
    return std::min(at(groups + column, false).count, at(groups + column, true).count);
  }

  /// For strong branching, which soon gives every column records. One without any gets the mean of
  /// its group, or of the first group if it has none, and else `prior`.
  [[nodiscard]] double mean(const Branch& branch, bool up, double prior) const {
    const Record own = at(groups + branch.column, up);
    const Record record = own.count > 0 ? own : at(branch.group == none ? 0 : branch.group, up);
    return record.count > 0 ? record.total / record.count : prior;
  }

  /// What the two sides are expected to gain, without strong branching. Records then stay few, so
  /// a share of the column's `price` counts as one of them.
  [[nodiscard]] std::array<double, 2> damped_gains(const Branch& branch, double price) const {
    const auto gain = [&](bool up) {
      const Record record = at(groups + branch.column, up);
      const double rate = (record.total + (0.3 * price + least_positive)) / (record.count + 1);
      return rate * branch.distance[up ? 1 : 0];
    };
    return {gain(false), gain(true)};
  }

  /// Gives each of `all` what any of them has learnt.
  static void share(const List<Pseudocosts*>& all) {
    History& sum = all[0]->history_;
    for (std::size_t k = 1; k < all.size(); ++k) {
      add(all[k]->history_, 1, sum);
      add(all[k]->shared_, -1, sum);
    }
    for (std::size_t k = 1; k < all.size(); ++k) {
      all[k]->history_ = all[k]->shared_ = sum;
    }
  }

private:
  struct Record {
    double total = 0;
    int count = 0;

    void add(const Record& other, int sign) {
      total += sign * other.total;
      count += sign * other.count;
    }
  };

  /// Down and up: by group, and then by column.
  using History = List<std::array<Record, 2>>;

  [[nodiscard]] Record at(std::size_t row, bool up) const {
    return row < history_.size() ? history_[row][up ? 1 : 0] : Record{};
  }

  static void add(const History& part, int sign, History& sum) {
    sum.resize(std::max(sum.size(), part.size()));
    for (std::size_t row = 0; row < part.size(); ++row) {
      sum[row][0].add(part[row][0], sign);
      sum[row][1].add(part[row][1], sign);
    }
  }

  History history_;
  History shared_; ///< The part of `history_` that the others have too.
};

} // namespace gwplace::detail
