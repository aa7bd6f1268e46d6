// Gathers what is wrong with an input: values out of range, and ids that are unknown or repeated.
#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <string_view>
#include <unordered_map>
#include <utility>
#include <vector>

#include "gwplace/detail/util/sequences.hpp"
#include "gwplace/detail/util/text.hpp"
#include "gwplace/model/errors.hpp"
#include "gwplace/model/ranges.hpp"

namespace gwplace::detail {

/// Gathers faults, so that one exception reports several.
GWPLACE_LAZY class Faults {
public:
  void add(std::string item, std::string_view column, std::string value, std::string_view fault) {
    if (problems_.size() < most) {
      std::string message = item;
      message.append(": ").append(fault);
      problems_.push_back(
          {std::move(message), std::move(item), std::string(column), std::move(value)});
    }
  }

  /// An empty `id` means that `kind` is the whole name of the item.
  void require(std::string_view kind, std::string_view id, std::string_view column,
               std::optional<double> value, const Range& range) {
    if (value && !range.holds(*value)) {
      add(id.empty() ? std::string(kind) : named(kind, id), column, exact_text(*value),
          std::string(column) + " is " + exact_text(*value) + "; it must be " + range.wording);
    }
  }

  void require_distinct(std::string_view kind, std::vector<std::string> names) {
    sort_stably(names, [](const auto& a, const auto& b) { return a.compare(b) < 0; });
    for (std::size_t k = 0; k < names.size(); ++k) {
      if (names[k].empty()) {
        add(named(kind, ""), "id", "", "the id is empty");
      } else if (k > 0 && names[k] == names[k - 1] && (k < 2 || names[k] != names[k - 2])) {
        add(named(kind, names[k]), "id", names[k], "it is repeated");
      }
    }
  }

  [[nodiscard]] bool empty() const { return problems_.empty(); }
  [[nodiscard]] bool full() const { return problems_.size() >= most; }

  void throw_if_any() {
    if (!problems_.empty()) {
      throw InputError(std::move(problems_));
    }
  }

private:
  static constexpr std::size_t most = 20;
  std::vector<InputProblem> problems_;
};

GWPLACE_LAZY std::string pair_name(std::string_view region, std::string_view cluster) {
  return named("region", region) + named(" to cluster", cluster);
}

/// Positions by label.
GWPLACE_LAZY class Index {
public:
  Index() = default;
  template <class Record> explicit Index(const std::vector<Record>& records) {
    positions_.reserve(records.size());
    for (std::size_t k = 0; k < records.size(); ++k) {
      positions_.emplace(label(records[k].id), k);
    }
  }

  /// `none` for an unknown id.
  template <class Id> [[nodiscard]] std::size_t find(const Id& id) const {
    const auto found = positions_.find(label(id));
    return found == positions_.end() ? none : found->second;
  }

  /// As `find`, and notes an unknown id as a fault of `user`.
  template <class Id>
  std::size_t find(const Id& id, std::string_view kind, std::string_view user,
                   Faults<>& faults) const {
    const std::size_t at = find(id);
    if (at == none) {
      faults.add(std::string(user), kind, label(id), named(kind, label(id)) + " is unknown");
    }
    return at;
  }

private:
  std::unordered_map<std::string, std::size_t> positions_;
};

} // namespace gwplace::detail
