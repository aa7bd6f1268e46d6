// How a DNS server chooses an answer, as a tree. An export writes such trees and replays them.
//
//   kind         gdnsd                        Route 53
//   weighted     weighted, tiny up_thresh     weighted records
//   all_or_none  weighted, up_thresh of 1
//   ordered      metafo                       a failover pair
//
// Both treat a set that is unhealthy as if all its members were healthy.
#pragma once

#include <algorithm>
#include <cstddef>
#include <string>
#include <utility>
#include <vector>

#include "gwplace/detail/util/constants.hpp"
#include "gwplace/detail/util/linkage.hpp"
#include "gwplace/detail/util/sequences.hpp"

namespace gwplace::detail::output {

struct Portion {
  std::size_t cluster;
  double share;

  bool operator==(const Portion&) const = default;
};

/// Traffic over clusters, with each cluster once.
using Split = List<Portion>;

GWPLACE_LAZY double share_in(const Split& split, std::size_t cluster) {
  for (const Portion& portion : split) {
    if (portion.cluster == cluster) {
      return portion.share;
    }
  }
  return 0;
}

GWPLACE_LAZY void add_share(Split& split, std::size_t cluster, double share) {
  for (Portion& portion : split) {
    if (portion.cluster == cluster) {
      portion.share += share;
      return;
    }
  }
  split.push_back({cluster, share});
}

GWPLACE_LAZY double total_share(const Split& split) {
  double total = 0;
  for (const Portion& portion : split) {
    total += portion.share;
  }
  return total;
}

/// In the order of the clusters, with shares that add up to 1.
GWPLACE_LAZY Split normalised(Split split) {
  const double total = total_share(split);
  for (Portion& portion : split) {
    portion.share /= total;
  }
  std::sort(split.begin(), split.end(),
            [](const Portion& a, const Portion& b) { return a.cluster < b.cluster; });
  return split;
}

/// The `most` largest portions.
GWPLACE_LAZY Split largest_of(Split split, std::size_t most) {
  sort_stably(split, [](const Portion& a, const Portion& b) { return a.share > b.share; });
  split.resize(std::min(split.size(), most));
  return normalised(std::move(split));
}

struct Choice {
  enum class Kind {
    cluster,
    weighted,    ///< Among the healthy options; those of weight 0 only if no other is.
    all_or_none, ///< Weighted, and unhealthy as soon as one option is.
    ordered,     ///< The first healthy option.
  };

  Kind kind = Kind::weighted;
  std::string label{};
  std::size_t cluster = none;
  bool checked = false; ///< A cluster without a health check always counts as healthy.
  double share = 0;     ///< Of the parent's answers, as the plan has it.
  int weight = 0;       ///< The same, as it is written.
  List<Choice> options{};

  [[nodiscard]] bool is_cluster() const { return kind == Kind::cluster; }

  GWPLACE_LAZY [[nodiscard]] bool is_healthy(const std::vector<bool>& down) const {
    if (is_cluster()) {
      return !checked || !down[cluster];
    }
    const auto healthy = [&](const Choice& option) { return option.is_healthy(down); };
    return kind == Kind::all_or_none ? all_of(options, healthy) : any_of(options, healthy);
  }

  /// The answers while the flagged clusters are down: by `weight` if `rounded`, else by `share`.
  GWPLACE_LAZY [[nodiscard]] Split answers(const std::vector<bool>& down, bool rounded) const {
    Split split;
    add_answers(down, rounded, 1, split);
    return split;
  }

  /// Calls `visit` on this and on every choice below it.
  template <class Self, class Visit> static void each(Self& choice, const Visit& visit) {
    visit(choice);
    for (Self& option : choice.options) {
      each(option, visit);
    }
  }

private:
  GWPLACE_LAZY void add_answers(const std::vector<bool>& down, bool rounded, double part,
                                Split& split) const {
    if (is_cluster()) {
      add_share(split, cluster, part);
      return;
    }
    const bool healthy = is_healthy(down);
    const auto is_offered = [&](const Choice& o) { return !healthy || o.is_healthy(down); };
    const auto size = [&](const Choice& o) { return rounded ? o.weight : o.share; };
    double total = 0;
    double offered = 0;
    for (const Choice& option : options) {
      if (is_offered(option)) {
        if (kind == Kind::ordered) {
          option.add_answers(down, rounded, part, split);
          return;
        }
        total += size(option);
        offered += 1;
      }
    }
    for (const Choice& option : options) {
      const double taken = total > 0 ? size(option) / total : 1 / offered;
      if (taken > 0 && is_offered(option)) {
        option.add_answers(down, rounded, part * taken, split);
      }
    }
  }
};

} // namespace gwplace::detail::output
