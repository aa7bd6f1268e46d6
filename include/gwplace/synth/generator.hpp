// The paper's seeded instances, at any size. Needs Boost.Random: link `gwplace::synth`.
#pragma once

#include "gwplace/detail/util/hide_macros.inc"

#include <cstddef>
#include <cstdint>
#include <utility>

#include "gwplace/model/instance.hpp"
#include "gwplace/model/stop_token.hpp"
#include "gwplace/synth/draw.hpp"

namespace gwplace {

/// For `generate`. The defaults give the paper's canonical instance.
struct GeneratorOptions {
  std::size_t clusters = 10; ///< From 1 to 200,000. The first 12 are `cloud_sites`.
  std::size_t regions = 10;  ///< From 1 to 200,000. The first 10 are `demand_centres`.
  std::uint64_t seed = 777;  ///< A draw without a plan is discarded for that of the next seed.
  StopToken stop_token{};    ///< There is no partial instance: a stop throws `Error`.
};

/// What `generate` gives.
struct Generated {
  Instance<> instance; ///< It has a plan.
  /// Of the draw that was kept. The seeds from the one asked for up to this all give that draw,
  /// so a series of distinct instances goes on from `seed + 1`.
  std::uint64_t seed = 0;
  int attempts = 1; ///< The draws that were made, the kept one included.
  /// Limits and replica caps were made to fit the draw of the seed that was asked for. That is so
  /// with more than ten regions, and after 1,000 draws without a plan.
  bool adjusted = false;
};

/// An instance that has a plan, the same on every platform: the draws are those of CPython's
/// `random.Random(seed)`. Throws `InputError` unless each count is from 1 to 200,000 and there are
/// at most 100 million pairs.
[[nodiscard]] inline Generated generate(const GeneratorOptions& options = {}) {
  constexpr detail::Range count{1, 200'000, false, "from 1 to 200,000"};
  constexpr detail::Range pairs{0, 1e8, false, "at most 100,000,000"};
  const auto clusters = static_cast<double>(options.clusters);
  const auto regions = static_cast<double>(options.regions);
  detail::Faults<> faults;
  faults.require("generator", "", "clusters", clusters, count);
  faults.require("generator", "", "regions", regions, count);
  faults.require("generator", "", "clusters x regions", clusters * regions, pairs);
  faults.throw_if_any();

  // Each further region can spoil a draw, so past the paper's ten a retry is not worth making.
  const int paper_attempts = options.regions <= demand_centres.size() ? 1000 : 0;
  for (int attempt = 0; attempt < paper_attempts; ++attempt) {
    const std::uint64_t seed = options.seed + static_cast<std::uint64_t>(attempt);
    detail::InstanceDraw<> draw(options.clusters, options.regions, seed, options.stop_token);
    draw.draw_paper_limits();
    if (draw.has_plan()) {
      return {std::move(draw).instance(), seed, attempt + 1};
    }
  }
  detail::InstanceDraw<> draw(options.clusters, options.regions, options.seed, options.stop_token);
  draw.draw_reachable_limits();
  return {std::move(draw).instance(), options.seed, paper_attempts + 1, true};
}

} // namespace gwplace

#include "gwplace/detail/util/restore_macros.inc"
