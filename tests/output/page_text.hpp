// The parts of a report, as text.
#pragma once

#include <string>

namespace fixtures {

inline std::string section_of(const std::string& html, const std::string& id) {
  const auto from = html.find("<section id=\"" + id + "\"");
  return from == std::string::npos ? "" : html.substr(from, html.find("</section>", from) - from);
}

/// The words of a page, with a space for each run of tags.
inline std::string text_of(const std::string& html) {
  std::string text;
  bool in_tag = false;
  for (const char c : html) {
    if (c == '<' && !text.ends_with(' ')) {
      text += ' ';
    }
    in_tag = in_tag || c == '<';
    const bool blank = c == '\n' || (c == ' ' && text.ends_with(' '));
    text.append(in_tag || blank ? 0 : 1, c);
    in_tag = in_tag && c != '>';
  }
  return text;
}

} // namespace fixtures
