// A first instance from traffic by country, prices and the catalogue. See docs/how-to/init.md.
#pragma once

#include "gwplace/detail/util/hide_macros.inc"

#include <string>
#include <utility>
#include <vector>

#include "gwplace/detail/util/linkage.hpp"
#include "gwplace/draft/draft_options.hpp"
#include "gwplace/io/file.hpp"

namespace gwplace {

/// What `draft_instance` gives.
struct Draft {
  Instance<> instance; ///< As `files` read back: ready to solve, with every latency an estimate.
  /// The sheets, under comments that say what to put in. `write_folder` saves them.
  std::vector<OutputFile> files{};
  double peak_rps = 0;              ///< Of all countries together.
  std::vector<std::string> notes{}; ///< What was assumed, in the order that it arose.
  std::vector<Note> coded_notes{};  ///< `notes` as data.
  SolveDefaults solve_defaults{};   ///< As in `files`. Give them to a placer, or it may never end.
};

/// Bad input for a draft. A problem's `column` is the member of `DraftOptions` that can mend it, or
/// else a column of a price table.
class DraftError : public InputError {
public:
  /// Has the problems of `error`.
  DraftError(const InputError& error, std::vector<Note> notes)
      : InputError(error), notes_(std::move(notes)) {}

  /// What had been assumed until then, which may be the cause.
  [[nodiscard]] const std::vector<Note>& coded_notes() const noexcept { return notes_; }

private:
  std::vector<Note> notes_;
};

/// Makes a first instance from traffic by country. It reads the files of `options.prices`, and
/// writes none. Throws `DraftError`.
[[nodiscard]] GWPLACE_API Draft draft_instance(const DraftOptions& options = {});

} // namespace gwplace

#ifndef GWPLACE_COMPILED
#include "gwplace/draft/draft.ipp"
#endif

#include "gwplace/detail/util/restore_macros.inc"
