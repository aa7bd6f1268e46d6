// Writes HTML and SVG. Text and attribute values are always escaped, so a user's id stays text.
#pragma once

#include <cstddef>
#include <initializer_list>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "gwplace/detail/util/text.hpp"
#include "gwplace/detail/util/wording.hpp"
#include "gwplace/io/detail/text/cells.hpp"

namespace gwplace::detail::output {

using words::counted;
using words::fixed;
using words::grouped;
using words::quantity;

/// The bytes of the character at the start of `text`, or 0 unless it is UTF-8 that XML accepts and
/// that cannot reorder the text around it.
GWPLACE_LAZY std::size_t printable_length(std::string_view text) {
  const auto lead = static_cast<unsigned char>(text[0]);
  if (lead < 0x80) {
    return (lead >= 0x20 && lead != 0x7F) || lead == '\n' || lead == '\t' ? 1 : 0;
  }
  const std::size_t length = utf8_size(text);
  unsigned code = lead & (0x7FU >> length);
  for (std::size_t k = 1; k < length; ++k) {
    code = (code << 6U) | (static_cast<unsigned char>(text[k]) & 0x3FU);
  }
  const bool reorders = (code >= 0x202A && code <= 0x202E) || (code >= 0x2066 && code <= 0x2069);
  return code < 0xA0 || code == 0xFFFE || code == 0xFFFF || reorders ? 0 : length;
}

GWPLACE_LAZY void append_escaped(std::string& out, std::string_view text) {
  while (!text.empty()) {
    const std::size_t length = printable_length(text);
    switch (text[0]) {
    case '&': out += "&amp;"; break;
    case '<': out += "&lt;"; break;
    case '>': out += "&gt;"; break;
    case '"': out += "&quot;"; break;
    default: out += length > 0 ? text.substr(0, length) : "\xEF\xBF\xBD";
    }
    text.remove_prefix(length > 0 ? length : 1);
  }
}

/// About how wide `text` is at 12 px. It errs on the wide side, because the font is the reader's.
GWPLACE_LAZY double text_width(std::string_view text) {
  double width = 0;
  for (const char c : text) {
    const auto byte = static_cast<unsigned char>(c);
    const bool continues = byte >= 0x80 && byte < 0xC0;
    const bool broad = byte >= 0xE2 || c == 'W' || c == 'M';
    const bool capital =
        (c >= 'A' && c <= 'Z') || std::string_view("mw<>&").find(c) != std::string_view::npos;
    width += broad ? 12.5 : continues ? 0.0 : capital ? 9.0 : 7.0;
  }
  return width;
}

/// `text`, cut with an ellipsis where it is wider than `width`.
GWPLACE_LAZY std::string clipped(std::string_view text, double width) {
  if (text_width(text) <= width) {
    return std::string(text);
  }
  std::size_t end = 0;
  while (text_width(text.substr(0, end + 1)) <= width - text_width("…")) {
    ++end;
  }
  return std::string(text.substr(0, end)) + "…";
}

/// A coordinate, to a tenth of a pixel.
GWPLACE_LAZY std::string pixels(double value) {
  std::string text = fixed(value, 1);
  text.resize(text.size() - (text.back() == '0' ? 2 : 0));
  return text;
}

GWPLACE_LAZY struct Attribute {
  Attribute(const char* key, std::string text) : name(key), value(std::move(text)) {}
  Attribute(const char* key, double number) : name(key), value(pixels(number)) {}

  const char* name;
  std::string value; ///< An empty one is left out.
};

GWPLACE_LAZY class Markup {
public:
  using Attributes = std::initializer_list<Attribute<>>;

  Markup& open(const char* tag, Attributes attributes = {}) {
    open_.push_back(tag);
    return empty(tag, attributes, ">");
  }
  Markup& open(const char* tag, const std::string& css_class) {
    return open(tag, {{"class", css_class}});
  }

  Markup& close(int count = 1) {
    for (; count > 0; --count) {
      out_.append("</").append(open_.back()).append(">");
      open_.pop_back();
    }
    return *this;
  }

  /// An element without content.
  Markup& empty(const char* tag, Attributes attributes, const char* end = "/>") {
    out_.append("<").append(tag);
    for (const Attribute<>& attribute : attributes) {
      if (!attribute.value.empty()) {
        out_.append(" ").append(attribute.name).append("=\"");
        append_escaped(out_, attribute.value);
        out_ += '"';
      }
    }
    return raw(end);
  }

  /// An element that holds only text.
  Markup& leaf(const char* tag, std::string_view content, Attributes attributes = {}) {
    return open(tag, attributes).text(content).close();
  }
  Markup& leaf(const char* tag, std::string_view content, const std::string& css_class) {
    return open(tag, css_class).text(content).close();
  }

  Markup& text(std::string_view content) {
    append_escaped(out_, content);
    return *this;
  }

  /// Only for the library's own constants, and for what another `Markup` wrote.
  Markup& raw(std::string_view markup) {
    out_ += markup;
    return *this;
  }

  /// Closes what is open.
  [[nodiscard]] std::string finish() {
    close(static_cast<int>(open_.size()));
    return std::move(out_);
  }

private:
  std::string out_;
  std::vector<const char*> open_;
};

} // namespace gwplace::detail::output
