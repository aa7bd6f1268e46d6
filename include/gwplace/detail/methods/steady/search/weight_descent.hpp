// The weights for a set of open sites, by gradient projection as in traffic assignment: a region
// moves weight from its dearest path to its cheapest, and the sites' prices follow.
//
// A step takes about a microsecond, and a few sweeps over the regions absorb a change of one site.
// Under `min_share` or `max_moved` the best step may be barred, so a region weighs several.
#pragma once

#include <algorithm>
#include <cstddef>
#include <optional>
#include <utility>
#include <vector>

#include "gwplace/detail/methods/steady/search/priced_paths.hpp"
#include "gwplace/detail/methods/steady/slivers.hpp"

namespace gwplace::detail {

GWPLACE_LAZY class WeightDescent : public PricedPaths<> {
public:
  using PricedPaths::PricedPaths;

  /// Starts afresh, with every site paying for what it needs. Traffic on paths that are not valid
  /// goes where it is cheapest; so does all, without `weights`, unless `max_moved` holds it. False
  /// if a region has no path.
  bool reset(const Bitset& open, const Weights& weights, int squarings) {
    open_.clear();
    for (const std::size_t j : open) {
      open_.push_back(j);
    }
    if (!list_options()) {
      return false;
    }
    sites_.reset(open_, sends_to_);
    sweeps_ = least_share_ = 0;
    strays_.clear();
    for (const Path& path : weights) {
      (is_valid(path, open) ? sources_[path.source].paths : strays_).push_back(path);
    }
    for (std::size_t s = 0; weights.empty() && s < sources_.size(); ++s) {
      double rest = 1;
      for (std::size_t k = 0; moved_.applies() && k < network_.sources[s].current.size(); ++k) {
        strays_.push_back({s, k, none, network_.sources[s].current[k]});
        rest -= strays_.back().weight;
      }
      strays_.push_back({s, none, none, rest > least_path_weight ? rest : 0});
    }
    sharpen(squarings);
    for (const Path& stray : strays_) {
      place(stray);
    }
    for (const std::size_t j : sites_.priced()) {
      sites_[j].aim_at_limit();
      if (sites_[j].peaks().top() > sites_[j].limit()) {
        sites_.refresh(j);
      }
    }
    return true;
  }

  /// Rounds the slivers, and makes no new ones until `reset`. False if there is no `min_share`.
  bool drop_slivers() {
    least_share_ = network_.least_share;
    if (least_share_ == 0) {
      return false;
    }
    for (Source& source : sources_) {
      source.paths = without_slivers(all_paths(source.paths), least_share_);
    }
    sweeps_ = 0;
    sharpen(sites_.sharpness().squarings);
    return true;
  }

  /// Improves every region, or only those that are `near`.
  void sweep(const Bitset* near = nullptr) {
    const double before = value();
    const double momentum = sweeps_ > 0 ? std::min(0.9, (sweeps_ + 1) / (sweeps_ + 2)) : 0;
    const auto is_swept = [&](std::size_t s) { return near == nullptr || near->test(s); };
    for (std::size_t s = 0; s < sources_.size(); ++s) {
      extrapolate(s, is_swept(s) ? momentum : 0);
    }
    for (std::size_t k = 0; momentum > 0 && k < sites_.priced().size(); ++k) {
      sites_.refresh(sites_.priced()[k]);
    }
    for (std::size_t s = 0; s < sources_.size(); ++s) {
      if (is_swept(s)) {
        is_held_back() ? improve_within_limits(s) : improve(s);
      }
    }
    sweeps_ = momentum > 0 && value() > before ? 0 : sweeps_ + 1;
  }

private:
  static constexpr double least_gap = 0.1;  ///< That is worth a step, over q, in replicas' prices.
  static constexpr double overshoot = 1.3;  ///< Of a Newton step, as in over-relaxation.
  static constexpr double longest_step = 3; ///< In softness: beyond it, prices say nothing.
  static constexpr double most_pieces = 6;
  static constexpr double crumb = 0.2; ///< A step grows by up to this share, to empty a path.

  struct Step {
    Path from{};
    Path to{};
    double gap = 0; ///< In price.
    double weight = 0;
    double toll = 0; ///< The part of the price that is for moving.
    double gain = 0;
    std::optional<StepRange<>> range{};
  };

  [[nodiscard]] bool is_held_back() const { return least_share_ > 0 || moved_.applies(); }

  [[nodiscard]] double least_gap_to(const Path& to) const {
    return least_gap / sites_.sharpness().q * sites_.peak(to.source) * terms_.unit_rps() *
           terms_[to.primary].per_rps;
  }

  /// A large region needs more to get anywhere.
  [[nodiscard]] std::size_t steps_for(const Weights& paths) const {
    return 1 + paths.size() / 4 +
           static_cast<std::size_t>(std::min(4.0, 0.5 / longest_step_to(paths[0])));
  }

  /// Moves some of one region's weight.
  void improve(std::size_t s) {
    const Weights& paths = sources_[s].paths;
    for (std::size_t steps = steps_for(paths); steps > 0; --steps) {
      const Path to = cheapest(s, none);
      Term from{none, least_gap_to(to)};
      for (std::size_t k = 0; k < paths.size(); ++k) {
        const double gap = price(paths[k]) - to.weight;
        from = gap > from.value ? Term{k, gap} : from;
      }
      if (from.column == none) {
        return;
      }
      const Path dearest = paths[from.column];
      const double step =
          std::min(overshoot * from.value / curvature(dearest, to), longest_step_to(to));
      shift({dearest, to, from.value, (1 + crumb) * step < dearest.weight ? step : dearest.weight});
    }
  }

  /// As `improve`, by the allowed step that gains most on a quadratic model.
  void improve_within_limits(std::size_t s) {
    const Weights& paths = sources_[s].paths;
    for (std::size_t steps = steps_for(paths); steps > 0; --steps) {
      list_targets(s);
      Step best;
      for (std::size_t f = 0; f < paths.size(); ++f) {
        for (std::size_t t = 0; t < targets_.size(); ++t) {
          const Step step = allowed_step(paths[f], targets_[t], prices_[f] - prices_[t]);
          best = step.gain > best.gain ? step : best;
        }
      }
      budget_.add(10 * paths.size() * targets_.size());
      if (best.gain == 0) {
        return;
      }
      shift(best);
    }
  }

  /// A source's own paths, then the cheapest new ones: of each route, and of all.
  void list_targets(std::size_t s) {
    const Weights& paths = sources_[s].paths;
    targets_ = paths;
    for (std::size_t k = 0; k <= paths.size(); ++k) {
      if (k == paths.size() || all_paths(paths).starts_route(paths[k])) {
        const Path to = cheapest(s, k < paths.size() ? paths[k].primary : none);
        if (!any_of(targets_, [&](const Path& other) { return other.key() == to.key(); })) {
          targets_.emplace_back(to).weight = 0;
        }
      }
    }
    prices_.clear();
    for (const Path& path : targets_) {
      prices_.push_back(price(path));
    }
  }

  /// `gap` leaves out the price of moving.
  Step allowed_step(const Path& from, const Path& to, double gap) {
    const Weights& paths = sources_[from.source].paths;
    double longest = (1 + crumb) * longest_step_to(to);
    Step step{from, to, gap};
    if (from.primary != to.primary && moved_.applies()) {
      const auto off = moved_.slope(from.source, paths, from.primary, -1);
      const auto on = moved_.slope(from.source, paths, to.primary, 1);
      longest =
          std::min({longest, off.reach * (1 + double_rounding), on.reach * (1 + double_rounding),
                    moved_.longest_step(gap, off.rate + on.rate)});
      step.toll = moved_.price() * (off.rate + on.rate);
      step.gap -= step.toll;
    }
    if (step.gap > least_gap_to(to)) {
      const double bend = curvature(from, to);
      step.range.emplace(all_paths(paths), from, to, least_share_, longest);
      step.weight =
          step.range->nearest(std::min({overshoot * step.gap / bend, longest, from.weight}));
      step.gain = step.weight * (step.gap - bend * step.weight / 2);
      budget_.add(60);
    }
    return step;
  }

  /// Goes on in the direction of the last sweep, as Nesterov's method does.
  void extrapolate(std::size_t s, double momentum) {
    Weights& paths = sources_[s].paths;
    Weights& earlier = sources_[s].earlier;
    ahead_ = paths;
    double total = 0;
    for (std::size_t k = 0; momentum > 0 && k < paths.size(); ++k) {
      const Path* const then = find_where(earlier, [&](const Path& other) {
        return other.primary == paths[k].primary && other.backup == paths[k].backup;
      });
      const double change = paths[k].weight - (then != earlier.end() ? then->weight : 0);
      total += ahead_[k].weight = std::max(0.0, paths[k].weight + momentum * change);
    }
    earlier = paths;
    for (std::size_t k = 0; total > 0 && k < paths.size(); ++k) {
      ahead_[k].weight /= total;
    }
    if (total > 0 && paths.size() > 1 && keeps_limits(all_paths(paths), all_paths(ahead_))) {
      moved_.count(paths, -1);
      for (std::size_t k = 0; k < paths.size(); ++k) {
        carry(paths[k], ahead_[k].weight - std::exchange(paths[k].weight, ahead_[k].weight));
      }
      moved_.count(paths, 1);
    }
    erase_where(paths, [](const Path& path) { return path.weight <= 0; });
    budget_.add(20 + 30 * paths.size());
  }

  [[nodiscard]] bool keeps_limits(const SourcePaths& before, const SourcePaths& after) const {
    return (least_share_ == 0 || !find_sliver(after, least_share_)) &&
           (!moved_.applies() || network_.moved(after) <= network_.moved(before));
  }

  /// In weight, for a path that is to get more.
  [[nodiscard]] double longest_step_to(const Path& path) const {
    return longest_step * sites_[path.backup != none ? path.backup : path.primary].softness() /
           (sites_.peak(path.source) + least_positive);
  }

  /// In a few pieces, and on its own primary if only the backup is lost.
  void place(const Path& stray) {
    const bool stays = contains(sources_[stray.source].primaries, stray.primary);
    for (double left = stray.weight; left > 0;) {
      const Path to = cheapest(stray.source, stays ? stray.primary : none);
      const double piece = std::max(stray.weight / most_pieces, longest_step_to(to));
      const double weight = 1.5 * piece < left ? piece : left;
      add_weight(to, weight);
      sites_.refresh(to, to);
      left -= weight;
    }
  }

  /// Takes a Newton step, and a secant step back if that went much too far.
  void shift(const Step& step) {
    const auto move = [&](double weight) {
      add_weight(step.to, weight);
      add_weight(step.from, -weight);
      sites_.refresh(step.from, step.to);
    };
    move(step.weight);
    if (const double after = price(step.from) - price(step.to) - step.toll;
        after < -0.9 * step.gap) {
      const double rest = step.weight * (1 - std::min(0.8, after / (after - step.gap)));
      move((step.range ? step.range->nearest(rest) : rest) - step.weight);
    }
    budget_.add(240);
  }

  Weights strays_;
  Weights ahead_;
  Weights targets_;
  std::vector<double> prices_; ///< Of the targets.
  double least_share_ = 0;
  double sweeps_ = 0; ///< Since the momentum was last dropped.
};

} // namespace gwplace::detail
