// What the parts of the reproduction share: its files, its progress line and its tables.
#pragma once

#include <unistd.h>

#include <algorithm>
#include <cstddef>
#include <iomanip>
#include <iostream>
#include <sstream>
#include <string>
#include <utility>
#include <vector>

#include "gwplace/analysis/options.hpp"
#include "gwplace/io/csv_writer.hpp"
#include "gwplace/io/file.hpp"
#include "gwplace/output/chart.hpp"

namespace paper {

using Row = std::vector<std::string>;

inline std::string fixed(double value, int decimals) {
  std::ostringstream text;
  text << std::fixed << std::setprecision(decimals) << value;
  return text.str();
}

/// A bar that is redrawn on a terminal, and one line at the end elsewhere.
inline gwplace::StepCallback progress(std::string title) {
  return [title = std::move(title)](std::size_t done, std::size_t total) {
    constexpr std::size_t width = 30;
    const bool terminal = isatty(STDERR_FILENO) != 0;
    if (terminal || done == total) {
      const std::size_t filled = width * done / total;
      std::cerr << (terminal ? "\r[" : "[") << std::string(filled, '#')
                << std::string(width - filled, '.') << "] " << title << ' ' << done << '/' << total
                << (done == total ? "\n" : "") << std::flush;
    }
  };
}

/// Each file is written as soon as it is known, so a run that is interrupted keeps its results.
class Output {
public:
  explicit Output(std::filesystem::path folder) : folder_(std::move(folder)) {
    std::filesystem::create_directories(folder_);
  }

  void file(const std::string& name, const std::string& text) const {
    gwplace::write_file(folder_ / name, text);
  }

  template <class Chart> void figure(const std::string& name, const Chart& chart) const {
    file(name + ".svg", gwplace::to_svg(chart));
  }

  /// Writes `name.csv`, and prints the table. The first row is the header.
  void table(const std::string& name, const std::vector<Row>& rows) const {
    std::vector<std::size_t> widths(rows.front().size());
    std::string csv;
    for (const Row& row : rows) {
      csv += gwplace::detail::csv_line(row);
      for (std::size_t k = 0; k < row.size(); ++k) {
        widths[k] = std::max(widths[k], row[k].size());
      }
    }
    file(name + ".csv", csv);
    std::cout << name << '\n';
    for (const Row& row : rows) {
      for (std::size_t k = 0; k < row.size(); ++k) {
        std::cout << std::setw(static_cast<int>(widths[k]) + 2) << row[k];
      }
      std::cout << '\n';
    }
    std::cout << std::endl;
  }

private:
  std::filesystem::path folder_;
};

} // namespace paper
