// Reads the addresses, networks and host names that go into DNS records.
#pragma once

#include <charconv>
#include <cstddef>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "gwplace/output/detail/export_text.hpp"

namespace gwplace::detail::output {

/// An address is a string of `0` and `1`, 32 or 128 long; a network is a prefix of one.
using Bits = std::string;

GWPLACE_LAZY std::vector<std::string_view> split_at(std::string_view text, char mark) {
  std::vector<std::string_view> parts;
  for (std::size_t from = 0, to = 0; to != std::string_view::npos; from = to + 1) {
    to = text.find(mark, from);
    parts.push_back(text.substr(from, to - from));
  }
  return parts;
}

/// Empty unless all of `text` is a number up to `most`. Some readers take a decimal's leading zero
/// for octal, so it is refused.
GWPLACE_LAZY std::optional<unsigned> read_number(std::string_view text, int base, unsigned most) {
  unsigned value = 0;
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value, base);
  if (error != std::errc{} || end != text.data() + text.size() || value > most || text.size() > 4 ||
      (base == 10 && text.size() > 1 && text[0] == '0')) {
    return std::nullopt;
  }
  return value;
}

/// Groups of 8 bits between dots, or of 16 between colons, which may end in an IPv4 address.
GWPLACE_LAZY std::optional<Bits> read_groups(std::string_view text, char mark) {
  Bits bits;
  const unsigned width = mark == '.' ? 8 : 16;
  const auto parts = split_at(text, mark);
  for (std::size_t k = 0; k < parts.size() && !text.empty(); ++k) {
    if (mark == ':' && k + 1 == parts.size() && parts[k].find('.') != std::string_view::npos) {
      const auto tail = read_groups(parts[k], '.');
      return tail && tail->size() == 32 ? std::optional(bits + *tail) : std::nullopt;
    }
    const auto value = read_number(parts[k], mark == '.' ? 10 : 16, (1U << width) - 1);
    if (!value) {
      return std::nullopt;
    }
    for (unsigned bit = width; bit-- > 0;) {
      bits += (*value >> bit & 1U) != 0 ? '1' : '0';
    }
  }
  return bits;
}

GWPLACE_LAZY std::optional<Bits> read_address(std::string_view text) {
  const bool six = text.find(':') != std::string_view::npos;
  const std::size_t gap = text.find("::");
  const auto head = read_groups(text.substr(0, gap), six ? ':' : '.');
  if (gap == std::string_view::npos) {
    return head && head->size() == (six ? 128U : 32U) ? head : std::nullopt;
  }
  const auto tail = read_groups(text.substr(gap + 2), ':');
  if (!head || !tail || text.find('.') < gap || head->size() + tail->size() >= 128) {
    return std::nullopt;
  }
  return *head + Bits(128 - head->size() - tail->size(), '0') + *tail;
}

struct Network {
  Bits address;
  std::size_t length;

  [[nodiscard]] bool has_host_bits() const { return address.find('1', length) != Bits::npos; }
  GWPLACE_LAZY [[nodiscard]] bool within(const Network& other) const {
    return address.size() == other.address.size() && length >= other.length &&
           address.compare(0, other.length, other.address, 0, other.length) == 0;
  }
};

GWPLACE_LAZY std::optional<Network> read_network(std::string_view text) {
  const std::size_t slash = text.find('/');
  const auto address = read_address(text.substr(0, slash));
  if (!address || slash == std::string_view::npos) {
    return std::nullopt;
  }
  const auto length =
      read_number(text.substr(slash + 1), 10, static_cast<unsigned>(address->size()));
  return length ? std::optional(Network{*address, *length}) : std::nullopt;
}

/// In lower case and without a final dot; empty if `given` is no host name.
GWPLACE_LAZY std::string read_host_name(const std::string& given) {
  const std::string text =
      lower_cased(given.substr(0, given.size() - (given.ends_with('.') ? 1 : 0)));
  const auto labels = split_at(text, '.');
  const bool valid = text.size() <= 253 && labels.size() > 1 &&
                     labels.back().find_first_not_of("0123456789") != std::string_view::npos &&
                     all_of(labels, [](auto label) { return is_label(label, 63); });
  return valid ? text : "";
}

/// Whether `name` is `zone`, or lies under it.
GWPLACE_LAZY bool in_zone(const std::string& name, const std::string& zone) {
  return name == zone || name.ends_with("." + zone);
}

} // namespace gwplace::detail::output
