// What a reader has to say about its input: problems, warnings and notes.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "gwplace/io/detail/text/cells.hpp"
#include "gwplace/model/errors.hpp"

namespace gwplace::detail {

/// For a fault after which the rest of a file cannot be read.
[[noreturn]] inline void refuse_input(const std::string& file, std::size_t line,
                                      const std::string& message, std::string column = {}) {
  throw InputError(
      std::vector<InputProblem>{{printable(message), "", std::move(column), "", file, line}});
}

inline std::string past_limit(std::string_view what, std::uintmax_t limit, std::string_view name) {
  return "there are over " + std::to_string(limit) + " " + std::string(what) +
         ", which is the limit (" + std::string(name) + ")";
}

class ReadLog {
public:
  /// A file with this many problems is not read further.
  static constexpr std::size_t most_in_a_file = 20;

  void add(InputProblem problem) {
    const std::size_t earlier = count_in(problem.file);
    if (earlier < most_in_a_file) {
      problem.message = printable(problem.message);
      problems_.push_back(std::move(problem));
    } else if (earlier == most_in_a_file) {
      problems_.push_back({"further problems are not listed", "", "", "", problem.file});
    }
  }

  void note(const std::string& file, const std::string& text) {
    notes_.push_back(printable(file.empty() ? text : file + ": " + text));
  }

  void warn(const std::string& file, const std::string& text) {
    warnings_.push_back("warning: " + printable(file.empty() ? text : file + ": " + text));
  }

  /// Records that a file had use for an option, or for the chosen column of a field.
  void used(std::string_view option) { used_.emplace_back(option); }
  [[nodiscard]] bool has_used(std::string_view option) const {
    return std::find(used_.begin(), used_.end(), option) != used_.end();
  }

  /// What had been said before a file was read, so that a second reading can take back the first.
  struct Mark {
    std::size_t problems;
    std::size_t warnings;
    std::size_t notes;
  };

  [[nodiscard]] Mark mark() const { return {problems_.size(), warnings_.size(), notes_.size()}; }

  void return_to(const Mark& mark) {
    problems_.resize(mark.problems);
    warnings_.resize(mark.warnings);
    notes_.resize(mark.notes);
  }

  /// Runs `step`, keeping the problems that it throws.
  template <class Step> void attempt(Step step) {
    try {
      step();
    } catch (const InputError& error) {
      problems_.insert(problems_.end(), error.problems().begin(), error.problems().end());
    }
  }

  [[nodiscard]] bool ok() const { return problems_.empty(); }
  [[nodiscard]] bool has_problem(const std::string& file) const { return count_in(file) > 0; }
  [[nodiscard]] bool full(const std::string& file) const {
    return problems_.size() > most_in_a_file && count_in(file) > most_in_a_file;
  }

  void throw_if_any() const {
    if (!ok()) {
      throw InputError(problems_);
    }
  }

  [[nodiscard]] std::vector<std::string> notes() const {
    std::vector<std::string> all = warnings_;
    all.insert(all.end(), notes_.begin(), notes_.end());
    return all;
  }

private:
  [[nodiscard]] std::size_t count_in(const std::string& file) const {
    std::size_t count = 0;
    for (const InputProblem& problem : problems_) {
      count += problem.file == file ? 1U : 0U;
    }
    return count;
  }

  std::vector<InputProblem> problems_;
  std::vector<std::string> warnings_;
  std::vector<std::string> notes_;
  std::vector<std::string> used_;
};

} // namespace gwplace::detail
