// `MilpSolver` against enumeration.
#include "properties/property.hpp"

using namespace property;

TEST_CASE("Both formulations prove what enumeration finds, on the paper's model") {
  conforms(exact(), Promise::exact, 2000);
  conforms(paper(), Promise::exact, 2000);
  conforms(fast_on_cbc(), Promise::exact, 1000);
}

TEST_CASE(
    "CBC settles ordinary instances itself, so a wrong model cannot hide behind the fallback") {
  holds(500, {}, [](const Instance<>& instance, std::uint64_t) -> std::string {
    for (const Solve& placer : {paper(), fast_on_cbc()}) {
      for (const std::string& note : placer.solve(instance).notes) {
        if (note.find("own tree") != std::string::npos) {
          return note;
        }
      }
    }
    return "";
  });
}

TEST_CASE("The exact solver proves what enumeration finds, for each feature alone") {
  for (const auto& [name, instances] : support::single_features()) {
    INFO(name);
    conforms(exact(), Promise::exact, 1000, instances);
  }
}

TEST_CASE("The exact solver proves what enumeration finds, for combinations of features") {
  conforms(exact(), Promise::exact, 1000, support::mixed_features);
  conforms(fast_on_cbc(), Promise::exact, 1000, support::mixed_features);
  conforms(exact(), Promise::exact, 300, {.features = Features::all(), .feature_chance = 0.7});
}

TEST_CASE("The exact solver is right where presolve and the first plan do not settle it") {
  conforms(exact(), Promise::exact, 150, {.max_clusters = 8, .max_regions = 12, .max_replicas = 4});
  conforms(exact(), Promise::exact, 150, {.max_clusters = 4, .max_regions = 8, .max_replicas = 16});
  conforms(exact(), Promise::exact, 150, {7, 7, 3, Features::all(), 0.2});
}

TEST_CASE("The paper's formulation refuses a feature or honours it, and never drops it") {
  const RandomOptions few{.features = Features::all(), .feature_chance = 0.1};
  conforms(paper(), Promise::exact, 300, few, true);
}

TEST_CASE("A start, whether or not it is valid, does not change the optimum") {
  const auto started = [](const MilpOptions& options) {
    return Solve{[options](const Instance<>& instance) {
      const auto start =
          make_plan(instance, arbitrary_fleet(instance, instance.regions().size()), {});
      return support::ExactPlacer{options}.solve(instance, start);
    }};
  };
  conforms(started({}), Promise::exact, 300, support::mixed_features);
  conforms(started({.formulation = Formulation::paper}), Promise::exact, 200);
}

TEST_CASE("A run that stops at a gap keeps it, and is not called optimal unless it is") {
  const auto loose = [](Formulation formulation) {
    return Solve{[formulation](const Instance<>& instance) {
      auto result = support::solve_exact(instance, {.gap = 0.2, .formulation = formulation});
      if (result.gap().value_or(0) > 0.2 + 1e-9) {
        throw Error("the gap is " + std::to_string(*result.gap()));
      }
      return result;
    }};
  };
  conforms(loose(Formulation::automatic), Promise::complete, 300, support::mixed_features);
  conforms(loose(Formulation::paper), Promise::complete, 200);
}

TEST_CASE("Threads and seeds do not change the optimum", "[threads]") {
  conforms(exact({.threads = 3, .seed = 7}), Promise::exact, 200, support::mixed_features);
  conforms(search({.threads = 3, .seed = 7}), Promise::complete, 100);
}

TEST_CASE("Beyond the reach of enumeration, the two trees and the search bear each other out") {
  RandomOptions larger{12, 16, 8, Features::all(), 0.12};
  larger.features.single_source = false;
  holds(100, larger, [](const Instance<>& instance, std::uint64_t) {
    const Result<> truth = fast_on_cbc().solve(instance);
    auto faults = find_faults(instance, exact().solve(instance), truth, Promise::exact);
    if (faults.empty()) {
      faults = find_faults(instance, search().solve(instance), truth);
    }
    return faults.empty() ? "" : faults[0];
  });
}
