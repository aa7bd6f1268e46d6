// Scratch folders of instance files, and a small instance to vary.
#pragma once

#include <filesystem>
#include <fstream>
#include <map>
#include <random>
#include <sstream>
#include <string>
#include <vector>

#include "gwplace/io/json.hpp"
#include "support/catch.hpp"

namespace io_test {

using namespace gwplace;
using support::contains;
namespace fs = std::filesystem;

using Texts = std::vector<std::string>;
using Files = std::map<std::string, std::string>;

class Scratch {
public:
  explicit Scratch(const Files& files = {}) {
    do {
      path = fs::temp_directory_path() / ("gwplace-io-" + std::to_string(std::random_device{}()));
    } while (!fs::create_directory(path));
    for (const auto& [name, text] : files) {
      std::ofstream(path / name, std::ios::binary) << text;
    }
  }
  Scratch(const Scratch&) = delete;
  Scratch& operator=(const Scratch&) = delete;
  ~Scratch() {
    std::error_code ignored;
    fs::remove_all(path, ignored);
  }

  fs::path path;
};

inline std::string text_of(const fs::path& file) {
  std::ostringstream text;
  text << std::ifstream(file, std::ios::binary).rdbuf();
  return text.str();
}

inline Files files_in(const fs::path& folder) {
  Files files;
  for (const auto& entry : fs::recursive_directory_iterator(folder)) {
    files[entry.path().lexically_relative(folder).generic_string()] =
        entry.is_directory() ? "" : text_of(entry.path());
  }
  return files;
}

inline std::string replaced(std::string text, const std::string& from, const std::string& to) {
  for (auto at = text.find(from); at != std::string::npos; at = text.find(from, at + to.size())) {
    text.replace(at, from.size(), to);
  }
  return text;
}

inline fs::path full_example() { return support::source_dir() / "tests/io/data/full"; }

inline Instance<> clean_instance() {
  return {{{"east", 1072.5, 248, 1200, 20}, {"zürich", 60, 210.25, 1500, 12}},
          {{"boston", 2500, 50}, {"paris", 800, 75.5}, {"lima", 10, 150}},
          {{"boston", "east", 9},
           {"boston", "zürich", 95.25},
           {"paris", "east", 80},
           {"paris", "zürich", 12.5},
           {"lima", "east", 110}}};
}

/// The files of `clean_instance`, with `changes` in place of their namesakes.
inline Files clean_files(Files changes = {}) {
  changes.insert(
      {{"clusters.csv", "id,fixed_cost,replica_cost,replica_rps,max_replicas\n"
                        "east,1072.5,248,1200,20\nzürich,60,210.25,1500,12\n"},
       {"regions.csv", "id,rps,sla_ms\nboston,2500,50\nparis,800,75.5\nlima,10,150\n"},
       {"latency.csv", "region,east,zürich\nboston,9,95.25\nparis,80,12.5\nlima,110,\n"}});
  return changes;
}

/// The clean files with rules, their terms, a quota's floors and the clusters' own measures.
inline Files ruled_files() {
  return clean_files(
      {{"clusters.csv", "id,fixed_cost,replica_cost,replica_rps,max_replicas,provider,country,"
                        "per_replica_water,Per replica carbon,health_check_id,placeholder\n"
                        "east,1,1,1,9,aws,US,-2,40.5,hc-1,fixed_cost|replica_cost\n"
                        "zürich,1,1,1,9,gcp,CH,,3,,\n"},
       {"replica_types.csv",
        "cluster,type,replica_cost,replica_rps,max_replicas\neast,(own),1,1,1"},
       {"quotas.csv", "provider,min_replicas,min_clusters\naws,2,1\n"},
       {"settings.csv", "setting,value\nrouting,steady\n"},
       {"rules.csv", "name,clusters,measure,min,max\nshare,aws,replica_share,,60%\n"
                     "green,*,carbon,,\"10,000\"\nmine,,,-1,5\n"},
       {"rule_terms.csv", "rule,cluster,open,replicas,type\nmine,east,2,,\nmine,east,,-1,(own)\n"
                          "mine,east,,3,\\(own)\n"}});
}

/// The clean files with backends, commitments, periods and the settings that go with them.
inline Files operated_files(Files changes = {}) {
  changes.insert(
      {{"clusters.csv",
        "id,fixed_cost,replica_cost,replica_rps,max_replicas,country,lat,lon,"
        "committed_replicas,reserved_cost\n"
        "east,72,248,1200,20,US,39,-77.5,2,150\nzürich,60,210,1500,12,CH,47.4,8.5,,\n"},
       {"regions.csv", "id,sla_ms,response_kb\nboston,150,1\nparis,150,1\nlima,400,1\n"},
       {"demand.csv", "region,night,day\nboston,100,2500\nparis,50,800\nlima,10,10\n"},
       {"backends.csv",
        "id,provider,country,lat,lon\ndb-us,aws,US,39,-77.5\ndb-eu,gcp,DE,50.1,8.7\n"},
       {"backend_latency.csv", "cluster,backend,latency_ms,transfer_per_gb\n"
                               "zürich,db-eu,7,0.02\neast,db-us,1.5,0\neast,db-eu,90,0.05\n"},
       {"settings.csv", "setting,value\nclient_round_trips,3\ntarget_ms,120\ntarget_share,80%\n"
                        "latency_price,$2\nautoscale,yes\ndemand_scale,110%\n"}});
  return clean_files(changes);
}

/// The clean files with one piece of one of them changed.
inline Files edited(const std::string& file, const std::string& from, const std::string& to) {
  Files files = clean_files();
  REQUIRE_THAT(files.at(file), contains(from));
  files[file] = replaced(files[file], from, to);
  return files;
}

inline Loaded load(const Files& files, const ReadOptions& options = {}) {
  return read_csv_instance(Scratch(files).path, options);
}

inline std::string joined(const std::vector<std::string>& notes) {
  std::string text;
  for (const std::string& note : notes) {
    text += note + "\n";
  }
  return text;
}

inline std::string notes_on(const Files& files, const ReadOptions& options = {}) {
  return joined(load(files, options).notes);
}

inline std::string warnings_in(std::vector<std::string> notes) {
  std::erase_if(notes, [](const std::string& note) { return !note.starts_with("warning: "); });
  return joined(notes);
}

inline std::string warnings_on(const Files& files, const ReadOptions& options = {}) {
  return warnings_in(load(files, options).notes);
}

inline Files with_latency(const std::string& text) { return clean_files({{"latency.csv", text}}); }

/// Empty if the files are read.
inline std::string refusal(const Files& files, const ReadOptions& options = {}) {
  return support::message_of<InputError>([&] { return load(files, options); });
}

/// Compares records, and so owes nothing to the writers.
inline void require_same(const Instance<>& a, const Instance<>& b) {
  REQUIRE((a.clusters() == b.clusters()));
  REQUIRE((a.regions() == b.regions()));
  REQUIRE((a.settings() == b.settings()));
  REQUIRE((a.latency() == b.latency()));
  REQUIRE((a.route_costs() == nullptr) == (b.route_costs() == nullptr));
  REQUIRE((a.route_costs() == nullptr || *a.route_costs() == *b.route_costs()));
  REQUIRE((a.replica_types() == b.replica_types()));
  REQUIRE((a.quotas() == b.quotas()));
  REQUIRE((a.backends() == b.backends()));
  REQUIRE((a.backend_latency() == b.backend_latency()));
  REQUIRE((a.current_routes() == b.current_routes()));
  REQUIRE((a.rules() == b.rules()));
  REQUIRE((a.failure_domains() == b.failure_domains()));
  REQUIRE(detail::view_of(a).periods == detail::view_of(b).periods);
  REQUIRE(detail::view_of(a).demand == detail::view_of(b).demand);
}

inline void require_clean(const Files& files) {
  CAPTURE(refusal(files));
  require_same(load(files).instance, clean_instance());
}

} // namespace io_test
