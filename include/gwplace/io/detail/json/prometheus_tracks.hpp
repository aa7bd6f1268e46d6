// The series of a Prometheus response, brought to common times.
#pragma once

#include <algorithm>
#include <cstddef>
#include <utility>
#include <vector>

#include "gwplace/io/detail/meaning/times.hpp"

namespace gwplace::detail {

struct SeriesSample {
  double time;
  double value;
};

struct SeriesTrack {
  std::size_t line;
  List<SeriesSample> samples;
  std::size_t region = 0;
  std::size_t part = 0;
};

/// Raw samples carry the times of their own scrapes, which are seconds apart.
/// Returns the times that remain, and sets `moved` if a sample has another.
GWPLACE_LAZY std::vector<double> align_scrapes(List<SeriesTrack>& tracks, bool& moved) {
  std::vector<double> times;
  std::vector<double> kept;
  double least_step = infinity;
  // The series of a range query share their times, so those of the first are seldom added to.
  const auto is_at = [](std::size_t k, const std::vector<double>& list, double time) {
    return k < list.size() && list[k] == time;
  };
  for (const SeriesTrack& track : tracks) {
    for (std::size_t k = 0; k < track.samples.size(); ++k) {
      const double time = track.samples[k].time;
      if (!is_at(k, times, time)) {
        times.push_back(time);
      }
      least_step = k > 0 ? std::min(least_step, time - track.samples[k - 1].time) : least_step;
    }
  }
  std::sort(times.begin(), times.end());
  for (const double time : times) {
    if (kept.empty() || (time > kept.back() && !are_aligned(time - kept.back(), least_step))) {
      kept.push_back(time);
    }
  }

  for (SeriesTrack& track : tracks) {
    for (std::size_t k = 0; k < track.samples.size(); ++k) {
      if (double& time = track.samples[k].time; !is_at(k, kept, time)) {
        const double aligned = *(std::upper_bound(kept.begin(), kept.end(), time) - 1);
        moved = std::exchange(time, aligned) != aligned || moved;
      }
    }
  }
  return kept;
}

/// Leaves one sample at each time.
GWPLACE_LAZY void sum_by_time(SeriesTrack& track) {
  const auto earlier = [](const SeriesSample& a, const SeriesSample& b) { return a.time < b.time; };
  if (!std::is_sorted(track.samples.begin(), track.samples.end(), earlier)) {
    sort_stably(track.samples, earlier);
  }
  List<SeriesSample> sums;
  for (const SeriesSample& sample : track.samples) {
    if (sums.empty() || sums.back().time != sample.time) {
      sums.push_back({sample.time, 0});
    }
    sums.back().value += sample.value;
  }
  track.samples = std::move(sums);
}

} // namespace gwplace::detail
