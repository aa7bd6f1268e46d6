// General solvers, run as programs on a model file, on one thread and to zero gap.
#pragma once

#include <algorithm>
#include <array>
#include <chrono>
#include <cstdio>
#include <cstdlib>
#include <filesystem>
#include <fstream>
#include <optional>
#include <stdexcept>
#include <string>

#include <unistd.h>

#include "gwplace/model/options.hpp"

namespace suite {

/// A run that is not proved counts as its time limit.
struct PeerRun {
  double seconds = 0;
  bool proved = false;
  std::optional<double> cost;
  std::optional<double> bound;
};

class Peers {
public:
  explicit Peers(double limit)
      : limit_(limit), folder_(std::filesystem::temp_directory_path() /
                               ("gwplace-bench-" + std::to_string(getpid()))) {
    if (shell("cbc quit").text.find("Version") == std::string::npos) {
      throw std::runtime_error("the `cbc` program is missing; Debian has it in coinor-cbc");
    }
    for (const std::string python : {"python3", "/usr/bin/python3"}) {
      if (scipy_.empty() && shell(python + " -c 'from scipy.optimize import milp'").ok) {
        scipy_ = python + " '" GWPLACE_SUITE_DIR "/scipy_highs.py'";
      }
    }
    native_ = shell("highs --version").ok;
    if (!native_ && scipy_.empty()) {
      throw std::runtime_error("HiGHS is missing: put `highs` on PATH, or install python3-scipy");
    }
    std::filesystem::create_directories(folder_);
    std::ofstream(folder_ / "highs.txt") << "mip_rel_gap = 0\nthreads = 1\n";
  }

  Peers(const Peers&) = delete;
  Peers& operator=(const Peers&) = delete;
  ~Peers() {
    std::error_code ignored;
    std::filesystem::remove_all(folder_, ignored);
  }

  [[nodiscard]] std::string versions() const {
    const std::string highs = shell(native_ ? "highs --version" : scipy_ + " --version").text;
    return "CBC " + rest_of_line(shell("cbc quit").text, "Version: ") + "; HiGHS " +
           rest_of_line(highs, "HiGHS ") +
           (native_ ? "" : ", through SciPy " + rest_of_line(highs, "SciPy "));
  }

  /// Where to write a model for the calls below.
  [[nodiscard]] std::filesystem::path file(const std::string& extension) const {
    return folder_ / ("model." + extension);
  }

  /// Starting the program and reading the file are not counted.
  [[nodiscard]] PeerRun cbc(const std::filesystem::path& model) const {
    const std::string start = "cbc '" + model.string() + "' ";
    const double reading = shell(start + "quit").seconds;
    const Output run = shell(start + "timeMode elapsed sec " + std::to_string(limit_) + " solve");
    return limited({run.seconds - reading,
                    run.text.find("Result - Optimal solution found") != std::string::npos,
                    number_after(run.text, "Objective value:"),
                    number_after(run.text, "Lower bound:")});
  }

  [[nodiscard]] PeerRun highs(const std::filesystem::path& model) const {
    const std::string file = " '" + model.string() + "' ";
    const Output run =
        shell(native_ ? "cd '" + folder_.string() + "' && highs" + file +
                            "--options_file highs.txt --time_limit " + std::to_string(limit_)
                      : scipy_ + file + std::to_string(limit_));
    const std::string report = run.text.substr(std::min(run.text.rfind("Status"), run.text.size()));
    if (report.empty()) {
      throw std::runtime_error("HiGHS failed: " + run.text);
    }
    return limited({number_after(run.text, "Solve seconds").value_or(run.seconds),
                    rest_of_line(report, "Status").ends_with("Optimal"),
                    number_after(report, "Primal bound"), number_after(report, "Dual bound")});
  }

private:
  struct Output {
    std::string text;
    bool ok = false;
    double seconds = 0;
  };

  static Output shell(const std::string& command) {
    Output output;
    const auto start = std::chrono::steady_clock::now();
    if (FILE* pipe = popen((command + " 2>&1 </dev/null").c_str(), "r")) {
      std::array<char, 4096> chunk{};
      while (const std::size_t size = std::fread(chunk.data(), 1, chunk.size(), pipe)) {
        output.text.append(chunk.data(), size);
      }
      output.ok = pclose(pipe) == 0;
    }
    output.seconds = gwplace::Seconds(std::chrono::steady_clock::now() - start).count();
    return output;
  }

  static std::string rest_of_line(const std::string& text, const std::string& label) {
    const std::size_t at = text.find(label);
    if (at == std::string::npos) {
      return "";
    }
    const std::string line =
        text.substr(at + label.size(), text.find('\n', at) - at - label.size());
    return line.substr(0, line.find_last_not_of(' ') + 1);
  }

  static std::optional<double> number_after(const std::string& text, const std::string& label) {
    const std::string line = rest_of_line(text, label);
    return line.empty() ? std::nullopt : std::optional(std::strtod(line.c_str(), nullptr));
  }

  [[nodiscard]] PeerRun limited(PeerRun run) const {
    run.seconds = run.proved ? std::clamp(run.seconds, 1e-3, limit_) : limit_;
    return run;
  }

  double limit_;
  std::filesystem::path folder_;
  std::string scipy_;
  bool native_ = false;
};

} // namespace suite
