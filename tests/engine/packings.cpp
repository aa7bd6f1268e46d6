// The searches over one scenario of one fleet, against enumeration.
#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <vector>

#include "gwplace/detail/methods/single_source/cost_search.hpp"
#include "gwplace/detail/methods/single_source/fenchel.hpp"
#include "gwplace/detail/methods/single_source/fit_search.hpp"
#include "support/cases.hpp"
#include "support/catch.hpp"

namespace packings {

using namespace gwplace::detail;
using namespace gwplace::detail::single;

/// Eight items in three bins, with little room to spare. Odd seeds have a target, and every third
/// has whole numbers, which fill bins exactly.
Packing draw(std::uint64_t seed, bool priced) {
  Random random(seed);
  const auto amount = [&](double most) {
    const double value = 1 + most * random.unit();
    return seed % 3 == 0 ? std::floor(value) : value;
  };
  std::vector<double> demands(8);
  double total = 0;
  for (double& rps : demands) {
    total += rps = amount(12);
  }
  std::sort(demands.rbegin(), demands.rend());
  Packing packing;
  for (int b = 0; b < 3; ++b) {
    packing.room.push_back((std::floor(0.28 * total) + amount(0.12 * total)) * (1 + 1e-10));
  }
  packing.slow_room = seed % 2 == 1 ? amount(0.3 * total) : infinity;
  for (const double rps : demands) {
    packing.add_item(rps);
    const std::size_t barred = random.below(6);
    for (std::size_t b = 0; b < 3; ++b) {
      const bool slow = random.below(3) == 0 && seed % 2 == 1;
      if (const double cost = amount(20); b != barred && rps <= packing.room[b]) {
        packing.add_option(b, slow, priced ? cost : 0);
      }
    }
  }
  return packing;
}

struct Truth {
  double least = infinity;
  double most = -1;
  Assignment dearest;
};

void enumerate(const Packing& packing, Assignment& partial, Truth& truth) {
  if (!packing.fits(partial)) {
    return;
  }
  if (partial.size() == packing.items.size()) {
    const double cost = packing.cost(partial);
    truth.least = std::min(truth.least, cost);
    if (cost > truth.most) {
      truth.most = cost;
      truth.dearest = partial;
    }
    return;
  }
  const Packing::Item& item = packing.items[partial.size()];
  for (std::size_t o = item.first; o < item.last; ++o) {
    partial.push_back(o);
    enumerate(packing, partial, truth);
    partial.pop_back();
  }
}

Truth truth_of(const Packing& packing) {
  Truth truth;
  Assignment partial;
  enumerate(packing, partial, truth);
  return truth;
}

TEST_CASE("A knapsack is solved exactly, and its bound holds when the search is cut short") {
  const Deadline never;
  WorkBudget<> budget(never);
  for (std::uint64_t seed = 0; seed < support::cases(100); ++seed) {
    Random random(seed);
    Knapsack<> knapsack(budget);
    std::vector<double> weights(9);
    std::vector<double> profits(9);
    for (std::size_t k = 0; k < weights.size(); ++k) {
      weights[k] = 1 + 9 * random.unit();
      profits[k] = seed % 2 == 0 ? weights[k] : 10 * random.unit() - 1;
      knapsack.add(k, weights[k], profits[k]);
    }
    const double room = 40 * random.unit();
    double best = 0;
    for (std::uint64_t set = 0; set < 512; ++set) {
      double weight = 0;
      double profit = 0;
      for (std::size_t k = 0; k < weights.size(); ++k) {
        weight += Fillings<>::has(set, k) ? weights[k] : 0;
        profit += Fillings<>::has(set, k) ? profits[k] : 0;
      }
      best = weight <= room ? std::max(best, profit) : best;
    }
    CAPTURE(seed);
    REQUIRE(knapsack.solve(room, 2) >= best - 1e-12);
    REQUIRE(knapsack.solve(room, 10'000) == Approx(best).epsilon(1e-9));
    double taken = 0;
    knapsack.each_taken([&](std::size_t k) { taken += profits[k]; });
    REQUIRE(taken == Approx(best).epsilon(1e-9));
  }
}

TEST_CASE(
    "A packing is found if there is one, and weights are found only against one that is not") {
  const Deadline never;
  WorkBudget<> budget(never);
  int fitting = 0;
  int certified = 0;
  for (std::uint64_t seed = 0; seed < std::max<std::uint64_t>(200, support::cases(200)); ++seed) {
    CAPTURE(seed);
    const Packing packing = draw(seed, false);
    const bool fits = truth_of(packing).least < infinity;
    FitSearch<> search(budget);
    REQUIRE(search.run(packing, 100'000'000) == (fits ? Fit::yes : Fit::no));
    REQUIRE((!fits || packing.fits(search.assignment())));
    const auto weights = FenchelSeparator<>(packing, std::vector<double>(8, 1), {1, 1, 1}, budget)
                             .run(1e-6, 100'000'000);
    REQUIRE_FALSE((fits && weights));
    REQUIRE((!weights || Lagrangian<>(packing, budget).evaluate(*weights) > 0));
    fitting += fits ? 1 : 0;
    certified += weights ? 1 : 0;
  }
  CHECK(fitting > 20);
  CHECK(certified > 20);
}

TEST_CASE("From the dearest assignment, each stage keeps a true bound and the last the optimum") {
  const Deadline never;
  WorkBudget<> budget(never);
  for (std::uint64_t seed = 0; seed < support::cases(200); ++seed) {
    CAPTURE(seed);
    const Packing packing = draw(seed, true);
    const Truth truth = truth_of(packing);
    if (truth.least < infinity) {
      CostSearch<> search(packing, truth.dearest, seed % 3 == 0 ? 0.999 : 0, budget);
      search.relax(infinity);
      REQUIRE(search.bound() <= truth.least + 1e-9);
      if (seed % 4 < 2) {
        search.ascend(infinity);
        REQUIRE(search.bound() <= truth.least + 1e-9);
      }
      search.branch(infinity, 100'000'000);
      REQUIRE(packing.fits(search.best()));
      REQUIRE(search.cost() == Approx(truth.least).epsilon(1e-9));
      REQUIRE(search.bound() == search.cost());
    }
  }
}

TEST_CASE("An ejection chain finds the saving that no shift or swap does") {
  // Three full bins, and each item would rather be in the next one.
  Packing packing;
  packing.room = {1, 1, 1};
  for (std::size_t i = 0; i < 3; ++i) {
    packing.add_item(1);
    packing.add_option(i, false, 5);
    packing.add_option((i + 1) % 3, false, 1);
  }
  Packer<> packer(packing, {0, 2, 4}, 0);
  packer.descend(1'000);
  CHECK(packer.assignment() == Assignment{1, 3, 5});
}

} // namespace packings
