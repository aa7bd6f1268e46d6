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
#include "gwplace/model/note.hpp"

namespace gwplace::detail {

/// For a fault after which the rest of a file cannot be read.
GWPLACE_LAZY [[noreturn]] void refuse_input(const std::string& file, std::size_t line,
                                            const std::string& message, std::string column = {}) {
  throw InputError(
      std::vector<InputProblem>{{printable(message), "", std::move(column), "", file, line}});
}

/// `name` is the limit's, in `ReadLimits`.
GWPLACE_LAZY [[noreturn]] void refuse_past(const std::string& file, std::size_t line,
                                           const char* what, std::uintmax_t limit,
                                           const char* name) {
  const std::string message =
      "there are over " + std::to_string(limit) + " " + what + ", which is the limit";
  throw InputError(std::vector<InputProblem>{{message, "", "", "", file, line, name}});
}

GWPLACE_LAZY class ReadLog {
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

  void add_note(Note note) { notes_.push_back(std::move(note)); }

  void note(const char* code, const std::string& file, const std::string& text) {
    add_note(info_note(code, printable(file.empty() ? text : file + ": " + text)));
  }

  void warn(const char* code, const std::string& file, const std::string& text) {
    note(code, file, text);
    notes_.back().severity = Severity::warning;
  }

  /// Records that a file had use for an option, or for the chosen column of a field.
  void used(std::string_view option) { used_.emplace_back(option); }
  [[nodiscard]] bool has_used(std::string_view option) const { return contains(used_, option); }

  /// What had been said before a file was read, so that a second reading can take back the first.
  struct Mark {
    std::size_t problems;
    std::size_t notes;
  };

  [[nodiscard]] Mark mark() const { return {problems_.size(), notes_.size()}; }

  void return_to(const Mark& mark) {
    problems_.resize(mark.problems);
    notes_.resize(mark.notes);
  }

  /// Runs `step`, keeping the problems that it throws.
  template <class Step> void attempt(Step step) {
    try {
      step();
    } catch (const InputError& error) {
      append(problems_, error.problems());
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

  /// The warnings come first.
  [[nodiscard]] std::vector<Note> notes() const {
    std::vector<Note> all = notes_;
    std::stable_partition(all.begin(), all.end(),
                          [](const Note& note) { return note.severity == Severity::warning; });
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
  std::vector<Note> notes_;
  std::vector<std::string> used_;
};

} // namespace gwplace::detail
