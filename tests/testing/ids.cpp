#include "gwplace/ids.hpp"

#include <cstdint>
#include <string>

#include "gwplace/testing.hpp"
#include "support/catch.hpp"
#include "support/features.hpp"

namespace ids_tests {
namespace {

using namespace gwplace;

enum class Site : std::uint8_t {};

/// It has no default value, and a label that is not the file's.
struct Market {
  explicit Market(int given) : number(given) {}
  bool operator==(const Market&) const = default;
  friend std::string to_string(const Market& market) { return std::to_string(market.number); }

  int number;
};

using Host = Instance<double, EitherId<Site, Market>>;

int number_in(const std::string& id) { return std::stoi(id.substr(1)); }

TEST_CASE("An instance and its plan keep their meaning under a host's own ids") {
  int plans = 0;
  for (std::uint64_t seed = 0; seed < 60; ++seed) {
    CAPTURE(seed);
    const Instance<> text = testing::random_instance(seed, support::latest_features);
    const Host host = with_ids<Host>(
        text, [](const std::string& id) { return static_cast<Site>(number_in(id)); },
        [](const std::string& id) { return Market(number_in(id)); });
    CHECK(host.clusters().back().id.cluster() == static_cast<Site>(text.clusters().size() - 1));
    CHECK(host.region(Market(0)).sla_ms == text.region("r0").sla_ms);
    const Result<> truth = testing::Oracle{}.solve(text);
    const auto result = testing::Oracle<Host>{}.solve(host);
    REQUIRE(result.status == truth.status);
    if (truth.plan) {
      ++plans;
      CHECK(result.plan->cost() == Approx(truth.plan->cost()));
      CHECK(check(host, plan_with_ids(text, *truth.plan, host)).ok());
      CHECK(check(text, plan_with_ids(host, *result.plan, text)).ok());
    }
  }
  CHECK(plans > 20);
}

TEST_CASE("Text ids can be renamed, but not merged, and a plan stays with its instance") {
  const auto text =
      testing::Builder{}.cluster("a", 1, 1).cluster("b", 1, 2).region("a", 10).build();
  const auto renamed = with_ids<Instance<>>(
      text.with_failure_domains({{"a", {"a"}}}), [](const std::string& id) { return "site-" + id; },
      [](const std::string& id) { return "market-" + id; });
  CHECK(renamed.failure_domains().at(0) == FailureDomain<>{"a", {"site-a"}});
  CHECK(renamed.regions().at(0).id == "market-a");

  CHECK(support::message_of<InputError>([&] {
          (void)with_ids<Instance<float, int>>(text, [](const std::string&) { return 7; });
        }) == "cluster '7': it is repeated");
  CHECK_THROWS_AS(plan_with_ids(text, *testing::Oracle{}.solve(text).plan, renamed), InputError);
}

} // namespace
} // namespace ids_tests
