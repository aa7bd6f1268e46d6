// Which sites compete for the same demand: the neighbourhoods that a search ruins and rebuilds.
//
// A neighbourhood of k out of m sites takes O(k m) comparisons of their classes.
#pragma once

#include <algorithm>
#include <bit>
#include <cstddef>
#include <vector>

#include "gwplace/detail/fleet/dominance.hpp"
#include "gwplace/detail/util/random.hpp"

namespace gwplace::detail {

GWPLACE_LAZY class SiteOverlap {
public:
  explicit SiteOverlap(const Problem& problem) : classes_(classes_by_site(problem)) {}

  /// `centre`, then the sites that overlap most with those before them, with random weights.
  [[nodiscard]] std::vector<std::size_t> around(std::size_t centre, std::size_t count,
                                                Random& random) const {
    std::vector<double> closeness(classes_.size());
    std::vector<std::size_t> chosen;
    for (std::size_t next = centre; chosen.size() < std::min(count, classes_.size());) {
      chosen.push_back(next);
      closeness[next] = -infinity;
      if (chosen.size() % 4 == 1) {
        const double weight = 1 / static_cast<double>(chosen.size());
        for (std::size_t j = 0; j < classes_.size(); ++j) {
          closeness[j] += weight * (overlap(next, j) + baseline) * (0.5 + random.unit());
        }
      }
      next = static_cast<std::size_t>(std::max_element(closeness.begin(), closeness.end()) -
                                      closeness.begin());
    }
    return chosen;
  }

private:
  static constexpr double baseline = 1e-3; ///< Puts sites without any overlap in a random order.

  /// Jaccard's index of the classes that two sites may serve.
  [[nodiscard]] double overlap(std::size_t a, std::size_t b) const {
    int both = 0;
    int either = 1;
    for (std::size_t w = 0; w < classes_[a].words().size(); ++w) {
      if (const Bitset::Word mine = classes_[a].words()[w], theirs = classes_[b].words()[w];
          (mine | theirs) != 0) {
        both += std::popcount(mine & theirs);
        either += std::popcount(mine | theirs);
      }
    }
    return static_cast<double>(both) / either;
  }

  List<Bitset> classes_;
};

} // namespace gwplace::detail
