// The names and bits of text that all exports share.
#pragma once

#include <cstddef>
#include <map>
#include <string>
#include <string_view>
#include <vector>

#include "gwplace/detail/util/wording.hpp"
#include "gwplace/io/detail/text/cells.hpp"
#include "gwplace/output/export.hpp"

namespace gwplace::detail::output {

GWPLACE_LAZY std::string export_heading(std::string_view comment) {
  return std::string(comment).append(" ").append(export_mark).append("; edits will be lost.\n");
}

GWPLACE_LAZY std::string lower_cased(std::string text) {
  for (char& c : text) {
    c = lower(c);
  }
  return text;
}

/// Lower-case letters, digits and inner hyphens.
GWPLACE_LAZY bool is_label(std::string_view name, std::size_t most) {
  return !name.empty() && name.size() <= most && name.front() != '-' && name.back() != '-' &&
         name.find_first_not_of("abcdefghijklmnopqrstuvwxyz0123456789-") == std::string_view::npos;
}

GWPLACE_LAZY void require_label(Faults<>& faults, const char* kind, const std::string& name) {
  if (!is_label(name, 63)) {
    faults.add(named(kind, name), "id", name,
               "to be exported, a name must be 1 to 63 lower-case letters, digits and inner "
               "hyphens");
  }
}

/// Ids as labels. DNS, and some file systems, do not tell `FR` from `fr`.
GWPLACE_LAZY class IdLabels {
public:
  explicit IdLabels(const char* kind) : kind_(kind) {}

  std::string add(const std::string& id, Faults<>& faults) {
    const auto [at, fresh] = ids_.emplace(lower_cased(id), id);
    if (!is_label(at->first, 48)) {
      faults.add(named(kind_, id), "id", id,
                 "to be exported, an id must be 1 to 48 letters, digits and inner hyphens");
    } else if (!fresh) {
      faults.add(named(kind_, id), "id", id,
                 "it differs only in case from " + named(kind_, at->second));
    }
    return at->first;
  }

private:
  const char* kind_;
  std::map<std::string, std::string> ids_;
};

/// In double quotes, for YAML and JSON. `text` has no control character.
GWPLACE_LAZY std::string in_quotes(std::string_view text) {
  std::string result = "\"";
  for (const char c : text) {
    result.append(c == '"' || c == '\\' ? 1 : 0, '\\').append(1, c);
  }
  return result + '"';
}

/// As one word of a POSIX shell.
GWPLACE_LAZY std::string shell_word(const std::string& text) {
  if (lower_cased(text).find_first_not_of("abcdefghijklmnopqrstuvwxyz0123456789-_./:") ==
      std::string::npos) {
    return text;
  }
  std::string word = "'";
  for (const char c : text) {
    word.append(1, c).append(c == '\'' ? "\\''" : "");
  }
  return word + '\'';
}

/// `'a', 'b', 'c' and 7 more`
GWPLACE_LAZY std::string some_of(std::vector<std::string> names) {
  for (std::string& name : names) {
    name.insert(name.begin(), '\'');
    name += '\'';
  }
  return words::and_list(names);
}

/// Adds `note` with the names after it, if there are any.
GWPLACE_LAZY void tell_of(Export& result, Note note, const std::vector<std::string>& names) {
  if (!names.empty()) {
    note.text += ": " + some_of(names);
    add_note(result, std::move(note));
  }
}

} // namespace gwplace::detail::output
