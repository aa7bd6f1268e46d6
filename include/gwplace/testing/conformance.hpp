// Tries a placer on many random instances against the oracle, and shrinks the first that fails.
#pragma once

#include "gwplace/detail/util/hide_macros.inc"

#include <cstddef>
#include <cstdint>
#include <exception>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "gwplace/model/placer.hpp"
#include "gwplace/model/stop_token.hpp"
#include "gwplace/testing/faults.hpp"
#include "gwplace/testing/random_instance.hpp"
#include "gwplace/testing/shrink.hpp"
#include "gwplace/testing/to_cpp.hpp"

namespace gwplace::testing {

/// For `check_conformance`.
struct ConformanceOptions {
  Promise promise = Promise::honest; ///< What the placer is held to.
  std::size_t cases = 200;           ///< The number of seeds to try, unless one fails first.
  std::uint64_t first_seed = 0;      ///< The others follow it.
  RandomOptions instances{};         ///< Default: the paper's model, without further features.
  bool may_refuse = false;           ///< Whether `UnsupportedError` is a fair answer.
  StopToken stop_token{};            ///< A cancelled run is not `ok()`.
};

/// An instance on which a placer fails.
template <class I = Instance<>> struct Counterexample {
  std::uint64_t seed;              ///< Of the instance before it was shrunk.
  I instance;                      ///< Shrunk.
  std::vector<std::string> faults; ///< On `instance`.
};

/// What `check_conformance` finds.
template <class I = Instance<>> struct ConformanceReport {
  std::size_t cases = 0;      ///< Tried.
  std::size_t infeasible = 0; ///< Of those, the instances that have no plan.
  std::size_t refused = 0;    ///< With a plan or without.
  bool cancelled = false;     ///< By the stop token, before all cases were tried.
  std::optional<Counterexample<I>> counterexample; ///< From the first case that failed.
  std::size_t solved = 0;  ///< The cases for which the placer gave a valid plan.
  std::size_t no_plan = 0; ///< Those that have a plan, where it gave no valid one and no refusal.

  /// Whether the placer passed by doing nothing: it refused every case, or solved none that has a
  /// plan.
  [[nodiscard]] bool is_vacuous() const {
    return cases > 0 && solved == 0 && (infeasible < cases || refused == cases);
  }

  /// Whether every case was tried and passed, and the run is not vacuous.
  [[nodiscard]] bool ok() const { return !counterexample && !cancelled && !is_vacuous(); }

  /// The counts, or else the faults and the instance as C++.
  [[nodiscard]] std::string message() const {
    if (!counterexample) {
      const char* const verdict = !is_vacuous() ? " cases passed ("
                                  : refused == cases
                                      ? " cases show nothing, since all were refused ("
                                      : " cases show nothing, since none was solved (";
      return std::to_string(cases) + verdict + std::to_string(infeasible) + " infeasible, " +
             std::to_string(refused) + " refused): " + std::to_string(solved) + " solved, " +
             std::to_string(no_plan) + " left without a plan" +
             (cancelled ? ", and then the run was cancelled" : "");
    }
    std::string text = "seed " + std::to_string(counterexample->seed) + " fails:\n";
    for (const std::string& fault : counterexample->faults) {
      text += "  " + fault + "\n";
    }
    return text + to_cpp(counterexample->instance);
  }
};

/// Tries `placer`, which may be a lambda, on `options.cases` seeded instances, and holds each
/// result against `check` and the `Oracle`. The first instance that fails is shrunk. An exception
/// from the placer is a fault too.
template <class I = Instance<>, class P>
requires detail::SolveFunction<P, I> || detail::CheckedPlacer<P, I>
[[nodiscard]] ConformanceReport<I> check_conformance(const P& placer,
                                                     const ConformanceOptions& options = {}) {
  struct Verdict {
    std::vector<std::string> faults;
    bool infeasible = false;
    bool refused = false;
    bool solved = false;
  };
  const Oracle<I> oracle({options.stop_token});
  const auto judge = [&](const I& instance) {
    const ResultFor<I> truth = oracle.solve(instance);
    Verdict verdict{{}, truth.status == Status::infeasible};
    try {
      if (truth.stop_reason != StopReason::cancelled) {
        const ResultFor<I> result = detail::solve_with(placer, instance);
        verdict.faults = find_faults(instance, result, truth, options.promise);
        verdict.solved = result.ok() && verdict.faults.empty();
      }
    } catch (const std::exception& error) {
      verdict.refused = options.may_refuse && dynamic_cast<const UnsupportedError*>(&error);
      if (!verdict.refused) {
        verdict.faults.push_back(std::string("it threw: ") + error.what());
      }
    }
    return verdict;
  };

  ConformanceReport<I> report;
  while (report.cases < options.cases && !report.counterexample) {
    const std::uint64_t seed = options.first_seed + report.cases;
    const I instance = random_instance<I>(seed, options.instances);
    Verdict verdict = judge(instance);
    if (options.stop_token.stop_requested()) {
      report.cancelled = true;
      break;
    }
    ++report.cases;
    report.infeasible += verdict.infeasible ? 1 : 0;
    report.refused += verdict.refused ? 1 : 0;
    report.solved += verdict.solved ? 1 : 0;
    report.no_plan +=
        verdict.solved || verdict.refused || verdict.infeasible || !verdict.faults.empty() ? 0 : 1;
    if (!verdict.faults.empty()) {
      // The faults are kept as they come, since a placer may not fail the same way twice.
      const auto fails = [&](const I& smaller) {
        auto faults = judge(smaller).faults;
        if (!faults.empty()) {
          verdict.faults = faults;
        }
        return !faults.empty();
      };
      const I small = detail::shrunk(instance, fails, options.stop_token);
      report.counterexample = {seed, small, std::move(verdict.faults)};
    }
  }
  return report;
}

} // namespace gwplace::testing

#include "gwplace/detail/util/restore_macros.inc"
