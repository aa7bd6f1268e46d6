// What `SearchPlacer` and `MilpSolver` do with a host's own types, and the work of the first.
#pragma once

#include <algorithm>
#include <cstddef>
#include <optional>
#include <utility>
#include <vector>

#include "gwplace/detail/diagnosis/diagnose.hpp"
#include "gwplace/detail/solve/starts.hpp"
#include "gwplace/detail/util/linkage.hpp"
#include "gwplace/model/outcome.hpp"

namespace gwplace::detail {

template <class Options> void validate_options(const Options& options, Faults<>& faults) {
  if (options.time_limit) {
    faults.require("options", "", "time_limit", options.time_limit->count(),
                   {0, infinity, false, "0 seconds or more"});
  }
  faults.require("options", "", "gap", options.gap, {0, 1, false, "a fraction from 0 to 1"});
  faults.require("options", "", "threads", options.threads, {1, 1024, false, "from 1 to 1024"});
}

template <class Real, class Id>
std::optional<Solution> if_valid(const Instance<Real, Id>& instance, const Plan<Real, Id>& plan) {
  try {
    Solution solution = to_solution(instance, plan);
    if (find_violations(view_of(instance), solution).empty()) {
      return solution;
    }
  } catch (const InputError&) { // It names something that the instance no longer has.
    return std::nullopt;
  }
  return std::nullopt;
}

template <class Real, class Id>
Starts starts_of(const Instance<Real, Id>& instance, const Plan<Real, Id>* earlier) {
  const View& view = view_of(instance);
  std::vector<Counts> starts;
  if (view.has_current_fleet()) {
    Counts& counts = starts.emplace_back(view.sizes.size());
    for (std::size_t j = 0; j < view.clusters.size(); ++j) {
      counts[j] = view.clusters[j].current_replicas.value_or(0);
    }
  }
  if (earlier != nullptr) {
    Counts& counts = starts.emplace_back(view.sizes.size());
    for (const Replicas<Id>& entry : earlier->fleet()) {
      const auto j = instance.find_cluster(entry.cluster);
      if (const std::size_t t = j ? find_size(view, *j, entry.type.value_or("")) : none;
          t != none) {
        counts[t] = std::max(0, entry.count);
      }
    }
  }
  return {std::move(starts), earlier != nullptr ? if_valid(instance, *earlier) : std::nullopt};
}

/// As `finish`, with the diagnosis.
template <class Real, class Id>
Result<Real, Id> finish_search(const Instance<Real, Id>& instance, Outcome outcome,
                               const Deadline& deadline) {
  const std::optional<IndexDiagnosis> diagnosis = std::move(outcome.diagnosis);
  Result<Real, Id> result = finish(instance, std::move(outcome), deadline);
  if (diagnosis) {
    result.diagnosis.emplace(to_diagnosis(instance, *diagnosis));
  }
  return result;
}

/// An infeasible instance comes with its diagnosis.
GWPLACE_INLINE Outcome solve_by_search(const View& view, const SearchOptions& options,
                                       const Deadline& deadline, const Starts& starts);

} // namespace gwplace::detail

#ifndef GWPLACE_COMPILED
#include "gwplace/detail/solve/fleet_placer.ipp"
#endif
