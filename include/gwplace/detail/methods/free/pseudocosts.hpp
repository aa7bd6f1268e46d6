// What branching on each variable has gained so far.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <utility>
#include <vector>

namespace gwplace::detail {

/// By variable and direction, the mean gain in bound for each unit that branching moved it.
class Pseudocosts {
public:
  explicit Pseudocosts(std::size_t variables) : records_(variables) {}

  void learn(std::size_t v, bool up, double gain) {
    records_[v][up ? 1 : 0].first += std::max(0.0, gain);
    records_[v][up ? 1 : 0].second += 1;
  }

  /// `prior` counts as one record.
  [[nodiscard]] double rate(std::size_t v, bool up, double prior) const {
    const auto& [total, count] = records_[v][up ? 1 : 0];
    return (total + prior) / (count + 1);
  }

private:
  std::vector<std::array<std::pair<double, double>, 2>> records_;
};

} // namespace gwplace::detail
