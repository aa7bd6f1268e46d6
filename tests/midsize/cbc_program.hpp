// The `cbc` program on the complete model of an instance, timed by the processor time that it uses.
#pragma once

#include <cmath>
#include <cstddef>
#include <cstdlib>
#include <filesystem>
#include <fstream>
#include <limits>
#include <optional>
#include <sstream>
#include <string>
#include <system_error>

#include <sys/resource.h>
#include <unistd.h>

#include "gwplace/detail/util/text.hpp"
#include "gwplace/io/lp.hpp"
#include "gwplace/model/plan.hpp"

namespace midsize {

using namespace gwplace;

inline constexpr double no_cost = std::numeric_limits<double>::infinity();

/// `who` is RUSAGE_SELF or RUSAGE_CHILDREN.
inline double processor_seconds(int who) {
  rusage usage{};
  getrusage(who, &usage);
  return static_cast<double>(usage.ru_utime.tv_sec + usage.ru_stime.tv_sec) +
         1e-6 * static_cast<double>(usage.ru_utime.tv_usec + usage.ru_stime.tv_usec);
}

struct PeerAnswer {
  bool finished = false; ///< It proved that nothing is cheaper than `cost`, or than its cutoff.
  double cost = no_cost;
  Fleet<> fleet{};
  double seconds = 0;
};

class CbcProgram {
public:
  static bool is_installed() { return std::system("command -v cbc > /dev/null") == 0; }

  explicit CbcProgram(const Instance<>& instance)
      : instance_(instance), folder_(std::filesystem::temp_directory_path() /
                                     ("gwplace-midsize-" + std::to_string(getpid()))) {
    std::filesystem::create_directories(folder_);
    std::ofstream out(model());
    write_mps(out, instance);
  }

  CbcProgram(const CbcProgram&) = delete;
  CbcProgram& operator=(const CbcProgram&) = delete;
  ~CbcProgram() {
    std::error_code ignored;
    std::filesystem::remove_all(folder_, ignored);
  }

  [[nodiscard]] std::filesystem::path model() const { return folder_ / "model.mps"; }

  /// What it takes to start and to read the model.
  [[nodiscard]] double overhead() const { return run("-quit", 10); }

  /// Looks for plans that cost less than `cutoff`.
  [[nodiscard]] PeerAnswer solve(double seconds, double cutoff = no_cost) const {
    std::filesystem::remove(folder_ / "answer");
    PeerAnswer answer;
    answer.seconds = run("-sec " + std::to_string(seconds) + " -ratio 0 -increment 1e-6" +
                             (cutoff < no_cost ? " -cutoff " + detail::exact_text(cutoff) : "") +
                             " -solve -solution answer",
                         seconds);
    std::ifstream in(folder_ / "answer");
    std::string line;
    std::getline(in, line);
    const bool optimal = line.starts_with("Optimal");
    // Preprocessing that runs out of time says "infeasible" too.
    answer.finished =
        optimal || (line.find("nfeasible") != std::string::npos && answer.seconds < seconds);
    if (optimal || (line.starts_with("Stopped") && line.find("no integer") == std::string::npos)) {
      answer.cost = std::stod(line.substr(line.rfind(' ')));
      answer.fleet = read_fleet(in);
    }
    return answer;
  }

private:
  /// The program overlooks its own limit in a long LP, so the shell sets one too.
  [[nodiscard]] double run(const std::string& flags, double seconds) const {
    const std::string command = "cd '" + folder_.string() + "' && ulimit -c 0 && ulimit -t " +
                                std::to_string(std::lround(1.2 * seconds + 1)) +
                                " && exec cbc model.mps " + flags + " > /dev/null 2>&1";
    const double before = processor_seconds(RUSAGE_CHILDREN);
    [[maybe_unused]] const int status = std::system(command.c_str()); // A crash leaves no answer.
    return processor_seconds(RUSAGE_CHILDREN) - before;
  }

  /// From the columns `y_CLUSTER` and `y_CLUSTER_TYPE`.
  [[nodiscard]] Fleet<> read_fleet(std::istream& in) const {
    Fleet<> fleet;
    for (std::string line; std::getline(in, line);) {
      const std::size_t at = line.find(" y_");
      if (at == std::string::npos) {
        continue;
      }
      std::string name;
      double value = 0;
      std::istringstream(line.substr(at + 3)) >> name >> value;
      Replicas<> replicas{instance_.clusters().at(std::stoul(name)).id,
                          static_cast<int>(std::lround(value))};
      if (const std::size_t type = name.find('_'); type != std::string::npos) {
        replicas.type = instance_.replica_types().at(std::stoul(name.substr(type + 1))).type;
      }
      if (replicas.count > 0) {
        fleet.push_back(replicas);
      }
    }
    return fleet;
  }

  Instance<> instance_;
  std::filesystem::path folder_;
};

} // namespace midsize
