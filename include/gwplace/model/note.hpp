// What the library has to say beside an answer, as data. docs/reference/notes.md lists the codes.
#pragma once

#include "gwplace/detail/util/hide_macros.inc"

#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "gwplace/detail/util/linkage.hpp"
#include "gwplace/detail/util/sequences.hpp"

namespace gwplace {

/// How much a `Note` matters.
enum class Severity {
  info,    ///< What was assumed, passed over or left unproved.
  warning, ///< The answer may not be the one that was meant.
};

/// The enumerator's name.
constexpr std::string_view to_string(Severity severity) {
  switch (severity) {
  case Severity::info: return "info";
  case Severity::warning: return "warning";
  }
  return "unknown";
}

/// A remark for whoever reads an answer. docs/reference/notes.md lists the codes.
struct Note {
  /// Stable, such as `placeholders`. It is text, so that a host's placer can have codes of its own.
  std::string code;
  Severity severity = Severity::info; ///< Warnings deserve a look before acting.
  std::string text;                   ///< For people. Its wording may change with any release.

  bool operator==(const Note&) const = default;
};

/// The note as the lists of strings have it: its text, after `warning: ` if it is one.
[[nodiscard]] inline std::string to_string(const Note& note) {
  return note.severity == Severity::warning ? "warning: " + note.text : note.text;
}

/// Adds to both `coded_notes` and `notes` of a `Result`, or of anything else that has the two. An
/// `Export` has its warnings in a list of their own.
template <class Holder> void add_note(Holder& holder, Note note) {
  if constexpr (requires { holder.warnings; }) {
    (note.severity == Severity::warning ? holder.warnings : holder.notes).push_back(note.text);
  } else {
    holder.notes.push_back(to_string(note));
  }
  holder.coded_notes.push_back(std::move(note));
}

namespace detail {

// Give these the code as a literal: a test finds it there, and looks it up in the docs.
GWPLACE_LAZY Note info_note(const char* code, std::string text) {
  return {code, Severity::info, std::move(text)};
}

GWPLACE_LAZY Note warning_note(const char* code, std::string text) {
  return {code, Severity::warning, std::move(text)};
}

template <class Holder> void add_notes(Holder& holder, const std::vector<Note>& notes) {
  for (const Note& note : notes) {
    gwplace::add_note(holder, note);
  }
}

template <class Holder> Holder with_notes(Holder holder, const std::vector<Note>& notes) {
  add_notes(holder, notes);
  return holder;
}

/// A note for each of the holder's strings. Files of 1.0 and 1.1 have only strings, and a host may
/// add one alone, so this is the one place that reads a note's text.
template <class Holder> std::vector<Note> notes_of(const Holder& holder) {
  constexpr std::string_view mark = "warning: ";
  std::vector<Note> notes;
  notes.reserve(holder.notes.size());
  for (const std::string& text : holder.notes) {
    const auto coded =
        find_where(holder.coded_notes, [&](const Note& note) { return to_string(note) == text; });
    notes.push_back(coded != holder.coded_notes.end() ? *coded
                    : text.starts_with(mark) ? warning_note("uncoded", text.substr(mark.size()))
                    : text.starts_with("placeholders stand for ") ? info_note("placeholders", text)
                                                                  : info_note("uncoded", text));
  }
  return notes;
}

} // namespace detail
} // namespace gwplace

#include "gwplace/detail/util/restore_macros.inc"
