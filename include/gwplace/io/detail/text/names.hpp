// Names as people type them: loose comparison, and the nearest known one.
#pragma once

#include <algorithm>
#include <cstddef>
#include <optional>
#include <string>
#include <string_view>

#include "gwplace/io/detail/text/cells.hpp"
#include "gwplace/synth/countries.hpp"

namespace gwplace::detail {

/// A header without case, spacing or punctuation: `Fixed Cost ($)` is `fixedcost`.
GWPLACE_LAZY std::string squeezed(std::string_view text) {
  std::string out;
  for (const char c : text) {
    if (is_digit(c) || (lower(c) >= 'a' && lower(c) <= 'z')) {
      out += lower(c);
    }
  }
  return out;
}

/// The plain letter under each character from U+00C0 to U+017F; `?` where there is none.
inline constexpr std::string_view plain_letters =
    "aaaaaa?ceeeeiiii?nooooo??uuuuy??aaaaaa?ceeeeiiii?nooooo??uuuuy?y"
    "aaaaaaccccccccdd??eeeeeeeeeegggggggghh??iiiiiiiii???jjkk?llllll?"
    "???nnnnnn???oooooo??rrrrrrsssssssstttt??uuuuuuuuuuuuwwyyyzzzzzz?";

/// An id without case, accents, width or the kind of its separators. Separators still count,
/// because `us-east-1` and `us-east1` are different places.
GWPLACE_LAZY std::string folded(std::string_view text) {
  std::string out;
  for (text = trimmed(text); !text.empty();) {
    const std::size_t lead = static_cast<unsigned char>(text[0]);
    const std::size_t code = lead / 32 == 6 && text.size() > 1
                                 ? lead % 32 * 64 + static_cast<unsigned char>(text[1]) % 64U
                                 : 0;
    std::size_t size = blank_size(text);
    if (size > 0 || text[0] == '_' || text[0] == '-') {
      out += out.ends_with('-') ? "" : "-";
    } else if (code >= 0xC0 && code < 0x180 && plain_letters[code - 0xC0] != '?') {
      out += plain_letters[code - 0xC0];
      size = 2;
    } else if (code >= 0x300 && code < 0x370) { // An accent on its own, as macOS writes them.
      size = 2;
    } else if (const char narrow = narrowed(text)) {
      out += lower(narrow);
      size = 3;
    } else {
      out += lower(text[0]);
    }
    text.remove_prefix(std::max<std::size_t>(size, 1));
  }
  return out;
}

/// Edits from `a` to `b`, ignoring case, with a swap of neighbours as one; `cap` if it is more.
/// Only the start of a very long name is compared.
GWPLACE_LAZY std::size_t edit_distance(std::string_view a, std::string_view b, std::size_t cap) {
  constexpr std::size_t longest = 127;
  a = a.substr(0, longest);
  b = b.substr(0, longest);
  if (std::max(a.size(), b.size()) - std::min(a.size(), b.size()) >= cap) {
    return cap;
  }
  std::size_t rows[3][longest + 1];
  for (std::size_t i = 0; i <= a.size(); ++i) {
    std::size_t* const row = rows[i % 3];
    const std::size_t* const above = rows[(i + 2) % 3];
    std::size_t least = row[0] = i;
    for (std::size_t j = 1; j <= b.size(); ++j) {
      if (i == 0) {
        row[j] = j;
        continue;
      }
      const std::size_t change = lower(a[i - 1]) == lower(b[j - 1]) ? 0 : 1;
      row[j] = std::min(std::min(above[j], row[j - 1]) + 1, above[j - 1] + change);
      if (i > 1 && j > 1 && lower(a[i - 1]) == lower(b[j - 2]) &&
          lower(a[i - 2]) == lower(b[j - 1])) {
        row[j] = std::min(row[j], rows[(i + 1) % 3][j - 2] + 1);
      }
      least = std::min(least, row[j]);
    }
    if (least >= cap) {
      return cap;
    }
  }
  return std::min(rows[a.size() % 3][b.size()], cap);
}

/// The position of the one name that is fewest edits from `text`, if that is under `cap`.
template <class Names>
std::optional<std::size_t> nearest(std::string_view text, const Names& names, std::size_t cap) {
  std::optional<std::size_t> best;
  std::size_t least = cap;
  for (std::size_t k = 0; k < names.size(); ++k) {
    const std::size_t distance = edit_distance(text, names[k], std::min(least + 1, cap));
    if (distance < least) {
      least = distance;
      best = k;
    } else if (distance == least && best && names[*best] != names[k]) {
      best.reset();
    }
  }
  return best;
}

/// The name of which `text` is likely a misspelling. One country is no slip for another.
template <class Names>
std::optional<std::size_t> misspelt(std::string_view text, const Names& names) {
  const auto best = nearest(text, names, text.size() < 3 ? 1 : text.size() < 7 ? 2 : 3);
  const Country* const country = best ? find_country(text) : nullptr;
  const Country* const other = country != nullptr ? find_country(names[*best]) : nullptr;
  return other != nullptr && other != country ? std::nullopt : best;
}

/// `; the nearest known id is 'east'`, or nothing if no name is near.
template <class Names>
std::string nearest_hint(std::string_view text, const Names& names,
                         std::string_view what = "known id") {
  const auto best = misspelt(text, names);
  return best ? "; the nearest " + std::string(what) + " is " + shown(names[*best]) : "";
}

/// `'a', 'b', 'c' and 4 more`
template <class Names> std::string listed(const Names& names, std::size_t most = 5) {
  std::string text;
  for (std::size_t k = 0; k < names.size() && k < most; ++k) {
    text.append(k > 0 ? ", " : "").append(shown(names[k]));
  }
  return names.size() > most ? text + " and " + std::to_string(names.size() - most) + " more"
                             : text;
}

/// `1 row`, `2 rows`
GWPLACE_LAZY std::string how_many(std::size_t count, std::string_view noun) {
  return std::to_string(count) + " " + std::string(noun) + (count == 1 ? "" : "s");
}

} // namespace gwplace::detail
