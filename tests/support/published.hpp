// Problems with published answers, read from the outside data folder as instances.
#pragma once

#include <cstddef>
#include <filesystem>
#include <fstream>
#include <optional>
#include <set>
#include <sstream>
#include <string>
#include <vector>

#include "gwplace/io/csv.hpp"

namespace support {

/// The rows under the header of a CSV file that has no quotes.
inline std::vector<std::vector<std::string>> plain_rows(const std::filesystem::path& file) {
  std::ifstream in(file);
  std::vector<std::vector<std::string>> rows;
  std::string line;
  for (std::getline(in, line); std::getline(in, line);) {
    std::istringstream cells(line.substr(0, line.find('\r')));
    rows.emplace_back();
    for (std::string cell; std::getline(cells, cell, ',');) {
      rows.back().push_back(cell);
    }
  }
  return rows;
}

/// A folder of the suite; the paper's latency model stands in where it has no measurements.
inline gwplace::Instance<> suite_instance(const std::filesystem::path& data,
                                          const std::string& name) {
  const std::filesystem::path folder = data / "instances" / name;
  gwplace::ReadOptions options;
  if (!std::filesystem::exists(folder / "latency.csv")) {
    options.latency_model = gwplace::LatencyModel::paper;
  }
  return gwplace::read_csv_instance(folder, options).instance;
}

/// A row of `optima.csv`.
struct Published {
  std::filesystem::path file;
  std::string variant;
  std::string parameters;
  std::optional<double> optimum; ///< Empty if there is no plan.

  [[nodiscard]] std::string name() const {
    return (variant == "lscp" ? "sf" : file.stem().string()) + (parameters.empty() ? "" : " ") +
           parameters;
  }

  [[nodiscard]] double number(const std::string& key) const {
    return std::stod(parameters.substr(parameters.find(key + "=") + key.size() + 1));
  }

  [[nodiscard]] gwplace::Instance<> instance() const {
    if (file.parent_path().filename() == "holmberg") {
      return plants();
    }
    return variant == "lscp" ? sites() : variant == "weighted-set-cover" ? cover() : warehouses();
  }

private:
  static constexpr double ample = 1e9;

  [[nodiscard]] gwplace::Instance<> warehouses() const {
    std::ifstream in(file);
    std::size_t m = 0;
    std::size_t n = 0;
    in >> m >> n;
    std::vector<gwplace::Cluster<>> clusters;
    for (std::size_t j = 0; j < m; ++j) {
      std::string capacity;
      double fixed = 0;
      in >> capacity >> fixed;
      clusters.push_back({std::to_string(j), fixed, 0,
                          capacity == "capacity" ? number("capacity") : std::stod(capacity), 1});
    }
    std::vector<gwplace::Region<>> regions;
    gwplace::PairTable costs(n, m);
    for (std::size_t i = 0; i < n; ++i) {
      regions.push_back({std::to_string(i), 0, 1});
      in >> regions[i].rps;
      for (std::size_t j = 0; j < m; ++j) {
        double cost = 0;
        in >> cost;
        costs.set(i, j, cost / regions[i].rps);
      }
    }
    return with_costs(clusters, regions, costs);
  }

  /// The same problem as `warehouses`, with each kind of number in a list of its own.
  [[nodiscard]] gwplace::Instance<> plants() const {
    std::ifstream in(file);
    std::size_t m = 0;
    std::size_t n = 0;
    in >> m >> n;
    std::vector<gwplace::Cluster<>> clusters;
    for (std::size_t j = 0; j < m; ++j) {
      clusters.push_back({std::to_string(j), 0, 0, 0, 1});
      in >> clusters[j].replica_rps;
    }
    for (gwplace::Cluster<>& cluster : clusters) {
      in >> cluster.fixed_cost;
    }
    std::vector<gwplace::Region<>> regions;
    for (std::size_t i = 0; i < n; ++i) {
      regions.push_back({std::to_string(i), 0, 1});
      in >> regions[i].rps;
    }
    gwplace::PairTable costs(n, m);
    for (std::size_t i = 0; i < n; ++i) {
      for (std::size_t j = 0; j < m; ++j) {
        double cost = 0;
        in >> cost;
        costs.set(i, j, cost / regions[i].rps);
      }
    }
    return with_costs(clusters, regions, costs);
  }

  [[nodiscard]] gwplace::Instance<> with_costs(const std::vector<gwplace::Cluster<>>& clusters,
                                               const std::vector<gwplace::Region<>>& regions,
                                               const gwplace::PairTable& costs) const {
    const auto everywhere = [](const auto&, const auto&) { return 0.0; };
    return gwplace::Instance<>(clusters, regions, everywhere,
                               {.headroom = 1, .single_source = variant == "single-source"})
        .with_route_costs(costs);
  }

  [[nodiscard]] gwplace::Instance<> cover() const {
    std::ifstream in(file);
    std::size_t m = 0;
    std::size_t n = 0;
    in >> n >> m;
    std::vector<gwplace::Cluster<>> clusters;
    for (std::size_t j = 0; j < m; ++j) {
      clusters.push_back({std::to_string(j), 0, 0, ample, 1});
      in >> clusters[j].fixed_cost;
    }
    std::vector<gwplace::Region<>> regions;
    gwplace::PairTable latency(n, m);
    for (std::size_t i = 0; i < n; ++i) {
      regions.push_back({std::to_string(i), 1, 1});
      std::size_t count = 0;
      for (in >> count; count > 0; --count) {
        std::size_t column = 0;
        in >> column;
        latency.set(i, column - 1, 0);
      }
    }
    return {clusters, regions, latency};
  }

  [[nodiscard]] gwplace::Instance<> sites() const {
    std::vector<gwplace::Cluster<>> clusters;
    std::vector<gwplace::Region<>> regions;
    std::vector<gwplace::Latency<>> distances;
    std::set<std::string> seen;
    for (const auto& row : plain_rows(file)) {
      if (seen.insert(row[1]).second) {
        const bool pinned = (parameters + "+").find(row[1] + "+") != std::string::npos;
        clusters.push_back({row[1], 1, 0, ample, 1});
        clusters.back().pin = pinned ? gwplace::Pin::open : gwplace::Pin::none;
      }
      if (seen.insert(row[2]).second) {
        regions.push_back({row[2], std::stod(row[3]), number("radius")});
      }
      distances.push_back({row[2], row[1], std::stod(row[0])});
    }
    return {clusters, regions, distances};
  }
};

/// The problems of one variant. The four sizes of `capa` are the `large` ones.
inline std::vector<Published> published(const std::filesystem::path& data,
                                        const std::string& variant, bool large = false) {
  std::vector<Published> list;
  for (const auto& row : plain_rows(data / "data" / "optima.csv")) {
    if (row[1] == variant && row[0].ends_with("capa.txt") == large) {
      list.push_back({data / "data" / row[0], row[1], row[2],
                      row[3] == "infeasible" ? std::nullopt : std::optional(std::stod(row[3]))});
    }
  }
  return list;
}

/// Single-source problems of Holmberg, Ronnqvist and Yuan (1999).
inline std::vector<Published> holmberg(const std::filesystem::path& data) {
  const std::filesystem::path folder = data / "data" / "holmberg";
  std::vector<Published> list;
  for (const auto& row : plain_rows(folder / "optima.csv")) {
    list.push_back({folder / row[0], "single-source", "", std::stod(row[1])});
  }
  return list;
}

} // namespace support
