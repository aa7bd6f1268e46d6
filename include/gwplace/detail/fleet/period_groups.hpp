// Periods of similar demand, by k-means from the periods that lie farthest apart.
#pragma once

#include <algorithm>
#include <cstddef>
#include <vector>

#include "gwplace/model/view.hpp"

namespace gwplace::detail {

GWPLACE_LAZY class PeriodGroups {
public:
  /// At most `count` groups, none of them empty.
  PeriodGroups(const View& view, std::size_t count) : view_(view), group_of_(view.demand.size()) {
    std::vector<double> apart(group_of_.size(), infinity);
    for (std::size_t next = 0; means_.size() < count && apart[next] > 0;
         next = largest_first(apart).front()) {
      means_.push_back(view.demand[next]);
      for (std::size_t p = 0; p < apart.size(); ++p) {
        apart[p] = std::min(apart[p], distance(p, means_.size() - 1));
      }
    }
    for (int round = 0; round < 8; ++round) {
      regroup();
    }
  }

  [[nodiscard]] const std::vector<std::vector<double>>& mean_demands() const { return means_; }
  /// Each group's share of the periods.
  [[nodiscard]] const std::vector<double>& weights() const { return weights_; }
  /// The demand of each period in a group.
  [[nodiscard]] std::vector<std::vector<double>> demands(std::size_t group) const {
    std::vector<std::vector<double>> list;
    for (std::size_t p = 0; p < group_of_.size(); ++p) {
      if (group_of_[p] == group) {
        list.push_back(view_.demand[p]);
      }
    }
    return list;
  }
  [[nodiscard]] std::size_t group_of(std::size_t period) const { return group_of_[period]; }

private:
  [[nodiscard]] double distance(std::size_t period, std::size_t group) const {
    double squares = 0;
    for (std::size_t i = 0; i < view_.regions.size(); ++i) {
      const double difference = view_.demand[period][i] - means_[group][i];
      squares += difference * difference;
    }
    return squares;
  }

  void regroup() {
    std::vector<std::vector<std::size_t>> members(means_.size());
    for (std::size_t p = 0; p < group_of_.size(); ++p) {
      std::vector<double> closeness(means_.size());
      for (std::size_t g = 0; g < means_.size(); ++g) {
        closeness[g] = -distance(p, g);
      }
      members[largest_first(closeness).front()].push_back(p);
    }
    means_.clear();
    weights_.clear();
    for (const std::vector<std::size_t>& periods : members) {
      if (periods.empty()) {
        continue;
      }
      const auto size = static_cast<double>(periods.size());
      std::vector<double>& mean = means_.emplace_back(view_.regions.size());
      for (const std::size_t p : periods) {
        group_of_[p] = weights_.size();
        for (std::size_t i = 0; i < mean.size(); ++i) {
          mean[i] += view_.demand[p][i] / size;
        }
      }
      weights_.push_back(size / static_cast<double>(group_of_.size()));
    }
  }

  const View& view_;
  std::vector<std::size_t> group_of_;
  std::vector<std::vector<double>> means_;
  std::vector<double> weights_;
};

} // namespace gwplace::detail
