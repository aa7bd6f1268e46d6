// Typed values from JSON objects, with a located problem for each that is wrong.
#pragma once

#include <algorithm>
#include <cstddef>
#include <optional>
#include <string>
#include <string_view>
#include <type_traits>
#include <vector>

#include "gwplace/io/detail/json/json_tree.hpp"
#include "gwplace/io/detail/meaning/fields.hpp"
#include "gwplace/io/detail/meaning/labels.hpp"
#include "gwplace/io/detail/meaning/qualifiers.hpp"

namespace gwplace::detail {

/// Sets `value`, or returns what is wrong with `node`.
template <class Value>
std::string assign_json(const JsonNode& node, const Field& field, Value& value) {
  using Kind = JsonNode::Kind;
  if constexpr (is_optional<Value>) {
    // As in CSV, where they cannot be told from absent ones. An empty `allowed` is a fault.
    const bool blank =
        (node.kind == Kind::text && node.text.empty() && field.empty_word.empty()) ||
        (node.kind == Kind::list && node.children.empty() && field.name != "allowed");
    return blank && !std::is_arithmetic_v<typename Value::value_type>
               ? ""
               : assign_json(node, field, value.emplace());
  } else if constexpr (std::is_same_v<Value, std::string>) {
    value = node.text;
    const bool meant = node.kind == Kind::text && !field.empty_word.empty();
    return value.empty() && !meant ? "it must be text that is not empty" : "";
  } else if constexpr (std::is_same_v<Value, std::vector<std::string>>) {
    for (const JsonNode& entry : node.children) {
      value.push_back(entry.text);
    }
    return node.kind != Kind::list || value.empty() ||
                   std::count(value.begin(), value.end(), "") > 0
               ? "it must be a list of names that is not empty"
               : "";
  } else if constexpr (std::is_same_v<Value, std::vector<int>>) {
    std::string fault = node.kind != Kind::list || node.children.empty()
                            ? "it must be a list of counts that is not empty"
                            : "";
    for (std::size_t k = 0; k < node.children.size() && fault.empty(); ++k) {
      fault = assign_json(node.children[k], field, value.emplace_back());
      fault.insert(0, fault.empty() ? ""
                                    : "entry " + std::to_string(k + 1) + " is " +
                                          node.children[k].described() + "; ");
    }
    return fault;
  } else if constexpr (std::is_enum_v<Value>) {
    return node.kind == Kind::text && node.text.empty() ? "" : assign_word(node.text, value);
  } else if constexpr (std::is_same_v<Value, bool>) {
    value = node.number != 0;
    return node.kind == Kind::flag ? "" : "it must be true or false";
  } else {
    if (field.unit == Unit::ratio && node.text.ends_with('%')) {
      if (const auto percent = parse_numeral(node.text, field.unit, '.')) {
        return assign_number(percent->value, field, value);
      }
    }
    return node.kind == Kind::number ? assign_number(node.number, field, value)
                                     : "it must be a number";
  }
}

/// Reads the members of one object, and remembers which keys were asked for.
GWPLACE_LAZY class JsonObject {
public:
  /// `item` names the object in messages, and must outlive this.
  JsonObject(const JsonNode& node, const std::string& item, const std::string& file, ReadLog<>& log)
      : node_(node), item_(item), file_(file), log_(log) {
    if (node.kind != JsonNode::Kind::object) {
      problem(node, "it is " + node.described() + "; it must be an object", "");
    }
  }

  [[nodiscard]] bool ok() const { return ok_; }

  /// Returns whether the key is there.
  template <class Value> bool get(const Field& field, Value& value) {
    const JsonNode* const member = find(field.name, field.need);
    if (member != nullptr) {
      if (const std::string fault = assign_json(*member, field, value); !fault.empty()) {
        problem(*member, std::string(field.name) + " is " + member->described() + "; " + fault,
                field.name);
      }
    }
    return member != nullptr;
  }

  /// The key is required, but an explicit null says that there is no value, as an empty cell does.
  /// So does a failed probe, which sets `failed`.
  std::optional<double> number_or_null(Field field, bool& failed) {
    if (const JsonNode* const member = node_.find(field.name);
        member != nullptr && field.unit == Unit::ms &&
        (member->kind == JsonNode::Kind::number
             ? member->number < 0 && says_probe_failed(exact_text(member->number))
             : says_probe_failed(member->text))) {
      find(field.name, field.need);
      failed = true;
      return std::nullopt;
    }
    const bool null = any_of(node_.children, [&](const auto& c) {
      return c.kind == JsonNode::Kind::null && c.key == field.name;
    });
    field.need = null ? Need::optional : Need::required;
    std::optional<double> value;
    get(field, value);
    return value;
  }

  /// A member that is a list or an object; null if it is absent or of another kind.
  const JsonNode* child(std::string_view key, JsonNode::Kind kind, Need need = Need::optional) {
    const JsonNode* const member = find(key, need);
    if (member != nullptr && member->kind != kind) {
      problem(*member,
              std::string(key) + " is " + member->described() + "; it must be " +
                  (kind == JsonNode::Kind::list ? "a list" : "an object"),
              key);
      return nullptr;
    }
    return member;
  }

  /// For instances, where a key that is passed over could be a lost constraint.
  void refuse_other_keys() {
    for (const JsonNode& member : node_.children) {
      if (is_other(member) && member.key != "comment" && member.key != "$schema") {
        problem(member,
                "the key " + shown(member.key) + " is unknown" +
                    nearest_hint(member.key, asked_, "known key"),
                member.key);
      }
    }
  }

  /// For plans, to which other tools may add. Only a slip for an absent key is refused.
  void refuse_misspelt_keys() {
    for (const JsonNode& member : node_.children) {
      const auto meant = is_other(member) ? nearest(member.key, asked_, 2) : std::nullopt;
      if (meant && node_.find(asked_[*meant]) == nullptr) {
        problem(member,
                "the key " + shown(member.key) + " is unknown; did you mean " +
                    shown(asked_[*meant]) + "?",
                member.key);
      }
    }
  }

  void problem(const JsonNode& at, const std::string& message, std::string_view key) {
    ok_ = false;
    log_.add({item_.empty() ? message : item_ + ": " + message, item_, std::string(key),
              at.kind == JsonNode::Kind::text ? at.text : at.described(), file_, at.line});
  }

private:
  const JsonNode* find(std::string_view key, Need need) {
    asked_.push_back(key);
    const JsonNode* const member = node_.find(key);
    if (member == nullptr && need == Need::required && node_.kind == JsonNode::Kind::object) {
      problem(node_, std::string(key) + " is missing", key);
    }
    return member;
  }

  [[nodiscard]] bool is_other(const JsonNode& member) const {
    return node_.kind == JsonNode::Kind::object && !log_.full(file_) &&
           !contains(asked_, member.key);
  }

  const JsonNode& node_;
  const std::string& item_;
  const std::string& file_;
  ReadLog<>& log_;
  std::vector<std::string_view> asked_;
  bool ok_ = true;
};

/// The labels on one side of a list of pairs, each with the position of its id.
GWPLACE_LAZY class JsonSide {
public:
  JsonSide(const Labels<>& labels, const Labels<>& ids, const char* kind)
      : labels_(labels), ids_(ids), kind_(kind), positions_(ids.match_all(labels.names())),
        refused_(labels.size()) {}

  /// `none`, with a problem at its first use, for a label that is unknown.
  std::size_t id_of(std::size_t label, const std::string& file, std::size_t line, ReadLog<>& log) {
    if (positions_[label] == none && !refused_[label]) {
      refused_[label] = true;
      log.add({ids_.unknown(kind_, labels_[label]), named(kind_, labels_[label]), kind_,
               labels_[label], file, line});
    }
    return positions_[label];
  }

  void remark(const std::string& file, ReadLog<>& log) const {
    note_loose_matches(labels_.names(), positions_, ids_, kind_, file, log);
  }

private:
  const Labels<>& labels_;
  const Labels<>& ids_;
  const char* kind_;
  std::vector<std::size_t> positions_;
  std::vector<bool> refused_;
};

/// Refuses a later format by itself, since its other problems would only mislead.
GWPLACE_LAZY void require_known_format(const JsonNode& root, const std::string& file) {
  const JsonNode* const format = root.find("format");
  if (format == nullptr ||
      (format->kind == JsonNode::Kind::number && format->number == file_format)) {
    return;
  }
  const std::string known = std::to_string(file_format);
  const bool later = format->kind == JsonNode::Kind::number && format->number > file_format;
  refuse_input(file, format->line,
               later ? "its format is " + format->described() + ", but this gwplace reads format " +
                           known + "; it needs a newer gwplace"
                     : "format is " + format->described() + "; it must be the number " + known,
               "format");
}

} // namespace gwplace::detail
