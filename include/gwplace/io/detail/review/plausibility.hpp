// Warnings about data that is valid, but unlikely to be what it is read as.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <numbers>
#include <optional>
#include <string>
#include <vector>

#include "gwplace/detail/util/wording.hpp"
#include "gwplace/io/detail/assembly/pair_store.hpp"
#include "gwplace/io/detail/meaning/labels.hpp"
#include "gwplace/io/detail/meaning/times.hpp"
#include "gwplace/model/faults.hpp"
#include "gwplace/model/plain_records.hpp"
#include "gwplace/synth/latency_model.hpp"

namespace gwplace::detail {

/// The first few of many findings.
GWPLACE_LAZY class Examples {
public:
  template <class Describe> void add(Describe describe) {
    if (++count_ <= 3) {
      text_.append(count_ > 1 ? "; " : "").append(describe());
    }
  }

  [[nodiscard]] std::size_t count() const { return count_; }
  [[nodiscard]] std::string text() const {
    return count_ > 3 ? text_ + "; and " + std::to_string(count_ - 3) + " more" : text_;
  }

private:
  std::size_t count_ = 0;
  std::string text_;
};

/// Gives a place's latency to itself where the table leaves it blank, or else warns of that.
GWPLACE_LAZY void review_diagonal(PairTable& table, const Labels<>& regions,
                                  const Labels<>& clusters, std::optional<double> fill_ms,
                                  const std::string& file, ReadLog<>& log) {
  std::vector<std::string_view> blank;
  for (std::size_t j = 0; j < clusters.size(); ++j) {
    if (const std::size_t i = regions.match(clusters[j], Fit::spelling).at;
        i != none && !table.get(i, j)) {
      blank.push_back(clusters[j]);
      if (fill_ms) {
        table.set(i, j, *fill_ms);
      }
    }
  }
  if (!blank.empty() && fill_ms) {
    log.note("diagonal_filled", file,
             "filled " + how_many(blank.size(), "blank") + " on the diagonal with " +
                 exact_text(*fill_ms) + " ms");
  } else if (!blank.empty()) {
    log.warn(
        "diagonal_blank", file,
        "the diagonal is blank for " + listed(blank) +
            ", so such a region cannot use the cluster in its own place; --diagonal-ms 2 fills it");
  }
}

/// A place on the unit sphere.
template <class Place> std::optional<std::array<double, 3>> direction_of(const Place& place) {
  if (!place.lat || !place.lon) {
    return std::nullopt;
  }
  const double lat = *place.lat * std::numbers::pi / 180;
  const double lon = *place.lon * std::numbers::pi / 180;
  return std::array{std::cos(lat) * std::cos(lon), std::cos(lat) * std::sin(lon), std::sin(lat)};
}

/// Round trips that light could not make, and zeros that may stand for "not measured".
template <class From, class To>
void review_distances(const std::vector<From>& rows, const std::vector<To>& columns,
                      const PairTable& table, bool some_positive, const std::string& file,
                      ReadLog<>& log) {
  constexpr double km_per_ms = 149.9; // There and back, in a vacuum.
  constexpr double vague_km = 600;    // A region's one point may stand for a large country.
  constexpr double same_place_km = 100;
  constexpr double most_km_per_chord = 6371 * std::numbers::pi / 2;
  std::vector<std::optional<std::array<double, 3>>> sites;
  sites.reserve(columns.size());
  for (const To& to : columns) {
    sites.push_back(direction_of(to));
  }
  const auto name = [](const From& from, const To& to) {
    return named(Fields<From>::kind, from.id) + " to " + named(Fields<To>::kind, to.id);
  };
  Examples<> too_fast;
  Examples<> zeros;
  for (std::size_t i = 0; i < rows.size(); ++i) {
    const From& from = rows[i];
    const auto here = direction_of(from);
    for (std::size_t j = 0; j < sites.size(); ++j) {
      const To& to = columns[j];
      const auto ms = table.get(i, j);
      const auto& there = sites[j];
      if (ms && here && there) {
        const double reach = *ms > 0 ? *ms * km_per_ms + vague_km : same_place_km;
        const double cosine =
            (*here)[0] * (*there)[0] + (*here)[1] * (*there)[1] + (*here)[2] * (*there)[2];
        // The chord spares most pairs the arc.
        if ((2 - 2 * cosine) * most_km_per_chord * most_km_per_chord > reach * reach) {
          if (const double km = 6371 * std::acos(std::clamp(cosine, -1.0, 1.0)); km > reach) {
            too_fast.add([&] {
              return name(from, to) + ", " + exact_text(*ms) + " ms over " + words::grouped(km) +
                     " km";
            });
          }
        }
      } else if (ms == 0 && some_positive && folded(from.id) != folded(to.id)) {
        zeros.add([&] { return name(from, to); });
      }
    }
  }
  if (too_fast.count() > 0) {
    log.warn("faster_than_light", file,
             "faster than light: " + too_fast.text() +
                 "; check the unit and the coordinates, and leave an unmeasured pair empty");
  }
  if (zeros.count() > 0) {
    log.warn("zero_latency", file,
             "0 ms makes a pair usable under any limit: " + zeros.text() +
                 "; leave an unmeasured pair empty");
  }
}

GWPLACE_LAZY void review_latency(const PlainRecords& records, const PairTable& table,
                                 const std::string& file, ReadLog<>& log) {
  double least = infinity;
  double most = 0;
  for (std::size_t i = 0; i < table.region_count(); ++i) {
    for (std::size_t j = 0; j < table.cluster_count(); ++j) {
      least = std::min(least, table.get(i, j).value_or(infinity));
      most = std::max(most, table.get(i, j).value_or(0));
    }
  }
  double tightest = infinity;
  double loosest = 0;
  for (const Region<>& region : records.regions) {
    tightest = std::min(tightest, region.sla_ms);
    loosest = std::max(loosest, region.sla_ms);
  }
  constexpr double far = 20;
  if (most > 0 && least < 1 && most < 5 && far * most < tightest) {
    log.warn("doubtful_latency_unit", file,
             "every latency is far below every limit: at most " + exact_text(most) +
                 " ms, against " + exact_text(tightest) +
                 " ms or more; if they are seconds, say so in the header, as in 'RTT (s)'");
  } else if (most > 0 && least > far * loosest) {
    log.warn("doubtful_latency_unit", file,
             "every latency is far above every limit: at least " + exact_text(least) +
                 " ms, against " + exact_text(loosest) +
                 " ms or less; say another unit in its header, as in 'RTT (us)' or 'SLA (s)'");
  }
  review_distances(records.regions, records.clusters, table, most > 0, file, log);
}

/// How often a series rises, or 0 if it ever falls. Gaps are negative.
GWPLACE_LAZY std::size_t steady_rises(const std::vector<double>& series) {
  std::size_t rises = 0;
  double last = -1;
  for (const double value : series) {
    if (value >= 0 && value < last) {
      return 0;
    }
    rises += last >= 0 && value > last ? 1 : 0;
    last = std::max(last, value);
  }
  return rises;
}

/// A counter looks like demand that never falls. A morning does too, so it takes either every
/// region, or a long rise.
GWPLACE_LAZY void review_rises(const std::vector<std::string>& regions,
                               const std::vector<std::string>& periods,
                               const std::vector<std::vector<double>>& rps, const std::string& file,
                               ReadLog<>& log) {
  constexpr std::size_t long_rise = 15;
  std::vector<std::string_view> rising;
  std::size_t longest = 0;
  std::size_t busy = 0;
  for (std::size_t i = 0; i < rps.size(); ++i) {
    const std::size_t rises = steady_rises(rps[i]);
    longest = std::max(longest, rises);
    busy += any_of(rps[i], [](double value) { return value > 0; }) ? 1U : 0U;
    if (rises >= 2) {
      rising.push_back(regions[i]);
    }
  }
  if (longest >= long_rise ||
      (!rising.empty() && rising.size() == busy && parse_time(periods[0]))) {
    log.warn("demand_only_rises", file,
             "the demand of " + listed(rising) +
                 " only rises, as a counter does; if it is one, give its rate and not its "
                 "running total");
  }
}

/// One sample at several times any other of its region, which adds much to the whole fleet.
GWPLACE_LAZY void review_spikes(const std::vector<std::string>& regions,
                                const std::vector<std::string>& periods,
                                const std::vector<std::vector<double>>& rps, double percentile,
                                const std::string& file, ReadLog<>& log) {
  constexpr std::size_t enough_samples = 8;
  constexpr double times_higher = 3;
  constexpr double share_of_fleet = 0.05;
  if (periods.size() < enough_samples) {
    return;
  }
  std::vector<double> seconds(rps.size());
  double usual = 0;
  for (std::size_t i = 0; i < rps.size(); ++i) {
    double top = 0;
    for (const double sample : rps[i]) {
      seconds[i] = std::max(seconds[i], std::min(top, sample));
      top = std::max(top, sample);
    }
    usual += seconds[i];
  }
  Examples<> spikes;
  for (std::size_t i = 0; i < rps.size(); ++i) {
    const auto peak = std::max_element(rps[i].begin(), rps[i].end());
    const double used = percentile < 100 ? percentile_of(rps[i], percentile) : *peak;
    if (used > times_higher * seconds[i] && used - seconds[i] > share_of_fleet * usual) {
      spikes.add([&] {
        return named("region", regions[i]) + " has " + words::quantity(*peak) + " rps at " +
               periods[static_cast<std::size_t>(peak - rps[i].begin())] + ", and else at most " +
               words::quantity(seconds[i]);
      });
    }
  }
  if (spikes.count() > 0) {
    log.warn("demand_spike", file,
             "a lone spike sizes the fleet: " + spikes.text() + "; --percentile " +
                 std::to_string(
                     std::min<std::size_t>(99, 100 * (periods.size() - 2) / (periods.size() - 1))) +
                 " plans without it");
  }
}

/// `rps` is by region, then period, with negative gaps. The plan is for `percentile` of each row.
GWPLACE_LAZY void review_demand(const std::vector<std::string>& regions,
                                const std::vector<std::string>& periods,
                                const std::vector<std::vector<double>>& rps, double percentile,
                                const std::string& file, ReadLog<>& log) {
  review_rises(regions, periods, rps, file, log);
  review_spikes(regions, periods, rps, percentile, file, log);
}

/// No service has a billion requests a second, but a time since 1970 is such a number.
GWPLACE_LAZY void review_peaks(const PlainRecords& records, ReadLog<>& log) {
  for (std::size_t i = 0; i < records.regions.size(); ++i) {
    double peak = records.periods.empty() ? records.regions[i].rps : 0;
    for (const Period<>& period : records.periods) {
      peak = std::max(peak, period.demand[i].rps);
    }
    if (peak >= 1e9) {
      log.warn("demand_implausible", "",
               named("region", records.regions[i].id) + " has " + words::quantity(peak) +
                   " requests a second; is that a time, or a count over a longer period?");
      return;
    }
  }
}

} // namespace gwplace::detail
