// The one exception family of the library.
#pragma once

#include "gwplace/detail/util/hide_macros.inc"

#include <cstddef>
#include <stdexcept>
#include <string>
#include <utility>
#include <vector>

namespace gwplace {

/// Base of everything that gwplace throws. An instance without a plan is a status, and no
/// exception.
class Error : public std::runtime_error {
public:
  using std::runtime_error::runtime_error;
};

/// One fault in the input. `message` is a whole sentence; the rest repeats its parts as data.
struct InputProblem {
  std::string message;     ///< For people. Its wording may change.
  std::string item = {};   ///< What is wrong, such as `cluster 'east'`.
  std::string column = {}; ///< The field or column.
  std::string value = {};  ///< The value at fault, as text.
  std::string file = {};   ///< Empty unless a file was read.
  std::size_t line = 0;    ///< From 1; 0 when unknown.
  std::string limit = {};  ///< The member of `ReadLimits` that was passed. `what()` names it.
};

/// Bad input. `what()` has a line for each problem.
class InputError : public Error {
public:
  /// From a list of faults.
  explicit InputError(std::vector<InputProblem> problems)
      : Error(describe(problems)), problems_(std::move(problems)) {}
  /// From one sentence, which becomes the only problem.
  explicit InputError(const std::string& message) : Error(message), problems_{{message}} {}

  /// The item, the column and the value of each fault.
  [[nodiscard]] const std::vector<InputProblem>& problems() const noexcept { return problems_; }

private:
  static std::string describe(const std::vector<InputProblem>& problems) {
    std::string text;
    for (const InputProblem& problem : problems) {
      text += text.empty() ? "" : "\n";
      if (!problem.file.empty()) {
        text += problem.line > 0 ? problem.file + ":" + std::to_string(problem.line) : problem.file;
        text += ": ";
      }
      text +=
          problem.limit.empty() ? problem.message : problem.message + " (" + problem.limit + ")";
    }
    return text;
  }

  std::vector<InputProblem> problems_;
};

/// What a placer does not support, and what does.
struct Refusal {
  std::string name;        ///< As C++ knows the placer: `SearchPlacer`.
  std::string title;       ///< As a planner does: `the search solver`. If empty, `name` serves.
  std::string feature;     ///< Such as `steady routing`.
  std::string alternative; ///< What supports it, such as `the exact solver`. May be empty.
};

/// A placer was given a part of the model that it cannot honour. The message names the part.
class UnsupportedError : public Error {
public:
  using Error::Error;
  /// `what()` then names the placer as C++ knows it.
  explicit UnsupportedError(Refusal refusal)
      : Error(describe(refusal.name, refusal)), refusal_(std::move(refusal)) {}

  /// Empty if the error was made from a sentence.
  [[nodiscard]] const Refusal& refusal() const noexcept { return refusal_; }

  /// `what()`, for a reader who has not written the C++.
  [[nodiscard]] std::string plain_message() const {
    return refusal_.title.empty() ? what() : describe(refusal_.title, refusal_);
  }

private:
  static std::string describe(const std::string& who, const Refusal& refusal) {
    return who + " does not support " + refusal.feature +
           (refusal.alternative.empty() ? "" : "; " + refusal.alternative + " does");
  }

  Refusal refusal_;
};

/// A solver failed, or produced a plan that `check` refused. Never the caller's fault. Please
/// report it: `testing::to_cpp` prints the instance.
class SolverError : public Error {
public:
  using Error::Error;
};

} // namespace gwplace

#include "gwplace/detail/util/restore_macros.inc"
