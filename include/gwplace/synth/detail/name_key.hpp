// Reduces the name of a place to what stays the same however it is written.
#pragma once

#include <cstddef>
#include <string>
#include <string_view>

#include "gwplace/detail/util/linkage.hpp"

namespace gwplace::detail {

/// Lower-case letters and digits, without accents, flags or the word "the". `&` is "and" and `St`
/// is "saint". Letters of other scripts stay as they are, so they match nothing by accident.
GWPLACE_LAZY std::string name_key(std::string_view text) {
  // U+00C0 to U+00FF, in either case.
  constexpr std::string_view unaccented = "aaaaaaaceeeeiiiidnooooo ouuuuyty";
  std::string key;
  std::string word;
  const auto end_word = [&] {
    key += word == "the" ? std::string_view() : word == "st" ? "saint" : std::string_view(word);
    word.clear();
  };
  while (!text.empty()) {
    const auto byte = static_cast<unsigned char>(text[0]);
    std::size_t size = 1;
    if (byte == 0xC3 && text.size() > 1) {
      word += unaccented[static_cast<unsigned char>(text[1]) % unaccented.size()];
      size = 2;
    } else if (byte == 0xCC) { // an accent apart from its letter, as macOS writes it
      size = 2;
    } else if (text.starts_with("\xC2\xA0") || text.starts_with("\xE2\x80") ||
               text.starts_with("\xF0\x9F\x87")) { // a space, a dash or quote, or half a flag
      end_word();
      size = byte == 0xC2 ? 2 : byte == 0xE2 ? 3 : 4;
    } else if (byte >= 'A' && byte <= 'Z') {
      word += static_cast<char>(byte - 'A' + 'a');
    } else if ((byte >= 'a' && byte <= 'z') || (byte >= '0' && byte <= '9') || byte >= 0x80) {
      word += text[0];
    } else {
      end_word();
      key += byte == '&' ? "and" : "";
    }
    text.remove_prefix(size < text.size() ? size : text.size());
  }
  end_word();
  return key;
}

} // namespace gwplace::detail
