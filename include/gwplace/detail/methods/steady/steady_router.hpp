// The best steady routing of a given fleet: least route cost, then least traffic moved, then least
// latency, then few splits.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <utility>
#include <vector>

#include "gwplace/detail/methods/steady/split_merger.hpp"
#include "gwplace/detail/methods/steady/steady_tree.hpp"
#include "gwplace/model/outcome.hpp"

namespace gwplace::detail {

inline constexpr const char* unproved_steady_note =
    "the routes meet every limit, but are not proved the cheapest and fastest for this fleet";

struct SteadyRouting {
  /// Empty if the search ended undecided. They overload a fleet that has no valid routing.
  std::optional<List<SteadyRoute>> routes;
  bool proved = false; ///< That they are the best, or that none is valid.
  bool valid = true;
};

GWPLACE_LAZY class SteadyRouter {
public:
  /// `primary_of`, unless it is empty, gives each region's one cluster in normal operation.
  SteadyRouter(const View& view, const Solution& fleet, const ProgramMaker& make_program,
               const Deadline& deadline, std::vector<std::size_t> primary_of = {})
      : make_program_(make_program), deadline_(deadline), primary_of_(std::move(primary_of)),
        fleet_(given_fleet(view, fleet)), network_(view, fleet_.whole().sites, fleet_.stages()),
        best_(fleet_, network_, 0) {
    for (const Variable& variable : fleet_.whole().variables) {
      point_.push_back(variable.upper);
    }
  }

  /// `known`, if given, is a valid routing to improve on. If it `is_cheapest`, only the ties are
  /// left.
  SteadyRouting run(const List<SteadyRoute>* known = nullptr, bool is_cheapest = false) && {
    if (network_.sources.empty()) {
      return {List<SteadyRoute>(), true};
    }
    if (known != nullptr) {
      best_.offer(point_, network_.weights(*known));
    }
    if (best_.best() && !make_program_ && best_.best()->weights.size() > most_dense_paths) {
      return {tidied(), false};
    }
    std::optional<PathLp<>> lp;
    bool proved = false;
    for (double magnitude = typical_cost(); !lp || !suits(magnitude, best_.cost());) {
      magnitude = best_.best() && best_.cost() > 0 ? best_.cost() : magnitude;
      lp.emplace(fleet_, network_, LpSetup{make_program_, 0, magnitude});
      if (best_.best()) {
        lp->suggest(best_.best()->weights, Point(network_.sites(), 1));
      }
      proved = (best_.best() && is_cheapest) || search(*lp);
    }
    if (!best_.best()) {
      return {proved ? std::optional(overloading_routes(*lp)) : std::nullopt, proved, false};
    }
    const double budget = network_.cost(best_.best()->weights);
    const auto minimise = [&](const PathCosts& costs) {
      lp->change_costs(costs, budget);
      best_.change_costs(costs, budget);
      return search(*lp);
    };
    const auto has_current = [](const PathNetwork<>::Source& source) {
      return !source.current.empty();
    };
    if (any_of(network_.sources, has_current)) {
      const auto moved = [&] { return network_.moved(best_.best()->weights); };
      lp->cap_moved(moved());
      proved = (moved() == 0 || minimise({0, 0, 0, lp->magnitude() / moved()}) ||
                moved() <= steady_load_slack) &&
               proved;
      lp->cap_moved(moved());
      best_.cap_moved(moved());
    }
    proved = minimise(latency_costs(lp->magnitude())) && proved;
    return {tidied(), proved};
  }

private:
  /// For more, the dense simplex would take longer than the search that found them.
  static constexpr std::size_t most_dense_paths = 300;
  static constexpr Work usual_work = 100'000'000;

  [[nodiscard]] List<SteadyRoute> tidied() const {
    return network_.routes(SplitMerger<>(fleet_, network_, point_).merged(best_.best()->weights));
  }

  /// A site for each cluster that ever runs, with all its capacity in a stage as one replica.
  static StagedFleet<> given_fleet(const View& view, const Solution& fleet) {
    const std::vector<double> peak = raw_capacity(view, fleet.counts);
    Problem sites;
    for (std::size_t cluster = 0; cluster < peak.size(); ++cluster) {
      if (peak[cluster] > 0) {
        sites.variables.push_back({0, 1, 1, sites.sites.size()});
        sites.sites.push_back({cluster, 0, false, 0, 0, 0});
      }
    }
    List<Problem> stages(std::max<std::size_t>(1, fleet.by_period.size()), sites);
    for (std::size_t s = 0; s < stages.size(); ++s) {
      const std::vector<double> capacity = raw_capacity(view, fleet.counts_in(s));
      for (std::size_t j = 0; j < sites.sites.size(); ++j) {
        Site& site = stages[s].sites[j];
        site.first = stages[s].variables.size();
        site.last = site.first + 1;
        const int count = capacity[site.cluster] > 0 ? 1 : 0;
        stages[s].variables.push_back(
            {0, count, count, j, site.cluster, (count > 0 ? capacity : peak)[site.cluster]});
      }
    }
    return {view, std::move(stages)};
  }

  /// From each region's second cheapest route, which a few forbidding prices cannot shift.
  [[nodiscard]] double typical_cost() const {
    std::vector<double> costs;
    for (const PathNetwork<>::Source& source : network_.sources) {
      double least = infinity;
      for (const std::size_t j : source.primaries) {
        least = source.cost[j] > 0 ? std::min(least, source.cost[j]) : least;
      }
      if (least < infinity) {
        costs.push_back(least);
      }
    }
    std::sort(costs.begin(), costs.end());
    const double typical =
        network_.least_cost + (costs.empty() ? 0 : costs[(costs.size() - 1) / 2]);
    return typical > 0 ? typical : 1;
  }

  /// Scaled so that the best routing so far costs `magnitude`.
  [[nodiscard]] PathCosts latency_costs(double magnitude) const {
    const double total = network_.cost(best_.best()->weights, {0, 1, 0});
    const double per_ms = magnitude / (total > 0 ? total : 1);
    return {0, per_ms, per_ms * 1e-5}; // Backups rarely carry traffic, so they only break ties.
  }

  /// The site that a source is given, or `none`.
  [[nodiscard]] std::size_t given_site(std::size_t s) const {
    const std::size_t cluster = primary_of_[network_.sources[s].region];
    return cluster == none ? none : network_.site_of[cluster];
  }

  [[nodiscard]] List<Limit> given_primaries(PathLp<>& lp) const {
    List<Limit> limits;
    for (std::size_t s = 0; !primary_of_.empty() && s < network_.sources.size(); ++s) {
      if (const std::size_t j = given_site(s); j != none) {
        limits.push_back({lp.filter().role_column(s, PathFilter<>::Role::primary, j), 1, 1});
        continue;
      }
      for (std::size_t j = 0; j < network_.sites(); ++j) {
        limits.push_back({lp.filter().role_column(s, PathFilter<>::Role::primary, j), 0, 0});
      }
    }
    return limits;
  }

  /// Every region keeps the routes that it has in the best routing so far.
  [[nodiscard]] List<Limit> present_routes(PathLp<>& lp) const {
    List<Limit> limits;
    for (const SourcePaths& paths : by_source(best_.best()->weights)) {
      const std::size_t s = paths.first->source;
      for (const std::size_t k : network_.sources[s].primaries) {
        limits.push_back(
            paths.on_route(k) > 0
                ? Limit{lp.filter().floor_column({s, k, none}), 1, 1}
                : Limit{lp.filter().role_column(s, PathFilter<>::Role::primary, k), 0, 0});
      }
    }
    return limits;
  }

  /// Returns whether the best routing, or the lack of one, is proved.
  bool search(PathLp<>& lp) {
    if (network_.least_share > 0 && best_.best()) {
      // The whole tree may spend all its work on routes, and never come to the backups.
      search(lp, present_routes(lp), 5 * usual_work);
    }
    return search(lp, given_primaries(lp), best_.best() ? usual_work : 20 * usual_work);
  }

  /// Only a single source or `min_share` needs more than the root, and then the tree can be vast.
  bool search(PathLp<>& lp, List<Limit> limits, Work most_work) {
    Pseudocosts<> pseudocosts;
    WorkBudget<> budget(deadline_);
    SteadyTree<> tree({fleet_, lp, best_, &best_, pseudocosts, {}, budget}, std::move(limits), 0);
    while (!tree.finished() && (tree.nodes() == 0 || budget.work() < most_work) &&
           !deadline_.passed()) {
      tree.step();
    }
    return tree.bound() >= best_.cutoff();
  }

  [[nodiscard]] static std::size_t nearest(const PathNetwork<>::Source& source,
                                           const std::vector<std::size_t>& sites,
                                           const Bitset& barred) {
    std::size_t best = none;
    for (const std::size_t j : sites) {
      best = !barred.test(j) && (best == none || source.ms[j] < source.ms[best]) ? j : best;
    }
    return best;
  }

  /// As much as fits, and the rest on each region's nearest sites, as DNS would send it.
  List<SteadyRoute> overloading_routes(PathLp<>& lp) const {
    lp.reset();
    lp.confine(given_primaries(lp));
    lp.serve_most(deadline_);
    List<Weights> of_source(network_.sources.size());
    for (const Path& path : lp.weights()) {
      of_source[path.source].push_back(path);
    }
    Weights weights;
    for (std::size_t s = 0; s < of_source.size(); ++s) {
      const PathNetwork<>::Source& source = network_.sources[s];
      Weights& own = of_source[s];
      double rest = 1;
      for (const Path& path : own) {
        rest -= path.weight;
      }
      const std::size_t k = primary_of_.empty()
                                ? nearest(source, source.primaries, Bitset(network_.sites()))
                                : given_site(s);
      if (rest > check_tolerance && k != none) {
        const Path spill{
            s, k,
            network_.can_fail(k) ? nearest(source, source.backups, network_.fails_with[k]) : none};
        auto at = std::lower_bound(own.begin(), own.end(), spill);
        at = at != own.end() && at->key() == spill.key() ? at : own.insert(at, spill);
        at->weight += rest;
      }
      append_normalised(all_paths(own), network_.single_source, weights);
    }
    return network_.routes(weights);
  }

  const ProgramMaker& make_program_; ///< Empty for the dense simplex.
  const Deadline& deadline_;
  std::vector<std::size_t> primary_of_;
  StagedFleet<> fleet_;
  PathNetwork<> network_;
  std::vector<double> point_;
  SteadyIncumbent<> best_;
};

/// Gives an outcome's valid steady plan the best routing of its fleet, as far as time allows.
GWPLACE_LAZY void polish_steady_routes(const View& view, const ProgramMaker& make_program,
                                       const Deadline& deadline, Outcome& outcome) {
  if (!outcome.solution || !outcome.solution->steady) {
    return;
  }
  Solution& solution = *outcome.solution;
  SteadyRouting best = SteadyRouter<>(view, solution, make_program, deadline)
                           .run(&*solution.steady, outcome.status == Status::optimal);
  if (best.routes && best.valid) {
    solution = steady_solution(view, std::move(solution), std::move(*best.routes));
  }
  if (!best.proved) {
    outcome.notes.push_back(info_note("routes_unproved", unproved_steady_note));
  }
}

} // namespace gwplace::detail
