// A sparse linear inequality.
#pragma once

#include <cstddef>
#include <vector>

namespace gwplace::detail {

struct Term {
  std::size_t column;
  double value;
};

/// The sum of `terms` is at least `least`.
struct Row {
  std::vector<Term> terms;
  double least = 0;

  template <class Number> [[nodiscard]] double activity(const std::vector<Number>& point) const {
    double sum = 0;
    for (const Term& term : terms) {
      sum += term.value * point[term.column];
    }
    return sum;
  }
};

} // namespace gwplace::detail
