// The fleet problem without routing: integer variables, rules, and scenarios in which a flow must
// exist. docs/internals/method.md, "The fleet problem", states it.
//
// Variable `j` says whether site `j` is open (the paper's x); the rest count replicas (its y).
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <numeric>
#include <optional>
#include <utility>
#include <vector>

#include "gwplace/detail/flow/network.hpp"
#include "gwplace/detail/util/row.hpp"
#include "gwplace/model/solution.hpp"

namespace gwplace::detail {

/// A value for each variable.
using Point = std::vector<int>;

struct Variable {
  double cost;
  int lower;
  int upper;
  std::size_t site;
  std::size_t size = none; ///< In the view; `none` for a site's own variable.
  double rps = 0;          ///< Before headroom.
};

struct Site {
  std::size_t cluster;
  int least;          ///< Replicas, when open.
  bool running;       ///< In the current fleet.
  double closed_cost; ///< Closing a running cluster is a change.
  std::size_t first;  ///< Its replica variables are [first, last).
  std::size_t last;
};

/// Route costs, less each region's cheapest, which every plan pays.
struct Traffic {
  List<List<Term>> options;                ///< By source: (site, cost), cheapest first.
  std::vector<std::vector<double>> demand; ///< By period, then source.
  double slack = capacity_slack;           ///< With which it is priced.
  /// By source, the sites whose use counts against the target's allowance. Empty without a target.
  List<Bitset> slow{};

  GWPLACE_LAZY [[nodiscard]] bool is_slow(std::size_t source, std::size_t site) const {
    return !slow.empty() && slow[source].test(site);
  }

  /// No routing costs more in this period.
  GWPLACE_LAZY [[nodiscard]] double ceiling(std::size_t period) const {
    double total = 0;
    for (std::size_t s = 0; s < options.size(); ++s) {
      total += demand[period][s] * options[s].back().value;
    }
    return total;
  }
};

/// The latency target. Regions that have no fast route are taken off the allowance, and their
/// routes then count as fast in `routes`.
struct Target {
  Traffic routes;                ///< A slow route costs 1, and any other 0.
  Network fast;                  ///< The fast pairs alone.
  std::vector<double> allowance; ///< Of slow requests a second, by period, with its slack.
};

struct PricedFleet {
  Point point;
  std::vector<double> traffic; ///< By period; empty without route costs.
  double cost;
};

struct Problem {
  List<Site> sites;
  List<Variable> variables;
  List<Network> networks; ///< Normal operation; then failures, if there are any.
  List<Bitset> domains;
  bool tighter_in_failure = false;
  List<Row> policy; ///< The rules that can bind, with their slack built in.
  /// (better, worse): some optimum opens the worse site only if the better one is open.
  std::vector<std::pair<std::size_t, std::size_t>> dominance;
  bool dominance_fills = false; ///< And only if the better one is full.
  Traffic traffic;
  Target target;
  std::optional<PricedFleet> debug_solution; ///< Only in the self-check build.

  [[nodiscard]] bool has_traffic() const { return !traffic.options.empty(); }
  [[nodiscard]] bool has_target() const { return !target.allowance.empty(); }
  [[nodiscard]] std::size_t periods() const { return networks[0].demand.size(); }

  /// What the empty fleet costs.
  GWPLACE_LAZY [[nodiscard]] double base_cost() const {
    double total = 0;
    for (const Site& site : sites) {
      total += site.closed_cost;
    }
    return total;
  }

  /// Without traffic.
  GWPLACE_LAZY [[nodiscard]] double fleet_cost(const Point& point) const {
    double total = base_cost();
    for (std::size_t v = 0; v < variables.size(); ++v) {
      total += variables[v].cost * point[v];
    }
    return total;
  }

  /// A bound that needs no relaxation: each request pays the best rate within its reach, with fixed
  /// costs spread over a full site.
  GWPLACE_LAZY [[nodiscard]] double least_conceivable_cost() const {
    const Point full = fullest();
    double fixed = base_cost();
    std::vector<double> rate(sites.size(), infinity);
    for (std::size_t j = 0; j < sites.size(); ++j) {
      fixed += std::min(0.0, variables[j].cost);
      for (std::size_t v = sites[j].first; v < sites[j].last; ++v) {
        rate[j] = std::min(rate[j], variables[v].cost / variables[v].rps);
      }
      rate[j] += std::max(0.0, variables[j].cost) / capacity(full, j);
    }
    const Network& normal = networks[0];
    std::vector<double> totals(periods());
    for (std::size_t c = 0; c < normal.eligible.size(); ++c) {
      double best = infinity;
      for (const std::size_t j : normal.eligible[c]) {
        best = std::min(best, rate[j]);
      }
      for (std::size_t p = 0; p < totals.size(); ++p) {
        totals[p] += best * normal.demand[p][c];
      }
    }
    return fixed + *std::max_element(totals.begin(), totals.end()) /
                       (normal.headroom * (1 + 2 * capacity_slack));
  }

