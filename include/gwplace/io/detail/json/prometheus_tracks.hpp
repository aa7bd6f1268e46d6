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
  for (const SeriesTrack& track : tracks) {
    for (std::size_t k = 0; k < track.samples.size(); ++k) {
      times.push_back(track.samples[k].time);
      least_step =
          k > 0 ? std::min(least_step, times.back() - track.samples[k - 1].time) : least_step;
    }
  }
  std::sort(times.begin(), times.end());
  for (const double time : times) {
    if (kept.empty() || (time > kept.back() && !are_aligned(time - kept.back(), least_step))) {
      kept.push_back(time);
    }
  }

  for (SeriesTrack& track : tracks) {
    for (SeriesSample& sample : track.samples) {
      const double time = *(std::upper_bound(kept.begin(), kept.end(), sample.time) - 1);
      moved = std::exchange(sample.time, time) != time || moved;
    }
  }
  return kept;
}

/// Leaves one sample at each time.
GWPLACE_LAZY void sum_by_time(SeriesTrack& track) {
  sort_stably(track.samples,
              [](const SeriesSample& a, const SeriesSample& b) { return a.time < b.time; });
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
