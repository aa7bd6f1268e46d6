// The one place that reads input: bytes in any usual encoding become UTF-8, a chunk at a time.
#pragma once

#include <algorithm>
#include <array>
#include <cerrno>
#include <cstddef>
#include <cstdint>
#include <filesystem>
#include <fstream>
#include <istream>
#include <string>
#include <string_view>
#include <system_error>

#include <utility>

#include "gwplace/io/detail/text/cells.hpp"
#include "gwplace/io/detail/text/read_log.hpp"
#include "gwplace/io/read_options.hpp"

namespace gwplace::detail {

GWPLACE_LAZY std::ifstream open_input(const std::filesystem::path& path, const ReadLimits& limits) {
  std::error_code error;
  if (std::filesystem::is_directory(path, error)) {
    refuse_input(path.string(), 0, "it is a folder, and a file is needed");
  }
  if (const auto size = std::filesystem::file_size(path, error);
      !error && size > limits.max_file_bytes) {
    refuse_past(path.string(), 0, "bytes", limits.max_file_bytes, "max_file_bytes");
  }
  errno = 0;
  std::ifstream in(path, std::ios::binary);
  if (!in) {
    refuse_input(path.string(), 0, "it cannot be read: " + std::generic_category().message(errno));
  }
  return in;
}

/// Calls `read(stream, name)`.
template <class Read> auto with_input(const Input& input, const ReadLimits& limits, Read read) {
  if (input.stream != nullptr) {
    return read(*input.stream, "input");
  }
  std::ifstream in = open_input(input.path, limits);
  return read(in, input.path.string());
}

GWPLACE_LAZY void append_utf8(std::string& out, char32_t code) {
  const int more = code < 0x80 ? 0 : code < 0x800 ? 1 : code < 0x10000 ? 2 : 3;
  constexpr char32_t leads[] = {0, 0xC0, 0xE0, 0xF0};
  out += static_cast<char>(leads[more] | (code >> (6 * more)));
  for (int k = more - 1; k >= 0; --k) {
    out += static_cast<char>(0x80U | ((code >> (6 * k)) & 0x3FU));
  }
}

/// Bytes 0x80 to 0x9F of Windows-1252; the others equal their code points.
inline constexpr std::array<char16_t, 32> windows_signs{
    0x20AC, 0x81,   0x201A, 0x192,  0x201E, 0x2026, 0x2020, 0x2021, 0x2C6,  0x2030, 0x160,
    0x2039, 0x152,  0x8D,   0x17D,  0x8F,   0x90,   0x2018, 0x2019, 0x201C, 0x201D, 0x2022,
    0x2013, 0x2014, 0x2DC,  0x2122, 0x161,  0x203A, 0x153,  0x9D,   0x17E,  0x178};

GWPLACE_LAZY class TextSource {
public:
  static constexpr std::size_t chunk_bytes = 1U << 16U;

  TextSource(std::istream& in, std::string name, const ReadOptions& options)
      : in_(in), name_(std::move(name)), options_(options) {}

  [[nodiscard]] const std::string& name() const { return name_; }
  [[nodiscard]] bool guessed_windows_1252() const { return encoding_ == Encoding::windows_1252; }

  /// Appends the next chunk to `out`, which starts on `line`. Returns false at the end.
  bool append_to(std::string& out, std::size_t line) {
    if (options_.stop_token.stop_requested()) {
      throw Error("reading " + name_ + " was cancelled");
    }
    if (ended_) {
      return false;
    }
    const bool first = bytes_ == 0;
    fetch();
    std::string_view bytes = raw_;
    if (first) {
      bytes.remove_prefix(detect(bytes));
    }
    const std::size_t start = out.size();
    const std::string_view fault =
        encoding_ == Encoding::utf16 ? decode_utf16(bytes, out) : decode_bytes(bytes, out);
    const std::size_t zero = out.find('\0', start);
    if (!fault.empty() || zero != std::string::npos) {
      const std::string_view good = std::string_view(out).substr(0, zero);
      refuse_input(name_,
                   line + static_cast<std::size_t>(std::count(good.begin(), good.end(), '\n')),
                   std::string(fault.empty() ? "it has a zero byte, so it is not text" : fault));
    }
    raw_.erase(0, raw_.size() - bytes.size());
    return true;
  }

  void rewind() {
    in_.clear();
    if (!in_.seekg(0)) {
      refuse_input(name_, 0, "it can be read only once; save it as an ordinary file");
    }
    raw_.clear();
    bytes_ = 0;
    ended_ = false;
  }

private:
  enum class Encoding { ascii_so_far, utf8, windows_1252, utf16 };

  void fetch() {
    const std::size_t kept = raw_.size();
    std::size_t got = 0;
    // A small file does not pay for a whole chunk.
    for (std::size_t room = bytes_ == 0 ? chunk_bytes / 64 : chunk_bytes; got < room;
         room = chunk_bytes) {
      raw_.resize(kept + room);
      in_.read(raw_.data() + kept + got, static_cast<std::streamsize>(room - got));
      if (got += static_cast<std::size_t>(in_.gcount()); got < room) {
        break;
      }
    }
    if (in_.bad()) {
      refuse_input(name_, 0, "it cannot be read to its end");
    }
    raw_.resize(kept + got);
    ended_ = got < chunk_bytes;
    if (bytes_ += got; bytes_ > options_.limits.max_file_bytes) {
      refuse_past(name_, 0, "bytes", options_.limits.max_file_bytes, "max_file_bytes");
    }
  }

  /// Returns the size of the byte-order mark.
  std::size_t detect(std::string_view bytes) {
    using namespace std::string_view_literals;
    if (bytes.starts_with("PK\x03\x04") || bytes.starts_with("\xD0\xCF\x11\xE0")) {
      refuse_input(name_, 0, "it is a workbook or an archive; save each sheet as CSV");
    }
    if (bytes.starts_with("\x1F\x8B")) {
      refuse_input(name_, 0, "it is compressed; unpack it first");
    }
    if (bytes.starts_with("\xFF\xFE\0\0"sv) || bytes.starts_with("\0\0\xFE\xFF"sv)) {
      refuse_input(name_, 0, "it is in UTF-32; save it as UTF-8");
    }
    if (bytes.starts_with("\xEF\xBB\xBF")) {
      encoding_ = Encoding::utf8;
      return 3;
    }
    const bool marked = bytes.starts_with("\xFF\xFE") || bytes.starts_with("\xFE\xFF");
    const bool unmarked = bytes.size() >= 2 && (bytes[0] == 0) != (bytes[1] == 0);
    encoding_ = marked || unmarked ? Encoding::utf16 : Encoding::ascii_so_far;
    big_endian_ = marked ? bytes[0] == '\xFE' : unmarked && bytes[0] == 0;
    return marked ? 2 : 0;
  }

  // The decoders leave in `bytes` a character that the chunk cut, and return a fault or nothing.

  std::string_view decode_utf16(std::string_view& bytes, std::string& out) const {
    const auto unit = [&](std::size_t at) {
      const char32_t a = static_cast<unsigned char>(bytes[at]);
      const char32_t b = static_cast<unsigned char>(bytes[at + 1]);
      return static_cast<char32_t>(big_endian_ ? a << 8U | b : b << 8U | a);
    };
    while (bytes.size() >= (ended_ ? 2U : 4U)) {
      char32_t code = unit(0);
      if (code >= 0xD800 && code < 0xE000) {
        if (code >= 0xDC00 || bytes.size() < 4 || unit(2) < 0xDC00 || unit(2) >= 0xE000) {
          return "it is not valid UTF-16";
        }
        code = 0x10000 + ((code - 0xD800) << 10U) + (unit(2) - 0xDC00);
        bytes.remove_prefix(2);
      }
      bytes.remove_prefix(2);
      append_utf8(out, code);
    }
    return ended_ && !bytes.empty() ? "its UTF-16 text is cut short" : "";
  }

  /// The first character past ASCII decides between UTF-8 and Windows-1252.
  std::string_view decode_bytes(std::string_view& bytes, std::string& out) {
    for (std::size_t run = 0;;) {
      std::size_t plain = 0;
      while (plain < bytes.size() && is_ascii(bytes[plain])) {
        ++plain;
      }
      out.append(bytes.substr(0, plain));
      bytes.remove_prefix(plain);
      if (bytes.size() < (ended_ ? 1U : 4U)) {
        return "";
      }
      const std::size_t size = utf8_size(bytes);
      const auto byte = static_cast<unsigned char>(bytes[0]);
      if (encoding_ == Encoding::ascii_so_far) {
        encoding_ = size > 0 ? Encoding::utf8 : Encoding::windows_1252;
      }
      // In Windows-1252 an accented capital before a sign can pass for UTF-8, but real text has no
      // such pair that starts with 0xC3, as most accented letters do in UTF-8.
      if (encoding_ == Encoding::utf8 ? size == 0 : size > 0 && byte == 0xC3) {
        return "it mixes UTF-8 with another encoding; save it again as UTF-8";
      }
      // Western text has few accented letters in a row. Other code pages have little else.
      run = (plain > 0 ? 0 : run) + (byte == 0xA0 ? 0 : 1);
      if (encoding_ == Encoding::windows_1252 && run > 3) {
        return "it is in none of UTF-8, UTF-16 and Windows-1252; save it again as UTF-8";
      }
      if (encoding_ == Encoding::utf8) {
        out.append(bytes.substr(0, size));
        bytes.remove_prefix(size);
      } else {
        append_utf8(out, byte < 0xA0 ? windows_signs[byte - 0x80U] : char16_t{byte});
        bytes.remove_prefix(1);
      }
    }
  }

  std::istream& in_;
  std::string name_;
  const ReadOptions& options_;
  std::string raw_;
  std::uintmax_t bytes_ = 0;
  Encoding encoding_ = Encoding::ascii_so_far;
  bool big_endian_ = false;
  bool ended_ = false;
};

/// Tells a saved response from a table.
GWPLACE_LAZY bool starts_as_json(const std::filesystem::path& file, const ReadOptions& options) {
  std::ifstream in = open_input(file, options.limits);
  std::string start;
  TextSource<>(in, file.string(), options).append_to(start, 1);
  return trimmed(start).starts_with('{') || trimmed(start).starts_with('[');
}

} // namespace gwplace::detail