  [[nodiscard]] long long replicas(const Point& point, std::size_t site) const {
    long long total = 0;
    for (std::size_t v = sites[site].first; v < sites[site].last; ++v) {
      total += point[v];
    }
    return total;
  }

  /// Before headroom.
  template <class Number>
  [[nodiscard]] double capacity(const std::vector<Number>& point, std::size_t site) const {
    double total = 0;
    for (std::size_t v = sites[site].first; v < sites[site].last; ++v) {
      total += variables[v].rps * point[v];
    }
    return total;
  }

  template <class Number>
  [[nodiscard]] std::vector<double> capacities(const std::vector<Number>& point) const {
    std::vector<double> list(sites.size());
    for (std::size_t j = 0; j < list.size(); ++j) {
      const double rps = capacity(point, j);
      // Rounding can leave an LP with a trace of replicas at a closed site.
      list[j] = rps > 0 && point[j] > noise_tolerance ? rps : 0;
    }
    return list;
  }

  GWPLACE_LAZY [[nodiscard]] Point fullest() const {
    Point point;
    point.reserve(variables.size());
    for (const Variable& variable : variables) {
      point.push_back(variable.upper);
    }
    return point;
  }

  /// The highest activity of a row within the upper bounds; with a `direction` of -1, the lowest.
  GWPLACE_LAZY [[nodiscard]] double extreme_activity(const Row& row, double direction) const {
    double total = 0;
    for (const auto& [v, value] : row.terms) {
      total += value * direction > 0 ? value * variables[v].upper : 0;
    }
    return total;
  }

  /// The first row of `policy` that the point misses, or null.
  [[nodiscard]] const Row* broken_rule(const Point& point) const {
    for (const Row& row : policy) {
      if (row.activity(point) < row.least) {
        return &row;
      }
    }
    return nullptr;
  }

  /// Every constraint but the flows and the target.
  GWPLACE_LAZY [[nodiscard]] bool obeys(const Point& point) const {
    bool holds = broken_rule(point) == nullptr;
    for (std::size_t v = 0; holds && v < variables.size(); ++v) {
      holds = point[v] >= variables[v].lower && point[v] <= variables[v].upper;
    }
    for (std::size_t j = 0; holds && j < sites.size(); ++j) {
      holds = point[j] == 1 ? replicas(point, j) >= sites[j].least : replicas(point, j) == 0;
    }
    return holds;
  }

  /// The rows that tie replicas to their site's variable.
  GWPLACE_LAZY [[nodiscard]] List<Row> link_rows() const {
    List<Row> rows;
    rows.reserve(variables.size());
    for (std::size_t j = 0; j < sites.size(); ++j) {
      Row floor{{{j, -static_cast<double>(sites[j].least)}}};
      for (std::size_t v = sites[j].first; v < sites[j].last; ++v) {
        floor.terms.push_back({v, 1});
        rows.push_back({{{j, static_cast<double>(variables[v].upper)}, {v, -1}}});
      }
      rows.push_back(std::move(floor));
    }
    return rows;
  }

  /// Any counts will do: they are brought within the bounds.
  GWPLACE_LAZY [[nodiscard]] Point to_point(const Counts& counts) const {
    Point point(variables.size());
    for (std::size_t v = sites.size(); v < variables.size(); ++v) {
      point[v] = std::clamp(counts[variables[v].size], 0, variables[v].upper);
      point[variables[v].site] |= point[v] > 0 ? 1 : 0;
    }
    return point;
  }

  template <class Number> void write(const std::vector<Number>& point, Counts& counts) const {
    for (std::size_t v = sites.size(); v < variables.size(); ++v) {
      counts[variables[v].size] = static_cast<int>(std::lround(point[v]));
    }
  }
};

/// The largest decimal of which every value is a multiple, or 0 if there is none within eleven
/// digits of the largest value.
GWPLACE_LAZY double common_step(const std::vector<double>& values) {
  double largest = 0;
  for (const double value : values) {
    largest = std::max(largest, std::abs(value));
  }
  if (largest == 0) {
    return 0;
  }
  const double scale = std::pow(10.0, std::floor(10 - std::log10(largest)));
  long long step = 0;
  for (const double value : values) {
    const double scaled = std::abs(value) * scale;
    if (std::abs(scaled - std::round(scaled)) > double_rounding * scaled) {
      return 0;
    }
    step = std::gcd(step, std::llround(scaled));
  }
  return static_cast<double>(step) / scale;
}

/// The step of every plan's cost, if its routes cost a multiple of `route_step` in all.
GWPLACE_LAZY double cost_step(const Problem& problem, double route_step = 0) {
  std::vector<double> costs{route_step};
  for (const Variable& variable : problem.variables) {
    costs.push_back(variable.cost);
  }
  return common_step(costs);
}

} // namespace gwplace::detail
