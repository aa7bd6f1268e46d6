// What a saved result says beside its plan. Other tools may use these keys for their own ends, so
// a value of the wrong kind is no fault: the file is then only a plan.
#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "gwplace/io/detail/json/json_tree.hpp"
#include "gwplace/io/loaded.hpp"

namespace gwplace::detail {

inline std::optional<double> saved_amount(const JsonNode* object, std::string_view key) {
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

inline std::optional<BestKnown<>> saved_best(const JsonNode* object) {
  const auto cost = saved_amount(object, "cost");
  const auto bound = saved_amount(object, "lower_bound");
  return cost && bound ? std::optional(BestKnown<>{*cost, *bound}) : std::nullopt;
}

inline std::optional<SavedOutcome> saved_outcome(const JsonNode& root,
                                                 std::vector<std::string> notes) {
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
  return SavedOutcome{*status,
                      *reason,
                      *bound,
                      saved_amount(&root, "solve_seconds").value_or(0),
                      {count("variables"), count("rows"), count("nodes")},
                      std::move(notes),
                      saved_best(root.find("free_routing")),
                      saved_best(root.find("without_autoscaling")),
                      digest != nullptr ? digest->text : ""};
}

} // namespace gwplace::detail
