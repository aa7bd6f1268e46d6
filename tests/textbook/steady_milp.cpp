// Steady routing against a textbook MILP that stock `cbc` solves.
#include "textbook/milp.hpp"
#include "textbook/steady_instances.hpp"
#include "textbook/stock_cbc.hpp"

namespace textbook {
namespace {

TEST_CASE("Steady plans agree with the textbook MILP", "[steady]") {
  if (!has_cbc()) {
    return;
  }
  SecondOpinion opinion;
  holds_on(
      100,
      [](std::uint64_t seed) {
        return steady_instance(seed, {7, 8, 8});
      },
      [&](const Instance<>& instance, std::uint64_t seed) {
        return instance.settings().routing == Routing::steady
                   ? opinion.fault(instance, seed, Milp(instance).text(), "lp")
                   : "";
      });
  opinion.conclude();
}

TEST_CASE("The oracle's steady optimum is the textbook MILP's", "[oracle]") {
  if (!has_cbc()) {
    return;
  }
  holds_on(
      40,
      [](std::uint64_t seed) {
        return steady_instance(seed, {5, 5, 4});
      },
      [](const Instance<>& instance, std::uint64_t) {
        const Bracket truth = bracket_of(Oracle{}.solve(instance.with_routing(Routing::steady)));
        return dispute(truth, ask_cbc(Milp(instance).text(), "lp", truth).bracket);
      });
}

} // namespace
} // namespace textbook
