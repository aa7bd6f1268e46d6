// Values by position: sparse rows, and rankings.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <vector>

#include "gwplace/detail/util/linkage.hpp"
#include "gwplace/detail/util/sequences.hpp"

namespace gwplace::detail {

struct Term {
  std::size_t column;
  double value;

  bool operator==(const Term&) const = default;
};

/// Highest value first; ties go to the lower column, so the order is the same everywhere.
GWPLACE_LAZY void rank(List<Term>& terms) {
  std::sort(terms.begin(), terms.end(), [](const Term& a, const Term& b) {
    return a.value != b.value ? a.value > b.value : a.column < b.column;
  });
}

/// The positions of `values`, in the order of `rank`.
GWPLACE_LAZY std::vector<std::size_t> largest_first(const std::vector<double>& values) {
  List<Term> terms(values.size());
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

/// The columns of each value, from the lowest value up. They keep their order.
GWPLACE_LAZY std::vector<std::vector<std::size_t>> columns_by_value(List<Term> terms) {
  sort_stably(terms, [](const Term& a, const Term& b) { return a.value < b.value; });
  std::vector<std::vector<std::size_t>> classes;
  for (std::size_t k = 0; k < terms.size(); ++k) {
    if (k == 0 || terms[k].value != terms[k - 1].value) {
      classes.emplace_back();
    }
    classes.back().push_back(terms[k].column);
  }
  return classes;
}

/// Erases the flagged items. The others keep their order.
template <class Items>
void erase_flagged(Items& items, const std::vector<bool>& flags, std::size_t first_flag = 0) {
  erase_where(items, [&](const auto&) { return flags[first_flag++]; });
}

/// The sum of `terms` is at least `least`.
struct Row {
  List<Term> terms;
  double least = 0;

  template <class Number> [[nodiscard]] double activity(const std::vector<Number>& point) const {
    double sum = 0;
    for (const Term& term : terms) {
      sum += term.value * point[term.column];
    }
    return sum;
  }

  /// Brings the largest coefficient into [1, 2). It scales by a power of two, which is exact, and
  /// returns that.
  GWPLACE_LAZY double normalise() {
    double largest = 0;
    for (const Term& term : terms) {
      largest = std::max(largest, std::abs(term.value));
    }
    const double scale = largest > 0 ? std::ldexp(1.0, -std::ilogb(largest)) : 1;
    least *= scale;
    for (Term& term : terms) {
      term.value *= scale;
    }
    return scale;
  }
};

} // namespace gwplace::detail
