// Scores a distance model on measured round trips whose regions it has not seen.
#pragma once

#include <cstddef>
#include <cstdint>
#include <filesystem>
#include <fstream>
#include <map>
#include <sstream>
#include <string>
#include <utility>
#include <vector>

#include "gwplace/synth/latency_fit.hpp"
#include "gwplace/synth/python_random.hpp"

namespace holdout {

struct Pair {
  std::size_t from;
  std::size_t to;
  gwplace::LatencySample sample;
};

struct Measurements {
  std::vector<std::string> regions;
  std::vector<Pair> pairs;
};

/// The rows of a plain CSV file, by column name.
inline std::vector<std::map<std::string, std::string>> rows_of(const std::filesystem::path& path) {
  std::ifstream file(path);
  if (!file) {
    throw gwplace::InputError("cannot read " + path.string());
  }
  std::vector<std::string> names;
  std::vector<std::map<std::string, std::string>> rows;
  for (std::string line; std::getline(file >> std::ws, line);) {
    std::istringstream cells(line.substr(0, line.find('\r')));
    const bool header = names.empty();
    std::map<std::string, std::string> row;
    for (std::string cell; std::getline(cells, cell, ',');) {
      if (header) {
        names.push_back(cell);
      } else {
        row[names.at(row.size())] = cell;
      }
    }
    if (!header) {
      rows.push_back(std::move(row));
    }
  }
  return rows;
}

struct Place {
  double lat;
  double lon;
};

inline std::map<std::string, Place> places_of(const std::filesystem::path& folder) {
  std::map<std::string, Place> places;
  for (const auto& row : rows_of(folder / "sites.csv")) {
    places[row.at("id")] = {std::stod(row.at("lat")), std::stod(row.at("lon"))};
  }
  return places;
}

/// `folder` has sites.csv (`id lat lon`) and rtt.csv (`src dst rtt_ms`).
inline Measurements read(const std::filesystem::path& folder) {
  const auto places = places_of(folder);
  Measurements data;
  std::map<std::string, std::size_t> positions;
  const auto position = [&](const std::string& id) {
    const auto [at, added] = positions.try_emplace(id, positions.size());
    if (added) {
      data.regions.push_back(id);
    }
    return at->second;
  };
  for (const auto& row : rows_of(folder / "rtt.csv")) {
    const auto [lat1, lon1] = places.at(row.at("src"));
    const auto [lat2, lon2] = places.at(row.at("dst"));
    data.pairs.push_back(
        {position(row.at("src")),
         position(row.at("dst")),
         {gwplace::great_circle_km(lat1, lon1, lat2, lon2), std::stod(row.at("rtt_ms"))}});
  }
  return data;
}

/// The pairs with both ends among the flagged regions.
inline std::vector<gwplace::LatencySample> within(const Measurements& data,
                                                  const std::vector<bool>& regions) {
  std::vector<gwplace::LatencySample> samples;
  for (const Pair& pair : data.pairs) {
    if (regions[pair.from] && regions[pair.to]) {
      samples.push_back(pair.sample);
    }
  }
  return samples;
}

struct Score {
  double admitted = 0;
  double wrongly_admitted = 0;
  double eligible = 0;

  void add(double estimate_ms, double measured_ms, double limit_ms) {
    const bool admits = estimate_ms <= limit_ms;
    admitted += admits ? 1 : 0;
    wrongly_admitted += admits && measured_ms > limit_ms ? 1 : 0;
    eligible += measured_ms <= limit_ms ? 1 : 0;
  }

  void add(const gwplace::LatencyLine& line, const std::vector<gwplace::LatencySample>& samples,
           double limit_ms) {
    for (const auto& [km, measured_ms] : samples) {
      add(gwplace::estimate_latency_ms(line, km), measured_ms, limit_ms);
    }
  }

  /// Of the pairs that the model admits, those that exceed the limit.
  [[nodiscard]] double exceeding() const { return wrongly_admitted / admitted; }
  /// Of the pairs that meet the limit, those that the model admits.
  [[nodiscard]] double found() const { return (admitted - wrongly_admitted) / eligible; }
};

struct Trial {
  gwplace::LatencyLine line;
  std::vector<gwplace::LatencySample> held_out;
};

/// Fits on the flagged regions; holds out the pairs that touch none of them.
inline Trial trial(const Measurements& data, std::vector<bool> fitted) {
  const gwplace::LatencyLine line = gwplace::fit_latency(within(data, fitted));
  fitted.flip();
  return {line, within(data, fitted)};
}

/// Fits on a random half of the regions.
inline Trial half_trial(const Measurements& data, std::uint64_t seed) {
  gwplace::detail::PythonRandom<> random(seed);
  const auto count = static_cast<std::uint32_t>(data.regions.size());
  std::vector<bool> fitted(count);
  for (std::uint32_t k = 0, wanted = (count + 1) / 2; k < count; ++k) {
    fitted[k] = random.below(count - k) < wanted;
    wanted -= fitted[k] ? 1U : 0U;
  }
  return trial(data, fitted);
}

} // namespace holdout
