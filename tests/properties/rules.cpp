// Rules with arbitrary coefficients, of either sign and direction, against enumeration.
#include "gwplace/analysis/fixes.hpp"
#include "properties/property.hpp"

using namespace property;

namespace {

/// The first instance with a rule of the host's own, in a run of draws that belongs to `seed`.
Instance<> with_a_rule(std::uint64_t seed, const RandomOptions& options) {
  for (std::uint64_t draw = 1000 * seed;; ++draw) {
    if (Instance<> instance = random_instance(draw, options); !instance.rules().empty()) {
      return instance;
    }
  }
}

/// With about four other features.
Instance<> ruled_instance(std::uint64_t seed) {
  RandomOptions options{.features = Features::latest(), .feature_chance = 0.3};
  options.features.nearest = false; // CBC does not take it.
  options.near_ties = seed % 8 == 0;
  return with_a_rule(seed, options);
}

/// Where one conflict of policies is all that is wrong, and a rule is all of it, the rule's fix
/// must give the instance a plan.
std::string faults_of_fixes(const Instance<>& instance, const Diagnosis<>& diagnosis) {
  const std::vector<Fix<>>& fixes = diagnosis.conflicts[0].fixes;
  if (diagnosis.conflicts.size() == 1 && fixes.size() == 1 && fixes[0].rule &&
      !Oracle{}.solve(apply(instance, fixes[0])).ok()) {
    return "this fix gives no plan: " + fixes[0].message;
  }
  return "";
}

} // namespace

TEST_CASE("Under rules, both trees prove what enumeration finds, and search is honest", "[rules]") {
  std::size_t plans = 0;
  std::size_t found = 0;
  holds_on(500, ruled_instance, [&](const Instance<>& instance, std::uint64_t) {
    const Result<> truth = Oracle{}.solve(instance);
    std::string text;
    const auto judge = [&](const std::string& name, const Result<>& result, Promise promise) {
      for (const std::string& fault : find_faults(instance, result, truth, promise)) {
        text.append(name).append(": ").append(fault).append("\n");
      }
    };
    const Result<> own = exact().solve(instance);
    judge("exact", own, Promise::exact);
    judge("cbc", fast_on_cbc().solve(instance), Promise::exact);
    if (!instance.settings().autoscale && instance.settings().routing == Routing::free) {
      const Result<> searched = search().solve(instance);
      judge("search", searched, Promise::honest);
      plans += truth.ok() ? 1U : 0U;
      found += searched.ok() ? 1U : 0U;
    }
    return own.diagnosis ? text + faults_of_fixes(instance, *own.diagnosis) : text;
  });
  CHECK(found == plans);
  CHECK(plans >= support::cases(500) / 5);
}

TEST_CASE("Under rules and beyond enumeration, the two trees and the search bear each other out") {
  RandomOptions larger{12, 14, 12, Features::latest(), 0.15};
  larger.features.single_source = larger.features.steady = larger.features.autoscale = false;
  larger.features.nearest = false;
  const auto make = [&](std::uint64_t seed) { return with_a_rule(seed, larger); };
  holds_on(60, make, [](const Instance<>& instance, std::uint64_t) {
    const Result<> truth = fast_on_cbc().solve(instance);
    auto faults = find_faults(instance, exact().solve(instance), truth, Promise::exact);
    if (faults.empty()) {
      faults = find_faults(instance, search().solve(instance), truth);
    }
    return faults.empty() ? "" : faults[0];
  });
}
