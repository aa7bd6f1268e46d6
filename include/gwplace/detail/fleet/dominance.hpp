// Finds the sites that no optimum needs, or needs only after better ones. docs/internals/method.md,
// "Dominance", has the proof. Each of the m^2 pairs of sites compares its classes and its rules.
#pragma once

#include <algorithm>
#include <cstddef>
#include <functional>
#include <utility>
#include <vector>

#include "gwplace/detail/fleet/problem.hpp"

namespace gwplace::detail {

/// By site, the classes of all networks that it may serve.
GWPLACE_LAZY List<Bitset> classes_by_site(const Problem& problem) {
  std::size_t total = 0;
  for (const Network& network : problem.networks) {
    total += network.eligible.size();
  }
  List<Bitset> classes(problem.sites.size(), Bitset(total));
  std::size_t c = 0;
  for (const Network& network : problem.networks) {
    for (const Bitset& eligible : network.eligible) {
      for (const std::size_t j : eligible) {
        classes[j].set(c);
      }
      ++c;
    }
  }
  return classes;
}

/// The replicas that a better site has before a worse one opens, where dominance fills: it has no
/// room left for the worse site's floor.
GWPLACE_LAZY int filled_count(const Problem& problem, std::size_t better, std::size_t worse) {
  return std::max(problem.sites[better].least,
                  problem.variables[problem.sites[better].first].upper -
                      problem.sites[worse].least + 1);
}

/// Compares sites. One is no worse than another if moving a replica, or the whole site, to it keeps
/// a fleet valid and costs no more. The order is strict, so such moves end, in a fleet that obeys
/// every pair.
GWPLACE_LAZY class Dominance {
public:
  explicit Dominance(const Problem& problem)
      : problem_(problem), classes_(classes_by_site(problem)), domains_(problem.sites.size()),
        coefficients_(problem.sites.size(), std::vector<double>(2 * problem.policy.size())) {
    const List<Bitset>& fast = problem.target.fast.eligible;
    fast_.assign(problem.sites.size(), Bitset(fast.size()));
    for (std::size_t c = 0; c < fast.size(); ++c) {
      for (const std::size_t j : fast[c]) {
        fast_[j].set(c);
      }
    }
    const List<List<Term>>& sources = problem.traffic.options;
    route_costs_.assign(problem.sites.size(), std::vector<double>(sources.size(), infinity));
    for (std::size_t s = 0; s < sources.size(); ++s) {
      for (const auto& [j, cost] : sources[s]) {
        route_costs_[j][s] = cost;
      }
    }
    for (std::size_t r = 0; r < problem.policy.size(); ++r) {
      for (const auto& [v, value] : problem.policy[r].terms) {
        const bool is_flag = v < problem.sites.size();
        coefficients_[problem.variables[v].site][2 * r + (is_flag ? 0 : 1)] = value;
        // Moving the last replica to a site that is open already closes one site.
        fills_ = fills_ && !(is_flag && value > 0);
      }
    }
    for (std::size_t d = 0; d < problem.domains.size(); ++d) {
      const bool single = problem.domains[d].count() == 1;
      fills_ = fills_ && !single;
      for (const std::size_t j : problem.domains[d]) {
        domains_[j].push_back(single ? none : d);
      }
    }
  }

  /// Whether the better site must be full, and not just open, before the worse one opens.
  [[nodiscard]] bool fills() const { return fills_; }

  [[nodiscard]] bool better(std::size_t a, std::size_t b) const {
    // Of equal sites, one that runs now comes first, so that a tie moves nothing.
    const auto rank = [&](std::size_t j) { return std::pair(!problem_.sites[j].running, j); };
    return a != b && no_worse(a, b) && (rank(a) < rank(b) || !no_worse(b, a));
  }

  /// Whether the sites that beat `b` make it useless.
  [[nodiscard]] bool useless(std::size_t b, const std::vector<std::size_t>& betters) const {
    const auto rewards = [](double coefficient) { return coefficient > 0; };
    if (!is_plain(b) || any_of(coefficients_[b], rewards)) {
      return false;
    }
    if (!classes_[b].any()) {
      return true;
    }
    double capacity = 0;
    Bitset served = classes_[b];
    for (const std::size_t a : betters) {
      capacity += problem_.variables[problem_.sites[a].first].rps * filled_count(problem_, a, b);
      served |= classes_[a];
      if (fills() && capacity >= demand_of(served)) {
        return true;
      }
    }
    return false;
  }

private:
  [[nodiscard]] bool is_plain(std::size_t j) const {
    const Site& site = problem_.sites[j];
    return site.last == site.first + 1 && site.least <= problem_.variables[site.first].upper &&
           problem_.variables[j].lower == 0 && problem_.variables[j].cost >= 0;
  }

  [[nodiscard]] bool no_worse(std::size_t a, std::size_t b) const {
    if (!is_plain(a) || !is_plain(b) || problem_.sites[a].least > problem_.sites[b].least) {
      return false;
    }
    const Variable& ya = problem_.variables[problem_.sites[a].first];
    const Variable& yb = problem_.variables[problem_.sites[b].first];
    return ya.cost <= yb.cost && ya.rps >= yb.rps && ya.upper >= yb.upper &&
           problem_.variables[a].cost <= problem_.variables[b].cost &&
           classes_[b].within(classes_[a]) && fast_[b].within(fast_[a]) &&
           domains_[a] == domains_[b] &&
           std::equal(coefficients_[a].begin(), coefficients_[a].end(), coefficients_[b].begin(),
                      std::greater_equal<>()) &&
           std::equal(route_costs_[a].begin(), route_costs_[a].end(), route_costs_[b].begin(),
                      std::less_equal<>());
  }

  /// The most raw capacity that these classes could use in any scenario.
  [[nodiscard]] double demand_of(const Bitset& classes) const {
    const std::size_t normal = problem_.networks[0].eligible.size();
    double most = 0;
    for (std::size_t p = 0; p < problem_.periods(); ++p) {
      double sums[2] = {0, 0};
      for (const std::size_t c : classes) {
        const Network& network = problem_.networks[c < normal ? 0 : 1];
        sums[c < normal ? 0 : 1] +=
            network.demand[p][c < normal ? c : c - normal] / network.headroom;
      }
      most = std::max({most, sums[0], sums[1]});
    }
    return most;
  }

  const Problem& problem_;
  List<Bitset> classes_;
  List<Bitset> fast_; ///< By site, the classes that it serves within the target.
  /// By site, the failure domains that hold it; `none` for one that holds no other site.
  std::vector<std::vector<std::size_t>> domains_;
  /// By site, for each rule, the coefficient of its open flag and that of its replicas.
  std::vector<std::vector<double>> coefficients_;
  std::vector<std::vector<double>> route_costs_; ///< By site, then source.
  bool fills_ = true;
};

/// Moves replicas to better sites until the fleet obeys every pair of `Problem::dominance`.
GWPLACE_LAZY void move_to_better_sites(const Problem& problem, Point& point) {
  for (bool moved = true; std::exchange(moved, false);) {
    for (const auto& [better, worse] : problem.dominance) {
      int& to = point[problem.sites[better].first];
      int& from = point[problem.sites[worse].first];
      const int room = problem.variables[problem.sites[better].first].upper - to;
      const int count = from <= room ? from : std::min(room, from - problem.sites[worse].least);
      if (count > 0 && (problem.dominance_fills || to == 0)) {
        to += count;
        from -= count;
        point[better] = 1;
        point[worse] = from > 0 ? 1 : 0;
        moved = true;
      }
    }
  }
}

/// Closes useless sites and records dominance among the rest.
GWPLACE_LAZY void apply_dominance(Problem& problem) {
  const Dominance<> dominance(problem);
  const std::size_t m = problem.sites.size();
  std::vector<std::vector<std::size_t>> betters(m);
  std::vector<bool> useless(m);
  for (std::size_t b = 0; b < m; ++b) {
    for (std::size_t a = 0; a < m; ++a) {
      if (dominance.better(a, b)) {
        betters[b].push_back(a);
      }
    }
    useless[b] = dominance.useless(b, betters[b]);
  }
  for (std::size_t b = 0; b < m; ++b) {
    for (const std::size_t a : betters[b]) {
      useless[b] = useless[b] || (useless[a] && dominance.fills());
    }
  }
  problem.dominance_fills = dominance.fills();
  for (std::size_t b = 0; b < m; ++b) {
    if (useless[b] && !problem.sites[b].running) { // The current fleet must stay possible.
      problem.variables[b].upper = 0;
    }
    for (const std::size_t a : betters[b]) {
      problem.dominance.emplace_back(a, b);
    }
  }
}

} // namespace gwplace::detail
