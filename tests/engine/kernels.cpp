// The flows and the simplex method, against Hall's theorem and against Clp.
#include <algorithm>
#include <cstddef>
#include <vector>

#include <CoinPackedVector.hpp>
#include <OsiClpSolverInterface.hpp>

#include "gwplace/detail/flow/max_flow.hpp"
#include "gwplace/detail/flow/min_cost_flow.hpp"
#include "gwplace/detail/lp/dual_simplex.hpp"
#include "gwplace/detail/util/random.hpp"
#include "support/catch.hpp"

namespace kernels {

using namespace gwplace::detail;

double draw(Random& random, std::size_t below) { return static_cast<double>(random.below(below)); }

/// Clp's optimum; infinite if there is none.
double clp_optimum(const std::vector<double>& costs, const std::vector<double>& lower,
                   const std::vector<double>& upper, const List<Row>& rows) {
  OsiClpSolverInterface lp;
  lp.messageHandler()->setLogLevel(0);
  for (std::size_t j = 0; j < costs.size(); ++j) {
    lp.addCol(0, nullptr, nullptr, lower[j], upper[j], costs[j]);
  }
  for (const Row& row : rows) {
    CoinPackedVector terms;
    for (const Term& term : row.terms) {
      terms.insert(static_cast<int>(term.column), term.value);
    }
    lp.addRow(terms, row.least, COIN_DBL_MAX);
  }
  lp.resolve();
  if (!lp.isProvenOptimal()) {
    return infinity;
  }
  return lp.getObjValue();
}

/// By the max-flow min-cut theorem: the most by which any set of clusters falls short.
double worst_shortfall(const Network& network, const std::vector<double>& capacity) {
  double worst = 0;
  for (Bitset::Word set = 0; set < Bitset::Word{1} << capacity.size(); ++set) {
    double missing = 0;
    for (std::size_t c = 0; c < network.eligible.size(); ++c) {
      missing += (network.eligible[c].words()[0] & ~set) == 0 ? network.demand[0][c] : 0;
    }
    for (std::size_t j = 0; j < capacity.size(); ++j) {
      missing -= ((set >> j) & 1U) != 0 ? capacity[j] : 0;
    }
    worst = std::max(worst, missing);
  }
  return worst;
}

TEST_CASE("A warm max flow leaves unserved just what the worst set of clusters lacks") {
  Random random(1);
  for (int trial = 0; trial < 60; ++trial) {
    constexpr std::size_t clusters = 7;
    Network network{{}, {{}}};
    for (int c = 0; c < 14; ++c) {
      network.eligible.emplace_back(clusters);
      for (int k = 0; k < 3; ++k) {
        network.eligible.back().set(random.below(clusters));
      }
      network.demand[0].push_back(draw(random, 100) / 7);
    }
    MaxFlow<> flow(network, 0, clusters);
    std::vector<double> capacity(clusters);
    for (int change = 0; change < 30; ++change) {
      const std::size_t j = random.below(clusters);
      flow.set_capacity(j, capacity[j] = draw(random, 5) * 7.3);
      flow.maximise();
      REQUIRE(flow.shortfall() == Approx(worst_shortfall(network, capacity)).margin(1e-9));
    }
  }
}

TEST_CASE("The min-cost flow costs what Clp finds, with capped arcs and after a sink closes") {
  Random random(2);
  MinCostFlow<double> flow;
  for (int trial = 0; trial < 200; ++trial) {
    const bool capped = trial % 2 == 0;
    std::vector<double> capacity{1e6};
    List<Row> rows{{{}, -1e6}};
    for (int j = 1; j < 6; ++j) {
      capacity.push_back(draw(random, 60));
      rows.push_back({{}, -capacity.back()});
    }
    flow.reset(capacity);
    std::vector<double> costs;
    std::vector<double> upper;
    for (int s = 0; s < 12; ++s) {
      rows.push_back({{}, 1 + draw(random, 30)});
      flow.add_source(rows.back().least);
      for (std::size_t j = 0; j < capacity.size(); ++j) {
        rows.back().terms.push_back({costs.size(), 1});
        rows[j].terms.push_back({costs.size(), -1});
        costs.push_back(j == 0 ? 100 : draw(random, 20));
        upper.push_back(capped && j > 0 ? draw(random, 12) : 1e6);
        flow.add_arc(j, costs.back(), upper.back());
      }
    }
    REQUIRE(flow.solve());
    if (!capped) {
      flow.close(3);
      rows[3].least = 0;
      REQUIRE(flow.solve());
    }
    double total = 0;
    for (const auto& arc : flow.arcs()) {
      total += arc.flow * arc.cost;
    }
    REQUIRE(total == Approx(clp_optimum(costs, std::vector<double>(costs.size()), upper, rows)));
  }
}

TEST_CASE("The dual simplex agrees with Clp as rows come and go and bounds move") {
  Random random(3);
  int infeasible = 0;
  for (int trial = 0; trial < 60; ++trial) {
    constexpr std::size_t columns = 14;
    std::vector<double> costs;
    std::vector<double> lower(columns);
    std::vector<double> upper(columns, 5);
    for (std::size_t j = 0; j < columns; ++j) {
      costs.push_back(draw(random, 6) - 1);
    }
    DualSimplex lp(costs);
    for (int step = 0; step < 25; ++step) {
      Row row{{}, draw(random, 14)};
      for (std::size_t j = 0; j < columns; ++j) {
        row.terms.push_back({j, draw(random, 4) - 1});
        lp.set_bounds(j, lower[j], upper[j]);
      }
      lp.add_row(row);
      const double truth = clp_optimum(costs, lower, upper, lp.rows());
      const LpStatus status = lp.solve(infinity, 1000);
      infeasible += truth == infinity ? 1 : 0;
      REQUIRE(status == (truth == infinity ? LpStatus::cut_off : LpStatus::optimal));
      REQUIRE((truth == infinity || lp.bound() == Approx(truth).margin(1e-7)));
      const std::size_t j = random.below(columns);
      lower[j] = draw(random, 2);
      upper[j] = lower[j] + draw(random, 4);
      std::vector<bool> drop;
      for (std::size_t r = 0; r < lp.rows().size(); ++r) {
        drop.push_back(!lp.is_tight(r) && random.below(8) == 0);
      }
      lp.remove_rows(drop);
    }
  }
  CHECK(infeasible > 10);
}

} // namespace kernels
