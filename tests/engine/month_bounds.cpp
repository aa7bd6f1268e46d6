#include "gwplace/detail/lp/dense_program.hpp"
#include "gwplace/detail/methods/autoscale/month_lp.hpp"
#include "gwplace/milp_solver.hpp"
#include "properties/property.hpp"
#include "textbook/operating_instances.hpp"

namespace autoscale_bounds {

using namespace gwplace;
using namespace gwplace::detail;

// Large instances alone group their periods, and none of those can be solved to the end. So the
// groups are forced on small ones, whose optimum is known.
TEST_CASE("The month's LP is a relaxation however its periods are grouped") {
  const auto make = [](std::uint64_t seed) {
    testing::Features features = textbook::operating_mix(seed);
    features.autoscale = true;
    features.steady = features.single_source = false;
    return textbook::operating_instance(seed, features);
  };
  double worst = 1;
  property::holds_on(6, make, [&](const Instance<>& instance, std::uint64_t seed) -> std::string {
    const View& view = view_of(instance);
    const Result<> best = MilpSolver<>{}.solve(instance);
    if (best.status != Status::optimal || !view.scales() || best.plan->cost() == 0) {
      return "";
    }
    // The optimum's own clusters leave the bound the least room.
    MonthlyChoices choices = open_choices(view);
    for (std::size_t j = 0; j < choices.size(); ++j) {
      choices[j].pin = best.plan->is_open(view.clusters[j].id) ? Pin::open : Pin::closed;
    }
    const Deadline never;
    MonthLp<> lp(view, std::make_unique<DenseProgram<>>(), best.plan->cost(), 1 + seed % 3, never);
    std::string faults;
    for (const MonthlyChoices& node : {open_choices(view), choices}) {
      lp.solve(node, 50, infinity, never);
      faults += property::at_most(lp.bound(), best.plan->cost(), "the bound");
    }
    worst = std::min(worst, lp.bound() / best.plan->cost());
    return faults;
  });
  CHECK(worst > 0.5);
}

TEST_CASE("Settled prices never add up to more than the true one") {
  std::vector<double> prices{-50, 0, 7, 400};
  shift_to_mean(prices, {-10, -10, 0, 0}, 100, 30);
  CHECK(prices[0] == Approx(-10));
  CHECK(prices[1] == Approx(11.5));
  CHECK(prices[2] == Approx(18.5));
  CHECK(prices[3] == 100);
  CHECK(prices[0] + prices[1] + prices[2] + prices[3] <= 120);
}

} // namespace autoscale_bounds
