// A large neighbourhood search around the best fleet. It takes turns between ruin and recreate,
// dives, and small trees in which most of the fleet is held as it is.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <utility>
#include <vector>

#include "gwplace/detail/fleet/dominance.hpp"
#include "gwplace/detail/methods/free/fleet_tree.hpp"

namespace gwplace::detail {

GWPLACE_LAZY class NeighbourhoodSearch {
public:
  NeighbourhoodSearch(SearchState<>& state, std::uint64_t seed)
      : state_(state), random_(seed), overlap_(state.problem) {}

  /// Whether a small tree is under way.
  [[nodiscard]] bool is_busy() const { return tree_.has_value(); }

  /// The work that it deserves, as a share of the tree's: a half, and less the longer it fails.
  /// Each of the other `workers` is taken to have failed as often.
  [[nodiscard]] double share(std::size_t workers) const {
    return 0.5 / (1 + failures_ * static_cast<double>(workers) / 20);
  }

  /// Drops the small tree, as is needed when the relaxation is replaced.
  void abandon() { tree_.reset(); }

  /// One step of one search. A small tree pauses at `until`, so that no thread overruns its slice.
  void step(Work until, const std::vector<double>& root_point, double bound) {
    const double cost = state_.incumbent.cost();
    if (tree_) {
      continue_neighbourhood(until);
    } else {
      ++failures_;
      const std::size_t turn = searches_++ % (neighbourhoods_.size() + 1);
      if (!state_.incumbent.best() || searches_ % 16 == 5) {
        state_.dive(random_);
      } else if (turn < neighbourhoods_.size()) {
        start_neighbourhood(neighbourhoods_[turn], root_point, bound);
      } else {
        state_.local.perturb(state_.incumbent, overlap_);
      }
    }
    failures_ /= state_.incumbent.cost() < cost ? 2 : 1;
  }

private:
  /// A kind of neighbourhood. It grows while its trees finish, and shrinks while they do not.
  struct Neighbourhood {
    double sites;
    bool only_disputed;  ///< Frees only sites on which the root and the best fleet disagree.
    bool holds_replicas; ///< Elsewhere, holds the replica counts too, not only what is open.
  };

  void continue_neighbourhood(Work until) {
    const auto goes_on = [&] { return !tree_->finished() && tree_->nodes() < 50; };
    while (goes_on() && state_.work() < until && !state_.deadline.passed()) {
      tree_->dive(until);
    }
    if (!goes_on()) {
      const double most = std::max(6.0, static_cast<double>(state_.problem.sites.size()));
      neighbourhood_->sites =
          std::clamp(neighbourhood_->sites * (tree_->finished() ? 1.15 : 0.87), 6.0, most);
      tree_.reset();
    }
  }

  /// Starts a small tree in which most of the best fleet is held as it is.
  void start_neighbourhood(Neighbourhood& neighbourhood, const std::vector<double>& root_point,
                           double bound) {
    const Problem& problem = state_.problem;
    const std::size_t m = problem.sites.size();
    Point best = *state_.incumbent.best();
    move_to_better_sites(problem, best);
    std::vector<bool> free(m);
    std::size_t centre = random_.below(m);
    for (int tries = 0; tries < 20 && std::abs(root_point[centre] - best[centre]) < 0.1; ++tries) {
      centre = random_.below(m);
    }
    for (const std::size_t j :
         overlap_.around(centre, static_cast<std::size_t>(neighbourhood.sites), random_)) {
      free[j] =
          !neighbourhood.only_disputed || std::abs(root_point[j] - best[j]) > dispute_tolerance;
    }
    Relaxation<>& relaxation = *state_.relaxation;
    relaxation.reset_bounds();
    List<Limit> limits;
    for (std::size_t v = 0; v < best.size(); ++v) {
      const std::size_t j = problem.variables[v].site;
      if (!free[j] && (v < m || neighbourhood.holds_replicas)) {
        const int value = std::clamp(best[v], relaxation.lower(v), relaxation.upper(v));
        limits.push_back({v, value, value});
      }
    }
    tree_.emplace(state_, 1).add_root(std::move(limits), bound);
    neighbourhood_ = &neighbourhood;
  }

  SearchState<>& state_;
  Random random_;
  SiteOverlap<> overlap_;
  std::optional<FleetTree<>> tree_;
  Neighbourhood* neighbourhood_ = nullptr;
  double failures_ = 0;
  std::size_t searches_ = 0;
  std::array<Neighbourhood, 3> neighbourhoods_{
      {{100, true, false}, {30, false, true}, {20, false, false}}};
};

} // namespace gwplace::detail
