// What a saved result says beside its plan. Other tools may use these keys for their own ends, so
// a value of the wrong kind is no fault: the file is then only a plan.
#pragma once

#include <cstddef>
#include <optional>
#include <string_view>
#include <utility>
#include <vector>

#include "gwplace/io/detail/json/json_tree.hpp"
#include "gwplace/io/loaded.hpp"

namespace gwplace::detail {

GWPLACE_LAZY std::optional<double> saved_amount(const JsonNode* object, std::string_view key) {
  const JsonNode* const node = object != nullptr ? object->find(key) : nullptr;
  return node != nullptr && node->kind == JsonNode::Kind::number && node->number >= 0
             ? std::optional(node->number)
             : std::nullopt;
}

template <class Enum> std::optional<Enum> saved_word(const JsonNode& root, std::string_view key) {
  const JsonNode* const node = root.find(key);
  for (int k = 0; node != nullptr && to_string(static_cast<Enum>(k)) != "unknown"; ++k) {
    if (node->text == to_string(static_cast<Enum>(k))) {
      return static_cast<Enum>(k);
    }
  }
  return std::nullopt;
}

GWPLACE_LAZY std::optional<BestKnown<>> saved_best(const JsonNode* object) {
  const auto cost = saved_amount(object, "cost");
  const auto bound = saved_amount(object, "lower_bound");
  return cost && bound ? std::optional(BestKnown<>{*cost, *bound}) : std::nullopt;
}

/// One that is not whole is left out, and its string then stands as an uncoded note.
GWPLACE_LAZY void take_coded_note(const JsonNode& node, std::vector<Note>& notes) {
  const JsonNode* const code = node.find("code");
  const JsonNode* const text = node.find("text");
  const auto severity = saved_word<Severity>(node, "severity");
  if (code != nullptr && !code->text.empty() && text != nullptr && severity) {
    notes.push_back({code->text, *severity, text->text});
  }
}

/// `listed` has the file's two lists of notes.
GWPLACE_LAZY std::optional<SavedOutcome> saved_outcome(const JsonNode& root, SavedOutcome listed) {
  const auto status = saved_word<Status>(root, "status");
  const auto reason = saved_word<StopReason>(root, "stop_reason");
  const auto bound = saved_amount(&root, "lower_bound");
  if (!status || !reason || !bound) {
    return std::nullopt;
  }
  const auto count = [&](std::string_view key) {
    const double amount = saved_amount(root.find("statistics"), key).value_or(0);
    return amount < 4e9 ? static_cast<std::size_t>(amount) : 0;
  };
  const JsonNode* const digest = root.find("instance_digest");
  std::vector<Note> coded = notes_of(listed);
  return SavedOutcome{*status,
                      *reason,
                      *bound,
                      saved_amount(&root, "solve_seconds").value_or(0),
                      {count("variables"), count("rows"), count("nodes")},
                      std::move(listed.notes),
                      saved_best(root.find("free_routing")),
                      saved_best(root.find("without_autoscaling")),
                      digest != nullptr ? digest->text : "",
                      std::move(coded),
                      saved_amount(&root, "moved_share")};
}

} // namespace gwplace::detail
