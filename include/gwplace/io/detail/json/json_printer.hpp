// Prints JSON a piece at a time, as `dump(2)` lays it out.
#pragma once

#include <bit>
#include <cstddef>
#include <cstdint>
#include <cstring>
#include <ostream>
#include <string>
#include <string_view>
#include <type_traits>
#include <unordered_map>
#include <utility>
#include <vector>

#include "gwplace/detail/util/linkage.hpp"
#include "gwplace/io/detail/json/json_output.hpp"

namespace gwplace::detail {

GWPLACE_LAZY class JsonPrinter {
public:
  explicit JsonPrinter(std::ostream& out) : out_(out) {}

  void open(char bracket) {
    add(bracket);
    break_ += "  ";
    empty_ = true;
  }

  void close(char bracket) {
    break_.resize(break_.size() - 2);
    if (!empty_) {
      add(std::string_view(break_).substr(1));
    }
    add(bracket);
    empty_ = false;
  }

  /// Comes before each element of a list.
  void next() {
    add(std::string_view(break_).substr(empty_ ? 1 : 0));
    empty_ = false;
  }

  void key(std::string_view name) {
    next();
    print(name);
    add(": ");
  }

  void print(std::string_view text) {
    for (const char c : text) {
      if (c < ' ' || c > '~' || c == '"' || c == '\\') {
        add(dumped(std::string(text)));
        return;
      }
    }
    add('"');
    add(text);
    add('"');
  }

  /// A plan repeats few numbers many times, and finding the digits of one is slow.
  void print(double number) {
    if (numbers_.size() >= most_held) {
      numbers_.clear();
    }
    std::string& digits = numbers_[std::bit_cast<std::uint64_t>(number)];
    if (digits.empty()) {
      digits = dumped(json_number(number));
    }
    add(digits);
  }

  /// `expand(value)` may print a value in its own way, and says whether it did.
  template <class Expand> void print_tree(const OrderedJson& value, const Expand& expand) {
    if (expand(value)) {
      return;
    }
    if (!value.is_structured()) {
      add(dumped(value));
      return;
    }
    open(value.is_object() ? '{' : '[');
    for (auto item = value.begin(); item != value.end(); ++item) {
      value.is_object() ? key(item.key()) : next();
      print_tree(*item, expand);
    }
    close(value.is_object() ? '}' : ']');
  }

  template <class Real, class Id> void print_routes(const std::vector<Route<Real, Id>>& routes) {
    open('[');
    for (const Route<Real, Id>& route : routes) {
      next();
      open('{');
      route_members(route, [this]<class Value>(std::string_view name, const Value& value) {
        next();
        add('"'); // These keys need no escapes.
        add(name);
        add("\": ");
        if constexpr (std::is_same_v<Value, OrderedJson>) {
          print_tree(value, [](const OrderedJson&) { return false; });
        } else {
          print(value);
        }
      });
      close('}');
    }
    close(']');
  }

  void finish() {
    add('\n');
    flush();
  }

private:
  static constexpr std::size_t most_held = 1U << 16U;

  static std::string dumped(const OrderedJson& value) {
    return value.dump(-1, ' ', false, OrderedJson::error_handler_t::replace);
  }

  void add(std::string_view piece) {
    if (piece.size() > most_held - held_) {
      flush();
      out_.write(piece.data(), static_cast<std::streamsize>(piece.size()));
    } else {
      std::memcpy(&text_[held_], piece.data(), piece.size());
      held_ += piece.size();
    }
  }

  void add(char letter) {
    if (held_ == most_held) {
      flush();
    }
    text_[held_++] = letter;
  }

  void flush() { out_.write(text_.data(), static_cast<std::streamsize>(std::exchange(held_, 0))); }

  std::ostream& out_;
  std::string text_ = std::string(most_held, ' '); ///< A stream is slow to take small pieces.
  std::size_t held_ = 0;
  std::string break_ = ",\n"; ///< With the indent.
  bool empty_ = false;        ///< Whether the innermost bracket has nothing in it yet.
  std::unordered_map<std::uint64_t, std::string> numbers_;
};

} // namespace gwplace::detail
