// Holds an exact solve against another one with shuffled rows, and against the `cbc` program.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <stop_token>
#include <string>

#include "gwplace/milp_solver.hpp"
#include "midsize/cbc_program.hpp"
#include "midsize/instances.hpp"

namespace midsize {

/// What an exact solve says: the optimum lies from `bound` to `cost`.
struct Claim {
  double bound = 0;
  double cost = no_cost;
  std::size_t nodes = 0;
  double seconds = 0; ///< Of the processor.

  [[nodiscard]] bool proved() const { return bound >= cost; }

  /// Whether a valid plan of this cost shows that the claim is wrong.
  [[nodiscard]] bool is_refuted_by(double valid_cost) const {
    return valid_cost * (1 + 2e-9) < bound;
  }

  [[nodiscard]] std::string text() const {
    return proved() ? detail::exact_text(cost)
                    : detail::exact_text(bound) + " to " + detail::exact_text(cost);
  }
};

/// The limit is on processor time, so that a busy machine does not change the outcome.
inline Claim solve_within(const Instance<>& instance, double seconds) {
  const double start = processor_seconds(RUSAGE_SELF);
  const auto used = [&] { return processor_seconds(RUSAGE_SELF) - start; };
  std::stop_source stop;
  const auto watch = [&](const Progress&) {
    if (used() > seconds) {
      stop.request_stop();
    }
  };
  const Result<> result = MilpSolver<>{
      {.time_limit = Seconds{20 * seconds},
       .stop_token = stop.get_token(),
       .on_progress = watch}}.solve(instance);
  return {result.status == Status::infeasible ? no_cost : result.lower_bound,
          result.ok() && result.plan ? result.plan->cost() : no_cost, result.statistics.nodes,
          used()};
}

/// Empty if they agree.
inline std::string disagreement(const Claim& given, const Claim& reordered) {
  return given.is_refuted_by(reordered.cost) || reordered.is_refuted_by(given.cost)
             ? "the optimum is " + given.text() + ", but with shuffled rows " + reordered.text()
             : "";
}

enum class Finding {
  confirmed,      ///< The peer proved that nothing is cheaper.
  nothing_better, ///< It found nothing cheaper in its time.
  peer_faulty,    ///< Its cheaper fleet is not valid, or not cheaper once it is priced exactly.
  refuted         ///< Its cheaper fleet passes `check`.
};

struct PeerReview {
  Finding finding;
  PeerAnswer answer;
};

/// Our own plan has passed `check`, so only the bound is in doubt. With that as its cutoff, the
/// peer confirms or refutes it far sooner than it would solve the instance.
inline PeerReview review(const Instance<>& instance, const Claim& claim, const CbcProgram& cbc,
                         double seconds) {
  const double cutoff = claim.bound * (1 - 4e-9) - 1e-5;
  const PeerAnswer answer = cbc.solve(seconds, cutoff);
  if (answer.cost >= cutoff) {
    return {answer.finished && claim.proved() ? Finding::confirmed : Finding::nothing_better,
            answer};
  }
  const Result<> routed = MilpSolver<>{}.route(instance, answer.fleet);
  const bool refutes = routed.ok() && routed.plan && claim.is_refuted_by(routed.plan->cost());
  return {refutes ? Finding::refuted : Finding::peer_faulty, answer};
}

} // namespace midsize
