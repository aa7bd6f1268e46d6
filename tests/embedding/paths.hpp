// The four exact paths, and instances that keep each one busy.
#pragma once

#include <cmath>
#include <cstdint>
#include <random>
#include <string>
#include <vector>

#include "gwplace/catch2_matchers.hpp"
#include "gwplace/testing.hpp"
#include "support/cases.hpp"
#include "support/catch.hpp"
#include "support/solvers.hpp"

namespace embedding {

using namespace gwplace;
using namespace gwplace::testing;

/// Clusters and regions at random points of a square, where latency is distance.
inline Instance<> scattered(int clusters, int regions, std::uint32_t seed) {
  std::mt19937 engine(seed);
  const auto between = [&](unsigned least, unsigned most) {
    return static_cast<double>(least + engine() % (most - least + 1));
  };
  std::vector<Cluster<>> sites;
  std::vector<Region<>> clients;
  sites.reserve(static_cast<std::size_t>(clusters));
  clients.reserve(static_cast<std::size_t>(regions));
  const int cap = 2 + 3 * regions / clusters;
  for (int j = 0; j < clusters; ++j) {
    sites.push_back({"c" + std::to_string(j),
                     between(60, 400),
                     between(180, 260),
                     100 * between(10, 14),
                     cap,
                     {},
                     {},
                     between(0, 90),
                     between(0, 90)});
  }
  for (int i = 0; i < regions; ++i) {
    clients.push_back({"r" + std::to_string(i), between(200, 1900),
                       clusters < 20 ? between(55, 90) : between(30, 45), between(0, 90),
                       between(0, 90)});
  }
  return {sites, clients, [](const Region<>& r, const Cluster<>& c) {
            return std::hypot(*r.lat - *c.lat, *r.lon - *c.lon);
          }};
}

/// `paper` and `fast_on_cbc` run CBC's own tree.
enum class Path { automatic, paper, single_source, fast_on_cbc };
inline constexpr Path paths[] = {Path::automatic, Path::paper, Path::single_source,
                                 Path::fast_on_cbc};

/// Whether the path settles an instance that is too large for the oracle in milliseconds.
inline bool splits_fast(Path path) { return path == Path::automatic || path == Path::fast_on_cbc; }

inline Instance<> on(Path path, const Instance<>& instance) {
  return instance.with_setting(&Settings<>::single_source, path == Path::single_source);
}

inline MilpOptions on(Path path, MilpOptions options) {
  options.formulation = path == Path::paper ? Formulation::paper : Formulation::automatic;
  options.backend = path == Path::fast_on_cbc ? Backend::cbc : Backend::automatic;
  return options;
}

struct Job {
  Path path;
  Instance<> instance;
  Result<> truth; ///< Of a run that nothing disturbed.

  Job(Path chosen, std::uint32_t seed)
      : path(chosen),
        instance(on(path, splits_fast(path) ? scattered(24, 40, seed) : scattered(6, 8, seed))),
        truth(solve()) {}

  [[nodiscard]] Result<> solve(const MilpOptions& options = {}) const {
    return support::solve_exact(instance, on(path, options));
  }

  [[nodiscard]] std::vector<std::string> faults(const Result<>& result,
                                                Promise promise = Promise::honest) const {
    return find_faults(instance, result, truth, promise);
  }
};

/// Three for each path, in turn. Each needs a tree, but not a large one.
inline const std::vector<Job>& jobs() {
  static const std::vector<Job> list = [] {
    std::vector<Job> made;
    for (std::uint32_t seed = 0; made.size() < 3 * std::size(paths); ++seed) {
      if (seed == 500) {
        throw Error("these instances no longer make every path branch");
      }
      Job job(paths[made.size() % std::size(paths)], seed);
      if (job.truth.ok() && job.truth.statistics.nodes > 4 && job.truth.statistics.nodes < 150) {
        made.push_back(std::move(job));
      }
    }
    return made;
  }();
  return list;
}

inline const std::vector<std::string> no_faults;

} // namespace embedding
