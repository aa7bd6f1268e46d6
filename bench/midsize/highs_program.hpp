// SciPy's HiGHS, as one process that answers many models: starting Python takes longer than a
// solve.
#pragma once

#include <array>
#include <cstdio>
#include <cstdlib>
#include <filesystem>
#include <fstream>
#include <stdexcept>
#include <string>
#include <system_error>

#include <sys/stat.h>
#include <unistd.h>

namespace midsize {

class HighsProgram {
public:
  HighsProgram()
      : pipe_(std::filesystem::temp_directory_path() /
              ("gwplace-highs-" + std::to_string(getpid()))) {
    const std::string python = find_python();
    if (mkfifo(pipe_.c_str(), 0600) != 0) {
      throw std::runtime_error("cannot make the pipe " + pipe_.string());
    }
    const std::string command =
        python + " '" GWPLACE_HIGHS_SCRIPT "' --race < '" + pipe_.string() + "'";
    answers_ = popen(command.c_str(), "r");
    if (answers_ == nullptr) {
      throw std::runtime_error("cannot run " + command);
    }
    questions_.open(pipe_);
    std::filesystem::remove(pipe_);
  }

  HighsProgram(const HighsProgram&) = delete;
  HighsProgram& operator=(const HighsProgram&) = delete;
  ~HighsProgram() {
    questions_.close();
    pclose(answers_);
  }

  /// The processor time of its proof, without reading the model. Infinite past `seconds`.
  double seconds_to_prove(const std::filesystem::path& model, double seconds) {
    questions_ << seconds << ' ' << model.string() << '\n' << std::flush;
    std::array<char, 256> line{};
    if (std::fgets(line.data(), line.size(), answers_) == nullptr) {
      throw std::runtime_error("HiGHS gave no answer");
    }
    return std::strtod(line.data(), nullptr);
  }

private:
  static std::string find_python() {
    for (std::string python : {"python3", "/usr/bin/python3"}) {
      if (std::system((python + " -c 'import scipy' 2> /dev/null").c_str()) == 0) {
        return python;
      }
    }
    throw std::runtime_error("HiGHS is missing: install python3-scipy");
  }

  std::filesystem::path pipe_;
  std::ofstream questions_;
  FILE* answers_ = nullptr;
};

} // namespace midsize
