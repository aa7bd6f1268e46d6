// Rounded Hall cuts for an LP that has no pool of its own.
#pragma once

#include <cmath>
#include <cstddef>
#include <utility>
#include <vector>

#include "gwplace/detail/cuts/hall_separator.hpp"

namespace gwplace::detail {

/// Up to `most` of the cuts, the farthest from the point first.
GWPLACE_LAZY List<Row> deepest_cuts(List<Row> cuts, const std::vector<double>& point,
                                    std::size_t most) {
  constexpr double least_distance = 1e-3;
  List<Term> broken;
  for (std::size_t k = 0; k < cuts.size(); ++k) {
    double squares = 0;
    for (const Term& term : cuts[k].terms) {
      squares += term.value * term.value;
    }
    const double breach = cuts[k].least - cuts[k].activity(point);
    if (squares > 0 && breach > least_distance * std::sqrt(squares)) {
      broken.push_back({k, breach / std::sqrt(squares)});
    }
  }
  rank(broken);
  List<Row> kept;
  for (std::size_t k = 0; k < broken.size() && k < most; ++k) {
    if (k == 0 || broken[k].value != broken[k - 1].value) { // Equal ones are repeats.
      kept.push_back(std::move(cuts[broken[k].column]));
    }
  }
  return kept;
}

/// Cuts that the point may violate. The cheap sources come first.
GWPLACE_LAZY List<Row> hall_cuts(HallSeparator<>& separator, const std::vector<double>& point) {
  List<Row> cuts;
  separator.scan(point, cuts);
  if (cuts.size() < 10) {
    separator.probe(point, cuts);
  }
  if (cuts.empty()) {
    separator.cut(point, cuts);
  }
  return cuts;
}

} // namespace gwplace::detail
