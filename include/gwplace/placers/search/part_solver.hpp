// Solves one independent part in slices of work: a first fleet, the root bound, then the tree in
// turns with searches around the best fleet.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <utility>
#include <vector>

#include "gwplace/placers/search/tree.hpp"

namespace gwplace::detail {

class PartSolver {
public:
  /// One that does not `prove` only searches around the best fleet, beside one that does.
  PartSolver(const Problem& problem, const Deadline& deadline, std::uint64_t seed, bool proves)
      : shop_(problem, deadline, seed), random_(seed + 1), proves_(proves) {}

  /// Gets a first fleet from each of `starts`, or from nothing.
  void start(const std::vector<Counts>& starts) {
    const Problem& problem = shop_.problem;
    bound_ = problem.least_conceivable_cost();
    for (const Counts& counts : starts) {
      const Point point = problem.to_point(counts);
      if (const auto cost = shop_.local.price(point)) {
        shop_.incumbent.offer(point, *cost);
      }
      shop_.local.complete(point, shop_.incumbent);
    }
    if (!shop_.incumbent.best()) {
      shop_.local.complete(Point(problem.variables.size()), shop_.incumbent);
    }
  }

  /// Works until about `slice` more has been done. One that is `helped` leaves searching to others.
  void advance(std::uint64_t slice, bool helped) {
    const std::uint64_t until = shop_.work() + slice;
    while (!finished() && shop_.work() < until && !shop_.deadline.passed()) {
      if (!tree_) {
        tighten_root();
      } else if (!proves_ ||
                 (!helped && (area_tree_ || search_work_ < search_share() * tree_work_))) {
        const std::uint64_t before = shop_.work();
        search(until);
        search_work_ += static_cast<double>(shop_.work() - before) + 1;
      } else {
        const std::uint64_t before = shop_.work();
        tree_->dive(until + slice);
        bound_ = std::max(bound_, tree_->bound());
        tree_work_ += static_cast<double>(shop_.work() - before);
      }
      if (tree_) {
        fix_by_reduced_costs();
      }
    }
  }

  [[nodiscard]] bool finished() const { return bound_ >= shop_.incumbent.cutoff(); }
  /// Infinite if the part is proved to have no valid fleet.
  [[nodiscard]] double bound() const { return finished() ? shop_.incumbent.cost() : bound_; }
  [[nodiscard]] const Problem& problem() const { return shop_.problem; }
  [[nodiscard]] Incumbent& incumbent() { return shop_.incumbent; }
  [[nodiscard]] std::uint64_t work() { return shop_.work(); }
  [[nodiscard]] std::size_t nodes() const { return tree_ ? tree_->nodes() : 0; }
  [[nodiscard]] std::size_t rows() const {
    return shop_.relaxation ? shop_.relaxation->known_rows() : 0;
  }

private:
  /// A kind of neighbourhood. It grows while its trees finish, and shrinks while they do not.
  struct Area {
    double sites;
    bool only_disputed;  ///< Frees only sites on which the root and the best fleet disagree.
    bool holds_replicas; ///< Elsewhere, holds the replica counts too, not only what is open.
  };

  /// One round of rows at the root. The tree starts once a few in a row have gained little.
  void tighten_root() {
    if (!shop_.relaxation) {
      shop_.relaxation.emplace(shop_.problem, shop_.deadline);
    }
    Relaxation& relaxation = *shop_.relaxation;
    const double cutoff = shop_.incumbent.cutoff();
    const LpStatus status = relaxation.solve(cutoff);
    bound_ = std::max(bound_, status == LpStatus::cut_off ? cutoff : relaxation.bound());
    if (finished()) {
      return;
    }
    if (status == LpStatus::optimal && ++rounds_ < 1000) {
      if (relaxation.add_known_rows()) {
        return;
      }
      const double gap = std::min(shop_.incumbent.cost() - bound_, 0.1 * bound_);
      stalls_ = relaxation.bound() - checkpoint_ > 0.01 * gap ? 0 : stalls_ + 1;
      checkpoint_ = relaxation.bound();
      if (stalls_ < 5 && relaxation.add_rounded_rows(true)) {
        return;
      }
    }
    root_costs_ = ReducedCosts(relaxation, shop_.problem.variables.size());
    root_point_ = relaxation.point();
    if (!shop_.deadline.passed()) {
      shop_.round_point();
    }
    tree_.emplace(shop_, std::vector<Limit>{}, bound_, 4);
  }

