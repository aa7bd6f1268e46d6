// Redoes every table and figure of the paper. docs/reference/paper.md reads the results.
#include <exception>
#include <iostream>
#include <string>
#include <vector>

#include "canonical.hpp"
#include "trials.hpp"

int main(int argc, char** argv) try {
  std::vector<std::string> arguments(argv + 1, argv + argc);
  const bool quick = std::erase(arguments, "--quick") > 0;
  if (arguments.size() != 1 || arguments[0].starts_with('-')) {
    std::cerr << "usage: gwplace_paper FOLDER [--quick]\n"
                 "Writes the paper's tables as CSV and its figures as SVG.\n"
                 "  --quick  leave out the timings of the paper's own model, which take minutes\n";
    return arguments == std::vector<std::string>{"--help"} ? 0 : 2;
  }
  const paper::Output out(arguments[0]);
  const gwplace::Instance<> canonical = gwplace::generate().instance;
  paper::instance_tables(canonical, out);
  paper::baselines(canonical, out);
  paper::sensitivity(canonical, out);
  paper::greedy_scaling(out);
  paper::greedy_gap(paper::methods(quick), out);
  paper::exact_scaling(paper::methods(quick), out);
  std::cerr << "The tables and figures are in " << arguments[0] << '\n';
  return 0;
} catch (const std::exception& error) {
  std::cerr << "gwplace_paper: " << error.what() << '\n';
  return 1;
}
