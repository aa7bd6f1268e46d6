// Values by position: sparse rows, and rankings.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <utility>
#include <vector>

namespace gwplace::detail {

struct Term {
  std::size_t column;
  double value;

  bool operator==(const Term&) const = default;
};

/// Highest value first; ties go to the lower column, so the order is the same everywhere.
inline void rank(std::vector<Term>& terms) {
  std::sort(terms.begin(), terms.end(), [](const Term& a, const Term& b) {
    return a.value != b.value ? a.value > b.value : a.column < b.column;
  });
}

/// The positions of `values`, in the order of `rank`.
inline std::vector<std::size_t> largest_first(const std::vector<double>& values) {
  std::vector<Term> terms(values.size());
  for (std::size_t k = 0; k < values.size(); ++k) {
    terms[k] = {k, values[k]};
  }
  rank(terms);
  std::vector<std::size_t> order(values.size());
  for (std::size_t k = 0; k < values.size(); ++k) {
    order[k] = terms[k].column;
  }
  return order;
}

/// Erases the flagged items. The others keep their order.
template <class Item>
void erase_flagged(std::vector<Item>& items, const std::vector<bool>& flags,
                   std::size_t first_flag = 0) {
  std::size_t kept = 0;
  for (std::size_t k = 0; k < items.size(); ++k) {
    if (!flags[first_flag + k]) {
      std::swap(items[kept++], items[k]);
    }
  }
  items.erase(items.begin() + static_cast<std::ptrdiff_t>(kept), items.end());
}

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

  /// Brings the largest coefficient into [1, 2). It scales by a power of two, which is exact.
  void normalise() {
    double largest = 0;
    for (const Term& term : terms) {
      largest = std::max(largest, std::abs(term.value));
    }
    const double scale = largest > 0 ? std::ldexp(1.0, -std::ilogb(largest)) : 1;
    least *= scale;
    for (Term& term : terms) {
      term.value *= scale;
    }
  }
};

} // namespace gwplace::detail