  void fix_by_reduced_costs() {
    const double cutoff = shop_.incumbent.cutoff();
    if (cutoff >= fixed_for_) {
      return;
    }
    fixed_for_ = cutoff;
    shop_.relaxation->reset_bounds();
    for (const Limit& limit : root_costs_.limits(cutoff)) {
      if (!shop_.relaxation->confine(limit.variable, limit.least, limit.most)) {
        bound_ = infinity;
        return;
      }
    }
    shop_.relaxation->keep_bounds();
  }

  /// Searching pays less the longer it has failed.
  [[nodiscard]] double search_share() const { return 0.5 / (1 + failures_ / 20); }

  /// One step of one search. A small tree goes on where it left off, so threads keep in step.
  void search(std::uint64_t until) {
    if (!neighbours_) {
      neighbours_.emplace(shop_.problem);
    }
    const double cost = shop_.incumbent.cost();
    if (area_tree_) {
      continue_area(until);
    } else {
      ++failures_;
      const std::size_t turn = searches_++ % (areas_.size() + 1);
      if (!shop_.incumbent.best() || searches_ % 16 == 5) {
        shop_.dive(random_);
      } else if (turn < areas_.size()) {
        start_area(areas_[turn]);
      } else {
        shop_.local.perturb(shop_.incumbent, *neighbours_);
      }
    }
    failures_ /= shop_.incumbent.cost() < cost ? 2 : 1;
  }

  void continue_area(std::uint64_t until) {
    const auto goes_on = [&] { return !area_tree_->finished() && area_tree_->nodes() < 50; };
    while (goes_on() && shop_.work() < until && !shop_.deadline.passed()) {
      area_tree_->dive(until);
    }
    if (!goes_on()) {
      const double most = std::max(6.0, static_cast<double>(shop_.problem.sites.size()));
      area_->sites = std::clamp(area_->sites * (area_tree_->finished() ? 1.15 : 0.87), 6.0, most);
      area_tree_.reset();
    }
  }

  /// Plants a small tree in which most of the best fleet is held as it is.
  void start_area(Area& area) {
    const Problem& problem = shop_.problem;
    const std::size_t m = problem.sites.size();
    Point best = *shop_.incumbent.best();
    obey_dominance(best);
    std::vector<bool> free(m);
    std::size_t centre = random_.below(m);
    for (int tries = 0; tries < 20 && std::abs(root_point_[centre] - best[centre]) < 0.1; ++tries) {
      centre = random_.below(m);
    }
    for (const std::size_t j :
         neighbours_->around(centre, static_cast<std::size_t>(area.sites), random_)) {
      free[j] = !area.only_disputed || std::abs(root_point_[j] - best[j]) > 1e-3;
    }
    Relaxation& relaxation = *shop_.relaxation;
    relaxation.reset_bounds();
    std::vector<Limit> limits;
    for (std::size_t v = 0; v < best.size(); ++v) {
      const std::size_t j = problem.variables[v].site;
      if (!free[j] && (v < m || area.holds_replicas)) {
        const int value = std::clamp(best[v], relaxation.lower(v), relaxation.upper(v));
        limits.push_back({v, value, value});
      }
    }
    area_tree_.emplace(shop_, std::move(limits), bound_, 1);
    area_ = &area;
  }

  /// Moves replicas to better sites, as the relaxation's rows demand.
  void obey_dominance(Point& point) const {
    const Problem& problem = shop_.problem;
    for (bool moved = true; std::exchange(moved, false);) {
      for (const auto& [better, worse] : problem.dominance) {
        int& to = point[problem.sites[better].first];
        int& from = point[problem.sites[worse].first];
        const int room = problem.variables[problem.sites[better].first].upper - to;
        const int count = problem.dominance_fills || to == 0 ? std::min(from, room) : 0;
        if (count > 0) {
          to += count;
          from -= count;
          point[better] = 1;
          point[worse] = from > 0 ? 1 : 0;
          moved = true;
        }
      }
    }
  }

  Workshop shop_;
  Random random_;
  bool proves_;
  double bound_ = 0;
  double checkpoint_ = 0;
  int rounds_ = 0;
  int stalls_ = 0;
  ReducedCosts root_costs_;
  std::vector<double> root_point_;
  double fixed_for_ = infinity;
  std::optional<Tree> tree_;
  std::optional<Tree> area_tree_;
  Area* area_ = nullptr;
  std::optional<Neighbours> neighbours_;
  double tree_work_ = 0;
  double search_work_ = 0;
  double failures_ = 0;
  std::size_t searches_ = 0;
  std::array<Area, 3> areas_{{{100, true, false}, {30, false, true}, {20, false, false}}};
};

} // namespace gwplace::detail
