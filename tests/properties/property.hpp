// Runs a property over seeded instances, and prints the first failure shrunk.
#pragma once

#include <cmath>
#include <cstdint>
#include <exception>
#include <functional>
#include <limits>
#include <string>

#include "gwplace/testing.hpp"
#include "support/cases.hpp"
#include "support/catch.hpp"
#include "support/features.hpp"
#include "support/solvers.hpp"

namespace property {

using namespace gwplace;
using namespace gwplace::testing;

/// A function as a `Placer`.
struct Solve {
  std::function<Result<>(const Instance<>&)> call;

  [[nodiscard]] Result<> solve(const Instance<>& instance) const { return call(instance); }
};

/// The exact solver, which also owes a diagnosis with each `infeasible`.
inline Solve exact(const MilpOptions& options = {}) {
  return {[options](const Instance<>& instance) {
    Result<> result = support::solve_exact(instance, options);
    if (result.status == Status::infeasible &&
        (!result.diagnosis || result.diagnosis->conflicts.empty())) {
      throw Error("infeasible without a diagnosis");
    }
    return result;
  }};
}

inline Solve paper() { return exact({.formulation = Formulation::paper}); }

inline Solve fast_on_cbc() { return exact({.backend = Backend::cbc}); }

inline Solve search(const SearchOptions& options = {}) {
  return {[options](const Instance<>& i) { return support::solve_search(i, options); }};
}

/// Tries `placer` against the oracle.
inline ConformanceReport<> conforms(const Solve& placer, Promise promise, std::uint64_t cases,
                                    const RandomOptions& instances = {}, bool may_refuse = false) {
  auto report = check_conformance(
      placer, {promise, support::cases(cases), support::first_seed(), instances, may_refuse});
  if (!report.ok()) {
    FAIL_CHECK(report.message());
  } else {
    SUCCEED(report.message());
  }
  return report;
}

/// Says what is wrong on an instance that came from a seed, or nothing.
using Fault = std::function<std::string(const Instance<>&, std::uint64_t)>;

inline void holds_on(std::uint64_t cases, const std::function<Instance<>(std::uint64_t)>& make,
                     const Fault& fault) {
  for (std::uint64_t k = 0; k < support::cases(cases); ++k) {
    const std::uint64_t seed = support::first_seed() + k;
    const auto judge = [&](const Instance<>& instance) -> std::string {
      try {
        return fault(instance, seed);
      } catch (const std::exception& error) {
        return std::string("it threw: ") + error.what();
      }
    };
    if (const auto instance = make(seed); !judge(instance).empty()) {
      const auto small = shrink(instance, [&](const auto& i) { return !judge(i).empty(); });
      FAIL("seed " << seed << ": " << judge(small) << '\n' << to_cpp(small));
    }
  }
  SUCCEED();
}

inline void holds(std::uint64_t cases, const RandomOptions& instances, const Fault& fault) {
  holds_on(
      cases, [&](std::uint64_t seed) { return random_instance(seed, instances); }, fault);
}

/// Infinite without a valid plan.
inline double cost_of(const Result<>& result) {
  return result.ok() ? result.plan->cost() : std::numeric_limits<double>::infinity();
}

/// A fault if `cost` is above `most` by more than rounding.
inline std::string at_most(double cost, double most, const std::string& what) {
  return cost <= most * (1 + 1e-8) + 1e-8
             ? ""
             : what + ": " + detail::number_text(cost) + " is above " + detail::number_text(most);
}

inline std::string same(double a, double b, const std::string& what) {
  return at_most(a, b, what) + at_most(b, a, what);
}

/// Some fleet within the caps, whether or not it is valid.
inline Fleet<> arbitrary_fleet(const Instance<>& instance, std::uint64_t seed) {
  Fleet<> fleet;
  for (const auto& cluster : instance.clusters()) {
    seed = seed * 6364136223846793005U + 1442695040888963407U;
    const int count = std::min(cluster.max_replicas, static_cast<int>(seed >> 61U));
    if (count > 0) {
      fleet.push_back({cluster.id, count});
    }
  }
  return fleet;
}

} // namespace property
