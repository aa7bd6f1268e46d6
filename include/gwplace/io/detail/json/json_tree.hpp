// JSON as a tree that knows its lines. nlohmann/json parses; this adds the limits, refuses repeated
// keys, and hands the elements of long lists over one by one, so that they are never all in memory.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <istream>
#include <iterator>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include <nlohmann/json.hpp>

#include "gwplace/detail/util/text.hpp"
#include "gwplace/io/detail/text/text_source.hpp"

namespace gwplace::detail {

struct JsonNode {
  enum class Kind { null, flag, number, text, list, object };

  Kind kind = Kind::null;
  std::size_t line = 0;
  std::string key;  ///< In an object.
  std::string text; ///< Also the digits of a whole number, which may serve as an id.
  double number = 0;
  List<JsonNode> children;

  /// Null if the key is absent, or its value is `null`.
  [[nodiscard]] const JsonNode* find(std::string_view name) const {
    for (const JsonNode& child : children) {
      if (child.key == name && child.kind != Kind::null) {
        return &child;
      }
    }
    return nullptr;
  }

  /// For a message.
  GWPLACE_LAZY [[nodiscard]] std::string described() const {
    switch (kind) {
    case Kind::flag: return number != 0 ? "true" : "false";
    case Kind::number: return exact_text(number);
    case Kind::text: return shown(text);
    case Kind::list: return "a list";
    case Kind::object: return "an object";
    case Kind::null: break;
    }
    return "null";
  }
};

/// Is offered each element of each list, with the nodes that are open above it, from the root to
/// the list. Returns true to take the element out of the tree.
using JsonTaker = std::function<bool(const List<JsonNode>& open, const JsonNode& element)>;

GWPLACE_LAZY class JsonTree {
public:
  JsonTree(std::istream& in, const std::string& name, const ReadOptions& options, JsonTaker take)
      : source_(in, name, options), limits_(options.limits), take_(std::move(take)) {}

  /// Throws `InputError` unless the text is one JSON object, or a list where that may be.
  JsonNode parse(bool or_list = false) {
    nlohmann::json::sax_parse(Cursor{this}, Cursor{}, this);
    if (root_.kind != Kind::object && !(or_list && root_.kind == Kind::list)) {
      refuse_input(source_.name(), line_,
                   "it holds " + root_.described() + ", and a JSON object is needed");
    }
    return std::move(root_);
  }

  // nlohmann/json's event interface.
  bool null() { return add(fresh(Kind::null)); }
  bool boolean(bool value) { return add(fresh(Kind::flag, value ? 1 : 0)); }
  bool number_integer(std::int64_t value) { return whole(value); }
  bool number_unsigned(std::uint64_t value) { return whole(value); }
  bool number_float(double value, const std::string& /*text*/) {
    return add(fresh(Kind::number, value));
  }
  bool string(std::string& value) {
    if (value.find('\0') != std::string::npos) {
      refuse_input(source_.name(), line_, "the text " + shown(value) + " has a zero character");
    }
    return add(fresh(Kind::text, 0, std::string(value)));
  }
  bool binary(nlohmann::json::binary_t& /*value*/) { return false; }
  bool start_object(std::size_t /*size*/) { return enter(Kind::object); }
  bool start_array(std::size_t /*size*/) { return enter(Kind::list); }
  bool end_array() { return leave(); }
  bool end_object() {
    refuse_repeated_key(open_.back().children);
    return leave();
  }
  bool key(std::string& name) {
    key_ = name;
    return true;
  }
  bool parse_error(std::size_t /*at*/, const std::string& token, const std::exception& error) {
    std::string why = error.what();
    const std::size_t start = why.find(" - ");
    why.erase(0, start != std::string::npos ? start + 3 : why.find("] ") + 2);
    why.erase(std::min(why.find("; last read"), why.size()));
    why.resize(std::min<std::size_t>(why.size(), 160));
    refuse_input(source_.name(), line_,
                 "it is not valid JSON: " + why + (token.empty() ? "" : ", at " + shown(token)));
  }

private:
  using Kind = JsonNode::Kind;

  /// The decoded text as an input iterator. A default one is the end.
  struct Cursor {
    using iterator_category = std::input_iterator_tag;
    using value_type = char;
    using difference_type = std::ptrdiff_t;
    using pointer = const char*;
    using reference = char;

    JsonTree* tree = nullptr;

    char operator*() const { return tree->text_[tree->at_]; }
    Cursor& operator++() {
      tree->line_ += tree->after_break_ ? 1U : 0U;
      tree->after_break_ = tree->text_[tree->at_++] == '\n';
      return *this;
    }
    bool operator==(const Cursor& /*end*/) const {
      return tree == nullptr || (tree->at_ == tree->text_.size() && !tree->refill());
    }
  };

  bool refill() {
    if (bytes_without_value_ += text_.size();
        bytes_without_value_ > limits_.max_row_bytes + 2 * TextSource<>::chunk_bytes) {
      refuse_past(source_.name(), line_, "bytes in one value", limits_.max_row_bytes,
                  "max_row_bytes");
    }
    text_.clear();
    at_ = 0;
    while (text_.empty() && source_.append_to(text_, line_)) {
    }
    return !text_.empty();
  }

  JsonNode fresh(Kind kind, double number = 0, std::string&& text = {}) {
    bytes_without_value_ = 0;
    if (text.size() > limits_.max_row_bytes) {
      refuse_past(source_.name(), line_, "bytes in one value", limits_.max_row_bytes,
                  "max_row_bytes");
    }
    return {kind, line_, std::exchange(key_, {}), std::move(text), number, {}};
  }

  template <class Whole> bool whole(Whole value) {
    return add(fresh(Kind::number, static_cast<double>(value), std::to_string(value)));
  }

  bool enter(Kind kind) {
    if (open_.size() >= limits_.max_depth) {
      refuse_past(source_.name(), line_, "levels of nesting", limits_.max_depth, "max_depth");
    }
    open_.push_back(fresh(kind));
    held_before_.push_back(held_);
    return true;
  }

  bool leave() {
    JsonNode node = std::move(open_.back());
    const std::size_t inside = held_ - held_before_.back();
    open_.pop_back();
    held_before_.pop_back();
    return add(std::move(node), inside);
  }

  /// `inside` counts the nodes below this one.
  bool add(JsonNode&& node, std::size_t inside = 0) {
    if (open_.empty()) {
      root_ = std::move(node);
    } else if (open_.back().kind == Kind::list && take_(open_, node)) {
      held_ -= inside;
    } else {
      if (++held_ / 4 > limits_.max_records + 16) {
        refuse_past(source_.name(), line_, "values in one entry", 4 * limits_.max_records,
                    "4 x max_records");
      }
      open_.back().children.push_back(std::move(node));
    }
    return true;
  }

  void refuse_repeated_key(const List<JsonNode>& members) {
    order_.clear();
    for (const JsonNode& member : members) {
      order_.push_back(&member);
    }
    std::sort(order_.begin(), order_.end(), [](const JsonNode* a, const JsonNode* b) {
      const int order = a->key.compare(b->key);
      return order != 0 ? order < 0 : a < b;
    });
    for (std::size_t k = 1; k < order_.size(); ++k) {
      if (order_[k]->key == order_[k - 1]->key) {
        refuse_input(source_.name(), order_[k]->line,
                     "the key " + shown(order_[k]->key) + " is repeated; it is first on line " +
                         std::to_string(order_[k - 1]->line),
                     order_[k]->key);
      }
    }
  }

  TextSource<> source_;
  const ReadLimits& limits_;
  JsonTaker take_;
  std::string text_;
  std::size_t at_ = 0;
  std::size_t line_ = 1;
  bool after_break_ = false;
  std::size_t bytes_without_value_ = 0;
  std::string key_;
  List<JsonNode> open_;
  std::size_t held_ = 0;
  std::vector<std::size_t> held_before_;
  List<const JsonNode*> order_;
  JsonNode root_;
};

} // namespace gwplace::detail
